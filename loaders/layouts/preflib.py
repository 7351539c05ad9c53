"""PrefLib's orders and categories. One file is one side, and its voters have no names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from loaders.base.limits import MOST_AGENTS, MOST_ENTRIES, refusal, refuse
from loaders.base.roster import trimmed
from loaders.files.grid import Grid, from_rows
from loaders.tables.evidence import Known
from loaders.tables.values import REFUSED, answer
from stablelattice.base.errors import Fault

SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")

_ABOUT = re.compile(r"#\s*([A-Za-z ]+?)\s*(\d{1,9})?\s*:(.*)")
_LINE = re.compile(r"(\d{1,18})\s*[:,]?(.*)")
_TIER = re.compile(r"\s*(?:(\d{1,9})|\{([\d,\s]*)\})\s*(?:,|$)")


@dataclass
class Orders:
    """Each line's number, its multiplicity and its tiers, and the alternatives' names."""

    file: str
    lines: list[tuple[int, int, list[list[int]]]] = field(default_factory=list)
    names: dict[int, str] = field(default_factory=dict)
    categories: dict[int, str] = field(default_factory=dict)
    declared: dict[str, int] = field(default_factory=dict)

    @property
    def voters(self) -> int:
        return sum(times for _, times, _ in self.lines)

    def alternatives(self) -> list[str] | None:
        """Their names in order, if each has one of its own."""
        names = [self.names[number] for number in sorted(self.names)]
        is_whole = len(names) >= self.declared.get("number alternatives", 1)
        return names if is_whole and all(names) and len(set(names)) == len(names) else None


def parse(text: str, file: str) -> Orders:
    orders, faults = Orders(file), []
    lines = [(n, trimmed(line)) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    for number, line in _past_old_header(lines, orders):
        if line.startswith("#"):
            _note(line, orders)
        elif (found := _LINE.fullmatch(line)) and (tiers := _tiers(found[2])) is not None:
            orders.lines.append((number, int(found[1]), tiers))
        else:
            cause = "expected a multiplicity and an order, as in 2: 1,{2,3}"
            faults.append(Fault(cause, file=file, place=f"line {number}"))
    refuse(faults or _count_faults(orders))
    return orders


def _past_old_header(lines: list[tuple[int, str]], orders: Orders) -> list[tuple[int, str]]:
    """Before 2022 a file began with the number of alternatives, their names, and three counts."""
    if not re.fullmatch(r"\d{1,9}", lines[0][1]):
        return lines
    count = orders.declared["number alternatives"] = int(lines[0][1])
    for number, (_, line) in enumerate(lines[1 : count + 1], 1):
        orders.names[number] = trimmed(line.partition(",")[2])
    for _, line in lines[count + 1 : count + 2]:
        _note(f"# NUMBER VOTERS: {line.partition(',')[0]}", orders)
    return lines[count + 2 :]


def _note(line: str, orders: Orders) -> None:
    if found := _ABOUT.fullmatch(line):
        what, value = found[1].casefold(), trimmed(found[3])
        if what == "alternative name" and found[2]:
            orders.names[int(found[2])] = value
        elif what == "category name" and found[2]:
            orders.categories[int(found[2])] = value
        elif re.fullmatch(r"[0-9]{1,18}", value):
            orders.declared[what] = int(value)


def _tiers(order: str) -> list[list[int]] | None:
    tiers, at, order = [], 0, order.strip()
    while at < len(order):
        if not (tier := _TIER.match(order, at)):
            return None
        tiers.append([int(number) for number in re.findall(r"\d{1,9}", tier[1] or tier[2])])
        at = tier.end()
    return tiers


def _count_faults(orders: Orders) -> Iterator[Fault]:
    entries = sum(times * sum(map(len, tiers)) for _, times, tiers in orders.lines)
    if orders.voters > MOST_AGENTS or entries > MOST_ENTRIES:
        limit = f"{MOST_AGENTS:,} voters and {MOST_ENTRIES:,} entries"
        yield Fault(f"the multiplicities add up past the limit of {limit}", file=orders.file)
    declared = orders.declared.get("number voters", orders.voters)
    if declared != orders.voters:
        cause = (
            f"{declared:,} voters are declared, but the multiplicities add up to {orders.voters:,}"
        )
        yield Fault(cause, file=orders.file)


def long_grid(orders: Orders, other: Orders | Known, has_scale: bool = False) -> Grid:
    """The orders as a long table, with a row for each voter and alternative.

    Voters are numbered in the order of the file. Where the other side is a PrefLib file too, they
    are its alternatives in that order, and take their names. A category such as `Conflict` keeps
    its name, which makes it unacceptable, and so do all where a scale is to order them.
    """
    voters = [str(number) for number in range(1, orders.voters + 1)]
    names = orders.names if orders.alternatives() else {}
    if isinstance(other, Orders):
        expected = other.declared.get("number alternatives", len(other.names) or len(voters))
        if expected != len(voters):
            cause = f"{len(voters):,} voters, but {other.file} ranks {expected:,} alternatives"
            raise refusal(orders.file, f"has {cause}; each voter must be one of those")
        voters = other.alternatives() or voters
    elif other.grids and not any(name in other for name in names.values()):
        names = {}
    lines = [0]
    ranks = {n: c for n, c in orders.categories.items() if has_scale or answer(c) == REFUSED}
    grid = from_rows(orders.file, _rows(orders, iter(voters), names, ranks, lines))
    return replace(grid, rows=np.array(lines), columns=np.zeros(3, int), row_word="line")


def _rows(
    orders: Orders,
    voters: Iterator[str],
    names: dict[int, str],
    ranks: dict[int, str],
    lines: list[int],
) -> Iterator[list[str]]:
    yield ["agent", "partner", "rank"]
    for line, times, tiers in orders.lines:
        ranked = [
            [names.get(number, str(number)), ranks.get(rank, str(rank))]
            for rank, tier in enumerate(tiers, 1)
            for number in tier
        ] or [["", ""]]
        lines += [line] * (times * len(ranked))
        for _ in range(times):
            voter = next(voters)
            yield from ([voter, *cells] for cells in ranked)
