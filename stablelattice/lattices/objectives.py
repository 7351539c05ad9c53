"""What makes one stable matching better than another."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Literal, get_args

from stablelattice.base.errors import InputError
from stablelattice.base.names import Pair, unknown
from stablelattice.lattices.matching import StablePairs

Objective = Literal[
    "firm-optimal",
    "worker-optimal",
    "egalitarian",
    "min-regret",
    "equal",
    "median",
    "rank-maximal",
    "generous",
    "weights",
]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)

Weights = Mapping[Pair, int | float | Fraction | Decimal]
PairCost = Callable[[Pair], int]


def check_objective(objective: str, weights: Weights | None) -> None:
    if objective not in OBJECTIVES:
        raise InputError(unknown("objective", objective, OBJECTIVES))
    if objective == "weights" and weights is None:
        raise InputError("the objective 'weights' needs weights: a cost for each pair")
    if objective != "weights" and weights is not None:
        raise InputError(f"weights are for the objective 'weights'; {objective!r} takes none")


def pair_cost(stable: StablePairs, objective: Objective, weights: Weights | None) -> PairCost:
    """A cost for each varying pair, whose sum is least where the objective is best."""
    ranks = stable.ranks
    if weights is not None:
        stable.market.known_pairs(weights)
        whole = _whole_numbers(weights)
        return lambda pair: whole.get(pair, 0)
    if objective == "egalitarian":
        return lambda pair: sum(ranks[pair])
    # One rank outweighs any number of less important ones: they are digits in a large base.
    generous = objective == "generous"
    used = {rank for pair in stable.varying for rank in ranks[pair]}
    base, digit = 2 * len(stable.varying) + 1, 1 if generous else -1
    value = {}
    for rank in sorted(used, reverse=not generous):
        value[rank] = digit
        digit *= base
    return lambda pair: value[ranks[pair][0]] + value[ranks[pair][1]]


def _whole_numbers(weights: Weights) -> dict[Pair, int]:
    exact = {}
    for pair, weight in weights.items():
        try:
            exact[pair] = Fraction(str(weight) if isinstance(weight, float) else weight)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"the weight of {pair} is not a finite number: {weight!r}") from None
    scale = lcm(*{weight.denominator for weight in exact.values()})
    return {pair: int(weight * scale) for pair, weight in exact.items()}
