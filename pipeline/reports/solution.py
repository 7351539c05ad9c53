"""The JSON of `solve`, written a piece at a time so that any number of matchings can stream."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from itertools import islice

from pipeline.reports.phrases import luck
from stablelattice import Lattice
from stablelattice.answers.listing import most_within
from stablelattice.answers.provenance import origins, record, stable

_MOST_MATCHINGS = 1_000
_MOST_PAIRS = 100_000
_FEW = 10
_BATCH = 200


def usual_limit(lattice: Lattice) -> int:
    """Every matching if that is a modest output, and otherwise the first few."""
    most = min(_MOST_MATCHINGS, most_within(lattice, _MOST_PAIRS))
    return most if most > _FEW and _lists_all(lattice, most) else _FEW


def json_pieces(lattice: Lattice, limit: int | None, trace: Iterable[str] | None) -> Iterator[str]:
    head = {
        "market": lattice.market.name,
        "count": lattice.count_text,
        "complete": _lists_all(lattice, limit),
        **record(lattice),
        "aggregate_demand": lattice.aggregate_demand,
        "fixed_pairs": lattice.fixed_pairs,
        "cycles": [{"id": c.id, "breaks": c.breaks, "forms": c.forms} for c in lattice.cycles],
        "precedes": lattice.precedes,
    }
    yield json.dumps(head).removesuffix("}")
    listed = islice(lattice.matchings(), limit)
    yield from _array(
        "matchings", ({"id": m.id, "cycles": m.cycles, "pairs": m.varying} for m in listed)
    )
    yield from _array("covers", lattice.covers(limit))
    if trace is not None:
        yield from _array("trace", trace)
    yield "}\n"


def shortfalls(lattice: Lattice, limit: int | None) -> Iterator[str]:
    """What a reader of the JSON might otherwise overlook."""
    yield from origins(lattice)
    yield from luck(lattice)
    if lattice.count is None:
        yield "The count is unknown: counting ran out of budget, which --budget raises."
    if limit and not _lists_all(lattice, limit):
        first = f"the first {limit:,} {stable(lattice)} matchings"
        yield f"Only {first} are listed; --all lists every one."


def _lists_all(lattice: Lattice, limit: int | None) -> bool:
    if limit is None:
        return True
    if lattice.count is not None:
        return lattice.count <= limit
    return next(islice(lattice.matchings(), limit, None), None) is None


def _array(key: str, items: Iterable[object]) -> Iterator[str]:
    yield f', "{key}": ['
    stream, separator = iter(items), ""
    while batch := list(islice(stream, _BATCH)):
        yield separator + json.dumps(batch)[1:-1]
        separator = ", "
    yield "]"
