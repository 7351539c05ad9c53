"""Names across: a row for each agent, and a column for its first choice, its second, and so on."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from loaders.options import ReadOptions
from loaders.roster import Roster
from loaders.tables import words
from loaders.tables.grid import Integers, Vocabulary
from loaders.tables.layout import Entries, Layout, Log
from loaders.tables.table import Known, Table
from loaders.tables.values import says_no_value

_BETWEEN_NAMES = (";", "|", ",")


def headed_choices(table: Table, known: Known) -> dict[int, int]:
    """The place of each column that is headed as a choice.

    `Why is it your first choice?` is headed so too, but nobody is named in it.
    """
    by_place: dict[int, list[int]] = {}
    for column in table.free():
        if found := words.choice_heading(table.headings[column]):
            by_place.setdefault(found[0], []).append(column)
    places = {}
    for place, columns in sorted(by_place.items()):
        if len(columns) > 1:
            plainest = [min(columns, key=lambda column: len(table.headings[column]))]
            columns = [c for c in columns if _names_partners(table, c, known)] or plainest
        if len(columns) > 1:
            cause = f"choice {place} could be {table.describe(columns)}"
            raise table.refusal(f"{cause}; leave out the wrong one with --ignore")
        places[columns[0]] = place
    return places


def list_column(table: Table, known: Known) -> int | None:
    """The one column that holds whole lists, as in `North;South;East;`."""
    headed = (c for c in table.free() if words.is_list_heading(table.headings[c]))
    found = [column for column in headed if _names_partners(table, column, known)]
    has_lists = any(
        mark in cell for c in found for cell in table.sample(c) for mark in _BETWEEN_NAMES
    )
    return found[0] if len(found) == 1 and has_lists else None


def _names_partners(table: Table, column: int, known: Known) -> bool:
    cells = table.sample(column)
    return any(cell in known or re.split("[;|,]", cell)[0].strip() in known for cell in cells)


class Choices(Layout):
    """Several names in a cell are a tie, or in a column of `whole_lists`, a list."""

    def __init__(
        self,
        table: Table,
        places: dict[int, int],
        options: ReadOptions,
        log: Log,
        whole_lists: bool = False,
    ) -> None:
        super().__init__(table, options, log)
        self.whole_lists = whole_lists
        self.columns = sorted(places, key=places.__getitem__)
        self._check_places(places)
        table.claim(self.columns, "choices")
        following = max(self.columns, default=0) + 1
        while following in table.free() and not table.headings[following]:
            self.columns.append(following)
            table.claim([following], "choices")
            following += 1

    def _check_places(self, places: dict[int, int]) -> None:
        for before, place in pairwise([0, *sorted(places.values())]):
            if place > before + 1:
                cause = f"there is a column for choice {place}, but none for choice {place - 1}"
                raise self.table.refusal(cause)

    def describe(self) -> str:
        return "a list of names in each cell" if self.whole_lists else "names, best first"

    def spellings(self) -> list[str]:
        texts = self.table.texts(self.columns)
        several = (text for text in texts if any(mark in text for mark in _BETWEEN_NAMES))
        return texts + [
            part for text in several for mark in _BETWEEN_NAMES for part in _parts(text, mark)
        ]

    def named_partners(self) -> list[str]:
        texts = self.table.texts(self.columns)
        return [part for text in texts for part in _parts(text, ";")]

    def entries(self, rows: Integers, partners: Roster) -> Entries:
        body = self.table.body
        columns = np.array(self.columns, np.int32)
        codes = body.codes[:, columns]
        codes = codes if len(rows) == body.height else codes[rows]
        down, across = np.nonzero(codes)
        cells = Entries(rows[down], columns[across], codes[down, across], across.astype(float))
        self._check_other_columns(partners)
        used = body.distinct(cells.partners)
        joined = "".join(body.spell(used))
        if any(mark in joined for mark in _BETWEEN_NAMES):
            return self._split(cells, used, partners)
        return replace(cells, partners=self.named(cells.rows, cells.columns, partners)).valid()

    def _split(self, cells: Entries, used: Integers, partners: Roster) -> Entries:
        """The entries of cells that may hold several names."""
        body = self.table.body
        vocabulary = Vocabulary(body.texts)
        names = [vocabulary.codes(_names(text, partners)) for text in body.spell(used)]
        sizes = np.array(list(map(len, names)))
        which = np.searchsorted(used, cells.partners)
        counts = sizes[which]
        within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        codes = np.concatenate(names)[np.repeat((np.cumsum(sizes) - sizes)[which], counts) + within]
        each = cells.where(np.repeat(np.arange(len(counts)), counts))
        found = self.named(each.rows, each.columns, partners, (codes, list(vocabulary)))
        keys = each.keys * (within.max(initial=0) + 1) + within if self.whole_lists else each.keys
        return Entries(each.rows, each.columns, found, keys).valid()

    def _check_other_columns(self, partners: Roster) -> None:
        """A column of partners' names that is not read may be a choice under another heading."""
        table = self.table
        for column in table.free():
            cells = [cell for cell in table.sample(column) if not says_no_value(cell)]
            heading = table.headings[column]
            if not heading or 2 * sum(partners.find(cell) is not None for cell in cells) <= len(
                cells
            ):
                continue
            if words.is_list_heading(heading) and not all(map(str.isdecimal, cells)):
                cause = (
                    f"{heading!r} holds {partners.kind}s' names, but does not say which choice it "
                    f"is; head it 'Choice {len(self.columns) + 1}', or leave it out with --ignore"
                )
                self.log.add([table.head.fault(cause, 0, column)])
            elif not words.is_about_agent(heading):
                self.notice(
                    f"{table.label(column)} is ignored, though it has {partners.kind}s' names"
                )


