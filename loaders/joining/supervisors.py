"""Supervisors: a column of the firms' listing, with limits there or in a table of their own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Grid
from loaders.joining.side import Side
from loaders.layouts.agents import Agents, read_agents
from loaders.layouts.layout import Log
from loaders.layouts.quotas import agents_named, listed_quota_column, read_listing, required_numbers
from loaders.tables import cell_lists, terms
from loaders.tables.evidence import Known
from loaders.tables.table import Table
from loaders.tables.turning import side_table
from loaders.tables.values import says_no_value, usual_look
from loaders.tables.vocabulary import LEAST, LIMIT, SUPERVISOR, TOTAL, folded
from stablelattice.base.names import some

Teams = dict[str, list[str]]
"""Each supervisor's firms."""


def claim_columns(table: Table, options: ReadOptions) -> None:
    """Set aside the firms' column of supervisors and that of their limits, if they have both."""
    if options.supervisor_column:
        table.claim([table.column(options.supervisor_column, "--supervisor-column")], "supervisors")
    named = table.matching(options.quota_column) if options.quota_column else []
    numbers = [c for c in table.unread() if table.look(c) == "number"]
    groups = [c for c in table.unread() if c not in numbers or _is_of_staff(table.headings[c])]
    for group in table.having("supervisors") or groups:
        others = [c for c in numbers if c != group and not terms.says(table.headings[c], LEAST)]
        limits = [c for c in others if c not in named and _is_limit_of(table, c, group, others)]
        if limits:
            table.roles |= {group: "supervisors", limits[-1]: "limits"}
            return


def _is_of_staff(heading: str) -> bool:
    return terms.says(heading, SUPERVISOR) and not terms.is_limit_heading(heading)


def _is_limit_of(table: Table, column: int, group: int, numbers: list[int]) -> bool:
    """`Lab limit` is the labs' by its heading, and `Max load` by its place and its values."""
    heading, theirs = table.headings[column], table.headings[group]
    is_limit = terms.is_limit_heading(heading)
    own = {word for c in table.having("agents") for word in terms.words(table.headings[c])}
    stems = [word[:6] for word in terms.words(theirs) if len(word) > 2 and word not in own | LIMIT]
    if is_limit and any(stem in folded(heading) for stem in stems):
        return True
    if is_limit and _is_of_staff(theirs) and terms.says(heading, SUPERVISOR):
        return True
    is_given = group in table.having("supervisors")
    has_quotas = any(
        c != column and (is_given or terms.is_quota_heading(table.headings[c])) for c in numbers
    )
    is_load = terms.says(heading, {"load", "workload"})
    is_likely = is_given or (
        is_limit and _is_of_staff(theirs) and not terms.is_exactly_quota(heading)
    )
    return (
        is_likely
        and (has_quotas or is_load)
        and column > group
        and _is_shared(table, column, group)
    )


def _is_shared(table: Table, column: int, group: int) -> bool:
    """Whether a column has one value for each group."""
    pairs = {tuple(pair) for pair in table.body.codes[:, [group, column]].tolist() if all(pair)}
    return len(pairs) == len({name for name, _ in pairs})


def check_shared_limits(firms: Side, log: Log) -> None:
    """Under any headings, one number for each group, below its firms' seats, looks like a limit."""
    if not firms.listing or firms.listing[0].having("supervisors"):
        return
    table, agents = firms.listing
    quota = dict(zip(firms.names, firms.quotas, strict=True))
    for group in (c for c in table.unread() if table.look(c) == "text"):
        if terms.says(table.headings[group], SUPERVISOR):
            log.notice(table, f"{table.label(group)} is ignored; --supervisors gives their limits")
        teams = _teams(table, agents, group)
        for column in table.unread() if 1 < len(teams) < len(agents.names) else ():
            cells, heading = table.sample(column), table.headings[column]
            if (
                not all(map(str.isdecimal, cells))
                or (terms.is_about_agent(heading) and not terms.says(heading, TOTAL))
                or not _is_shared(table, column, group)
            ):
                continue
            limits = dict(
                cells
                for cells in table.body.with_columns(np.array([group, column])).top(200)
                if all(cells)
            )
            binds = (
                max(map(quota.__getitem__, team))
                <= int(limits.get(name, "0")[:9])
                < sum(map(quota.__getitem__, team))
                for name, team in teams.items()
            )
            if any(binds):
                cause = f"{heading!r} may be a limit for each {table.headings[group]!r}"
                advice = (
                    f"if so use --supervisor-column {table.headings[group]!r}, and if not --ignore"
                )
                log.add([table.head.fault(f"{cause}; {advice}", 0, column)])


