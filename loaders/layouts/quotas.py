"""Quotas and priority scores: a number for each agent, in a column or in a table of its own."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster, identifiers
from loaders.files.grid import Grid, Integers, from_rows
from loaders.layouts.agents import Agents, by_full_name, names_column
from loaders.layouts.layout import Log
from loaders.tables import terms
from loaders.tables.evidence import Known, Mentioned
from loaders.tables.header import find_table
from loaders.tables.table import Table, cell_faults
from loaders.tables.values import Floats, is_number, numbers, says_no_value
from loaders.tables.vocabulary import ABOUT_AGENT, LEAST, NO_QUOTA
from stablelattice.base.names import in_natural_order


def own_quota_column(table: Table, side: str, options: ReadOptions, known: Known) -> int | None:
    """The quotas beside a side's preferences, where a partner may be called Max or Open Places."""
    if options.quota_column:
        return table.column(options.quota_column, "--quota-column")
    headed = [
        column
        for column in table.free()
        if terms.may_be_quota(heading := table.headings[column])
        and table.filled[column]
        and (terms.is_exactly_quota(heading) or heading not in known)
    ]
    sure = [column for column in headed if terms.is_surely_quota(table.headings[column])]
    column = _one_of(table, sure or headed)
    if column is not None and not sure:
        cause = f"{table.headings[column]!r} may hold quotas"
        flag = "--quota-column" + " workers=COLUMN" * (side == "workers")
        advice = f"if so name it with {flag}, and if not with --ignore"
        raise table.refusal(f"{cause}; {advice}", column)
    return column


def _one_of(table: Table, headed: list[int]) -> int | None:
    exact = [column for column in headed if terms.is_exactly_quota(table.headings[column])]
    found = exact or [column for column in headed if any(map(is_number, table.sample(column)))]
    if len(found) > 1:
        cause = f"the quotas could be in {table.describe(found)}"
        raise table.refusal(f"{cause}; say which with --quota-column")
    return found[0] if found else None


def agent_numbers(
    table: Table, agents: Agents, column: int, what: str, decimal: str | None, log: Log
) -> Floats:
    """Each agent's `quota`, `score` or `rank` in a column; NaN for an agent that has none."""
    body = table.body
    rows = agents.rows
    codes = body.codes[:, column][rows]
    values = numbers(body, codes, decimal, ranks=what == "rank")
    used = body.distinct(codes)
    is_bad = np.isnan(values[used])
    if what in ("quota", "limit"):
        is_bad |= (values[used] < 0) | (values[used] % 1 > 0) | (values[used] > 1e18)
    expected = "a whole number, 0 or more" if what in ("quota", "limit") else "a number"
    causes = {
        code: f"a {what} must be {expected}, not {body.texts[code]!r}"
        for code in used[is_bad].tolist()
        if not says_no_value(body.texts[code])
    }
    log.add(cell_faults(body, rows, np.broadcast_to(column, rows.shape), codes, causes.items()))
    values[list(causes)] = 1  # So that no second fault follows from it.
    given = values[codes]
    if np.isnan(given).any():
        rows, given = rows[~np.isnan(given)], given[~np.isnan(given)]
    return _one_each(body, agents, rows, given, column, log)


def _one_each(
    body: Grid, agents: Agents, rows: Integers, given: Floats, column: int, log: Log
) -> Floats:
    owners = agents.owners[rows]
    each = np.full(len(agents.names), np.nan)
    each[owners] = given
    for agent in np.unique(owners[each[owners] != given])[:200].tolist():
        own = np.flatnonzero(owners == agent)
        first, second = int(rows[own[0]]), int(rows[own[given[own] != given[own[0]]][0]])
        cause = (
            f"{agents.names[agent]!r} has {body.cell(second, column)} here, "
            f"but {body.cell(first, column)} in {body.row_name(first)}"
        )
        log.add([body.fault(cause, second, column)])
    return each


def read_listing(
    grid: Grid, options: ReadOptions, roster: Roster | None, mentions: set[str], log: Log
) -> tuple[Table, Agents]:
    """A table with a row of facts for each agent, named as in the `roster` where they are in it."""
    if not grid.height:
        raise grid.refusal("there is no table here")
    if _runs_across(grid, mentions):
        grid = grid.with_rows(slice(-2, None)).transposed()
    grid = _as_whole_lines(grid, mentions)
    own = ReadOptions(quota_column=options.quota_column or options.priority_column)
    table = find_table(grid, own, Mentioned(mentions), log.report)
    if not table.body.height:
        raise table.refusal("there are no rows under this header")
    for name in options.ignore:
        table.leave_out(table.matching(name), "--ignore")
    if _is_vector(table, mentions):
        table = _numbered(table)
    given = table.matching(own.quota_column) if own.quota_column else []
    free = [
        c for c in table.free() if c not in given and not terms.is_quota_heading(table.headings[c])
    ]
    is_plain = len(free) == table.body.width == 2 and table.look(1) == "number"
    agents = None if is_plain else by_full_name(table, free, mentions)
    column = agents.column if agents else 0 if is_plain else names_column(table, free, mentions)
    table.claim([column], "agents")
    texts = [agents.names[n] if n >= 0 else "" for n in agents.owners] if agents else None
    return table, agents_named(
        texts or table.body.spell(table.body.codes[:, column]), column, roster
    )


