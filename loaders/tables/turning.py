"""Which way a table runs. One with a column for each agent, as R's matrices have, is turned."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.base.roster import identifier
from loaders.files.grid import Codebook, Grid
from loaders.tables import terms
from loaders.tables.evidence import Known
from loaders.tables.header import Top, aligned, find_table, rows_above, with_corner
from loaders.tables.margins import without_margins
from loaders.tables.table import Table, describe_row
from loaders.tables.values import is_number, is_value, says_no_value

_R_COLUMN = re.compile(r"[VX](\d+)|\[,(\d+)\]", re.IGNORECASE)
_R_ROW = re.compile(r"\[(\d+),\]")


def side_table(grid: Grid, options: ReadOptions, known: Known, report: Report) -> Table:
    """The table of one side, with a row for each agent or for each of its partners."""
    if not grid.height:
        raise grid.refusal("there is no table here")
    if grid.width == 1 and grid.separator and any(len(terms.words(t)) > 3 for t in grid.texts[1:3]):
        raise grid.refusal("this has only one column; name its separator with --separator")
    grid = with_corner(grid, known)
    if _has_agents_in_columns(grid, options, known):
        return _turned_table(grid, options, known, report)
    if options.layout == "r":
        return _turned_table(grid.transposed(), options, known, report)
    return find_table(grid, options, known, report)


def _has_agents_in_columns(grid: Grid, options: ReadOptions, known: Known) -> bool:
    if options.agents:
        return options.agents == "columns"
    is_from_r = options.layout == "r" or _r_header(grid, known) is not None
    return is_from_r or _choices_go_down(grid) or _has_named_columns(grid, known)


def _has_named_columns(grid: Grid, known: Known) -> bool:
    """Whether agents' names head columns of partners' names, beside rows numbered 1, 2, …"""
    (corner, *headings), *rows = grid.top()
    if corner or any(map(is_value, headings)) or not terms.is_run([row[0] for row in rows]):
        return False
    cells = {cell for row in rows for cell in row[1:] if cell and not says_no_value(cell)}
    if not cells or cells & set(headings):
        return False
    are_names = all(text in known and not is_value(text) for text in (*headings, *cells))
    return are_names and not any(
        terms.choice_heading(text) or terms.agent_heading_rank(text) is not None
        for text in headings
    )


def _turned_table(grid: Grid, options: ReadOptions, known: Known, report: Report) -> Table:
    """The table of a grid whose agents are in columns, with those columns as its rows."""
    is_unsaid = options.cells is None and (options.layout == "r" or _holds_names(grid, known))
    holds_names = options.cells == "names" or is_unsaid
    header = _r_header(grid, known)
    if header is None:
        numbers = Top(grid, replace(options, cells="ranks"), known)
        header = _names_header(grid, known) if holds_names else numbers.header() or 0
        is_numbered = _has_no_header(grid, header, options, report)
    else:
        is_numbered = False
    left_out = rows_above(grid, header, report)
    if is_numbered:
        grid = grid.with_rows(slice(header, None)).with_heading(list(map(str, grid.columns)))
    else:
        grid = _without_r_names(aligned(grid, header).with_rows(slice(header, None)), known)
        grid = _without_index(_without_totals(grid, known, left_out, report), holds_names, known)
    turned = grid.transposed()
    if holds_names:
        turned = _with_choice_headings(turned, known)
    elif is_numbered:
        turned = turned.with_heading(["", *map(str, turned.columns[1:] - turned.columns[1] + 1)])
    table = without_margins(Table.under(turned, 0), known, report)
    table.left_out += left_out
    table.claim([0], "agents")
    return table


def _r_header(grid: Grid, known: Known) -> int | None:
    """The row V1, V2, … that R gives a matrix, unless agents are really called so."""
    for row, cells in enumerate(grid.top(10)):
        names = [cell for cell in cells if not terms.is_index_heading(cell)]
        found = [_R_COLUMN.fullmatch(cell) for cell in names]
        numbers = [each[1] or each[2] for each in found if each]
        if all(found) and terms.is_run(numbers):
            theirs = (g for g in known.grids if _r_header(g, Known()) is None)
            return None if names[0] in Known(*theirs) else row
    return None


def _choices_go_down(grid: Grid) -> bool:
    """Whether one of the first two columns, and no other, reads First choice, Second choice, …"""
    columns = list(zip(*grid.top(), strict=True))
    places = [
        [found[0] for cell in cells if (found := terms.choice_heading(cell)) and found[1]]
        for cells in columns[:50]
    ]
    down = [n for n, column in enumerate(places) if column]
    if down not in ([0], [1]):
        return False
    ends_with_first = grid.height > 1 and _is_first(grid.cell(-1, down[0]))
    if places[down[0]][:2] != [1, 2] and not (ends_with_first and places[down[0]] == [1]):
        return False
    return not any(terms.cells_named(cell) and "[" in cell for cell in columns[down[0]])


def _holds_names(grid: Grid, known: Known) -> bool:
    cells = [cell for row in grid.top()[1:] for cell in row[1:] if cell and not says_no_value(cell)]
    is_from_r = _r_header(grid, known) is not None
    return is_from_r or _choices_go_down(grid) or 2 * sum(map(is_value, cells)) < len(cells)


def _names_header(grid: Grid, known: Known) -> int:
    """Every agent has a heading, so the header is as wide as any row, but for its corner."""
    top = grid.top()
    if _choices_go_down(grid):
        return max(0, next(n for n, cells in enumerate(top) if any(map(_is_first, cells[:2]))) - 1)
    counts = [len(cells) - cells.count("") for cells in top]
    wide = [row for row, count in enumerate(counts) if count >= max(counts) - 1]
    rows = [row for row in wide if not _is_title(grid, row, known)] or wide
    named = (
        n for n in rows[:5] if any(cell in known or is_number(cell) for cell in top[n] if cell)
    )
    return next(named, rows[0])


def _is_first(cell: str) -> bool:
    return terms.choice_heading(cell) == (1, True)


def _is_title(grid: Grid, row: int, known: Known) -> bool:
    """A lone cell at the left, or a row that the other side's file has too, above a gap."""
    cells = [cell for cell in grid.row(row) if cell]
    if len(cells) == 1:
        return grid.width > 1 and bool(grid.cell(row, 0))
    theirs = [list(filter(None, other)) for each in known.grids for other in each.top(6)]
    has_gap = row + 1 < grid.height and grid.rows[row + 1] > grid.rows[row] + 1
    return len(cells) == 2 and bool(has_gap) and cells in theirs and not all(map(is_number, cells))


