"""A lattice as nodes and edges, made without a database."""

from __future__ import annotations

import hashlib
import json
from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from typing import Any

from graph.model import schema
from graph.model.schema import NodeType, is_text
from stablelattice import DEFAULT_BUDGET, Fault, InputError, Lattice, Market, Matching, Pair

DEFAULT_MAX_ELEMENTS = 1_000_000
LONGEST_NAME = 1_000
"""Characters in a market's name, which must fit the key of an index."""
LONGEST_AGENT_NAME = 50_000
"""The same for an agent's, which the embedded store indexes."""
NULL = -1
"""Stands for a null property in `Edges.values`."""

Row = tuple[Any, ...]
"""A node's properties, in the order in which the schema declares them."""


def fingerprint(market: Market, max_elements: int = DEFAULT_MAX_ELEMENTS) -> str | None:
    """A hash of all that decides a market's graph, found without solving it.

    None if an agent has a choice function of its own, whose behaviour no hash can vouch for.
    """
    content = market.fingerprint()
    if content is None:
        return None
    deciding = [schema.FORMAT_VERSION, content, max_elements]
    return hashlib.sha256(json.dumps(deciding).encode()).hexdigest()


_fingerprint = fingerprint


@dataclass(slots=True)
class Edges:
    """The edges of one type. Each end is a node's place among the nodes of its label."""

    starts: array[int] = field(default_factory=lambda: array("i"))
    ends: array[int] = field(default_factory=lambda: array("i"))
    values: array[int] = field(default_factory=lambda: array("i"))

    def __len__(self) -> int:
        return len(self.starts)

    def between(self) -> Iterator[tuple[int, int, int]]:
        """The start, end and value of each edge."""
        return zip(self.starts, self.ends, self.values, strict=True)

    def add(self, start: int, end: int, value: int | None = None) -> None:
        self.starts.append(start)
        self.ends.append(end)
        self.values.append(NULL if value is None else value)

    def fan(self, start: int, ends: list[int]) -> None:
        self.starts.extend([start] * len(ends))
        self.ends.extend(ends)
        self.values.extend([NULL] * len(ends))


@dataclass(frozen=True, slots=True, repr=False)
class MarketGraph:
    """One market as a store holds it. Make one with `MarketGraph.of`; it can be pickled."""

    name: str
    count: str | None
    complete: bool
    fingerprint: str | None
    elements: int
    summary: dict[str, Any]
    rows: dict[str, list[Row]]
    edges: dict[str, Edges]

    @staticmethod
    def of(
        lattice: Lattice,
        max_elements: int = DEFAULT_MAX_ELEMENTS,
        source: str | None = None,
        fingerprint: str | None = None,
    ) -> MarketGraph:
        """The whole lattice if it fits `max_elements` nodes and edges, else its landmarks.

        `source` defaults to the market's own, and `fingerprint` to a hash of the market and
        `max_elements`.
        """
        if max_elements < 0:
            raise InputError(f"max_elements must be 0 or more, not {max_elements}")
        _check_names(lattice.market)
        builder = _Builder(lattice)
        complete = builder.add_lattice(max_elements)
        if not complete:
            builder = _Builder(lattice)
            builder.add_landmarks()
        market = lattice.market
        source = source or market.source
        # A path may hold bytes that are not text, which no database takes.
        origin = source and str(source).encode(errors="backslashreplace").decode()
        return MarketGraph(
            market.name,
            lattice.count_text,
            complete,
            fingerprint or _fingerprint(market, max_elements),
            builder.elements,
            builder.summary() | {"source": origin, "digest": None},
            builder.nodes,
            builder.edges,
        )

    def __repr__(self) -> str:
        return f"<MarketGraph {self.name!r}: {self.elements:,} nodes and edges>"


