"""A `Market` node, as Python sees it."""

from __future__ import annotations

from dataclasses import dataclass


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
