"""What no weakly stable matching can have: certain pairs, or more than so many."""

from __future__ import annotations

import numpy as np

from stablelattice.ties.flows import largest
from stablelattice.ties.possible import Limits, Mask, Possible

_SMALL = 20_000
_WORTH_A_ROUND = 100
"""A larger market is trimmed only while a round removes one pair in so many."""


def trimmed(possible: Possible) -> Possible:
    """The market without pairs that neither are in a weakly stable matching nor block one.

    An agent surely wants a partner if its whole list up to that tier fits its quota. One that is
    surely wanted by enough partners to fill it takes nobody from a worse tier than theirs
    (Irving and Manlove 2009).
    """
    seated = [limits.quotas[limits.agents] > 0 for limits in possible.limits]
    kept = np.all(seated, axis=0)
    while True:
        before = int(kept.sum())
        kept &= _within_reach(possible.firms, possible.workers, kept)
        kept &= _within_reach(possible.workers, possible.firms, kept)
        removed = before - int(kept.sum())
        if not removed or (len(possible) > _SMALL and removed * _WORTH_A_ROUND < before):
            return possible.only(kept)


def _within_reach(side: Limits, other: Limits, kept: Mask) -> Mask:
    sure = kept & other.plain[other.agents] & (other.margins(other.filled_at(kept, spare=1)) > 0)
    return (side.margins(side.filled_at(sure)) >= 0) | ~side.plain[side.agents]


def most_pairs(possible: Possible) -> int:
    """The size of the largest matching, stable or not."""
    firms, workers, *supervisors = possible.limits
    return int(largest(workers, firms, *supervisors)[0].sum())
