"""CSV and its kin: finding the separator, and splitting the text into a grid."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, zip_longest
from pathlib import PurePath

from loaders.base.limits import refusal
from loaders.base.options import SEPARATORS
from loaders.files.grid import Grid, from_rows

LARGE = 2_000_000
"""From this many characters on, pandas' parser repays the time that importing it takes."""

_SEPARATOR_LINE = re.compile(r'\s*?("?sep=([^\r\n"])"?[^\w\r\n]*)(?=[\r\n])', re.IGNORECASE)
_SAMPLE = 200_000
_PROBES, _PROBE = 16, 50_000
_END = "\0"


def read_delimited(text: str, file: str, separator: str | None) -> Grid:
    """The grid of a text. Its rows are numbered as a spreadsheet would, but for a `sep=` line."""
    text = text.replace("\0", "")
    if declared := _SEPARATOR_LINE.match(text):
        text = text[: declared.start(1)] + text[declared.end(1) :]
    separator = SEPARATORS.get(separator or "", separator) or (
        declared[2] if declared else _detected(text[:_SAMPLE], file)
    )
    grid = None
    if len(text) >= LARGE and separator != " " and separator.isascii():
        from loaders.files.bulk_splitting import read_large

        grid = read_large(text, file, separator, _longest_cells(text, separator))
    return replace(grid or from_rows(file, _rows(text, file, separator)), separator=separator)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    csv.field_size_limit(2**31 - 1)
    lines = chain(io.StringIO(text, newline=""), [_END])
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _longest_cells(text: str, separator: str) -> list[int]:
    """The bytes that each column needs, judged from rows all over the file."""
    longest: dict[int, int] = {}
    for start in range(0, len(text), len(text) // _PROBES + 1):
        probe = text[start : start + _PROBE].encode("utf-8", "replace").decode("latin-1")
        rows = islice(_split(probe, separator), int(start > 0), 100)
        for column, cells in enumerate(zip_longest(*rows, fillvalue="")):
            longest[column] = max(longest.get(column, 0), *map(len, cells))
    return list(longest.values())


def _rows(text: str, file: str, separator: str) -> Iterator[list[str]]:
    """A last line is added, which an open quote would swallow along with the rest."""
    for number, row in enumerate(_split(text, separator), 1):
        if row == [_END]:
            return
        if row and row[-1].endswith(_END):
            raise refusal(file, 'a quotation mark (") here is never closed', f"row {number}")
        yield row


def _detected(sample: str, file: str) -> str:
    """The separator that splits the most rows, and the most of them alike.

    Commas come last among equals, because they also occur in numbers, names and titles.
    """
    if re.search(r"\[,1\]\s", sample):
        return " "
    scores = {separator: _evenness(sample, separator) for separator in "\t;|,"}
    best = max(scores, key=scores.__getitem__)
    if scores[best]:
        return best
    is_spaced = PurePath(file).suffix.lower() not in (".csv", ".tsv") or '" "' in sample
    return " " if is_spaced else ","


def _evenness(sample: str, separator: str) -> int:
    widths = Counter(len(row) for row in islice(_split(sample, separator), 200) if len(row) > 1)
    return widths.total() + max(widths.values(), default=0)
