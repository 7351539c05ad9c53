"""`improved-lottery`: a lottery's outcome, and then every gain that costs no worker anything."""

from __future__ import annotations

import numpy as np

from stablelattice.base.budget import Work
from stablelattice.markets.axioms import checked
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.ties.bounds import trimmed
from stablelattice.ties.cells import Cells
from stablelattice.ties.exact import Exact, within_reach
from stablelattice.ties.loosening import for_workers
from stablelattice.ties.possible import Mask, Possible
from stablelattice.ties.steering import Steering, outcome


def improved_lottery(market: SubmittedMarket, seed: int, work: Work) -> Market:
    steering = Steering(market, seed)
    checked(steering.lottery)
    everything = Possible.of(steering.lottery)
    drawn = outcome(everything, steering.lottery)
    possible, held, undominated = _improved(steering.lottery, everything, drawn, work)
    strict = steering.toward(possible, held)
    levels = everything.workers.levels
    gains = levels.up_to(outcome(everything, strict)) - levels.up_to(drawn)
    if np.any(gains < 0):  # Only a rule that flows cannot model could bring this about.
        strict, gains, undominated = steering.lottery, 0 * gains, False
    strict.gained, strict.undominated = len(np.unique(levels.agents[gains > 0])), undominated
    return strict


def _improved(
    lottery: Market, everything: Possible, drawn: Mask, work: Work
) -> tuple[Possible, Mask, bool]:
    """The matching, and whether nothing is better for some worker and worse for none."""
    workers = everything.workers
    no_worse = (workers.margins(workers.cutoffs(drawn)) >= 0) | ~workers.plain[workers.agents]
    possible, held = everything.only(no_worse), drawn[no_worse]
    cells = Cells(lottery, possible)
    while True:
        # Between equals a pair that is held stays, so nobody moves without a reason.
        costs = possible.workers.tiers.astype(np.int64) * 2 * (held.sum() + 1) - held
        better = for_workers(cells.around(held), held, costs)
        if possible.score(better) <= possible.score(held):
            break
        held = better
        work.spend(0)
    if cells.needed:
        return possible, held, False
    # Erdil and Ergin's theorem is for workers with one place, and firms that stand alone.
    if possible.supervisors is None and workers.quotas.max(initial=0) <= 1:
        return possible, held, True
    few = trimmed(everything)
    if not within_reach(few, work.steps):
        return possible, held, False
    exact = Exact(few, few.mask(possible.entries[held]), work)
    exact.keep_workers_whole()
    is_largest = exact.most_pairs(len(few), work.steps) == exact.held.sum()
    proved = bool(is_largest) and exact.least_tiers(work.steps)
    return few, exact.held, proved
