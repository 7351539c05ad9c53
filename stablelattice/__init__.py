"""Every stable matching of a many-to-many market with substitutable preferences.

This package is the engine, and does no input or output. Its public names are those below and
those of `stablelattice.paper`.
"""

from stablelattice.axioms import Check, Witness, check
from stablelattice.blocking import Stability, stability
from stablelattice.budget import DEFAULT_BUDGET
from stablelattice.errors import (
    BudgetError,
    Fault,
    InputError,
    NoSuchMatchingError,
    StableLatticeError,
    StoreError,
)
from stablelattice.explanation import Explanation, explain
from stablelattice.generators import generate
from stablelattice.lattice import Lattice
from stablelattice.market import Market
from stablelattice.matching import Cycle, Matching, Optimum
from stablelattice.names import Pair
from stablelattice.objectives import OBJECTIVES, Objective
from stablelattice.rules import Cap, ChoiceFunction, Preference, Ranking, Reserve, Slots, Subsets
from stablelattice.selection import Selection
from stablelattice.solver import solve

__all__ = [
    "DEFAULT_BUDGET",
    "OBJECTIVES",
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
    "Preference",
    "Ranking",
    "Reserve",
    "Selection",
    "Slots",
    "Stability",
    "StableLatticeError",
    "StoreError",
    "Subsets",
    "Witness",
    "check",
    "explain",
    "generate",
    "solve",
    "stability",
]
