"""What there is to go by in weighing a table's layouts, and what is weighed."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from loaders.base.options import ReadOptions
from loaders.layouts.layout import Layout, Log
from loaders.tables import terms
from loaders.tables.evidence import Known
from loaders.tables.table import Table
from loaders.tables.values import says_no_value

WEIGHED = 60
"""How many rows count towards a layout's support."""


class Candidate(NamedTuple):
    """`support` is how many cells a layout explains. It `is_said` by headings or by flags."""

    layout: Layout
    support: int
    is_said: bool = False


@dataclass
class Clues:
    """`is_mutual` if the other side has a table too, which then names this side's agents."""

    side: str
    table: Table
    options: ReadOptions
    known: Known
    log: Log
    is_mutual: bool

    @property
    def is_open(self) -> bool:
        """Whether there is no list of the partners, who are then whoever this table names."""
        return not self.known.grids

    @property
    def context(self) -> tuple[Table, ReadOptions, Log]:
        return self.table, self.options, self.log

    @cached_property
    def columns(self) -> list[int]:
        """Those that may hold preferences. `--ranking` narrows them to one question's."""
        free, wanted = self.table.free(), (self.options.ranking or "all").casefold()
        asked = [column for column in free if wanted in self.table.headings[column].casefold()]
        return asked if asked and wanted != "all" else free

    @cached_property
    def first(self) -> int:
        """The agents' column, or else the first that is neither times nor pandas' row numbers."""
        table = self.table
        free = table.having("agents") or [c for c in table.free()[:20] if table.look(c) != "time"]
        if len(free) < 2:
            return min(free, default=0)
        first, second = (table.headings[column] for column in free[:2])
        is_index = terms.is_index_heading(first) and all(map(str.isdecimal, table.sample(free[0])))
        is_named = terms.agent_heading_rank(second) is not None or terms.is_about_agent(second)
        is_named |= table.look(free[1]) in ("text", "address")
        return free[1] if is_index and is_named and second[-1:].strip("0123456789") else free[0]

    def cells(self, column: int) -> list[str]:
        return [cell for cell in self.table.sample(column, WEIGHED) if not says_no_value(cell)]

    def names(self, column: int) -> int:
        """How many of a column's first cells name partners, if enough do to be no accident."""
        cells, are_ids = self.cells(column), self.options.cells == "names"
        if not are_ids and "".join(cells).replace(".", "").isdecimal():
            return 0
        count = sum(self.known.is_named_in(c) or (are_ids and c in self.known) for c in cells)
        return count if 3 * count >= len(cells) or self.is_open else 0
