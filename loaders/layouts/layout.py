"""What every way of laying out one side's preferences has in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

import numpy as np

from loaders.base.limits import MOST_FAULTS
from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.base.roster import Roster, identifiers
from loaders.files.grid import Integers, Mask
from loaders.tables.table import Table, cell_faults
from loaders.tables.terms import key
from loaders.tables.values import (
    Floats,
    says_no_value,
)
from stablelattice.base.errors import Fault
from stablelattice.base.names import some
from stablelattice.markets.words import Sides


@dataclass
class Log:
    """Where the readers of a market's tables put what they find."""

    report: Report
    words: Sides = field(default_factory=Sides)
    faults: list[Fault] = field(default_factory=list)

    def add(self, faults: Iterable[Fault]) -> None:
        self.faults += islice(faults, max(0, MOST_FAULTS + 1 - len(self.faults)))

    def notice(self, table: Table, text: str) -> None:
        self.report.notice(f"{table.body.source}: {text}")


@dataclass
class Entries:
    """An entry for each partner that an agent lists: its cell, the partner, and a sort key.

    A lower key is better and equal keys are a tie. A partner is its index in the roster.
    One who is marked unacceptable has the key `REFUSED`.
    """

    rows: Integers
    columns: Integers
    partners: Integers
    keys: Floats

    def where(self, chosen: Integers | Mask) -> Entries:
        return Entries(
            self.rows[chosen], self.columns[chosen], self.partners[chosen], self.keys[chosen]
        )

    def as_one_tier(self) -> Entries:
        return replace(self, keys=np.zeros(len(self.keys)))

    def valid(self) -> Entries:
        """Without the entries that name nobody or have no key."""
        good = (self.partners >= 0) & ~np.isnan(self.keys)
        return self if good.all() else self.where(good)


class Layout(ABC):
    """One side's table, and a way in which it may hold preferences.

    Making one changes nothing, so that several can be weighed. `columns` are those that hold
    preferences, as far as can be told before the partners are known.
    """

    columns: list[int]
    flag: str
    """What chooses this layout over one of another kind."""
    one_row_each = True
    forgives_repeats = True
    advice = ""
    """Added to the fault for an unknown partner that is like no known one."""

    def __init__(self, table: Table, options: ReadOptions, log: Log) -> None:
        self.table, self.options, self.log = table, options, log

    @abstractmethod
    def take(self) -> None:
        """Make this the table's layout."""

    @abstractmethod
    def describe(self) -> str:
        """What kind of table this was read as."""

    @abstractmethod
    def spellings(self) -> list[str]:
        """The texts by which this table may be naming partners."""

    @abstractmethod
    def entries(self, rows: Integers, partners: Roster) -> Entries:
        """What is listed in some rows."""

    def named_partners(self) -> list[str]:
        """The partners, where there is no other list of them."""
        return self.spellings()

    @cached_property
    def mentions(self) -> set[str]:
        return set(identifiers(self.spellings()))

    def notice(self, text: str) -> None:
        self.log.notice(self.table, text)

    def named(
        self,
        rows: Integers,
        columns: Integers,
        partners: Roster,
        parts: tuple[Integers, list[str]] | None = None,
    ) -> Integers:
        """The partner that each of some cells names, or -1.

        `parts` are codes and their texts, to be taken in place of the cells' own.
        """
        body = self.table.body
        codes, texts = parts or (body.codes[rows, columns], body.texts)
        body = replace(body, texts=texts)
        used = body.distinct(codes)
        found = np.full(len(texts), -1, np.int32)
        found[used] = partners.numbers(body.spell(used))
        strangers = {code: texts[code] for code in used[found[used] < 0].tolist()}
        self.tell_blanks([text for text in strangers.values() if self.is_blank(text)])
        causes = (
            (code, partners.why_not(text, self.advice))
            for code, text in strangers.items()
            if not self.is_blank(text)
        )
        self.log.add(cell_faults(body, rows, columns, codes, causes))
        return found[codes]

    def is_blank(self, text: str) -> bool:
        """`NA` and `0` are names if partners have them, and padding otherwise."""
        return says_no_value(text) or self.is_unacceptable(text) or text == "0"

    def is_unacceptable(self, text: str) -> bool:
        given = self.options.unacceptable
        return given is not None and key(text) == key(str(given).strip())

    def tell_blanks(self, texts: list[str]) -> None:
        if texts := [text for text in texts if not self.is_unacceptable(text)]:
            self.notice(f"read {some([repr(text) for text in texts])} as an empty cell")
