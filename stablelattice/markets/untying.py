"""Putting each tie of a side's lists in the order of some keys, without numbering them again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.lazy_rules import LazyRules, NumberedSide
from stablelattice.markets.rules import Preference, Ranking, Supervisor
from stablelattice.markets.sides import Integers, Side, stable_order, twins_of


def untied_sides(
    firms: Side, workers: Side, firm_keys: Integers | None, worker_keys: Integers | None
) -> tuple[Side, Side]:
    """Both sides with each tie in the order of its entries' keys. None leaves a side as it is."""
    firms, workers = _untied(firms, workers, firm_keys)
    workers, firms = _untied(workers, firms, worker_keys)
    return firms, workers


def _untied(side: Side, other: Side, keys: Integers | None) -> tuple[Side, Side]:
    if keys is None or side.ties is None:
        return side, other
    groups = np.cumsum(side.tier_starts, dtype=np.int64)
    order = stable_order(groups * (int(keys.max(initial=0)) + 1) + _shared_keys(side, keys))
    made = {side.names[agent]: _untied_rule(side, agent, keys, order) for agent in side.choosers()}
    supervisors = dict(side.supervisors) | dict(_untied_supervisors(side, order))
    for supervisor in supervisors.values():
        made |= supervisor.lend(side.rules)
    partners, ties, twins = side.partners[order], side.ties[order], side.twins[order]
    lists = NumberedSide(side.names, side.stated_quotas, side.starts, partners, ties)
    rules = LazyRules(lists, other.names, made)
    return (
        replace(
            side, rules=rules, partners=partners, ties=ties, twins=twins, supervisors=supervisors
        ),
        replace(other, twins=twins_of(twins, len(other.twins))),
    )


def _shared_keys(side: Side, keys: Integers) -> Integers:
    """A supervisor has one order, so each worker gets the least key of its entries for her."""
    keys = keys.copy() if side.supervisors else keys
    for firms in filter(None, side.supervised):
        least = np.minimum.reduce([keys[side.span(firm)] for firm in firms])
        for firm in firms:
            keys[side.span(firm)] = least
    return keys


def _untied_rule(side: Side, agent: int, keys: Integers, order: NDArray[np.int64]) -> Preference:
    """The agent's rule. Unless it is one list, its part of `order` is put right as well."""
    rule, span = side.rule(agent), side.span(agent)
    if isinstance(rule, Ranking):
        return rule.reordered((order[span] - span.start).tolist())
    untied = rule.untied(dict(zip(rule.partners, keys[span].tolist(), strict=True)).__getitem__)
    entries = dict(zip(rule.partners, count(span.start)))
    order[span] = list(map(entries.__getitem__, untied.partners))
    return untied


def _untied_supervisors(side: Side, order: NDArray[np.int64]) -> Iterator[tuple[str, Supervisor]]:
    for (name, supervisor), firms in zip(side.supervisors.items(), side.supervised, strict=True):
        if firms:
            span = side.span(firms[0])
            yield name, supervisor.reordered((order[span] - span.start).tolist())
