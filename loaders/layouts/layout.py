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
from loaders.tables.values import Floats, is_number, numbers, says_no_value, with_mark
from stablelattice.base.errors import Fault
from stablelattice.base.names import some


@dataclass
class Log:
    """Where the readers of a market's tables put what they find."""

    report: Report
    faults: list[Fault] = field(default_factory=list)

    def add(self, faults: Iterable[Fault]) -> None:
        self.faults += islice(faults, max(0, MOST_FAULTS + 1 - len(self.faults)))


@dataclass
class Entries:
    """An entry for each partner that an agent lists: its cell, the partner, and a sort key.

    A lower key is better and equal keys are a tie. A partner is its index in the roster.
    """

    rows: Integers
    columns: Integers
    partners: Integers
    keys: Floats

    def where(self, chosen: Integers | Mask) -> Entries:
        return Entries(
            self.rows[chosen], self.columns[chosen], self.partners[chosen], self.keys[chosen]
        )

    def valid(self) -> Entries:
        """Without the entries that name nobody or have no key."""
        good = (self.partners >= 0) & ~np.isnan(self.keys)
        return self if good.all() else self.where(good)


class Layout(ABC):
    """One side's table, and the way that it holds preferences.

    `columns` are those that hold them, as far as can be told before the partners are known.
    """

    columns: list[int]
    one_row_each = True
    advice = ""
    """Added to the fault for an unknown partner that is like no known one."""

    def __init__(self, table: Table, options: ReadOptions, log: Log) -> None:
        self.table = table
        self.options = options
        self.log = log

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
        self.log.report.notice(f"{self.table.body.source}: {text}")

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
        self._tell_blanks([text for text in strangers.values() if self.is_blank(text)])
        causes = (
            (code, partners.why_not(text, self.advice))
            for code, text in strangers.items()
            if not self.is_blank(text)
        )
        self.log.add(cell_faults(body, rows, columns, codes, causes))
        return found[codes]

    def is_blank(self, text: str) -> bool:
        """`NA` is a name if a partner has it, and padding otherwise."""
        return says_no_value(text) or self._is_unacceptable(text)

    def keys(self, rows: Integers, columns: Integers, cells: str) -> Floats:
        """The key for each of some cells of `ranks` or of `scores`; NaN for no entry."""
        body = self.table.body
        codes = body.codes[rows, columns]
        values = numbers(body, codes, self.options.decimal, ranks=cells == "ranks")
        used = body.distinct(codes)
        unread = {code: body.texts[code] for code in used[np.isnan(values[used])].tolist()}
        self._tell_blanks([text for text in unread.values() if says_no_value(text)])
        causes = {
            code: f"{text!r} is not a {cells[:-1]}; if it means unacceptable, use --unacceptable"
            for code, text in unread.items()
            if not says_no_value(text) and not self._is_unacceptable(text)
        }
        values[values == self._unacceptable_number] = np.nan
        if cells == "ranks":
            causes |= {
                code: _not_a_rank(body.texts[code]) for code in _no_ranks(values, codes, used)
            }
        self.log.add(cell_faults(body, rows, columns, codes, causes.items()))
        values[list(causes)] = np.nan
        return (values if cells == "ranks" else -values)[codes]

    def _tell_blanks(self, texts: list[str]) -> None:
        if texts := [text for text in texts if not self._is_unacceptable(text)]:
            self.notice(f"read {some([repr(text) for text in texts])} as an empty cell")

    def _is_unacceptable(self, text: str) -> bool:
        given = self.options.unacceptable
        return given is not None and key(text) == key(str(given).strip())

    @property
    def _unacceptable_number(self) -> float:
        given = str(self.options.unacceptable).strip()
        return (
            float(with_mark(given, ".") or with_mark(given, ",") or "")
            if is_number(given)
            else np.nan
        )


def _no_ranks(values: Floats, codes: Integers, used: Integers) -> list[int]:
    """Ranks are whole and start at 1. A tie may also share the mean of its places, such as 2.5."""
    odd = used[(values[used] < 1) | (values[used] % 1 > 0)]
    if not odd.size:
        return []
    is_shared = np.bincount(codes, minlength=len(values))[odd] > 1
    return list(odd[~(is_shared & (values[odd] > 1) & (values[odd] % 1 == 0.5))].tolist())


def _not_a_rank(text: str) -> str:
    return (
        f"{text!r} is not a rank, which is a whole number from 1; use --unacceptable {text} if it "
        "marks that, or --cells scores if higher is better"
    )
