"""The rules that make a market strict, and how a result records which one did."""

from __future__ import annotations

import re
from typing import Literal, get_args

from stablelattice.base.budget import DEFAULT_BUDGET, Progress, Work
from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import InputError
from stablelattice.base.names import unknown
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.ties.lottery import by_lottery, by_name

TieBreak = Literal["name", "lottery", "improved-lottery", "most-placed"]
TIE_BREAKS: tuple[TieBreak, ...] = get_args(TieBreak)
IN_A_FEW_WORDS: dict[TieBreak, str] = {
    "most-placed": "as many placed as stability allows",
    "improved-lottery": "a lottery without its waste",
    "lottery": "one draw for each side",
    "name": "in order of name, 2 before 10",
}

RECORDED_RULE = re.compile(
    r"name|most-placed|(?:lottery|improved-lottery|most-placed):-?[0-9]{1,4000}"
)
"""A rule with its seed, as a result or a document gives it."""


def recorded(rule: str, seed: int | None) -> str:
    """`name`, or as in `lottery:7`. A rule that has its seed already stays as it is."""
    if seed is None and RECORDED_RULE.fullmatch(rule) and rule != "most-placed":
        return rule
    if rule not in TIE_BREAKS:
        raise InputError(unknown("tie-breaking rule", rule, TIE_BREAKS))
    if seed is None and "lottery" in rule:
        raise InputError("a lottery needs --seed N, so that the draw can be repeated")
    return rule if rule == "name" else f"{rule}:{seed or 0}"


@collector_paused()
def break_ties(
    market: SubmittedMarket,
    rule: str,
    seed: int | None = None,
    *,
    budget: int = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Market:
    """The strict market that a rule makes of the lists as submitted.

    `rule` is one of `TIE_BREAKS`, or another market's `tie_break`, which has its own seed.
    `budget` bounds the work of the two rules that search.
    """
    rule, _, number = recorded(rule, seed).partition(":")
    if rule == "name":
        return by_name(market)
    if rule == "lottery":
        return by_lottery(market, int(number))
    from stablelattice.ties.improving import improved_lottery
    from stablelattice.ties.placing import most_placed

    search = most_placed if rule == "most-placed" else improved_lottery
    strict = search(market, int(number), Work(budget, progress))
    strict.tie_break = f"{rule}:{int(number)}"
    return strict
