"""Chains, matched one node and one link at a time.

ArcadeDB's planner and its short cuts for counting are never reached: each MATCH that is written
here finds one node or follows one link from a known node, and a WITH stands between any two.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations

from graph.cypher.draft import SIMPLE, Draft, choice, holds, only_if, variables
from graph.cypher.patterns import Chain, Edge, Link
from graph.model import schema

_SCALARS = {
    f":{node.label}": {p.name for p in (*schema.COMMON, *node.properties) if "list" not in p.kind}
    for node in schema.NODES
}
_EQUALITY = re.compile(rf"\(({SIMPLE}) = ({SIMPLE})\)")
PLAIN = re.compile(rf"\(({SIMPLE})( [<=>]+ ({SIMPLE})| IS NOT NULL|:\w+)\)$")
"""A condition that cannot fail, whatever node it is tried on."""


@dataclass(slots=True)
class Plan:
    """The `steps` that bind the `unbound` variables, and test each condition as soon as they can.

    An edge is bound only if it is `named` or a condition reads it. With `ends_only`, it does not
    matter how often a row comes, so a walk need not follow every path to the same end.
    """

    draft: Draft
    unbound: set[str]
    conditions: list[str]
    named: set[str]
    ends_only: bool = False
    runs_once: bool = False
    steps: list[str] = field(default_factory=list)
    _labels: dict[str, str] = field(default_factory=dict)

    def match(self, chains: list[Chain]) -> None:
        nodes = [node for chain in chains for node in chain.nodes]
        links = [link for chain in chains for link in chain.links]
        self._admit(chains, nodes, links)
        is_any_node = False
        while True:
            for chain in chains:
                self.trace(chain)
            # Until an edge has narrowed it, `size(n.cycles)` would fail on a Market's number.
            self.test(plain_only=is_any_node and bool(links))
            waiting = [node for node in nodes if node in self.unbound]
            if link := self._next(links):
                links.remove(link)
                self._follow(link)
                is_any_node = False
            elif waiting:
                node = max(waiting, key=self._selectivity)
                self._scan(node)
                is_any_node = node not in self._labels
            elif links:
                raise chains[0].source.refused("repeated patterns that read each other's edges")
            else:
                return

    def _admit(self, chains: list[Chain], nodes: list[str], links: list[Link]) -> None:
        known = [node for node in dict.fromkeys(nodes) if node not in self.unbound]
        fault = self.draft.failing(chains[0].source.wrong("a variable in ( ) is not a node"))
        self.conditions[:0] = [
            choice((f"{n} IS :: NODE", f"{n} IS NOT NULL"), fault) for n in known
        ]
        for chain in chains:
            self.conditions += chain.conditions
            for node, labels in chain.labels:
                if node in known or self._labels.setdefault(node, labels) != labels:
                    self.conditions.append(f"({node}{labels})")
            if chain.path:
                self.named |= chain.variables
        edges = [(edge, link) for link in links for edge in link.edges]
        self.conditions += _different(edges, self.draft)
        self.named |= variables(" ".join(c for link in links for c in link.conditions))
        self.named |= variables(" ".join(self.conditions))

    def ready(self, plain_only: bool = False) -> list[str]:
        """Take out the conditions whose variables are all bound. A random one waits for all."""

        def is_ready(condition: str) -> bool:
            waits_for = self.unbound if "rand()" in condition else variables(condition)
            return not waits_for & self.unbound and (not plain_only or bool(PLAIN.match(condition)))

        ready = list(filter(is_ready, self.conditions))
        self.conditions = [each for each in self.conditions if each not in ready]
        return ready

    def test(self, plain_only: bool = False) -> None:
        if ready := self.ready(plain_only):
            self.steps.append(only_if(*ready))

    def trace(self, chain: Chain) -> None:
        """Bind a chain's path, once its edges are known, by walking along those again."""
        if chain.path and chain.variables & self.unbound == {chain.path}:
            edges = self.draft.fresh()
            self.steps += [
                f"WITH *, coalesce({edges_of(chain, self.draft)}) AS {edges}",
                f"MATCH {chain.path} = ({chain.nodes[0]})-[{edges}*0..]-()",
            ]
            self.unbound.remove(chain.path)

    def _next(self, links: list[Link]) -> Link | None:
        """A link from a known node: one that only closes a circle, or else a single edge."""

        def can_start(link: Link) -> bool:
            reads = variables(" ".join(link.conditions)) - link.variables
            return not (reads & self.unbound or {link.left, link.right} <= self.unbound)

        def cost(link: Link) -> tuple[bool, bool]:
            return bool(link.bounds), bool({link.left, link.right} & self.unbound)

        return min(filter(can_start, links), key=cost, default=None)

    def _selectivity(self, node: str) -> tuple[bool, ...]:
        keys = self._lookup(node).keys()
        own = [each for each in self.conditions if variables(each) & self.unbound == {node}]
        return bool(keys - {"market"}), len(own) > len(keys), bool(keys), node in self._labels

    def _lookup(self, node: str) -> dict[str, str]:
        """Values that the conditions demand of a node, by which ArcadeDB can find it faster."""
        keys = _SCALARS.get(self._labels.get(node, ""), set())
        found = {}
        for equality in filter(None, map(_EQUALITY.fullmatch, self.conditions)):
            for side, value in (equality.groups(), equality.groups()[::-1]):
                holder, _, key = side.partition(".")
                if holder == node and key in keys and not variables(value) & self.unbound:
                    found[key] = value
        return found

    def _scan(self, node: str) -> None:
        """For a join, one key without an index is best: ArcadeDB then hashes the label once."""
        keys, labels = self._lookup(node), self._labels.get(node, "")
        joins = [key for key, value in keys.items() if key != "market" and variables(value)]
        is_indexed = labels in (":Firm", ":Worker") and {"market", "name"} <= keys.keys()
        if self.runs_once and joins and not is_indexed:
            keys = {joins[0]: keys[joins[0]]}
        wanted = ", ".join(f"{key}: {value}" for key, value in keys.items())
        self.steps.append(f"MATCH ({node}{labels} {{{wanted}}})")
        self.conditions.append(f"({node} IS NOT NULL)")
        self.unbound.remove(node)

    def _starts_right(self, link: Link) -> bool:
        """Between two known nodes, an edge is sought from the one that tends to have fewer."""
        if link.bounds or {link.left, link.right} & self.unbound:
            return link.left in self.unbound
        if link.edges[0].types != ("RANKS",):
            return link.edges[0].direction < 0
        left, right = (self.draft.labels.get(end) for end in (link.left, link.right))
        return left == ":Firm" or right == ":Worker"

    def _follow(self, written: Link) -> None:
        link = written.reversed() if self._starts_right(written) else written
        wanted = sorted(link.variables & self.named)
        end = f"({link.right}{self._labels.get(link.right, '')})"
        if link.bounds and link.bounds[1] is not None and link.bounds[0] > link.bounds[1]:
            link = replace(link, bounds=(0, 0))
            self.conditions.append("false")
        if link.inner and (len(link.edges) > 1 or self.named.intersection(link.inner)):
            self.steps.append(f"MATCH ({link.left}) {_repetition(link)} {end}")
        elif self.ends_only and link.bounds and link.bounds[0] <= 1 and not wanted:
            self._reach(link)
        else:
            self.steps.append(f"MATCH ({link.left}){arrow(link, bool(wanted))}{end}")
        if wanted and link.bounds and link is not written:
            self.steps.append(f"WITH *, {', '.join(f'reverse({v}) AS {v}' for v in wanted)}")
        # ArcadeDB leaves an edge unbound unless it sees it read, and it overlooks many readings.
        self.conditions += [f"({variable} IS NOT NULL)" for variable in wanted]
        self.unbound -= {link.right, *link.variables}

    def _reach(self, link: Link) -> None:
        end = link.right if link.right in self.unbound else self.draft.fresh()
        self.steps.append(reach(link, f"{end}{self._labels.get(link.right, '')}"))
        if end != link.right:
            self.conditions.append(f"({end} = {link.right})")


