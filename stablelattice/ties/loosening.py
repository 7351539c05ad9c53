"""From one weakly stable matching to a better one, by a flow within loosened cutoffs.

A pair is allowed if it is within all its agents' cutoffs, and forced if it is strictly inside them
all. Every matching that obeys this, and fills each agent whose cutoff is not open, is weakly
stable. Cutoffs can move out as far as the first pair that would then block. Moving only the
firms' does the work of Erdil and Ergin's stable improvement cycles (2008), many at once.
"""

from __future__ import annotations

import numpy as np

from stablelattice.markets.sides import Integers
from stablelattice.ties.flows import Costs, cheapest
from stablelattice.ties.possible import Mask, Possible


def for_workers(possible: Possible, held: Mask, costs: Costs) -> Mask:
    """The best matching within the firms' loosened cutoffs in which no worker is worse off."""
    cutoffs = _firms_loosened(possible, held, possible.workers.cutoffs(held))
    return _within(possible, cutoffs, costs, floor=held)


def for_all(possible: Possible, held: Mask, costs: Costs, firms_first: bool) -> Mask:
    """The best matching once one side has loosened as far as it can, and then the other."""
    workers = possible.workers
    if firms_first:
        cutoffs = _firms_loosened(possible, held, workers.cutoffs(held))
        cutoffs[1] = workers.loosest(~held & (_firm_margins(possible, cutoffs) > 0))
    else:
        wanted = ~held & (possible.margins(held)[0] > 0)
        cutoffs = _firms_loosened(possible, held, workers.loosest(wanted))
    return _within(possible, cutoffs, costs)


def _firms_loosened(possible: Possible, held: Mask, of_workers: Integers) -> list[Integers]:
    """The cutoffs of `possible.limits`, with the workers' as given."""
    envy = ~held & (possible.workers.margins(of_workers) > 0)
    above = possible.supervisors
    if above is None:
        return [possible.firms.loosest(envy), of_workers]
    # A full supervisor refuses whom it can, but never a move up between its own firms.
    moves_up = possible.siblings.margins(possible.siblings.loosest(held))
    refused = envy & (above.margins(above.cutoffs(held)) <= 0)
    refused &= (moves_up <= 0) | (possible.siblings.counts(held) == 0)[possible.siblings.agents]
    return [possible.firms.loosest(envy & ~refused), of_workers, above.loosest(refused)]


def _firm_margins(possible: Possible, cutoffs: list[Integers]) -> Integers:
    margins, above = possible.firms.margins(cutoffs[0]), possible.supervisors
    return margins if above is None else np.minimum(margins, above.margins(cutoffs[2]))


def _within(
    possible: Possible, cutoffs: list[Integers], costs: Costs, floor: Mask | None = None
) -> Mask:
    of_firms, of_workers = _firm_margins(possible, cutoffs), possible.workers.margins(cutoffs[1])
    allowed = (of_firms >= 0) & (of_workers >= 0)
    if possible.supervisors:
        has_room = possible.firms.margins(cutoffs[0]) > 0
        allowed &= possible.siblings.margins(possible.siblings.loosest(has_room)) >= 0
    forced = (of_firms > 0) & (of_workers > 0)
    floor = None if floor is None else floor[allowed]
    allowed[allowed] = cheapest(
        possible.only(allowed), costs[allowed], cutoffs, forced[allowed], floor
    )
    return allowed
