"""The work that is done aside. Its process imports this module, which therefore stays light."""

from __future__ import annotations

from stablelattice import Lattice, Market, break_ties, solve, super_stable
from stablelattice.answers.what_if import WhatIf
from stablelattice.base.budget import Progress


def under_rule(market: Market, rule: str, budget: int, progress: Progress) -> Lattice:
    if market.tie_break != rule:
        market = break_ties(market, rule, budget=budget, progress=progress)
    return solve(market, budget)


def changed(
    market: Market, what_if: WhatIf, is_super: bool, budget: int, progress: Progress
) -> Lattice:
    return (super_stable if is_super else solve)(what_if.applied(market, budget, progress), budget)
