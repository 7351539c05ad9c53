"""A pattern, read as a chain of links between nodes, with all that it demands as conditions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from graph.cypher.draft import Scope
from graph.cypher.expressions import conjuncts, entries, expression, has_labels
from graph.cypher.syntax import Node, quoted

Bounds = tuple[int, int | None]


@dataclass(frozen=True, slots=True)
class Edge:
    """No `types` means any. The direction is 1 to the right, -1 to the left, and 0 for either."""

    variable: str
    types: tuple[str, ...] = ()
    direction: int = 0


@dataclass(frozen=True, slots=True)
class Link:
    """One edge between two nodes or, with `bounds`, a run of edges that is repeated.

    A repetition has `inner` nodes around its edges, and `conditions` on each round. Its variables
    stand for one element in those conditions, and for a list everywhere else.
    """

    left: str
    right: str
    edges: tuple[Edge, ...]
    bounds: Bounds | None = None
    inner: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()

    @property
    def variables(self) -> set[str]:
        return {*self.inner, *(edge.variable for edge in self.edges)}

    def reversed(self) -> Link:
        edges = tuple(replace(edge, direction=-edge.direction) for edge in self.edges[::-1])
        return replace(self, left=self.right, right=self.left, edges=edges, inner=self.inner[::-1])


@dataclass(frozen=True, slots=True)
class Selector:
    """Keeps, between two ends, the `count` shortest paths, or all with the `count` least lengths.

    `shortestPath()` and `allShortestPaths()`, as `function`, choose among the paths that the WHERE
    of their clause accepts. `SHORTEST` and `ANY` choose before it.
    """

    count: str
    lengths: bool
    function: Node | None = None


@dataclass(slots=True)
class Chain:
    """`labels` holds what a node's own pattern can say, as in `:Firm|Worker`."""

    source: Node
    nodes: list[str] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    labels: list[tuple[str, str]] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    path: str | None = None
    selector: Selector | None = None

    @property
    def variables(self) -> set[str]:
        path = [self.path] if self.path else []
        return {*self.nodes, *path}.union(*(link.variables for link in self.links))


def declared(pattern: Node) -> list[Node]:
    """The variables that stand for a pattern's nodes, edges and paths."""
    return [node for node in pattern.walk(skipping=["expression"]) if node.kind == "variable"]


