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
from numpy.typing import NDArray

from stablelattice.base.order import components
from stablelattice.cycles.deferred import propose
from stablelattice.markets.rules import Preference
from stablelattice.markets.sides import ONE_SIDED, Integers, Side


@dataclass
class Agent:
    """An agent whose partners differ between stable matchings."""

    name: str
    rule: Preference
    plain: bool
    fixed: list[str] = field(default_factory=list)
    """The partners that it has in every stable matching."""
    partners: dict[int, str] = field(default_factory=dict)
    """Its other surviving pairs, in the order of its list, with the partner in each."""

    @cached_property
    def pairs(self) -> dict[str, int]:
        return {partner: pair for pair, partner in self.partners.items()}

    def names(self, pairs: Iterable[int]) -> set[str]:
        return set(map(self.partners.__getitem__, pairs))

    def choose(self, pairs: Iterable[int]) -> set[int]:
        """The pairs that the agent takes from these, beside its fixed partners."""
        chosen = self.rule.choose(self.names(pairs).union(self.fixed))
        return {self.pairs[name] for name in chosen.difference(self.fixed)}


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
    top = np.sort(workers.twins[propose(firms, workers)])
    bottom = np.sort(propose(workers, firms))
    fixed = np.intersect1d(top, bottom, assume_unique=True)
    moving = np.setxor1d(top, bottom, assume_unique=True)
    if not len(moving):
        return Reduction(set(), set(), fixed, [])
    between = _between(firms, workers, top, bottom, moving)
    surviving = np.union1d(moving, between)
    return Reduction(
        set(np.setdiff1d(top, fixed, assume_unique=True).tolist()),
        set(np.setdiff1d(bottom, fixed, assume_unique=True).tolist()),
        fixed,
        list(_components(firms, workers, surviving, fixed)),
    )


def _between(
    firms: Side, workers: Side, top: Integers, bottom: Integers, moving: Integers
) -> Integers:
    """The surviving pairs that are in neither optimal matching."""
    workers_top = np.sort(firms.twins[top])
    open_to_firms = _may_want(firms, bottom, moving) & (firms.twins != ONE_SIDED)
    open_to_firms[top] = open_to_firms[bottom] = False
    pairs = np.flatnonzero(open_to_firms).astype(np.int32)
    pairs = pairs[_may_want(workers, workers_top, firms.twins[moving])[firms.twins[pairs]]]
    pairs = pairs[_wants(firms, bottom, pairs)]
    return pairs[_wants(workers, workers_top, firms.twins[pairs])]


def _may_want(side: Side, held: Integers, moving: Integers) -> NDArray[np.bool_]:
    """For every entry, False if its agent never moves or has a plain ranking and holds better."""
    cutoffs = np.zeros(len(side.names), np.int32)
    np.maximum.at(cutoffs, side.agents(held), held)
    counts = np.bincount(side.agents(held), minlength=len(side.names))
    full = counts == [-1 if quota is None else quota for quota in side.quotas]
    cutoffs[~full] = ONE_SIDED
    cutoffs[np.bincount(side.agents(moving), minlength=len(side.names)) == 0] = 0
    return np.arange(len(side.partners), dtype=np.int32) < np.repeat(cutoffs, np.diff(side.starts))


def _wants(side: Side, held: Integers, entries: Integers) -> NDArray[np.bool_]:
    """Ask the agents without plain rankings about the entries that `_may_want` let through."""
    wanted = np.ones(len(entries), np.bool_)
    holdings: dict[int, list[str]] = {}
    agents: list[int] = side.agents(entries).tolist()
    for index, agent in enumerate(agents):
        if side.quotas[agent] is None:
            if agent not in holdings:
                holdings[agent] = _names_held(side, agent, held)
            rule = side.rule(agent)
            partner = rule.partners[entries[index] - side.starts[agent]]
            wanted[index] = rule.wants(partner, holdings[agent])
    return wanted


def _names_held(side: Side, agent: int, held: Integers) -> list[str]:
    first, last = np.searchsorted(held, side.starts[agent : agent + 2])
    places = (held[first:last] - side.starts[agent]).tolist()
    return [side.rule(agent).partners[place] for place in places]


def _components(
    firms: Side, workers: Side, surviving: Integers, fixed: Integers
) -> Iterator[Component]:
    twins = firms.twins[surviving]
    by_worker = np.argsort(twins)
    moving_firms = _agents(firms, workers, surviving, surviving, fixed)
    moving_workers = _agents(
        workers, firms, twins[by_worker], surviving[by_worker], firms.twins[fixed]
    )
    agents = [*moving_firms.values(), *moving_workers.values()]
    firm_of = {pair: a for a, firm in enumerate(moving_firms.values()) for pair in firm.partners}
    neighbours: list[list[int]] = [[] for _ in agents]
    for worker in range(len(moving_firms), len(agents)):
        for pair in agents[worker].partners:
            neighbours[worker].append(firm_of[pair])
            neighbours[firm_of[pair]].append(worker)
    for part in components(neighbours):
        yield Component(
            [agents[a] for a in part if a < len(moving_firms)],
            [agents[a] for a in part if a >= len(moving_firms)],
        )


def _agents(
    side: Side, other: Side, entries: Integers, pairs: Integers, fixed: Integers
) -> dict[int, Agent]:
    agents: dict[int, Agent] = {}
    columns = (side.agents(entries).tolist(), side.partners[entries].tolist(), pairs.tolist())
    for number, partner, pair in zip(*columns, strict=True):
        if number not in agents:
            plain = side.quotas[number] is not None
            agents[number] = Agent(side.names[number], side.rule(number), plain)
        agents[number].partners[pair] = other.names[partner]
    fixed = fixed[np.isin(side.agents(fixed), list(agents))]
    for number, partner in zip(
        side.agents(fixed).tolist(), side.partners[fixed].tolist(), strict=True
    ):
        agents[number].fixed.append(other.names[partner])
    return agents
