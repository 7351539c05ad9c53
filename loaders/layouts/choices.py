"""Names across: a row for each agent, and a column for its first choice, its second, and so on."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Codebook, Integers
from loaders.layouts import doubts
from loaders.layouts.layout import Entries, Layout, Log
from loaders.tables import cell_lists, terms
from loaders.tables.table import Table
from loaders.tables.vocabulary import NO_ORDER, ORDER, TICK

Places = dict[int, int]
"""For each column of choices, which choice it is."""


class Choices(Layout):
    """A column for each choice, in which several names are a tie.

    It `is_guess` if nothing says their order but that they run from left to right.
    """

    flag = "--cells names"
    advice = " (an agent with an empty list needs a row with only its name)"

    def __init__(
        self, table: Table, options: ReadOptions, log: Log, places: Places, is_guess: bool = False
    ) -> None:
        super().__init__(table, options, log)
        self.places, self.is_guess = places, is_guess
        self.columns = sorted(places, key=places.__getitem__)
        self.is_sure = any(terms.is_sure_choice(table.headings[column]) for column in places)

    def take(self) -> None:
        table = self.table
        self._check_places()
        headings = [table.headings[column] for column in self.columns if table.headings[column]]
        if self.is_guess and headings and not terms.is_run(headings):
            self.notice(f"took {table.describe(self.columns)} as the choices, best first")
        following = max(self.columns, default=table.body.width) + 1
        while following in table.free() and not table.headings[following] and not self.is_guess:
            self.columns.append(following)
            following += 1
        table.claim(self.columns, "choices")

    def _check_places(self) -> None:
        looks = {self.table.look(column) for column in self.columns[:5]} - {"blank"}
        if looks == {"number"} and not (self.is_sure or self.options.cells):
            raise self.table.refusal(
                f"{self.table.label(self.columns[0])} could hold a partner's id or a rank: use "
                "--cells names if it is the best partner's id, or else --cells ranks or scores"
            )
        for before, place in pairwise([0, *sorted(self.places.values())]):
            if place > before + 1:
                cause = f"there is a column for choice {place}, but none for choice {place - 1}"
                raise self.table.refusal(cause)

    def describe(self) -> str:
        return "names, best first"

    def spellings(self) -> list[str]:
        texts = self.table.texts(self.columns)
        several = filter(cell_lists.has_mark, texts) if cell_lists.has_mark("".join(texts)) else ()
        return texts + [name for text in several for name in cell_lists.possible_names(text)]

    def named_partners(self) -> list[str]:
        texts = self.table.texts(self.columns)
        if len(self.columns) == 1 and not self.is_sure:
            doubts.check_words(self.table, self.columns[0], texts)
        return cell_lists.names_in(texts, are_lists=False)

    def entries(self, rows: Integers, partners: Roster) -> Entries:
        body = self.table.body
        columns = np.array(self.columns, np.int32)
        codes = body.codes[:, columns]
        codes = codes if len(rows) == body.height else codes[rows]
        down, across = np.nonzero(codes)
        cells = Entries(rows[down], columns[across], codes[down, across], across.astype(float))
        used = body.distinct(cells.partners)
        if self._may_hold_several(body.spell(used)):
            entries = self._split(cells, used, partners)
        else:
            found = self.named(cells.rows, cells.columns, partners)
            entries = replace(cells, partners=found).valid()
        return self._checked(entries, partners)

    def _may_hold_several(self, texts: list[str]) -> bool:
        return cell_lists.has_mark("".join(texts))

    def _tiers(self, text: str, partners: Roster) -> list[list[str]]:
        return cell_lists.tied_names(text, partners.find)

    def _checked(self, entries: Entries, partners: Roster) -> Entries:
        if self.options.cells == "ticks":
            return entries.as_one_tier()
        doubts.check_periods(self, self.is_sure)
        if not self.is_sure:
            doubts.check_choices(self, entries, partners, self.is_guess)
        return entries

    def _split(self, cells: Entries, used: Integers, partners: Roster) -> Entries:
        """The entries of cells that may hold several names."""
        codebook = Codebook(self.table.body.texts)
        split = [self._tiers(text, partners) for text in self.table.body.spell(used)]
        codes = codebook.codes(name for tiers in split for tier in tiers for name in tier)
        places = np.array([n for tiers in split for n, tier in enumerate(tiers) for _ in tier], int)
        sizes = np.array([sum(map(len, tiers)) for tiers in split])
        which = np.searchsorted(used, cells.partners)
        counts = sizes[which]
        starts = (np.cumsum(sizes) - sizes)[which] - (np.cumsum(counts) - counts)
        taken = np.repeat(starts, counts) + np.arange(counts.sum())
        each = cells.where(np.repeat(np.arange(len(counts)), counts))
        found = self.named(each.rows, each.columns, partners, (codes[taken], list(codebook)))
        keys = each.keys * (places.max(initial=0) + 1) + places[taken]
        return Entries(each.rows, each.columns, found, keys).valid()


class WholeLists(Choices):
    """One column with a whole list in each cell, or the boxes that were ticked."""

    def __init__(self, table: Table, options: ReadOptions, log: Log, column: int) -> None:
        super().__init__(table, options, log, {column: 1})
        heading = table.headings[column]
        is_ordered = terms.says(heading, ORDER) and not terms.says(heading, NO_ORDER)
        says_ticks = terms.says(heading, TICK) and not is_ordered
        self.is_ticked = options.cells == "ticks" if options.cells else says_ticks
        self.is_sure = bool(options.cells) or is_ordered

    def take(self) -> None:
        self.table.claim(self.columns, "choices")

    def describe(self) -> str:
        return "ticked boxes, as one tier" if self.is_ticked else "a list of names in each cell"

    def spellings(self) -> list[str]:
        texts = self.table.texts(self.columns)
        return [name for text in texts for name in cell_lists.possible_names(text)]

    def named_partners(self) -> list[str]:
        texts = cell_lists.with_plain_mark(self.table.texts(self.columns))
        doubts.check_halves(self.table, self.columns[0], texts)
        return cell_lists.names_in(texts, are_lists=True)

    def _may_hold_several(self, texts: list[str]) -> bool:
        return bool(texts)

    def _tiers(self, text: str, partners: Roster) -> list[list[str]]:
        return cell_lists.listed_names(text, partners.find)

    def _checked(self, entries: Entries, partners: Roster) -> Entries:
        (column,) = self.columns
        if not (self.is_ticked or self.is_sure):
            self.is_ticked = doubts.are_ticked(self.table, column, entries, partners.names)
        names = f"the names in {self.table.label(column)}"
        if self.is_ticked and not self.options.cells:
            self.notice(f"took {names} as one tier; if they are in order, use --cells names")
        elif not self.is_sure:
            self.notice(f"took {names} as a list, best first; if in no order, use --cells ticks")
        return entries.as_one_tier() if self.is_ticked else entries
