"""How flows deal with a rule that is not a plain ranking: its agent is split into cells.

A cell has the partners who are in the same caps or reserves; under any other rule each partner is
a cell. Every cell keeps its number of partners, and takes none from a tier that would let a
rejected envier in. Its cutoff is the tier of its own best envier, so a partner counts as wanted
unless one who is alike and no worse has been refused.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count

import numpy as np

from stablelattice.markets.market import SubmittedMarket
from stablelattice.markets.rules import Ranking
from stablelattice.markets.sides import Integers, Side
from stablelattice.ties.possible import OPEN, Limits, Mask, Possible


class Cells:
    def __init__(self, market: SubmittedMarket, possible: Possible) -> None:
        firms, workers = market.numbered
        self._possible = possible
        self.needed = bool(firms.choosers() or workers.choosers())
        entries = possible.entries
        self._sides = (_Kinds(firms, entries), _Kinds(workers, firms.twins[entries]))

    def around(self, held: Mask) -> Possible:
        """The pairs with limits under which a flow from this stable matching stays stable."""
        possible = self._possible
        if not self.needed:
            return possible
        sides = possible.firms, possible.workers
        split = [k.split(limits, held) for k, limits in zip(self._sides, sides, strict=True)]
        both, margins = split[0] & split[1], possible.margins(held)
        firms, workers = (
            self._sides[s].cells(sides[s], held, split[s], both, ~held & (margins[1 - s] > 0))
            for s in (0, 1)
        )
        return replace(possible, firms=firms, workers=workers)


class _Kinds:
    def __init__(self, side: Side, entries: Integers) -> None:
        self._choosers = np.zeros(len(side.names), np.bool_)
        self._choosers[side.choosers()] = True
        self._fills_any_seat = np.zeros_like(self._choosers)
        kinds = np.arange(len(side.partners))
        for agent in side.choosers():
            if isinstance(rule := side.rule(agent), Ranking):
                own = slice(*side.starts[agent : agent + 2].tolist())
                kinds[own] = own.start + _first_alike(rule)
                self._fills_any_seat[agent] = not rule.caps
        self._kinds = kinds[entries]

    def split(self, limits: Limits, held: Mask) -> Mask:
        """The pairs that go into cells. Reserves do not matter while there is room for all."""
        has_room = self._fills_any_seat & (limits.counts(held) < limits.quotas)
        return (self._choosers & ~has_room)[limits.agents]

    def cells(self, limits: Limits, held: Mask, split: Mask, alone: Mask, envy: Mask) -> Limits:
        """Each cell is followed by one with no seats, for the partners that it may not take."""
        refused = (envy | alone) & ~held
        kinds = np.where(alone, -1 - np.arange(len(alone)), self._kinds)[split]
        distinct, cells = np.unique(kinds, return_inverse=True)
        seats = np.bincount(cells[held[split]], minlength=len(distinct)).astype(np.int32)
        own = Limits(cells.astype(np.int32), limits.tiers[split], seats, seats < 0)
        is_barred = own.margins(own.cutoffs(held[split])) < 0
        is_barred &= limits.margins(limits.loosest(refused))[split] < 0
        agents = limits.agents.copy()
        agents[split] = len(limits.quotas) + 2 * cells + is_barred
        cutoffs = np.minimum(own.loosest(refused[split]), OPEN - 1)
        pinned = np.append(np.where(self._choosers, OPEN, 0), np.repeat(cutoffs, 2))
        quotas = np.append(limits.quotas, np.column_stack([seats, 0 * seats]))
        return Limits(agents, limits.tiers, quotas, pinned == 0, pinned)


def _first_alike(rule: Ranking) -> Integers:
    """For each partner, the place of the first who is in the same groups."""
    groups = [set(group.members) for group in rule.caps or rule.reserves]
    kinds = (tuple(partner in group for group in groups) for partner in rule.partners)
    first: dict[tuple[bool, ...], int] = {}
    return np.fromiter(map(first.setdefault, kinds, count()), np.int32)
