"""Cells as a file holds them, with no meaning yet. Every kind of table file is read into these.

Each distinct text is kept once and the cells are numbers, so that work on text is done once for
each text and the rest is done by numpy.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loaders.base.limits import MOST_CELLS, refusal
from loaders.base.roster import trimmed
from stablelattice.base.errors import Fault, InputError

Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_UNTIDY = ("  ", "\0 ", " \0", '="', *"\t\n\r\v\f\x1c\x1d\x1e\x1f")


@dataclass(frozen=True)
class Grid:
    """`texts[codes[row, column]]` is a trimmed cell, and code 0 is the empty one.

    `rows` and `columns` give their numbers in the file, from 1. A grid that is `turned` has the
    file's columns as its rows.
    """

    file: str
    sheet: str | None
    texts: list[str]
    codes: Integers
    rows: Integers
    columns: Integers
    separator: str | None = None
    turned: bool = False
    row_word: str = "row"

    @property
    def source(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    def cell(self, row: int, column: int) -> str:
        return self.texts[int(self.codes[row, column])]

    def spell(self, codes: Integers) -> list[str]:
        return list(map(self.texts.__getitem__, codes.tolist()))

    def row(self, row: int) -> list[str]:
        return self.spell(self.codes[row])

    def top(self, rows: int = 40) -> list[list[str]]:
        return [self.row(row) for row in range(min(rows, self.height))]

    def distinct(self, codes: Integers) -> Integers:
        """The codes that occur among `codes`, without the empty one."""
        if codes.size < len(self.texts) // 16:
            return np.unique(codes[codes != 0])
        occurs = np.zeros(len(self.texts), bool)
        occurs[codes] = True
        return np.flatnonzero(occurs[1:]) + 1

    def with_rows(self, rows: slice | Integers | Mask) -> Grid:
        return replace(self, codes=self.codes[rows], rows=self.rows[rows])

    def with_columns(self, columns: slice | Integers | Mask) -> Grid:
        return replace(self, codes=self.codes[:, columns], columns=self.columns[columns])

    def transposed(self) -> Grid:
        swapped = {"rows": self.columns, "columns": self.rows}
        return replace(self, codes=self.codes.T, turned=not self.turned, **swapped)  # type: ignore[arg-type]

    def compact(self) -> Grid:
        """Without its empty rows and columns."""
        filled = self.codes != 0
        rows, columns = filled.any(axis=1), filled.any(axis=0)
        grid = self if rows.all() else self.with_rows(rows)
        return grid if columns.all() else grid.with_columns(columns)

    def with_heading(self, heading: Sequence[str], number: int = 0) -> Grid:
        """With a row on top that the file does not have, or has as its row `number`."""
        codebook = Codebook(self.texts)
        codes = np.vstack([codebook.codes(heading), self.codes])
        return replace(self, texts=list(codebook), codes=codes, rows=np.append(number, self.rows))

    def row_name(self, row: int) -> str:
        return self._name(int(self.rows[row]), self.turned)

    def column_name(self, column: int) -> str:
        return self._name(int(self.columns[column]), not self.turned)

    def _name(self, number: int, is_column: bool) -> str:
        if not number:
            return "the index" if is_column else "the header"
        return f"column {letters(number)}" if is_column else f"{self.row_word} {number}"

    def fault(self, cause: str, row: int | None = None, column: int | None = None) -> Fault:
        lines = [
            self.row_name(row) if row is not None and self.rows[row] else None,
            self.column_name(column) if column is not None and self.columns[column] else None,
        ]
        parts = [f"sheet {self.sheet}" if self.sheet else None, *lines[:: -1 if self.turned else 1]]
        return Fault(cause, file=self.file, place=", ".join(filter(None, parts)) or None)

    def refusal(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        return InputError([self.fault(cause, row, column)])


def as_text(value: object) -> str:
    """A typed cell as its text. Spreadsheets and frames hold whole numbers as floats."""
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() and math.fabs(value) < 1e18 else str(value)
    return "" if value is None else str(value)


def letters(number: int) -> str:
    """A column as a spreadsheet names it: 1 is A and 27 is AA."""
    before, last = divmod(number - 1, 26)
    return letters(before) + chr(ord("A") + last) if number else ""


class Codebook(dict[str, int]):
    """Gives each new text the next code."""

    def __init__(self, texts: Sequence[str] = ("",)) -> None:
        super().__init__(zip(texts, range(len(texts)), strict=True))

    def __missing__(self, text: str) -> int:
        self[text] = code = len(self)
        return code

    def codes(self, texts: Iterable[str]) -> Integers:
        return np.fromiter(map(self.__getitem__, texts), np.int32)

    def add(self, texts: list[str]) -> Integers:
        """The same as `codes`, and faster where most of the texts are new."""
        return np.array([self.setdefault(text, len(self)) for text in texts], np.int32)


def check_size(file: str, height: int, width: int, sheet: str | None = None) -> None:
    if height * width > MOST_CELLS:
        cause = f"{height:,} rows by {width:,} columns are past the limit of {MOST_CELLS:,} cells"
        raise refusal(file, cause, f"sheet {sheet}" if sheet else None)


def from_rows(file: str, rows: Iterable[Sequence[str]], sheet: str | None = None) -> Grid:
    """The grid of some rows, which may differ in length."""
    lengths: list[int] = []

    def cells() -> Iterator[Sequence[str]]:
        width = 0
        for row in rows:
            lengths.append(len(row))
            width = max(width, len(row))
            check_size(file, len(lengths), width, sheet)
            yield row

    codebook = Codebook()
    flat = codebook.codes(chain.from_iterable(cells()))
    filled = np.arange(max(lengths, default=0)) < np.array(lengths, int)[:, None]
    codes = np.zeros(filled.shape, np.int32)
    codes[filled] = flat
    return _tidied(file, sheet, list(codebook), codes)


def from_columns(
    file: str, columns: Iterable[tuple[Integers, list[str]]], shape: tuple[int, int]
) -> Grid:
    """The grid of some columns, each given as codes into its own texts."""
    check_size(file, *shape)
    codebook = Codebook()
    codes = np.zeros(shape, np.int32, order="F")
    for number, (own_codes, own_texts) in enumerate(columns):
        codebook.add(own_texts).take(own_codes, out=codes[:, number], mode="clip")
    return _tidied(file, None, list(codebook), codes)


def _tidied(file: str, sheet: str | None, texts: list[str], codes: Integers) -> Grid:
    joined = "\0".join([*texts, ""])
    if not joined.isascii() or any(mark in joined for mark in _UNTIDY):
        tidy = [_tidy(text) for text in texts]
        if tidy != texts:
            codebook = Codebook()
            codes, texts = codebook.codes(tidy)[codes], list(codebook)
    rows, columns = (np.arange(1, size + 1, dtype=np.int32) for size in codes.shape)
    return Grid(file, sheet, texts, codes, rows, columns).compact()


def _tidy(text: str) -> str:
    """Exports write `="007"` to stop Excel from dropping the zeros."""
    protected = _KEPT_AS_TEXT.fullmatch(text) if text.startswith("=") else None
    return trimmed(protected[1] if protected else text)
