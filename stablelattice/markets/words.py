"""The words that people read for the two sides, such as projects and students."""

from __future__ import annotations

import re
from dataclasses import dataclass

_IRREGULAR = {"people": "person", "children": "child", "men": "man", "women": "woman"}
_IRREGULAR |= {"theses": "thesis", "alumni": "alumnus"}
_PLURAL_ENDING = re.compile(r"(?:(?<=ss)|(?<=ch)|(?<=sh)|(?<=x))es$|(?<!s)s$")


@dataclass(frozen=True)
class Sides:
    """Each side's word, in the plural. JSON keys and graph labels do not use them."""

    firms: str = "firms"
    workers: str = "workers"

    @property
    def firm(self) -> str:
        return _singular(self.firms)

    @property
    def worker(self) -> str:
        return _singular(self.workers)

    def word(self, side: str, number: int = 1) -> str:
        """The word of `firms` or of `workers`, for so many of them."""
        plural = self.firms if side == "firms" else self.workers
        return _singular(plural) if number == 1 else plural

    def counted(self, side: str, number: int) -> str:
        """`1 project`, `1,204 students`."""
        return f"{number:,} {self.word(side, number)}"

    def named(self, side: str, name: str) -> str:
        """A name for a sentence. One with no letter would read as a number: `student 254`."""
        return name if any(map(str.isalpha, name)) else f"{self.word(side)} {name}"


def _singular(plural: str) -> str:
    head, space, last = plural.rpartition(" ")
    word = _IRREGULAR.get(last) or _PLURAL_ENDING.sub("", re.sub(r"(?<=..)ies$", "y", last))
    return head + space + (word or last)
