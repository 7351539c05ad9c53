"""An allocation as tables to send on, headed in the users' own words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from graph.exports.tables import Row, Table, distinct
from stablelattice.answers.allocation import Allocation, digest
from stablelattice.answers.provenance import priority_seed, tie_rule
from stablelattice.base.names import some
from stablelattice.markets.words import capital

_MOST_WITH_ROOM = 50
_Column = tuple[str, type]


def allocation_tables(allocation: Allocation) -> dict[str, Table]:
    """The workbook's sheets, by keys that do not depend on the users' words."""
    makers = [summary, workers, firms, rosters, unplaced]
    makers += [supervisors] if allocation.market.supervisors else []
    makers += [changes] if allocation.before else []
    return {make.__name__: make(allocation) for make in makers}


def _table(name: str, columns: list[_Column], rows: Iterable[Row]) -> Table:
    headings = distinct(capital(heading) for heading, _ in columns)
    kinds = (kind for _, kind in columns)
    return Table(capital(name), dict(zip(headings, kinds, strict=True)), rows, wraps=True)


def summary(allocation: Allocation) -> Table:
    rows = chain(_figures(allocation), _settings(allocation))
    notes = (("Note", sentence) for sentence in allocation.sentences())
    given = ((capital(item), value) for item, value in rows if value not in (None, ""))
    return _table("summary", [("item", str), ("value", object)], chain(given, notes))


def _figures(allocation: Allocation) -> Iterator[tuple[str, object]]:
    sides = allocation.market.sides
    yield "market", allocation.market.name
    yield sides.workers, len(allocation.workers)
    yield "placed", allocation.placed
    yield "unplaced", len(allocation.unplaced)
    unit = "placed" if allocation.placed == len(allocation.pairs) else "pairs"
    yield from ((f"{unit} in tier {tier}", number) for tier, number in allocation.tiers.items())
    yield sides.firms, len(allocation.firms)
    yield "seats filled", len(allocation.pairs)
    yield "empty seats", allocation.empty_seats


def _settings(allocation: Allocation) -> Iterator[tuple[str, object]]:
    market = allocation.market
    rule, seed = ("", "") if allocation.lattice.stability else tie_rule(market)
    yield "tie-breaking rule", rule or "none"
    yield "seed of the tie-breaking", seed
    yield "seed of the priority lottery", priority_seed(market)
    yield "fingerprint of the market", market.fingerprint()
    yield "fingerprint of the allocation", digest(allocation.pairs)


def workers(allocation: Allocation) -> Table:
    """One row for each worker, with a pair of columns for each of her partners."""
    sides, rows = allocation.market.sides, allocation.workers.values()
    most = max(1, max((len(row.partners) for row in rows), default=0))
    columns: list[_Column] = [(sides.worker, str)]
    for number in range(1, most + 1):
        suffix = f" {number}" if most > 1 else ""
        columns += [(sides.firm + suffix, str), (f"tier{suffix}", int)]
    blanks = (None,) * 2 * most
    cells = (
        (name, *chain(*partners), *blanks[2 * len(partners) :], None if partners else "unplaced")
        for name, _, partners in rows
    )
    return _table(sides.workers, [*columns, ("note", str)], cells)


def firms(allocation: Allocation) -> Table:
    sides = allocation.market.sides
    columns = [(sides.firm, str), ("seats", int), ("filled", int), ("empty", int)]
    rows: list[Row] = [row.load for row in allocation.firms.values()]
    if supervisor_of := allocation.market.supervisor_of:
        columns.append(("supervisor", str))
        rows = [(*row, supervisor_of.get(row[0])) for row in rows]
    return _table(sides.firms, columns, rows)


def supervisors(allocation: Allocation) -> Table:
    columns = [("supervisor", str), ("limit", int), ("filled", int)]
    rows = ((*load[:3], ", ".join(load.firms)) for load in allocation.supervisors.values())
    return _table("supervisors", [*columns, (allocation.market.sides.firms, str)], rows)


def rosters(allocation: Allocation) -> Table:
    """Each firm's workers, by name. A firm with none has one row all the same."""
    sides = allocation.market.sides
    columns = [(sides.firm, str), (sides.worker, str), (f"{sides.worker}'s tier", int)]
    own: dict[str, list[Row]] = {firm: [] for firm in allocation.firms}
    for worker, _, partners in allocation.workers.values():
        for firm, tier in partners:
            own[firm].append((firm, worker, tier))
    rows = chain.from_iterable(rows or [(firm, None, None)] for firm, rows in own.items())
    return _table("rosters", columns, rows)


def unplaced(allocation: Allocation) -> Table:
    sides = allocation.market.sides
    free = [f"{sides.named('firms', firm)} ({n:,} free)" for firm, n in allocation.room.items()]
    room = some(free, _MOST_WITH_ROOM) if free else "none"
    columns: list[_Column] = [(sides.worker, str), ("reason", str)]
    rows = ((worker, allocation.reason(worker), room) for worker in allocation.unplaced)
    return _table("unplaced", [*columns, (f"{sides.firms} with room", str)], rows)


def changes(allocation: Allocation) -> Table:
    columns: list[_Column] = [(allocation.market.sides.worker, str), ("before", str)]
    return _table("changes", [*columns, ("after", str)], allocation.changes_in_words())
