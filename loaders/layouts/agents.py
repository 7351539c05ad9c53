"""Whose row each row is: finding the column of names, and those who answered twice."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loaders.base.roster import identifiers
from loaders.files.grid import Codebook, Integers
from loaders.layouts.layout import Layout
from loaders.tables import terms
from loaders.tables.table import Table, describe_row
from loaders.tables.times import moments
from loaders.tables.values import is_broken, says_no_value
from loaders.tables.vocabulary import TIME
from stablelattice.base.names import some

_UNRANKED = 9
_NO_NAME = re.compile(r"\d\d?[ .-]?[A-Za-z]|\d+[.,]\d+")


@dataclass
class Agents:
    """`owners` has the agent's index in `names` for each row, or -1 for a row that is not read."""

    names: list[str]
    owners: Integers
    column: int

    @cached_property
    def rows(self) -> Integers:
        return np.flatnonzero(self.owners >= 0).astype(np.int32)

    def first_row(self, agent: int) -> int | None:
        rows = np.flatnonzero(self.owners == agent)
        return int(rows[0]) if rows.size else None


def read_agents(layout: Layout, other: Layout | None) -> Agents:
    """The agents of a table. `other` is the other side's, whose mentions of them settle doubts."""
    table, body = layout.table, layout.table.body
    claimed = table.having("agents")
    free = sorted(set(table.free()).difference(layout.columns))
    mentions = other.mentions if other else set()
    agents = None if claimed else by_full_name(table, free, mentions)
    if agents is None:
        column = claimed[0] if claimed else names_column(table, free, mentions)
        table.claim([column], "agents")
        used = body.distinct(body.codes[:, column])
        agents = _numbered(body.codes[:, column], used, body.spell(used), column)
    _check_names(layout, agents)
    if len(set(map(str.casefold, agents.names))) < len(agents.names):
        agents = _merge_cases(layout, agents, mentions)
    if layout.one_row_each:
        _keep_one_row(layout, agents)
        _check_addresses(layout, agents, free)
    return agents


def _numbered(codes: Integers, used: Integers, texts: list[str], column: int) -> Agents:
    """The agents of rows with these codes, given the text for each code that is `used`."""
    names = identifiers(texts)
    numbers = np.full(int(codes.max(initial=0)) + 1, -1, np.int32)
    if names == texts:
        numbers[used] = np.arange(len(used))
        return Agents(names, numbers[codes], column)
    distinct = Codebook(())
    numbers[used] = distinct.codes(names)
    return Agents(list(distinct), numbers[codes], column)


def by_full_name(table: Table, free: list[int], mentions: set[str]) -> Agents | None:
    """Given and family names joined, if the other side joins them or there is nothing better."""
    columns = terms.name_parts({column: table.headings[column] for column in free})
    if (
        not columns
        and len(free) == 2
        and not table.headings[free[1]]
        and any(", " in m for m in mentions)
    ):
        columns = free[::-1]  # A list of `Lind, Per` that was split at its commas.
    if not columns:
        return None
    given, family = (table.body.spell(table.body.codes[:, column]) for column in columns)
    keys = {mention.casefold() for mention in mentions}
    ways = [
        [way.format(*name).strip(", ") for name in zip(given, family, strict=True)]
        for way in ("{0} {1}", "{1}, {0}", "{1} {0}")
    ]
    names = max(ways, key=lambda names: _hits(keys, names))
    if keys:
        rivals = (_hits(keys, table.texts([c])) - (c in columns) for c in free)
        is_best = _hits(keys, names) > max(0, *rivals)
    else:
        is_best = all(_rank(table, c) > 2 or not table.filled[c] or c in columns for c in free)
    if not is_best:
        return None
    table.claim(columns, "agents")
    texts = Codebook()
    codes = texts.codes(names)
    return _numbered(codes, np.arange(1, len(texts)), list(texts)[1:], columns[0])


def _hits(keys: set[str], texts: list[str]) -> int:
    return len(keys.intersection(map(terms.key, texts)))


