"""The edges of one type, in columns of integers, since there may be millions."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import Any

from graph.model.schema import EdgeType

_NULL = -1


class Edges:
    """Each has a start, an end and its properties. An end is a place among its label's nodes."""

    def __init__(self, kind: EdgeType) -> None:
        self.starts, self.ends = array("i"), array("i")
        self._values = [array("i") for _ in kind.properties]

    def __len__(self) -> int:
        return len(self.starts)

    def add(self, start: int, end: int, *values: int | None) -> None:
        self.starts.append(start)
        self.ends.append(end)
        for column, value in zip(self._values, values, strict=True):
            column.append(_NULL if value is None else value)

    def extend(self, starts: Iterable[int], ends: Iterable[int], *values: Iterable[int]) -> None:
        """Add many, given as columns with no null."""
        columns = self.starts, self.ends, *self._values
        for column, more in zip(columns, (starts, ends, *values), strict=True):
            column.extend(more)

    def values(self, part: slice = slice(None)) -> list[list[int | None]]:
        """A column for each property."""
        return [[None if v == _NULL else v for v in column[part]] for column in self._values]

    def rows(self, first_start: int, first_end: int) -> Iterator[tuple[Any, ...]]:
        """The start, end and properties of each, with the places counted from these numbers."""
        starts, ends = map(first_start.__add__, self.starts), map(first_end.__add__, self.ends)
        return zip(starts, ends, *self.values(), strict=True)
