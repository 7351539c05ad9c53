"""Who goes where: one stable matching with a row for every agent, the unplaced too."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from stablelattice.answers.listing import alphabetically
from stablelattice.answers.provenance import drawn_side, hides_ties, origins, stable
from stablelattice.answers.reasons import Refusals
from stablelattice.answers.what_if import WhatIf, gains
from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import InputError, NoSuchMatchingError
from stablelattice.base.names import Pair, some
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Matching
from stablelattice.lattices.objectives import Objective, Weights
from stablelattice.lattices.solver import solve
from stablelattice.lattices.under_ties import judged
from stablelattice.markets.market import Market

_BY_RANKS = ("egalitarian", "min-regret", "equal", "rank-maximal", "generous")


class Row(NamedTuple):
    name: str
    quota: int | None
    """None for a choice function."""
    partners: list[tuple[str, int]]
    """Each partner with its tier in this agent's list, best first."""

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.partners]

    @property
    def empty(self) -> int:
        return 0 if self.quota is None else self.quota - len(self.partners)

    @property
    def load(self) -> tuple[str, int | None, int, int | None]:
        """The name, and how many seats it has, has filled and has left."""
        return self.name, self.quota, len(self.partners), None if self.quota is None else self.empty


class Load(NamedTuple):
    """A supervisor's quota, and how much of it its firms have filled."""

    name: str
    quota: int
    filled: int
    firms: list[str]


class Change(NamedTuple):
    worker: str
    before: list[str]
    after: list[str]


@dataclass(frozen=True, repr=False)
class Allocation:
    """Any matching of a lattice, as an organiser reads it. The other fields say why this one."""

    lattice: Lattice
    matching: Matching
    objective: Objective | None = None
    proved: bool = True
    force: tuple[Pair, ...] = ()
    forbid: tuple[Pair, ...] = ()
    what_if: WhatIf | None = None
    before: Allocation | None = None
    """The allocation to compare with: that of the market without `what_if`."""

    @property
    def market(self) -> Market:
        return self.lattice.market

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        return self.matching.pairs

    @cached_property
    def firms(self) -> dict[str, Row]:
        return self._rows(0)

    @cached_property
    def workers(self) -> dict[str, Row]:
        return self._rows(1)

    @cached_property
    def supervisors(self) -> dict[str, Load]:
        filled = {name: len(row.partners) for name, row in self.firms.items()}
        return {
            name: Load(name, own.quota, sum(map(filled.__getitem__, own.firms)), [*own.firms])
            for name, own in self.market.supervisors.items()
        }

    @cached_property
    def _tiers(self) -> list[tuple[int, int]]:
        return list(map(self.lattice.tiers.__getitem__, self.pairs))

    @collector_paused()
    def _rows(self, own: int) -> dict[str, Row]:
        side = self.market.numbered[own]
        held: dict[str, list[tuple[str, int]]] = {name: [] for name in side.names}
        for pair, tiers in zip(self.pairs, self._tiers, strict=True):
            held[pair[own]].append((pair[1 - own], tiers[own]))
        for partners in held.values():
            if len(partners) > 1:
                partners.sort(key=itemgetter(1))
        rows = map(Row._make, zip(held, side.stated_quotas, held.values(), strict=True))
        return alphabetically(dict(zip(held, rows, strict=True)))

    @cached_property
    def unplaced(self) -> list[str]:
        """The workers with no partner."""
        return [row.name for row in self.workers.values() if not row.partners]

    @property
    def placed(self) -> int:
        return len(self.workers) - len(self.unplaced)

    @cached_property
    def tiers(self) -> dict[int, int]:
        """For each tier that the workers received, in order, how many pairs are in it."""
        return dict(sorted(Counter(map(itemgetter(1), self._tiers)).items()))

    @property
    def empty_seats(self) -> int:
        return sum(row.empty for row in self.firms.values())

    @cached_property
    def room(self) -> dict[str, int]:
        """The firms that could take more workers, with how many; those with most come first."""
        free = {name: row.empty for name, row in self.firms.items()}
        for load in self.supervisors.values():
            free |= {firm: min(free[firm], load.quota - load.filled) for firm in load.firms}
        return dict(sorted(filter(itemgetter(1), free.items()), key=itemgetter(1), reverse=True))

    def reason(self, worker: str) -> str:
        """In a sentence, why one of the `unplaced` has no place."""
        if worker not in self.workers or self.workers[worker].partners:
            raise InputError(f"{worker!r} is not among the unplaced")
        return self._refusals.sentence(worker)

    @cached_property
    def _refusals(self) -> Refusals:
        return Refusals(self.lattice, {name: row.names for name, row in self.firms.items()})

    @cached_property
    def changes(self) -> list[Change]:
        """Each worker whose partners were others `before`, those who withdrew included."""
        earlier = self.before or self
        moved = {worker for _, worker in set(earlier.pairs).symmetric_difference(self.pairs)}
        return [
            Change(name, row.names, self.workers[name].names if name in self.workers else [])
            for name, row in earlier.workers.items()
            if name in moved
        ]

    def changes_in_words(self) -> Iterator[tuple[str, str, str]]:
        for worker, before, after in self.changes:
            nowhere = "(unplaced)" if worker in self.workers else "(withdrawn)"
            yield worker, ", ".join(before) or "(unplaced)", ", ".join(after) or nowhere

    def effect(self) -> Iterator[str]:
        """A sentence on what `changes` are worth to those who stay, by their lists as they were."""
        market, worth = (self.before or self).market, Counter[int]()
        for worker, before, after in self.changes:
            if worker in self.workers:
                rule, old, new = market.workers[worker], set(before), set(after)
                worth[gains(rule, old, new) - gains(rule, new, old)] += 1
        if worth and drawn_side(market) != "workers" and not hides_ties(market):
            counts = [f"{market.sides.counted('workers', worth[1])} better off"]
            counts += [f"{worth[-1]:,} worse off", *[f"{worth[0]:,} neither"] * bool(worth[0])]
            yield f"The moves leave {some(counts)}."

    def sentences(self) -> Iterator[str]:
        """Which matching this is, and all that decided it."""
        if self.objective:
            yield f"This is {claim(self.lattice, self.objective, self.proved)}."
            yield from on_ranks(self.lattice, self.objective)
        named = self.market.sides.named
        for firm, worker in self.force:
            yield f"It had to put {named('workers', worker)} with {named('firms', firm)}."
        for firm, worker in self.forbid:
            yield f"It had to keep {named('workers', worker)} from {named('firms', firm)}."
        yield from origins(self.lattice, "allocation")
        if hides_ties(self.market):
            yield "These lists no longer show their ties, so a lower tier may be an equal choice."
        if self.what_if and self.before:
            yield " ".join(["What if:", *self.what_if.sentences(self.before.market)])
            yield from self.effect()
            if self.force + self.forbid and not self.before.force + self.before.forbid:
                yield "It is compared with the allocation that has no forced or forbidden pair."

    def __repr__(self) -> str:
        return f"<Allocation of {self.market.name!r}: {self.placed} of {len(self.workers)} placed>"


