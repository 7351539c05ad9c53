"""What `allocate` and `seats` found."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pipeline.reports.phrases import table, tiers_received, wrapped
from stablelattice.answers.allocation import Allocation, Row
from stablelattice.answers.provenance import record, tie_breaking
from stablelattice.answers.seats import Seat
from stablelattice.markets.market import Market

_MOST_REASONS = 10


def as_json(allocation: Allocation) -> dict[str, Any]:
    result = record(allocation.lattice) | {
        "objective": allocation.objective,
        "proved": allocation.proved,
        "summary": {
            "placed": allocation.placed,
            "unplaced": len(allocation.unplaced),
            "tiers": list(allocation.tiers.items()),
            "empty_seats": allocation.empty_seats,
        },
        "workers": _rows(map(allocation.workers.__getitem__, allocation.market.workers)),
        "firms": _rows(map(allocation.firms.__getitem__, allocation.market.firms)),
    }
    if allocation.supervisors:
        result["supervisors"] = [load._asdict() for load in allocation.supervisors.values()]
    if allocation.before:
        result["changes"] = [change._asdict() for change in allocation.changes]
    return result


def _rows(rows: Iterable[Row]) -> list[dict[str, Any]]:
    return [
        {"name": name, "quota": quota, "partners": [{"name": p, "tier": t} for p, t in partners]}
        for name, quota, partners in rows
    ]


def summary(allocation: Allocation) -> Iterator[str]:
    """The figures, what decided them, and who moves under a what-if."""
    market, sides = allocation.market, allocation.market.sides
    everyone = sides.counted("workers", len(allocation.workers))
    unplaced = len(allocation.unplaced)
    yield f"{market.name}: {allocation.placed:,} of {everyone} placed, {unplaced:,} unplaced"
    yield from tiers_received(allocation)
    places = sum(row.empty > 0 for row in allocation.firms.values())
    where = f", at {sides.counted('firms', places)}" if places else ""
    yield f"Empty seats: {allocation.empty_seats:,}{where}"
    if loads := allocation.supervisors.values():
        full = sum(load.filled == load.quota for load in loads)
        yield f"Supervisors at their limit: {full:,} of {len(loads):,}"
    yield from allocation.sentences()
    if allocation.before:
        yield ""
        changed = sides.counted("workers", len(allocation.changes))
        yield f"This changes the place of {changed}; {allocation.before.placed:,} had one before."
        if allocation.changes:
            yield from table([sides.worker, "before", "after"], allocation.changes_in_words())


def rows(allocation: Allocation) -> Iterator[str]:
    sides = allocation.market.sides
    yield ""
    yield from table([sides.worker, sides.firm, "tier"], _places(allocation))
    yield ""
    loads = (row.load for row in allocation.firms.values())
    yield from table([sides.firm, "seats", "filled", "empty"], loads)
    if supervisors := allocation.supervisors.values():
        yield ""
        listed = ((*load[:3], ", ".join(load.firms)) for load in supervisors)
        yield from table(["supervisor", "limit", "filled", sides.firms], listed)
    if allocation.unplaced:
        yield from ("", "Unplaced:")
    for worker in allocation.unplaced[:_MOST_REASONS]:
        yield from wrapped(f"  {sides.named('workers', worker)}: {allocation.reason(worker)}")
    if (others := len(allocation.unplaced) - _MOST_REASONS) > 0:
        yield f"  and {others:,} more; -o FILE.xlsx has every reason."


def _places(allocation: Allocation) -> Iterator[tuple[object, ...]]:
    for name, _, partners in allocation.workers.values():
        if not partners:
            yield name, "(unplaced)", ""
        for partner in partners:
            yield name, *partner


def seats_text(market: Market, found: Sequence[Seat]) -> Iterator[str]:
    sides = market.sides
    helpful = [seat for seat in found if seat.placed or seat.better]
    where = f"{f'{len(helpful):,}' if helpful else 'none'} of {sides.counted('firms', len(found))}"
    yield f"{market.name}: one more seat would make a difference at {where}"
    yield from tie_breaking(market, "outcome")
    if market.supervisors:
        yield "The supervisors' limits stay as they are."
    if helpful:
        yield ""
        yield from table([sides.firm, "more placed", f"{sides.workers} better off"], helpful)


def seats_notices(market: Market, found: Sequence[Seat]) -> Iterator[str]:
    answered = {seat.firm for seat in found}
    if others := [firm for firm in market.firms if firm not in answered]:
        names = market.sides.listed("firms", others)
        yield f"note: left out, since only a ranking has a quota to raise: {names}"
