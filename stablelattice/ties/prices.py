"""Largest matchings that come ever nearer to being stable, as each blocking pair gets a price.

This is a Lagrangian relaxation of stability. A pair that blocks makes each of its agents' pairs
of that tier or better cheaper, until one of them is filled with those. The running average of the
flows is then a good guide for breaking ties: it finds matchings that loosening never reaches.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stablelattice.ties.flows import cheapest
from stablelattice.ties.possible import Possible

Floats = NDArray[np.float64]

_RESOLUTION, _NOISE = 20, 4
_MEMORY = 0.9
_REFUND = 0.1
"""How fast a price falls while its pair is more than safe."""


class Manner(NamedTuple):
    """No one way of pricing suits every market, so runs take turns among several."""

    spread: Callable[[Floats, Floats], Floats]
    """Over how many seats a rise is spread, given the seats that an agent lacks and its quota."""
    firms_rise: float
    inertia: float


def _between(lacking: Floats, quotas: Floats) -> Floats:
    return np.sqrt(lacking * quotas)


MANNERS = (
    Manner(_between, 1, 3),
    Manner(np.minimum, 1, 3),
    Manner(np.maximum, 2, 3),
    Manner(_between, 0.5, 2),
    Manner(np.minimum, 0.5, 2),
    Manner(_between, 1, 6),
)


def guides(
    possible: Possible, manner: Manner, tier_cost: float, draw: np.random.Generator
) -> Iterator[Floats]:
    """After each flow, how much of late each pair has been in them, from 0 to 1."""
    sides = [
        (each.levels, each.quotas[each.agents].astype(float), np.zeros(len(possible)))
        for each in possible.limits
    ]
    average = np.zeros(len(possible))
    while True:
        gains = manner.inertia * average - tier_cost * possible.workers.tiers
        for side, (levels, _, prices) in enumerate(sides):
            gains += levels.onward(prices)[levels.of_pair] - (prices if side != 1 else 0)
        noise = draw.integers(_NOISE, size=len(possible))
        held = cheapest(possible, noise - (gains * _RESOLUTION).astype(np.int64))
        lacks = [
            quotas - levels.up_to(held)[levels.of_pair] + (held if side != 1 else 0)
            for side, (levels, quotas, _) in enumerate(sides)
        ]
        blocks = ~held & np.all([lacking > 0 for lacking in lacks], axis=0)
        slack = sum(1 - lacking / q for lacking, (_, q, _) in zip(lacks, sides, strict=True)) - 1
        refund = _REFUND * np.maximum(slack, 0)
        for side, (lacking, (_, quotas, prices)) in enumerate(zip(lacks, sides, strict=True)):
            rise = 1 / manner.spread(np.maximum(lacking, 1), quotas)
            prices += np.where(blocks, rise, -refund / quotas) * (side == 1 or manner.firms_rise)
            np.maximum(prices, 0, out=prices)
        average = _MEMORY * average + (1 - _MEMORY) * held
        yield average
