"""A lattice from its graph, with no need for the market's file."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

from graph.model import schema
from graph.queries.stored_graph import StoredGraph
from stablelattice import ChoiceFunction, Cycle, InputError, Lattice, Market, Pair, solve
from stablelattice.base.collector import collector_paused
from stablelattice.lattices.cycle_lattice import CycleLattice
from stablelattice.lattices.listed_lattice import ListedLattice
from stablelattice.lattices.matching import StablePairs
from stablelattice.markets.rules import from_entry


@collector_paused()
def read_lattice(graph: StoredGraph) -> Lattice:
    try:
        lattice = _lattice(graph)
    except (LookupError, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise graph.damaged() from error
    lattice.stability = graph.market.stability
    return lattice


def _lattice(graph: StoredGraph) -> Lattice:
    stored, market = graph.market, _market(graph)
    if not (stored.aggregate_demand or stored.complete):
        return _solved_again(market, stored.budget)
    firms, workers, firm_ranks, worker_ranks, is_fixed = graph.nodes(
        schema.PAIR, "firm", "worker", "firm_rank", "worker_rank", "fixed"
    )
    pairs = list(zip(firms, workers, strict=True))
    ranks = dict(zip(pairs, zip(firm_ranks, worker_ranks, strict=True), strict=True))
    if stored.aggregate_demand:
        stable = StablePairs(market, ranks, compress(pairs, is_fixed))
        precedes = _links(graph, schema.PRECEDES)
        return CycleLattice(stable, _cycles(graph, pairs), precedes, stored.budget)
    [ids] = graph.nodes(schema.MATCHING, "id")
    matchings = _targets(graph, schema.SELECTS, len(ids), pairs)
    return ListedLattice(market, ranks, matchings, _links(graph, schema.COVERS), stored.budget)


def _market(graph: StoredGraph) -> Market:
    stored = graph.market
    firms, workers = (
        {name: from_entry(entry, submitted) for name, entry, submitted in _entries(graph, node)}
        for node in (schema.FIRM, schema.WORKER)
    )
    market = Market(
        firms,
        workers,
        stored.name,
        stored.tie_break,
        stored.source,
        sides=stored.sides,
        priority=stored.priority,
    )
    market.placement, market.gained = stored.placement, stored.gained
    return market


def _entries(graph: StoredGraph, node: schema.NodeType) -> Iterator[tuple[str, Any, Any]]:
    """Each agent's name, entry, and entry as submitted."""
    names, *texts = graph.nodes(node, "name", "preference", "submitted")
    entries, submitted = (
        json.loads(f"[{','.join(text or 'null' for text in column)}]") for column in texts
    )
    return zip(names, entries, submitted, strict=True)


def _cycles(graph: StoredGraph, pairs: Sequence[Pair]) -> Iterator[Cycle]:
    [sizes] = graph.nodes(schema.CYCLE, "size")
    changes = (_targets(graph, edge, len(sizes), pairs) for edge in (schema.BREAKS, schema.FORMS))
    for id, (size, breaks, forms) in enumerate(zip(sizes, *changes, strict=True)):
        if not len(breaks) == len(forms) == size:
            raise graph.damaged()
        yield Cycle(id, tuple(breaks), tuple(forms))


def _targets(
    graph: StoredGraph, edge: schema.EdgeType, starts: int, pairs: Sequence[Pair]
) -> list[list[Pair]]:
    """For each start, the pairs that its edges lead to, by their position if they have one."""
    found: list[list[Pair]] = [[] for _ in range(starts)]
    for start, end, *_ in sorted(graph.edges(edge), key=lambda row: row[2:]):
        found[start].append(pairs[end])
    return found


def _links(graph: StoredGraph, edge: schema.EdgeType) -> list[tuple[int, int]]:
    return [(start, end) for start, end, *_ in graph.edges(edge)]


def _solved_again(market: Market, budget: int) -> Lattice:
    """Without cycles, the landmarks say nothing of the other matchings."""
    if any(isinstance(rule, ChoiceFunction) for _, _, rule in market.choosers()):
        raise InputError(
            f"{market.name!r} cannot be read back: it is not complete, has no cycles, and a "
            "store keeps no choice function's code; store it with a larger max_elements"
        )
    return solve(market, budget)
