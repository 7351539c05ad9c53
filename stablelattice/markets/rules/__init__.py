"""An agent's entry goes in; out comes its choice function: whom it takes from an offer."""

from stablelattice.markets.rules.entries import chooser_of, from_entry, plain_quota, stated_quota
from stablelattice.markets.rules.general import AbsentFunction, ChoiceFunction, Subsets
from stablelattice.markets.rules.preference import Preference
from stablelattice.markets.rules.ranking import Cap, Ranking, Reserve, Supervised, Supervisor
from stablelattice.markets.rules.slots import Slots

__all__ = [
    "AbsentFunction",
    "Cap",
    "ChoiceFunction",
    "Preference",
    "Ranking",
    "Reserve",
    "Slots",
    "Subsets",
    "Supervised",
    "Supervisor",
    "chooser_of",
    "from_entry",
    "plain_quota",
    "stated_quota",
]
