"""The weakly stable matchings of plain rankings and supervisors, as a model for CP-SAT.

Beside a variable for each pair there is one for each tier of each agent, which says that the agent
is *closed* there: full, with nobody from a worse tier. A pair is held, or one of its agents is
closed at its tier. One thread and a limit in deterministic time give the same answer every run.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stablelattice.base.budget import Work
from stablelattice.ties.flows import or_tools
from stablelattice.ties.possible import OPEN, Limits, Mask, Possible

_STEPS_IN_A_UNIT = 800_000
"""CP-SAT's unit of deterministic time, in steps of the budget."""
_STEPS_TO_LOAD_A_PAIR = 15
_STEPS_FOR_EACH_PAIR, _STEPS_FOR_EACH_PAIR_NEARBY = 4_000, 400
_SMALL = 200


def within_reach(possible: Possible, budget: int, nearby: bool = False) -> bool:
    """Whether CP-SAT is worth trying on the whole market, or else only near a matching."""
    steps = _STEPS_FOR_EACH_PAIR_NEARBY if nearby else _STEPS_FOR_EACH_PAIR
    return len(possible) * steps <= budget


class _Closing(NamedTuple):
    side: int
    agent: int
    tier: int
    pairs: int
    """How many pairs the agent has up to this tier."""
    variable: Any


class Exact:
    """`held` is the best matching so far, and each search starts from it."""

    def __init__(self, possible: Possible, held: Mask, work: Work) -> None:
        self._possible, self.held, self._work = possible, held, work
        self._sat = or_tools("sat.python.cp_model")
        self._model = self._sat.CpModel()
        self._pairs = [self._model.new_bool_var("") for _ in range(len(possible))]
        self._closings: list[_Closing] = []
        closed = [self._closed(side, limits) for side, limits in enumerate(possible.limits)]
        for pair, *literals in zip(self._pairs, *closed, strict=True):
            self._model.add_bool_or(pair, *literals)
        if possible.supervisors:
            self._no_move_up(possible.siblings, closed[0])

    def _closed(self, side: int, limits: Limits) -> list[Any]:
        """For each pair, whether this side's agent is closed at its tier."""
        model, closed = self._model, [False] * len(self._pairs)
        for agent, tiers in _by_agent(limits):
            quota, before = int(limits.quotas[agent]), None
            seen: list[Any] = []
            for tier in tiers:
                own = [self._pairs[pair] for pair in tier]
                seen += own
                if len(seen) < quota:
                    continue
                here = model.new_bool_var("")
                self._closings.append(
                    _Closing(side, agent, int(limits.tiers[tier[0]]), len(seen), here)
                )
                if quota == 1:
                    model.add_exactly_one(~here, *own, *([] if before is None else [before]))
                elif before is not None:
                    model.add_bool_and(here, *(~pair for pair in own)).only_enforce_if(before)
                for pair in tier:
                    closed[pair] = here
                before = here
            if quota > 1 and before is not None:
                model.add(sum(seen) <= quota - 1 + before)
                model.add(sum(seen) >= quota * before)
        return closed

    def _no_move_up(self, siblings: Limits, closed: list[Any]) -> None:
        """A supervisor's student takes any of its firms that she prefers and that is not closed."""
        for _, tiers in _by_agent(siblings):
            for place, tier in enumerate(tiers):
                for better in (pair for earlier in tiers[:place] for pair in earlier):
                    for pair in tier:
                        self._model.add_bool_or(~self._pairs[pair], closed[better])

    def keep_workers_whole(self) -> None:
        """Allow only matchings in which no worker is worse off than in `held`."""
        for _, tiers in _by_agent(self._possible.workers):
            seen: list[int] = []
            for tier in tiers:
                seen += tier
                if self.held[tier].any():
                    self._model.add(self._sum(seen) >= int(self.held[seen].sum()))

    def most_pairs(self, bound: int, steps: int) -> int:
        """Search for more pairs, and return the bound as it then stands."""
        found = self._maximised(self._with_pairs(bound), steps)
        return bound if found is None else min(bound, found)

    def more_nearby(self, bound: int, steps: int, reach: NDArray[np.float64]) -> bool:
        """The same, with each firm's cutoff passing at most `reach` pairs. True if it finished."""
        model, firms = self._with_pairs(bound), self._possible.firms
        cutoffs = firms.cutoffs(self.held)
        within = firms.counts(firms.margins(cutoffs) >= 0) + (cutoffs == OPEN)
        for side, agent, _, pairs, variable in self._closings:
            if side == 0 and not -reach[agent] <= pairs - within[agent] < reach[agent]:
                model.add(variable == int(pairs >= within[agent]))
        return self._maximised(model, steps) == int(self.held.sum())

    def _with_pairs(self, most: int) -> Any:
        model = self._model.clone()
        model.add_linear_constraint(sum(self._pairs), int(self.held.sum()), most)
        model.maximize(sum(self._pairs))
        return model

    def least_tiers(self, steps: int) -> bool:
        """Search among matchings of as many pairs. True if none has a smaller sum of tiers."""
        model, tiers = self._with_pairs(int(self.held.sum())), self._possible.workers.tiers
        model.maximize(self._sat.LinearExpr.weighted_sum(self._pairs, (-tiers).tolist()))
        return self._maximised(model, steps) == self._possible.score(self.held)[1]

    def _sum(self, pairs: list[int]) -> Any:
        return sum(self._pairs[pair] for pair in pairs)

    def _maximised(self, model: Any, steps: int) -> int | None:
        """The proved bound on the objective, if the search got far enough to have one."""
        self._work.spend(_STEPS_TO_LOAD_A_PAIR * len(self._pairs))
        if (steps := min(steps, self._work.left)) <= 0:
            return None
        self._hint(model)
        solver = self._sat.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.cp_model_presolve = len(self._pairs) > _SMALL
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_deterministic_time = steps / _STEPS_IN_A_UNIT
        with ThreadPoolExecutor(1) as aside:  # So that Ctrl-C is heard.
            try:
                status = aside.submit(solver.solve, model).result()
            finally:
                solver.stop_search()
        self._work.spend(int(solver.deterministic_time * _STEPS_IN_A_UNIT))
        if status not in (self._sat.OPTIMAL, self._sat.FEASIBLE):
            return None
        found = np.array([solver.boolean_value(pair) for pair in self._pairs], np.bool_)
        self.held = max(self.held, found, key=self._possible.score)
        return int(np.floor(solver.best_objective_bound + 1e-6))

    def _hint(self, model: Any) -> None:
        for pair, held in zip(self._pairs, self.held.tolist(), strict=True):
            model.add_hint(pair, held)
        cutoffs = [limits.cutoffs(self.held).tolist() for limits in self._possible.limits]
        for side, agent, tier, _, closed in self._closings:
            model.add_hint(closed, cutoffs[side][agent] <= tier)


def _by_agent(limits: Limits) -> Iterator[tuple[int, list[list[int]]]]:
    """Each agent with its pairs, tier by tier."""
    agents, tiers = limits.agents.tolist(), limits.tiers.tolist()
    for agent, own in groupby(limits.order.tolist(), agents.__getitem__):
        yield agent, [list(tier) for _, tier in groupby(own, tiers.__getitem__)]
