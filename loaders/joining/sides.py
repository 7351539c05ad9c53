"""Two sides' tables, their quotas and any shared priority, joined into one market."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np

from loaders.base.draft import Draft, Locator
from loaders.base.options import ReadOptions
from loaders.base.roster import OTHER, SIDES, Roster, identifiers
from loaders.files.grid import Grid
from loaders.joining import priority
from loaders.layouts.agents import Agents, read_agents
from loaders.layouts.detect import claim_named_columns, layout_of
from loaders.layouts.layout import Layout, Log
from loaders.layouts.lists import Lists
from loaders.layouts.long import Long
from loaders.layouts.matrix import Matrix
from loaders.layouts.quotas import agent_numbers, read_quota_table
from loaders.tables import terms
from loaders.tables.table import Known, Table
from loaders.tables.values import is_number, says_no_value
from stablelattice.base.errors import Fault
from stablelattice.base.names import in_natural_order, natural_key, nearest, some

_MOST_SLIPS = 10


@dataclass
class Side:
    """One side as it is given, and as it is being read. With no `table` it has no preferences."""

    name: str
    options: ReadOptions
    table: Table | None = None
    quota_source: Grid | int | None = None
    layout: Layout | None = None
    agents: Agents | None = None
    lists: Lists | None = None
    names: list[str] = field(default_factory=list)
    quotas: list[int] = field(default_factory=list)


def join(draft: Draft, sides: dict[str, Side], log: Log) -> Draft:
    """Fill in `draft`. Each step needs the one before it done for both sides."""
    pairs = [(sides[side], sides[OTHER[side]]) for side in SIDES]
    for step in (_find_layout, _find_agents, _find_quotas, _find_lists, _check_split_lists):
        for side, other in pairs:
            step(side, other, log)
    _check_ignored(sides.values())
    for side, other in pairs:
        if side.table is None:
            _rank_applicants(side, other, draft, log)
    for side, other in pairs:
        if side.lists:
            draft.rankings[side.name] = side.lists.rankings(side.names, side.quotas)
        _report(side, other, log)
    draft.faults += log.faults
    draft.locate = partial(_locate, sides, draft.locate)
    return draft


def _known(side: Side) -> Known:
    if side.table:
        return Known(side.table.body)
    return Known(side.quota_source) if isinstance(side.quota_source, Grid) else Known()


def _find_layout(side: Side, other: Side, log: Log) -> None:
    if side.table is None:
        return
    if other.table is None:
        priority.claim_column(side.table, other.options)
    elif _is_for_the_other(side.options.agent_column, side.table, other):
        side.options = replace(side.options, agent_column=None)
    known = _known(other)
    claim_named_columns(side.table, side.options, known, side.quota_source is not None)
    side.layout = layout_of(side.table, side.name, side.options, known, log)


def _is_for_the_other(column: str | None, table: Table, other: Side) -> bool:
    """Whether a column that was named for both sides is only in the other side's table."""
    if not column or column != other.options.agent_column or other.table is None:
        return False
    return not table.matching(column) and bool(other.table.matching(column))


def _find_agents(side: Side, other: Side, log: Log) -> None:
    if side.layout is None:
        return
    side.agents = read_agents(side.layout, other.layout)
    side.names = list(side.agents.names)
    _check_direction(side, other)


def _check_direction(side: Side, other: Side) -> None:
    """Two matrices of one shape cannot both have their agents in rows."""
    ours, theirs = side.layout, other.layout
    if not (isinstance(ours, Matrix) and isinstance(theirs, Matrix) and side.names == other.names):
        return
    across = [
        {terms.key(table.headings[c]) for c in table.free()} - {""}
        for table in (ours.table, theirs.table)
    ]
    down = set(map(terms.key, side.names))
    is_square = down <= across[0] and not any(map(is_number, across[0] - down))
    is_alike = across[0] == across[1] and ours.table.body.turned == theirs.table.body.turned
    has_questions = any(question for question, _ in ours.found.values())
    if is_alike and not is_square and not has_questions:
        raise ours.table.refusal(
            f"this has the same rows and columns as {theirs.table.body.source}, so one of them has "
            "its agents in columns; say which, as in --agents firms=columns,workers=rows"
        )


def _find_quotas(side: Side, other: Side, log: Log) -> None:
    source = side.quota_source
    if isinstance(source, Grid):
        _quotas_from_table(side, other, source, log)
        return
    if side.table is None and other.layout:
        side.names = _those_named(other.layout)
        log.report.notice(
            f"the {side.name} are those whom the {other.name} name: {some(side.names, 12)}"
        )
    side.quotas = [1 if source is None else source] * len(side.names)
    if side.table and side.agents and source is None:
        _quotas_from_column(side, side.table, side.agents, log)


def _those_named(layout: Layout) -> list[str]:
    by_key: dict[str, str] = {}
    for name in sorted(identifiers(layout.named_partners())):
        if not says_no_value(name):
            by_key.setdefault(name.casefold(), name)
    return list(by_key.values())


def _quotas_from_column(side: Side, table: Table, agents: Agents, log: Log) -> None:
    for column in (column for column, role in table.roles.items() if role == "quotas"):
        given = agent_numbers(table, agents, column, "quota", side.options.decimal, log)
        side.quotas = np.nan_to_num(given, nan=1).astype(int).tolist()
        if 0 < len(without := np.flatnonzero(np.isnan(given))) < len(given):
            names = some([side.names[agent] for agent in without.tolist()])
            log.report.notice(f"{table.body.source}: no quota is given for {names}, so it is 1")