def names_column(table: Table, free: list[int], mentions: set[str]) -> int:
    """The column of `free` that has the names which the other side uses, or else is headed so."""
    free = [column for column in free if table.filled[column]] or free
    if not free:
        raise table.refusal("there is no column for the agents' names")
    hits = dict.fromkeys(free, 0)
    if len(free) > 1 and mentions:
        keys = {mention.casefold() for mention in mentions}
        hits = {c: _hits(keys, table.texts([c])) for c in free}
    likely = [column for column in free if 2 * hits[column] >= max(hits.values())]
    likely = _unless_all(likely, [c for c in likely if _is_other_fact(table, c)])
    counters = [c for c in likely if _is_index(table, c)]
    if len(counters) > 1 and terms.is_run(table.sample(counters[0])):
        likely.remove(counters.pop(0))
    rivals = [column for column in likely if column not in counters]
    if any(
        _rank(table, c) < _UNRANKED or hits[c] > max(hits[n] for n in counters)
        for c in rivals
        if counters
    ):
        likely = rivals
    likely.sort(key=lambda column: _rank(table, column))
    best, *others = likely
    if not max(hits.values()):
        return _by_heading(table, likely)
    codes = table.body.codes
    others = [c for c in others if not np.array_equal(codes[:, c], codes[:, best])]
    if others and not _rank(table, best) < min(2, _rank(table, others[0])):
        raise _ask(table, [best, *others])
    return best


def _by_heading(table: Table, likely: list[int]) -> int:
    """With nothing to match the names against, a heading must say, or else the values."""
    likely = _unless_all(likely, [column for column in likely if _is_index(table, column)])
    if _rank(table, likely[0]) == _UNRANKED:
        likely = _unless_all(likely, [c for c in likely if _is_code_or_mark(table, c)])
        if any(table.look(c) == "text" and table.tells_rows_apart(c, 1) for c in likely[1:]):
            likely = _unless_all(likely, [c for c in likely if terms.is_run(table.sample(c))])
        likely = _unless_all(likely, [c for c in likely if not table.tells_rows_apart(c)])
    best, *others = likely
    if _is_time(table, best) or terms.says(table.headings[best], TIME):
        cause = f"{table.label(best)} holds times, and there is no column for the agents' names"
        raise table.refusal(f"{cause}; name it with --agent-column")
    before = [
        c for c in table.free() if c < best and not (_is_time(table, c) or _is_index(table, c))
    ]
    is_weak = before or not table.tells_rows_apart(best, 1)
    if _rank(table, best) == _UNRANKED and others and table.headings[best] and is_weak:
        raise _ask(table, likely)
    if _rank(table, best) == 4 and others and _rank(table, others[0]) == 4:
        raise _ask(table, [best, others[0]])
    return best


def _ask(table: Table, columns: list[int]) -> Exception:
    cause = f"the agents' names could be in {table.describe(columns)}"
    return table.refusal(f"{cause}; say which with --agent-column")


def _unless_all(columns: list[int], dismissed: list[int]) -> list[int]:
    return [column for column in columns if column not in dismissed] or columns


def _rank(table: Table, column: int) -> int:
    rank = terms.agent_heading_rank(table.headings[column])
    return _UNRANKED if rank is None else rank


def _is_other_fact(table: Table, column: int) -> bool:
    is_headed = _rank(table, column) == _UNRANKED and terms.is_about_agent(table.headings[column])
    return is_headed or _is_time(table, column)


def _is_code_or_mark(table: Table, column: int) -> bool:
    """A class such as 7b, a mark, or the fraction that a spreadsheet keeps a time as."""
    cells = identifiers(table.sample(column))
    return 2 * sum(bool(_NO_NAME.fullmatch(cell)) for cell in cells) > len(cells)


def _is_time(table: Table, column: int) -> bool:
    return table.look(column) == "time"


def _is_index(table: Table, column: int) -> bool:
    is_numbers = all(map(str.isdecimal, table.sample(column)))
    return terms.is_index_heading(table.headings[column]) and is_numbers


def _check_names(layout: Layout, agents: Agents) -> None:
    table, body = layout.table, layout.table.body
    for row in np.flatnonzero(agents.owners < 0)[:1000].tolist():
        cells = body.spell(body.codes[row, layout.columns])
        if all(not cell or says_no_value(cell) for cell in cells):
            table.left_out.append(f"{describe_row(body, row)}: no name and no preferences")
            layout.notice(f"left out {describe_row(body, row)}, which has no name")
        else:
            layout.log.add([body.fault("this row has preferences but no name", row, agents.column)])
    rest = np.flatnonzero(agents.owners < 0)[1000:]
    with_preferences = rest[body.codes[rest][:, layout.columns].any(axis=1)].tolist()
    layout.log.add(
        body.fault("this row has no name", row, agents.column) for row in with_preferences
    )
    layout.log.add(
        body.fault(
            f"{name!r} is a spreadsheet's error, not a name", agents.first_row(n), agents.column
        )
        for n, name in enumerate(agents.names)
        if name[0] == "#" and is_broken(name)
    )


