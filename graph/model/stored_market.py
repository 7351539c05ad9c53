"""A `Market` node, as Python sees it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from stablelattice.markets.market import Placement
from stablelattice.markets.words import Sides


@dataclass(frozen=True, slots=True)
class StoredMarket:
    """What a store knows of a market without opening it. docs/graph.md explains each field."""

    name: str
    count: str | None
    complete: bool
    aggregate_demand: bool
    tie_break: str | None
    firms: int
    workers: int
    pairs: int
    fixed_pairs: int
    cycles: int
    matchings: int
    affected_firms: int
    affected_workers: int
    firm_optimal_firm_cost: int
    firm_optimal_worker_cost: int
    worker_optimal_firm_cost: int
    worker_optimal_worker_cost: int
    elements: int
    budget: int
    source: str | None
    fingerprint: str | None
    digest: str | None
    version: str
    format_version: int
    time: str
    load_id: str
    firms_called: str | None = None
    workers_called: str | None = None
    supervisors: int | None = None
    has_ties: bool | None = None
    priority: str | None = None
    placement_pairs: int | None = None
    placement_bound: int | None = None
    placement_proved: bool | None = None
    gained: int | None = None
    undominated: bool | None = None
    stability: Literal["super"] | None = None
    preferences: bool | None = None
    packs: int | None = None

    @property
    def sides(self) -> Sides:
        return Sides(self.firms_called or "firms", self.workers_called or "workers")

    @property
    def placement(self) -> Placement | None:
        if self.placement_pairs is None or self.placement_bound is None:
            return None
        return Placement(self.placement_pairs, self.placement_bound, bool(self.placement_proved))
