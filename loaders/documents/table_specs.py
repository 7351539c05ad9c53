"""A document's `tables`: for each side, a file and how to read it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from loaders.base.options import CHOICES, ReadOptions, why_not
from loaders.base.roster import SIDES
from loaders.files.trees import Parsed, Steps, key_faults, kind_of
from stablelattice.base.errors import Fault, InputError

_TEXT_KEYS = (
    "file", "sheet", "cells", "agents", "unacceptable", "agent_column", "quota_column", "keep",
    "priority_score", "priority_rank", "layout", "encoding", "separator", "decimal", "dates",
    "scale", "ranking", "header", "unlisted", "priority_table", "supervisors", "supervisor_column",
)  # fmt: skip
_KEYS = (*_TEXT_KEYS, "quotas", "ignore", "priority_lottery")
_QUOTA_KEYS = ("file", "sheet", "column")
_NO_PRIORITY: dict[str, Any] = {
    "priority_score": None,
    "priority_rank": None,
    "priority_lottery": False,
}


@dataclass(frozen=True, slots=True)
class TableSpec:
    """One side's entry. Its keys override the flags, and its quotas are named from `folder`."""

    folder: Path
    file: Path | None
    options: ReadOptions
    quota_sheet: str | None = None

    @property
    def quota_file(self) -> Path | None:
        """The file that the quotas would be in."""
        given = self.options.quotas
        return self.file if given is None else within(self.folder, str(given))

    @property
    def files(self) -> list[Path | None]:
        """Every file that may be named."""
        others = (self.options.priority_table, self.options.supervisors)
        return [self.file, self.quota_file, *(Path(str(name)) for name in others if name)]


def within(folder: Path, name: str) -> Path:
    """A file named from `folder`, perhaps as on Windows."""
    return folder / name.replace("\\", "/")


def table_specs(parsed: Parsed, options: ReadOptions, faults: list[Fault]) -> dict[str, TableSpec]:
    top, tables = parsed.value, parsed.value["tables"]
    faults += [
        Fault("a document has either tables or its own firms and workers", (side,))
        for side in SIDES
        if side in top
    ]
    if not isinstance(tables, dict):
        faults.append(
            Fault(f"expected the keys firms and workers, not {kind_of(tables)}", ("tables",))
        )
        return {}
    faults += key_faults(tables, SIDES, ("tables",))
    specs = {}
    for side in SIDES:
        given = tables.get(side, {} if options.has_priority else None)
        given = {"file": given} if isinstance(given, str) else given
        if isinstance(given, dict):
            specs[side] = _spec(given, Path(parsed.file).parent, options, side, faults)
        else:
            cause = f"the {side} need an entry such as {{file: {side}.csv}}, not {kind_of(given)}"
            faults.append(Fault(cause, ("tables", side)))
    if len(specs) == 2 and not any(spec.file for spec in specs.values()):
        faults.append(Fault("neither side has a file", ("tables",)))
    return specs


def _spec(
    given: dict[str, Any], folder: Path, flags: ReadOptions, side: str, faults: list[Fault]
) -> TableSpec:
    at = ("tables", side)
    before = len(faults)
    faults += key_faults(given, _KEYS, at)
    said: dict[str, Any] = _texts(given, _TEXT_KEYS, at, faults)
    file = said.pop("file", None)
    for key in ("priority_table", "supervisors"):
        if Path(said.get(key, "")).suffix:
            said[key] = within(folder, said[key])
    quotas = given.get("quotas")
    if isinstance(quotas, dict):
        faults += key_faults(quotas, _QUOTA_KEYS, (*at, "quotas"))
        quotas = _texts(quotas, _QUOTA_KEYS, (*at, "quotas"), faults)
    else:
        quotas = {"file": quotas} if _texts(given, ("quotas",), at, faults) else {}
    said |= {
        new: quotas[old]
        for old, new in (("file", "quotas"), ("column", "quota_column"))
        if old in quotas
    }
    said |= _lists_and_switches(given, at, faults)
    options = flags.for_side(side)
    try:
        options = replace(options, **(_NO_PRIORITY if said.keys() & _NO_PRIORITY else {}) | said)
    except InputError as error:
        faults.append(Fault(str(error), at))
    has_lists = options.has_priority or options.supervisors
    is_unclear = bool(said.keys() & _NO_PRIORITY) if file else not has_lists
    if is_unclear and len(faults) == before:
        cause = "give either a file, or one of priority_score, priority_rank and priority_lottery"
        faults.append(Fault(cause, at))
    path = within(folder, file) if file else None
    return TableSpec(folder if "quotas" in said else Path(), path, options, quotas.get("sheet"))


def _texts(
    given: dict[str, Any], keys: tuple[str, ...], at: Steps, faults: list[Fault]
) -> dict[str, str]:
    texts = {}
    for key in (key for key in keys if given.get(key) is not None):
        value = given[key]
        value = value.lower() if key in CHOICES and isinstance(value, str) else value
        if not isinstance(value, str) or "\0" in value:
            faults.append(Fault(f"expected text, not {kind_of(value)}", (*at, key)))
        elif cause := why_not(key, value):
            faults.append(Fault(cause, (*at, key)))
        else:
            texts[key] = value
    return texts


def _lists_and_switches(given: dict[str, Any], at: Steps, faults: list[Fault]) -> dict[str, Any]:
    said: dict[str, Any] = {}
    if (ignore := given.get("ignore")) is not None:
        names = ignore if isinstance(ignore, list) else [ignore]
        if all(isinstance(name, str) for name in names):
            said["ignore"] = tuple(names)
        else:
            faults.append(Fault("expected a list of headings", (*at, "ignore")))
    lottery = str(given.get("priority_lottery", False)).lower()
    if lottery in ("true", "yes"):
        said["priority_lottery"] = True
    elif lottery not in ("false", "no"):
        faults.append(Fault(f"expected true or false, not {lottery!r}", (*at, "priority_lottery")))
    return said
