"""The agents of one side, and the spellings by which a file may refer to them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property
from itertools import repeat

from loaders.base.report import Report
from stablelattice.base.names import some, unknown
from stablelattice.markets.words import Sides

SIDES = ("firms", "workers")
OTHER = {"firms": "workers", "workers": "firms"}

_WHOLE = re.compile(r"(0|-?[1-9][0-9]*)([.,]00?|\.0{4,})")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def composed(name: str) -> str:
    """The one Unicode form in which names are kept."""
    return unicodedata.normalize("NFC", name)


def trimmed(text: str) -> str:
    """A cell without stray spaces of any kind, in one Unicode form."""
    return " ".join((text if text.isascii() else composed(text.translate(_INVISIBLE))).split())


def identifier(text: str) -> str:
    """The name in a trimmed cell: `1.0` is how a numeric column writes `1`; `007` stays."""
    whole = _WHOLE.fullmatch(text) if text.endswith("0") else None
    return whole[1] if whole else text


def identifiers(texts: list[str]) -> list[str]:
    joined = "".join(texts)
    return list(map(identifier, texts)) if ".0" in joined or ",0" in joined else texts


def whole_number(value: object) -> int | None:
    """The integer written `2` or `2.0`, or None if `value` is anything else."""
    if isinstance(value, str) and (found := re.fullmatch(r" *([-+]?\d{1,18})(\.0+)? *", value)):
        return int(found[1])
    return None


class Roster(dict[str, str]):
    """Maps a spelling to the agent that it names, and raises KeyError if it names none.

    A list is resolved at the speed of a dictionary, and ends up sharing its strings with every
    other list. Only a spelling that is new and inexact costs more.
    """

    def __init__(
        self, side: str, names: Iterable[str], report: Report, words: Sides | None = None
    ) -> None:
        self.names = list(names)
        super().__init__(zip(self.names, self.names, strict=True))
        self.kind, self.kinds = side.removesuffix("s"), side
        if words:
            self.kind, self.kinds = words.word(side), words.word(side, 2)
        self.recased: dict[str, str] = {}
        self._report = report

    def __missing__(self, spelling: object) -> str:
        candidates = self._candidates(spelling) if isinstance(spelling, str) else []
        if len(candidates) != 1 or not isinstance(spelling, str):
            raise KeyError(spelling)
        self[spelling] = name = candidates[0]
        if _plain(spelling) != _plain(name):
            self.recased[spelling] = name
        return name

    def find(self, spelling: str) -> str | None:
        try:
            return self[spelling]
        except KeyError:
            return None

    def numbers(self, spellings: list[str]) -> list[int]:
        """The index in `names` of the agent that each spelling names, or -1."""
        numbers = list(map(self._numbers.get, spellings, repeat(-1)))
        if -1 not in numbers:
            return numbers
        return [self._numbers.get(self.find(spelling) or "", -1) for spelling in spellings]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    def why_not(self, spelling: str, advice: str = "") -> str:
        """Why `spelling` names no one agent, with `advice` if no name is near it."""
        if candidates := self._candidates(spelling):
            choices = " or ".join(map(repr, sorted(candidates)))
            return f"{spelling!r} could be the {self.kind} {choices}; write it exactly"
        cause = unknown(self.kind, spelling, self.names)
        return cause if cause.endswith("?") else cause + advice

    def tell(self, file: str) -> None:
        """Give notice of the names that were matched only by ignoring case."""
        if self.recased:
            changes = some([f"{was!r} as {name!r}" for was, name in self.recased.items()])
            self._report.notice(f"{file}: ignoring case, read the {self.kind} {changes}")

    def _candidates(self, spelling: str) -> list[str]:
        alike = self._by_fold.get(_folded(spelling), [])
        exact = [name for name in alike if name == composed(spelling)]
        return exact or [name for name in alike if _plain(name) == _plain(spelling)] or alike

    @cached_property
    def _by_fold(self) -> dict[str, list[str]]:
        by_fold: dict[str, list[str]] = {}
        for name in self.names:
            by_fold.setdefault(_folded(name), []).append(name)
        return by_fold


def _folded(spelling: str) -> str:
    """Full-width letters and ligatures count as another case."""
    return _plain(unicodedata.normalize("NFKC", spelling)).casefold()


def _plain(spelling: str) -> str:
    return identifier(trimmed(spelling))
