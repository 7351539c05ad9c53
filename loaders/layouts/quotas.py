"""Quotas and priority scores: a number for each agent, in a column or in a table of its own."""

from __future__ import annotations

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster, identifier
from loaders.files.grid import Grid, Integers
from loaders.layouts.agents import Agents, names_column
from loaders.layouts.layout import Log
from loaders.tables import terms
from loaders.tables.header import rows_above, table_under, without_margins
from loaders.tables.table import Known, Table, cell_faults
from loaders.tables.values import Floats, is_number, numbers, says_no_value
from stablelattice.base.names import some


def own_quota_column(table: Table, options: ReadOptions, known: Known) -> int | None:
    """The quotas beside a side's preferences, where a partner may be called Max or Open Places."""
    if options.quota_column:
        return table.column(options.quota_column, "--quota-column")
    headed = [
        column
        for column in table.free()
        if terms.may_be_quota(heading := table.headings[column])
        and table.filled[column]
        and (_is_exact(heading) or heading not in known)
    ]
    sure = [column for column in headed if terms.is_surely_quota(table.headings[column])]
    column = _one_of(table, sure or headed)
    if column is not None and not sure:
        cause = f"{table.headings[column]!r} may hold quotas"
        advice = "if so name it with --quota-column, and if not with --ignore"
        raise table.refusal(f"{cause}; {advice}", column)
    return column


def _is_exact(heading: str) -> bool:
    return terms.key(heading) in ("quota", "capacity")


def _quota_column(table: Table, options: ReadOptions) -> int | None:
    """The column that the user named, or the one that is headed as quotas."""
    if options.quota_column:
        return table.column(options.quota_column, "--quota-column")
    headed = [
        c for c in table.free() if terms.is_quota_heading(table.headings[c]) and table.filled[c]
    ]
    return _one_of(table, headed)


def _one_of(table: Table, headed: list[int]) -> int | None:
    exact = [column for column in headed if _is_exact(table.headings[column])]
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
    if what == "quota":
        is_bad |= (values[used] < 0) | (values[used] % 1 > 0) | (values[used] > 1e18)
    expected = "a whole number, 0 or more" if what == "quota" else "a number"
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


def read_quota_table(
    grid: Grid, options: ReadOptions, roster: Roster | None, mentions: set[str], log: Log
) -> dict[str, int]:
    """The quotas in a table of names and numbers, by the roster's names where it has them."""
    table = _quota_table(grid, options, mentions, log)
    column = _quota_column(table, options)
    free = [c for c in table.free() if c != column]
    if not free or (column is None and len(free) == 1):
        if column is None and terms.agent_heading_rank(table.headings[0]) is not None:
            raise table.refusal("there are names here, but no column of quotas")
        table, free, column = _numbered(table), [0], 1
    names = names_column(table, free, mentions) if len(free) > 2 or column is not None else free[0]
    if column is None:
        column = _only_numbers(table, [c for c in free if c != names])
    texts = [identifier(text) for text in table.body.spell(table.body.codes[:, names])]
    texts = [(roster.find(text) if roster else None) or text for text in texts]
    index = {name: n for n, name in enumerate(dict.fromkeys(filter(None, texts)))}
    agents = Agents(list(index), np.array([index.get(text, -1) for text in texts], int), names)
    quotas = agent_numbers(table, agents, column, "quota", options.decimal, log)
    log.add(
        table.body.fault(f"{agents.names[agent]!r} has no quota", agents.first_row(agent), column)
        for agent in np.flatnonzero(np.isnan(quotas)).tolist()
    )
    log.add(
        table.body.fault("this quota has no name", row, names)
        for row in np.flatnonzero((agents.owners < 0) & (table.body.codes[:, column] != 0)).tolist()
    )
    log.report.part(
        grid.source,
        read_as="quotas",
        names=table.label(names),
        quotas=table.label(column),
        ignored_columns=[table.label(c) for c in table.free() if c not in (names, column)],
        ignored_rows=[some(table.left_out)] if table.left_out else None,
    )
    return dict(zip(agents.names, np.nan_to_num(quotas, nan=1).astype(int).tolist(), strict=True))


def _quota_table(grid: Grid, options: ReadOptions, mentions: set[str], log: Log) -> Table:
    if not grid.height:
        raise grid.refusal("there are no quotas here")
    if _runs_across(grid, mentions):
        grid = grid.with_rows(slice(-2, None)).transposed()
    top = grid.top()
    wide = [
        row for row, cells in enumerate(top) if len(cells) - cells.count("") > 1 or grid.width == 1
    ]
    wanted = terms.key(options.quota_column or "")
    headed = [
        row
        for row in wide
        if not any(map(is_number, top[row]))
        and any(
            terms.key(c) == wanted if wanted else terms.is_quota_heading(c) for c in top[row] if c
        )
    ]
    first = next((row for row, cells in enumerate(top) if _is_data(cells, grid.width)), len(top))
    header = next((row for row in reversed(headed) if row <= first), None)
    if header is None and first and _is_heading(top[first - 1], mentions):
        header = first - 1
    if header is None:
        table = Table.under(grid.with_rows(slice(first, None)), None)
        table.left_out += rows_above(grid, first, log.report)
    else:
        table = table_under(grid, header, log.report)
    is_an_agent = identifier(table.body.row(-1)[0]) in mentions if table.body.height else True
    return without_margins(table, Known(), log.report, totals=not is_an_agent)


def _is_data(cells: list[str], width: int) -> bool:
    """A name and a number, and not the heading 0 that pandas gives a series."""
    filled = [cell for cell in cells if cell]
    is_series_heading = filled == ["0"] and width == 2
    return any(map(is_number, filled)) and len(filled) >= min(2, width) and not is_series_heading


def _is_heading(cells: list[str], mentions: set[str]) -> bool:
    """The row above the first number, unless it is an agent's whose quota is wrong or missing."""
    return not mentions.intersection(cells)


def _runs_across(grid: Grid, mentions: set[str]) -> bool:
    """Whether the names are in one row, with the quotas in the next."""
    if grid.height != 2 or grid.width < 2:
        return False
    names, quotas = grid.top()
    if grid.width == 2 and not all(name in mentions and not is_number(name) for name in names):
        return False
    return all(map(is_number, quotas[1:])) and not any(map(terms.is_quota_heading, names[1:]))


def _numbered(table: Table) -> Table:
    """A lone column of numbers, as R writes a vector, belongs to the agents 1, 2, …"""
    turned = table.body.transposed().with_heading([str(n + 1) for n in range(table.body.height)])
    numbered = Table.under(turned.transposed(), None)
    numbered.left_out = table.left_out
    return numbered


def _only_numbers(table: Table, columns: list[int]) -> int:
    found = [
        column
        for column in columns
        if any(map(is_number, table.sample(column)))
        and (column or not terms.is_index_heading(table.headings[column]))
    ]
    if len(found) != 1:
        raise table.refusal("no one column is headed as quotas; name it with --quota-column")
    return found[0]
