"""Pieces of text that several reports use."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from stablelattice import Market, Matching, Pair

WIDTH = 80


def fitted(opening: str, items: Sequence[str], separator: str = ", ") -> str:
    """One line with as many items as fit, and the number of the others."""
    shown: list[str] = []
    room = WIDTH - len(opening)
    for number, item in enumerate(items, 1):
        room -= len(item) + len(separator) * bool(shown)
        if shown and room < (len(f" and {len(items):,} more") if number < len(items) else 0):
            break
        shown.append(item)
    left = len(items) - len(shown)
    return opening + separator.join(shown) + (f" and {left:,} more" if left else "")


def by_firm(pairs: Iterable[Pair]) -> list[str]:
    """`north: ana, bo` for each firm, given pairs in order."""
    return [
        f"{firm}: {', '.join(worker for _, worker in own)}"
        for firm, own in groupby(pairs, itemgetter(0))
    ]


def costs(matching: Matching) -> str:
    return (
        f"firm cost {matching.firm_cost:,}, worker cost {matching.worker_cost:,}, "
        f"regret {matching.regret:,}"
    )


def tie_break(market: Market) -> Iterator[str]:
    if market.tie_break:
        rule = market.tie_break.replace("lottery:", "lottery with seed ")
        yield f"Ties were broken by {rule}: this is the lattice of that one tie-breaking."
