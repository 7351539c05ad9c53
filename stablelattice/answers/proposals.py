"""Deferred acceptance with compensation chains (Dworczak 2021), in which both sides propose.

Each agent has a budget set, at first everyone whom it lists, and proposes to the best in it. A
proposer joins the receiver's set, and whoever is rejected or left loses the other from theirs. An
agent left by someone who once proposed to it is compensated: it proposes out of turn until it is
matched or its set is empty. Every order of turns ends in a stable matching, and every stable
matching is the end of some order.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import Pair, unknown
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Matching
from stablelattice.markets.axioms import checked
from stablelattice.markets.market import Market, strict
from stablelattice.markets.rules import Preference, plain_quota, stated_quota
from stablelattice.markets.sides import ONE_SIDED

_SIDES = ("firms", "workers")


def compensation_chains(market: Market, order: Iterable[tuple[str, str]]) -> list[Pair]:
    """The stable matching of a one-to-one market whose agents propose in this order.

    Each turn is a side and a name, as in `("firms", "north")`, and is one proposal. An agent may
    have several turns or none. The order is repeated until nobody in it has a proposal to make,
    and then everyone takes turns. So the firms alone give the firm-optimal matching.
    """
    run = _Run(_one_to_one(market))
    run.in_turn(_numbers(market, order))
    run.in_turn(range(len(run.held)))
    return run.pairs()


def sample_by_proposals(lattice: Lattice, n: int = 1, seed: int = 0) -> list[Matching]:
    """`n` independent runs of `compensation_chains`, with each turn drawn by lot among everyone.

    This favours neither side and can give any stable matching, but it is not uniform.
    """
    if n < 0:
        raise InputError(f"the number of samples must be 0 or more, not {n}")
    if lattice.stability:
        raise InputError("proposals end in a stable matching, which need not be super-stable")
    market, lot = _one_to_one(lattice.market), random.Random(seed)
    formed_by = {pair: cycle.id for cycle in lattice.cycles for pair in cycle.forms}
    drawn = []
    for _ in range(n):
        run = _Run(market)
        run.by_lot(lot)
        drawn.append(lattice.matching(formed_by[p] for p in run.pairs() if p in formed_by))
    return drawn


class _Run:
    """The workers are numbered after the firms, and so are their entries."""

    def __init__(self, market: Market) -> None:
        self.market = market
        firms, workers = market.numbered
        shift = len(firms.partners)
        twins = firms.twins + np.int32(shift) * (firms.twins != ONE_SIDED)
        self.twins = np.append(twins, workers.twins).data
        self.partners = np.append(firms.partners + len(firms.names), workers.partners).data
        self.starts: list[int] = np.append(firms.starts[:-1], workers.starts + shift).tolist()
        self.held = self.starts[1:]
        """Each agent's entry for its partner, or the end of its list if it has none."""
        self.budget = bytearray(b"\1") * len(self.twins)
        self.courted = bytearray(len(self.twins))
        """For each entry, whether that partner has ever proposed to the agent."""
        self.stirred: list[int] = []
        """Those who were left, and so may have proposals to make again."""

    def in_turn(self, agents: Sequence[int]) -> None:
        while sum(map(self._turn, agents)):
            self.stirred.clear()

    def by_lot(self, lot: random.Random) -> None:
        """A turn with no proposal changes nothing, so its agent sits out until it is left."""
        waiting = list(range(len(self.held)))
        is_waiting = [True] * len(waiting)
        while waiting:
            place = lot.randrange(len(waiting))
            if not self._turn(waiting[place]):
                is_waiting[waiting[place]] = False
                waiting[place] = waiting[-1]
                waiting.pop()
            while self.stirred:
                if not is_waiting[agent := self.stirred.pop()]:
                    is_waiting[agent] = True
                    waiting.append(agent)

    def pairs(self) -> list[Pair]:
        matched = filter(self._is_matched, range(len(self.market.firms)))
        return self.market.pairs(np.array([self.held[firm] for firm in matched], np.int32))

    def _is_matched(self, agent: int) -> bool:
        return self.held[agent] < self.starts[agent + 1]

    def _turn(self, agent: int) -> bool:
        """One proposal and the compensations that follow from it. False if there was none."""
        owed: list[int] = []
        proposed = self._propose(agent, owed)
        while owed:
            compensated = owed.pop()
            while not self._is_matched(compensated) and self._propose(compensated, owed):
                pass
        return proposed

    def _propose(self, agent: int, owed: list[int]) -> bool:
        entry = self.budget.find(1, self.starts[agent], self.held[agent])
        if entry < 0:
            return False
        receiver, twin = self.partners[entry], self.twins[entry]
        if twin != ONE_SIDED:
            self.budget[twin] = self.courted[twin] = 1
        if twin < self.held[receiver]:
            self._leave(agent, owed)
            self._leave(receiver, owed)
            self.held[agent], self.held[receiver] = entry, twin
        else:
            self.budget[entry] = 0
        return True

    def _leave(self, agent: int, owed: list[int]) -> None:
        if self._is_matched(agent):
            left, entry = self.partners[self.held[agent]], self.twins[self.held[agent]]
            self.held[left], self.budget[entry] = self.starts[left + 1], 0
            self.stirred.append(left)
            if self.courted[entry]:
                owed.append(left)


def _one_to_one(market: Market) -> Market:
    """The market as plain lists with one seat each, or an error if someone has more seats."""
    checked(strict(market))
    if market.supervisors:
        raise market.error([Fault("proposals need a one-to-one market, without supervisors")])
    if all(quota == 1 for side in market.numbered for quota in side.quotas):
        return market
    for side, agents in zip(_SIDES, (market.firms, market.workers), strict=True):
        for name, rule in agents.items():
            if len(rule.partners) > 1 and stated_quota(rule) not in (0, 1):
                agent = f"the {market.sides.word(side)} {name!r}"
                cause = f"proposals need a one-to-one market, but {agent} may take several partners"
                raise market.error([Fault(cause)])
    return Market(_lists(market.firms), _lists(market.workers))


def _lists(agents: Mapping[str, Preference]) -> dict[str, list[str]]:
    return {name: list(_best_first(rule)) for name, rule in agents.items()}


def _best_first(rule: Preference) -> Iterator[str]:
    if plain_quota(rule):
        yield from rule.partners
        return
    offer = set(rule.partners)
    while chosen := rule.choose(offer):
        yield from chosen
        offer -= chosen


def _numbers(market: Market, order: Iterable[tuple[str, str]]) -> list[int]:
    agents = dict(zip(_SIDES, (market.firms, market.workers), strict=True))
    everyone = [(side, name) for side in _SIDES for name in agents[side]]
    numbers = {agent: number for number, agent in enumerate(everyone)}
    turns = list(order)
    for turn in turns:
        if not isinstance(turn, tuple) or len(turn) != 2 or turn[0] not in _SIDES:
            raise InputError(f"a turn is ('firms', NAME) or ('workers', NAME), not {turn!r}")
        if turn not in numbers:
            side, name = turn
            raise market.error([Fault(unknown(market.sides.word(side), str(name), agents[side]))])
    return [numbers[turn] for turn in turns]
