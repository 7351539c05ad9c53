"""Names across: a row for each agent, and a column for its first choice, its second, and so on."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Codebook, Integers
from loaders.layouts.cell_lists import (
    BETWEEN_NAMES,
    list_items,
    listed_names,
    parts,
    possible_items,
    tied_names,
)
from loaders.layouts.layout import Entries, Layout, Log
from loaders.tables import terms
from loaders.tables.table import Known, Table
from loaders.tables.values import is_value, says_no_value


def headed_choices(table: Table, known: Known) -> dict[int, int]:
    """The place of each column that is headed as a choice.

    `Why is it your first choice?` is headed so too, but nobody is named in it.
    """
    by_place: dict[int, list[int]] = {}
    for column in table.free():
        if found := terms.choice_heading(table.headings[column]):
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


def numbered_choices(table: Table) -> dict[int, int]:
    """The place of each column under headings such as Project 1 and Project 2."""
    places = terms.numbered_alike({column: table.headings[column] for column in table.free()})
    has_agents = "agents" in table.roles.values() or len(places) < len(table.free())
    return places if has_agents else {}


def list_column(table: Table, known: Known) -> int | None:
    """The one column that holds whole lists, as in `North;South;East;`."""
    found = [column for column in table.free()[:200] if _holds_lists(table, column, known)]
    headed = [column for column in found if terms.is_list_heading(table.headings[column])]
    if len(found := headed or found) > 1:
        cause = f"the lists could be in {table.describe(found)}"
        raise table.refusal(f"{cause}; leave out the wrong ones with --ignore")
    return found[0] if found else None


def _holds_lists(table: Table, column: int, known: Known) -> bool:
    """Microsoft Forms ends every ranking with a semicolon, whatever the question."""
    cells, heading = table.sample(column), table.headings[column]
    is_from_form = all(cell.endswith(";") for cell in cells)
    if not (is_from_form or terms.is_list_heading(heading)) or terms.is_no_wish(heading):
        return False
    cells = [cell for cell in cells if not is_value(cell) and cell not in known]
    if not known.grids:
        return any(list_items(cell) != [cell] for cell in cells)
    return any(item in known for cell in cells for item in possible_items(cell))


def _names_partners(table: Table, column: int, known: Known) -> bool:
    cells = table.sample(column)
    return any(cell in known or re.split("[;|,]", cell)[0].strip() in known for cell in cells)


class Choices(Layout):
    """Several names in a cell are a tie, or in a column of `whole_lists`, a list."""

    advice = " (an agent with an empty list needs a row with only its name)"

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
        if whole_lists and not terms.says_order(table.headings[self.columns[0]]):
            self.notice(f"took the names in {table.label(self.columns[0])} as a list, best first")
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
        if self.whole_lists:
            return texts + [item for text in texts for item in possible_items(text)]
        several = (text for text in texts if any(mark in text for mark in BETWEEN_NAMES))
        return texts + [
            part for text in several for mark in BETWEEN_NAMES for part in parts(text, mark)
        ]

    def named_partners(self) -> list[str]:
        texts = self.table.texts(self.columns)
        if self.whole_lists:
            return [item for text in texts for item in list_items(text)]
        return [part for text in texts for part in parts(text, ";")]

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
        if (self.whole_lists and used.size) or any(mark in joined for mark in BETWEEN_NAMES):
            return self._split(cells, used, partners)
        return replace(cells, partners=self.named(cells.rows, cells.columns, partners)).valid()

    def _split(self, cells: Entries, used: Integers, partners: Roster) -> Entries:
        """The entries of cells that may hold several names."""
        body = self.table.body
        codebook = Codebook(body.texts)
        split = listed_names if self.whole_lists else tied_names
        names = [codebook.codes(split(text, partners)) for text in body.spell(used)]
        sizes = np.array(list(map(len, names)))
        which = np.searchsorted(used, cells.partners)
        counts = sizes[which]
        within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        codes = np.concatenate(names)[np.repeat((np.cumsum(sizes) - sizes)[which], counts) + within]
        each = cells.where(np.repeat(np.arange(len(counts)), counts))
        found = self.named(each.rows, each.columns, partners, (codes, list(codebook)))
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
            is_wish = terms.is_list_heading(heading) or terms.is_fallback_heading(heading)
            if is_wish and not all(map(str.isdecimal, cells)):
                cause = (
                    f"{heading!r} holds {partners.kind}s' names, but does not say which choice it "
                    f"is; head it 'Choice {len(self.columns) + 1}', or leave it out with --ignore"
                )
                self.log.add([table.head.fault(cause, 0, column)])
            elif not (terms.is_about_agent(heading) and all(map(is_value, cells))):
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
        if not columns and (unread := [c for c in table.free() if c > agents and table.filled[c]]):
            raise table.refusal(
                f"found no preferences in {table.describe(unread)}; head the columns of choices "
                "'Choice 1', 'Choice 2' and so on, or leave these out with --ignore"
            )
        super().__init__(table, {column: n for n, column in enumerate(columns, 1)}, options, log)
        headings = [table.headings[column] for column in columns if table.headings[column]]
        if headings and not terms.is_run(headings):
            self.notice(f"took {table.describe(columns)} as the choices, best first")


def _first_after_index(table: Table) -> int:
    free = [c for c in table.free() if not terms.is_time_heading(table.headings[c])]
    if not free:
        raise table.refusal("there is no column for the agents' names")
    first, second = (table.headings[column] for column in (free + free)[:2])
    is_index = terms.is_index_heading(first) and all(map(str.isdecimal, table.sample(free[0])))
    return free[1] if is_index and second and not second[-1].isdecimal() and free[1:] else free[0]


def _may_be_choice(table: Table, column: int, known: Known) -> bool:
    heading = table.headings[column]
    if not heading or heading[-1].isdecimal():
        return True
    is_other = terms.is_about_agent(heading) or terms.is_no_wish(heading)
    return not is_other and _names_partners(table, column, known)
