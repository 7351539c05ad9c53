"""Finding a table's header: the row that is least like the rows under it.

The search ends at the first row that looks like its neighbours, so no such row becomes a title.
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from itertools import accumulate, takewhile

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.files.grid import Grid
from loaders.tables import terms
from loaders.tables.evidence import Known, Recurring
from loaders.tables.margins import is_remark, is_units, without_margins
from loaders.tables.table import Table, describe_row
from loaders.tables.values import is_number, is_value, look, says_no_value, shape
from loaders.tables.vocabulary import CHOICE
from stablelattice.base.names import some

_ANSWER_KINDS = {"Open-Ended Response", "Response"}
_MOST_COLUMNS = 60
_NEIGHBOURS = 12
_SAID, _UNLIKE, _UNLISTED, _ALIKE = 2, 1, 0.5, -2
"""What one cell counts for its row's being the header."""


def find_table(grid: Grid, options: ReadOptions, known: Known, report: Report) -> Table:
    """The table in a grid whose agents are in rows."""
    top = Top(grid, options, known)
    header = top.header()
    if header is None:
        start = top.first_row()
        table = Table.under(grid.with_rows(slice(start, None)), None)
    else:
        start, table = _under_header(aligned(grid, header), header, options, known)
        if not top.is_plain(header):
            row, advice = describe_row(grid, header), "if there is none, use --header none"
            report.notice(f"{grid.source}: took {row} as the header; {advice}")
    table.left_out += rows_above(grid, start, report)
    return without_margins(table, known, report)


