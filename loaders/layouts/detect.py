"""What kind of table a grid is: whether it has both sides, and how it lays out preferences."""

from __future__ import annotations

import re

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.base.roster import SIDES
from loaders.files.grid import Grid, Integers, Mask
from loaders.layouts.choices import (
    Choices,
    UnheadedChoices,
    headed_choices,
    list_column,
    numbered_choices,
)
from loaders.layouts.layout import Layout, Log
from loaders.layouts.long import Long, unnamed_long_columns
from loaders.layouts.matrix import Matrix, option_columns
from loaders.layouts.quotas import own_quota_column
from loaders.tables import terms
from loaders.tables.header import find_table, with_corner
from loaders.tables.table import Known, Table, cell_faults, describe_row
from loaders.tables.turning import has_agents_in_columns, turned_table
from loaders.tables.values import is_number, is_value, says_no_value
from stablelattice.base.names import nearest, some

_SIDE_HEADING = re.compile(r"(which )?(side|role)|(agent |user )?type|i am( an?)?|are you( an?)?.*")


def side_table(grid: Grid, options: ReadOptions, known: Known, report: Report) -> Table:
    """The table of one side, with a row for each agent or for each of its partners."""
    if not grid.height:
        raise grid.refusal("there is no table here")
    if grid.width == 1 and grid.separator and any(map(_is_unsplit, grid.texts[1:3])):
        raise grid.refusal("this has only one column; name its separator with --separator")
    grid = with_corner(grid, known)
    if has_agents_in_columns(grid, options, known):
        return turned_table(grid, options, known, report)
    if options.layout == "r":
        return turned_table(grid.transposed(), options, known, report)
    return find_table(grid, options, known, report)


def _is_unsplit(text: str) -> bool:
    return len(terms.words(text)) > 3


def side_column(table: Table, options: ReadOptions) -> int | None:
    """The column that says which side each row is on, if there is one."""
    if options.side_column:
        return table.column(options.side_column, "--side-column")
    said = [" ".join(terms.words(heading)) for heading in table.headings[:200]]
    if "side" in said:
        return said.index("side")
    for column, heading in enumerate(said):
        labels = table.texts([column]) if len(set(table.sample(column))) < 7 else []
        sides = {terms.side_named(label) for label in labels}
        is_given = options.firm_label and terms.key(options.firm_label) in map(terms.key, labels)
        is_headed = _SIDE_HEADING.fullmatch(heading) and 1 < len(labels) < 7
        if is_given or is_headed or (sides == set(SIDES) and not any(map(_has_digit, labels))):
            return column
    return None


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def split_sides(table: Table, column: int, options: ReadOptions, log: Log) -> dict[str, Table]:
    """A table for each side, from one that has both."""
    body = table.body
    codes = body.codes[:, column]
    labels = {code: body.texts[code] for code in body.distinct(codes).tolist()}
    sides = _sides_of(table, column, labels, options)
    numbers = np.full(len(body.texts), -1, np.int8)
    numbers[list(sides)] = [SIDES.index(side) for side in sides.values()]
    of_row = numbers[codes]
    strays = np.flatnonzero(of_row < 0)
    is_note = np.count_nonzero(body.codes[strays], axis=1) < 2
    if notes := [describe_row(body, row) for row in strays[is_note][:100].tolist()]:
        table.left_out += notes
        log.report.notice(f"{body.source}: left out {some(notes, 3)}, being on no side")
    rows = strays[~is_note]
    causes = ((code, _no_side(labels.get(code, ""))) for code in np.unique(codes[rows]).tolist())
    log.add(cell_faults(body, rows, np.broadcast_to(column, rows.shape), codes[rows], causes))
    table.claim([column], "side")
    return {side: table.with_rows(_compressed(of_row == n)) for n, side in enumerate(SIDES)}


def _compressed(chosen: Mask) -> slice | Integers:
    """The chosen rows, as a slice if they are together, which saves a copy."""
    rows = np.flatnonzero(chosen)
    return slice(rows[0], rows[-1] + 1) if rows.size and rows[-1] - rows[0] < rows.size else rows


