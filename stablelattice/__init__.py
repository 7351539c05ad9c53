"""Every stable matching of a many-to-many market with substitutable preferences.

This package is the engine, and does no input or output. Its public names are those below and
those of `stablelattice.paper`.
"""

from stablelattice.answers.allocation import Allocation, allocate
from stablelattice.answers.explanation import Explanation, explain
from stablelattice.answers.lotteries import TieReport, compare_rules
from stablelattice.answers.proposals import compensation_chains, sample_by_proposals
from stablelattice.answers.seats import Seat, seats
from stablelattice.answers.what_if import WhatIf
from stablelattice.base.budget import DEFAULT_BUDGET
from stablelattice.base.errors import (
    BudgetError,
    Fault,
    InputError,
    NoSuchMatchingError,
    StableLatticeError,
    StoreError,
)
from stablelattice.base.names import Pair
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Cycle, Matching, Optimum
from stablelattice.lattices.objectives import OBJECTIVES, Objective
from stablelattice.lattices.selection import Selection
from stablelattice.lattices.solver import solve
from stablelattice.lattices.under_ties import strongly_stable, super_stable
from stablelattice.markets.axioms import Check, Witness, check
from stablelattice.markets.blocking import Stability, stability
from stablelattice.markets.generators import generate
from stablelattice.markets.market import Market, Placement, SubmittedMarket
from stablelattice.markets.rules import (
    Cap,
    ChoiceFunction,
    Preference,
    Ranking,
    Reserve,
    Slots,
    Subsets,
    Supervised,
    Supervisor,
)
from stablelattice.markets.words import Sides
from stablelattice.ties.breaking import TIE_BREAKS, break_ties
from stablelattice.ties.strengths import Audit, audit

__all__ = [
    "DEFAULT_BUDGET",
    "OBJECTIVES",
    "TIE_BREAKS",
    "Allocation",
    "Audit",
    "BudgetError",
    "Cap",
    "Check",
    "ChoiceFunction",
    "Cycle",
    "Explanation",
    "Fault",
    "InputError",
    "Lattice",
    "Market",
    "Matching",
    "NoSuchMatchingError",
    "Objective",
    "Optimum",
    "Pair",
    "Placement",
    "Preference",
    "Ranking",
    "Reserve",
    "Seat",
    "Selection",
    "Sides",
    "Slots",
    "Stability",
    "StableLatticeError",
    "StoreError",
    "SubmittedMarket",
    "Subsets",
    "Supervised",
    "Supervisor",
    "TieReport",
    "WhatIf",
    "Witness",
    "allocate",
    "audit",
    "break_ties",
    "check",
    "compare_rules",
    "compensation_chains",
    "explain",
    "generate",
    "sample_by_proposals",
    "seats",
    "solve",
    "stability",
    "strongly_stable",
    "super_stable",
]
