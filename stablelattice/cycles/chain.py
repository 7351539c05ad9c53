"""Every cycle and its predecessors, from one chain down the lattice.

From a pair (f, w) go to the pair that is displaced next: f replaces w by v, and v drops g, giving
(g, v). The path is kept on a stack, and a repeat closes one of the paper's cycles. Applying it
leaves the rest of the stack valid, and touches only the cycle's own agents. A pair that a worker
has refused once stays refused, so with plain rankings this is a single pass over the pairs.
"""

from __future__ import annotations

from collections.abc import Set

from stablelattice.cycles.history import FoundCycle, History
from stablelattice.cycles.movers import (
    ChoosingFirm,
    ChoosingWorker,
    Firm,
    PlainFirm,
    PlainWorker,
    Worker,
)
from stablelattice.cycles.reduction import Component


def find_cycles(component: Component, top: Set[int], bottom: Set[int]) -> list[FoundCycle]:
    """The cycles of a component, in an order in which they can be applied."""
    return _Chain(component, top, bottom).run()


class _Chain:
    def __init__(self, component: Component, top: Set[int], bottom: Set[int]) -> None:
        self._history = history = History()
        self._firms: dict[int, Firm] = {}
        self._workers: dict[int, Worker] = {}
        for a in component.firms:
            firm = ChoosingFirm(a, a.chooser, history) if a.chooser else PlainFirm(a, top)
            self._firms.update(dict.fromkeys(a.places, firm))
        for a in component.workers:
            worker = ChoosingWorker(a, top, history) if a.chooser else PlainWorker(a, top)
            self._workers.update(dict.fromkeys(a.places, worker))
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
        changes: dict[Firm | Worker, tuple[list[int], list[int]]] = {}
        for pairs, part in ((breaks, 0), (forms, 1)):
            for pair in pairs:
                changes.setdefault(self._firms[pair], ([], []))[part].append(pair)
                changes.setdefault(self._workers[pair], ([], []))[part].append(pair)
        cycle = len(self._history.cycles)
        before = {c for agent, change in changes.items() for c in agent.predecessors(*change)}
        self._history.cycles.append(FoundCycle(breaks, forms, before))
        for agent, change in changes.items():
            agent.apply(cycle, *change)
        for pair in breaks:
            self._to_break.pop(pair, None)
        self._to_break.update((pair, None) for pair in forms if pair not in self._bottom)
