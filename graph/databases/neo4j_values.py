"""The Neo4j driver's values as plain ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import neo4j
from neo4j import graph, spatial

from graph.cypher.values import Edge, Node, Path, Rows, in_order, moment, number

_SYSTEMS = {7203: "cartesian", 9157: "cartesian-3d", 4326: "wgs-84", 4979: "wgs-84-3d"}


def plain_rows(
    records: Sequence[neo4j.Record], columns: Sequence[str], transaction: neo4j.Transaction
) -> Rows:
    converter = _Converter()
    rows = (dict(zip(columns, map(converter.plain, record), strict=True)) for record in records)
    result = Rows(rows, columns)
    converter.fetch_ends(transaction)
    return result


class _Converter:
    def __init__(self) -> None:
        self._ends: dict[str, Node] = {}

    def plain(self, value: Any) -> Any:
        if value is None or isinstance(value, str | int):
            return value
        match value:
            case float():
                return number(value)
            case list() | bytes():
                return [self.plain(each) for each in value]
            case dict():
                return self._properties(value)
            case graph.Node():
                return Node.of(value.labels, self._properties(value))
            case graph.Relationship():
                start, end = (self._end(node) for node in value.nodes)
                return Edge.of(value.type, self._properties(value), start, end)
            case graph.Path():
                nodes, edges = list(value.nodes), list(value.relationships)
                return Path(nodes=self.plain(nodes), edges=self.plain(edges))
            case spatial.Point():
                system = {"srid": value.srid, "crs": _SYSTEMS.get(value.srid or 0)}
                return in_order(dict(zip("xyz", value, strict=False)) | system)
        return moment(value.iso_format()) if hasattr(value, "iso_format") else str(value)

    def _properties(self, holder: Any) -> dict[str, Any]:
        return in_order({name: self.plain(value) for name, value in holder.items()})

    def _end(self, node: Any) -> Node:
        """An edge arrives with only the ids of its ends, which `fetch_ends` fills in."""
        return self._ends.setdefault(node.element_id, Node.of((), {}))

    def fetch_ends(self, transaction: neo4j.Transaction) -> None:
        if self._ends:
            text = "UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id RETURN id, n"
            for id, node in transaction.run(text, ids=list(self._ends)):
                self._ends[id].update(self.plain(node))
