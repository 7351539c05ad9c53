"""A market read from the store, with all the work done that its views would otherwise repeat."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase

from graph import StoredMarket
from graph.drawing import diagrams, fits_one_picture
from stablelattice import InputError, Lattice, Matching, Objective, Pair
from stablelattice.base.order import reach, reverse

SIDES = ("firm", "worker")

Agent = tuple[int, str]
"""A side, as a place in `SIDES` and in a pair, and a name."""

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

    firm_cost: int
    worker_cost: int
    matchings: int
    token: str


class OpenMarket:
    def __init__(self, stored: StoredMarket, lattice: Lattice) -> None:
        self.stored, self.lattice = stored, lattice
        self.version = (lattice.market.fingerprint() or stored.load_id)[:8]
        self.preferences = lattice.market.firms, lattice.market.workers
        self.shares = lattice.shares
        self.fixed = set(lattice.fixed_pairs)
        self.varying = [pair for pair in lattice.ranks if pair not in self.fixed]
        self.partners = partners_by_agent(lattice.ranks)
        self.agents = [(side, name) for side in (0, 1) for name in self.preferences[side]]
        self._folded = [name.casefold() for _, name in self.agents]
        self.affected = [(0, name) for name in lattice.affected_firms]
        self.affected += [(1, name) for name in lattice.affected_workers]
        self.never_matched = [agent for agent in self.agents if agent not in self.partners]

        self.ends = lattice.firm_optimal, lattice.worker_optimal
        self.partners_at_ends = [partners_by_agent(end.varying) for end in self.ends]
        self.rank_counts = [[self._rank_counts(end, side) for end in self.ends] for side in (0, 1)]

        self.before: list[list[int]] = [[] for _ in lattice.cycles]
        for earlier, later in lattice.precedes:
            self.before[later].append(earlier)
        self.after = reverse(self.before)

        self.listed = list(lattice.matchings()) if self._can_list() else []
        self._ids = {matching: matching.id for matching in self.listed}
        self.hasse = diagrams.hasse(lattice) if fits_one_picture(lattice) else None
        self.candidates = self._candidates()
        self.points, self.plotted = self._points()
        self.costs_mislead = not lattice.aggregate_demand or any(
            firms < 0 or workers > 0
            for firms, workers in (diagrams.cost_change(lattice, c) for c in lattice.cycles)
        )
        """Whether a side's cost can fall in a step that is worse for that side."""
        self.where = lru_cache(maxsize=8)(lattice.where)

    def _rank_counts(self, matching: Matching, side: int) -> Counter[int]:
        return Counter(self.lattice.ranks[pair][side] for pair in matching)

    def _can_list(self) -> bool:
        lattice = self.lattice
        if not lattice.aggregate_demand or fits_one_picture(lattice):
            return True
        size = len(lattice.firm_optimal.varying) + len(lattice.cycles)
        return lattice.count is not None and lattice.count * size <= _MOST_LISTED_PAIRS

    def _candidates(self) -> list[Candidate]:
        claims: dict[Matching, dict[Objective, bool]] = defaultdict(dict)
        for objective, optimum in self.lattice.landmarks().items():
            claims[optimum.matching][objective] = optimum.proved
        in_order = sorted(claims, key=lambda matching: (matching.level, matching.firm_cost))
        return [Candidate(ascii_uppercase[i], m, claims[m]) for i, m in enumerate(in_order)]

    def _points(self) -> tuple[list[Point], str]:
        """The trade-off's points, and whether they are of `all` matchings, a `sample` or a
        `chain` from end to end."""
        lattice, plotted = self.lattice, "all"
        groups = _by_costs(self.listed)
        if lattice.count is None:
            total = len(lattice.cycles)
            steps = range(0, total, 1 + total // _SAMPLES)
            groups, plotted = _by_costs(lattice.matching(range(n)) for n in steps), "chain"
        elif not 0 < len(groups) <= _MOST_POINTS:
            groups, plotted = _by_costs(lattice.sample(_SAMPLES)), "sample"
        return [Point(*at, len(ms), self.token(ms[0])) for at, ms in groups.items()], plotted

    def search(self, text: str) -> list[Agent]:
        """The agents whose names hold the text, whatever the case; exact matches first."""
        wanted = text.casefold()
        found = [self.agents[at] for at, name in enumerate(self._folded) if wanted in name]
        return sorted(found, key=lambda agent: (agent[1] != text, len(agent[1]) != len(text)))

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


def _by_costs(matchings: Iterable[Matching]) -> dict[tuple[int, int], list[Matching]]:
    groups = defaultdict(list)
    for matching in matchings:
        groups[matching.firm_cost, matching.worker_cost].append(matching)
    return groups