def _quotas_from_table(side: Side, other: Side, grid: Grid, log: Log) -> None:
    roster = Roster(side.name, side.names, log.report) if side.table else None
    mentions = set(side.names) if side.table or not other.layout else other.layout.mentions
    given = read_quota_table(grid, side.options, roster, mentions, log)
    extra = [name for name in given if roster is None or name not in roster]
    missing = [name for name in side.names if name not in given]
    log.add(grid.fault(_no_quota(side.name, name, extra)) for name in missing)
    if roster is not None:
        roster.tell(grid.source)
        if extra and not missing:
            log.report.notice(f"{grid.source}: no preferences were found for {some(extra)}")
    side.names += extra
    side.quotas = [given.get(name, 1) for name in side.names]


def _no_quota(side: str, name: str, spare: list[str]) -> str:
    close = nearest(name, spare)
    return f"the {side[:-1]} {name!r} has no quota here" + (f"; is it {close!r}?" if close else "")


def _find_lists(side: Side, other: Side, log: Log) -> None:
    if side.layout is None or side.agents is None:
        return
    body = side.layout.table.body
    partners = Roster(other.name, other.names, log.report)
    entries = side.layout.entries(side.agents.rows, partners)
    owners = side.agents.owners[entries.rows]
    side.lists = Lists(body, entries, owners, len(side.names), other.names, log)
    partners.tell(body.source)


def _check_split_lists(side: Side, other: Side, log: Log) -> None:
    """In a long table a slip in a name makes a new agent, which takes a rank from the real one."""
    if not (isinstance(side.layout, Long) and side.agents and side.lists and other.lists):
        return
    unlisted = (agent for agent in other.lists.unlisted().tolist() if side.lists.keys(agent))
    for agent in islice(unlisted, _MOST_SLIPS):
        name = side.names[agent]
        close = nearest(name, [each for each in side.names if each != name])
        theirs = side.lists.keys(side.names.index(close)) if close else []
        ranks = sorted(theirs + side.lists.keys(agent))
        if theirs and ranks == list(range(1, len(ranks) + 1)):
            cause = f"is {name!r} a slip for {close!r}? Their ranks make one list"
            log.add(
                [side.lists.body.fault(cause, side.agents.first_row(agent), side.agents.column)]
            )


def _check_ignored(sides: Iterable[Side]) -> None:
    """A slip in `--ignore` would leave the column read."""
    sides = list(sides)
    tables = [side.table for side in sides if side.table]
    for name in {name for side in sides for name in side.options.ignore}:
        if not any(table.matching(name) for table in tables):
            tables[-1].column(name, "--ignore")


def _rank_applicants(side: Side, other: Side, draft: Draft, log: Log) -> None:
    if other.table and other.agents and other.lists:
        options = side.options
        keys = priority.keys(other.table, other.agents, other.names, other.name, options, log)
        side.lists = priority.applicants(
            other.lists, keys, other.names, len(side.names), other.table, log
        )
        if options.priority_lottery:
            draft.drawn = f"lottery:{options.seed}"
        log.report.part(
            f"the {side.name}",
            ranking=priority.describe(other.table, options),
            agents=len(side.names),
        )


def _report(side: Side, other: Side, log: Log) -> None:
    if side.layout is None or side.lists is None or other.lists is None:
        return
    table, body = side.layout.table, side.layout.table.body
    by_role: dict[str, list[int]] = {}
    for column, role in sorted(table.roles.items()):
        by_role.setdefault(role, []).append(column)
    unread = [c for c in table.free() if table.filled[c]]
    ignored = sorted(by_role.pop("ignored", []) + unread)
    by_role = {"names": by_role.pop("agents")} | by_role
    direction = ", a column for each agent" if body.turned else ""
    log.report.part(
        body.source,
        read_as=f"the {side.name}' preferences: {side.layout.describe()}{direction}",
        **{
            role.replace("side", "sides"): table.describe(columns)
            for role, columns in by_role.items()
        },
        agents=len(side.names),
        pairs=len(side.lists.owners),
        ignored_columns=[table.label(column) for column in ignored],
        ignored_rows=[some(table.left_out)] if table.left_out else None,
    )
    if log.faults:
        return
    if other.table and (unlisted := other.lists.unlisted().tolist()):
        names = some(in_natural_order([side.names[agent] for agent in unlisted]))
        side.layout.notice(f"no {other.name[:-1]} lists {names}")
    has_quotas = side.quota_source is not None or "quotas" in by_role
    if side.name == "firms" and not has_quotas and (unread or len(side.names) < len(other.names)):
        side.layout.notice(
            "no quotas were found, so the firms have 1 seat each; "
            "--quotas or --quota-column gives them"
        )


def _locate(sides: dict[str, Side], elsewhere: Locator, faults: Iterable[Fault]) -> list[Fault]:
    """Faults of tables are placed as they are found. That leaves ties, and a document's own."""
    placed: list[Fault] = []
    own: list[Fault] = []
    for fault in faults:
        side = sides.get(str(fault.path[0])) if fault.path else None
        if side and side.lists and fault.path[2:3] == ("ranking",):
            agent = str(fault.path[1])
            cause = f"the {side.name[:-1]} {agent!r} has {fault.cause}"
            placed.append(side.lists.fault(cause, side.lists.first_tie(side.names.index(agent))))
        else:
            (own if fault.path else placed).append(fault)
    return [*elsewhere(own), *sorted(dict.fromkeys(placed), key=_in_file_order)]


def _in_file_order(fault: Fault) -> tuple[str, tuple[str, str]]:
    return fault.file or "", natural_key(fault.place or "")
