"""How a market was read, so that a person can check it."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(slots=True)
class Part:
    """One file or sheet, and what was found in it, as in `{"agents": "column A (Name)"}`."""

    source: str
    facts: dict[str, str | int | list[str]]

    def json(self) -> dict[str, object]:
        """What was ignored is named alone, and `reasons` says why."""
        found: dict[str, object] = {"source": self.source, **self.facts}
        reasons: dict[str, str] = {}
        for key in ("ignored_columns", "ignored_rows"):
            if isinstance(lines := self.facts.get(key), list):
                pairs = [line.rpartition(": ")[::2] for line in lines]
                found[key] = [what or why for what, why in pairs]
                reasons |= {what: why for what, why in pairs if what}
        return found | ({"reasons": reasons} if reasons else {})


@dataclass(slots=True)
class Report:
    """The files opened, what each part of them was taken for, and what the user should be told.

    `summary` is one line that counts what was read from tables.
    """

    parts: list[Part] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    summary: str | None = None

    def opened(self, path: Path) -> None:
        if path not in self.files:
            self.files.append(path)

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def part(self, source: str, **facts: str | int | list[str] | None) -> None:
        kept = {key: fact for key, fact in facts.items() if fact is not None and fact != []}
        self.parts.append(Part(source, kept))

    def lines(self) -> list[str]:
        """The report for a person."""
        lines = []
        for part in self.parts:
            lines.append(part.source)
            for key, fact in part.facts.items():
                shown = f"{fact:,}" if isinstance(fact, int) else fact
                label = f"  {key.replace('_', ' ')}:"
                is_one = isinstance(shown, str)
                lines += [f"{label} {shown}"] if is_one else [label, *(f"    {s}" for s in shown)]
        return lines

    def json(self) -> list[dict[str, object]]:
        """The report for a program: an object for each part."""
        return [part.json() for part in self.parts]


def warn(report: Report, depth: int = 0) -> None:
    """Issue the notices as warnings, for a library function that is `depth` calls further up."""
    for notice in report.notices:
        warnings.warn(notice, stacklevel=3 + depth)
