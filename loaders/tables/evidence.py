"""What a cell is by its own look, and by whether the other side's table has it too."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from loaders.files.grid import Grid
from loaders.tables import cell_lists, terms
from loaders.tables.table import SAMPLE, Table
from loaders.tables.terms import key
from loaders.tables.values import look


class Known:
    """The texts in the other side's cells, which is where this side's partners must come from."""

    def __init__(self, *grids: Grid) -> None:
        self.grids = grids
        self._named_in: dict[str, bool] = {}

    def __contains__(self, text: object) -> bool:
        return key(str(text)) in self._keys

    @cached_property
    def _keys(self) -> set[str]:
        texts = [text for grid in self.grids for text in grid.spell(grid.distinct(grid.codes))]
        return {key(text) if text[-1] == "0" else text.casefold() for text in texts}

    @cached_property
    def tops(self) -> list[list[str]]:
        """The first rows, where titles and headings are that this side's table may have too."""
        return [cells for grid in self.grids for cells in grid.top(6)]

    def is_named_in(self, text: str) -> bool:
        """Whether a cell is a name or a list of names. A number may always be something else."""
        if text not in self._named_in:
            self._named_in[text] = self._is_named_in(text)
        return self._named_in[text]

    def _is_named_in(self, text: str) -> bool:
        if (kind := look(text)) != "text" or text in self:
            return kind not in ("number", "place", "time", "answer") and text in self
        names = self.names_in(text)
        is_listed = cell_lists.has_mark(text) and len(text.split()) < 4 * len(names) + 2
        return (is_listed or len(names) == len(text.split())) and bool(names)

    def names_in(self, text: str) -> list[str]:
        """Those that are part of a cell, though they hold its mark as `Lind, Per` does."""
        names = [name for name in cell_lists.possible_names(text) if name in self]
        if not names and cell_lists.has_mark(text):
            tiers = cell_lists.listed_names(text[:1000], self.__contains__)
            return [name for tier in tiers for name in tier if name in self]
        return names

    def lists(self, name: str) -> bool:
        """Whether the other side has this in a row with more, and so not as a remark of its own."""
        for grid in self.grids:
            codes = [n for n, text in enumerate(grid.texts) if name.casefold() in text.casefold()]
            codes = [
                n for n in codes if key(name) in map(key, cell_lists.possible_names(grid.texts[n]))
            ]
            rows = np.isin(grid.codes[:, int(not name[0].isalnum()) :], codes).any(axis=1)
            if (np.count_nonzero(grid.codes[rows], axis=1) > 1).any():
                return True
        return False


def agents_of(table: Table) -> Known:
    """The texts that may be a table's agents, before it is known which column has them."""
    columns = [c for c in table.having("agents") + table.unread()[:60] if table.look(c) != "time"]
    first = [c for c in columns if not terms.is_run(table.sample(c))][:1]
    if all(table.tells_rows_apart(column) for column in first):
        headed = [c for c in columns if terms.agent_heading_rank(table.headings[c]) is not None]
        columns = [
            *first,
            *table.having("agents"),
            *headed,
            *(c for c in columns[:20] if table.tells_rows_apart(c, 0.9)),
        ]
    return Known(table.body.with_columns(np.unique(np.array(columns, int))))


class Recurring(Known):
    """With no list of the partners, they are the texts that move between columns or lists."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self._grid = grid.with_rows(slice(50 * SAMPLE))

    @cached_property
    def _keys(self) -> set[str]:
        grid = self._grid
        size = len(grid.texts)
        columns, rows = (_lines_with(codes, size) for codes in (grid.codes.T, grid.codes))
        moving = grid.spell(np.flatnonzero((columns[1:] > 1) & (rows[1:] > 1)) + 1)
        texts = grid.spell(grid.distinct(grid.codes[:SAMPLE]))
        lists = [t for t in texts if not t.isalnum() and look(t) == "text"]
        listed = Counter(item for text in lists for item in set(cell_lists.items(text)))
        listed.update(filter(str.isalnum, texts))
        return {key(text) for text in (*moving, *(item for item in listed if listed[item] > 1))}


class Mentioned(Known):
    """The spellings by which a table that has been read names its partners."""

    def __init__(self, mentions: Iterable[str]) -> None:
        super().__init__()
        self._keys = set(map(key, mentions))

    def lists(self, name: str) -> bool:
        return name in self


def _lines_with(codes: np.ndarray, size: int) -> np.ndarray:
    """For each code, 0, 1 or 2 as it is in no row, in one, or in more."""
    lines = np.broadcast_to(np.arange(1, len(codes) + 1)[:, None], codes.shape)
    some = np.zeros(size, int)
    some[codes] = lines
    counts = np.asarray(some > 0, int)
    counts[codes[some[codes] != lines]] = 2
    return counts