class Reader:
    """Reads the patterns of one clause. `scope` is then that of its WHERE."""

    def __init__(self, before: Scope, variables: list[Node]) -> None:
        self.scope = before.binding(*(each for each in variables if each.name not in before.names))
        self._taken = set(before.names.values())

    def chain(self, pattern: Node) -> Chain:
        chain = Chain(pattern, selector=self._selector(pattern))
        if path := pattern.find("variable"):
            chain.path = self.scope[path]
            if chain.path in self._taken:
                raise path.wrong(f"the variable {path.name} is already defined")
        self._extend(chain, pattern)
        return chain

    def _selector(self, pattern: Node) -> Selector | None:
        if function := pattern.find("shortestPathPattern"):
            if len(function["patternElement"].every("relationshipPattern")) != 1:
                raise function.wrong("a shortest path takes a pattern of one edge")
            return Selector("1", function.tokens[0].startswith("ALL"), function)
        prefix = pattern.find("pathPatternPrefix")
        if prefix and (mode := prefix.find("pathMode")):
            raise mode.refused(f"the path mode {mode.text.upper()}")
        if not (prefix and {"ANY", "SHORTEST"} & set(prefix.tokens)):
            return None
        number, count = prefix.find("nonNegativeIntegerSpecification"), "1"
        if number:
            count = expression(number.rules[0], self.scope) if number.rules else number.text
        return Selector(count, "ALL" in prefix.tokens or bool(prefix.find("groupToken")))

    def _extend(self, chain: Chain, pattern: Node) -> None:
        """Add a pattern's parts. A repetition with no node beside it gets an unnamed one."""
        link = None
        for part, quantifier in _parts(pattern):
            if part.kind == "nodePattern":
                self._append(chain, link, self._node(chain, part))
                link = None
            elif part.kind == "relationshipPattern":
                link = self._link(chain, part, quantifier)
            elif quantifier:
                if link or not chain.nodes:
                    self._append(chain, link, self.scope.draft.fresh())
                link = self._repetition(part, quantifier)
            else:
                self._parenthesised(chain, part, is_alone=len(list(_parts(pattern))) == 1)
        if link:
            self._append(chain, link, self.scope.draft.fresh())

    def _append(self, chain: Chain, link: Link | None, node: str) -> None:
        if link:
            chain.links.append(replace(link, left=chain.nodes[-1], right=node))
        elif chain.nodes:
            raise chain.source.wrong("two nodes need an edge between them")
        chain.nodes.append(node)

    def _parenthesised(self, chain: Chain, part: Node, is_alone: bool = True) -> None:
        inner = part["pattern"]
        if not is_alone or (chain.path and inner.find("variable")):
            raise part.refused("a part of a path in parentheses, without a quantifier")
        if path := inner.find("variable"):
            chain.path = self.scope[path]
        self._extend(chain, inner)
        chain.conditions += conjuncts(part.find("expression"), self.scope)

    def _repetition(self, part: Node, quantifier: Node) -> Link:
        run = Chain(part)
        self._parenthesised(run, part)
        if run.path or not run.links or any(link.bounds for link in run.links):
            raise part.refused("a repeated pattern other than a run of single edges")
        for at, node in enumerate(run.nodes):
            if node in run.nodes[:at]:  # ArcadeDB would take it for a new node.
                run.nodes[at] = self.scope.draft.fresh()
                run.conditions.append(f"({run.nodes[at]} = {node})")
        conditions = (*(f"({node}{labels})" for node, labels in run.labels), *run.conditions)
        edges = tuple(link.edges[0] for link in run.links)
        return Link("", "", edges, _bounds(quantifier), tuple(run.nodes), conditions)

    def _node(self, chain: Chain, pattern: Node) -> str:
        name = pattern.find("variable")
        variable = self.scope[name] if name else self.scope.draft.fresh()
        labels, conditions = self._demands(variable, pattern)
        chain.labels += [(variable, f":{'|'.join(labels)}")] if labels else []
        self.scope.draft.labels.update(chain.labels)
        chain.conditions += conditions
        return variable

    def _link(self, chain: Chain, pattern: Node, quantifier: Node | None) -> Link:
        name = pattern.find("variable")
        variable = self.scope[name] if name else self.scope.draft.fresh()
        known = variable
        if variable in self._taken:
            variable = self.scope.draft.fresh()
            chain.conditions.append(f"({variable} = {known})")
        self._taken.add(variable)
        types, conditions = self._demands(variable, pattern)
        direction = bool(pattern.find("rightArrow")) - bool(pattern.find("leftArrow"))
        edges = (Edge(variable, types, direction),)
        if repeats := quantifier or pattern.find("pathLength"):
            conditions += [f"({variable} IN {known})"] * (variable != known)
            return Link("", "", edges, _bounds(repeats), conditions=tuple(conditions))
        chain.conditions += conditions
        return Link("", "", edges)

    def _demands(self, variable: str, pattern: Node) -> tuple[tuple[str, ...], list[str]]:
        """The labels of which an element must have one, and its other conditions."""
        names: tuple[str, ...] = ()
        conditions = []
        if labels := pattern.find("labelExpression"):
            if set(labels.words[1:]) & set(":&!%$("):
                conditions.append(has_labels(variable, labels, self.scope))
            else:
                names = tuple(dict.fromkeys(quoted(w) for w in labels.words[1:] if w != "|"))
        if properties := pattern.find("properties"):
            if not properties.find("map"):
                raise properties.wrong("a pattern takes a map, as in {id: $id}, not a parameter")
            wanted = entries(properties["map"], self.scope)
            conditions += [f"({variable}.{key} = {value})" for key, value in wanted]
        return names, conditions + conjuncts(pattern.find("expression"), self.scope)


def _parts(pattern: Node) -> Iterator[tuple[Node, Node | None]]:
    """The nodes, edges and parenthesised paths of a pattern, each with its quantifier."""
    holders = ("patternElement", "pathPatternNonEmpty")
    parts = next(node for node in pattern.walk() if node.kind in holders).rules
    for part, following in zip(parts, [*parts[1:], None], strict=True):
        if part.kind != "quantifier":
            is_quantified = following and following.kind == "quantifier"
            yield part, following if is_quantified else part.find("quantifier")


def _bounds(quantifier: Node) -> Bounds:
    """The least and the most rounds of `+`, `*`, `{1,3}`, or of `*1..3` within an edge."""
    is_length = quantifier.kind == "pathLength"
    written = "".join(quantifier.tokens).strip("{}*+").replace("..", ",")
    least, is_range, most = written.partition(",")
    lower = int(least) if least else int(is_length or "+" in quantifier.tokens)
    upper = most if is_range else least
    if upper and not is_length and int(upper) < max(lower, 1):
        raise quantifier.wrong("the upper bound must be at least 1, and at least the lower")
    return lower, int(upper) if upper else None