def _check_names(market: Market) -> None:
    causes = [
        f"the name {name!r} is not valid Unicode, and cannot be stored"
        for name in (market.name, *market.firms, *market.workers)
        if not is_text(name)
    ]
    if len(market.name) > LONGEST_NAME:
        causes.append(f"a stored market's name may have at most {LONGEST_NAME:,} characters")
    causes += [
        f"the name {name[:20]!r}... has more than the {LONGEST_AGENT_NAME:,} characters that a "
        "stored agent's may have"
        for name in (*market.firms, *market.workers)
        if len(name) > LONGEST_AGENT_NAME
    ]
    if causes:
        raise InputError(Fault(cause, file=market.source) for cause in causes)


def size(graph: MarketGraph, node: NodeType) -> int:
    return 1 if node is schema.MARKET else len(graph.rows[node.label])


def weight(graph: MarketGraph) -> int:
    """The room that a graph takes in a transaction, where an edge takes 1."""
    rows = [row for each in graph.rows.values() for row in each]
    return graph.elements + sum(map(_extra_weight, rows))


def node_weight(properties: Mapping[str, Any]) -> int:
    return 1 + _extra_weight(properties.values())


def _extra_weight(values: Iterable[Any]) -> int:
    return 1 + sum(len(value) for value in values if isinstance(value, str | list)) // 200


def first_keys(graph: MarketGraph) -> dict[str, int]:
    """The key of each label's first node. Keys number a market's nodes in the order of writing."""
    firsts, key = {}, 0
    for node in schema.NODES:
        firsts[node.label] = key
        key += size(graph, node)
    return firsts


def nodes(
    graph: MarketGraph, node: NodeType, load_id: str, market: str | None = None
) -> Iterator[dict[str, Any]]:
    """The properties of each node of one type, nulls left out, under `market` or its own name."""
    rows = [_market_row(graph, load_id)] if node is schema.MARKET else graph.rows[node.label]
    names = node.names
    for key, row in enumerate(rows, first_keys(graph)[node.label]):
        found = {name: value for name, value in zip(names, row, strict=True) if value is not None}
        found["market"] = market or graph.name
        found[schema.KEY] = key
        yield found


def _market_row(graph: MarketGraph, load_id: str) -> Row:
    known = graph.summary | {
        "name": graph.name,
        "count": graph.count,
        "complete": graph.complete,
        "elements": graph.elements,
        "fingerprint": graph.fingerprint,
        "version": release(),
        "format_version": schema.FORMAT_VERSION,
        "time": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "load_id": load_id,
    }
    return tuple(known[name] for name in schema.MARKET.names)


@cache
def release() -> str:
    from importlib import metadata  # Slow to import, and every command imports this module.

    return metadata.version("stablelattice")