def _sides_of(
    table: Table, column: int, labels: dict[int, str], options: ReadOptions
) -> dict[int, str]:
    keys = {code: " ".join(terms.words(label)) for code, label in labels.items()}
    kinds = sorted(set(keys.values()))
    if options.firm_label:
        firm = " ".join(terms.words(options.firm_label))
        if firm not in kinds or len(kinds) > 2:
            cause = f"--firm-label {options.firm_label} must be one of two labels"
            raise table.refusal(f"{cause}, but here are {some(list(labels.values()))}", column)
        return {code: "firms" if key == firm else "workers" for code, key in keys.items()}
    letters = {"f": "firms", "w": "workers"} if kinds == ["f", "w"] else {}
    sides = {
        code: side
        for code, key in keys.items()
        if (side := letters.get(key) or terms.side_named(key))
    }
    is_plain = any(key in ("firm", "worker") for key in kinds)
    if len(kinds) > 1 and len(set(sides.values())) < 2 and not is_plain:
        cause = f"which of {some([repr(label) for label in labels.values()])} are the firms?"
        raise table.refusal(f"{cause} Say with --firm-label", column)
    return sides


def _no_side(label: str) -> str:
    if not label:
        return "this row has no side, which is firm or worker"
    close = nearest(label, ["firm", "worker"])
    hint = f"did you mean {close!r}?" if close else "--firm-label names the firms' label"
    return f"the side is firm or worker, not {label!r}; {hint}"


def claim_named_columns(
    table: Table, options: ReadOptions, known: Known, has_quota_table: bool
) -> None:
    """Give their roles to the columns that hold no preferences."""
    for name in options.ignore:
        table.claim(table.matching(name), "ignored")
    if options.agent_column and not table.body.turned:
        table.claim([table.column(options.agent_column, "--agent-column")], "agents")
    if has_quota_table:
        headed = [c for c in table.free() if terms.key(table.headings[c]) in ("quota", "capacity")]
        table.claim(headed, "ignored")
    elif (column := own_quota_column(table, options, known)) is not None:
        table.claim([column], "quotas")


def layout_of(table: Table, side: str, options: ReadOptions, known: Known, log: Log) -> Layout:
    if roles := terms.long_columns(table.headings) or unnamed_long_columns(table):
        return Long(table, roles, side, options, log)
    places = headed_choices(table, known)
    if options.cells in ("ranks", "scores"):
        # A flag meant for the other side's matrix need not stop a table that is plainly of names.
        if any(c in known and not is_value(c) for column in places for c in table.sample(column)):
            return Choices(table, places, options, log)
        return _matrix(table, options, known, log)
    if places and (options.cells or _are_choices(table, places, known)):
        return Choices(table, places, options, log)
    if (column := list_column(table, known)) is not None:
        return Choices(table, {column: 1}, options, log, whole_lists=True)
    if options.cells or _has_only_names(table, known):
        if places := numbered_choices(table):
            return Choices(table, places, options, log)
        return UnheadedChoices(table, options, known, log)
    return _matrix(table, options, known, log)


def _matrix(table: Table, options: ReadOptions, known: Known, log: Log) -> Matrix:
    """A header has a word or nothing in its corner, so a row of numbers alone is data."""
    headings = table.headings
    is_bare = all(is_number(cell) or says_no_value(cell) for cell in headings if cell)
    counts_from_corner = headings[0] == "0" and terms.is_run(headings)
    if not any(headings) or (is_bare and headings[0] and not counts_from_corner):
        raise table.refusal(
            "a table of numbers with no header: use --cells names if each row is an agent and its "
            "choices, or --layout r if each column is an agent's (each row: add --agents rows)"
        )
    return Matrix(table, options, known, log)


def _are_choices(table: Table, places: dict[int, int], known: Known) -> bool:
    """In a file with both sides, the choice columns may all be the other side's."""
    cells = [c for column in list(places)[:5] for c in table.sample(column) if not says_no_value(c)]
    if not cells:
        return not any(table.filled[column] for column in option_columns(table, known))
    is_sure = any((terms.choice_heading(table.headings[c]) or (0, False))[1] for c in places)
    if not is_sure and all(map(is_number, cells)):
        raise table.refusal(
            f"{table.label(next(iter(places)))} could hold a partner's id or a rank: use --cells "
            "names if it is the best partner's id, or else --cells ranks or --cells scores"
        )
    return is_sure or not all(map(is_value, cells))


def _has_only_names(table: Table, known: Known) -> bool:
    """Whether partners' names are in the cells, and so not in the header."""
    columns = table.free()[1:]
    cells = [cell for column in columns[:20] for cell in table.sample(column)]
    if not cells:
        return not any(
            table.headings[column] in known for column in columns if table.headings[column]
        )
    headed = option_columns(table, known)
    if any(is_value(cell) for column in list(headed)[:20] for cell in table.sample(column)):
        return False
    has_names = any(cell in known and not is_value(cell) for cell in cells)
    return has_names or not (headed or any(map(is_value, cells)))
