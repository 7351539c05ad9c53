"""A market read from the store, which keeps the work that its views would otherwise repeat."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import itemgetter
from string import ascii_uppercase

from graph import StoredMarket
from graph.drawing import diagrams, fits_one_picture
from graph.drawing.terms import Agent, Terms
from pipeline.dashboard.opening.jobs import Jobs
from stablelattice import (
    InputError,
    Lattice,
    Market,
    Matching,
    NoSuchMatchingError,
    Objective,
    Pair,
)
from stablelattice.answers import provenance
from stablelattice.answers.allocation import Allocation, Load
from stablelattice.answers.listing import folded
from stablelattice.answers.what_if import WhatIf
from stablelattice.base.names import unknown
from stablelattice.base.order import reach, reverse

SIDES = ("firm", "worker")

Pairs = tuple[Pair, ...]

_MOST_LISTED_PAIRS = 2_000_000
_MOST_POINTS, _SAMPLES = 2_000, 200
_NUMBER, _CYCLES = re.compile(r"[0-9]{1,9}"), re.compile(r"c(?:[0-9]{1,9}(?:\.[0-9]{1,9})*)?")


@dataclass(frozen=True)
class Candidate:
    """A matching that is best by some objectives. Each maps to whether that is proved."""

    letter: str
    matching: Matching
    objectives: dict[Objective, bool]


@dataclass(frozen=True)
class Point:
    """Matchings with the same two costs, and the token of the first."""

    costs: tuple[int, int]
    matchings: int
    token: str


class OpenMarket:
    """A stored market, or a variant of it. Each thing is worked out when a view first asks."""

    what_if = WhatIf()
    unchanged: OpenMarket | None = None
    """The market without `what_if`, if there is one."""

    def __init__(self, stored: StoredMarket, lattice: Lattice, jobs: Jobs) -> None:
        self.stored, self.lattice, self.terms, self.jobs = stored, lattice, Terms(lattice), jobs
        self.original, self.key = self, object()
        """The market as it is stored, and what tells this one's jobs from those of others."""
        self.broken: dict[str | None, Market] = {}
        """Its lists as other rules have made them strict, which spares a second search."""
        self.preferences = lattice.market.firms, lattice.market.workers
        self.where = lru_cache(maxsize=8)(lattice.where)
        self.allocation = lru_cache(maxsize=4)(self._allocation)
        self.allocation_at = lru_cache(maxsize=2)(self._allocation_at)
        self.before: list[list[int]] = [[] for _ in lattice.cycles]
        for earlier, later in lattice.precedes:
            self.before[later].append(earlier)
        self.after = reverse(self.before)

    def varied(self, lattice: Lattice, what_if: WhatIf | None = None) -> OpenMarket:
        variant = OpenMarket(self.stored, lattice, self.jobs)
        variant.original = self.original
        if what_if:
            variant.what_if, variant.unchanged = what_if, self
        return variant

    def _allocation(self, objective: Objective, force: Pairs, forbid: Pairs) -> Allocation:
        best = self.where(force, forbid).best(objective)
        after = Allocation(self.lattice, best.matching, objective, best.proved, force, forbid)
        if self.unchanged is None:
            return after
        try:
            before = self.unchanged.allocation(objective, force, forbid)
        except NoSuchMatchingError:
            before = self.unchanged.allocation(objective, (), ())
        return replace(after, what_if=self.what_if, before=before)

    def _allocation_at(self, matching: Matching) -> Allocation:
        before = self.unchanged.workers_best if self.unchanged else None
        return Allocation(self.lattice, matching, what_if=self.what_if, before=before)

    @cached_property
    def origins(self) -> list[str]:
        """Sentences on all that decided the lattice besides the lists."""
        return list(provenance.origins(self.lattice, "result"))

    @cached_property
    def origins_but_the_rule(self) -> list[str]:
        market = self.lattice.market
        return [*provenance.priority(market), *provenance.guarantees(market)]

    @cached_property
    def loads(self) -> dict[str, Load]:
        return self.workers_best.supervisors

    @property
    def workers_best(self) -> Allocation:
        return self.allocation("worker-optimal", (), ())

    @cached_property
    def version(self) -> str:
        return (self.lattice.market.fingerprint() or self.stored.load_id)[:8]

    @cached_property
    def varying(self) -> dict[Pair, None]:
        """The pairs that are in only some matchings, as a set in natural order."""
        return dict.fromkeys(self.lattice.stable.varying)

    @cached_property
    def partners(self) -> dict[Agent, list[str]]:
        return partners_by_agent(self.lattice.ranks)

    @cached_property
    def agents(self) -> list[Agent]:
        return [(side, name) for side in (0, 1) for name in self.preferences[side]]

    @cached_property
    def affected(self) -> list[Agent]:
        sides = self.lattice.affected_firms, self.lattice.affected_workers
        return [(side, name) for side, names in enumerate(sides) for name in names]

    @cached_property
    def never_matched(self) -> list[Agent]:
        matched = [{pair[side] for pair in self.lattice.ranks} for side in (0, 1)]
        return [(s, name) for s in (0, 1) for name in self.preferences[s] if name not in matched[s]]

    @property
    def ends(self) -> tuple[Matching, Matching]:
        return self.lattice.firm_optimal, self.lattice.worker_optimal

    @cached_property
    def tier_counts(self) -> list[list[Counter[int]]]:
        """For each side and each end, how many pairs give that side each tier."""
        tiers = self.lattice.tiers
        fixed, *ends = (
            list(map(tiers.__getitem__, pairs))
            for pairs in (self.lattice.fixed_pairs, *(end.varying for end in self.ends))
        )
        return [[Counter(map(itemgetter(side), fixed + end)) for end in ends] for side in (0, 1)]

    @cached_property
    def changes(self) -> list[tuple[int, int]]:
        """What each cycle adds to the two sides' costs."""
        return list(map(self.terms.change, self.lattice.cycles))

    @cached_property
    def costs_mislead(self) -> bool:
        """Whether a side's cost can fall in a step that is worse for that side."""
        lattice = self.lattice
        return not lattice.aggregate_demand or any(f < 0 or w > 0 for f, w in self.changes)

    @cached_property
    def listed(self) -> list[Matching]:
        """Every matching, or none if they are too many."""
        lattice = self.lattice
        size = len(lattice.firm_optimal.varying) + len(lattice.cycles)
        few = lattice.count is not None and lattice.count * size <= _MOST_LISTED_PAIRS
        can_list = few or not lattice.aggregate_demand or fits_one_picture(lattice)
        return list(lattice.matchings()) if can_list else []

    @cached_property
    def _ids(self) -> dict[Matching, int | None]:
        return {matching: matching.id for matching in self.listed}

    @cached_property
    def hasse(self) -> diagrams.Diagram | None:
        return diagrams.hasse(self.lattice) if fits_one_picture(self.lattice) else None

    @cached_property
    def candidates(self) -> list[Candidate]:
        claims: dict[Matching, dict[Objective, bool]] = defaultdict(dict)
        for objective, optimum in self.lattice.landmarks().items():
            claims[optimum.matching][objective] = optimum.proved
        in_order = sorted(claims, key=lambda matching: (matching.level, matching.firm_cost))
        return [Candidate(ascii_uppercase[i], m, claims[m]) for i, m in enumerate(in_order)]

    @cached_property
    def trade_off(self) -> tuple[list[Point], str]:
        """The points, and whether they are of `all` matchings, a `sample` or a `chain` from end
        to end."""
        lattice, plotted = self.lattice, "all"
        groups = self._by_costs(self.listed)
        if lattice.count is None:
            total = len(lattice.cycles)
            steps = range(0, total, 1 + total // _SAMPLES)
            groups, plotted = self._by_costs(lattice.matching(range(n)) for n in steps), "chain"
        elif not 0 < len(groups) <= _MOST_POINTS:
            groups, plotted = self._by_costs(lattice.sample(_SAMPLES)), "sample"
        return [Point(at, len(ms), self.token(ms[0])) for at, ms in groups.items()], plotted

    def _by_costs(self, matchings: Iterable[Matching]) -> dict[tuple[int, int], list[Matching]]:
        groups = defaultdict(list)
        for matching in matchings:
            groups[self.terms.costs_of(matching)].append(matching)
        return groups

    def name(self, side: int, typed: str) -> str:
        """The one agent whose name this is, as given or as shown, whatever its case and accents."""
        names, word = self.preferences[side], self.terms.one[side]
        for exact in (typed, typed.strip()):
            if exact in names:
                return exact
        wanted = folded(typed.strip())
        spellings = wanted, wanted.removeprefix(f"{folded(word)} ")
        alike = [name for name in names if folded(name) in spellings]
        if len(alike) != 1:
            raise InputError(unknown(word, typed.strip(), names))
        return alike[0]

    def diagram(self, centre: Matching) -> diagrams.Diagram:
        return self.hasse or diagrams.neighbourhood(self.lattice, centre)

    def number(self, matching: Matching) -> int | None:
        """The id that `solve` gives the matching, if the lattice is small enough to list."""
        return self._ids.get(matching)

    def token(self, matching: Matching) -> str:
        """The matching in an address: its id, or else its last cycles, as in `c3.7`."""
        number = self.number(matching)
        return self.cycles_token(matching.cycles) if number is None else str(number)

    def cycles_token(self, cycles: Iterable[int]) -> str:
        given = set(cycles)
        last = given.difference(*(self.before[cycle] for cycle in given))
        return "c" + ".".join(map(str, sorted(last)))

    def without(self, matching: Matching, cycle: int) -> set[int]:
        """The matching's cycles, less this one and those that need it."""
        return set(matching.cycles) - reach([cycle], self.after)

    def matching(self, token: str) -> Matching:
        """The matching that a token names; the firm-optimal one for an empty token."""
        token = token.strip() or "c"
        if _CYCLES.fullmatch(token):
            return self.lattice.matching(int(cycle) for cycle in token[1:].split(".") if cycle)
        if _NUMBER.fullmatch(token) and int(token) < len(self.listed):
            return self.listed[int(token)]
        hint = f"; they are numbered from 0 to {len(self.listed) - 1:,}" if self.listed else ""
        raise InputError(f"this market has no matching {token!r}{hint}")

    def cycle(self, text: str) -> int:
        if _NUMBER.fullmatch(text.strip()) and int(text) < len(self.before):
            return int(text)
        hint = f"; they are numbered from 0 to {len(self.before) - 1:,}" if self.before else ""
        raise InputError(f"this market has no cycle {text!r}{hint}")


def partners_by_agent(pairs: Iterable[Pair]) -> dict[Agent, list[str]]:
    partners = defaultdict(list)
    for firm, worker in pairs:
        partners[0, firm].append(worker)
        partners[1, worker].append(firm)
    return dict(partners)


def pair_of(agent: Agent, partner: str) -> Pair:
    side, name = agent
    return (partner, name) if side else (name, partner)
