"""What no weakly stable matching can have: certain pairs, or more than so many."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stablelattice.base.budget import Work
from stablelattice.ties.flows import largest, or_tools
from stablelattice.ties.possible import Limits, Mask, Possible
from stablelattice.ties.prices import Floats

_SMALL = 20_000
_WORTH_A_ROUND = 100
"""A larger market is trimmed only while a round removes one pair in so many."""
_MOST_ROUNDS = 5_000
_PAIRS_IN_A_STEP = 32
"""How many pairs one round of the solver gets through in a step of the budget."""

Numbers = NDArray[np.int64]
Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows within a block of constraints, their variables, and the coefficients."""


def trimmed(possible: Possible) -> Possible:
    """The market without pairs that neither are in a weakly stable matching nor block one.

    An agent surely wants a partner if its whole list up to that tier fits its quota. One that is
    surely wanted by enough partners to fill it takes nobody from a worse tier than theirs
    (Irving and Manlove 2009).
    """
    seated = [limits.quotas[limits.agents] > 0 for limits in possible.limits]
    kept = np.all(seated, axis=0)
    while True:
        before = int(kept.sum())
        kept &= _within_reach(possible.firms, possible.workers, kept)
        kept &= _within_reach(possible.workers, possible.firms, kept)
        removed = before - int(kept.sum())
        if not removed or (len(possible) > _SMALL and removed * _WORTH_A_ROUND < before):
            return possible.only(kept)


def _within_reach(side: Limits, other: Limits, kept: Mask) -> Mask:
    sure = kept & other.plain[other.agents] & (other.margins(other.filled_at(kept, spare=1)) > 0)
    return (side.margins(side.filled_at(sure)) >= 0) | ~side.plain[side.agents]


def most_pairs(possible: Possible) -> int:
    """The size of the largest matching, stable or not."""
    firms, workers, *supervisors = possible.limits
    return int(largest(workers, firms, *supervisors)[0].sum())


def relaxed_bound(possible: Possible, work: Work, steps: float) -> int:
    """A bound that knows of stability: the linear relaxation of the model in `exact.py`.

    OR-Tools' PDLP looks for the constraints' prices. Any prices give a true bound, which is worked
    out here, so the solver need neither converge nor be exact.
    """
    program = _Program()
    pairs = program.variables(np.ones(len(possible)))
    sides = [_closed(program, limits, pairs) for limits in possible.limits]
    # Where all quotas are 1, being closed counts the pair itself.
    own = 1 - sum(map(_is_single, possible.limits))
    program.require(len(pairs), 1, (pairs, pairs, own), *((pairs, side, 1) for side in sides))
    rounds = min(_MOST_ROUNDS, int(steps * _PAIRS_IN_A_STEP / len(possible)))
    work.spend(rounds * len(possible) // _PAIRS_IN_A_STEP)
    return int(np.floor(program.most(pairs, rounds) + 1e-6))


def _is_single(limits: Limits) -> bool:
    return bool(limits.quotas.max() <= 1)


def _closed(program: _Program, limits: Limits, pairs: Numbers) -> Numbers:
    """For each pair, the variable for its agent being full with nobody from a worse tier."""
    levels = limits.levels
    every, quotas = np.arange(len(levels.agents)), limits.quotas[levels.agents]
    is_later = np.diff(levels.agents, prepend=-1) == 0
    later = every[is_later]
    filled = program.variables(np.ones(len(every)))  # The share of its seats, up to each tier.
    running = (every, filled, -quotas), (later, filled[later - 1], quotas[later])
    program.require(len(every), 0, *running, (levels.of_pair, pairs, 1), exactly=True)
    if _is_single(limits):
        return filled[levels.of_pair]
    closed = program.variables(levels.up_to(pairs >= 0) >= quotas)
    program.require(len(every), 0, (every, filled, 1), (every, closed, -1))
    rows = np.arange(len(later))
    program.require(len(rows), 0, (rows, closed[later], 1), (rows, closed[later - 1], -1))
    worse = pairs[is_later[levels.of_pair]]
    rows, before = np.arange(len(worse)), closed[levels.of_pair[worse] - 1]
    program.require(len(rows), -1, (rows, worse, -1), (rows, before, -1))
    return closed[levels.of_pair]


class _Program:
    """Variables from 0 to a limit, under constraints that are each at least some number."""

    def __init__(self) -> None:
        self._limits: list[float] = []
        self._least: list[float] = []
        self._most: list[float] = []
        self._terms: list[tuple[Numbers, ...]] = []

    def variables(self, limits: Floats | NDArray[np.bool_]) -> Numbers:
        self._limits += limits.astype(float).tolist()
        return np.arange(len(self._limits) - len(limits), len(self._limits))

    def require(self, size: int, least: int, *terms: Term, exactly: bool = False) -> None:
        for rows, variables, factors in (np.broadcast_arrays(*term) for term in terms):
            self._terms.append((rows + len(self._least), variables, factors))
        self._least += [least] * size
        self._most += [least if exactly else np.inf] * size

    def most(self, summed: Numbers, rounds: int) -> float:
        """A number that the sum of these variables cannot pass."""
        rows, variables, factors = map(np.concatenate, zip(*self._terms, strict=True))
        gains = np.bincount(summed, minlength=len(self._limits))
        model = or_tools("linear_solver.linear_solver_pb2").MPModelProto()
        for limit, gain in zip(self._limits, gains.tolist(), strict=True):
            model.variable.add(lower_bound=0, upper_bound=limit, objective_coefficient=-gain)
        order = np.argsort(rows, kind="stable")
        ends = pairwise(np.searchsorted(rows[order], np.arange(len(self._least) + 1)).tolist())
        for least, most, (start, end) in zip(self._least, self._most, ends, strict=True):
            row = model.constraint.add(lower_bound=least, upper_bound=most)
            row.var_index.extend(variables[order[start:end]].tolist())
            row.coefficient.extend(factors[order[start:end]].tolist())
        pdlp = or_tools("pdlp.python.pdlp")
        settings = or_tools("pdlp.solvers_pb2").PrimalDualHybridGradientParams()
        settings.termination_criteria.iteration_limit = rounds
        problem = pdlp.qp_from_mpmodel_proto(model, False, False)
        prices = pdlp.primal_dual_hybrid_gradient(problem, settings).dual_solution
        prices = np.where(np.isinf(self._most), np.maximum(prices, 0), prices)
        net = gains + np.bincount(variables, factors * prices[rows], len(gains))
        return float(np.maximum(net, 0) @ self._limits - prices @ self._least)
