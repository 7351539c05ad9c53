"""A stored market's nodes and edges, fetched as they were written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from itertools import accumulate
from operator import itemgetter
from typing import Any

from graph.databases.database import Transaction
from graph.model import schema
from graph.model.edges import Edges
from graph.model.market_graph import MarketGraph, assembled
from graph.model.schema import KEY, EdgeType, NodeType
from graph.model.stored_market import StoredMarket
from stablelattice import StoreError


class DamagedError(StoreError):
    """Someone has changed one market's graph. The store itself is sound."""


class StoredGraph:
    """Its methods raise `damaged()` where the graph is not what its `Market` node says."""

    def __init__(self, transaction: Transaction, market: StoredMarket) -> None:
        self.market, self._transaction = market, transaction
        sizes = [getattr(market, f"{node.word}s") or 0 for node in schema.PARTS]
        bounds = [0, *accumulate([*sizes, 1])]
        self._keys = dict(zip(schema.NODES, map(range, bounds, bounds[1:]), strict=True))

    def damaged(self) -> DamagedError:
        return DamagedError(
            f"the graph of {self.market.name!r} was changed after it was stored; "
            "remove the market and ingest it again"
        )

    def nodes(self, node: NodeType, *names: str) -> list[Sequence[Any]]:
        """A column for each of these properties, in the order in which the nodes were written."""
        rows = self._rows(node, "", [f"n.{name}" for name in (KEY, *names)])
        rows.sort(key=itemgetter(0))
        keys, *columns = zip(*rows, strict=True) if rows else [()] * (1 + len(names))
        if keys != tuple(self._keys[node]):
            raise self.damaged()
        return list(columns)

    def edges(self, edge: EdgeType) -> list[list[Any]]:
        """The start, end and properties of each edge, sorted. An end is a place in `nodes`."""
        starts, ends = self._keys[edge.start], self._keys[edge.end]
        cells = [f"n.{KEY} - {starts.start}", f"m.{KEY} - {ends.start}"]
        onward = (
            f"WITH n MATCH (n)-[r:{edge.name}]->(m:{edge.end.label}) "
            f"WHERE m.market = n.market AND m.{KEY} IS NOT NULL"
        )
        cells += [f"r.{each.name}" for each in edge.properties]
        return sorted(self._rows(edge.start, onward, cells), key=itemgetter(0, 1))

    def whole(self) -> MarketGraph:
        """All of it, in the format in which it was stored."""
        rows = {
            node.label: list(zip(*self.nodes(node, *node.names), strict=True))
            for node in schema.PARTS
        }
        edges = {edge.key: Edges(edge) for edge in schema.EDGES}
        for edge in schema.EDGES:
            if self.market.preferences or edge not in schema.RANKS:
                for row in self.edges(edge):
                    edges[edge.key].add(*row)
        if 1 + sum(map(len, rows.values())) + sum(map(len, edges.values())) != self.market.elements:
            raise self.damaged()
        return assembled(asdict(self.market), rows, edges)

    def _rows(self, node: NodeType, onward: str, cells: Sequence[str]) -> list[list[Any]]:
        if not self._keys[node]:
            return []
        text = f"{schema.ours(node)} {onward} RETURN [{', '.join(cells)}] AS row"
        return [found["row"] for found in self._transaction.run(text, markets=[self.market.name])]
