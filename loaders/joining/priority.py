"""A side with no preferences: each of its agents ranks its applicants in one shared order."""

from __future__ import annotations

import numpy as np

from loaders.base.options import ReadOptions
from loaders.layouts.agents import Agents
from loaders.layouts.layout import Entries, Log
from loaders.layouts.lists import Lists
from loaders.layouts.quotas import agent_numbers
from loaders.tables.table import Table
from loaders.tables.values import Floats
from stablelattice.ties.lottery import draw


def claim_column(table: Table, options: ReadOptions) -> None:
    """Set aside the applicants' column that holds their priority."""
    if options.priority_score:
        table.claim([table.column(options.priority_score, "--priority-score")], "priority")
    elif options.priority_rank:
        table.claim([table.column(options.priority_rank, "--priority-rank")], "priority")


def _column(table: Table) -> int | None:
    return next((column for column, role in table.roles.items() if role == "priority"), None)


def keys(
    table: Table, agents: Agents, names: list[str], side: str, options: ReadOptions, log: Log
) -> Floats:
    """A key for each applicant, the lowest being best."""
    column = _column(table)
    if column is None:
        return draw(names, side, options.seed or 0).astype(float)
    what = "score" if options.priority_score else "rank"
    given = agent_numbers(table, agents, column, what, options.decimal, log)
    log.add(
        table.body.fault(f"{names[agent]!r} has no {what}", agents.first_row(agent), column)
        for agent in np.flatnonzero(np.isnan(given)).tolist()
    )
    return np.nan_to_num(-given if what == "score" else given)


def applicants(
    theirs: Lists, priority: Floats, names: list[str], agents: int, table: Table, log: Log
) -> Lists:
    """For each agent, those who list it. A tie is placed at the cell that has the priority."""
    listed = theirs.entries
    columns = np.broadcast_to(_column(table) or 0, listed.rows.shape)
    entries = Entries(listed.rows, columns, theirs.owners, priority[theirs.owners])
    return Lists(theirs.body, entries, listed.partners, agents, names, log)


def describe(table: Table, options: ReadOptions) -> str:
    column = _column(table)
    if column is None:
        return f"their applicants, by one lottery with the seed {options.seed}"
    best = "highest" if options.priority_score else "lowest"
    return f"their applicants, by {table.label(column)}, {best} first"
