"""Finding the header among titles, export details and second header rows, and the data's end."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, takewhile

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.files.grid import Grid
from loaders.tables import terms
from loaders.tables.table import Known, Table, describe_row
from loaders.tables.values import is_number, is_value, says_no_value
from stablelattice.base.names import some

Rows = list[list[str]]

_ANSWER_KINDS = {"Open-Ended Response", "Response"}
_NO_DATA = re.compile(r'[-–—]*|\(.*\)|\[.*\]|\{"ImportId.*')


def find_table(grid: Grid, options: ReadOptions, known: Known, report: Report) -> Table:
    """The table in a grid whose agents are in rows."""
    grid = _with_one_header(grid)
    top = grid.top()
    header = labelled_header(top)
    if header is None and options.cells != "names" and not _holds_names(top, options, known):
        header = matrix_header(top)
    if header is None:
        return _unlabelled(grid, options, known, report)
    return without_margins(table_under(grid, header, report), known, report)


def _with_one_header(grid: Grid) -> Grid:
    """SurveyMonkey has each question once, and under it a row with the options."""
    top = grid.top(2)
    if len(top) < 2 or top[1][0] or not _ANSWER_KINDS.intersection(top[1]):
        return grid
    questions: Iterator[str] = accumulate(top[0], lambda before, cell: cell or before)
    headings = [
        f"{question} [{option}]" if option and option not in _ANSWER_KINDS else question
        for question, option in zip(questions, top[1], strict=True)
    ]
    return grid.with_rows(slice(2, None)).with_heading(headings, int(grid.rows[0]))


def with_corner(grid: Grid, known: Known) -> Grid:
    """R's `write.table` leaves out the corner of a matrix, whatever the separator."""
    if grid.separator in (None, " ") or grid.height < 2:
        return grid
    (*headings, last), *rows = grid.top()
    if last or len(headings) < 2 or not all(h in known and not is_number(h) for h in headings):
        return grid
    theirs = (other.row(0) for other in known.grids if other.height)
    is_corner = any(cells[0] == headings[0] for cells in theirs)
    if not is_corner and all(is_value(c) or says_no_value(c) for row in rows for c in row[1:] if c):
        return grid.with_rows(slice(1, None)).with_heading(["", *headings], int(grid.rows[0]))
    return grid


def labelled_header(top: Rows) -> int | None:
    """The header that says what it is: a long table's, a survey's, or one of choices."""
    for row, cells in enumerate(top):
        if terms.long_columns(cells):
            return row
        if row and any(cell.startswith('{"ImportId') for cell in cells):
            return row - 1
    places = [{(n, cell) for n, cell in enumerate(cells) if _is_sure_choice(cell)} for cells in top]
    found = [row for row, cells in enumerate(top) if _heads_choices(cells, places[row])]
    best = max(found, key=lambda row: len(places[row]), default=None)
    if best is None or _ranks_in_words(top, best, places):
        return None
    return best


def _heads_choices(cells: list[str], places: set[tuple[int, str]]) -> bool:
    """A title may speak of first choices, and a firm may be called First Choice Travel."""
    has_others = _count(cells) > 1 or not cells[0]
    return has_others and any(n for n, _ in places) and sum(map(is_number, cells)) < len(places)


def _is_sure_choice(cell: str) -> bool:
    return bool((found := terms.choice_heading(cell)) and found[1])


def _ranks_in_words(top: Rows, row: int, places: list[set[tuple[int, str]]]) -> bool:
    """Whether the `1st` and `2nd` of a row are an answer under a header, and not the header."""
    columns = {column for column, _ in places[row]}
    if not all(terms.place_in_words(cell) for _, cell in places[row]):
        return False
    below = [top[n][c] for n in range(row + 1, len(top)) if top[n] != top[row] for c in columns]
    if any(below):
        return any(cell and not is_number(cell) and terms.place_in_words(cell) for cell in below)
    return row > 0 and any(all(top[n][c] for c in columns) for n in range(row))


