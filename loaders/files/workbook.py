"""Excel workbooks, read by calamine once it is known that they are of a safe size."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from loaders.base.limits import (
    MOST_BYTES,
    MOST_PACKING,
    MOST_SHEET_CELLS,
    MOST_SPARSE_CELLS,
    refusal,
)
from loaders.base.report import Report
from loaders.files.grid import Grid, as_text, from_rows
from stablelattice.base.names import unknown

_BLOCK = 1 << 24
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"[^>/]*>')
_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*?\bt="e"[^>/]*)>(?:(?!c>).)*?v>([^<]*)<', re.DOTALL)
_NEVER_COMPUTED = re.compile(rb'<c ((?:(?!t="str")[^>/])*)><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_REFERENCE = re.compile(rb'\br="([A-Z]+)([0-9]+)"')
_OPEN_TAG = re.compile(rb"<table:(?:covered-)?table(|-row|-cell)([ />][^<>]*)")
_REPEATS = re.compile(rb"""-repeated=["'](\d+)""")
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, ElementTree.ParseError, NotImplementedError)


@dataclass
class _Survey:
    """A sheet's extent, and the cells that calamine would give as empty though they are not."""

    height: int = 0
    width: int = 0
    size: int = 0
    broken: dict[tuple[int, int], str] = field(default_factory=dict)

    def check(self, file: str, place: str | None) -> None:
        most = MOST_SHEET_CELLS
        if self.height * self.width <= most:
            most = max(MOST_SPARSE_CELLS, self.size)
        if self.height * self.width > most:
            extent = f"{self.height:,} rows by {self.width:,} columns"
            raise refusal(file, f"{extent} are past the limit of {most:,} cells", place)


class Workbook:
    """The sheets of a workbook, each read when it is first asked for."""

    def __init__(self, data: bytes, file: str, report: Report) -> None:
        self.file = file
        self._grids: dict[str, Grid] = {}
        try:
            self._surveys = _surveys(data, file) if data.startswith(b"PK") else {}
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except (*_DAMAGED, CalamineError, RuntimeError, KeyError) as error:
            cause = f"not a workbook that can be read; is it damaged, or locked? ({error})"
            raise refusal(file, cause) from None
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        if not self._surveys:
            report.notice(
                f"{file}: in this format a cell with an error, such as #N/A, reads as empty; "
                "save it as .xlsx to have those reported"
            )

    def find(self, name: str) -> str | None:
        """The sheet of this name, in any letter case."""
        wanted = name.strip().casefold()
        return next((sheet for sheet in self.names if sheet.strip().casefold() == wanted), None)

    def grid(self, name: str) -> Grid:
        sheet = self.find(name)
        if sheet is None:
            cause = f"{unknown('sheet', name, self.names)} (it has {', '.join(self.names)})"
            raise refusal(self.file, cause)
        if sheet not in self._grids:
            self._grids[sheet] = from_rows(self.file, self._rows(sheet), sheet)
        return self._grids[sheet]

    def _rows(self, name: str) -> Iterator[list[str]]:
        survey = self._surveys.get(name, _Survey())
        survey.check(self.file, f"sheet {name}")
        try:
            sheet = self._book.get_sheet_by_name(name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        except CalamineError as error:
            raise refusal(self.file, f"cannot be read ({error})", f"sheet {name}") from None
        for (row, column), text in survey.broken.items():
            rows += [[] for _ in range(row - len(rows))]
            rows[row - 1] += [""] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = text
        _fill_merged(rows, sheet.merged_cell_ranges or [])
        return ([cell if type(cell) is str else as_text(cell) for cell in row] for row in rows)


def _fill_merged(rows: list[list[Any]], ranges: list[Any]) -> None:
    """A cell merged down over several rows, such as an agent's name, belongs to each."""
    for (top, left), (bottom, right) in ranges:
        for row in rows[top + 1 : bottom + 1] if left == right else ():
            if left < min(len(row), len(rows[top])):
                row[left] = rows[top][left]


def _surveys(data: bytes, file: str) -> dict[str, _Survey]:
    """Unpack every part once, a block at a time, which also proves the sizes that it declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > min(MOST_BYTES, max(4 * _BLOCK, MOST_PACKING * len(data))):
            limit = f"{MOST_BYTES // 1024**3} GiB, or {MOST_PACKING} times its size"
            raise refusal(file, f"would unpack to {size:,} bytes, past the limit of {limit}")
        by_part = {name: _survey(_blocks(archive, name)) for name in archive.namelist()}
        if "content.xml" in by_part:
            _open_document_survey(_blocks(archive, "content.xml")).check(file, None)
        if "xl/workbook.xml" not in by_part:
            return {}
        return {name: by_part[part] for name, part in _sheet_parts(archive) if part in by_part}


def _blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part's bytes, cut between rows."""
    rest = b""
    with archive.open(name) as part:
        while block := part.read(_BLOCK):
            whole, end, rest = (rest[-_BLOCK:] + block).rpartition(b"row>")
            yield whole + end


def _survey(blocks: Iterator[bytes]) -> _Survey:
    survey = _Survey()
    for block in blocks:
        survey.size += len(block)
        if filled := _FILLED.findall(block):
            columns, rows = map(set, zip(*filled, strict=True))
            survey.width = max(survey.width, *map(_column_number, columns))
            survey.height = max(survey.height, *(int(row[:12]) for row in rows))
        broken = _ERROR.findall(block) if b't="e"' in block else []
        if b"<f" in block:
            broken += [(cell, b"#FORMULA-WITH-NO-VALUE") for cell in _NEVER_COMPUTED.findall(block)]
        for attributes, text in broken:
            if at := _REFERENCE.search(attributes):
                survey.broken[int(at[2][:12]), _column_number(at[1])] = text.decode(
                    errors="replace"
                )
    return survey


def _open_document_survey(blocks: Iterator[bytes]) -> _Survey:
    """An .ods file's sheets, one under another. A few bytes can repeat a row a million times."""
    survey, above, row, column = _Survey(), 0, 0, 0
    for block in blocks:
        survey.size += len(block)
        for kind, attributes in _OPEN_TAG.findall(block):
            times = int(found[1][:12]) if (found := _REPEATS.search(attributes)) else 1
            if not kind:
                above, row = survey.height, 0
            elif kind == b"-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes:
                    survey.height, survey.width = above + row, max(survey.width, column)
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters[:8])))


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        part = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))
        yield sheet.get("name", ""), part.lstrip("/")
