"""Every stable matching of a many-to-many market with substitutable preferences.

This package is the engine, and does no input or output. Its public names are those below and
those of `stablelattice.paper`.
"""

from stablelattice.answers.explanation import Explanation, explain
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
)
from stablelattice.markets.words import Sides
from stablelattice.ties.breaking import TIE_BREAKS, break_ties

__all__ = [
    "DEFAULT_BUDGET",
    "OBJECTIVES",
    "TIE_BREAKS",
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
    "Selection",
    "Sides",
    "Slots",
    "Stability",
    "StableLatticeError",
    "StoreError",
    "SubmittedMarket",
    "Subsets",
    "Witness",
    "break_ties",
    "check",
    "explain",
    "generate",
    "solve",
    "stability",
]
