"""Matchings as flows from workers through firms, and their supervisors, solved by OR-Tools."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stablelattice.base.errors import InputError
from stablelattice.markets.sides import Integers
from stablelattice.ties.possible import OPEN, Limits, Mask, Possible

Costs = NDArray[np.int64] | Integers

_HUB = 0


class Arcs(NamedTuple):
    tails: ArrayLike
    heads: ArrayLike
    least: ArrayLike
    most: ArrayLike
    costs: ArrayLike = 0


def or_tools(module: str) -> Any:
    """A module of OR-Tools, which is slow to import and has no build for some machines."""
    try:
        return import_module(f"ortools.{module}")
    except ImportError as error:
        raise InputError(
            f"this needs the package ortools, which cannot be loaded ({error}); "
            "--tie-break lottery and name work without it"
        ) from None


def cheapest(
    possible: Possible,
    costs: Costs,
    cutoffs: Sequence[Integers] | None = None,
    forced: Mask | None = None,
    floor: Mask | None = None,
) -> Mask:
    """Of the matchings with the most pairs, one of least cost.

    It has the `forced` pairs, fills each agent whose cutoff is not open, and gives every worker
    as many partners, up to each of her tiers, as the matching `floor` does.
    """
    limits = possible.limits
    least = [np.zeros_like(each.quotas) for each in limits]
    if cutoffs is not None:
        least = [each.quotas * (own < OPEN) for each, own in zip(limits, cutoffs, strict=True)]
    firms, workers = possible.firms, possible.workers
    forced = ~possible.all() if forced is None else forced
    forced = forced | (workers.counts(possible.all()) == least[1])[workers.agents]
    *nodes, spare = _nodes(limits)
    reward = (int(costs.max(initial=0)) - int(costs.min(initial=0)) + 1) * min(map(len, nodes[:2]))
    sources = nodes[1][workers.agents]
    arcs: list[Arcs] = []
    if floor is not None and (workers.quotas.max(initial=0) > 1 or not workers.plain.all()):
        sources, arcs = _tier_by_tier(workers, floor, nodes[1], int(spare[0]))
    above = np.full(len(firms.quotas), _HUB)
    if possible.supervisors:
        above[firms.agents] = nodes[2][possible.supervisors.agents]
        arcs.append(Arcs(nodes[2], _HUB, least[2], possible.supervisors.quotas))
    flows = _circulation(
        Arcs(sources, nodes[0][firms.agents], forced, 1, costs - costs.min(initial=0)),
        Arcs(_HUB, nodes[1], least[1], workers.quotas, -reward),
        Arcs(nodes[0], above, least[0], firms.quotas),
        *arcs,
    )
    return flows[: len(possible)] > 0


def _nodes(limits: Sequence[Limits]) -> list[NDArray[np.int64]]:
    """The node of each agent of each side, and then the first node that is free."""
    ends = np.cumsum([len(each.quotas) for each in limits])
    return np.split(np.arange(_HUB + 1, _HUB + 2 + ends[-1]), ends)


def _tier_by_tier(
    workers: Limits, floor: Mask, nodes: NDArray[np.int64], spare: int
) -> tuple[NDArray[np.int64], list[Arcs]]:
    """A worker's flow enters at her worst tier and climbs. Each pair leaves from its own tier."""
    levels = workers.levels
    own = spare + np.arange(len(levels.agents))
    is_worst = np.diff(levels.agents, append=-1) != 0
    tails = np.where(is_worst, nodes[levels.agents], own + 1)
    climb = Arcs(tails, own, levels.up_to(floor), workers.quotas[levels.agents])
    return own[levels.of_pair], [climb]


def _circulation(*arcs: Arcs) -> NDArray[np.int64]:
    columns = zip(*(np.broadcast_arrays(*each) for each in arcs), strict=True)
    tails, heads, least, most, costs = (np.concatenate(c).astype(np.int64) for c in columns)
    size = max(tails.max(initial=0), heads.max(initial=0)) + 1
    supplies = (np.bincount(heads, least, size) - np.bincount(tails, least, size)).astype(np.int64)
    free = np.flatnonzero(most > least)
    solver = or_tools("graph.python.min_cost_flow").SimpleMinCostFlow()
    added = solver.add_arcs_with_capacity_and_unit_cost(
        tails[free], heads[free], (most - least)[free], costs[free]
    )
    solver.set_nodes_supplies(np.arange(size), supplies)
    if (status := solver.solve()) != solver.OPTIMAL:
        raise InputError(f"this market is too large for the flow solver ({status.name})")
    least[free] += solver.flows(added)
    return least


def largest(*limits: Limits) -> tuple[Mask, Mask]:
    """A matching with the most pairs, and which agents of the second side are overdemanded.

    Those are the ones that the first side's unfilled seats can reach. A third side stands above
    the second, as supervisors do above firms.
    """
    first, second, *third = limits
    *nodes, (sink,) = _nodes(limits)
    above = np.full(len(second.quotas), sink)
    arcs: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [
        (nodes[0][first.agents], nodes[1][second.agents], 1),
        (_HUB, nodes[0], first.quotas),
        (nodes[1], above, second.quotas),
    ]
    for each in third:
        above[second.agents] = nodes[2][each.agents]
        arcs.append((nodes[2], sink, each.quotas))
    solver = or_tools("graph.python.max_flow").SimpleMaxFlow()
    added = [solver.add_arcs_with_capacity(*np.broadcast_arrays(*each)) for each in arcs]
    solver.solve(_HUB, int(sink))
    return solver.flows(added[0]) > 0, np.isin(nodes[1], solver.get_source_side_min_cut())
