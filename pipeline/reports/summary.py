"""A lattice for a person: a summary that fits a screen, and a listing that streams."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from pipeline.reports.phrases import WIDTH, by_firm, costs, fitted, luck, tiers_received, wrapped
from stablelattice import Cycle, Lattice, Sides
from stablelattice.answers.allocation import Allocation
from stablelattice.answers.listing import in_tiers
from stablelattice.answers.provenance import origins, stable
from stablelattice.base.names import count_in_words, counted

_MOST_CYCLES = 5
_MOST_GLIMPSED = 6
_MOST_LINES = 30
"""Of the only matching, beside the summary."""


def summary(lattice: Lattice) -> Iterator[str]:
    market, sides = lattice.market, lattice.market.sides
    sizes = sides.counted("firms", len(market.firms)), sides.counted("workers", len(market.workers))
    yield f"{market.name}: {', '.join(sizes)}, {_how_many(lattice)}"
    if lattice.count is None:
        yield "Counting ran out of budget; --budget raises it. The cycles are all known."
    yield from origins(lattice)
    yield from luck(lattice)
    yield from _who(lattice)
    yield from _ends(lattice)
    if lattice.count != 1:
        yield ""
        yield from _cycles(lattice)


def _how_many(lattice: Lattice) -> str:
    if lattice.count is None:
        return f"an unknown number of {stable(lattice)} matchings"
    return f"{count_in_words(lattice.count)} {stable(lattice)} matching{'s' * (lattice.count > 1)}"


def _who(lattice: Lattice) -> Iterator[str]:
    market, sides = lattice.market, lattice.market.sides
    for number, (side, agents, affected) in enumerate(
        (
            ("firms", market.firms, lattice.affected_firms),
            ("workers", market.workers, lattice.affected_workers),
        )
    ):
        if affected:
            yield fitted(f"The choice affects {sides.counted(side, len(affected))}: ", affected)
        matched = {pair[number] for pair in lattice.ranks}
        if unmatched := [name for name in agents if name not in matched]:
            yield fitted(f"Never matched, {sides.counted(side, len(unmatched))}: ", unmatched)


def _ends(lattice: Lattice) -> Iterator[str]:
    sides, tiered = lattice.market.sides, in_tiers(lattice)
    if lattice.count == 1:
        yield f"It is the best for both sides: {costs(tiered(lattice.firm_optimal))}."
    else:
        yield ""
        width = max(len(sides.firms), len(sides.workers)) + 1
        yield f"Best for {sides.firms + ':':{width}} {costs(tiered(lattice.firm_optimal))}"
        yield f"Best for {sides.workers + ':':{width}} {costs(tiered(lattice.worker_optimal))}"
    if lattice.market.has_ties:
        yield from tiers_received(Allocation(lattice, lattice.worker_optimal))


def _cycles(lattice: Lattice) -> Iterator[str]:
    if not lattice.aggregate_demand:
        yield "There are no cycles, as the law of aggregate demand fails; `check` shows where."
        return
    sides, cycles = lattice.market.sides, lattice.cycles
    each = " each" if len(cycles) > 1 else ""
    up, down = ("no worse", "no better") if lattice.market.has_ties else ("better", "worse")
    effect = f"{up} for its {sides.workers} and {down} for its {sides.firms}"
    yield f"{counted(len(cycles), 'cycle')},{each} {effect}:"
    for cycle in cycles[:_MOST_CYCLES]:
        after = [first for first, second in lattice.precedes if second == cycle.id]
        yield _cycle(cycle, after, sides)
    if len(cycles) > _MOST_CYCLES:
        yield f"  and {len(cycles) - _MOST_CYCLES:,} more, which --format json lists"


def _cycle(cycle: Cycle, after: list[int], sides: Sides) -> str:
    moves = [
        f"{sides.named('workers', worker)} from {sides.named('firms', old)} to {new}"
        for worker, old, new in cycle.moves
    ]
    order = f" (after {', '.join(map(str, after))})" if after else ""
    return fitted(f"  {cycle.id}{order}: ", moves[-1:] + moves[:-1], "; ")


def glimpse(lattice: Lattice) -> Iterator[str]:
    """The matchings if they fit the screen, and otherwise how to see them."""
    yield ""
    if lines := _only_matching(lattice) if lattice.count == 1 else _few_matchings(lattice):
        yield from lines
        return
    fixed = f", and {counted(len(lattice.fixed_pairs), 'pair')} that all have"
    if lattice.count == 1:
        yield f"Left out: the matching, of {counted(len(lattice.fixed_pairs), 'pair')}."
    else:
        yield f"Left out: the matchings{fixed if lattice.fixed_pairs else ''}."
        yield "--limit N or --all lists them, and `best` picks one."
    yield "`stablelattice allocate` says who goes where, and writes it as a workbook."


def _only_matching(lattice: Lattice) -> list[str]:
    if len(lattice.fixed_pairs) > _MOST_LINES * WIDTH:
        return []
    rosters = by_firm(lattice.fixed_pairs, lattice.market.sides)
    lines = [line for roster in rosters for line in wrapped(roster, ", ")]
    return (lines or ["Nobody is matched."]) if len(lines) <= _MOST_LINES else []


def _few_matchings(lattice: Lattice) -> list[str]:
    if lattice.count is None or lattice.count >= _MOST_GLIMPSED:
        return []
    sides = lattice.market.sides
    lines = [
        f"Matching {m.id}: {'; '.join(by_firm(m.varying, sides))}" for m in lattice.matchings()
    ]
    if lattice.fixed_pairs:
        lines.insert(0, f"Always: {'; '.join(by_firm(lattice.fixed_pairs, sides))}")
    return lines if max(map(len, lines)) <= WIDTH else []


def listing(lattice: Lattice, limit: int | None) -> Iterator[str]:
    sides = lattice.market.sides
    yield ""
    if limit != 0 and lattice.fixed_pairs:
        yield f"In every {stable(lattice)} matching, {counted(len(lattice.fixed_pairs), 'pair')}:"
        yield from (f"  {line}" for line in by_firm(lattice.fixed_pairs, sides))
    matchings = lattice.matchings()
    for matching in map(in_tiers(lattice), islice(matchings, limit)):
        yield f"Matching {matching.id}, level {matching.level}: {costs(matching)}"
        yield from (f"  {line}" for line in by_firm(matching.varying, sides))
    if next(matchings, None) is not None:
        yield f"Left out: every matching after the first {limit:,}; --all lists them."
