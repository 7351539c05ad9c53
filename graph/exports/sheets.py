"""Tables as CSV and as Excel workbooks, in which text is never taken for a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from math import ceil
from typing import IO, Any

from rich.cells import cell_len

from graph.drawing.diagrams import stable_matchings
from graph.exports.tables import Row, Table, distinct
from stablelattice import InputError, Lattice
from stablelattice.answers.provenance import origins

_FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 1_048_576, 16_384, 32_767
_LONGEST_NAME = 26
"""Of a sheet, leaving room within Excel's 31 for a number that makes it distinct."""
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_WIDEST, _PORTRAIT = 64, 120
"""In characters: a column, and a sheet that is printed upright."""
_LINE, _TALLEST = 15, 409
"""In points. Not every reader fits a row to its wrapped text, so the height is set."""
_PLAIN = {"valign": "top", "align": "left"}
_CUT = " … (cut: an Excel cell holds no more)"
_CREATED = datetime(1980, 1, 1)
"""The date that zip files give for none, so that the same tables make the same bytes."""


def csv_bytes(header: Sequence[str], rows: Iterable[Row]) -> bytes:
    """UTF-8, with the mark that Excel needs if any character is beyond ASCII."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="backslashreplace")


def _inert(cell: object) -> object:
    """CSV has no types, so only a leading apostrophe keeps a spreadsheet from running a cell."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def about(lattice: Lattice) -> list[str]:
    """What the reader of a workbook should know of where it came from."""
    market = lattice.market
    lines = [f"The market {market.name} has {stable_matchings(lattice.count)}.", *origins(lattice)]
    if market.has_ties:
        lines.append(
            "A tier is a place in the list as submitted, which tied partners share. Ranks, costs "
            "and regret count places with the ties put in order, which is no preference."
        )
    return lines


def write_workbook(
    tables: Iterable[Table], file: IO[bytes], notes: Sequence[str] = (), in_memory: bool = False
) -> list[str]:
    """A sheet for each table, and one for any notes. Returns notices of cells cut short.

    Holding the cells `in_memory` is faster, and suits tables no larger than their market.
    """
    import xlsxwriter

    noted = [Table("about", {"about": str}, [[line] for line in notes], wraps=True)]
    tables = [*tables, *(noted if notes else ())]
    names = distinct(_NOT_IN_NAMES.sub(" ", table.name)[:_LONGEST_NAME] for table in tables)
    options = {"in_memory" if in_memory else "constant_memory": True, "use_zip64": True}
    with xlsxwriter.Workbook(file, options | {"default_format_properties": _PLAIN}) as workbook:
        workbook.set_properties({"created": _CREATED})
        cut = {
            name: _Sheet(workbook, name, t).write() for name, t in zip(names, tables, strict=True)
        }
    return [
        f"Cells too long for Excel were cut on the sheet {name} ({cells:,} in all); CSV keeps "
        "them whole."
        for name, cells in cut.items()
        if cells
    ]


class _Sheet:
    def __init__(self, workbook: Any, name: str, table: Table) -> None:
        self._sheet, self._table, self._cut = workbook.add_worksheet(name), table, 0
        self._heading = workbook.add_format({"bold": True, "bg_color": "#E8EDF2", "bottom": 1})
        self._wrapped = workbook.add_format({"text_wrap": table.wraps})
        self._typed = workbook.add_format({"num_format": "@"})
        """Keeps as text what is typed into the cell later, too."""
        self._widths = [cell_len(heading) + 3 for heading in table.columns]

    def write(self) -> int:
        """Returns how many cells were cut."""
        if len(self._widths) > _MOST_COLUMNS:
            raise self._too_large(f"{_MOST_COLUMNS:,} columns")
        for column, heading in enumerate(self._table.columns):
            self._text(0, column, heading, self._heading)
        self._lay_out(self._fill())
        return self._cut

    def _too_large(self, limit: str) -> InputError:
        return InputError(
            f"the table {self._table.name} has more than the {limit} that a sheet holds; export "
            "it as CSV, or export fewer matchings with --limit"
        )

    def _fill(self) -> int:
        widths, typed, number = self._widths, self._typed, 0
        write_string, write_number = self._sheet.write_string, self._sheet.write_number
        for number, row in enumerate(self._table.rows, 1):
            if number >= _MOST_ROWS:
                raise self._too_large(f"{_MOST_ROWS:,} rows")
            longest = 0
            for column, cell in enumerate(row):
                if type(cell) is int:
                    write_number(number, column, cell)
                elif not isinstance(cell, str):
                    if cell is not None:
                        self._sheet.write(number, column, cell)
                elif cell.isascii() and len(cell) <= _WIDEST and cell[:1] != "<":
                    if len(cell) > widths[column]:
                        widths[column] = len(cell)
                    write_string(number, column, cell, typed)
                else:
                    width = len(cell) if cell.isascii() else cell_len(cell)
                    widths[column], longest = max(widths[column], width), max(longest, width)
                    self._text(number, column, cell, self._wrapped if width > _WIDEST else typed)
            if longest > _WIDEST and self._table.wraps:
                self._sheet.set_row(number, min(_LINE * ceil(longest / _WIDEST), _TALLEST))
        return number

    def _text(self, row: int, column: int, text: str, style: Any) -> None:
        if not text.isascii():
            text = text.encode(errors="backslashreplace").decode()
        if len(text) > _LONGEST_CELL:
            text, self._cut = text[: _LONGEST_CELL - len(_CUT)] + _CUT, self._cut + 1
        # XlsxWriter takes a string of this shape for ready-made XML; in pieces it is escaped.
        if text.startswith("<r>") and text.endswith("</r>"):
            self._sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            self._sheet.write_string(row, column, text, style)

    def _lay_out(self, rows: int) -> None:
        sheet = self._sheet
        widths = [1.1 * min(width, _WIDEST) + 2 for width in self._widths]
        for column, kind in enumerate(self._table.columns.values()):
            sheet.set_column(column, column, widths[column], self._typed if kind is str else None)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, rows, len(widths) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.repeat_rows(0)
        sheet.set_header("&L&A&R&P / &N")
        sheet.fit_to_pages(1, 0)
        if sum(widths) > _PORTRAIT:
            sheet.set_landscape()
