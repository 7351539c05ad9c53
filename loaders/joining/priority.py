"""A side with no preferences: each of its agents ranks its applicants in one shared order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loaders.base.arrays import Rankings
from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Grid, Integers
from loaders.joining.side import Side
from loaders.layouts.agents import Agents
from loaders.layouts.layout import Log
from loaders.layouts.quotas import agents_named, read_listing, required_numbers
from loaders.tables.evidence import Known
from loaders.tables.table import Table
from loaders.tables.terms import is_run
from loaders.tables.times import moments
from loaders.tables.values import Floats
from loaders.weighing import ledger
from stablelattice.base.errors import Fault
from stablelattice.base.names import nearest, some
from stablelattice.markets.sides import stable_order
from stablelattice.ties.lottery import draw


@dataclass
class Priority:
    """Each applicant's place in the order, from 0; equal places are a tie."""

    places: Integers
    description: str
    table: Table | None = None

    def rankings(
        self, choosers: Integers, applicants: Integers, names: list[str], quotas: list[int]
    ) -> Rankings:
        """The lists of those who have these applicants."""
        keys = choosers.astype(np.int64) * len(self.places) + self.places[applicants]
        order = stable_order(keys)
        keys = keys[order]
        starts = np.searchsorted(keys, np.arange(len(names) + 1) * len(self.places))
        tied = np.append(False, keys[1:] == keys[:-1])[: len(keys)]
        return Rankings(
            names, quotas, starts.astype(np.int32), applicants[order].astype(np.int32), tied
        )

    def fault(self, cause: str) -> Fault:
        """A tie is placed at the column that has the priority."""
        if self.table is None:
            return Fault(cause)
        return self.table.body.fault(cause, None, self.table.having("priority")[0])


def claim_column(table: Table, options: ReadOptions) -> None:
    """Set aside the applicants' column that holds their priority."""
    if options.priority_column:
        flag = "--priority-score" if options.priority_score else "--priority-rank"
        table.claim([table.column(options.priority_column, flag)], "priority")


def read_priority(side: Side, applicants: Side, log: Log) -> Priority:
    options = side.options
    if not (options.priority_column and applicants.table and applicants.agents):
        places = draw(applicants.names, applicants.name, options.seed or 0)
        return Priority(places, f"one lottery with the seed {options.seed}")
    table, keys = applicants.table, np.zeros(len(applicants.names))
    if isinstance(side.priority_source, Grid):
        own = side.for_listing(applicants)
        table, keys = _from_elsewhere(side.priority_source, applicants, own, log)
    else:
        given = _values(table, applicants.agents, options, log)
        keys[: len(given)] = given
        keys[len(given) :] = (
            given.min(initial=0) if options.priority_score else given.max(initial=0)
        )
    (column,) = table.having("priority")
    ends = ("earliest", "latest") if _holds_times(table, column) else ("lowest", "highest")
    order = np.unique(-keys if options.priority_score else keys, return_inverse=True)[1]
    best = ends[bool(options.priority_score)]
    return Priority(order, f"{table.label(column)}, {best} first", table)


def _from_elsewhere(
    grid: Grid, applicants: Side, options: ReadOptions, log: Log
) -> tuple[Table, Floats]:
    """The priority in a table of its own, whose rows are matched by name or by a shared column."""
    for column, names in _ids(applicants, Known(grid)):
        roster = Roster(applicants.name, names, log.report, log.words)
        table, listed = read_listing(grid, options, roster, set(names), log)
        if applicants.table and column is not None:
            applicants.table.claim([column], "ids")
        if set(listed.names).issuperset(names):
            break
    claim_column(table, options)
    roster.tell(grid.source)
    wanted = set(names)
    spare = [name for name in listed.names if name not in wanted]
    rows = [listed.names[n] if n >= 0 and listed.names[n] in wanted else "" for n in listed.owners]
    listed = agents_named(rows, listed.column)
    given = dict(zip(listed.names, _values(table, listed, options, log).tolist(), strict=True))
    for name in [name for name in names if name not in given][:200]:
        close = f"; is it {near!r}?" if (near := nearest(name, spare)) else ""
        log.add([grid.fault(f"{name!r} has no {options.priority_column} here{close}")])
    table.left_out += [f"{some(spare)}: no preferences"] * bool(spare)
    if spare:
        log.report.notice(f"{grid.source}: no preferences were found for {some(spare)}")
    ledger.enter(table, log.report, "the priority")
    return table, np.array([given.get(name, n) for n, name in enumerate(names)], float)


def _ids(applicants: Side, known: Known) -> Iterator[tuple[int | None, list[str]]]:
    """The applicants' names; then another column of theirs that may be `known`, such as an id."""
    yield None, applicants.names
    table, agents = applicants.table, applicants.agents
    if table is None or agents is None:
        return
    firsts = agents.rows[np.unique(agents.owners[agents.rows], return_index=True)[1]]
    least = max(sum(map(known.__contains__, applicants.names)), len(firsts) // 2)
    for column in table.unread():
        ids = agents_named(table.body.spell(table.body.codes[firsts, column]), column).names
        is_id = len(ids) == len(applicants.names) and not is_run(table.sample(column))
        if is_id and sum(map(known.__contains__, ids)) > least:
            yield column, ids


def _holds_times(table: Table, column: int) -> bool:
    return table.look(column) == "time"


def _values(table: Table, agents: Agents, options: ReadOptions, log: Log) -> Floats:
    (column,) = table.having("priority")
    if _holds_times(table, column):
        return _times(table, agents, column, options.dates, log)
    what = "score" if options.priority_score else "rank"
    return required_numbers(table, agents, column, what, options.decimal, log)


def _times(table: Table, agents: Agents, column: int, dates: str | None, log: Log) -> Floats:
    """Each agent's earliest time. `01/02` is read as the other dates show, or the rows' order."""
    body, rows = table.body, agents.rows
    texts = body.spell(body.codes[rows, column])
    ways = {way: np.array(seconds) for way, seconds in moments(texts, dates).items()}
    if not ways:
        bad = next((n for n, text in enumerate(texts) if not moments([text], dates)), None)
        if bad is None:
            raise table.refusal(
                "some of these dates have the day first, and some the month", column
            )
        raise body.refusal(f"expected a date or a time, not {texts[bad]!r}", rows[bad], column)
    if len({np.argsort(seconds, kind="stable").tobytes() for seconds in ways.values()}) > 1:
        ways = {way: seconds for way, seconds in ways.items() if (np.diff(seconds) >= 0).all()}
        if not ways:
            advice = "say which with --dates day-first or --dates month-first"
            raise table.refusal(
                f"the order of these dates depends on which is the month; {advice}", column
            )
        log.notice(table, f"read the dates {min(ways)}, as the rows run; if wrong, use --dates")
    earliest = np.full(len(agents.names), np.inf)
    np.minimum.at(earliest, agents.owners[rows], ways[min(ways)])
    return earliest
