"""Large delimited files, split by pandas' parser without making a string for every cell.

Cells are read as bytes of a fixed width, and told apart as 64-bit integers.
"""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from loaders.tables.delimited import split
from loaders.tables.grid import Grid, Integers, check_size, from_columns

_MOST_COLUMNS = 256
_LONGEST_FIXED = 48
_PROBES, _PROBE = 16, 50_000


def read_large(text: str, file: str, separator: str) -> Grid | None:
    """The grid of a narrow table, or None if the general reader must take it."""
    types = _column_types(text, separator)
    if not 1 < len(types) <= _MOST_COLUMNS:
        return None
    data = text.encode("utf-8", "replace")
    if len(data) * len(types) > 2**32:
        check_size(file, max(data.count(b"\n"), data.count(b"\r")), len(types))
    try:
        columns = _parsed(data, separator, types)
        if cut := [n for n, column in enumerate(columns) if _may_be_cut(column)]:
            wider = [object if n in cut else kind for n, kind in enumerate(types)]
            columns = _parsed(data, separator, wider)
    except (pd.errors.ParserError, pd.errors.ParserWarning):
        return None
    if columns.pop().view(np.uint8).any():
        return None
    return from_columns(file, _encoded(columns), (len(columns[0]), len(columns)))


def _column_types(text: str, separator: str) -> list[Any]:
    """A type wide enough for each column, judged from rows all over the file."""
    longest: dict[int, int] = {}
    for start in range(0, len(text), len(text) // _PROBES + 1):
        rows = split(text[start : start + _PROBE], separator)
        for row in islice(rows, int(start > 0), 100):
            for column, cell in enumerate(row):
                longest[column] = max(longest.get(column, 0), len(cell.encode("utf-8", "replace")))
    return [f"S{n // 8 * 8 + 8}" if n < _LONGEST_FIXED else object for n in longest.values()]


def _parsed(data: bytes, separator: str, types: list[Any]) -> list[NDArray[Any]]:
    """The columns, and a spare one: pandas can drop the end of too long a row unasked."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", pd.errors.ParserWarning)
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=None,
            names=range(len(types) + 1),
            index_col=False,
            dtype=dict(enumerate([*types, "S1"])),
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    fixed = (np.ascontiguousarray(frame[n], kind) for n, kind in enumerate([*types, "S1"]))
    return list(fixed)


def _may_be_cut(column: NDArray[Any]) -> bool:
    size = column.itemsize
    return (
        column.dtype != object and size > 1 and bool(column.view(np.uint8)[size - 1 :: size].any())
    )


def _encoded(columns: list[NDArray[Any]]) -> Iterator[tuple[Integers, list[str]]]:
    while columns:
        column = columns.pop(0)
        if column.dtype == object:
            numbers, texts = pd.factorize(column)
            yield numbers, texts.tolist()
        else:
            codes = _codes(column.view(np.uint64).reshape(len(column), -1))
            examples = np.empty(codes.max() + 1, np.int64)
            examples[codes] = np.arange(len(codes))
            yield codes, b"\0".join(column[examples].tolist()).decode().split("\0")


def _codes(words: NDArray[np.uint64]) -> Integers:
    """A number for each distinct row, refined a word at a time."""
    codes, _ = pd.factorize(words[:, 0])
    for word in words.T[1:]:
        if word.any():
            more, distinct = pd.factorize(word)
            codes, _ = pd.factorize(codes * len(distinct) + more)
    return codes
