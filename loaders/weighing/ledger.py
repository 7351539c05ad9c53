"""The ledger: every column and row of a table ends with one stated use, or the reading stops."""

from __future__ import annotations

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.base.roster import Roster, identifiers
from loaders.files.grid import Integers
from loaders.layouts.choices import Choices
from loaders.layouts.doubts import PICK_ONE
from loaders.layouts.layout import Entries, Layout, Log
from loaders.layouts.matrix import has_values
from loaders.tables import cell_lists, terms
from loaders.tables.table import LEFT_OUT, Table
from loaders.tables.values import REFUSED, answer, is_value
from loaders.tables.vocabulary import GONE, LEAST, SUPERVISOR, VETO, folded
from loaders.weighing.clues import Clues

_HOLDS = {
    "time": "times",
    "address": "addresses",
    "number": "other numbers",
    "place": "other numbers",
    "answer": "answers to another question",
}
_KEYS = {"agents": "names", "side": "sides"}
_MOST_ROWS = 200


def account_for_wishes(clues: Clues, layout: Layout, partners: Roster) -> None:
    """An unread column that looks like preferences is a fault, unless its heading says why."""
    table = clues.table
    for column in table.unread():
        heading = table.headings[column]
        is_choice = _names_partners(clues, column, partners) or _may_be_next(clues, layout, column)
        if not is_choice and not _is_about_a_partner(table, column, partners):
            continue
        if column not in clues.columns:
            table.leave_out([column], "another ranking")
        elif asks_for_no_wish(heading) and not _may_end_list(layout, heading):
            table.leave_out([column], "its heading asks for no wish")
            layout.notice(f"{table.label(column)} is ignored, though it names {partners.kinds}")
        else:
            cause = f"{heading!r} looks like preferences, beside {table.describe(layout.columns)}"
            advice = PICK_ONE
            if is_choice and isinstance(layout, Choices):
                advice = f"head it 'Choice {len(layout.columns) + 1}', or {advice}"
            clues.log.add([table.head.fault(f"{cause}; {advice}", 0, column)])


def _may_end_list(layout: Layout, heading: str) -> bool:
    """Beside numbered choices, `Least liked` is another question, but `Last choice` is not."""
    is_numbered = isinstance(layout, Choices) and layout.is_sure
    return terms.is_last_wish(heading) and ("last" in terms.words(heading) or not is_numbered)


def asks_for_no_wish(heading: str) -> bool:
    return _is_veto(heading) or terms.is_against_wish(heading) or terms.is_about_agent(heading)


def _is_veto(heading: str) -> bool:
    return terms.says_before_best(heading, VETO) or answer(heading) == REFUSED


def with_vetoes(clues: Clues, entries: Entries, rows: Integers, partners: Roster) -> Entries:
    """With the partners in a column such as `Avoid` or `Conflicts` marked unacceptable."""
    table = clues.table
    for column in table.unread():
        if _is_veto(table.headings[column]) and _names_partners(clues, column, partners):
            vetoes = Choices(*clues.context, {column: 1}).entries(rows, partners)
            vetoes.keys[:] = REFUSED
            entries = Entries(*map(np.append, vars(entries).values(), vars(vetoes).values()))
            table.claim([column], "unacceptable")
    return entries


def _names_partners(clues: Clues, column: int, partners: Roster) -> bool:
    """Where partners have numbers for names, only the heading can tell ids from other numbers."""
    table, cells = clues.table, clues.cells(column)
    if table.look(column) in ("time", "address") and not any(map(partners.find, cells[:3])):
        return False
    if all(map(is_value, cells)):
        is_wish = terms.is_list_heading(table.headings[column]) and bool(table.having("choices"))
        return is_wish and bool(cells) and all(map(partners.find, cells))
    named = sum(any(map(partners.find, [cell, *cell_lists.items(cell)[:1]])) for cell in cells)
    is_own_name = any(table.sample(column) == table.sample(c) for c in table.having("agents"))
    return 2 * named > len(cells) and not is_own_name


