"""A market's agents as nodes, and their lists as edges."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from graph.model import schema
from graph.model.edges import Edges
from graph.model.schema import Row
from stablelattice import Lattice, Market, Pair, Preference
from stablelattice.markets.rules import stated_quota

_as_json = json.JSONEncoder(ensure_ascii=False).encode


def agent_rows(lattice: Lattice) -> dict[str, list[Row]]:
    """The rows of the firms, workers and supervisors, by label."""
    market = lattice.market
    firms = zip(_rows(market.firms, _filled(lattice, 0)), _demand(market), strict=True)
    return {
        schema.FIRM.label: [row + demand for row, demand in firms],
        schema.WORKER.label: list(_rows(market.workers, _filled(lattice, 1))),
    }


def _rows(rules: Mapping[str, Preference], filled: Mapping[str, int | None]) -> Iterator[Row]:
    for name, rule in rules.items():
        submitted = _as_json(rule.submitted()) if rule.tied else None
        quota = stated_quota(rule)
        quota = quota and min(quota, schema.LARGEST_INTEGER)
        yield name, _as_json(rule.entry()), submitted, quota, filled.get(name, 0)


def _filled(lattice: Lattice, side: int) -> dict[str, int | None]:
    """The number of partners of each agent that ever has one, or None if that varies."""

    def load(pairs: Iterable[Pair]) -> Counter[str]:
        return Counter(pair[side] for pair in pairs)

    top = lattice.firm_optimal
    filled: dict[str, int | None] = dict(load(lattice.fixed_pairs + top.varying))
    changes = [(cycle.breaks, cycle.forms) for cycle in lattice.cycles]
    if not lattice.aggregate_demand:
        changes = [(top.varying, other.varying) for other in lattice.matchings()]
    for before, after in (map(load, change) for change in changes):
        filled.update(dict.fromkeys((before - after) + (after - before)))
    return filled


def _demand(market: Market) -> Iterator[tuple[int, int]]:
    """For each firm, how many workers list it, and how many of them in their first tier."""
    workers, firms = market.numbered[1], len(market.firms)
    listed, first = workers.partners, workers.partners[workers.tiers == 1]
    return zip(
        *(np.bincount(each, minlength=firms).tolist() for each in (listed, first)), strict=True
    )


def add_lists(market: Market, edges: Mapping[str, Edges]) -> None:
    for kind, side in zip(schema.RANKS, market.numbered, strict=False):
        ranks = side.ranks(np.arange(len(side.partners), dtype=np.int32))
        edges[kind.key].extend(
            side.owners.tolist(), side.partners.tolist(), ranks, side.tiers.tolist()
        )
