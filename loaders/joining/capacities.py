"""A side's quotas: from a table of their own, from a column, or one for all."""

from __future__ import annotations

from difflib import get_close_matches
from itertools import chain, combinations

import numpy as np

from loaders.base.roster import identifiers
from loaders.files.grid import Grid
from loaders.joining.side import Side
from loaders.joining.supervisors import claim_columns
from loaders.layouts.agents import Agents
from loaders.layouts.layout import Layout, Log
from loaders.layouts.quotas import (
    agent_numbers,
    listed_quota_column,
    read_listing,
    required_numbers,
)
from loaders.tables import terms
from loaders.tables.table import Table
from loaders.tables.values import says_no_value
from loaders.tables.vocabulary import STATUS, folded
from stablelattice.base.names import nearest, some

_MOST_ALIASED, _MOST_COMPARED = 1000, 100
_IF_QUOTAS = "if so name it with --quota-column, and if not with --ignore"


def find_quotas(side: Side, other: Side, log: Log) -> None:
    """A side with no preferences gets its names here too."""
    source = side.quota_source
    if isinstance(source, Grid):
        _from_table(side, other, source, log)
        return
    if side.table is None and other.layout:
        side.names = side.names or _those_named(other.layout)
        own, others = (log.words.word(each.name, 2) for each in (side, other))
        log.report.notice(f"the {own} are those whom the {others} name: {some(side.names, 12)}")
    side.quotas = [1 if source is None else source] * len(side.names)
    if side.table and side.agents and source is None:
        _from_column(side, side.table, side.agents, log)


def _those_named(layout: Layout) -> list[str]:
    by_key: dict[str, str] = {}
    for name in sorted(identifiers(layout.named_partners())):
        if not layout.is_blank(name) and folded(name) not in STATUS:
            by_key.setdefault(name.casefold(), name)
    for name in list(by_key) if len(by_key) < _MOST_COMPARED else ():
        others = [other for other in by_key if other > name and not _differ_as_codes(name, other)]
        for other in get_close_matches(name, others, 1, 0.9):
            pair = f"{by_key[name]!r} and {by_key[other]!r}"
            layout.notice(f"{pair} were read as two, though one may be a slip")
    return list(by_key.values())


def _differ_as_codes(first: str, second: str) -> bool:
    """As `Lab 11` and `Lab 12` do, or `Group A` and `Group B`."""
    differing = set(terms.words(first)) ^ set(terms.words(second))
    return all(len(word) < 3 or word.isdecimal() for word in differing)


def _from_column(side: Side, table: Table, agents: Agents, log: Log) -> None:
    for column in table.having("quotas"):
        given = agent_numbers(table, agents, column, "quota", side.options.decimal, log)
        side.quotas = np.nan_to_num(given, nan=1).astype(int).tolist()
        if 0 < len(without := np.flatnonzero(np.isnan(given))) < len(given):
            names = some([side.names[agent] for agent in without.tolist()])
            log.report.notice(f"{table.body.source}: no quota is given for {names}, so it is 1")


def _from_table(side: Side, other: Side, grid: Grid, log: Log) -> None:
    roster = side.roster(log) if side.table else None
    mentions = set(side.names) if side.table or not other.layout else other.layout.mentions
    table, agents = side.listing = read_listing(
        grid, side.for_listing(other), roster, mentions, log
    )
    if side.name == "firms":
        claim_columns(table, side.options)
    quotas = _listed_quotas(side, table, agents, len(other.names) < 100, log)
    given = dict(zip(agents.names, quotas, strict=True))
    extra = [name for name in given if roster is None or name not in roster]
    missing = [name for name in side.names if name not in given]
    log.add(grid.fault(_no_quota(log.words.word(side.name), name, extra)) for name in missing)
    if roster is not None:
        roster.tell(grid.source)
        if extra and not missing:
            log.report.notice(f"{grid.source}: no preferences were found for {some(extra)}")
    side.names += extra
    side.quotas = [given.get(name, 1) for name in side.names]
    if side.table is None and other.layout and len(agents.names) <= _MOST_ALIASED:
        side.aliases = _aliases(table, agents, mentions.difference(agents.names))
        for alias, name in sorted(side.aliases.items())[:1]:
            other.layout.notice(f"read names such as {alias!r} as {name!r}, by {grid.source}")


