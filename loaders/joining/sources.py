"""Which file or sheet holds each part of a market."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from loaders.base.limits import refusal
from loaders.base.options import ReadOptions
from loaders.base.roster import whole_number
from loaders.documents.table_specs import within
from loaders.files.delimited import read_delimited
from loaders.files.disk import Disk
from loaders.files.grid import Grid
from loaders.joining.sheets import main_sheet, sheets_by_role
from loaders.layouts import preflib
from loaders.tables.named_lines import has_named_lines, named_lines_grid
from stablelattice.base.names import some

if TYPE_CHECKING:
    from loaders.files.workbook import Workbook

Source = Grid | preflib.Orders
"""What one side's preferences are read from."""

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
                options.sheet or sheets_by_role(book).get(role or "") or main_sheet(book)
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
        if not options.separator and has_named_lines(text, file):
            return named_lines_grid(text, file)
        return read_delimited(text, file, options.separator)

    def grid(self, path: Path, options: ReadOptions, role: str | None = None) -> Grid:
        source = self.source(path, options, role)
        if not isinstance(source, Grid):
            raise refusal(str(path), "a PrefLib file holds one side's orders, and nothing else")
        return source

    def part(
        self, given: object, path: Path | None, options: ReadOptions, folder: Path = Path()
    ) -> Grid | int | None:
        """What a flag's value stands for: a number, a sheet of `path`, or a file in `folder`."""
        if given is None or (number := whole_number(str(given))) is not None:
            return None if given is None else number
        if path and (book := self.workbook(path)) and book.find(str(given)):
            return self.grid(path, replace(options, sheet=str(given)))
        return self.grid(within(folder, str(given)), replace(options, sheet=None), "quotas")

    def sheets_read(self, path: Path) -> set[str | None]:
        return {sheet for file, sheet in self._sheets_read if file == path}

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
