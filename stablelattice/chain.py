"""Every cycle and its predecessors, from one chain down the lattice.

From a pair (f, w) go to the pair that is displaced next: f replaces w by v, and v drops g, giving
(g, v). The path is kept on a stack, and a repeat closes one of the paper's cycles. Applying it
leaves the rest of the stack valid, and touches only the cycle's own agents. A pair that a worker
has refused once stays refused, so with plain rankings this is a single pass over the pairs.

An earlier cycle y precedes x exactly when, with y and all that follow it undone, a firm of x would
not choose its new partner or a worker of x would not drop her old one. Plain rankings settle that
without a choice: x follows the last cycle of each of its agents, and each cycle that put a worker
out of the reach of a firm that passed over her. The other rules ask their choice functions.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Set
from dataclasses import dataclass
from heapq import heapify, heapreplace

from stablelattice.errors import InputError
from stablelattice.reduction import Agent, Component


@dataclass
class FoundCycle:
    breaks: list[int]
    forms: list[int]
    """The firm of `breaks[i]` takes `forms[i]`, whose worker then gives up `breaks[i + 1]`."""
    before: set[int]
    """Earlier cycles that precede this one, among them all that do so directly."""


def find_cycles(component: Component, top: Set[int], bottom: Set[int]) -> list[FoundCycle]:
    """The cycles of a component, in an order in which they can be applied."""
    return _Chain(component, top, bottom).run()


class _History:
    """The cycles found so far. Sets of predecessors are made only if a rule asks about them."""

    def __init__(self) -> None:
        self.cycles: list[FoundCycle] = []
        self._needs: list[int] = []

    def needs(self, cycles: Iterable[int]) -> int:
        """These cycles and all that precede them, as bits."""
        needed = 0
        for cycle in cycles:
            while len(self._needs) <= cycle:
                next_one = len(self._needs)
                self._needs.append(1 << next_one | self.needs(self.cycles[next_one].before))
            needed |= self._needs[cycle]
        return needed

    def required(self, suspects: Iterable[int], missed: Callable[[int], bool]) -> list[int]:
        """The latest of the suspects that are `missed` when undone with all that follow them."""
        required, implied = [], 0
        for cycle in sorted(set(suspects), reverse=True):
            if not implied >> cycle & 1 and missed(cycle):
                required.append(cycle)
                implied |= self.needs([cycle])
        return required


class _PlainFirm:
    def __init__(self, agent: Agent, top: Set[int]) -> None:
        self._untried = [pair for pair in reversed(agent.partners) if pair not in top]
        self._name = agent.name
        self._waits_for: list[int] = []

    def replacement(self, pair: int) -> int:
        if not self._untried:
            raise _broken_promise(self._name)
        return self._untried[-1]

    def refused(self, pair: int, reasons: Collection[int]) -> None:
        self._untried.pop()
        self._waits_for += reasons

    def apply(self, cycle: int, broken: Collection[int], formed: Collection[int]) -> list[int]:
        self._untried.pop()
        before, self._waits_for = self._waits_for, [cycle]
        return before


class _ChoosingFirm:
    def __init__(self, agent: Agent, top: Set[int], history: _History) -> None:
        self._agent, self._history = agent, history
        self._available = set(agent.partners)
        self._held = {pair for pair in agent.partners if pair in top}
        self._lost: dict[int, Collection[int]] = {}

    def replacement(self, pair: int) -> int:
        return _only(self._agent.choose(self._available - {pair}) - self._held, self._agent)

    def refused(self, pair: int, reasons: Collection[int]) -> None:
        self._available.remove(pair)
        self._lost[pair] = reasons

    def apply(self, cycle: int, broken: Collection[int], formed: Collection[int]) -> list[int]:
        self._available.difference_update(broken)
        self._held = self._held.difference(broken).union(formed)
        needs = {pair: self._history.needs(reasons) for pair, reasons in self._lost.items()}

        def missed(undone: int) -> bool:
            regained = {pair for pair, needed in needs.items() if needed >> undone & 1}
            return not self._agent.choose(self._held | regained).issuperset(formed)

        before = self._history.required((c for cs in self._lost.values() for c in cs), missed)
        self._lost.update(dict.fromkeys(broken, (cycle,)))
        return before


class _PlainWorker:
    def __init__(self, agent: Agent, top: Set[int]) -> None:
        self._pairs = list(agent.partners)
        self._merits = {pair: -place for place, pair in enumerate(self._pairs)}
        self._held = [merit for pair, merit in self._merits.items() if pair in top]
        heapify(self._held)
        self._cycles: list[int] = []
        self._worst_after: list[int] = []

    def displaced(self, pair: int) -> int:
        return self._pairs[-min(self._merits[pair], self._held[0])]

    def reasons(self, pair: int) -> list[int]:
        return [self._cycles[bisect_right(self._worst_after, self._merits[pair])]]

    def apply(self, cycle: int, broken: Collection[int], formed: Collection[int]) -> list[int]:
        for pair in formed:
            heapreplace(self._held, self._merits[pair])
        self._cycles.append(cycle)
        self._worst_after.append(self._held[0])
        return self._cycles[-2:-1]


class _ChoosingWorker:
    def __init__(self, agent: Agent, top: Set[int], history: _History) -> None:
        self._agent, self._history = agent, history
        self._first = self._held = {pair for pair in agent.partners if pair in top}
        self._gained: dict[int, Collection[int]] = {}

    def displaced(self, pair: int) -> int:
        offer = self._held | {pair}
        return _only(offer - self._agent.choose(offer), self._agent)

    def reasons(self, pair: int) -> list[int]:
        return self._needed_to_reject([pair], [])

    def apply(self, cycle: int, broken: Collection[int], formed: Collection[int]) -> list[int]:
        before = self._needed_to_reject(broken, formed)
        self._held = self._held.difference(broken).union(formed)
        self._gained[cycle] = formed
        return before

    def _needed_to_reject(self, pairs: Collection[int], new: Collection[int]) -> list[int]:
        needs = {cycle: self._history.needs([cycle]) for cycle in self._gained}

        def missed(undone: int) -> bool:
            kept = (self._gained[c] for c, needed in needs.items() if not needed >> undone & 1)
            return not self._agent.choose(self._first.union(pairs, new, *kept)).isdisjoint(pairs)

        return self._history.required(self._gained, missed)


_Firm = _PlainFirm | _ChoosingFirm
_Worker = _PlainWorker | _ChoosingWorker


class _Chain:
    def __init__(self, component: Component, top: Set[int], bottom: Set[int]) -> None:
        self._history = history = _History()
        self._firms: dict[int, _Firm] = {}
        self._workers: dict[int, _Worker] = {}
        for a in component.firms:
            firm = _PlainFirm(a, top) if a.plain else _ChoosingFirm(a, top, history)
            self._firms.update(dict.fromkeys(a.partners, firm))
        for a in component.workers:
            worker = _PlainWorker(a, top) if a.plain else _ChoosingWorker(a, top, history)
            self._workers.update(dict.fromkeys(a.partners, worker))
        self._bottom = bottom
        self._to_break = dict.fromkeys(pair for pair in self._firms if pair in top)

    def run(self) -> list[FoundCycle]:
        while self._to_break:
            start, _ = self._to_break.popitem()
            self._follow(start)
        return self._history.cycles

    def _follow(self, start: int) -> None:
        """Apply cycles until `start` has been broken."""
        path, depth = [start], {start: 0}
        replacements: dict[int, int] = {}
        while path:
            replacements[path[-1]], displaced = self._step(path[-1])
            if displaced not in depth:
                depth[displaced] = len(path)
                path.append(displaced)
                continue
            breaks = path[depth[displaced] :]
            del path[depth[displaced] :]
            self._apply(breaks, [replacements.pop(pair) for pair in breaks])

    def _step(self, pair: int) -> tuple[int, int]:
        """The pair that replaces this one for its firm, and the pair which that displaces."""
        firm = self._firms[pair]
        while True:
            replacement = firm.replacement(pair)
            worker = self._workers[replacement]
            displaced = worker.displaced(replacement)
            if displaced != replacement:
                return replacement, displaced
            firm.refused(replacement, worker.reasons(replacement))

    def _apply(self, breaks: list[int], forms: list[int]) -> None:
        changes: dict[_Firm | _Worker, tuple[list[int], list[int]]] = {}
        for pairs, part in ((breaks, 0), (forms, 1)):
            for pair in pairs:
                changes.setdefault(self._firms[pair], ([], []))[part].append(pair)
                changes.setdefault(self._workers[pair], ([], []))[part].append(pair)
        cycle = len(self._history.cycles)
        before = {c for agent, change in changes.items() for c in agent.apply(cycle, *change)}
        self._history.cycles.append(FoundCycle(breaks, forms, before))
        for pair in breaks:
            self._to_break.pop(pair, None)
        self._to_break.update((pair, None) for pair in forms if pair not in self._bottom)


def _only(pairs: set[int], agent: Agent) -> int:
    if len(pairs) != 1:
        raise _broken_promise(agent.name)
    return pairs.pop()


def _broken_promise(name: str) -> InputError:
    return InputError(
        f"the choices of {name!r} or of its partners contradict what was assumed of them: "
        "a choice function is not substitutable, or breaks the law of aggregate demand"
    )
