"""A lattice as tables, whose rows are made only as they are written."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from graph.drawing.diagrams import cost_change
from stablelattice import Lattice, Matching, Pair
from stablelattice.answers.listing import in_tiers

Row = Sequence[Any]

as_json = json.JSONEncoder(ensure_ascii=False).encode
_PAIR = {"firm": str, "worker": str, "firm_rank": int, "worker_rank": int, "fixed": bool}
_TIERS = "firm_tier", "worker_tier"


@dataclass(frozen=True)
class Table:
    """`columns` gives each column's type. Any cell may be None."""

    name: str
    columns: dict[str, type]
    rows: Iterable[Row]
    wraps: bool = False
    """Whether its long cells are prose, which a sheet should show whole."""


def distinct(names: Iterable[str]) -> list[str]:
    """Headings made of users' words may clash. A repeat, in any case, gets a number."""
    seen: Counter[str] = Counter()
    found = []
    for name in names:
        seen[key := name.casefold()] += 1
        found.append(name if seen[key] == 1 else f"{name} ({seen[key]})")
    return found


def matchings(lattice: Lattice, limit: int | None) -> Table:
    """One row for each matching. `pairs` leaves out the fixed pairs, as `solve` does."""
    numbers = dict.fromkeys(("id", "level", "firm_cost", "worker_cost", "regret"), int)
    tiers, tiered = _if_tied(lattice, "firm_tiers", "worker_tiers", "worst_tier"), in_tiers(lattice)

    def row(m: Matching) -> Row:
        last = _costs(tiered(m)) if tiers else ()
        return m.id, m.level, *_costs(m), as_json(m.cycles), as_json(m.varying), *last

    columns = numbers | {"cycles": str, "pairs": str} | tiers
    return Table("matchings", columns, map(row, islice(lattice.matchings(), limit)))


def _costs(matching: Matching) -> Row:
    return matching.firm_cost, matching.worker_cost, matching.regret


def _if_tied(lattice: Lattice, *columns: str) -> dict[str, type]:
    """Without ties a tier is a rank, and needs no column."""
    return dict.fromkeys(columns if lattice.market.has_ties else (), int)


def _tiers(lattice: Lattice, pair: Pair) -> Row:
    return lattice.tiers[pair] if lattice.market.has_ties else ()


def assignments(lattice: Lattice, limit: int | None) -> Table:
    """One row for each pair of each matching, fixed or not."""
    rows = (
        (matching.id, *row)
        for matching in islice(lattice.matchings(), limit)
        for row in _pair_rows(lattice, matching)
    )
    return Table("assignments", {"matching": int} | _PAIR | _if_tied(lattice, *_TIERS), rows)


def one_matching(lattice: Lattice, matching: Matching) -> Table:
    return Table("matching", _PAIR | _if_tied(lattice, *_TIERS), _pair_rows(lattice, matching))


def _pair_rows(lattice: Lattice, matching: Matching) -> Iterator[Row]:
    varying = set(matching.varying)
    for pair in matching.pairs:
        yield *pair, *lattice.ranks[pair], pair not in varying, *_tiers(lattice, pair)


def pairs(lattice: Lattice, _: int | None = None) -> Table:
    """One row for each pair of any stable matching."""
    fixed, shares = set(lattice.fixed_pairs), lattice.shares
    formed_by = {pair: cycle.id for cycle in lattice.cycles for pair in cycle.forms}
    broken_by = {pair: cycle.id for cycle in lattice.cycles for pair in cycle.breaks}

    def row(pair: Pair) -> Row:
        share = 1.0 if pair in fixed else None if shares is None else float(shares[pair])
        cycles = formed_by.get(pair), broken_by.get(pair)
        return *pair, *lattice.ranks[pair], pair in fixed, share, *cycles, *_tiers(lattice, pair)

    columns = _PAIR | {"share": float, "formed_by": int, "broken_by": int}
    return Table("pairs", columns | _if_tied(lattice, *_TIERS), map(row, lattice.ranks))


def cycles(lattice: Lattice, _: int | None = None) -> Table:
    """One row for each cycle. `after` lists those that come directly before it."""
    after: list[list[int]] = [[] for _ in lattice.cycles]
    for earlier, later in lattice.precedes:
        after[later].append(earlier)
    numbers = dict.fromkeys(("id", "size", "firm_cost_change", "worker_cost_change"), int)
    rows = (
        (c.id, c.size, *cost_change(lattice, c), *map(as_json, (after[c.id], c.breaks, c.forms)))
        for c in lattice.cycles
    )
    return Table("cycles", numbers | dict.fromkeys(("after", "breaks", "forms"), str), rows)


TABLES: dict[str, Callable[[Lattice, int | None], Table]] = {
    table.__name__: table for table in (matchings, assignments, pairs, cycles)
}
