"""The text formats of algmatch and of Glasgow's solvers: counts, then a line for each agent.

The first block of lines is read as the workers and the second as the firms. A third
block is the supervisors of a student-project file.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, takewhile
from typing import Any

from loaders.base.draft import Draft
from loaders.base.limits import refusal, refuse
from loaders.base.report import Report
from loaders.documents.entries import read_agents, supervise
from stablelattice.base.errors import Fault
from stablelattice.base.names import some

_COUNTS = re.compile(r"[0-9]{1,12}(\s+[0-9]{1,12}){0,2}")
_TOKEN = re.compile(r"[()]|[^\s():]+")
_TWO_COLONS = re.compile(r"[^:]*:[^:]*:")
_TRAILER = "instance generation parameters"
_DESCRIPTIONS = {
    "hospitals": "residents, then hospitals with their capacities",
    "one-to-one": "a one-to-one market",
    "projects": "students, projects and lecturers",
}
_BLOCKS = ("workers", "firms", "supervisors")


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
    sizes, header = _counts(lines, file)
    blocks = _blocks(lines, sizes, header, file)
    if "supervisors" in blocks:
        layout = "projects"
    elif header == 1 and len(lines[0][1].split()) == 1:
        layout = layout or "one-to-one"
    layout = layout or _layout(blocks, header, file, report)
    agents = {
        kind: _agents(block, kind != "workers" and layout != "one-to-one", draft)
        for kind, block in blocks.items()
    }
    if layout == "projects":
        supervise(draft, agents["supervisors"], _lecturers(agents["firms"], draft), report)
    draft.locate = partial(_locate, file, blocks)
    report.part(
        file,
        read_as=f"numbered lists of {_DESCRIPTIONS[layout]}",
        workers=f"the first {sizes[0]:,} lists",
        firms=f"the {'next' if layout == 'projects' else 'other'} {sizes[1]:,}",
        supervisors=f"the last {sizes[2]:,}" if layout == "projects" else None,
    )
    return read_agents(draft, agents, report)


def _counts(lines: list[tuple[int, str]], file: str) -> tuple[list[int], int]:
    """The sizes of the blocks, and how many lines the header has."""
    counts = [[*map(int, s.split())] if _COUNTS.fullmatch(s) else [] for _, s in lines[:3]]
    match counts:
        case [[0], [workers], [firms]]:
            return [workers, firms], 3
        case [[_, _, *_] as sizes, *_]:
            return sizes, 1
        case [[workers], [firms], *_] if len(lines) == 2 + workers + firms:
            return [workers, firms], 2
        case [[size], *_]:
            return [size, size], 1
    cause = "expected the numbers of agents on the two sides"
    raise refusal(file, cause, f"line {lines[0][0]}" if lines else None)


def _blocks(
    lines: list[tuple[int, str]], sizes: list[int], header: int, file: str
) -> dict[str, list[_Line]]:
    if len(lines) - header != sum(sizes):
        declared = some([f"{size:,}" for size in sizes])
        cause = f"{declared} agents are declared, but {len(lines) - header:,} lines follow"
        raise refusal(file, cause, f"line {lines[0][0]}")
    parsed = [_Line(number, line, _items(line)) for number, line in lines[header:]]
    cause = "expected an id and a list, with ties in brackets"
    refuse(
        Fault(cause, file=file, place=f"line {line.number}")
        for line in parsed
        if not line.items or not isinstance(line.items[0], str)
    )
    if lower := next((line for line in parsed if line.text.count(":") > 2), None):
        cause = "this line has a lower quota, which a market cannot hold"
        raise refusal(file, cause, f"line {lower.number}")
    rest = iter(parsed)
    return {kind: list(islice(rest, size)) for kind, size in zip(_BLOCKS, sizes, strict=False)}


def _lecturers(projects: dict[str, Any], draft: Draft) -> dict[str, str]:
    """A project's line has its lecturer where a hospital's has its list."""
    lecturers = {}
    for name, entry in projects.items():
        rest, entry["ranking"] = entry["ranking"], []
        match rest:
            case [str(lecturer)]:
                lecturers[name] = lecturer
            case _:
                cause = "a project's line is its id, its capacity and its lecturer"
                draft.faults.append(Fault(cause, ("firms", name)))
    return lecturers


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


def _agents(lines: list[_Line], has_capacities: bool, draft: Draft) -> dict[str, Any]:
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
    numbers = {(kind, line.items[0]): line.number for kind in blocks for line in blocks[kind][::-1]}
    return [
        Fault(fault.cause, file=file, place=f"line {numbers[fault.path[:2]]}")  # type: ignore[index]
        if fault.path[:2] in numbers
        else replace(fault, file=file)
        for fault in faults
    ]
