"""What `best`, `sample` and `explain` found."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from pipeline.reports.phrases import by_firm, costs, tiers_received
from stablelattice import Explanation, Lattice, Matching, Optimum, Pair
from stablelattice.answers.allocation import Allocation, claim, on_ranks
from stablelattice.answers.listing import in_tiers
from stablelattice.answers.provenance import origins, record, stable
from stablelattice.base.names import counted


def best_json(lattice: Lattice, objective: str, optimum: Optimum) -> dict[str, Any]:
    verdict = {"objective": objective, "proved": optimum.proved}
    return record(lattice) | verdict | _matching(optimum.matching)


def best_text(lattice: Lattice, objective: str, optimum: Optimum) -> Iterator[str]:
    yield f"{lattice.market.name}: {claim(lattice, objective, optimum.proved)}"
    yield from on_ranks(lattice, objective)
    yield from origins(lattice)
    yield from _described(lattice, in_tiers(lattice)(optimum.matching))


def best_notices(
    lattice: Lattice, optimum: Optimum, weighted: Collection[Pair] | None
) -> Iterator[str]:
    if not optimum.proved:
        yield f"note: this {stable(lattice)} matching is not proved best: the work passed --budget."
    missing = [] if weighted is None else [p for p in lattice.stable.varying if p not in weighted]
    if missing:
        yield (
            f"note: no weight is given for {counted(len(missing), 'pair')} that the choice "
            f"affects, such as ({', '.join(missing[0])}); each counts as 0."
        )


def sample_json(
    lattice: Lattice, drawn: Sequence[Matching], seed: int, method: str = "uniform"
) -> dict[str, Any]:
    samples = [_matching(matching) for matching in drawn]
    return record(lattice) | {"seed": seed, "method": method, "samples": samples}


def sample_text(
    lattice: Lattice, drawn: Sequence[Matching], seed: int, method: str = "uniform"
) -> Iterator[str]:
    uniform, by_proposals = counted(len(drawn), "uniform draw"), counted(len(drawn), "draw")
    draws = uniform if method == "uniform" else f"{by_proposals} by {method}, not uniform,"
    yield f"{lattice.market.name}: {draws} with seed {seed}"
    yield from origins(lattice)
    for number, matching in enumerate(map(in_tiers(lattice), drawn), 1):
        yield f"Draw {number}"
        yield from _described(lattice, matching)


def explanation_json(lattice: Lattice, explanation: Explanation) -> dict[str, Any]:
    share = None if explanation.share is None else float(explanation.share)
    return record(lattice) | asdict(explanation) | {"share": share}


def explanation_text(lattice: Lattice, explanation: Explanation) -> Iterator[str]:
    yield from explanation.sentences
    yield from origins(lattice, "answer")


def _matching(matching: Matching) -> dict[str, Any]:
    fields = ("cycles", "pairs", "firm_cost", "worker_cost", "regret")
    return {field: getattr(matching, field) for field in fields}


def _described(lattice: Lattice, matching: Matching) -> Iterator[str]:
    allocation = Allocation(lattice, matching)
    yield f"{counted(len(allocation.pairs), 'pair')}, {costs(matching)}"
    if lattice.market.has_ties:
        yield from tiers_received(allocation)
    yield from (f"  {line}" for line in by_firm(allocation.pairs, lattice.market.sides))
