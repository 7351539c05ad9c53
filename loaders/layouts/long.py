"""A long table: a row for each agent and partner, with the rank or the score."""

from __future__ import annotations

import difflib

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import OTHER, Roster
from loaders.files.grid import Integers
from loaders.layouts.layout import Entries, Layout, Log
from loaders.tables import terms
from loaders.tables.table import Table
from loaders.tables.values import is_number, says_no_value
from stablelattice.base.names import some


def unnamed_long_columns(table: Table) -> dict[str, list[int]]:
    """The same for headings such as Nurse, Ward, Rank, if some nurse has several rows."""
    free = [c for c in table.free() if not terms.is_index_heading(table.headings[c])]
    role = terms.LONG_ROLES.get(terms.key(table.headings[free[2]])) if len(free) == 3 else None
    if role not in ("ranks", "scores") or terms.asks_about_partner(table.headings[free[1]]):
        return {}
    if len(table.texts(free[:1])) == table.body.height:
        return {}
    return {"agent": free[:1], "partner": free[1:2], role: free[2:]}


def _is_near_quota(heading: str) -> bool:
    is_near = difflib.get_close_matches(heading.casefold(), ["quota", "capacity"], cutoff=0.75)
    return bool(is_near) and not terms.is_quota_heading(heading)


class Long(Layout):
    one_row_each = False
    advice = " (an agent with an empty list needs a row with no partner)"

    def __init__(
        self, table: Table, roles: dict[str, list[int]], side: str, options: ReadOptions, log: Log
    ) -> None:
        super().__init__(table, options, log)
        found = {
            role: free
            for role, columns in roles.items()
            if (free := [column for column in columns if column not in table.roles])
        }
        given = "ranks" if "ranks" in found else "scores"
        self.cells = options.cells if options.cells in ("ranks", "scores") else given
        wanted = {
            "agent": found.get("agent") or found.get(side),
            "partner": found.get("partner") or found.get(OTHER[side]),
            "rank": found.get(self.cells) or found.get(given),
        }
        agent, self.partner, self.key = (self._one(name, wanted[name]) for name in wanted)
        table.roles |= {agent: "agents", self.partner: "partners", self.key: self.cells}
        self.columns = [self.partner, self.key]
        if not options.cells and set(terms.words(table.headings[self.key])) & set(terms.WEAK_RANKS):
            self.notice(f"took {table.label(self.key)} as ranks (1 is best); if wrong, use --cells")
        self._check_other_columns()

    def _one(self, name: str, columns: list[int] | None) -> int:
        if not columns:
            headings = some([heading for heading in self.table.headings if heading], 12)
            cause = "a long table has side, agent, partner, rank and perhaps quota"
            raise self.table.refusal(f"there is no column {name!r} among {headings}; {cause}")
        if len(columns) > 1:
            cause = f"the {name} could be {self.table.describe(columns)}"
            raise self.table.refusal(f"{cause}; leave one out with --ignore and its letter")
        return columns[0]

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
            elif "quotas" not in table.roles.values() and _is_near_quota(heading):
                cause = f"unknown column {heading!r}; did you mean 'quota'? If not, use --ignore"
                self.log.add([table.head.fault(cause, 0, column)])

    def describe(self) -> str:
        return f"a long table of {self.cells}"

    def spellings(self) -> list[str]:
        return self.table.texts([self.partner])

    def entries(self, rows: Integers, partners: Roster) -> Entries:
        body = self.table.body
        has_partner, has_key = (body.codes[:, column][rows] != 0 for column in self.columns)
        self.log.add(
            body.fault(f"this row has a {self.cells[:-1]} but no partner", row, self.partner)
            for row in rows[has_key & ~has_partner].tolist()
            if not says_no_value(body.cell(row, self.key))
        )
        rows = rows if has_partner.all() else rows[has_partner]
        partner, key = (np.broadcast_to(np.int32(column), rows.shape) for column in self.columns)
        named, keys = self.named(rows, partner, partners), self.keys(rows, key, self.cells)
        if unranked := rows[(named >= 0) & ~has_key[has_partner]].tolist():
            where = some([body.row_name(row) for row in unranked[:50]], 4)
            self.notice(
                f"a partner with no {self.cells[:-1]} is unacceptable ({len(unranked):,}: {where})"
            )
        self.log.add(
            body.fault(partners.why_not(body.cell(row, self.partner)), row, self.partner)
            for row in rows[(named < 0) & ~np.isnan(keys)].tolist()
            if self.is_blank(body.cell(row, self.partner))
        )
        return Entries(rows, partner, named, keys).valid()
