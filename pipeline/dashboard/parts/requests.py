"""What an address asks of a market: another rule for ties, changes, conditions, an allocation.

An entry that cannot be used is taken out of the address, and a sentence says so.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from pipeline.dashboard.opening import variants
from pipeline.dashboard.opening.open_market import SIDES, OpenMarket
from pipeline.dashboard.parts import words
from pipeline.dashboard.parts.address import Address, whole_number
from stablelattice import InputError, Objective, Pair
from stablelattice.answers.allocation import Allocation
from stablelattice.answers.provenance import tie_rule
from stablelattice.answers.what_if import WhatIf
from stablelattice.base.names import unknown
from stablelattice.markets.changes import changed
from stablelattice.ties.breaking import recorded

Condition = tuple[str, str, str]
"""A firm, a worker, and one of `RULES`."""

RULES = {"force": "must be with", "forbid": "must not be with"}

_FEWEST_DRAWS, _USUAL_DRAWS, _MOST_DRAWS = 10, 100, 10_000
_ENTRIES_DRAWN = 20_000_000


def variant(stored: OpenMarket, here: Address, what_if: WhatIf) -> OpenMarket:
    rule = here.get("ties")
    market = variants.under_rule(stored, recorded(rule, None)) if rule else stored
    return variants.changed(market, what_if) if what_if else market


def changes(market: OpenMarket, here: Address) -> tuple[WhatIf, list[str]]:
    faults: list[str] = []
    known = partial(_known, market, faults, "That change was not made")
    firms, workers = (
        list(dict.fromkeys(filter(None, (known(side, name) for name in here.all(field)))))
        for side, field in enumerate(("without-firm", "without-worker"))
    )
    if len(here.all("seats-at")) != len(here.all("seats")):
        raise InputError("each change of seats needs seats-at and seats")
    seats = {}
    for typed, quota in zip(here.all("seats-at"), here.all("seats"), strict=True):
        if (number := whole_number(quota)) is None:
            faults.append(f"That change was not made: seats are a whole number, not {quota!r}.")
        elif (firm := known(0, typed)) and firm not in firms:
            try:
                changed(market.lattice.market, {firm: number})
                seats[firm] = number
            except InputError as error:
                faults.append(words.sentence(f"That change was not made: {error.faults[0].cause}"))
    return WhatIf(seats, workers, firms), faults


def with_changes(here: Address, what_if: WhatIf) -> Address:
    fields = {"seats-at": list(what_if.seats), "seats": list(map(str, what_if.seats.values()))}
    fields["without-firm"] = list(what_if.without_firms)
    fields["without-worker"] = list(what_if.without_workers)
    return here.but(**fields)


def conditions(market: OpenMarket, here: Address) -> tuple[list[Condition], list[str]]:
    firms, workers, rules = map(here.all, (*SIDES, "rule"))
    if not len(firms) == len(workers) == len(rules) or set(rules).difference(RULES):
        raise InputError("each condition needs a firm, a worker and the rule force or forbid")
    faults: list[str] = []
    known = partial(_known, market, faults, "That condition was left out")
    named = zip(map(partial(known, 0), firms), map(partial(known, 1), workers), rules, strict=True)
    return list(dict.fromkeys(filter(all, named))), faults


def with_conditions(here: Address, held: Sequence[Condition]) -> Address:
    firms, workers, rules = ([condition[at] for condition in held] for at in range(3))
    return here.but(firm=firms, worker=workers, rule=rules)


def constraints(held: Sequence[Condition]) -> list[tuple[Pair, ...]]:
    """The forced pairs and the forbidden."""
    return [tuple((f, w) for f, w, r in held if r == rule) for rule in RULES]


def _known(market: OpenMarket, faults: list[str], refusal: str, side: int, typed: str) -> str:
    """The agent's name; or nothing, with one more fault."""
    try:
        return market.name(side, typed)
    except InputError as error:
        faults.append(words.sentence(f"{refusal}: {error}"))
        return ""


def draws(market: OpenMarket, here: Address) -> tuple[int, int]:
    """How many lotteries to draw, by default fewer in a large market, and the first one's seed."""
    entries = len(market.original.lattice.market.numbered[1].partners)
    usual = max(_FEWEST_DRAWS, min(_USUAL_DRAWS, _ENTRIES_DRAWN // max(1, entries)))
    number = whole_number(here.get("draws", str(usual)))
    if not (number and number <= _MOST_DRAWS):
        raise InputError(f"the number of lotteries is a whole number from 1 to {_MOST_DRAWS:,}")
    seed = here.get("seed", tie_rule(market.lattice.market)[1] or "0").strip()
    if whole_number(seed.removeprefix("-")) is None:
        raise InputError(f"the seed is a whole number, not {seed!r}")
    return number, int(seed)


def objective(market: OpenMarket, here: Address, usual: Objective) -> Objective:
    asked, known = here.get("objective", usual), words.objectives(market.terms)
    for each in known:
        if each == asked:
            return each
    raise InputError(unknown("objective", asked, known))


def allocation(market: OpenMarket, here: Address) -> Allocation:
    """The matching `m`, or else the best by the objective that meets the conditions."""
    held, faults = conditions(market, here)
    if faults:
        raise InputError(faults[0])
    if here.get("m"):
        return market.allocation_at(market.matching(here.get("m")))
    return market.allocation(objective(market, here, "worker-optimal"), *constraints(held))
