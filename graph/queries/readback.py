"""A lattice from its graph, with no need for the market's file."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, compress, count
from typing import Any

import numpy as np

from graph.databases.database import T
from graph.model import packs, schema
from graph.model.stored_market import StoredMarket
from graph.queries.stored_graph import StoredGraph
from stablelattice import ChoiceFunction, Cycle, InputError, Lattice, Market, Pair, solve
from stablelattice.base.collector import collector_paused
from stablelattice.lattices.cycle_lattice import CycleLattice
from stablelattice.lattices.listed_lattice import ListedLattice
from stablelattice.lattices.matching import StablePairs
from stablelattice.markets.lazy_rules import NumberedSide
from stablelattice.markets.rules import Supervisor, from_entry
from stablelattice.markets.rules.tiers import flat
from stablelattice.markets.sides import RepeatedPartnerError


@collector_paused()
def read_lattice(graph: StoredGraph) -> Lattice:
    try:
        lattice = _lattice(graph)
    except (AttributeError, LookupError, RepeatedPartnerError, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise graph.damaged() from error
    lattice.stability = graph.market.stability
    return lattice


def _lattice(graph: StoredGraph) -> Lattice:
    stored, columns = graph.market, _columns(graph)
    market = _market(stored, columns)
    if not (stored.aggregate_demand or stored.complete):
        return _solved_again(market, stored.budget)
    firms, workers, firm_ranks, worker_ranks, is_fixed = columns[schema.PAIR.label]
    pairs = list(zip(firms, workers, strict=True))
    ranks = dict(zip(pairs, zip(firm_ranks, worker_ranks, strict=True), strict=True))
    if stored.aggregate_demand:
        stable = StablePairs(market, ranks, compress(pairs, is_fixed))
        precedes = _links(graph, schema.PRECEDES)
        return CycleLattice(stable, _cycles(graph, pairs), precedes, stored.budget)
    [ids] = graph.nodes(schema.MATCHING, "id")
    matchings = _targets(graph, schema.SELECTS, len(ids), pairs)
    return ListedLattice(market, ranks, matchings, _links(graph, schema.COVERS), stored.budget)


def _columns(graph: StoredGraph) -> packs.Columns:
    if graph.market.packs:
        return packs.unpacked(*graph.nodes(schema.PACK, "part"))
    return {node.label: graph.nodes(node, *names) for node, names in packs.COLUMNS.items()}


class _Agents:
    """The agents of one label: their names, entries, and entries as submitted."""

    def __init__(self, names: Sequence[str], *texts: Sequence[str | None]) -> None:
        self.names = list(names)
        self.entries, self.submitted = (
            json.loads(f"[{','.join([text or 'null' for text in column])}]") for column in texts
        )

    @property
    def are_plain(self) -> bool:
        return all(entry.keys() == {"quota", "ranking"} for entry in self.entries)

    def rules(self, make: Callable[[Any, Any], T]) -> dict[str, T]:
        return dict(zip(self.names, map(make, self.entries, self.submitted), strict=True))

    def numbered(self, others: _Agents) -> NumberedSide:
        """Plain rankings as arrays, which spares a city an object for each agent."""
        number = dict(zip(others.names, count()))
        lists = [entry["ranking"] for entry in self.entries]
        starts = np.cumsum([0, *map(len, lists)], dtype=np.int32)
        partners = np.fromiter(map(number.__getitem__, chain.from_iterable(lists)), np.int32)
        tiers = None
        if any(self.submitted):
            given = (
                flat(tied["ranking"])[1] or () if tied else range(1, len(strict) + 1)
                for strict, tied in zip(lists, self.submitted, strict=True)
            )
            tiers = np.fromiter(chain.from_iterable(given), np.int32, len(partners))
        quotas = [entry["quota"] for entry in self.entries]
        return NumberedSide(self.names, quotas, starts, partners, tiers)


def _market(stored: StoredMarket, columns: packs.Columns) -> Market:
    labels = schema.FIRM.label, schema.WORKER.label, schema.SUPERVISOR.label
    firms, workers, supervisors = (_Agents(*columns[label]) for label in labels)
    about: dict[str, Any] = {"sides": stored.sides}
    about |= {key: getattr(stored, key) for key in ("name", "tie_break", "source", "priority")}
    if firms.are_plain and workers.are_plain and not supervisors.names:
        market = Market.from_arrays(firms.numbered(workers), workers.numbered(firms), **about)
    else:
        about["supervisors"] = supervisors.rules(Supervisor.from_entry)
        market = Market(firms.rules(from_entry), workers.rules(from_entry), **about)
    market.placement, market.gained = stored.placement, stored.gained
    market.undominated = stored.undominated
    return market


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
