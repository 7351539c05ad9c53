"""Our own statements on the embedded database, and its quick way to make nodes and edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from graph.databases import jvm
from graph.model.schema import EdgeType, NodeType


class EmbeddedTransaction:
    def __init__(self, database: Any, writes: bool) -> None:
        self._database = database
        self._execute = database.command if writes else database.query

    def run(self, text: str, /, **parameters: Any) -> list[dict[str, Any]]:
        result = self._execute("opencypher", text, jvm.in_bulk(parameters))
        return [row for batch in jvm.batches_of_rows(result) for row in batch]

    def lock(self, markets: Iterable[str]) -> None:
        """Nothing to do: the whole store is locked for as long as it is open."""

    def create_nodes(self, node: NodeType, rows: list[dict[str, Any]]) -> list[Any]:
        new, label = self._database.newVertex, jvm.java("java.lang.String")(node.label)
        return [new(label).set(row).save() for row in jvm.in_bulk({"rows": rows})["rows"]]

    def create_edges(self, edge: EdgeType, rows: Iterable[Sequence[Any]]) -> None:
        name, keys = jvm.java("java.lang.String")(edge.name), [p.name for p in edge.properties]
        for start, end, *values in rows:
            given = zip(keys, values, strict=True)
            start.newEdge(name, end, *[cell for p in given if p[1] is not None for cell in p])