def agents_named(texts: list[str], column: int, roster: Roster | None = None) -> Agents:
    """The agents of rows with these names."""
    texts = [(roster.find(text) if roster else None) or text for text in identifiers(texts)]
    index = {name: n for n, name in enumerate(dict.fromkeys(filter(None, texts)))}
    return Agents(list(index), np.array([index.get(text, -1) for text in texts], int), column)


def listed_quota_column(table: Table, options: ReadOptions) -> int | None:
    """The column that the user named, that is headed as quotas, or that alone has numbers."""
    if options.quota_column:
        return table.column(options.quota_column, "--quota-column")
    unread = table.unread()
    headed = _one_of(table, [c for c in unread if terms.is_quota_heading(table.headings[c])])
    if headed is not None:
        return headed
    found = [column for column in unread if _may_hold_quotas(table, column)]
    if len(found) > 1:
        cause = f"the quotas could be in {table.describe(found)}; say which with --quota-column"
        shared = [c for c in unread if c not in found and len(table.texts([c])) < table.body.height]
        cause += (
            f"; if one limits each group in {table.describe(shared)}, add --supervisor-column"
            * bool(shared)
        )
        raise table.refusal(cause)
    # Such a column is no quotas as it stands, but neither does each firm have one seat.
    found = found or [c for c in unread if _may_hold_sizes(table, c)]
    return found[0] if found else None


def _may_hold_sizes(table: Table, column: int) -> bool:
    is_range = any(re.fullmatch(r"\d\d? ?[-–] ?\d\d?", cell) for cell in table.sample(column))
    return is_range or terms.is_surely_quota(table.headings[column])


def _may_hold_quotas(table: Table, column: int) -> bool:
    cells, heading = table.sample(column), table.headings[column]
    is_index = column < table.having("agents")[0] and (
        (terms.is_index_heading(heading) and bool(table.head.rows[0]))
        or (len(cells) > 2 and cells == in_natural_order(set(cells)))
    )
    is_other = terms.says(heading, LEAST | NO_QUOTA | ABOUT_AGENT - {"number", "total"})
    return not (is_index or is_other) and any(
        re.match(r"-?\d+([.,]\d+)?($| [a-zà-ÿ]+$)", c) for c in cells
    )


def required_numbers(
    table: Table, agents: Agents, column: int, what: str, decimal: str | None, log: Log
) -> Floats:
    """As `agent_numbers`, where every agent must have one."""
    body = table.body
    given = agent_numbers(table, agents, column, what, decimal, log)
    log.add(
        body.fault(f"{agents.names[agent]!r} has no {what}", agents.first_row(agent), column)
        for agent in np.flatnonzero(np.isnan(given)).tolist()
    )
    # So that no tie follows from the fault.
    return np.where(np.isnan(given), np.arange(len(given)) + np.pi, given)


def _as_whole_lines(grid: Grid, mentions: set[str]) -> Grid:
    """A bare list of names may be on one line, or have been split at their spaces or commas."""
    if grid.height == 1 and len(mentions.intersection(grid.row(0))) == grid.width > 2:
        return grid.transposed()
    if grid.width == 1 or grid.separator not in (" ", ","):
        return grid
    joint = grid.separator.strip() + " "
    if not any(joint.join(filter(None, c)) in mentions for c in grid.top() if c[1]):
        return grid
    lines = [joint.join(filter(None, cells)) for cells in grid.top(grid.height)]
    if len(mentions.intersection(lines)) < len(mentions.intersection(grid.spell(grid.codes[:, 0]))):
        return grid
    return replace(from_rows(grid.file, ([line] for line in lines)), rows=grid.rows)


def _runs_across(grid: Grid, mentions: set[str]) -> bool:
    """Whether the names are in one row, with the quotas in the next."""
    if grid.height != 2 or grid.width < 2:
        return False
    names, quotas = grid.top()
    if grid.width == 2 and not all(name in mentions and not is_number(name) for name in names):
        return False
    return all(map(is_number, quotas[1:])) and not any(map(terms.is_quota_heading, names[1:]))


def _is_vector(table: Table, mentions: set[str]) -> bool:
    """Whether a lone column is of numbers that are not the agents' ids."""
    if table.body.width > 1 or table.look(0) != "number":
        return False
    ids = identifiers(table.texts([0]))
    has_all = len(ids) == table.body.height and {m for m in mentions if m.isdecimal()} <= set(ids)
    heading = table.headings[0]
    is_headed = terms.agent_heading_rank(heading) is not None or terms.noun(heading)
    is_named = len(heading) > 2 and not terms.is_limit_heading(heading)
    are_ids = is_named or max(map(len, ids)) > len(str(len(ids)))
    return not (is_headed or (has_all and mentions and are_ids))


def _numbered(table: Table) -> Table:
    """A lone column of numbers, as R writes a vector, belongs to the agents 1, 2, …"""
    turned = table.body.transposed().with_heading([str(n + 1) for n in range(table.body.height)])
    numbered = Table.under(turned.transposed(), None)
    numbered.left_out = table.left_out
    return numbered
