"""Which file or sheet holds each part of a market."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from loaders.base.limits import refusal
from loaders.base.options import ReadOptions
from loaders.base.roster import SIDES, whole_number
from loaders.documents.table_specs import within
from loaders.files.delimited import read_delimited
from loaders.files.disk import Disk
from loaders.files.grid import Grid
from loaders.layouts import preflib
from loaders.tables import terms
from loaders.tables.header import labelled_header
from stablelattice.base.names import some

if TYPE_CHECKING:
    from loaders.files.workbook import Workbook

Source = Grid | preflib.Orders
"""What one side's preferences are read from."""

_ANSWERS = re.compile(r"(form )?responses", re.IGNORECASE)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Files:
    """Opens the files of one market, each of them once."""

    def __init__(self, disk: Disk) -> None:
        self.disk, self.report = disk, disk.report
        self._workbooks: dict[Path, Workbook] = {}
        self._sheets_read: set[tuple[Path, str | None]] = set()

    def workbook(self, path: Path) -> Workbook | None:
        if path not in self._workbooks and self.disk.data(path).startswith(_WORKBOOK_MARKS):
            from loaders.files.workbook import Workbook

            self._workbooks[path] = Workbook(self.disk.data(path), str(path), self.report)
        return self._workbooks.get(path)

    def source(self, path: Path, options: ReadOptions, role: str | None = None) -> Source:
        """The table in a file. A workbook's sheet is `options.sheet`, or one that suits `role`."""
        if book := self.workbook(path):
            grid = book.grid(
                options.sheet or sheets_by_role(book).get(role or "") or _main_sheet(book)
            )
            self._sheets_read.add((path, grid.sheet))
            return grid
        file, data = str(path), self.disk.data(path)
        if options.sheet:
            raise refusal(file, f"this is not a workbook, so it has no sheet {options.sheet!r}")
        if data.startswith(b"PAR1") and (
            data.endswith(b"PAR1") or path.suffix.lower() == ".parquet"
        ):
            from loaders.files.frames import parquet_grid

            return parquet_grid(data, file)
        text = self.disk.text(path, options.encoding)
        if path.suffix.lower() in preflib.SUFFIXES:
            return preflib.parse(text, file)
        return read_delimited(text, file, options.separator)

    def grid(self, path: Path, options: ReadOptions, role: str | None = None) -> Grid:
        source = self.source(path, options, role)
        if not isinstance(source, Grid):
            raise refusal(str(path), "a PrefLib file holds one side's orders, and nothing else")
        return source

    def quotas(self, path: Path | None, folder: Path, options: ReadOptions) -> Grid | int | None:
        """What `options.quotas` stands for: a number, a sheet of `path`, or a file in `folder`."""
        given = str(options.quotas)
        if options.quotas is None:
            return None
        if (number := whole_number(given)) is not None:
            return number
        if path and (book := self.workbook(path)) and book.find(given):
            return self.grid(path, replace(options, sheet=given))
        return self.grid(within(folder, given), replace(options, sheet=None), "quotas")

    def close(self) -> None:
        """Report the sheets that were not read, and let go of the files' bytes."""
        for path, book in self._workbooks.items():
            unread = [name for name in book.names if (path, name) not in self._sheets_read]
            if unread:
                self.report.part(str(path), ignored_sheets=unread)
            if shown := [repr(name) for name in unread if name in book.visible]:
                self.report.notice(f"{path}: left out the sheet {some(shown)}")
        self.disk.release()
        self._workbooks.clear()


def sheets_by_role(book: Workbook) -> dict[str, str]:
    """The sheets that alone are named for `firms`, `workers`, `quotas` or `worker quotas`."""
    found: dict[str, list[str]] = {}
    for name in book.visible:
        role = terms.side_named(name)
        if terms.is_quota_heading(name):
            role = "worker quotas" if role == "workers" else "quotas"
        found.setdefault(role or "", []).append(name)
    for role, names in found.items():
        if len(names) > 1:
            found[role] = [n for n in names if terms.is_list_heading(n) or terms.cells_named(n)]
    roles = {role: names[0] for role, names in found.items() if role and len(names) == 1}
    missing = [side for side in SIDES if side not in roles]
    answers = [name for name in book.visible if _ANSWERS.match(name)]
    if len(missing) == 1 and len(answers) == 1 and answers[0] not in roles.values():
        roles[missing[0]] = answers[0]
    return roles


def _main_sheet(book: Workbook) -> str:
    """The one sheet with a table, leaving aside notes and quotas."""
    names = [name for name in book.visible if not terms.is_quota_heading(name)] or book.visible
    if len(names) > 1:
        names = [name for name in names if min(book.grid(name).codes.shape) > 1] or names
    if len(names) > 1:
        names = [name for name in names if _is_labelled(book.grid(name))] or names
    if len(names) != 1:
        raise refusal(
            book.file,
            f"which of the sheets {', '.join(map(repr, names or book.names))} is what? Name one "
            "with --sheet, or each side's with --firm-table and --worker-table",
        )
    return names[0]


def _is_labelled(grid: Grid) -> bool:
    top = grid.top()
    has_options = any(cell.endswith("]") for cells in top for cell in cells)
    return has_options or labelled_header(top) is not None
