"""What a user can say about how to read a market."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

from loaders.base.roster import SIDES
from stablelattice.base.errors import InputError
from stablelattice.base.names import nearest
from stablelattice.markets.words import Sides
from stablelattice.ties.breaking import TIE_BREAKS, recorded

CHOICES = {
    "tie_break": TIE_BREAKS,
    "cells": ("names", "ranks", "scores", "ticks"),
    "unlisted": ("last", "unacceptable"),
    "agents": ("rows", "columns"),
    "keep": ("first", "last"),
    "dates": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "layout": ("hospitals", "one-to-one", "r"),
}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}

_FOR_ONE_SIDE = {"quotas": "firms", "quota_column": "firms", "unlisted": "workers"}
_BY_SIDE = (
    "cells", "scale", "agents", "header", "unacceptable", "agent_column", "ranking", *_FOR_ONE_SIDE
)  # fmt: skip
_SIDE = re.compile(r"(?:^|,)\s*(firms|workers)=")


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """The reading flags of the command line, under the same names.

    Those about a table's layout may differ by side, as in `"firms=columns,workers=rows"`.
    Otherwise `quotas` and `quota_column` are about the firms, `unlisted` is about the workers,
    and the rest are about both sides.
    """

    tie_break: str | None = None
    seed: int | None = None
    sides: str | None = None
    unlisted: str | None = None
    firm_table: str | PathLike[str] | None = None
    worker_table: str | PathLike[str] | None = None
    sheet: str | None = None
    quotas: str | PathLike[str] | int | None = None
    quota_column: str | None = None
    supervisors: str | PathLike[str] | int | None = None
    supervisor_column: str | None = None
    cells: str | None = None
    scale: str | None = None
    ranking: str | None = None
    header: str | int | None = None
    agents: str | None = None
    unacceptable: str | float | None = None
    agent_column: str | None = None
    side_column: str | None = None
    firm_label: str | None = None
    ignore: tuple[str, ...] = ()
    keep: str | None = None
    priority_score: str | None = None
    priority_rank: str | None = None
    priority_lottery: bool = False
    priority_table: str | PathLike[str] | None = None
    layout: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dates: str | None = None

    def __post_init__(self) -> None:
        ignored: Any = self.ignore
        object.__setattr__(self, "ignore", (ignored,) if type(ignored) is str else tuple(ignored))
        for name in [name for name in self.__dataclass_fields__ if getattr(self, name) is not None]:
            for value in self.by_side(name).values():
                if cause := why_not(name, value):
                    raise InputError(f"--{name.replace('_', '-')}: {cause}")
        if sum(map(bool, (self.priority_score, self.priority_rank, self.priority_lottery))) > 1:
            raise InputError("give one of --priority-score, --priority-rank and --priority-lottery")
        if self.priority_table and not self.priority_column:
            raise InputError("--priority-table needs --priority-score or --priority-rank")
        if ("lottery" in (self.tie_break or "") or self.priority_lottery) and self.seed is None:
            raise InputError("a lottery needs --seed N, so that the draw can be repeated")

    @property
    def tie_rule(self) -> str | None:
        """The rule as a market records it: `name`, or as in `lottery:7`."""
        return self.tie_break and recorded(self.tie_break, self.seed)

    @property
    def has_priority(self) -> bool:
        """Whether one side has no preferences of its own."""
        return bool(self.priority_score or self.priority_rank or self.priority_lottery)

    @property
    def priority_column(self) -> str | None:
        return self.priority_score or self.priority_rank

    @property
    def has_numbers(self) -> bool:
        """Whether one side's cells are said to be ranks, scores or answers on a scale."""
        return self.cells in ("ranks", "scores") or bool(self.scale)

    @property
    def answers(self) -> list[str]:
        """The words of `scale`."""
        return [word.strip() for word in self.scale.split(",")] if self.scale else []

    @property
    def files(self) -> list[str | PathLike[str]]:
        """What may name another file, and may as well name a sheet."""
        named = [self.firm_table, self.worker_table, *self.by_side("quotas").values()]
        named += [self.priority_table, self.supervisors]
        return [name for name in named if isinstance(name, str | PathLike)]

    @property
    def words(self) -> Sides | None:
        """What `sides` calls the firms and the workers."""
        return Sides(*(word.strip() for word in self.sides.split(","))) if self.sides else None

    def for_side(self, side: str) -> ReadOptions:
        """These options as they apply to `firms` or to `workers`."""
        own: dict[str, Any] = {name: self.by_side(name).get(side) for name in _BY_SIDE}
        return replace(self, **own)

    def by_side(self, name: str) -> dict[str, Any]:
        value = getattr(self, name)
        if name in _BY_SIDE and isinstance(value, str) and _SIDE.match(value):
            _, *parts = _SIDE.split(value)
            return dict(zip(parts[::2], parts[1::2], strict=True))
        return dict.fromkeys([_FOR_ONE_SIDE[name]] if name in _FOR_ONE_SIDE else SIDES, value)


def why_not(name: str, value: Any) -> str | None:
    """What is wrong with `value` for the option `name`, if anything."""
    if value is None:
        return None
    if name in CHOICES and value not in CHOICES[name]:
        *others, last = CHOICES[name]
        close = nearest(str(value), CHOICES[name])
        hint = f"; did you mean {close!r}?" if close else ""
        return f"expected {', '.join(others)} or {last}, not {value!r}{hint}"
    if name == "separator" and not re.fullmatch(r"[\t !#-~]", SEPARATORS.get(value, value)):
        return f"expected one character, or comma, semicolon, tab or space, not {value!r}"
    if name == "sides" and not _are_two_words(str(value)):
        return f"expected the firms' word and the workers', as in projects,students, not {value!r}"
    if name == "header" and not re.fullmatch(r"none|[1-9][0-9]{0,8}", str(value)):
        return f"expected the number of the header's row, or none, not {value!r}"
    if name == "encoding":
        try:
            codecs.lookup(value)
            "".encode(value)
        except (LookupError, ValueError):
            return f"unknown encoding {value!r}; examples are utf-8, cp1252 and cp932"
    return None


def _are_two_words(text: str) -> bool:
    words = [word.strip().casefold() for word in text.split(",")]
    return len(words) == len(set(words) - {""}) == 2 and text.isprintable()