def _teams(table: Table, firms: Agents, column: int) -> Teams:
    teams: Teams = {}
    owners = _owners(table, column)
    for row in np.flatnonzero((firms.owners >= 0) & (owners.owners >= 0)).tolist():
        team = teams.setdefault(owners.names[owners.owners[row]], [])
        team += [name for name in [firms.names[firms.owners[row]]] if name not in team]
    return teams


def _owners(table: Table, column: int) -> Agents:
    """The supervisor in each row. A name in another case is the same one."""
    spelt: dict[str, str] = {}
    cells = table.body.spell(table.body.codes[:, column])
    names = ["" if says_no_value(c) else spelt.setdefault(c.casefold(), c) for c in cells]
    return agents_named(names, column)


def read_supervisors(firms: Side, workers: Side, log: Log) -> tuple[Side, Teams] | None:
    """The supervisors as a side that stands in for their firms, if there are any."""
    source = firms.supervisor_source
    if source is None and not (firms.listing and firms.listing[0].having("supervisors")):
        return None
    if firms.table or not firms.listing:
        table = firms.tables[-1] if firms.tables else workers.tables[0]
        cause = f"a supervised {log.words.firm} has no list of its own, so give only --quotas"
        columns = table.having("supervisors") + table.having("limits")
        raise table.refusal(
            cause + f"; or leave out {table.describe(columns)} with --ignore" * bool(columns)
        )
    table, listed = firms.listing
    staff = Side("firms", replace(firms.options, quota_column=None, agent_column=None))
    if isinstance(source, Grid):
        _read_own_table(staff, source, firms, workers, log)
    column = _column_of_names(table, staff.names)
    teams = (
        _teams(table, listed, column) if column is not None else _listed_teams(staff, firms, log)
    )
    if not teams:
        raise table.refusal("no column here names supervisors; name it with --supervisor-column")
    if column is not None:
        table.claim([column], "supervisors")
        _check_one_each(table, column, [*teams, *staff.names], log)
    limits = _limits(staff, table, source, log)
    return _with_limits(staff, teams, limits, table, log)


def _read_own_table(staff: Side, grid: Grid, firms: Side, workers: Side, log: Log) -> None:
    """With a priority it gives only their limits, and otherwise their rankings too."""
    if staff.options.has_priority or workers.table is None:
        mentions = set(
            firms.tables[0].texts(firms.tables[0].having("supervisors") or firms.tables[0].unread())
        )
        staff.listing = read_listing(grid, staff.for_listing(workers), None, mentions, log)
        staff.agents = staff.listing[1]
    else:
        table = staff.table = side_table(grid, staff.options, Known(workers.table.body), log.report)
        table.claim(
            [
                c
                for c in table.unread()
                if terms.is_limit_heading(table.headings[c])
                and table.headings[c] not in workers.names
            ][:1],
            "quotas",
        )
        table.claim(_columns_of_firms(table, firms, log), "firms")
        staff.find_layout(workers, log)
        staff.agents = read_agents(staff.layout, None) if staff.layout else None
    staff.names = list(staff.agents.names) if staff.agents else []
    staff.find_lists(workers, log)


