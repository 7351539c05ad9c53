"""A long table: a row for each agent and partner, with the rank or the score."""

from __future__ import annotations

import difflib

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Integers, Mask
from loaders.layouts import doubts
from loaders.layouts.keys import WHAT_NUMBERS, keys, kind_of_cells
from loaders.layouts.layout import Entries, Layout, Log
from loaders.tables import terms
from loaders.tables.table import Table
from loaders.tables.values import REFUSED, answer, is_number, says_no_value
from loaders.tables.vocabulary import CONFLICT
from stablelattice.base.names import some

Roles = dict[str, list[int]]
"""The columns that could be the `agent`, the `partner` and the `rank`."""

_ONE = {"ranks": "a rank", "scores": "a score", "answers": "an answer", "ticks": "a tick"}


def _is_near_quota(heading: str) -> bool:
    is_near = difflib.get_close_matches(heading.casefold(), ["quota", "capacity"], cutoff=0.75)
    return bool(is_near) and not terms.is_quota_heading(heading)


def _marks_conflict(text: str) -> bool:
    is_no = text in ("", "0") or says_no_value(text) or answer(text) == REFUSED
    return not is_no or (terms.says(text, CONFLICT) and len(terms.words(text)) != 2)


class Long(Layout):
    one_row_each = False
    flag = "the headings agent, partner and rank"
    advice = " (an agent with an empty list needs a row with no partner)"

    def __init__(
        self, table: Table, options: ReadOptions, log: Log, roles: Roles, forgives_repeats: bool
    ) -> None:
        super().__init__(table, options, log)
        self.roles, self.forgives_repeats, self.cells = roles, forgives_repeats, ""
        self.columns = roles["partner"][:1] + roles["rank"][:1]

    def take(self) -> None:
        table = self.table
        agent, self.partner, self.key = (self._one(*role) for role in self.roles.items())
        heading = table.headings[self.key]
        is_weak = terms.long_role(heading) == "weak"
        cells = kind_of_cells(self, [self.key], {heading}) or ("ranks" if is_weak else None)
        if cells is None:
            raise table.refusal(WHAT_NUMBERS, self.key)
        self.cells = cells
        self.forgives_repeats &= cells == "ranks"
        table.roles |= {agent: "agents", self.partner: "partners", self.key: cells}
        if is_weak and cells == "ranks" and not self.options.cells:
            self.notice(f"took {table.label(self.key)} as ranks (1 is best); if wrong, use --cells")
        self._check_other_columns()

    def _one(self, name: str, columns: list[int]) -> int:
        if not columns:
            headings = some([heading for heading in self.table.headings if heading], 12)
            cause = "a long table has side, agent, partner, rank and perhaps quota"
            raise self.table.refusal(f"there is no column {name!r} among {headings}; {cause}")
        if len(columns) > 1:
            cause = f"the {name} could be {self.table.describe(columns)}"
            raise self.table.refusal(f"{cause}; leave one out with --ignore and its letter")
        return columns[0]

    def _rows_of_ranking(self, rows: Integers) -> Integers:
        """A column may say which of two rankings each row is of."""
        body, wanted = self.table.body, terms.key(self.options.ranking or "")
        for column in self.table.unread() if wanted else ():
            labels = body.distinct(body.codes[:, column]).tolist()
            if own := [code for code in labels if terms.key(body.texts[code]) == wanted]:
                self.table.claim([column], "rankings")
                kept = rows[np.isin(body.codes[rows, column], own)]
                self.table.left_out.append(f"{len(rows) - len(kept):,} rows: another ranking")
                return kept
        return rows

    def _in_conflict(self, rows: Integers) -> Mask:
        """A column of its own may mark the pairs that are ruled out, whatever the bid."""
        table, marked = self.table, np.zeros(len(rows), bool)
        for column in table.unread():
            if terms.says(table.headings[column], CONFLICT):
                codes = table.body.codes[rows, column]
                texts = {code: table.body.texts[code] for code in np.unique(codes).tolist()}
                marked |= np.isin(codes, [code for code in texts if _marks_conflict(texts[code])])
                table.claim([column], "unacceptable")
        return marked

    def _check_other_columns(self) -> None:
        """A stray separator moves cells past the header, and a slip would lose the quotas."""
        table = self.table
        for column in table.free():
            heading = table.headings[column]
            if (
                not heading
                and column > min(table.roles)
                and any(map(is_number, table.sample(column)))
            ):
                row = int(np.argmax(table.body.codes[:, column] != 0))
                cause = "this cell is under no heading; to leave its column out, use --ignore"
                self.log.add([table.body.fault(cause, row, column)])
            elif not table.having("quotas") and _is_near_quota(heading):
                cause = f"unknown column {heading!r}; did you mean 'quota'? If not, use --ignore"
                self.log.add([table.head.fault(cause, 0, column)])

    def describe(self) -> str:
        return f"a long table of {self.cells or 'pairs'}"

    def spellings(self) -> list[str]:
        return self.table.texts([self.partner])

    def entries(self, rows: Integers, partners: Roster) -> Entries:
        body, rows = self.table.body, self._rows_of_ranking(rows)
        has_partner, has_key = (body.codes[:, column][rows] != 0 for column in self.columns)
        self.log.add(
            body.fault(f"this row has {_ONE[self.cells]} but no partner", row, self.partner)
            for row in rows[has_key & ~has_partner].tolist()
            if not says_no_value(body.cell(row, self.key))
        )
        rows = rows if has_partner.all() else rows[has_partner]
        partner, key = (np.broadcast_to(np.int32(column), rows.shape) for column in self.columns)
        named, found = self.named(rows, partner, partners), keys(self, rows, key, self.cells)
        found[self._in_conflict(rows) & (named >= 0)] = REFUSED
        if unranked := rows[(named >= 0) & ~has_key[has_partner] & np.isnan(found)].tolist():
            where = some([body.row_name(row) for row in unranked[:50]], 4)
            self.notice(
                f"a partner with no {self.cells[:-1]} is unacceptable ({len(unranked):,}: {where})"
            )
        self.log.add(
            body.fault(partners.why_not(body.cell(row, self.partner)), row, self.partner)
            for row in rows[(named < 0) & ~np.isnan(found)].tolist()
            if self.is_blank(body.cell(row, self.partner))
        )
        entries = Entries(rows, partner, named, found).valid()
        if self.cells == "ranks":
            doubts.check_long(self, entries)
        return entries