class _Builder:
    """Starts with agents, pairs and cycles, which every graph has; matchings are then added."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self.nodes: dict[str, list[Row]] = {node.label: [] for node in schema.PARTS}
        self.edges = {edge.name: Edges() for edge in schema.EDGES}
        self.places: dict[Pair, int] = {}
        self._add_pairs(
            self._add_agents(schema.FIRM, lattice.market.firms),
            self._add_agents(schema.WORKER, lattice.market.workers),
        )
        self._add_cycles()

    @property
    def elements(self) -> int:
        return 1 + sum(map(len, self.nodes.values())) + sum(map(len, self.edges.values()))

    def _add_agents(self, node: NodeType, side: Mapping[str, Any]) -> dict[str, int]:
        as_json = json.JSONEncoder(ensure_ascii=False).encode
        self.nodes[node.label] = [(name, as_json(rule.entry())) for name, rule in side.items()]
        return {name: place for place, name in enumerate(side)}

    def _add_pairs(self, firms: dict[str, int], workers: dict[str, int]) -> None:
        ranks, shares = self.lattice.ranks, self.lattice.shares
        fixed = set(self.lattice.fixed_pairs)
        for place, pair in enumerate(sorted(ranks, key=lambda p: (firms[p[0]], workers[p[1]]))):
            share = 1.0 if pair in fixed else None if shares is None else float(shares[pair])
            self.places[pair] = place
            self.nodes[schema.PAIR.label].append((*pair, *ranks[pair], pair in fixed, share))
            self.edges[schema.OF_FIRM.name].add(place, firms[pair[0]])
            self.edges[schema.OF_WORKER.name].add(place, workers[pair[1]])

    def _add_cycles(self) -> None:
        for cycle in self.lattice.cycles:
            self.nodes[schema.CYCLE.label].append((cycle.id, cycle.size))
            for edge, pairs in ((schema.BREAKS, cycle.breaks), (schema.FORMS, cycle.forms)):
                for position, pair in enumerate(pairs):
                    self.edges[edge.name].add(cycle.id, self.places[pair], position)
        for earlier, later in self.lattice.precedes:
            self.edges[schema.PRECEDES.name].add(earlier, later)

    def add_lattice(self, max_elements: int) -> bool:
        """Add every matching and cover, or give up as soon as they are known not to fit."""
        room = max_elements - self.elements - 2
        if self._fewest_elements() > room:
            return False
        for place, matching in enumerate(self.lattice.matchings()):
            room -= 1 + self._add_matching(matching, place)
            if room < 0:
                return False
        for upper, lower, cycle in self.lattice.covers():
            self.edges[schema.COVERS.name].add(upper, lower, cycle)
            room -= 1
            if room < 0:
                return False
        # Every cover leads to a higher id, so the workers' end is the last.
        self._add_ends(len(self.nodes[schema.MATCHING.label]) - 1)
        return True

    def _fewest_elements(self) -> int:
        """With aggregate demand all matchings have one size, and all but one have a cover."""
        lattice = self.lattice
        if lattice.count is None or not lattice.aggregate_demand:
            return 0
        return int(lattice.count * (2 + len(lattice.firm_optimal.varying)) - 1)

    def add_landmarks(self) -> None:
        """The two ends and the best matchings, with ids 0, -1, -2 and so on."""
        top, bottom = self.lattice.firm_optimal, self.lattice.worker_optimal
        claims: dict[Matching, tuple[list[str], list[str]]] = {top: ([], []), bottom: ([], [])}
        for objective, optimum in self.lattice.landmarks().items():
            proved, unproved = claims.setdefault(optimum.matching, ([], []))
            (proved if optimum.proved else unproved).append(str(objective))
        for place, (matching, (proved, unproved)) in enumerate(claims.items()):
            self._add_matching(matching, -place, (proved or None, unproved or None))
        self._add_ends(0 if top == bottom else 1)

    def _add_matching(self, found: Matching, id: int, claims: Iterable[Any] = (None, None)) -> int:
        rows = self.nodes[schema.MATCHING.label]
        selected = [self.places[pair] for pair in found.varying]
        self.edges[schema.SELECTS.name].fan(len(rows), selected)
        costs = found.firm_cost, found.worker_cost, found.regret
        rows.append((id, found.level, sorted(found.cycles), *costs, *claims))
        return len(selected)

    def _add_ends(self, worker_optimal: int) -> None:
        self.edges[schema.FIRM_OPTIMAL.name].add(0, 0)
        self.edges[schema.WORKER_OPTIMAL.name].add(0, worker_optimal)

    def summary(self) -> dict[str, Any]:
        lattice = self.lattice
        return {
            "aggregate_demand": lattice.aggregate_demand,
            "budget": min(getattr(lattice, "_budget", DEFAULT_BUDGET), 2**63 - 1),
            "tie_break": lattice.market.tie_break,
            "firms": len(lattice.market.firms),
            "workers": len(lattice.market.workers),
            "pairs": len(self.places),
            "fixed_pairs": len(lattice.fixed_pairs),
            "cycles": len(lattice.cycles),
            "matchings": len(self.nodes[schema.MATCHING.label]),
            "affected_firms": len(lattice.affected_firms),
            "affected_workers": len(lattice.affected_workers),
            "firm_optimal_firm_cost": lattice.firm_optimal.firm_cost,
            "firm_optimal_worker_cost": lattice.firm_optimal.worker_cost,
            "worker_optimal_firm_cost": lattice.worker_optimal.firm_cost,
            "worker_optimal_worker_cost": lattice.worker_optimal.worker_cost,
        }
