"""A lattice from its graph, with no need for the market's file."""

from __future__ import annotations

import json
from collections import defaultdict
from typing import Any

from graph.databases.database import Transaction
from graph.model import schema
from graph.model.schema import KEY
from graph.model.stored_market import StoredMarket
from stablelattice import (
    ChoiceFunction,
    Cycle,
    InputError,
    Lattice,
    Market,
    Pair,
    StoreError,
    solve,
)
from stablelattice.lattices.cycle_lattice import CycleLattice
from stablelattice.lattices.listed_lattice import ListedLattice
from stablelattice.lattices.matching import StablePairs
from stablelattice.markets.rules import from_entry


def read_lattice(transaction: Transaction, stored: StoredMarket) -> Lattice:
    try:
        return _Reader(transaction, stored).lattice()
    except (LookupError, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise _damaged(stored) from error


def _damaged(stored: StoredMarket) -> StoreError:
    return StoreError(
        f"the graph of {stored.name!r} was changed after it was stored; "
        "remove the market and ingest it again"
    )


class _Reader:
    def __init__(self, transaction: Transaction, stored: StoredMarket) -> None:
        self._transaction = transaction
        self._stored = stored
        self._pair_rows = self._nodes(schema.PAIR, stored.pairs)
        self._pairs: dict[int, Pair] = {r[KEY]: (r["firm"], r["worker"]) for r in self._pair_rows}

    def lattice(self) -> Lattice:
        stored = self._stored
        market = self._market()
        ranks = {self._pairs[r[KEY]]: (r["firm_rank"], r["worker_rank"]) for r in self._pair_rows}
        if stored.aggregate_demand:
            fixed = [self._pairs[row[KEY]] for row in self._pair_rows if row["fixed"]]
            precedes = self._links(schema.PRECEDES)
            return CycleLattice(
                StablePairs(market, ranks, fixed), self._cycles(), precedes, stored.budget
            )
        if stored.complete:
            covers = self._links(schema.COVERS)
            return ListedLattice(market, ranks, self._matchings(), covers, stored.budget)
        return self._solved_again(market)

    def _market(self) -> Market:
        stored = self._stored
        firms, workers = (
            {row["name"]: from_entry(json.loads(row["preference"])) for row in rows}
            for rows in (
                self._nodes(schema.FIRM, stored.firms),
                self._nodes(schema.WORKER, stored.workers),
            )
        )
        return Market(firms, workers, stored.name, stored.tie_break, stored.source)

    def _cycles(self) -> list[Cycle]:
        breaks, forms = self._pairs_by_id(schema.BREAKS), self._pairs_by_id(schema.FORMS)
        sizes = {row["id"]: row["size"] for row in self._nodes(schema.CYCLE, self._stored.cycles)}
        if any(not len(breaks[id]) == len(forms[id]) == size for id, size in sizes.items()):
            raise _damaged(self._stored)
        return [Cycle(id, tuple(breaks[id]), tuple(forms[id])) for id in sizes]

    def _matchings(self) -> list[list[Pair]]:
        selected = self._pairs_by_id(schema.SELECTS)
        return [
            selected[id] for id in range(len(self._nodes(schema.MATCHING, self._stored.matchings)))
        ]

    def _solved_again(self, market: Market) -> Lattice:
        """Without cycles, the landmarks say nothing of the other matchings."""
        rules = (*market.firms.values(), *market.workers.values())
        if any(isinstance(rule, ChoiceFunction) for rule in rules):
            raise InputError(
                f"{market.name!r} cannot be read back: it is not complete, has no cycles, and a "
                "store keeps no choice function's code; store it with a larger max_elements"
            )
        return solve(market, self._stored.budget)

    def _pairs_by_id(self, edge: schema.EdgeType) -> dict[int, list[Pair]]:
        order = f"r.{edge.property.name}" if edge.property else f"m.{KEY}"
        found = defaultdict(list)
        for id, _, key in sorted(self._edges(edge, f"[n.id, {order}, m.{KEY}]")):
            found[id].append(self._pairs[key])
        return found

    def _links(self, edge: schema.EdgeType) -> list[tuple[int, int]]:
        return [(start, end) for start, end in self._edges(edge, "[n.id, m.id]")]

    def _edges(self, edge: schema.EdgeType, row: str) -> list[list[int]]:
        text = (
            f"{schema.ours(edge.start)} WITH n MATCH (n)-[r:{edge.name}]->(m) "
            f"WHERE m.market = n.market AND m.{KEY} IS NOT NULL RETURN {row} AS row"
        )
        return [found["row"] for found in self._transaction.run(text, markets=[self._stored.name])]

    def _nodes(self, node: schema.NodeType, expected: int) -> list[dict[str, Any]]:
        """In the order in which they were written, which is the lattice's own."""
        columns = ", ".join(f"n.{name} AS {name}" for name in (KEY, *node.names))
        text = f"{schema.ours(node)} RETURN {columns}"
        rows = self._transaction.run(text, markets=[self._stored.name])
        if len(rows) != expected:
            raise _damaged(self._stored)
        return sorted(rows, key=lambda row: row[KEY])
