"""What if a firm had another quota, or some agents withdrew: the market that results."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterator, Mapping, Set
from dataclasses import replace
from typing import TypeVar

from stablelattice.base.errors import Fault
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.markets.rules import Preference, Ranking, plain_quota
from stablelattice.markets.validation import is_count, quota_faults

AnyMarket = TypeVar("AnyMarket", bound=SubmittedMarket)


def changed(
    market: AnyMarket,
    seats: Mapping[str, int] | None = None,
    without_firms: Collection[str] = (),
    without_workers: Collection[str] = (),
) -> AnyMarket:
    """The market with these quotas and without these agents. All lists keep their order and ties.

    Raises `InputError` for an unknown name, and for a quota that its firm cannot have.
    """
    seats = seats or {}
    faults = [
        *market.unknown_names([*seats, *without_firms], without_workers),
        *_seat_faults(market, seats, without_firms),
    ]
    if faults:
        raise market.error(faults)
    result = _with_seats(market, seats)
    if without_firms or without_workers:
        firms, workers = (
            market.firms.keys() - without_firms,
            market.workers.keys() - without_workers,
        )
        return _among(result, firms, workers)
    return result


def _seat_faults(
    market: SubmittedMarket, seats: Mapping[str, int], gone: Collection[str]
) -> Iterator[Fault]:
    for firm, quota in seats.items():
        rule = market.firms.get(firm)
        if firm in gone:
            yield Fault(f"{firm!r} cannot both withdraw and have a new number of seats")
        elif not is_count(quota):
            yield Fault(f"the seats of {firm!r} are a whole number, 0 or more, not {quota!r}")
        elif isinstance(rule, Ranking):
            yield from quota_faults(rule.seating(quota), ("firms", firm))
        elif rule is not None:
            yield Fault(f"{firm!r} has no quota to change, since its rule is not a ranking")


def _with_seats(market: AnyMarket, seats: Mapping[str, int]) -> AnyMarket:
    firms, workers = market.numbered
    rules, quotas = dict(firms.rules), firms.quotas.copy()
    for firm, quota in seats.items():
        if isinstance(rule := rules[firm], Ranking):
            rules[firm] = rule.seating(quota)
            quotas[firms.numbers[firm]] = plain_quota(rules[firm])
    result = copy.copy(market).holding((replace(firms, rules=rules, quotas=quotas), workers))
    if isinstance(result, Market):
        result.placement = result.gained = result.undominated = None
    return result


def _among(market: AnyMarket, firms: Set[str], workers: Set[str]) -> AnyMarket:
    supervisors = {
        name: rule.restricted(workers).over(filter(firms.__contains__, rule.firms))
        for name, rule in market.supervisors.items()
    }
    smaller = SubmittedMarket(
        _restricted(market.firms, firms, workers),
        _restricted(market.workers, workers, firms),
        supervisors=supervisors,
        **market.about,
    )
    return market.holding(smaller.numbered)


def _restricted(
    agents: Mapping[str, Preference], kept: Set[str], partners: Set[str]
) -> dict[str, Preference]:
    return {name: rule.among(partners) for name, rule in agents.items() if name in kept}