class Top:
    """The first rows of a grid, each weighed as its header."""

    def __init__(self, grid: Grid, options: ReadOptions, known: Known) -> None:
        self.grid, self.options, self.known = grid, options, known
        self.rows = grid.with_columns(slice(_MOST_COLUMNS)).top(40 + _NEIGHBOURS)
        self._kinds: dict[str, str] = {}
        named = (options.agent_column, options.quota_column, options.priority_column)
        self._named = {terms.key(c) for c in named if c}
        self._scale = set(map(terms.key, options.answers))

    def header(self) -> int | None:
        if self.options.header:
            return self._given()
        if self.grid.width == 1:
            above = takewhile(lambda cells: cells[0] not in self.known, self.rows[:5])
            if said := [row for row, (cell,) in enumerate(above) if self._says(cell)]:
                return said[0]
        return self._weighed()

    def _weighed(self) -> int | None:
        weights: dict[int, float] = {}
        for row, cells in enumerate(self.rows[:40]):
            if _count(cells) < min(2, self.grid.width) and not self._heads_lone_column(row):
                continue
            if not weights and self._is_in_known_words(row):
                return row
            weight = self._weight(row)
            if self._may_head(row):
                weights[row] = weight
            is_entry = weight < 0 and (self._is_entry(cells) or any(map(self._is_whole, weights)))
            if is_entry or (self.grid.width == 1 and weights):
                break
        best = max(weights, key=weights.__getitem__, default=None)
        if best is None or (weights[best] > 0 and not self._is_doubtful(best)):
            return best
        if self.options.cells in ("ranks", "scores") or self._scale:
            return min(weights)
        if self._is_doubtful(min(weights)):
            raise self.grid.refusal(
                f"{describe_row(self.grid, min(weights))} may be the header, or an agent and its "
                f"choices; say which with --header {self.grid.rows[min(weights)]} or --header none"
            )
        return best if weights[best] == 0 and best == min(weights) else None

    def first_row(self) -> int:
        """Of a table with no header. A lone cell is a title, unless the other side lists it."""
        if self.grid.width == 1:
            return 0
        for row, cells in enumerate(self.rows):
            if self._weight(row) <= 0 if _count(cells) > 1 else self.known.lists(max(cells)):
                return row
        return 0

    def is_plain(self, row: int) -> bool:
        """Whether nobody would take this row for an agent's."""
        cells = self.rows[row]
        return bool(self.options.header) or self._is_labelled(row) or any(map(self._says, cells))

    def _is_in_known_words(self, row: int) -> bool:
        """Whether most cells are usual headings, and the next row has none."""
        said, below = (sum(map(self._says, cells)) for cells in (*self.rows[row : row + 2], [])[:2])
        return said > 1 and 2 * said > _count(self.rows[row]) and below < 2

    def _given(self) -> int | None:
        if self.options.header == "none":
            return None
        rows = np.flatnonzero(self.grid.rows == int(self.options.header or 0))
        if not rows.size:
            raise self.grid.refusal(f"--header: there is nothing in row {self.options.header}")
        return int(rows[0])

    def _kind(self, cell: str) -> str:
        """Its look; but a text may be a `name`, and a code such as S014 is known by its shape."""
        if cell not in self._kinds:
            kind = "answer" if terms.key(cell) in self._scale else look(cell)
            if kind == "text":
                is_name = cell not in self._shared and self.known.is_named_in(cell)
                kind = "name" if is_name else shape(cell)
                kind = kind if kind == "name" or "0" in kind else "text"
            self._kinds[cell] = kind
        return self._kinds[cell]

    def _says(self, cell: str) -> bool:
        is_headed = terms.agent_heading_rank(cell) is not None or terms.is_surely_quota(cell)
        is_headed = is_headed or bool(terms.long_role(cell)) or terms.is_sure_choice(cell)
        return is_headed or terms.key(cell) in self._named

    @cached_property
    def _wide(self) -> list[int]:
        least = min(2, self.grid.width)
        return [
            n for n, cells in enumerate(self.rows) if _count(cells) >= least and not is_units(cells)
        ]

    def _columns(self, row: int) -> list[list[str]]:
        """What is under each cell of a row, in the next few rows."""
        below = [self.rows[n] for n in self._wide if n > row]
        own = self.rows[row]
        below = [cells for cells in below if cells != own or not self._says(own[0])][:_NEIGHBOURS]
        return [[cells[n] for cells in below if cells[n]] for n in range(len(own))]

    def _weight(self, row: int) -> float:
        cells = self.rows[row]
        if is_units(cells) or (is_remark(cells[0], []) and _count(cells) < 3):
            return _UNLISTED
        weights = [
            self._cell_weight(cell, under, is_first=not any(cells[:n]))
            for n, (cell, under) in enumerate(zip(cells, self._columns(row), strict=True))
            if cell
        ]
        if self._is_labelled(row):
            return sum(max(weight, _UNLIKE) for weight in weights)
        is_choice = (
            self._kind(cell) == "name" and "name" in map(self._kind, under)
            for cell, under in zip(cells[1:], self._columns(row)[1:], strict=True)
            if cell
        )
        is_headed = any(
            look(cell) == "text" and under and "text" not in map(look, under)
            for cell, under in zip(cells, self._columns(row), strict=True)
        )
        is_entry = any(is_choice) and not (is_headed or any(map(self._says, cells)))
        return _ALIKE if is_entry else sum(weights)

    def _cell_weight(self, cell: str, under: list[str], is_first: bool) -> float:
        kind, kinds = self._kind(cell), [self._kind(each) for each in under]
        if cell in under or (kind != "text" and kind in kinds):
            return _SAID if self._says(cell) and kind == "name" and cell not in under else _ALIKE
        if self._says(cell) and (under or kind != "place"):
            return _SAID
        if kind == "name" and is_first and set(kinds) <= {"text"}:
            return _ALIKE
        if kind == "blank" or 2 * kinds.count(kind) >= len(kinds):
            return 0
        return _UNLISTED if is_first and "name" in kinds else _UNLIKE

    def _is_labelled(self, row: int) -> bool:
        """Whether a row has a corner, so that the rest are headings whatever they look like."""
        label, *rest = self.rows[row]
        filled = [cell for cell in rest if cell]
        if len(set(filled)) < len(filled) and not any(map(self._says, filled)):
            return False
        under = self._columns(row)[0]
        if terms.is_index_heading(label) or terms.agent_heading_rank(label) is not None:
            return label not in under and (not label or self._is_no_agent(label))
        if terms.is_run([label, *filled]) and not any(map(is_number, under)):
            return True
        is_numbered = bool(under) and all(map(is_number, under)) and look(label) == "text"
        return is_numbered or not self._shared.isdisjoint(filled)

    def _is_no_agent(self, label: str) -> bool:
        return label not in self.known or any(
            terms.key(label) in map(terms.key, cells[:2]) for cells in self.known.tops
        )

    @cached_property
    def _shared(self) -> set[str]:
        """The headings that the other side's table has too, which are no names for that."""
        ours, theirs = (
            next((cells for cells in rows if _count(cells) > 1), [""])
            for rows in (self.rows, self.known.tops)
        )
        is_listing = len(theirs) > 1 and terms.is_quota_heading(theirs[-1])
        ours, theirs = ours[1:], theirs[not is_listing :]
        times = Counter(cell for cells in (*self.rows, *self.known.tops) for cell in cells)
        return {cell for cell in {*ours} & {*theirs} if times[cell] == 2 and look(cell) == "text"}

    def _may_head(self, row: int) -> bool:
        """A header heads most of the columns, unless its words are known."""
        cells = self.rows[row]
        used = [
            cell for cell, under in zip(cells, self._columns(row), strict=True) if cell or under
        ]
        is_wide = 2 * _count(used[1:]) > len(used) - 1 or len(used) == 1
        return not is_units(cells) and (is_wide or any(map(self._says, cells)))

    def _heads_lone_column(self, row: int) -> bool:
        """A header of one cell stands over the second of two columns, or over all but an index."""
        return not self.rows[row][0] and sum(map(bool, self._columns(row))) <= 2

    def _is_whole(self, row: int) -> bool:
        return all(self.rows[row][1:]) and self._is_labelled(row)

    def _is_entry(self, cells: list[str]) -> bool:
        """`Year, 2026` above a wider table of numbers is no row of it."""
        is_wide = _count(cells) > 2 or self.grid.width <= 2
        return is_wide or any(self._kind(cell) == "name" for cell in cells if cell)

    def _is_doubtful(self, row: int) -> bool:
        """`Selin, 1, 2, 3` over the ids 1, 2 and 3, or choices that nobody else happens to make."""
        label, *rest = self.rows[row]
        labels, *under = ([*map(self._kind, cells)] for cells in self._columns(row))
        if self._is_labelled(row) or {self._kind(label), *labels} != {"text"} or len(rest) < 2:
            return False
        if self.options.cells == "names" and terms.is_run(rest):
            return True
        kinds = [kind for column in under for kind in column]
        if not isinstance(self.known, Recurring) or not set(kinds) <= {"name", "text"}:
            return False
        is_bare = all(self._kind(cell) == "text" for cell in rest if cell)
        chance = ((kinds.count("text") + 1) / (len(kinds) + 1)) ** _count(rest)
        return is_bare and "name" in kinds and not self.is_plain(row) and chance > 0.01