def claim(lattice: Lattice, objective: str, proved: bool) -> str:
    """`the best stable matching for the students`, or for another objective."""
    sides = lattice.market.sides
    ends = {"firm-optimal": f"the {sides.firms}", "worker-optimal": f"the {sides.workers}"}
    best = "the best" if proved else "NOT PROVED the best"
    goal = ends.get(objective, f"the objective {objective}")
    return f"{best} {stable(lattice)} matching for {goal}"


def on_ranks(lattice: Lattice, objective: str) -> Iterator[str]:
    if objective in _BY_RANKS and lattice.market.has_ties:
        yield "That objective counts places in the lists with their ties put in order, not tiers."


def digest(pairs: Iterable[Pair]) -> str:
    """A short hash of a matching, by which a saved one shows whether it was edited."""
    return hashlib.sha256(json.dumps(sorted(pairs)).encode()).hexdigest()[:16]


def allocate(
    lattice: Lattice,
    objective: Objective = "worker-optimal",
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    weights: Weights | None = None,
    *,
    what_if: WhatIf | None = None,
    budget: int = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Allocation:
    """The allocation of `lattice.best`, or with `what_if` that of the changed market.

    `budget` and `progress` are for breaking the changed market's ties and solving it.
    """
    forced, forbidden = (tuple(lattice.market.known_pairs(given)) for given in (force, forbid))
    if not what_if:
        best = lattice.best(objective, forced, forbidden, weights)
        return Allocation(lattice, best.matching, objective, best.proved, forced, forbidden)
    if gone := [pair for pair in forced if not what_if.keeps(pair)]:
        raise NoSuchMatchingError(gone[:1], ())
    market, strength = what_if.applied(lattice.market, budget, progress), lattice.stability
    changed = judged(market, strength, objective, budget) if strength else solve(market, budget)
    kept = weights and {pair: cost for pair, cost in weights.items() if what_if.keeps(pair)}
    after = allocate(changed, objective, forced, filter(what_if.keeps, forbidden), kept)
    try:
        before = allocate(lattice, objective, forced, forbidden, weights)
    except NoSuchMatchingError:
        before = allocate(lattice, objective, weights=weights)
    return replace(after, what_if=what_if, before=before)
