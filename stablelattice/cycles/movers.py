"""How a firm or a worker answers on a chain down the lattice, and which cycles its moves follow.

An earlier cycle y precedes x exactly when, with y and all that follow it undone, a firm of x would
not choose its new partner or a worker of x would not drop her old one. Plain rankings settle that
without a choice: x follows the last cycle of each of its agents, and each cycle that put a worker
out of the reach of a firm that passed over her. The other rules ask their choice functions.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Set
from functools import partial
from heapq import heapify, heapreplace

from stablelattice.base.errors import InputError
from stablelattice.cycles.history import Changes, History
from stablelattice.cycles.reduction import Agent
from stablelattice.markets.rules.chooser import Chooser

Pairs = Collection[int]


class PlainFirm:
    def __init__(self, agent: Agent, top: Set[int]) -> None:
        self._untried = [pair for pair in reversed(agent.places) if pair not in top]
        self._name = agent.name
        self._waits_for: list[int] = []

    def replacement(self, pair: int) -> int:
        if not self._untried:
            raise _broken_promise(self._name)
        return self._untried[-1]

    def refused(self, pair: int, reasons: Collection[int]) -> None:
        self._untried.pop()
        self._waits_for += reasons

    def predecessors(self, broken: Pairs, formed: Pairs) -> list[int]:
        return self._waits_for

    def apply(self, cycle: int, broken: Pairs, formed: Pairs) -> None:
        self._untried.pop()
        self._waits_for = [cycle]


class ChoosingFirm:
    """A firm or a supervisor, which goes on proposing from where deferred acceptance left it."""

    def __init__(self, agent: Agent, chooser: Chooser, history: History) -> None:
        self._agent, self._history = agent, history
        surviving = {*agent.fixed, *agent.places.values()}
        self._proposer = chooser.proposer(partial(filter, surviving.__contains__))
        self._proposer.start()
        self._lost = Changes(history)

    def replacement(self, pair: int) -> int:
        places = self._proposer.instead(self._agent.places[pair])
        return self._agent.pairs[_only(self._agent.pairs.keys() & places, self._agent)]

    def refused(self, pair: int, reasons: Collection[int]) -> None:
        self._proposer.strike(self._agent.places[pair])
        self._lost.add(self._agent.places[pair], reasons)

    def predecessors(self, broken: Pairs, formed: Pairs) -> list[int]:
        """The exchange is made here, since the question is about what the firm then holds."""
        places = self._agent.places
        new = set(self._proposer.lose([places[pair] for pair in broken]))
        if new != {places[pair] for pair in formed}:
            raise _broken_promise(self._agent.name)

        def missed(undone: int) -> bool:
            return not new.isdisjoint(self._proposer.holder().offer(self._lost.undone_with(undone)))

        return self._history.required(self._lost.causes, missed)

    def apply(self, cycle: int, broken: Pairs, formed: Pairs) -> None:
        for pair in broken:
            self._lost.add(self._agent.places[pair], [cycle])


class PlainWorker:
    def __init__(self, agent: Agent, top: Set[int]) -> None:
        self._pairs = list(agent.places)
        self._merits = {pair: -place for place, pair in enumerate(self._pairs)}
        self._held = [merit for pair, merit in self._merits.items() if pair in top]
        heapify(self._held)
        self._cycles: list[int] = []
        self._worst_after: list[int] = []

    def displaced(self, pair: int) -> int:
        return self._pairs[-min(self._merits[pair], self._held[0])]

    def reasons(self, pair: int) -> list[int]:
        return [self._cycles[bisect_right(self._worst_after, self._merits[pair])]]

    def predecessors(self, broken: Pairs, formed: Pairs) -> list[int]:
        return self._cycles[-1:]

    def apply(self, cycle: int, broken: Pairs, formed: Pairs) -> None:
        for pair in formed:
            heapreplace(self._held, self._merits[pair])
        self._cycles.append(cycle)
        self._worst_after.append(self._held[0])


class ChoosingWorker:
    def __init__(self, agent: Agent, top: Set[int], history: History) -> None:
        self._agent, self._history = agent, history
        self._held = {pair for pair in agent.places if pair in top}
        self._ever_held = set(self._held)
        self._gained = Changes(history)

    def displaced(self, pair: int) -> int:
        offer = self._held | {pair}
        return _only(offer - self._agent.choose(offer), self._agent)

    def reasons(self, pair: int) -> list[int]:
        return self.predecessors([pair], [])

    def predecessors(self, broken: Pairs, formed: Pairs) -> list[int]:
        def missed(undone: int) -> bool:
            offer = self._ever_held - self._gained.undone_with(undone)
            return not self._agent.choose(offer.union(broken, formed)).isdisjoint(broken)

        return self._history.required(self._gained.causes, missed)

    def apply(self, cycle: int, broken: Pairs, formed: Pairs) -> None:
        self._held.difference_update(broken)
        for pair in formed:
            self._held.add(pair)
            self._ever_held.add(pair)
            self._gained.add(pair, [cycle])


Firm = PlainFirm | ChoosingFirm
Worker = PlainWorker | ChoosingWorker


def _only(found: Set[int], agent: Agent) -> int:
    if len(found) != 1:
        raise _broken_promise(agent.name)
    return min(found)


def _broken_promise(name: str) -> InputError:
    return InputError(
        f"the choices of {name!r} or of its partners contradict what was assumed of them: "
        "a choice function is not substitutable, or breaks the law of aggregate demand"
    )
