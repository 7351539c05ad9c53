"""Saying what was read, in the user's own words for the two sides."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loaders.joining.priority import Priority
from loaders.joining.side import Side
from loaders.layouts.layout import Log
from loaders.layouts.matrix import Matrix
from loaders.tables import terms
from loaders.weighing import ledger
from stablelattice.base.names import counted, in_natural_order, some
from stablelattice.markets.words import Sides


def own_words(firms: Side, workers: Side) -> Sides:
    """What the labels, headings and sheets call each side, where they say nothing else."""
    found = [
        next(filter(None, map(terms.noun, _sayings(side, other))), side.name)
        for side, other in ((firms, workers), (workers, firms))
    ]
    is_crossed = found[0] == found[1] or "workers" in found[:1] or "firms" in found[1:]
    return Sides() if is_crossed else Sides(*found)


def _sayings(side: Side, other: Side) -> Iterator[str]:
    for table in side.tables:
        yield from (label for column in table.having("side") for label in table.sample(column, 1))
        is_matrix = table is side.table and isinstance(side.layout, Matrix)
        for column in table.having("agents"):
            # A matrix's corner may be for its rows, for its columns, or for both: `Student \ Lab`.
            parts = table.headings[column].split("\\")
            yield from (
                part
                for part in parts[:: -1 if table.body.turned else 1]
                if not is_matrix
                or terms.side_named(part) == side.name
                or not (terms.side_named(part) or table.body.turned)
            )
        yield table.body.sheet or ""
    if other.table:
        asking = other.table.having("partners") + other.table.having("choices")[:1]
        yield from (other.table.headings[column] for column in asking)


def report(
    firms: Side, workers: Side, staff: Side | None, priority: Priority | None, log: Log
) -> None:
    """Enter each table's ledger, and sum up the market in one line."""
    words = log.words
    for side, other in ((firms, workers), (workers, firms)):
        _enter(side, words.word(side.name, 2), "quotas", log)
        if side.lists is None and priority:
            ranking = f"their applicants, by {priority.description}"
            log.report.part(
                f"the {words.word(side.name, 2)}", ranking=ranking, agents=len(side.names)
            )
        if not log.faults:
            _tell_the_left_out(side, other, log)
            for table in side.tables:
                ledger.tell_of_withdrawals(table, log)
    if staff:
        _enter(staff, "supervisors", "limits", log)
    entries = sum(len(side.lists.owners) for side in (firms, workers, staff) if side and side.lists)
    counts = [words.counted(side.name, len(side.names)) for side in (workers, firms)]
    counts += [counted(len(staff.names), "supervisor")] if staff else []
    counts += [
        counted(sum(firms.quotas), "seat"),
        f"{entries:,} {'entry' if entries == 1 else 'entries'}",
    ]
    log.report.summary = f"Read {some(counts)}."


def _enter(side: Side, word: str, numbers: str, log: Log) -> None:
    if side.listing:
        ledger.enter(side.listing[0], log.report, numbers)
    if side.layout and side.lists:
        read_as = f"the {word}' preferences: {side.layout.describe()}"
        counts = {"agents": len(side.names), "pairs": len(side.lists.owners)}
        ledger.enter(side.layout.table, log.report, read_as, **counts)


def _tell_the_left_out(side: Side, other: Side, log: Log) -> None:
    """An agent with no list, or in none, may be a slip or a remark."""
    if side.layout is None or side.lists is None:
        return
    if silent := np.flatnonzero(np.diff(side.lists.starts) == 0).tolist():
        side.layout.notice(f"there is an empty list for {_named(side, silent)}")
    if other.lists and (unlisted := other.lists.unlisted().tolist()):
        side.layout.notice(f"no {log.words.word(other.name)} lists {_named(side, unlisted)}")
    if len(side.lists.owners) > len(side.names) > 1 and side.layout.table.having("choices"):
        keys = side.lists.entries.keys
        if keys.min() == keys.max() and side.options.cells != "ticks":
            side.layout.notice("every list is one tie")


def _named(side: Side, agents: list[int]) -> str:
    return some(in_natural_order([side.names[agent] for agent in agents]))
