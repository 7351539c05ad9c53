"""The reduced profile between the two optimal matchings, cut into independent components.

Outside those two matchings a pair survives the paper's reduction exactly when its firm would add
it to the worker-optimal matching and its worker would add it to the firm-optimal one. The other
two conditions follow, since neither matching is blocked.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from stablelattice.base.order import components
from stablelattice.cycles.deferred import end
from stablelattice.markets.profile import Lists, Mask, Profile
from stablelattice.markets.rules.chooser import Chooser
from stablelattice.markets.sides import Integers, Side


@dataclass
class Agent:
    """A firm, supervisor or worker whose partners differ between stable matchings."""

    name: str
    most: int
    """The most pairs that it takes."""
    chooser: Chooser | None
    """None for a plain ranking."""
    fixed: list[int] = field(default_factory=list)
    """The places in its list of the pairs that it has in every stable matching."""
    places: dict[int, int] = field(default_factory=dict)
    """Its other surviving pairs, in the order of its list, with the place of each."""

    @cached_property
    def pairs(self) -> dict[int, int]:
        return {place: pair for pair, place in self.places.items()}

    def choose(self, pairs: Iterable[int]) -> set[int]:
        """The pairs that the agent takes from these, beside its fixed ones."""
        offer = [*self.fixed, *map(self.places.__getitem__, pairs)]
        chosen = self.chooser.choose(offer) if self.chooser else sorted(offer)[: self.most]
        return set(map(self.pairs.__getitem__, self.pairs.keys() & chosen))


@dataclass
class Component:
    """Agents whose choices among stable matchings affect one another, and no one else."""

    firms: list[Agent]
    workers: list[Agent]


@dataclass
class Reduction:
    top: set[int]
    """The pairs of the firm-optimal matching that are not fixed."""
    bottom: set[int]
    fixed: Integers
    components: list[Component]


def reduce(firms: Side, workers: Side) -> Reduction:
    profile = Profile(firms, workers)
    top, bottom = end(profile, "firms"), end(profile, "workers")
    fixed = np.intersect1d(top, bottom, assume_unique=True)
    moving = np.setxor1d(top, bottom, assume_unique=True)
    if not len(moving):
        return Reduction(set(), set(), profile.pairs(fixed), [])
    undecided = _among_movers(profile.firms, len(workers.names), moving)
    undecided[top] = undecided[bottom] = False
    between = profile.wanted(bottom, np.sort(profile.firms.twins[top]), undecided)
    return Reduction(
        set(profile.pairs(np.setdiff1d(top, fixed, assume_unique=True)).tolist()),
        set(profile.pairs(np.setdiff1d(bottom, fixed, assume_unique=True)).tolist()),
        profile.pairs(fixed),
        list(_components(profile, np.sort(np.append(moving, between)), fixed)),
    )


def _among_movers(firms: Lists, workers: int, moving: Integers) -> Mask:
    """For each entry, whether its firm and its worker both have some pair that is `moving`."""
    firm_moves = np.bincount(firms.owners[moving], minlength=len(firms.names)) > 0
    worker_moves = np.bincount(firms.partners[moving], minlength=workers) > 0
    return np.repeat(firm_moves, np.diff(firms.starts)) & worker_moves[firms.partners]


def _components(profile: Profile, surviving: Integers, fixed: Integers) -> Iterator[Component]:
    twins, pairs = profile.firms.twins, profile.pairs(surviving)
    by_worker = np.argsort(twins[surviving])
    moving_firms = _agents(profile.firms, surviving, pairs, fixed)
    moving_workers = _agents(
        profile.workers, twins[surviving][by_worker], pairs[by_worker], twins[fixed]
    )
    agents = [*moving_firms.values(), *moving_workers.values()]
    firm_of = {pair: a for a, firm in enumerate(moving_firms.values()) for pair in firm.places}
    neighbours: list[list[int]] = [[] for _ in agents]
    for worker in range(len(moving_firms), len(agents)):
        for pair in agents[worker].places:
            neighbours[worker].append(firm_of[pair])
            neighbours[firm_of[pair]].append(worker)
    for part in components(neighbours):
        yield Component(
            [agents[a] for a in part if a < len(moving_firms)],
            [agents[a] for a in part if a >= len(moving_firms)],
        )


def _agents(side: Lists, entries: Integers, pairs: Integers, fixed: Integers) -> dict[int, Agent]:
    agents: dict[int, Agent] = {}
    for (number, place), pair in zip(_places(side, entries), pairs.tolist(), strict=True):
        if number not in agents:
            chooser = side.choosers.get(number)
            most = chooser.most if chooser else side.quotas[number] or 0
            agents[number] = Agent(side.names[number], most, chooser)
        agents[number].places[pair] = place
    for number, place in _places(side, fixed[np.isin(side.owners[fixed], list(agents))]):
        agents[number].fixed.append(place)
    return agents


def _places(side: Lists, entries: Integers) -> Iterator[tuple[int, int]]:
    """Whose list each entry is in, and where."""
    owners = side.owners[entries]
    return zip(owners.tolist(), (entries - side.starts[owners]).tolist(), strict=True)