def _has_no_header(grid: Grid, header: int, options: ReadOptions, report: Report) -> bool:
    """A bare matrix from R begins with first choices, which look like the agents' numbers."""
    cells = grid.row(header)
    is_short = grid.separator == " " and not cells[-1]
    if not cells[0] or is_short or not all(is_number(c) or says_no_value(c) for c in cells if c):
        return False
    if options.layout == "r":
        return True
    numbers = [identifier(cell) for cell in cells]
    if not all(map(str.isdecimal, numbers)) or len(set(numbers)) < len(numbers):
        cause = "this row does not look like the agents' names; if there is none, use --layout r"
        raise grid.refusal(cause, header)
    if numbers != sorted(numbers, key=_size):
        report.notice(
            f"{grid.source}: took {describe_row(grid, header)} as the agents' names; "
            "if there is no header, use --layout r"
        )
    return False


def _size(digits: str) -> tuple[int, str]:
    return len(digits), digits


def _without_r_names(grid: Grid, known: Known) -> Grid:
    if _r_header(grid, known) != 0:
        return grid
    codebook = Codebook()
    codes = codebook.codes(_R_ROW.sub(r"\1", text) for text in grid.texts)[grid.codes]
    heading = [_R_COLUMN.sub(r"\1\2", cell) for cell in grid.row(0)]
    below = replace(grid, texts=list(codebook), codes=codes).with_rows(slice(1, None))
    return below.with_heading(heading, int(grid.rows[0]))


def _without_totals(grid: Grid, known: Known, left_out: list[str], report: Report) -> Grid:
    table = without_margins(Table.under(grid, 0), known, report)
    left_out += table.left_out
    return grid.with_rows(np.isin(grid.rows, table.body.rows) | (grid.rows == grid.rows[0]))


def _without_index(grid: Grid, holds_names: bool, known: Known) -> Grid:
    """Without the row numbers that pandas writes before a column of labels."""
    if grid.width < 3 or not terms.is_index_heading(grid.cell(0, 0)):
        return grid
    first, second = (grid.spell(grid.codes[1:, column]) for column in (0, 1))
    if holds_names:
        is_labels = _are_choice_labels([grid.cell(0, 1), *second], known)
    else:
        heading = grid.cell(0, 1)
        is_labels = not heading or (not is_number(heading) and _is_corner(heading, second, known))
    return (
        grid.with_columns(slice(1, None)) if is_labels and all(map(str.isdecimal, first)) else grid
    )


def _is_corner(heading: str, cells: list[str], known: Known) -> bool:
    if terms.is_index_heading(heading) or terms.agent_heading_rank(heading) is not None:
        return True
    return (
        len(set(cells)) == len(cells)
        and all(cell in known for cell in cells[:50])
        and (heading not in known or not all(map(is_value, cells)))
    )


def _are_choice_labels(cells: list[str], known: Known) -> bool:
    """Whether a column, heading first, numbers the choices and is no agent's."""
    heading, *labels = cells
    labels = [label for label in labels if label and not terms.is_quota_heading(label)]
    if terms.is_index_heading(heading) or (labels and all(map(terms.choice_heading, labels))):
        return True
    if terms.words(heading) in (("rank",), ("choice",), ("preference",)):
        return len(set(labels)) == len(labels)
    return (
        terms.is_run(labels)
        and not is_number(heading)
        and (heading not in known or terms.is_list_heading(heading))
    )


def _with_choice_headings(turned: Grid, known: Known) -> Grid:
    """With a first row that heads each choice in words, in place of any labels that it had."""
    labels, number = [""] * turned.width, 0
    if _are_choice_labels(turned.row(0), known):
        labels, number = turned.row(0), int(turned.rows[0])
        turned = turned.with_rows(slice(1, None))
    headings = [""]
    place = 0
    for label in labels[1:]:
        said = terms.choice_heading(label)
        place += not terms.is_quota_heading(label)
        headings.append(
            label if terms.is_quota_heading(label) else f"choice {said[0] if said else place}"
        )
    return turned.with_heading(headings, number)