def _column_of_names(table: Table, names: list[str]) -> int | None:
    keys = set(map(terms.key, names))
    hits = {c: len(keys.intersection(map(terms.key, table.texts([c])))) for c in table.unread()}
    headed = [c for c in table.unread() if _is_of_staff(table.headings[c])]
    named = [c for c in headed or hits if hits[c] and (headed or table.look(c) == "text")]
    found = table.having("supervisors") or sorted(named, key=lambda c: -hits[c]) or headed
    return found[0] if found else None


def _columns_of_firms(table: Table, firms: Side, log: Log) -> list[int]:
    roster = firms.roster(log)
    return [
        column
        for column in table.unread()[1:]
        if usual_look(cells := table.sample(column)) == "text"
        and all(any(map(roster.find, cell_lists.possible_names(cell))) for cell in cells)
    ]


def _listed_teams(staff: Side, firms: Side, log: Log) -> Teams:
    """Their own table may list each one's firms."""
    teams: Teams = {}
    if staff.agents is None:
        return teams
    table, roster = staff.tables[0], firms.roster(log)
    table.claim(_columns_of_firms(table, firms, log), "firms")
    for column in table.having("firms"):
        for row in staff.agents.rows[table.body.codes[staff.agents.rows, column] != 0].tolist():
            tiers = cell_lists.listed_names(table.body.cell(row, column), roster.find)
            names = [name for tier in tiers for name in tier]
            log.add(
                table.body.fault(roster.why_not(n), row, column)
                for n in names
                if not roster.find(n)
            )
            teams.setdefault(staff.names[staff.agents.owners[row]], []).extend(
                filter(None, map(roster.find, names))
            )
    return teams


def _check_one_each(table: Table, column: int, names: list[str], log: Log) -> None:
    for row, cell in enumerate(table.body.spell(table.body.codes[:, column])):
        parts = (
            cell_lists.items(cell.replace("&", ";").replace("/", ";").replace(" and ", ";"))
            if cell
            else []
        )
        if len(parts) > 1 and (";" in cell or any(part in names for part in parts)):
            cause = f"a {log.words.firm} has one supervisor, but {cell!r} names {len(parts)}"
            log.add([table.body.fault(cause, row, column)])


def _limits(staff: Side, table: Table, source: Grid | int | None, log: Log) -> dict[str, int] | int:
    """By name, from their own table or else from the firms'; or one for all."""
    if isinstance(source, int):
        table.leave_out(table.having("limits"), "the limits are given elsewhere")
        return source
    agents, columns = (
        _owners(table, (table.having("supervisors") or [0])[0]),
        table.having("limits"),
    )
    if staff.agents:
        own = staff.tables[0]
        headed = own.having("quotas") or [
            c for c in own.unread() if terms.is_limit_heading(own.headings[c])
        ]
        column = headed[0] if len(headed) == 1 else listed_quota_column(own, staff.options)
        if column is not None:
            table.leave_out(columns, "the limits are given elsewhere")
            table, agents, columns = own, staff.agents, [column]
            own.claim(columns, "limits")
    if not columns:
        raise table.refusal(
            "the supervisors have no limits; give them with --supervisors FILE or N"
        )
    limits = required_numbers(table, agents, columns[0], "limit", staff.options.decimal, log)
    return dict(zip(agents.names, limits.astype(int).tolist(), strict=True))


def _with_limits(
    staff: Side, teams: Teams, limits: dict[str, int] | int, table: Table, log: Log
) -> tuple[Side, Teams]:
    staff.names = staff.names or list(teams)
    roster = Roster("supervisors", staff.names, log.report)
    source = staff.tables[0].body if staff.tables else table.body
    log.add(source.fault(roster.why_not(name)) for name in teams if not roster.find(name))
    teams = {own: team for name, team in teams.items() if (own := roster.find(name))}
    if idle := [name for name in staff.names if name not in teams]:
        log.report.notice(f"{source.source}: left out {some(idle)}, who supervise nothing")
    by_key = {} if isinstance(limits, int) else {terms.key(n): limit for n, limit in limits.items()}
    staff.quotas = [
        limits if isinstance(limits, int) else by_key.get(terms.key(n), 0) for n in staff.names
    ]
    return staff, teams