def _may_be_next(clues: Clues, layout: Layout, column: int) -> bool:
    """With neither headings nor a list of partners, texts beside the choices may be another."""
    is_guess = clues.is_open and isinstance(layout, Choices) and layout.is_guess
    is_beside = column - 1 in layout.columns or column + 1 in layout.columns
    return is_guess and is_beside and clues.table.look(column) == "text"


def _is_about_a_partner(table: Table, column: int, partners: Roster) -> bool:
    options = [option for _, option in terms.readings(table.headings[column])]
    is_named = any(partners.find(option) and not is_value(option) for option in options)
    return is_named and has_values(table, column)


def tell_of_withdrawals(table: Table, log: Log) -> None:
    """An unread column may say that an agent has left, whose row counts all the same."""
    for column in table.unread():
        if table.look(column) != "text" or table.tells_rows_apart(column, 0.9):
            continue
        codes, rows = np.unique(table.body.codes[:, column], return_index=True)
        for text, row in zip(table.body.spell(codes[:_MOST_ROWS]), rows.tolist(), strict=False):
            if folded(text) in GONE:
                said = f"{table.label(column)} says {text!r}, first in {table.body.row_name(row)}"
                log.notice(table, f"{said}; such a row is read like the rest until you delete it")


def account_for_limits(table: Table, options: ReadOptions, log: Log) -> None:
    """So is an unread column of the firms' that is headed as a limit."""
    for column in table.unread():
        heading = table.headings[column]
        is_least = terms.says(heading, LEAST)
        if not (is_least or terms.is_limit_heading(heading)) or table.look(column) != "number":
            continue
        is_quota = terms.is_quota_heading(heading) and not terms.says(heading, SUPERVISOR)
        if is_least and set(identifiers(table.texts([column]))) <= {"0", "1"}:
            table.leave_out([column], "a minimum that holds wherever anyone is placed")
            log.notice(table, f"{table.label(column)} is ignored, so some may get nobody")
        elif is_quota and (options.quota_column or not table.having("quotas")):
            table.leave_out([column], "the quotas are given elsewhere")
        else:
            cause = f"{heading!r} looks like a limit, which an allocation would not keep to"
            advice = "" if is_least else ", or if it has the quotas, use --quota-column"
            log.add([table.head.fault(f"{cause}; allow that with --ignore{advice}", 0, column)])


def enter(table: Table, report: Report, read_as: str, **counts: int) -> None:
    """Write a table's account into the report."""
    uses: dict[str, list[int]] = {"names": []}
    left_out = []
    for column in range(table.body.width):
        role = table.roles.get(column)
        if role and not role.startswith(LEFT_OUT):
            uses.setdefault(_KEYS.get(role, role), []).append(column)
        elif role or table.filled[column]:
            reason = role.removeprefix(LEFT_OUT) if role else _holds(table, column)
            left_out.append(f"{table.label(column)}: {reason}")
    body, more = table.body, len(table.left_out) - _MOST_ROWS
    ends = list(dict.fromkeys(body.row_name(row) for row in (0, -1) if body.height))
    report.part(
        body.source,
        read_as=read_as + (", a column for each agent" if body.turned else ""),
        header=table.head.row_name(0) if table.head.rows[0] else None,
        rows=f"{body.height:,}, from {ends[0]} to {ends[1]}" if ends[1:] else "".join(ends) or None,
        **{use: table.describe(columns) for use, columns in uses.items() if columns},
        **counts,
        ignored_columns=left_out,
        ignored_rows=table.left_out[:_MOST_ROWS] + ([f"and {more:,} more"] if more > 0 else []),
    )


def _holds(table: Table, column: int) -> str:
    if table.body.height > 1 and terms.is_run(table.sample(column, 20)):
        return "row numbers"
    return _HOLDS.get(table.look(column), "other text")
