"""From a lattice to its rows of nodes and its edges."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from itertools import count
from typing import Any

from graph.model import schema
from graph.model.agents import add_lists, add_supervision, agent_rows
from graph.model.edges import Edges
from graph.model.packs import packed
from graph.model.schema import Row
from stablelattice import Lattice, Matching, Pair


class Builder:
    """Starts with agents, pairs and cycles, which every graph has; matchings are then added."""

    def __init__(self, lattice: Lattice, preferences: bool) -> None:
        self.lattice, self.preferences = lattice, preferences
        self.rows: dict[str, list[Row]] = {node.label: [] for node in schema.PARTS}
        self.rows |= agent_rows(lattice)
        self.edges = {edge.key: Edges(edge) for edge in schema.EDGES}
        self.places: dict[Pair, int] = dict(zip(lattice.ranks, count()))
        self._add_pairs()
        self._add_cycles()
        self.rows[schema.PACK.label] = packed(self.rows)
        add_supervision(lattice.market, self.edges)
        if preferences:
            add_lists(lattice.market, self.edges)

    @property
    def elements(self) -> int:
        return 1 + sum(map(len, self.rows.values())) + sum(map(len, self.edges.values()))

    def _add_pairs(self) -> None:
        lattice, fixed = self.lattice, set(self.lattice.fixed_pairs)
        tiers, shares = lattice.tiers, lattice.shares
        for pair, ranks in lattice.ranks.items():
            share = 1.0 if pair in fixed else None if shares is None else float(shares[pair])
            self.rows[schema.PAIR.label].append((*pair, *ranks, pair in fixed, share, *tiers[pair]))
        sides = (schema.OF_FIRM, lattice.market.firms), (schema.OF_WORKER, lattice.market.workers)
        for side, (edge, agents) in enumerate(sides):
            place = dict(zip(agents, count()))
            ends = (place[pair[side]] for pair in self.places)
            self.edges[edge.key].extend(self.places.values(), ends)

    def _add_cycles(self) -> None:
        for cycle in self.lattice.cycles:
            self.rows[schema.CYCLE.label].append((cycle.id, cycle.size))
            for edge, pairs in ((schema.BREAKS, cycle.breaks), (schema.FORMS, cycle.forms)):
                for position, pair in enumerate(pairs):
                    self.edges[edge.key].add(cycle.id, self.places[pair], position)
        for earlier, later in self.lattice.precedes:
            self.edges[schema.PRECEDES.key].add(earlier, later)

    def add_lattice(self, max_elements: int) -> bool:
        """Add every matching and cover, or give up as soon as they are known not to fit."""
        room = max_elements - self.elements - 2
        if self._fewest_elements() > room:
            return False
        for place, matching in enumerate(self.lattice.matchings()):
            room -= 1 + self._add_matching(matching, place)
            if room < 0:
                return False
        for upper, lower, cycle in self.lattice.covers():
            self.edges[schema.COVERS.key].add(upper, lower, cycle)
            room -= 1
            if room < 0:
                return False
        # Every cover leads to a higher id, so the workers' end is the last.
        self._add_ends(len(self.rows[schema.MATCHING.label]) - 1)
        return True

    def _fewest_elements(self) -> int:
        """With aggregate demand all matchings have one size, and all but one have a cover."""
        lattice = self.lattice
        if lattice.count is None or not lattice.aggregate_demand:
            return 0
        return int(lattice.count * (2 + len(lattice.firm_optimal.varying)) - 1)

    def add_landmarks(self) -> None:
        """The two ends and the best matchings, with ids 0, -1, -2 and so on, and no other."""
        self.rows[schema.MATCHING.label].clear()
        self.edges |= {edge.key: Edges(edge) for edge in (schema.SELECTS, schema.COVERS)}
        top, bottom = self.lattice.firm_optimal, self.lattice.worker_optimal
        claims: dict[Matching, tuple[list[str], list[str]]] = {top: ([], []), bottom: ([], [])}
        for objective, optimum in self.lattice.landmarks().items():
            proved, unproved = claims.setdefault(optimum.matching, ([], []))
            (proved if optimum.proved else unproved).append(str(objective))
        for place, (matching, (proved, unproved)) in enumerate(claims.items()):
            self._add_matching(matching, -place, (proved or None, unproved or None))
        self._add_ends(0 if top == bottom else 1)

    def _add_matching(self, found: Matching, id: int, claims: Iterable[Any] = (None, None)) -> int:
        rows = self.rows[schema.MATCHING.label]
        selected = [self.places[pair] for pair in found.varying]
        self.edges[schema.SELECTS.key].extend([len(rows)] * len(selected), selected)
        costs = found.firm_cost, found.worker_cost, found.regret
        rows.append((id, found.level, sorted(found.cycles), *costs, *claims))
        return len(selected)

    def _add_ends(self, worker_optimal: int) -> None:
        self.edges[schema.FIRM_OPTIMAL.key].add(0, 0)
        self.edges[schema.WORKER_OPTIMAL.key].add(0, worker_optimal)

    def summary(self) -> dict[str, Any]:
        """What the `Market` node says of the lattice."""
        lattice, market = self.lattice, self.lattice.market
        placement = asdict(market.placement) if market.placement else {}
        return {
            **{f"{node.word}s": len(self.rows[node.label]) for node in schema.PARTS},
            **{f"placement_{key}": value for key, value in placement.items()},
            "name": market.name,
            "count": lattice.count_text,
            "elements": self.elements,
            "firms_called": market.sides.firms,
            "workers_called": market.sides.workers,
            "has_ties": market.has_ties,
            "priority": market.priority,
            "gained": market.gained,
            "undominated": market.undominated,
            "stability": lattice.stability,
            "preferences": self.preferences,
            "aggregate_demand": lattice.aggregate_demand,
            "budget": min(lattice.budget, schema.LARGEST_INTEGER),
            "tie_break": market.tie_break,
            "fixed_pairs": len(lattice.fixed_pairs),
            "affected_firms": len(lattice.affected_firms),
            "affected_workers": len(lattice.affected_workers),
            "firm_optimal_firm_cost": lattice.firm_optimal.firm_cost,
            "firm_optimal_worker_cost": lattice.firm_optimal.worker_cost,
            "worker_optimal_firm_cost": lattice.worker_optimal.firm_cost,
            "worker_optimal_worker_cost": lattice.worker_optimal.worker_cost,
        }
