"""What lotteries do to a market with ties, beside the two rules that search."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.errors import InputError
from stablelattice.base.names import Pair
from stablelattice.markets.axioms import checked
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.ties.breaking import break_ties
from stablelattice.ties.lottery import by_lottery, by_name
from stablelattice.ties.possible import Mask, Possible
from stablelattice.ties.steering import outcome

_SEARCHING = ("improved-lottery", "most-placed")


@dataclass(frozen=True)
class Outcome:
    """The worker-optimal matching of one tie-breaking, in figures."""

    pairs: int
    placed: int
    """The workers who have a partner."""
    tiers: tuple[int, ...]
    """How many pairs are in the worker's first tier, her second, and so on."""


@dataclass(frozen=True)
class TieReport:
    market: SubmittedMarket
    seed: int
    tied_firms: int
    tied_workers: int
    draws: tuple[Outcome, ...]
    chances: Mapping[Pair, float]
    """The share of the draws that have each pair, for those that any has."""
    placed: Mapping[str, float]
    """For every worker, the share of the draws in which she has a partner."""
    lucky: tuple[str, ...]
    """The workers whose partners depend on the draw."""
    lucky_tier: tuple[str, ...]
    """Those of them whose tiers do too, or who may have no place."""
    rules: Mapping[str, Outcome]
    """`improved-lottery` and `most-placed`, with `seed`."""
    markets: Mapping[str, Market]
    """The strict market of each of those."""
    by_name: Outcome


def compare_rules(
    market: SubmittedMarket,
    draws: int = 100,
    seed: int = 0,
    *,
    budget: int = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> TieReport:
    """The lotteries `seed`, `seed + 1`, … and the two searching rules, side by side."""
    if draws < 1:
        raise InputError(f"the number of draws must be 1 or more, not {draws}")
    named = by_name(market)
    checked(named)
    possible = Possible.of(named)
    tally = _Tally(possible)
    tell = progress or (lambda done, total: None)
    for number in range(draws):
        tally.add(outcome(possible, by_lottery(named, seed + number)))
        tell(number + 1, 2 * draws)

    def searching(done: int, total: int) -> None:
        tell(total + done, 2 * total)

    markets = {r: break_ties(named, r, seed, budget=budget, progress=searching) for r in _SEARCHING}
    rules = {rule: tally.figures(outcome(possible, made)) for rule, made in markets.items()}
    in_order = tally.figures(outcome(possible, named))
    width = max(len(each.tiers) for each in (*tally.draws, *rules.values()))
    names, some = np.array(named.numbered[1].names, object), np.flatnonzero(tally.times)
    some = some[np.lexsort((possible.workers.agents[some], possible.firms.agents[some]))]
    chances = (tally.times[some] / draws).tolist()
    tied_firms, tied_workers = (int(side.tied().sum()) for side in named.numbered)
    return TieReport(
        market,
        seed,
        tied_firms,
        tied_workers,
        tuple(_padded(each, width) for each in tally.draws),
        dict(zip(named.pairs(possible.entries[some]), chances, strict=True)),
        dict(zip(names, (tally.placed / draws).tolist(), strict=True)),
        tuple(names[np.unique(possible.workers.agents[tally.times % draws > 0])]),
        tuple(names[np.unique(possible.workers.levels.agents[tally.differs])]),
        {rule: _padded(each, width) for rule, each in rules.items()},
        markets,
        in_order,
    )


class _Tally:
    def __init__(self, possible: Possible) -> None:
        self._workers = possible.workers
        self.draws: list[Outcome] = []
        self.times = np.zeros(len(possible), np.int64)
        self.placed = np.zeros(len(possible.workers.quotas), np.int64)
        self.differs = np.zeros(len(possible.workers.levels.agents), np.bool_)

    def add(self, held: Mask) -> None:
        levels = self._workers.levels.up_to(held)
        if not self.draws:
            self._first = levels
        self.differs |= levels != self._first
        self.times += held
        self.placed += self._workers.counts(held) > 0
        self.draws.append(self.figures(held))

    def figures(self, held: Mask) -> Outcome:
        placed = np.count_nonzero(self._workers.counts(held))
        tiers = np.bincount(self._workers.tiers[held])[1:].tolist()
        return Outcome(int(held.sum()), int(placed), tuple(tiers))


def _padded(figures: Outcome, width: int) -> Outcome:
    return Outcome(figures.pairs, figures.placed, (figures.tiers + (0,) * width)[:width])
