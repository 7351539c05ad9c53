"""A market's agents as nodes, and their lists as edges."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import itemgetter

import numpy as np

from graph.model import schema
from graph.model.edges import Edges
from graph.model.schema import Row
from stablelattice import Lattice, Market, Pair, Preference
from stablelattice.markets.rules import Supervised, stated_quota

_as_json = json.JSONEncoder(ensure_ascii=False).encode


def agent_rows(lattice: Lattice) -> dict[str, list[Row]]:
    """The rows of the firms, workers and supervisors, by label."""
    market = lattice.market
    firms = _rows(lattice, market.firms, itemgetter(0))
    workers = _rows(lattice, market.workers, itemgetter(1))
    supervisors = _rows(lattice, market.supervisors, lambda pair: market.supervisor_of.get(pair[0]))
    return {
        schema.FIRM.label: [row + more for row, more in zip(firms, _demand(market), strict=True)],
        schema.WORKER.label: list(workers),
        schema.SUPERVISOR.label: list(supervisors),
    }


def _rows(
    lattice: Lattice, rules: Mapping[str, Preference], holder: Callable[[Pair], object]
) -> Iterator[Row]:
    filled = _filled(lattice, holder) if rules else {}
    for name, rule in rules.items():
        has_ties = rule.tied and not isinstance(rule, Supervised)
        submitted = _as_json(rule.submitted()) if has_ties else None
        quota = stated_quota(rule)
        quota = quota and min(quota, schema.LARGEST_INTEGER)
        yield name, _as_json(rule.entry()), submitted, quota, filled.get(name, 0)


def _filled(lattice: Lattice, holder: Callable[[Pair], object]) -> dict[object, int | None]:
    """The number of pairs of each agent that ever holds one, or None if that varies."""

    def load(pairs: Iterable[Pair]) -> Counter[object]:
        return Counter(map(holder, pairs))

    top = lattice.firm_optimal
    filled: dict[object, int | None] = dict(load(lattice.fixed_pairs + top.varying))
    changes = [(cycle.breaks, cycle.forms) for cycle in lattice.cycles]
    if not lattice.aggregate_demand:
        changes = [(top.varying, other.varying) for other in lattice.matchings()]
    for before, after in (map(load, change) for change in changes):
        filled.update(dict.fromkeys((before - after) + (after - before)))
    return filled


def _demand(market: Market) -> Iterator[tuple[int, ...]]:
    """For each firm, how many workers list it, and how many of them in their first tier."""
    workers, firms = market.numbered[1], len(market.firms)
    listed = workers.partners, workers.partners[workers.tiers == 1]
    return zip(*(np.bincount(each, minlength=firms).tolist() for each in listed), strict=True)


def add_supervision(market: Market, edges: Mapping[str, Edges]) -> None:
    numbers = market.numbered[0].numbers
    for place, supervisor in enumerate(market.supervisors.values()):
        for firm in supervisor.firms:
            edges[schema.SUPERVISES.key].add(place, numbers[firm])


def add_lists(market: Market, edges: Mapping[str, Edges]) -> None:
    """A supervised firm has no list of its own: the edges start at its supervisor."""
    of_firms, of_workers, of_supervisors = (edges[kind.key] for kind in schema.RANKS)
    firms, workers = market.numbered
    has_list = np.array([name not in market.supervisor_of for name in firms.names], np.bool_)
    for found, side, entries in (
        (of_firms, firms, np.flatnonzero(has_list[firms.owners])),
        (of_workers, workers, np.arange(len(workers.partners))),
    ):
        starts, ends, tiers = (
            c[entries].tolist() for c in (side.owners, side.partners, side.tiers)
        )
        found.extend(starts, ends, side.ranks(entries.astype(np.int32)), tiers)
    for place, rule in enumerate(market.supervisors.values()):
        for rank, worker in enumerate(rule.partners, 1):
            of_supervisors.add(place, workers.numbers[worker], rank, rule.tier(worker))
