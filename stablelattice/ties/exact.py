"""The weakly stable matchings of plain rankings and supervisors, as a model for CP-SAT.

Beside a variable for each pair there is one for each tier of each agent, which says that the agent
is *closed* there: full, with nobody from a worse tier. A pair is held, or one of its agents is
closed at its tier. One thread and a limit in deterministic time give the same answer every run.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import Any

import numpy as np

from stablelattice.base.budget import Work
from stablelattice.ties.flows import or_tools
from stablelattice.ties.possible import Limits, Mask, Possible

_STEPS_IN_A_UNIT = 1_000_000
"""CP-SAT's unit of deterministic time, in steps of the budget."""
_STEPS_FOR_EACH_PAIR = 4_000
_SMALL = 200


def within_reach(possible: Possible, budget: int) -> bool:
    return len(possible) * _STEPS_FOR_EACH_PAIR <= budget


class Exact:
    """`held` is the best matching so far, and each search starts from it."""

    def __init__(self, possible: Possible, held: Mask, work: Work) -> None:
        self._possible, self.held, self._work = possible, held, work
        self._sat = or_tools("sat.python.cp_model")
        self._model = self._sat.CpModel()
        self._pairs = [self._model.new_bool_var("") for _ in range(len(possible))]
        self._closings: list[tuple[int, int, int, Any]] = []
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
                self._closings.append((side, agent, int(limits.tiers[tier[0]]), here))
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

    def most_pairs(self, bound: int) -> int:
        """Search for more pairs, and return the bound as it then stands."""
        total = sum(self._pairs)
        self._model.add_linear_constraint(total, int(self.held.sum()), bound)
        found = self._maximised(total)
        return bound if found is None else min(bound, found)

    def least_tiers(self) -> bool:
        """Search among matchings of as many pairs. True if none has a smaller sum of tiers."""
        self._model.add(sum(self._pairs) == int(self.held.sum()))
        by_tier = defaultdict(list)
        for pair, tier in enumerate(self._possible.workers.tiers.tolist()):
            by_tier[tier].append(pair)
        bound = self._maximised(sum(-tier * self._sum(own) for tier, own in by_tier.items()))
        return bound == self._possible.score(self.held)[1]

    def _sum(self, pairs: list[int]) -> Any:
        return sum(self._pairs[pair] for pair in pairs)

    def _maximised(self, objective: Any) -> int | None:
        """The proved bound on the objective, if the search got far enough to have one."""
        if self._work.left <= 0:
            return None
        self._model.maximize(objective)
        self._hint()
        solver = self._sat.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.cp_model_presolve = len(self._pairs) > _SMALL
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_deterministic_time = self._work.left / _STEPS_IN_A_UNIT
        with ThreadPoolExecutor(1) as aside:  # So that Ctrl-C is heard.
            try:
                status = aside.submit(solver.solve, self._model).result()
            finally:
                solver.stop_search()
        self._work.spend(int(solver.deterministic_time * _STEPS_IN_A_UNIT))
        if status not in (self._sat.OPTIMAL, self._sat.FEASIBLE):
            return None
        found = np.array([solver.boolean_value(pair) for pair in self._pairs], np.bool_)
        self.held = max(self.held, found, key=self._possible.score)
        return int(np.floor(solver.best_objective_bound + 1e-6))

    def _hint(self) -> None:
        self._model.clear_hints()
        for pair, held in zip(self._pairs, self.held.tolist(), strict=True):
            self._model.add_hint(pair, held)
        cutoffs = [limits.cutoffs(self.held).tolist() for limits in self._possible.limits]
        for side, agent, tier, closed in self._closings:
            self._model.add_hint(closed, cutoffs[side][agent] <= tier)


def _by_agent(limits: Limits) -> Iterator[tuple[int, list[list[int]]]]:
    """Each agent with its pairs, tier by tier."""
    agents, tiers = limits.agents.tolist(), limits.tiers.tolist()
    for agent, own in groupby(limits.order.tolist(), agents.__getitem__):
        yield agent, [list(tier) for _, tier in groupby(own, tiers.__getitem__)]
