"""Tables as CSV and as Excel workbooks, in which text is never taken for a formula."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from typing import IO, Any

from graph.drawing.diagrams import stable_matchings
from graph.exports.tables import Row, Table
from stablelattice import InputError, Lattice

_FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_ROWS, _LONGEST_CELL = 1_048_576, 32_767
_CUT = " … (cut: an Excel cell holds no more)"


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
    lines = [f"The market {market.name} has {stable_matchings(lattice.count)}."]
    return lines + ([f"Its ties were broken by {market.tie_break}."] if market.tie_break else [])


def write_workbook(tables: Iterable[Table], file: IO[bytes], notes: Sequence[str]) -> list[str]:
    """A sheet for each table, and one for the notes. Returns notices of cells cut short."""
    import xlsxwriter

    notices = []
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for table in (*tables, Table("about", {"about": str}, [[line] for line in notes])):
            sheet = workbook.add_worksheet(table.name)
            sheet.freeze_panes(1, 0)
            for column, name in enumerate(table.columns):
                sheet.set_column(column, column, max(12, len(name) + 3))
                sheet.write_string(0, column, name, bold)
            if cut := _fill(sheet, table):
                notices.append(
                    f"Cells too long for Excel were cut on the sheet {table.name} ({cut:,} in "
                    "all); CSV keeps them whole."
                )
    return notices


def _fill(sheet: Any, table: Table) -> int:
    cut = 0
    for number, row in enumerate(table.rows, 1):
        if number >= _MOST_ROWS:
            raise InputError(
                f"the table {table.name} has more than the {_MOST_ROWS:,} rows that a sheet "
                "holds; export it as CSV, or export fewer matchings with --limit"
            )
        for column, cell in enumerate(row):
            if not isinstance(cell, str):
                sheet.write(number, column, cell)
                continue
            text = cell.encode(errors="backslashreplace").decode()
            if len(text) > _LONGEST_CELL:
                text, cut = text[: _LONGEST_CELL - len(_CUT)] + _CUT, cut + 1
            _write_text(sheet, number, column, text)
    return cut


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    # XlsxWriter takes a string of this shape for ready-made XML; in pieces it is escaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