def reach(link: Link, end: str) -> str:
    """The one form in which ArcadeDB visits each node once, however many paths lead to it."""
    walk = f"({link.left}){arrow(replace(link, conditions=()), named=False)}({end})"
    return f"CALL ({link.left}) {{ MATCH {walk} RETURN DISTINCT {end.partition(':')[0]} }}"


def arrow(link: Link, named: bool) -> str:
    """A link of one edge, as `-[…]->`."""
    length = "*{}..{}".format(*_written(link)) if link.bounds else ""
    return _arrow(link.edges[0], named, f"{length}{_where(link)}")


def _arrow(edge: Edge, named: bool = True, more: str = "") -> str:
    types = f":{'|'.join(edge.types)}" if edge.types else ""
    inside = f"{edge.variable * named}{types}{more}"
    return f"{'<' * (edge.direction < 0)}-[{inside}]-{'>' * (edge.direction > 0)}"


def _repetition(link: Link) -> str:
    hops = (f"{_arrow(e)}({node})" for e, node in zip(link.edges, link.inner[1:], strict=True))
    return f"(({link.inner[0]}){''.join(hops)}{_where(link)}){{{','.join(_written(link))}}}"


def _written(link: Link) -> list[str]:
    return ["" if bound is None else str(bound) for bound in link.bounds or ()]


def _where(link: Link) -> str:
    return f" WHERE {holds(link.conditions)}" if link.conditions else ""


def edges_of(chain: Chain, draft: Draft) -> str:
    """The list of a chain's edges, from left to right."""

    def listed(link: Link) -> str:
        first = link.edges[0].variable
        if len(link.edges) == 1:
            return first if link.bounds else f"[{first}]"
        edges, at = draft.fresh(), draft.fresh()
        round = ", ".join(f"{edge.variable}[{at}]" for edge in link.edges)
        return f"reduce({edges} = [], {at} IN range(0, size({first}) - 1) | {edges} + [{round}])"

    return " + ".join(map(listed, chain.links)) or "[]"


def _different(edges: Iterable[tuple[Edge, Link]], draft: Draft) -> Iterator[str]:
    """The conditions that no edge is matched twice. ArcadeDB sees to that within one link."""
    for (one, its), (other, others) in combinations(edges, 2):
        if its is others or (one.types and other.types and not {*one.types} & {*other.types}):
            continue
        a, b = (one.variable, other.variable) if others.bounds else (other.variable, one.variable)
        if its.bounds and others.bounds:
            each = draft.fresh()
            yield f"(none({each} IN {a} WHERE {each} IN {b}))"
        else:
            yield f"(NOT {a} IN {b})" if its.bounds or others.bounds else f"({a} <> {b})"
