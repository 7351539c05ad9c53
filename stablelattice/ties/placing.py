"""`most-placed`: a weakly stable matching with the most pairs, then the workers' best tiers.

The problem is NP-hard. Loosening climbs from a lottery's outcome, prices give new places to climb
from, a linear program lowers the bound, and CP-SAT searches near the best so far, or finishes and
proves a market if it is small.
"""

from __future__ import annotations

from itertools import count, cycle, islice

import numpy as np

from stablelattice.base.budget import Work
from stablelattice.cycles.deferred import optimal
from stablelattice.markets.axioms import checked
from stablelattice.markets.market import Market, Placement, SubmittedMarket
from stablelattice.ties.bounds import most_pairs, relaxed_bound, trimmed
from stablelattice.ties.cells import Cells
from stablelattice.ties.exact import Exact, within_reach
from stablelattice.ties.flows import Costs, cheapest
from stablelattice.ties.loosening import for_all
from stablelattice.ties.possible import Mask, Possible
from stablelattice.ties.prices import MANNERS, Floats, guides
from stablelattice.ties.steering import Steering, outcome

_FLOWS_IN_A_RUN, _FLOWS_FOR_A_GUIDE, _FEWEST_FLOWS = 400, 10, 60
_GRADES = 25
"""How finely a guide, or noise, tells pairs apart."""
_SHARE_FOR_PRICES, _SHARE_FOR_PROOF, _SHARE_FOR_TIERS = 0.3, 0.3, 0.15
_SHARE_FOR_BOUND, _QUICKLY_PROVED = 0.1, 300
_FIRST_REACH, _STEPS_NEARBY = 8.0, 500_000
_TIER_COST = 2.0


def most_placed(market: SubmittedMarket, seed: int, work: Work) -> Market:
    steering = Steering(market, seed)
    strict = steering.lottery
    if checked(strict).aggregate_demand and not market.has_ties:
        pairs = bound = len(optimal(strict, "workers"))
    else:
        search = _Search(steering, trimmed(Possible.of(strict)), seed, work)
        search.run()
        strict, bound = search.strict(), search.bound
        pairs = len(optimal(strict, "workers"))
    strict.placement = Placement(pairs, bound, pairs == bound)
    return strict


