"""A large market's agents and pairs once more, compressed, since fetching each node is slow."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from graph.model import schema
from graph.model.schema import Row

FEWEST_NODES = 10_000
_CHARACTERS = 500_000

_AGENT = "name", "preference", "submitted"
COLUMNS = dict.fromkeys((schema.FIRM, schema.WORKER, schema.SUPERVISOR), _AGENT) | {
    schema.PAIR: ("firm", "worker", "firm_rank", "worker_rank", "fixed")
}
"""What a lattice is read back from, besides its cycles."""

Columns = Mapping[str, Sequence[Sequence[Any]]]
"""Those columns, by label."""


def packed(rows: Mapping[str, Sequence[Row]]) -> list[Row]:
    """The rows of the pack nodes, of which a small market has none."""
    if sum(len(rows[node.label]) for node in COLUMNS) < FEWEST_NODES:
        return []
    columns = {
        node.label: [[row[at] for row in rows[node.label]] for at in map(node.names.index, names)]
        for node, names in COLUMNS.items()
    }
    text = base64.b64encode(zlib.compress(json.dumps(columns).encode(), 1)).decode()
    return [(text[at : at + _CHARACTERS],) for at in range(0, len(text), _CHARACTERS)]


def unpacked(parts: Iterable[str]) -> Columns:
    """Raises ValueError if the parts were changed."""
    try:
        return dict(json.loads(zlib.decompress(base64.b64decode("".join(parts)))))
    except zlib.error as error:
        raise ValueError(error) from None
