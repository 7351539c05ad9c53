"""What is asked of a preference whatever its rule."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from stablelattice.markets.rules.chooser import Asked, Chooser
from stablelattice.markets.rules.general import AbsentFunction, ChoiceFunction, Subsets
from stablelattice.markets.rules.preference import Preference
from stablelattice.markets.rules.ranking import Cap, Ranking, Reserve, Supervised
from stablelattice.markets.rules.slots import Slots
from stablelattice.markets.rules.tiers import flat


def from_entry(entry: Mapping[str, Any], submitted: Mapping[str, Any] | None = None) -> Preference:
    """The preference with this `entry()` and, if it had ties, this `submitted()`."""
    if "subsets" in entry:
        return Subsets(entry["subsets"])
    if "slots" in entry:
        slots = Slots(entry["slots"])
        if not submitted:
            return slots
        blocks = zip(slots.blocks, Slots(submitted["slots"]).blocks, strict=True)
        return slots.relisted((strict.ranking, flat(tied.ranking)[1]) for strict, tied in blocks)
    if "function" in entry:
        return ChoiceFunction(entry["partners"], AbsentFunction(entry["function"]))
    if "ranking" not in entry:
        return Supervised(entry.get("quota", 1))
    caps = [Cap(**cap) for cap in entry.get("caps", ())]
    reserves = [Reserve(**reserve) for reserve in entry.get("reserves", ())]
    rule = Ranking(entry["ranking"], entry.get("quota", 1), caps, reserves)
    return rule.listing(rule.partners, flat(submitted["ranking"])[1]) if submitted else rule


def stated_quota(preference: Preference) -> int | None:
    """The quota as people mean it: given, or the slots, or the largest set. None for a function."""
    if isinstance(preference, Ranking):
        return preference.quota
    if isinstance(preference, Slots):
        return sum(block.seats for block in preference.blocks)
    if isinstance(preference, Subsets):
        return max(map(len, preference.subsets), default=0)
    return None


def plain_quota(preference: Preference) -> int | None:
    """How many seats a ranking with no caps or reserves can fill; None for any other rule."""
    if type(preference) is Ranking or type(preference) is Supervised:
        plain = not preference.caps and not preference.reserves
        return min(preference.quota, len(preference.partners)) if plain else None
    return None


def chooser_of(preference: Preference) -> Chooser:
    """A subclass may choose in its own way, so it is asked like any function."""
    if type(preference) is Ranking or type(preference) is Slots:
        return preference.chooser
    most = stated_quota(preference) if type(preference) is Subsets else None
    return Asked(preference.places, preference.choose, most or len(preference.partners))
