"""Large delimited files, split without making a string for every cell.

Cells are read as bytes of a fixed width, and told apart as 64-bit integers. pandas' parser splits
them, unless the file is so regular that the places of its separators say everything.
"""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from loaders.files.grid import Grid, Integers, check_size, from_columns

_MOST_COLUMNS = 256
_LONGEST_FIXED = 48
_THREADS = 2
_BLOCK = 1 << 18
_FIRST_BYTES = np.array([256**n - 1 for n in range(9)], np.uint64)
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
"""Odd, so that multiplying by it keeps words apart, and spreads similar ones over a table."""
_FEW = 1024
"""A hash table that starts small stays in the cache; pandas' would have room for every row."""


def read_large(text: str, file: str, separator: str, longest: list[int]) -> Grid | None:
    """The grid of a narrow table, given its `longest` cells, or None if it is not one."""
    types: list[Any] = [f"S{n // 8 * 8 + 8}" if n < _LONGEST_FIXED else object for n in longest]
    if not 1 < len(types) <= _MOST_COLUMNS:
        return None
    data = text.encode("utf-8", "replace")
    if len(data) * len(types) > 2**32:
        check_size(file, max(data.count(b"\n"), data.count(b"\r")), len(types))
    if regular := _regular(data, separator, types):
        return from_columns(file, _encoded(regular), (len(regular[0]), len(regular)))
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


def _regular(data: bytes, separator: str, types: list[Any]) -> list[NDArray[Any]] | None:
    """The columns, if nothing is quoted and every row has all its cells, none of them too long."""
    if object in types or b'"' in data:
        return None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    most_rows = data.count(b"\n") + 1
    columns = [np.empty(most_rows, kind) for kind in types]
    row = 0
    for block in _blocks(data):
        ends = _cell_ends(block, separator, len(types))
        if ends is None:
            return None
        starts = np.append(0, ends.ravel()[:-1] + 1).reshape(ends.shape)
        for column, start, length in zip(columns, starts.T, (ends - starts).T, strict=True):
            if length.max() > column.itemsize:
                return None
            _copy_cells(block, start, length, column[row : row + len(ends)])
        row += len(ends)
    return [column[:row] for column in columns]


def _blocks(data: bytes) -> Iterator[bytes]:
    """Whole lines, few enough to stay in the cache, with room to read past the last cell."""
    start, last = 0, len(data)
    while data[last - 1 : last] == b"\n":
        last -= 1
    while start < last:
        end = data.find(b"\n", start + _BLOCK, last)
        end = last if end < 0 else end
        yield data[start:end] + b"\n" + bytes(_LONGEST_FIXED)
        start = end + 1


def _cell_ends(block: bytes, separator: str, width: int) -> Integers | None:
    raw = np.frombuffer(block, np.uint8)
    is_line_end = raw == ord("\n")
    ends = np.flatnonzero(is_line_end | (raw == ord(separator)))
    if len(ends) != width * np.count_nonzero(is_line_end):
        return None
    return ends.reshape(-1, width) if is_line_end[ends[width - 1 :: width]].all() else None


def _copy_cells(block: bytes, starts: Integers, lengths: Integers, cells: NDArray[Any]) -> None:
    word_at = np.ndarray(len(block) - 7, "<u8", block, strides=(1,))
    for n, words in enumerate(cells.view("<u8").reshape(len(cells), -1).T):
        kept = _FIRST_BYTES.take(lengths - 8 * n, mode="clip")
        np.bitwise_and(word_at[starts + 8 * n], kept, out=words)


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
    """numpy and pandas let go of the interpreter, so columns are done side by side."""
    with ThreadPoolExecutor(_THREADS) as pool:
        encoded = pool.map(_encode, columns)
        columns.clear()
        yield from encoded


def _encode(column: NDArray[Any]) -> tuple[Integers, list[str]]:
    """The texts come sorted, which saves more in ordering and looking up names than it costs."""
    if column.dtype == object:
        numbers, texts = pd.factorize(column)
        return numbers, texts.tolist()
    words = column.view(np.uint64).reshape(len(column), -1)
    codes = _codes(words)
    examples = np.empty(codes.max() + 1, np.int64)
    examples[codes] = np.arange(len(codes))
    order = np.lexsort(words[examples].byteswap().T[::-1])
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return places.take(codes), b"\0".join(column[examples[order]].tolist()).decode().split("\0")


def _codes(words: NDArray[np.uint64]) -> Integers:
    """A number for each distinct row, refined a word at a time."""
    codes, _ = pd.factorize(words[:, 0] * _SCATTER, size_hint=_FEW)
    for word in words.T[1:]:
        if word.any():
            more, distinct = pd.factorize(word * _SCATTER, size_hint=_FEW)
            codes, _ = pd.factorize(codes * len(distinct) + more, size_hint=_FEW)
    return codes
