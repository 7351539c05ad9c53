"""Agents' names: their order, their near misses, and their safe display."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Iterable
from decimal import Decimal

Pair = tuple[str, str]
"""A firm's name and a worker's name."""

_DIGITS = re.compile(r"[0-9]+")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_MOST_COMPARED = 2_000


def _by_magnitude(digits: re.Match[str]) -> str:
    number = digits[0].lstrip("0")
    return f"0{len(number):06}{number}"


def natural_key(name: str) -> tuple[str, str]:
    """The sort key that puts `w2` before `w10`. Different names never get the same key."""
    return _DIGITS.sub(_by_magnitude, name), name


def in_natural_order(names: Collection[str]) -> list[str]:
    """Names that are one prefix and a number, as in most large markets, need no key."""
    prefix = re.escape(next(iter(names), "").rstrip("0123456789"))
    numbered = re.compile(f"{prefix}(?:0|[1-9][0-9]*)")
    if all(map(numbered.fullmatch, names)):
        return sorted(sorted(names), key=len)
    return sorted(names, key=natural_key)


def nearest(name: str, known: Collection[str]) -> str | None:
    """The known name that `name` is most likely a slip for, if any is close."""
    folded = name.casefold()
    candidates: Iterable[str] = known
    if len(known) > _MOST_COMPARED:
        # A slip spoils one end of a name at most, so a long list is cut by the other end.
        half = max(1, len(name) // 2)
        head, tail = name[:half], name[-half:]
        candidates = [k for k in known if k.startswith(head) or k.endswith(tail)][:_MOST_COMPARED]
    by_fold = {k.casefold(): k for k in sorted(candidates, reverse=True)}
    close = difflib.get_close_matches(folded, by_fold, n=1, cutoff=0.5)
    return by_fold[close[0]] if close else None


def unknown(kind: str, name: str, known: Collection[str]) -> str:
    """Say that `name` is no known `kind`, and suggest the nearest that is."""
    close = nearest(name, known)
    return f"unknown {kind} {name!r}" + (f"; did you mean {close!r}?" if close else "")


def printable(text: str) -> str:
    """`text` on one line, with characters that a terminal would obey written as escapes."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def some(names: Collection[str], most: int = 6) -> str:
    """Names joined for a sentence, saying how many are left out: `a, b and 3 more`."""
    shown = list(names)
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most:,} more"]
    if len(shown) < 2:
        return shown[0] if shown else "nobody"
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def counted(number: int, noun: str) -> str:
    """`1 cycle`, `2,016 cycles`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def count_in_words(count: int) -> str:
    """A count of matchings for a sentence: exact while a person can still read it."""
    return f"{count:,}" if count < 10**30 else f"about {Decimal(count):.3e}".replace("e+", " × 10^")