class UnheadedChoices(Choices):
    """The agent comes first and its choices follow, under any headings or none."""

    def __init__(self, table: Table, options: ReadOptions, known: Known, log: Log) -> None:
        if "agents" not in table.roles.values():
            table.claim([_first_after_index(table)], "agents")
        agents = next(column for column, role in table.roles.items() if role == "agents")
        columns = [c for c in table.free() if c > agents and _may_be_choice(table, c, known)]
        super().__init__(table, {column: n for n, column in enumerate(columns, 1)}, options, log)
        headings = [table.headings[column] for column in columns if table.headings[column]]
        if headings and not words.is_run(headings):
            self.notice(f"took {table.describe(columns)} as the choices, best first")


def _first_after_index(table: Table) -> int:
    free = [c for c in table.free() if not words.is_time_heading(table.headings[c])]
    if not free:
        raise table.refusal("there is no column for the agents' names")
    first, second = (table.headings[column] for column in (free + free)[:2])
    is_index = words.is_index_heading(first) and all(map(str.isdecimal, table.sample(free[0])))
    return free[1] if is_index and second and not second[-1].isdecimal() and free[1:] else free[0]


def _may_be_choice(table: Table, column: int, known: Known) -> bool:
    heading = table.headings[column]
    if not heading or heading[-1].isdecimal():
        return True
    return not words.is_about_agent(heading) and _names_partners(table, column, known)


def _parts(text: str, mark: str) -> list[str]:
    return [part.strip() for part in text.split(mark) if part.strip()]


def _names(text: str, partners: Roster) -> list[str]:
    """The names in a cell. A name may itself hold a comma."""
    mark = next((mark for mark in _BETWEEN_NAMES if mark in text), None)
    if mark is None or partners.find(text) is not None:
        return [text]
    parts = _parts(text, mark)
    is_a_number = mark == "," and re.fullmatch(r"\d+,\d+", text)
    return parts if any(map(partners.find, parts)) and not is_a_number else [text]