def _merge_cases(layout: Layout, agents: Agents, mentions: set[str]) -> Agents:
    """`ana` and `Ana` are one agent, unless the other side or their own lists tell them apart."""
    spellings: dict[str, list[int]] = {}
    for number, name in enumerate(agents.names):
        spellings.setdefault(name.casefold(), []).append(number)
    used: dict[str, list[str]] = {}
    for mention in mentions:
        used.setdefault(mention.casefold(), []).append(mention)
    names = list(agents.names)
    order = np.argsort(agents.owners, kind="stable")
    starts = np.searchsorted(agents.owners[order], np.arange(len(names) + 1))
    told: dict[str, list[str]] = {"different agents": [], "one agent": []}
    for folded, alike in spellings.items():
        written, mentioned = [names[number] for number in alike], used.get(folded, [])
        if len(alike) == 1 or len(mentioned) > 1 or not set(mentioned) <= set(written):
            continue
        quoted = " and ".join(map(repr, written))
        if _lists_clash(layout, [order[starts[n] : starts[n + 1]] for n in alike]):
            told["different agents"].append(quoted)
            continue
        told["one agent"].append(quoted)
        for number in alike:
            names[number] = min(mentioned or written)
    for outcome, groups in told.items():
        for quoted in groups[:5]:
            layout.notice(f"{quoted} differ only in case, and were read as {outcome}")
        if groups[5:]:
            layout.notice(f"{len(groups) - 5:,} more such names were each read as {outcome}")
    merged = Codebook(())
    numbers = np.append(merged.codes(names), -1)
    return Agents(list(merged), numbers[agents.owners], agents.column)


def _lists_clash(layout: Layout, rows: list[Integers]) -> bool:
    """Whether in a long table two spellings have a partner or a rank in common."""
    for column in () if layout.one_row_each else layout.columns:
        cells = [set(layout.table.body.codes[each, column].tolist()) for each in rows]
        if len(set().union(*cells)) < sum(map(len, cells)):
            return True
    return False


def _keep_one_row(layout: Layout, agents: Agents) -> None:
    body, keep = layout.table.body, layout.options.keep
    rows = agents.rows
    repeats: dict[int, list[int]] = {}
    for row in rows[(np.bincount(agents.owners[rows]) > 1)[agents.owners[rows]]].tolist():
        repeats.setdefault(int(agents.owners[row]), []).append(row)
    dropped = []
    for agent, own in repeats.items():
        name = agents.names[agent]
        if keep is None:
            where = some([body.row_name(row) for row in own])
            cause = (
                f"{name!r} answered more than once, in {where}; use --keep first or --keep last, "
                "or --agent-column if they are different people"
            )
            layout.log.add([body.fault(cause, own[1], agents.column)])
        own = _in_order_of_time(layout.table, own, layout.options.dates)
        for row in own[:-1] if keep == "last" else own[1:]:
            agents.owners[row] = -1
            dropped.append(f"{body.row_name(row)} ({name})")
    del agents.rows
    if keep and dropped:
        layout.notice(f"kept each agent's {keep} answer, and left out {some(dropped)}")
        layout.table.left_out += [f"{row}: another answer was kept" for row in dropped]


def _in_order_of_time(table: Table, rows: list[int], dates: str | None) -> list[int]:
    """An export may have been sorted since. Rows stay as they are unless times plainly differ."""
    for column in table.free():
        if not terms.says(
            table.headings[column],
            {"birth", "available", "naissance", "geburtsdatum", "nacimiento"},
        ):
            ways = moments([table.body.cell(row, column) for row in rows], dates).values()
            if orders := {tuple(np.argsort(seconds, kind="stable").tolist()) for seconds in ways}:
                return [rows[n] for n in orders.pop()] if len(orders) == 1 else rows
    return rows


def _check_addresses(layout: Layout, agents: Agents, free: list[int]) -> None:
    """One address under two names may be a second answer, or a parent of two."""
    table, rows = layout.table, agents.rows
    for column in (c for c in free if c not in table.roles and _rank(table, c) == 2):
        codes = table.body.codes[rows, column]
        shared = np.flatnonzero(np.bincount(codes) > 1)[:100].tolist()
        for code in [code for code in shared if "@" in table.body.texts[code]][:5]:
            where = some([table.body.row_name(row) for row in rows[codes == code].tolist()])
            layout.notice(
                f"{table.body.texts[code]} answered under different names, in {where}; "
                f"if that is one agent, use --agent-column {table.headings[column]!r}"
            )