class _Search:
    def __init__(self, steering: Steering, possible: Possible, seed: int, work: Work) -> None:
        self._steering, self._possible, self._work = steering, possible, work
        self._cells = Cells(steering.lottery, possible)
        self._draw = np.random.default_rng(abs(seed))
        self._strict: Market | None = steering.lottery
        self._best = outcome(possible, steering.lottery)
        self.bound = most_pairs(possible)
        self._ideal: tuple[int, int] | None = None
        # A flow takes a little longer for each pair as the market grows.
        self._flow = 200 + len(possible) * max(len(possible).bit_length() - 8, 5) // 10

    def run(self) -> None:
        possible, work = self._possible, self._work
        self._keep(self._polished(self._climbed(self._best, None, patience=4)))
        if self._cells.needed or not within_reach(possible, work.steps, nearby=True):
            self._priced(min(work.steps, 10 * len(possible) ** 2 + _FEWEST_FLOWS * self._flow))
            return
        self._priced(min(_SHARE_FOR_PRICES * work.steps, len(possible) ** 2))
        was_short = self._pairs < self.bound
        if was_short and len(possible) > _QUICKLY_PROVED:
            relaxed = relaxed_bound(possible, work, _SHARE_FOR_BOUND * work.steps)
            self.bound = min(self.bound, relaxed)
        if within_reach(possible, work.steps) and not self._is_ideal():
            self._finish(Exact(possible, self._best, work))
        elif was_short:
            self._nearby(Exact(possible, self._best, work))
            self._priced(work.steps)

    def _finish(self, exact: Exact) -> None:
        if self._pairs < self.bound:
            self.bound = exact.most_pairs(self.bound, int(_SHARE_FOR_PROOF * self._work.steps))
            self._keep(exact.held)
        self._nearby(exact)
        exact.held = self._best
        exact.least_tiers(self._work.left)
        self._keep(exact.held)

    def _nearby(self, exact: Exact) -> None:
        """Search near the best matching, further each time that a search finishes."""
        reach, firms = _FIRST_REACH, len(self._possible.firms.quotas)
        while self._pairs < self.bound and self._work.left > _STEPS_NEARBY:
            reaches = reach * 2 * self._draw.random(firms)
            finished = exact.more_nearby(self.bound, _STEPS_NEARBY, reaches)
            reach *= 1.3 if finished else 0.7
            self._keep(exact.held)
            self._keep(self._polished(exact.held))
            noise = self._draw.integers(_GRADES, size=len(exact.held))
            exact.held = self._climbed(exact.held, noise, patience=2)
            self._keep(exact.held)

    def strict(self) -> Market:
        return self._strict or self._steering.toward(self._possible, self._best)

    @property
    def _pairs(self) -> int:
        return int(self._best.sum())

    def _is_ideal(self) -> bool:
        """Whether the best so far is as good as any matching, stable or not."""
        possible = self._possible
        if self._pairs < self.bound:
            return False
        if self._ideal is None:
            self._work.spend(self._flow)
            self._ideal = possible.score(cheapest(possible, possible.workers.tiers))
        return possible.score(self._best) == self._ideal

    def _priced(self, steps: float) -> None:
        """Climb from guide after guide, until so many steps are spent in all."""
        work = self._work
        reserve = work.steps - steps
        for manner in cycle(MANNERS):
            for_tiers = self._pairs == self.bound
            if for_tiers:
                reserve = max(reserve, work.left - _SHARE_FOR_TIERS * work.steps)
            run = guides(self._possible, manner, _TIER_COST * for_tiers, self._draw)
            for _ in range(_FLOWS_IN_A_RUN // _FLOWS_FOR_A_GUIDE):
                if work.left - _FLOWS_FOR_A_GUIDE * self._flow < reserve or self._is_ideal():
                    return
                work.spend(_FLOWS_FOR_A_GUIDE * self._flow)
                self._follow(next(islice(run, _FLOWS_FOR_A_GUIDE - 1, None)))
                if for_tiers != (self._pairs == self.bound):
                    break

    def _follow(self, guide: Floats) -> None:
        priorities = ((1 - guide) * _GRADES).astype(np.int32)
        strict = self._steering.by_priority(self._possible, priorities)
        self._work.spend(self._flow)
        held = outcome(self._possible, strict)
        self._keep(held, strict)
        held = self._climbed(held, priorities, patience=2)
        if held.sum() >= self._pairs:
            self._keep(self._polished(held))

    def _climbed(self, held: Mask, costs: Costs | None, patience: int) -> Mask:
        """Loosen until `patience` flows in a row add no pair. Noise lets them cross plateaus."""
        limits, idle = self._cells.around(held), 0
        for turn in count():
            if idle == patience or held.sum() == self.bound or not self._afford():
                break
            noisy = costs
            if noisy is None:
                noise = self._draw.integers(_GRADES // 5, size=len(held))
                noisy = _GRADES * self._possible.workers.tiers + noise
            held, before = for_all(limits, held, noisy, turn % 2 == 0), held
            idle = 0 if held.sum() > before.sum() else idle + 1
        return held

    def _polished(self, held: Mask) -> Mask:
        """Loosen for the workers' tiers until neither order of the sides helps."""
        possible, idle = self._possible, 0
        limits = self._cells.around(held)
        for turn in count():
            if idle == 2 or not self._afford():
                break
            held, before = for_all(limits, held, possible.workers.tiers, turn % 2 == 0), held
            idle = 0 if possible.score(held) > possible.score(before) else idle + 1
        return held

    def _afford(self) -> bool:
        """Pay for a flow within cutoffs, which has fewer pairs than one over the whole market."""
        self._work.spend(self._flow // 2)
        return self._work.left >= 0

    def _keep(self, held: Mask, strict: Market | None = None) -> None:
        """Where flows only approximate the rules, deferred acceptance has the last word."""
        possible = self._possible
        if possible.score(held) <= possible.score(self._best):
            return
        if strict is None and (self._cells.needed or possible.supervisors):
            strict = self._steering.toward(possible, held)
            self._keep(outcome(possible, strict), strict)
        else:
            self._best, self._strict = held, strict
