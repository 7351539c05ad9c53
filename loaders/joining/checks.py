"""Checks that need both sides: of their tables' directions, of their lists, and of the flags."""

from __future__ import annotations

import re
from itertools import islice

import numpy as np

from loaders.joining.side import Side
from loaders.layouts.doubts import which_way
from loaders.layouts.layout import Log
from loaders.layouts.long import Long
from loaders.layouts.matrix import Matrix
from loaders.tables import terms
from loaders.tables.values import is_number
from stablelattice.base.names import nearest

_MOST_SLIPS = 10


def check_direction(side: Side, other: Side) -> None:
    """A corner may name the other side; and two matrices of one shape cannot run one way."""
    ours, theirs = side.layout, other.layout
    if isinstance(ours, Matrix) and ours.questions == [""] and not side.options.agents:
        corner = ours.table.headings[ours.table.having("agents")[0]]
        if terms.side_named(corner) == other.name and len(side.names) < len(ours.columns):
            raise which_way(ours.table, f"the rows are headed {corner!r}")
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


def check_lists(side: Side, other: Side, log: Log) -> None:
    """A reading that finds no list at all, and leaves columns unread, has missed them."""
    if side.table and side.lists and not len(side.lists.owners) and not log.faults:
        unread = [c for c in side.table.unread() if c > side.table.having("agents")[0]]
        partners = other.roster(log)
        if missed := [
            column
            for column in unread
            if not other.names or any(map(partners.find, side.table.sample(column)))
        ]:
            raise side.table.refusal(
                f"no {log.words.word(side.name)} lists anyone, but {side.table.describe(missed)} "
                "is not read; head the choices 'Choice 1' and so on, or use --ignore"
            )
    _check_whole_rows(side, other, log)
    _check_split_lists(side, other, log)


def _check_whole_rows(side: Side, other: Side, log: Log) -> None:
    """A row that was typed with another separator is all name, and so has an empty list."""
    if not (side.agents and side.lists):
        return
    partners = other.roster(log)
    for agent in np.flatnonzero(np.diff(side.lists.starts) == 0)[:1000].tolist():
        name = side.names[agent]
        if partners.find(last := re.split("[,;:|] ?", name.rstrip(",;"))[-1]) and last != name:
            cause = f"{name!r} looks like a name and its choices; write it as the other rows are"
            log.add([side.lists.body.fault(cause, side.agents.first_row(agent))])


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


def check_flags(sides: list[Side]) -> None:
    """A slip in `--ignore` or `--ranking` would leave the wrong columns read."""
    tables = [table for side in sides for table in side.tables]
    for name in {name for side in sides for name in side.options.ignore}:
        if not any(table.matching(name) for table in tables):
            [side.table for side in sides if side.table][-1].column(name, "--ignore")
    for wanted in {side.options.ranking for side in sides if side.table} - {None, "all"}:
        headings = [heading.casefold() for table in tables for heading in table.headings]
        is_found = any(str(wanted).casefold() in heading for heading in headings)
        if not is_found and not any(table.having("rankings") for table in tables):
            raise tables[-1].refusal(f"--ranking: no heading has {wanted!r}")
