"""What every result says of the rule and the lotteries behind it, in sentences and in JSON."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from stablelattice.base.names import counted
from stablelattice.lattices.lattice import Lattice
from stablelattice.markets.market import Market, Placement
from stablelattice.markets.sides import Integers, Side
from stablelattice.ties.lottery import draw

_STRENGTHS = {"super": "super-stable", "strong": "strongly stable"}
_NO_WASTE = "to be free of all waste: some might gain and none lose"
_LOSSES = {
    "name": "lost on the order of names",
    "lottery": "lost the lottery",
    "improved-lottery": "lost the lottery, as improved",
    "most-placed": "lost to the choice of most-placed",
}


def stable(lattice: Lattice) -> str:
    """The word for the lattice's matchings: `stable`, `super-stable` or `strongly stable`."""
    return _STRENGTHS.get(lattice.stability or "", "stable")


def tie_rule(market: Market) -> tuple[str, str]:
    """The rule that broke ties, and its seed. Either is empty if there was none.

    A market with no ties records its priority lottery as `tie_break`, which broke no tie.
    """
    broken = market.has_ties or market.tie_break != market.priority
    rule, _, seed = ((broken and market.tie_break) or "").partition(":")
    return rule, seed


def hides_ties(market: Market) -> bool:
    """A market that was saved with its ties broken no longer knows where they were."""
    return bool(tie_rule(market)[0]) and not market.has_ties


def as_broken(lattice: Lattice) -> str:
    """The start of a claim about all the stable matchings, which other tie-breakings add to."""
    is_broken = tie_rule(lattice.market)[0] and not lattice.stability
    return "with the ties broken as they were, " if is_broken else ""


def is_searched(market: Market) -> bool:
    """Whether the rule was `most-placed` or `improved-lottery`, which look at the quotas too."""
    return market.placement is not None or market.gained is not None


def priority_seed(market: Market) -> str:
    return (market.priority or "").partition(":")[2]


def drawn_side(market: Market) -> str | None:
    """The side whose lists are a priority lottery's, and so are not preferences."""
    if not market.priority:
        return None
    firms, workers = market.numbered
    seed = int(priority_seed(market))
    theirs = _agreement(workers, draw(firms.names, "firms", seed))
    is_theirs = theirs and theirs > _agreement(firms, draw(workers.names, "workers", seed))
    return "workers" if is_theirs else "firms"


def _agreement(side: Side, places: Integers) -> int:
    """How many neighbours in the side's lists are in the order of a draw; 0 unless all are."""
    in_order = np.diff(places[side.partners])[np.diff(side.owners) == 0] > 0
    return len(in_order) if in_order.all() else 0


def tie_lost(lattice: Lattice) -> str:
    """What happened to the one of two equals who was not taken."""
    loss = None if lattice.stability else _LOSSES.get(tie_rule(lattice.market)[0])
    return f"tied, and {loss}" if loss else "tied with the last one taken"


def record(lattice: Lattice) -> dict[str, Any]:
    """The keys that the JSON of every result starts with."""
    market = lattice.market
    optional = {
        "stability": lattice.stability,
        "priority": market.priority,
        "placement": market.placement and asdict(market.placement),
        "gained": market.gained,
        "not_guaranteed": _not_guaranteed(market),
    }
    head = {"market": market.name, "tie_break": None if lattice.stability else market.tie_break}
    return head | {key: value for key, value in optional.items() if value is not None}


def origins(lattice: Lattice, result: str = "lattice") -> Iterator[str]:
    """Sentences on all that decided a result besides the lists as submitted."""
    if lattice.stability:
        yield from priority(lattice.market)
        yield "No tie was broken: stability is judged on the lists as submitted."
    else:
        yield from tie_breaking(lattice.market, result)


def priority(market: Market) -> Iterator[str]:
    if side := drawn_side(market):
        order = f"one priority lottery, with seed {priority_seed(market)}"
        yield f"The {market.sides.word(side, 2)} rank by {order}."


def tie_breaking(market: Market, result: str = "lattice") -> Iterator[str]:
    """`origins`, for a market that has not been solved."""
    yield from priority(market)
    rule, seed = tie_rule(market)
    if rule:
        how = f"{rule} with seed {seed}" if seed else rule
        yield f"Ties were broken by {how}: this is the {result} of that one tie-breaking."
    yield from guarantees(market)


def guarantees(market: Market) -> Iterator[str]:
    """What a rule that searches has reached, and what it cannot promise."""
    if market.placement:
        yield _placement(market.placement)
    if market.gained is not None:
        gained = market.sides.counted("workers", market.gained)
        yield f"Against the plain lottery, {gained} gained and none lost."
    if caveat := _not_guaranteed(market):
        yield caveat


def _placement(placement: Placement) -> str:
    found = f"It has {counted(placement.pairs, 'pair')}, against a bound of {placement.bound:,}"
    if placement.proved:
        return f"{found}: proved the most that stability allows."
    return f"{found}: not proved the most; a larger --budget may find more."


def _not_guaranteed(market: Market) -> str | None:
    """What the two rules that search promise for plain rankings, and could not prove here."""
    if not (market.has_ties and is_searched(market)):
        return None
    if not (market.supervisors or any(market.choosers())):
        return f"It is not guaranteed {_NO_WASTE}." if market.undominated is False else None
    is_most = market.placement and market.placement.proved
    return (
        f"With {'supervisors' if market.supervisors else 'rules that are not plain rankings'}, "
        "the result is stable under those rules and no worse than the lottery's, but it is not "
        f"guaranteed {'' if is_most else 'to place the most, or '}{_NO_WASTE}."
    )
