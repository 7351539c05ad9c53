"""A market document: its top-level keys, and the names of its agents."""

from __future__ import annotations

import re
from typing import Any

from loaders.base.draft import KINDS, Draft
from loaders.base.limits import refuse
from loaders.base.report import Report
from loaders.base.roster import SIDES, composed, trimmed
from loaders.documents.entries import read_agents
from loaders.files.trees import Parsed, key_faults, kind_of, meant_key, repeated_keys
from stablelattice.base.errors import Fault
from stablelattice.markets.words import Sides
from stablelattice.ties.breaking import RECORDED_RULE, recorded

_TOP_KEYS = ("name", *KINDS, "tables", "sides", "tie_break", "priority")
_RECORDS = {
    "tie_break": (RECORDED_RULE, "name, lottery:SEED, improved-lottery:SEED or most-placed:SEED"),
    "priority": (re.compile("lottery:-?[0-9]+"), "lottery:SEED, the draw that made a side's lists"),
}


def heading(parsed: Parsed, stem: str) -> Draft:
    """A draft with the document's name, words and lotteries, and as yet no agents."""
    top = parsed.value
    if not isinstance(top, dict):
        cause = f"a market is a mapping with the keys firms and workers, not {kind_of(top)}"
        refuse(parsed.locate([Fault(cause)]))
    faults = list(key_faults(top, _TOP_KEYS, ()))
    if not isinstance(name := top.get("name"), str | None):
        faults.append(Fault(f"a market's name is text, not {kind_of(name)}", ("name",)))
    if "tables" in top and "supervisors" in top:
        cause = "this goes with firms and workers that the document lists, not with tables"
        faults.append(Fault(cause, ("supervisors",)))
    name = composed(name) if name and isinstance(name, str) else stem
    rule, drawn = (_recorded(top.get(key), key, faults) for key in _RECORDS)
    words = _words(top.get("sides"), faults)
    return Draft(name, parsed.file, {}, parsed.locate, faults, rule, drawn, words=words)


def _recorded(value: object, key: str, faults: list[Fault]) -> str | None:
    pattern, expected = _RECORDS[key]
    if value is None or (isinstance(value, str) and pattern.fullmatch(value)):
        return value and recorded(value, None)
    faults.append(Fault(f"expected {expected}, not {kind_of(value)}", (key,)))
    return "name"  # So that no tie is reported as well.


def _words(given: object, faults: list[Fault]) -> Sides | None:
    if given is None:
        return None
    if not isinstance(given, dict):
        example = "{firms: projects, workers: students}"
        faults.append(Fault(f"expected words such as {example}, not {kind_of(given)}", ("sides",)))
        return None
    faults += key_faults(given, SIDES, ("sides",))
    words = {}
    for side in filter(given.__contains__, SIDES):
        if isinstance(given[side], str) and (word := trimmed(given[side])):
            words[side] = word
        else:
            cause = f"expected a word in the plural, not {kind_of(given[side])}"
            faults.append(Fault(cause, ("sides", side)))
    return Sides(**words)


def read_document(parsed: Parsed, stem: str, report: Report) -> Draft:
    """The market of a document that lists its agents. `parsed.value` is emptied on the way."""
    draft = heading(parsed, stem)
    parsed.value.setdefault("supervisors")
    given = {kind: _agents(parsed.value, kind, draft.faults) for kind in KINDS}
    agents = {kind: entries for kind, entries in given.items() if entries is not None}
    if len(agents) < len(KINDS):
        refuse(parsed.locate(draft.faults))
    report.part(parsed.file, read_as=f"a market document in {parsed.language}")
    return read_agents(draft, agents, report)


def _agents(top: dict[str, Any], side: str, faults: list[Fault]) -> dict[str, Any] | None:
    if side not in top:
        if not any(meant_key(key, _TOP_KEYS) == side for key in top):
            faults.append(Fault(f"the key {side!r} is missing; a market has firms and workers"))
        return None
    given = top.pop(side) or {}
    if not isinstance(given, dict):
        cause = f"expected a mapping from each name to its preference, not {kind_of(given)}"
        faults.append(Fault(cause, (side,)))
        return None
    faults += repeated_keys(given, (side,))
    if all(map(str.isascii, given)):
        return given
    agents: dict[str, Any] = {}
    for name, value in given.items():
        if composed(name) in agents:
            faults.append(Fault("this name is given twice, in two Unicode forms", (side, name)))
        agents[composed(name)] = value
    return agents
