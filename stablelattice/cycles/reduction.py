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

Ends = tuple[Integers, Integers]
"""A side's entries in each optimal matching, in increasing order."""


@dataclass
class Agent:
    """A firm, supervisor or worker whose partners differ between stable matchings."""

    name: str
    room: int
    """The most pairs that it takes, beside those that it has in every stable matching."""
    chooser: Chooser | None
    """None for a plain ranking."""
    places: dict[int, int] = field(default_factory=dict)
    """Its other surviving pairs, in the order of its list, with the place of each."""

    @cached_property
    def _pairs(self) -> dict[int, int]:
        return {place: pair for pair, place in self.places.items()}

    def choose(self, pairs: Iterable[int]) -> set[int]:
        """The pairs that the agent takes from these, beside its fixed ones."""
        offer = map(self.places.__getitem__, pairs)
        chosen = self.chooser.choose(offer) if self.chooser else sorted(offer)[: self.room]
        return set(map(self._pairs.__getitem__, chosen))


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
        list(_components(profile, np.sort(np.append(moving, between)), (top, bottom))),
    )


def _among_movers(firms: Lists, workers: int, moving: Integers) -> Mask:
    """For each entry, whether its firm and its worker both have some pair that is `moving`."""
    firm_moves = np.bincount(firms.owners[moving], minlength=len(firms.names)) > 0
    worker_moves = np.bincount(firms.partners[moving], minlength=workers) > 0
    return np.repeat(firm_moves, np.diff(firms.starts)) & worker_moves[firms.partners]


def _components(profile: Profile, surviving: Integers, ends: Ends) -> Iterator[Component]:
    twins, pairs = profile.firms.twins, profile.pairs(surviving)
    by_worker = np.argsort(twins[surviving])
    workers_ends = np.sort(twins[ends[0]]), np.sort(twins[ends[1]])
    moving_firms = _agents(profile.firms, surviving, pairs, ends)
    moving_workers = _agents(
        profile.workers, twins[surviving][by_worker], pairs[by_worker], workers_ends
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


def _agents(side: Lists, entries: Integers, pairs: Integers, ends: Ends) -> dict[int, Agent]:
    owners, (one, other) = side.owners[entries], map(side.places, ends)
    fixed = side.owners[np.intersect1d(*ends, assume_unique=True)]
    taken = np.bincount(fixed, minlength=len(side.names)).tolist()
    agents: dict[int, Agent] = {}
    columns = (owners.tolist(), (entries - side.starts[owners]).tolist(), pairs.tolist())
    for number, place, pair in zip(*columns, strict=True):
        if number not in agents:
            chooser = side.choosers.get(number)
            most = chooser.most if chooser else side.quotas[number] or 0
            chooser = chooser and chooser.between(one[number], other[number])
            agents[number] = Agent(side.names[number], most - taken[number], chooser)
        agents[number].places[pair] = place
    return agents
