"""A lattice for a person: a summary that fits a screen, and a listing that streams."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from pipeline.reports.phrases import WIDTH, by_firm, costs, fitted, tie_break
from stablelattice import Cycle, Lattice
from stablelattice.base.names import count_in_words, counted

_MOST_CYCLES = 5
_MOST_GLIMPSED = 6


def summary(lattice: Lattice) -> Iterator[str]:
    market = lattice.market
    sizes = f"{counted(len(market.firms), 'firm')}, {counted(len(market.workers), 'worker')}"
    yield f"{market.name}: {sizes}, {_how_many(lattice)}"
    if lattice.count is None:
        yield "Counting ran out of budget; --budget raises it. The cycles are all known."
    yield from tie_break(market)
    yield from _who(lattice)
    if lattice.count == 1:
        yield f"It is the best for both sides: {costs(lattice.firm_optimal)}."
        return
    yield ""
    yield f"Best for firms:   {costs(lattice.firm_optimal)}"
    yield f"Best for workers: {costs(lattice.worker_optimal)}"
    yield ""
    if not lattice.aggregate_demand:
        yield "There are no cycles, as the law of aggregate demand fails; `check` shows where."
        return
    cycles = counted(len(lattice.cycles), "cycle")
    each = " each" if len(lattice.cycles) > 1 else ""
    yield f"{cycles},{each} better for its workers and worse for its firms:"
    for cycle in lattice.cycles[:_MOST_CYCLES]:
        yield _cycle(cycle, [first for first, second in lattice.precedes if second == cycle.id])
    if len(lattice.cycles) > _MOST_CYCLES:
        yield f"  and {len(lattice.cycles) - _MOST_CYCLES:,} more, which --format json lists"


def _how_many(lattice: Lattice) -> str:
    if lattice.count is None:
        return "an unknown number of stable matchings"
    return f"{count_in_words(lattice.count)} stable matching{'s' * (lattice.count > 1)}"


def _who(lattice: Lattice) -> Iterator[str]:
    market = lattice.market
    for side, (kind, agents, affected) in enumerate(
        (
            ("firm", market.firms, lattice.affected_firms),
            ("worker", market.workers, lattice.affected_workers),
        )
    ):
        if affected:
            yield fitted(f"The choice affects {counted(len(affected), kind)}: ", affected)
        matched = {pair[side] for pair in lattice.ranks}
        if unmatched := [name for name in agents if name not in matched]:
            yield fitted(f"Never matched, {counted(len(unmatched), kind)}: ", unmatched)


def _cycle(cycle: Cycle, after: list[int]) -> str:
    moves = [f"{worker} from {old} to {new}" for worker, old, new in cycle.moves]
    order = f" (after {', '.join(map(str, after))})" if after else ""
    return fitted(f"  {cycle.id}{order}: ", moves[-1:] + moves[:-1], "; ")


def glimpse(lattice: Lattice) -> Iterator[str]:
    """The matchings if they take only a few lines, and otherwise how to see them."""
    yield ""
    if lattice.count is not None and lattice.count < _MOST_GLIMPSED:
        lines = [f"{m.id}: {'; '.join(by_firm(m.varying))}" for m in lattice.matchings()]
        lines = [f"Matching {line}" for line in lines] if lattice.count > 1 else []
        if lattice.fixed_pairs:
            lines.insert(0, f"Always: {'; '.join(by_firm(lattice.fixed_pairs))}")
        if all(len(line) <= WIDTH for line in lines):
            yield from lines or ["Nobody is matched."]
            return
    fixed = f", and {counted(len(lattice.fixed_pairs), 'pair')} that all have"
    yield f"Left out: the matchings{fixed if lattice.fixed_pairs else ''}."
    yield "--limit N or --all lists them, and `best` picks one."


def listing(lattice: Lattice, limit: int | None) -> Iterator[str]:
    yield ""
    if limit != 0 and lattice.fixed_pairs:
        yield f"In every stable matching, {counted(len(lattice.fixed_pairs), 'pair')}:"
        yield from (f"  {line}" for line in by_firm(lattice.fixed_pairs))
    matchings = lattice.matchings()
    for matching in islice(matchings, limit):
        yield f"Matching {matching.id}, level {matching.level}: {costs(matching)}"
        yield from (f"  {line}" for line in by_firm(matching.varying))
    if next(matchings, None) is not None:
        yield f"Left out: every matching after the first {limit:,}; --all lists them."
