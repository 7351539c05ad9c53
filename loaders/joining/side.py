"""One side of a market of tables, as it is given and as it is being read."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Grid
from loaders.layouts.agents import Agents
from loaders.layouts.layout import Layout, Log
from loaders.layouts.lists import Lists
from loaders.layouts.quotas import own_quota_column
from loaders.tables import terms
from loaders.tables.evidence import Known, Recurring, agents_of
from loaders.tables.table import Table
from loaders.weighing.best import best_layout
from loaders.weighing.clues import Clues
from loaders.weighing.ledger import account_for_wishes, with_vetoes


@dataclass
class Side:
    """With no `table` it has no preferences of its own.

    `listing` is its table of quotas, once that is read, with the agent of each row.
    """

    name: str
    options: ReadOptions
    table: Table | None = None
    quota_source: Grid | int | None = None
    priority_source: Grid | int | None = None
    supervisor_source: Grid | int | None = None
    listing: tuple[Table, Agents] | None = None
    clues: Clues | None = None
    layout: Layout | None = None
    agents: Agents | None = None
    lists: Lists | None = None
    names: list[str] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)
    quotas: list[int] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [table for table in (self.table, self.listing and self.listing[0]) if table]

    def roster(self, log: Log) -> Roster:
        roster = Roster(self.name, self.names, log.report, log.words)
        roster.update(self.aliases)
        return roster

    def find_layout(self, other: Side, log: Log) -> None:
        """Set aside the columns that flags name, and weigh the readings of the rest."""
        if (table := self.table) is None:
            return
        known = other.known(table)
        if self._names_column_of(other):
            self.options = replace(self.options, agent_column=None)
        for name in self.options.ignore:
            table.leave_out(table.matching(name), "--ignore")
        if self.options.agent_column and not table.body.turned:
            table.claim([table.column(self.options.agent_column, "--agent-column")], "agents")
        if self.quota_source is not None:
            headed = [c for c in table.free() if terms.is_exactly_quota(table.headings[c])]
            table.leave_out(headed, "the quotas are given elsewhere")
        elif not table.having("quotas"):
            column = own_quota_column(table, self.name, self.options, known)
            table.claim([] if column is None else [column], "quotas")
        self.clues = Clues(self.name, table, self.options, known, log, other.table is not None)
        self.layout = best_layout(self.clues)

    def _names_column_of(self, other: Side) -> bool:
        """Whether a column that was named for both sides is only in the other side's table."""
        column = self.options.agent_column
        if not (column and column == other.options.agent_column and self.table and other.table):
            return False
        return not self.table.matching(column) and bool(other.table.matching(column))

    def for_listing(self, other: Side) -> ReadOptions:
        """`--ignore B` for a table of preferences must not take the quotas' column B too."""
        tables = [side.table for side in (self, other) if side.table]
        spare = (name for name in self.options.ignore if not any(t.matching(name) for t in tables))
        return replace(self.options, ignore=tuple(spare))

    def known(self, naming: Table) -> Known:
        """What this side's agents may be called in the table that is `naming` them."""
        if self.table:
            return agents_of(self.table)
        source = self.quota_source
        return Known(source) if isinstance(source, Grid) else Recurring(naming.body)

    def find_lists(self, other: Side, log: Log) -> None:
        if not (self.clues and self.layout and self.agents):
            return
        partners = other.roster(log)
        entries = self.layout.entries(self.agents.rows, partners)
        if self.options.unlisted == "last":
            entries = with_vetoes(self.clues, entries, self.agents.rows, partners)
        owners = self.agents.owners[entries.rows]
        self.lists = Lists(self.layout, entries, owners, len(self.names), other.names)
        account_for_wishes(self.clues, self.layout, partners)
        partners.tell(self.layout.table.body.source)
