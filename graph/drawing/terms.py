"""A lattice as its people speak of it: in their own words for the sides, and in tiers."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, cached_property

from stablelattice import Cycle, Lattice, Matching, Pair
from stablelattice.answers.listing import in_tiers
from stablelattice.answers.provenance import as_broken, drawn_side, hides_ties, stable

Agent = tuple[int, str]
"""A side, as a place in a pair, and a name."""

_SIDES = ("firms", "workers")


class Terms:
    """Each list has the firms' word and then the workers'.

    A rank inside a tie is luck and no preference, so where there were ties the figures count
    tiers, under names of their own.
    """

    def __init__(self, lattice: Lattice) -> None:
        self._lattice, self._sides = lattice, lattice.market.sides
        self._tiered = in_tiers(lattice)
        self.named = cache(self._named)
        self.one = [self._sides.firm, self._sides.worker]
        self.many = [self._sides.firms, self._sides.workers]
        self.place, self.cost = (
            ("tier", "tier total") if lattice.market.has_ties else ("rank", "cost")
        )
        self.stable, self.as_broken = stable(lattice), as_broken(lattice)
        self.firsts = "At rank 1" if hides_ties(lattice.market) else "First choices"
        self.whose = [word + ("'" if word.endswith("s") else "'s") for word in self.many]
        self.costs = [f"{whose} {self.cost}" for whose in self.whose]
        self.ends = [f"Best for {word}" for word in self.many]

    @cached_property
    def places(self) -> list[str]:
        """What to call a partner's place in a list."""
        drawn = drawn_side(self._lattice.market)
        return [
            "place in the lottery" if side == drawn else f"{word}'s {self.place}"
            for side, word in zip(_SIDES, self.one, strict=True)
        ]

    def _named(self, agent: Agent) -> str:
        return self._sides.named(_SIDES[agent[0]], agent[1])

    def counted(self, side: int, number: int) -> str:
        return self._sides.counted(_SIDES[side], number)

    def costs_of(self, matching: Matching) -> tuple[int, int]:
        tiered = self._tiered(matching)
        return tiered.firm_cost, tiered.worker_cost

    def change(self, cycle: Cycle) -> tuple[int, int]:
        return change(self._lattice.tiers, cycle)

    def worst(self, matching: Matching) -> int:
        return self._tiered(matching).regret


def change(places: Mapping[Pair, tuple[int, int]], cycle: Cycle) -> tuple[int, int]:
    """What applying the cycle adds to the firms' total and to the workers'."""
    firms, workers = (
        sum(places[pair][side] for pair in cycle.forms)
        - sum(places[pair][side] for pair in cycle.breaks)
        for side in (0, 1)
    )
    return firms, workers


def signed(number: int) -> str:
    return f"{number:+,}".replace("-", "−") if number else "0"