def _count(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _holds_names(top: Rows, options: ReadOptions, known: Known) -> bool:
    """Whether most rows name two agents or more, and no heading is a partner's."""
    if options.cells:
        return False
    wide = [cells for cells in top if _count(cells) > 1]
    named = [sum(cell in known and not is_number(cell) for cell in cells if cell) for cells in wide]
    if 2 * sum(count > 1 for count in named[1:]) <= len(named[1:]):
        return False
    header = matrix_header(top)
    return header is None or not any(
        _heads_an_option(heading, cells, known)
        for heading, *cells in zip(*top[header:], strict=True)
    )


def _heads_an_option(heading: str, cells: list[str], known: Known) -> bool:
    if is_number(heading) or terms.is_quota_heading(heading) or terms.is_about_agent(heading):
        return False
    is_partner = any(option in known for _, option in terms.readings(heading))
    cells = [cell for cell in cells if cell and not says_no_value(cell)]
    return is_partner and bool(cells) and all(map(is_value, cells))


def matrix_header(top: Rows) -> int | None:
    """The first row that heads most of the columns of numbers, or a better one just below it."""
    for row, cells in enumerate(top):
        below = top[row + 1 :]
        used = [n for n in range(len(cells)) if cells[n] or any(later[n] for later in below)]
        numeric = [n for n in used[1:] if any(is_value(later[n]) for later in below if later[n])]
        numeric = numeric or used[1:]
        if 2 * sum(bool(cells[n]) for n in numeric) <= len(numeric):
            continue
        if len(below) < 2 or not _is_better_header(below[0], cells, numeric):
            return row
    return None


def _is_better_header(lower: list[str], upper: list[str], numeric: list[int]) -> bool:
    above, below = ([cells[n] for n in numeric if cells[n]] for cells in (upper, lower))
    if len(set(below)) < len(set(above)) or any(map(_NO_DATA.fullmatch, below)):
        return False
    if not any(is_value(cell) or says_no_value(cell) for cell in below):
        return len(set(below)) > len(set(above)) or not _has_agent_heading(upper)
    return len(set(below)) > len(set(above)) and _has_agent_heading(lower)


def _has_agent_heading(cells: list[str]) -> bool:
    return any(terms.agent_heading_rank(cell) is not None for cell in cells)


def table_under(grid: Grid, header: int, report: Report) -> Table:
    table = Table.under(aligned(grid, header), header)
    table.left_out += rows_above(grid, header, report)
    return table


def rows_above(grid: Grid, start: int, report: Report) -> list[str]:
    """The rows above a table, described. Any that is more than a title gets a notice."""
    if wide := [describe_row(grid, row) for row in range(start) if _count(grid.row(row)) > 1]:
        report.notice(f"{grid.source}: left out {some(wide, 3)}, above the table")
    return [describe_row(grid, row) for row in range(start)]


def aligned(grid: Grid, header: int) -> Grid:
    """R's `write.table` and `print` give the row labels no heading, so the header is one short."""
    cells = grid.row(header)
    if grid.separator == " " and cells[0] and not cells[-1]:
        grid.codes[header] = np.roll(grid.codes[header], 1)
    return grid


def _unlabelled(grid: Grid, options: ReadOptions, known: Known, report: Report) -> Table:
    """Names across, under a header that is not recognised or under none."""
    top = grid.top()
    first = next((row for row, cells in enumerate(top) if _starts_table(cells, known)), 0)
    header: int | None = None
    for row in range(first, min(first + 5, len(top))):
        if _is_header(top[row], top, options, known):
            header = row
            if _has_agent_heading(top[row]) or any(map(terms.choice_heading, top[row])):
                break
        elif header is not None or _count(top[row]) > 1:
            break
    if header is not None:
        if not _has_agent_heading(top[header]) and top[header][0]:
            report.notice(f"{grid.source}: took {describe_row(grid, header)} as the header")
        return without_margins(table_under(grid, header, report), known, report)
    table = Table.under(grid.with_rows(slice(first, None)), None)
    table.left_out += rows_above(grid, first, report)
    return without_margins(table, known, report)


def _starts_table(cells: list[str], known: Known) -> bool:
    """A lone cell is a title, unless it is an agent with an empty list."""
    if _count(cells) > 1:
        return not cells[0].startswith("#") or cells[0] == "#"
    titles = {
        row[0] for grid in known.grids for row in takewhile(lambda r: _count(r) == 1, grid.top(5))
    }
    return cells[0] in known and cells[0] not in titles


def _is_header(cells: list[str], top: Rows, options: ReadOptions, known: Known) -> bool:
    label, *rest = cells
    rest = [cell for cell in rest if cell]
    named = {terms.key(name) for name in (options.agent_column, options.quota_column) if name}
    if not rest or named & set(map(terms.key, cells)):
        return bool(rest)
    if any(terms.is_quota_heading(cell) or terms.choice_heading(cell) for cell in rest):
        is_labelled = not label or _has_agent_heading([label])
        return is_labelled or not all(cell in known for cell in rest) or _is_shared(cells, known)
    if terms.is_index_heading(label) or terms.agent_heading_rank(label) is not None:
        is_a_corner = any(grid.height and grid.cell(0, 0) == label for grid in known.grids)
        return label not in known or is_a_corner or _is_shared(cells, known) or terms.is_run(rest)
    times = Counter(cell for row in top for cell in row)
    if terms.is_run(cells) and sum(n for cell, n in times.items() if is_number(cell)) == len(cells):
        return len(top) > 1
    is_numbered = len(terms.numbered_alike(dict(enumerate(rest)))) == len(rest)
    if is_numbered and label not in known and not is_number(label) and times[rest[0]] == 1:
        return True
    if any(times[cell] > 1 or is_number(cell) for cell in rest):
        return terms.is_run(rest) and label not in known and not is_number(label)
    return not any(cell in known for cell in rest) or _is_shared(cells, known)


def _is_shared(cells: list[str], known: Known) -> bool:
    """Whether the other side's table has the same row near its top, as it would a header."""
    return any(
        row[:2] == cells[:2] or row[1:3] == cells[1:3] for g in known.grids for row in g.top(6)
    )


def without_margins(table: Table, known: Known, report: Report, totals: bool = True) -> Table:
    """Without a row of units under the header, a repeat of the header, totals or a footnote."""
    body = table.body
    start, end = 0, body.height
    while start < end and all(map(_NO_DATA.fullmatch, body.row(start))):
        start += 1
    if start < end and _is_index_name(body.row(start), known):
        start += 1
    if end - start > 1 and _is_footnote(body, known):
        end -= 1
        report.notice(f"{body.source}: left out {describe_row(body, end)} as a note")
    while totals and end > start and is_totals(body.row(end - 1), known):
        end -= 1
        report.notice(f"{body.source}: left out {describe_row(body, end)} as totals")
    repeats = np.flatnonzero(body.codes[:, 0] == table.head.codes[0, 0])
    repeats = repeats[(body.codes[repeats] == table.head.codes[0]).all(axis=1)]
    if repeats.size and _may_be_a_list(table.headings, known):
        repeats = repeats[:0]
    dropped = sorted({*range(start), *repeats.tolist(), *range(end, body.height)})
    if not dropped:
        return table
    table.left_out += [describe_row(body, row) for row in dropped]
    return table.with_rows(np.delete(np.arange(body.height), dropped))


def _may_be_a_list(headings: list[str], known: Known) -> bool:
    """Where the sides share their names, a row of choices may read as the header does."""
    if all(is_number(heading) for heading in headings if heading):
        return True
    return all(heading in known for heading in headings) and not _has_agent_heading(headings)


def _is_index_name(cells: list[str], known: Known) -> bool:
    """pandas gives the name of a pivot table's index a row of its own."""
    name, *rest = cells
    is_heading = bool(rest) and not any(rest) and terms.agent_heading_rank(name) in (0, 1)
    return is_heading and name not in known


def _is_footnote(body: Grid, known: Known) -> bool:
    """A sentence alone under an empty row."""
    cells = [cell for cell in body.row(-1) if cell]
    is_apart = not body.turned and body.rows[-1] > body.rows[-2] + 1
    return bool(is_apart) and len(cells) == 1 and cells[0].count(" ") > 3 and cells[0] not in known


def is_totals(cells: list[str], known: Known) -> bool:
    """An agent may be called Total, but then the other side names it above its own last row."""
    labels = [cell for cell in cells if cell and not is_number(cell)]
    if len(labels) != 1 or not terms.is_total(labels[0]):
        return False
    others = (g.with_rows(slice(-1)) if is_totals(g.row(-1), Known()) else g for g in known.grids)
    return labels[0] not in Known(*others)
