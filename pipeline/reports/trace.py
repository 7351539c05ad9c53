"""The steps of the paper's algorithm, in its notation."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from pipeline.reports.phrases import by_firm
from stablelattice import Market, Pair, Preference, Ranking, Slots, Subsets, paper
from stablelattice.base.names import counted
from stablelattice.markets.blocking import in_order

USUAL_LIMIT = 20
_MOST_AGENTS_IN_FULL = 40


def trace(market: Market, limit: int | None) -> Iterator[str]:
    """Lines that follow the algorithm through its first `limit` reduced profiles.

    A market that the algorithm does not apply to is refused here, before any line is made.
    """
    visits = paper.algorithm(market)
    first = list(islice(visits, 1))
    return _Tracer(market).lines(chain(first, visits), limit)


class _Tracer:
    def __init__(self, market: Market) -> None:
        self._top = paper.deferred_acceptance(market, "firms")
        self._bottom = paper.deferred_acceptance(market, "workers")
        self._labels = {self._top: "μ_F", self._bottom: "μ_W"}
        self._cycles: dict[tuple[Pair, ...], str] = {}
        large = len(market.firms) + len(market.workers) > _MOST_AGENTS_IN_FULL
        self._hidden = self._top & self._bottom if large else frozenset()
        moving = self._top ^ self._bottom
        self._shown = ({f for f, _ in moving}, {w for _, w in moving}) if large else None

    def lines(self, visits: Iterator[paper.Visit], limit: int | None) -> Iterator[str]:
        yield "Step 1: deferred acceptance from each side"
        if self._shown is not None:
            fixed = counted(len(self._hidden), "fixed pair")
            yield f"  (left out: {fixed}, and the agents whose partners never change)"
        yield f"  μ_F = {self._matching(self._top)}"
        yield f"  μ_W = {self._matching(self._bottom)}"
        step = 1
        for visit in islice(visits, limit):
            if visit.step > step:
                step = visit.step
                yield f"Step {step}"
            yield from self._visit(visit)
        if next(visits, None) is not None:
            yield f"The trace ends after {limit} reduced profiles; --limit N or --all goes on."
        elif step == 1:
            yield "Stop: μ_F = μ_W, the only stable matching."
        else:
            found = counted(len(self._labels), "stable matching")
            yield f"Stop: every cyclic matching of Step {step} is μ_W. S(P) has {found}."
        yield ""

    def _visit(self, visit: paper.Visit) -> Iterator[str]:
        yield f"  Reduced profile with respect to {self._labels[visit.matching]}:"
        for side, agents in enumerate((visit.profile.firms, visit.profile.workers)):
            for name, rule in agents.items():
                if self._shown is None or name in self._shown[side]:
                    yield f"    {name}: {_preference(rule)}"
        for cycle in visit.cycles:
            sigma = self._cycles.setdefault(cycle.breaks, f"σ{len(self._cycles) + 1}")
            cyclic = paper.cyclic_matching(visit.matching, cycle)
            label = self._labels.setdefault(cyclic, f"μ{len(self._labels) - 1}")
            yield f"  Cycle {sigma} = {{{', '.join(f'({w}, {f})' for f, w in cycle.breaks)}}}"
            yield f"    cyclic matching {label} = {self._matching(cyclic)}"

    def _matching(self, pairs: frozenset[Pair]) -> str:
        return "; ".join(by_firm(in_order(pairs - self._hidden))) or "∅"


def _preference(rule: Preference) -> str:
    if not rule.partners:
        return "∅"
    if isinstance(rule, Subsets):
        return ", ".join(" ".join(subset) or "∅" for subset in rule.subsets)
    if isinstance(rule, Ranking):
        terms = [f"quota {rule.quota}"] * (rule.quota != 1)
        terms += ["caps"] * bool(rule.caps) + ["reserves"] * bool(rule.reserves)
        return ", ".join(rule.partners) + (f" ({', '.join(terms)})" if terms else "")
    if isinstance(rule, Slots):
        return " | ".join(
            (", ".join(block.ranking) or "∅") + f" ({counted(block.seats, 'seat')})" * block.counted
            for block in rule.blocks
        )
    return ", ".join(rule.partners)
