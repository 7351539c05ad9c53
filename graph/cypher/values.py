"""The results of a query as plain Python values, the same from either store."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any


class Rows(list[dict[str, Any]]):
    """All rows of a query, each a dict by column. `columns` has their names in order.

    `notices` are what a reader must see with the rows.
    """

    def __init__(
        self, rows: Iterable[dict[str, Any]], columns: Iterable[str], notices: Iterable[str] = ()
    ) -> None:
        super().__init__(rows)
        self.columns = list(columns)
        self.notices = tuple(notices)


class Node(dict[str, Any]):
    """`{"labels": [...], "properties": {...}}`."""

    @classmethod
    def of(cls, labels: Iterable[str], properties: Mapping[str, Any]) -> Node:
        return cls(labels=sorted(labels), properties=in_order(properties))


class Edge(dict[str, Any]):
    """`{"type": ..., "properties": {...}, "start": node, "end": node}`."""

    @classmethod
    def of(cls, type: str, properties: Mapping[str, Any], start: Node, end: Node) -> Edge:
        return cls(type=type, properties=in_order(properties), start=start, end=end)


class Path(dict[str, Any]):
    """`{"nodes": [...], "edges": [...]}`."""


def in_order(mapping: Mapping[str, Any]) -> dict[str, Any]:
    """The same entries by key, since neither database promises an order."""
    return dict(sorted(mapping.items()))


def number(value: float) -> float | str:
    """JSON has no NaN and no infinities, so those become text."""
    return value if math.isfinite(value) else json.dumps(value)


def moment(iso: str) -> str:
    """A date or a time as Cypher writes it: no idle zeros in its seconds, and Z for UTC."""
    iso = re.sub(r"(\.(?:\d{3})*?)(?:000)+(?!\d)", lambda found: found[1].rstrip("."), iso)
    return re.sub(r"((?:^|T)\d\d:\d\d):00(?![.\d])", r"\1", iso).replace("+00:00", "Z")


def as_text(value: Any) -> str:
    """A value for a table's cell: text as it is, anything else as Cypher would write it."""
    return value if isinstance(value, str) else _literal(value)


def _literal(value: Any) -> str:
    match value:
        case Node():
            labels = "".join(f":{label}" for label in value["labels"])
            return f"({_described(labels, value)})"
        case Edge():
            return _literal(Path(nodes=[value["start"], value["end"]], edges=[value]))
        case Path():
            steps = zip(value["nodes"], value["edges"], value["nodes"][1:], strict=False)
            return _literal(value["nodes"][0]) + "".join(_step(*step) for step in steps)
        case dict():
            return "{" + ", ".join(f"{k}: {_literal(v)}" for k, v in value.items()) + "}"
        case list():
            return "[" + ", ".join(map(_literal, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _step(here: Node, edge: Edge, there: Node) -> str:
    link = f"-[{_described(':' + edge['type'], edge)}]-"
    return (f"{link}>" if edge["start"] == here else f"<{link}") + _literal(there)


def _described(head: str, element: Node | Edge) -> str:
    return f"{head} {_literal(element['properties'])}" if element["properties"] else head
