"""A stored market under another rule for ties, or with other seats or agents, in memory only.

Each function raises `PendingError` until its work is done.
"""

from __future__ import annotations

from collections import defaultdict
from functools import partial

from pipeline.dashboard.opening import work
from pipeline.dashboard.opening.open_market import OpenMarket
from stablelattice import InputError
from stablelattice.answers.lotteries import TieReport, compare_rules
from stablelattice.answers.seats import Seat, seats
from stablelattice.answers.what_if import WhatIf


class Lotteries:
    """A report on the rules for ties, arranged by worker."""

    def __init__(self, report: TieReport) -> None:
        self.report = report
        self.lucky = sorted(report.lucky, key=report.placed.__getitem__)
        self.chances: dict[str, list[tuple[float, str]]] = defaultdict(list)
        """Each worker's firms with their shares of the draws, the likeliest first."""
        for (firm, worker), share in sorted(report.chances.items(), key=lambda item: -item[1]):
            self.chances[worker].append((share, firm))


def under_rule(market: OpenMarket, rule: str) -> OpenMarket:
    """The stored market with its ties broken by a recorded rule, such as `lottery:7`."""
    stored = market.original
    strict = stored.lattice.market
    if rule == strict.tie_break:
        return stored
    if not strict.has_ties:
        raise InputError("the store holds no ties of this market, so no other rule applies")
    task = partial(work.under_rule, stored.broken.get(rule, strict), rule, market.stored.budget)
    title = f"Breaking the ties by {rule.partition(':')[0]}"
    return market.jobs.result((stored.key, rule), title, task, stored.varied)


def changed(market: OpenMarket, what_if: WhatIf) -> OpenMarket:
    lattice, budget = market.lattice, market.stored.budget
    task = partial(work.changed, lattice.market, what_if, bool(lattice.stability), budget)
    finish = partial(market.varied, what_if=what_if)
    return market.jobs.result(
        (market.key, repr(what_if)), "Solving the changed market", task, finish
    )


def worth_of_seats(market: OpenMarket) -> list[Seat]:
    task = partial(seats, market.lattice.market, market.stored.budget)
    title = f"Trying one more seat at each {market.terms.one[0]}"
    return market.jobs.result((market.key, seats), title, task, list)


def lotteries(market: OpenMarket, draws: int, seed: int) -> Lotteries:
    def finish(report: TieReport) -> Lotteries:
        if not market.what_if:
            market.original.broken |= {each.tie_break: each for each in report.markets.values()}
        return Lotteries(report)

    task = partial(compare_rules, market.lattice.market, draws, seed, budget=market.stored.budget)
    key = market.original.key, repr(market.what_if), draws, seed
    return market.jobs.result(key, "Drawing lotteries and trying the other rules", task, finish)
