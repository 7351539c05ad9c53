"""The words that people read for the two sides, such as projects and students."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from stablelattice.base.names import some

_IRREGULAR = {"people": "person", "children": "child", "men": "man", "women": "woman"}
_IRREGULAR |= {"theses": "thesis", "alumni": "alumnus", "campuses": "campus", "buses": "bus"}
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
        return name if _has_letter(name) else f"{self.word(side)} {name}"

    def listed(self, side: str, names: Collection[str], most: int = 6) -> str:
        """Names for a sentence: `ana and bo`, `students 7, 254 and 3 more`."""
        if any(map(_has_letter, names)) or not names:
            return some([self.named(side, name) for name in names], most)
        return f"{self.word(side, len(names))} {some(names, most)}"

    def sentence(self, text: str) -> str:
        """With a full stop, and a capital unless it starts with a name, which stays as typed."""
        words = "|".join(map(re.escape, (self.firm, self.firms, self.worker, self.workers)))
        is_ours = re.match(rf"(?:{words}) [\W\d_]", text)
        return f"{capital(text) if is_ours else text}."


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _has_letter(name: str) -> bool:
    return any(map(str.isalpha, name))


def _singular(plural: str) -> str:
    head, space, last = plural.rpartition(" ")
    word = _IRREGULAR.get(last) or _PLURAL_ENDING.sub("", re.sub(r"(?<=..)ies$", "y", last))
    return head + space + (word or last)