def _aliases(table: Table, agents: Agents, strangers: set[str]) -> dict[str, str]:
    """A form may offer `P1 - Bees`, or `Bees (Dr Voss)`, where the listing has a cell for each."""
    others = [column for column in table.unread()[:10] if table.look(column) != "number"]
    others += table.having("supervisors")
    if not others or not 0 < len(strangers) <= 20 * _MOST_ALIASED:
        return {}
    names: dict[tuple[str, ...], set[str]] = {}
    for row in agents.rows.tolist():
        name, cells = agents.names[agents.owners[row]], table.body.row(row)
        for parts in chain(*(combinations([cells[c] for c in others], n) for n in (1, 2))):
            if all(parts):
                names.setdefault(_bag(name, *parts), set()).add(name)
    return {text: min(own) for text in strangers if len(own := names.get(_bag(text), ())) == 1}


def _bag(*texts: str) -> tuple[str, ...]:
    return tuple(sorted(word for text in texts for word in terms.words(text)))


def _listed_quotas(side: Side, table: Table, agents: Agents, is_few: bool, log: Log) -> list[int]:
    body, column = table.body, listed_quota_column(table, side.options)
    if column is None and side.table:
        raise table.refusal("there are names here, but no column of quotas")
    if column is None:
        log.report.notice(f"{body.source}: there is no column of quotas, so each has 1 seat")
        return [1] * len(agents.names)
    table.claim([column], "quotas")
    heading = table.headings[column]
    if heading and not (side.options.quota_column or terms.is_limit_heading(heading)):
        if all(len(cell) > 2 and cell.isdecimal() for cell in table.sample(column)) and is_few:
            cause = f"{heading!r} may hold quotas, though they are large"
            raise table.refusal(f"{cause}; {_IF_QUOTAS}", column)
        log.notice(table, f"took {table.label(column)} as the quotas")
    nameless = np.flatnonzero(agents.owners < 0).tolist()
    log.add(
        body.fault("this quota has no name", n, agents.column)
        for n in nameless
        if body.codes[n, column]
    )
    table.left_out += [f"{body.row_name(row)}: no name" for row in nameless]
    quotas = required_numbers(table, agents, column, "quota", side.options.decimal, log)
    return list(quotas.astype(int).tolist())


def _no_quota(kind: str, name: str, spare: list[str]) -> str:
    close = nearest(name, spare)
    return f"the {kind} {name!r} has no quota here" + (f"; is it {close!r}?" if close else "")


def check_single_seats(side: Side, other: Side, log: Log) -> None:
    """Firms with no quotas have one seat each, unless a column of small numbers may be theirs."""
    if side.layout is None or side.quota_source is not None or side.layout.table.having("quotas"):
        return
    table, is_short = side.layout.table, len(side.names) < len(other.names)
    for column in table.unread() if is_short and not log.faults else ():
        cells = identifiers([cell for cell in table.sample(column) if not says_no_value(cell)])
        are_seats = cells and all(
            c.isdecimal() and len(c) < 9 and int(c) <= len(other.names) for c in cells
        )
        heading = table.headings[column]
        is_other = terms.is_about_agent(heading) or terms.is_index_heading(heading)
        if are_seats and not is_other and not (column == 0 and terms.is_run(cells)):
            log.add([table.head.fault(f"{heading!r} may hold quotas; {_IF_QUOTAS}", 0, column)])
    if is_short or table.unread():
        side.layout.notice(
            f"no quotas were found, so the {log.words.firms} have 1 seat each; "
            "--quotas or --quota-column gives them"
        )
