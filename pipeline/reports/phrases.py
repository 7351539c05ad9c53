"""Pieces of text that several reports use."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from stablelattice import Lattice, Matching, Pair, Sides
from stablelattice.answers.allocation import Allocation
from stablelattice.answers.provenance import tie_rule
from stablelattice.base.names import printable

WIDTH = 80
_MOST_TIERS = 3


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


def by_firm(pairs: Iterable[Pair], sides: Sides | None = None) -> list[str]:
    """`north: ana, bo` for each firm, given pairs in order; with `sides`, `project 7: 12, 30`."""
    return [
        f"{sides.named('firms', firm) if sides else firm}: {', '.join(w for _, w in own)}"
        for firm, own in groupby(pairs, itemgetter(0))
    ]


def wrapped(line: str, separator: str = " ") -> list[str]:
    """The line on as many as it needs, broken only at the separator."""
    first, *rest = line.split(separator)
    lines = [first]
    for part in rest:
        if len(lines[-1] + separator + part) < WIDTH:
            lines[-1] += separator + part
        else:
            lines[-1:] = lines[-1] + separator.rstrip(), f"    {part}"
    return lines


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """Lines of aligned columns. No cell is cut or wrapped."""
    columns = [_aligned(list(map(str, column))) for column in zip(header, *rows, strict=True)]
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _aligned(cells: list[str]) -> list[str]:
    """A column padded to one width, with a rule under its heading."""
    joined = "".join(cells)
    if joined.isascii() and joined.isprintable():
        widths = list(map(len, cells))
    else:
        from rich.cells import cell_len

        cells = list(map(printable, cells))
        widths = list(map(cell_len, cells))
    widest = max(widths)
    padded = [cell + " " * (widest - width) for cell, width in zip(cells, widths, strict=True)]
    return [padded[0], "-" * widest, *padded[1:]]


def costs(matching: Matching) -> str:
    """Of a matching that is `in_tiers`."""
    market = matching.stable.market
    sides, firms, workers = market.sides, f"{matching.firm_cost:,}", f"{matching.worker_cost:,}"
    if market.has_ties:
        sums = f"{firms} for {sides.firms}, {workers} for {sides.workers}"
        return f"tiers sum to {sums}; worst {matching.regret:,}"
    return f"{sides.firm} cost {firms}, {sides.worker} cost {workers}, regret {matching.regret:,}"


def tiers_received(allocation: Allocation) -> Iterator[str]:
    tiers, workers = allocation.tiers, allocation.market.sides.workers
    if tiers:
        first = range(1, min(max(tiers), _MOST_TIERS) + 1)
        counts = [f"{tiers.get(tier, 0):,} in tier {tier}" for tier in first]
        if lower := sum(number for tier, number in tiers.items() if tier > _MOST_TIERS):
            counts.append(f"{lower:,} lower")
        yield f"For the {workers}: {', '.join(counts)}"


def luck(lattice: Lattice) -> Iterator[str]:
    by_chance = lattice.market.has_ties and tie_rule(lattice.market)[0] in ("name", "lottery")
    if by_chance and not lattice.stability:
        yield "The tie-breaking matters: `stablelattice ties` shows what others would give."
