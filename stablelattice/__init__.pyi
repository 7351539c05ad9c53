from .answers.allocation import Allocation, allocate
from .answers.explanation import Explanation, explain
from .answers.lotteries import TieReport, compare_rules
from .answers.proposals import compensation_chains, sample_by_proposals
from .answers.seats import Seat, seats
from .answers.what_if import WhatIf
from .base.budget import DEFAULT_BUDGET
from .base.errors import (
    BudgetError,
    Fault,
    InputError,
    NoSuchMatchingError,
    StableLatticeError,
    StoreError,
)
from .base.names import Pair
from .lattices.lattice import Lattice
from .lattices.matching import Cycle, Matching, Optimum
from .lattices.objectives import OBJECTIVES, Objective
from .lattices.selection import Selection
from .lattices.solver import solve
from .lattices.under_ties import strongly_stable, super_stable
from .markets.axioms import Check, Witness, check
from .markets.blocking import Stability, stability
from .markets.generators import generate
from .markets.market import Market, Placement, SubmittedMarket
from .markets.rules import (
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
from .markets.words import Sides
from .ties.breaking import TIE_BREAKS, break_ties
from .ties.strengths import Audit, audit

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
