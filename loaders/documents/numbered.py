"""The text formats of algmatch and of Glasgow's solvers: counts, then a line for each agent.

The first block of lines is read as the workers and the second as the firms.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from typing import Any

from loaders.base.draft import Draft
from loaders.base.limits import refusal, refuse
from loaders.base.report import Report
from loaders.base.roster import OTHER, SIDES
from loaders.documents.market_document import read_sides
from stablelattice.base.errors import Fault

_COUNTS = re.compile(r"[0-9]{1,12}(\s+[0-9]{1,12}){0,2}")
_TOKEN = re.compile(r"[()]|[^\s():]+")
_TWO_COLONS = re.compile(r"[^:]*:[^:]*:")
_TRAILER = "instance generation parameters"
_DESCRIPTIONS = {
    "hospitals": "residents, then hospitals with their capacities",
    "one-to-one": "a one-to-one market",
}


@dataclass(slots=True)
class _Line:
    number: int
    text: str
    items: list[Any]


def looks_numbered(text: str) -> bool:
    """Whether a text begins with the counts of these formats, and has no other separator."""
    lines = _lines(text[:10_000])
    return bool(lines and _COUNTS.fullmatch(lines[0][1])) and not any(
        mark in line for _, line in lines[:20] for mark in ",;"
    )


def _lines(text: str) -> list[tuple[int, str]]:
    stripped = enumerate(map(str.strip, re.split(r"\r\n|\r|\n", text)), 1)
    lines = [(number, line) for number, line in stripped if line and not line.startswith("#")]
    has_title = len(lines) > 1 and lines[0][1][0].isalpha() and _COUNTS.fullmatch(lines[1][1])
    return list(takewhile(lambda line: line[1] != _TRAILER, lines[1:] if has_title else lines))


def read_numbered(draft: Draft, text: str, layout: str | None, report: Report) -> Draft:
    file = draft.source or ""
    lines = _lines(text)
    workers, firms, header = _counts(lines, file)
    if len(lines) - header != workers + firms:
        declared = f"{workers:,} and {firms:,} agents are declared"
        cause = f"{declared}, but {len(lines) - header:,} lines follow"
        raise refusal(file, cause, f"line {lines[0][0]}")
    parsed = [_Line(number, line, _items(line)) for number, line in lines[header:]]
    refuse(
        Fault(
            "expected an id and a list, with ties in brackets",
            file=file,
            place=f"line {line.number}",
        )
        for line in parsed
        if not line.items or not isinstance(line.items[0], str)
    )
    if lower := next((line for line in parsed if line.text.count(":") > 2), None):
        cause = "this line has a lower quota or a lecturer, which a market cannot hold"
        raise refusal(file, cause, f"line {lower.number}")
    blocks = {"workers": parsed[:workers], "firms": parsed[workers:]}
    is_short = header == 1 and len(lines[0][1].split()) == 1
    layout = layout or ("one-to-one" if is_short else _layout(blocks, header, file, report))
    sides = {
        side: _side(blocks[side], side == "firms" and layout == "hospitals", draft)
        for side in SIDES
    }
    draft.locate = partial(_locate, file, blocks)
    report.part(
        file,
        read_as=f"numbered lists of {_DESCRIPTIONS[layout]}",
        workers=f"the first {workers:,} lists",
        firms=f"the other {firms:,}",
    )
    return read_sides(draft, sides, report)


def _counts(lines: list[tuple[int, str]], file: str) -> tuple[int, int, int]:
    """The sizes of the two blocks, and how many lines the header has."""
    counts = [line.split() if _COUNTS.fullmatch(line) else [] for _, line in lines[:3]]
    match counts:
        case [["0"], [workers], [firms]]:
            return int(workers), int(firms), 3
        case [[workers, firms], *_]:
            return int(workers), int(firms), 1
        case [[workers], [firms], *_] if len(lines) == 2 + int(workers) + int(firms):
            return int(workers), int(firms), 2
        case [[size], *_]:
            return int(size), int(size), 1
        case [[_, _, _], *_]:
            cause = "three counts mean students, projects and lecturers: not a two-sided market"
        case _:
            cause = "expected the numbers of agents on the two sides"
    raise refusal(file, cause, f"line {lines[0][0]}" if lines else None)


def _items(line: str) -> list[Any]:
    """The names on a line, with a list for each tie; nothing if its brackets do not pair."""
    if "(" not in line and ")" not in line:
        return line.replace(":", " ").split()
    items: list[Any] = []
    tie: list[str] | None = None
    for token in _TOKEN.findall(line):
        if token == "(" and tie is None:
            items.append(tie := [])
        elif token == ")" and tie is not None:
            tie = None
        elif token in "()":
            return []
        else:
            (items if tie is None else tie).append(token)
    return items if tie is None else []


def _layout(blocks: dict[str, list[_Line]], header: int, file: str, report: Report) -> str:
    """Whether the second number of a firm's line is a capacity: `1 2 1` could be either.

    In these formats each side lists those who list it, so the reading where they do is the one.
    """
    firms = blocks["firms"]
    if any(_TWO_COLONS.match(line.text) for line in firms):
        return "hospitals"
    if not all(line.items[1:] and isinstance(line.items[1], str) for line in firms):
        return "one-to-one"
    theirs = {(firm, line.items[0]) for line in blocks["workers"] for firm in _flat(line.items[1:])}
    names = {line.items[0] for line in blocks["workers"]}
    mutual, valid = [], []
    for layout, skip in (("hospitals", 2), ("one-to-one", 1)):
        listed = [(line.items[0], worker) for line in firms for worker in _flat(line.items[skip:])]
        if len(pairs := set(listed)) == len(listed) and all(name in names for _, name in pairs):
            valid.append(layout)
            mutual += [layout] if pairs == theirs else []
    if len(valid) == 2 and not mutual and header != 3:
        cause = "the number after the id may be a capacity or a first choice"
        advice = "say which with --layout hospitals or --layout one-to-one"
        raise refusal(file, f"{cause}; {advice}", f"line {firms[0].number}")
    layout = (mutual or valid or ["hospitals"])[0]
    if firms and (len(valid) == 2 or not mutual):
        report.notice(f"{file}: read as {_DESCRIPTIONS[layout]}; if wrong, use --layout")
    return layout


def _flat(items: list[Any]) -> list[str]:
    if list not in map(type, items):
        return items
    return [name for item in items for name in (item if isinstance(item, list) else [item])]


def _side(lines: list[_Line], has_capacities: bool, draft: Draft) -> dict[str, Any]:
    agents: dict[str, Any] = {}
    firsts: dict[str, int] = {}
    for line in lines:
        name, *listed = line.items
        if firsts.setdefault(name, line.number) != line.number:
            cause = f"{name} has a list already, on line {firsts[name]}"
            draft.faults.append(Fault(cause, file=draft.source, place=f"line {line.number}"))
        elif has_capacities:
            agents[name] = {"quota": listed[0] if listed else None, "ranking": listed[1:]}
        else:
            agents[name] = listed
    return agents


def _locate(file: str, blocks: dict[str, list[_Line]], faults: Iterable[Fault]) -> list[Fault]:
    if not (faults := list(faults)):
        return []
    numbers = {
        (side, line.items[0]): line.number for side in OTHER for line in reversed(blocks[side])
    }
    return [
        Fault(fault.cause, file=file, place=f"line {numbers[fault.path[:2]]}")  # type: ignore[index]
        if fault.path[:2] in numbers
        else replace(fault, file=file)
        for fault in faults
    ]