def _count(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _under_header(grid: Grid, header: int, options: ReadOptions, known: Known) -> tuple[int, Table]:
    """The table and its first row. A question may stand once, in a row above its options."""
    rows = grid.top(header + 2)
    header += bool(rows[header + 1 :] and _ANSWER_KINDS.intersection(rows[header + 1]))
    above, below = rows[header - 1], rows[header]
    is_survey = not _ANSWER_KINDS.isdisjoint(below)
    is_grouped = 1 < _count(above) < len(above) and not (above[0] and below[0])
    if not header or not (is_survey or (is_grouped and not any(map(is_number, above)))):
        return header, Table.under(grid, header)
    headings = []
    for question, own, cell in zip(accumulate(above, _latest), above, below, strict=True):
        if not cell or cell in _ANSWER_KINDS:
            headings.append(own)
        else:
            is_option = question and (is_survey or _is_option(question, cell, known, options))
            headings.append(f"{question} [{cell}]" if is_option else cell)
    merged = grid.with_rows(slice(header + 1, None)).with_heading(headings, int(grid.rows[header]))
    return header - 1, Table.under(merged, 0)


def _latest(before: str, cell: str) -> str:
    return cell or before


def _is_option(question: str, cell: str, known: Known, options: ReadOptions) -> bool:
    is_partner = cell in known and terms.agent_heading_rank(cell) is None
    is_place = terms.is_sure_choice(cell) or (cell.isdecimal() and terms.says(question, CHOICE))
    return is_place or (is_partner and options.cells != "scores")


def with_corner(grid: Grid, known: Known) -> Grid:
    """R's `write.table` leaves out the corner of a matrix, whatever the separator."""
    if grid.separator in (None, " ") or grid.height < 2 or grid.cell(0, -1):
        return grid
    (*headings, _), *rows = grid.top()
    if len(headings) < 2 or not all(h in known and not is_number(h) for h in headings):
        return grid
    is_corner = any(other.height and other.cell(0, 0) == headings[0] for other in known.grids)
    if not is_corner and all(is_value(c) or says_no_value(c) for row in rows for c in row[1:] if c):
        return grid.with_rows(slice(1, None)).with_heading(["", *headings], int(grid.rows[0]))
    return grid


def rows_above(grid: Grid, start: int, report: Report) -> list[str]:
    """The rows above a table, for the ledger. Any that is more than a title gets a notice."""
    if wide := [describe_row(grid, row) for row in range(start) if _count(grid.row(row)) > 1]:
        report.notice(f"{grid.source}: left out {some(wide, 3)}, above the table")
    return [f"{describe_row(grid, row)}: above the table" for row in range(start)]


def aligned(grid: Grid, header: int) -> Grid:
    """R's `write.table` and `print` give the row labels no heading, so the header is one short."""
    cells = grid.row(header)
    if grid.separator == " " and cells[0] and not cells[-1]:
        grid.codes[header] = np.roll(grid.codes[header], 1)
    return grid
