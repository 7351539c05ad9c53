"""What `best`, `sample` and `explain` found."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from pipeline.reports.phrases import by_firm, costs, tie_break
from stablelattice import Explanation, Lattice, Matching, Optimum, Pair
from stablelattice.base.names import counted


def best_json(lattice: Lattice, objective: str, optimum: Optimum) -> dict[str, Any]:
    verdict = {"objective": objective, "proved": optimum.proved}
    return _about(lattice) | verdict | _matching(optimum.matching)


def best_text(lattice: Lattice, objective: str, optimum: Optimum) -> Iterator[str]:
    claim = "the best" if optimum.proved else "NOT PROVED the best"
    yield f"{lattice.market.name}: {claim} stable matching for {objective}"
    yield from tie_break(lattice.market)
    yield from _described(optimum.matching)


def best_notices(
    lattice: Lattice, optimum: Optimum, weighted: Collection[Pair] | None
) -> Iterator[str]:
    if not optimum.proved:
        yield "note: this matching is stable but not proved best: the work passed --budget."
    missing = [] if weighted is None else [p for p in lattice.stable.varying if p not in weighted]
    if missing:
        yield (
            f"note: no weight is given for {counted(len(missing), 'pair')} that the choice "
            f"affects, such as ({', '.join(missing[0])}); each counts as 0."
        )


def sample_json(lattice: Lattice, drawn: Sequence[Matching], seed: int) -> dict[str, Any]:
    return _about(lattice) | {"seed": seed, "samples": [_matching(m) for m in drawn]}


def sample_text(lattice: Lattice, drawn: Sequence[Matching], seed: int) -> Iterator[str]:
    yield f"{lattice.market.name}: {counted(len(drawn), 'uniform draw')} with seed {seed}"
    yield from tie_break(lattice.market)
    for number, matching in enumerate(drawn, 1):
        yield f"Draw {number}"
        yield from _described(matching)


def explanation_json(lattice: Lattice, explanation: Explanation) -> dict[str, Any]:
    share = None if explanation.share is None else float(explanation.share)
    return _about(lattice) | asdict(explanation) | {"share": share}


def explanation_text(lattice: Lattice, explanation: Explanation) -> Iterator[str]:
    yield from explanation.sentences
    yield from tie_break(lattice.market)


def _about(lattice: Lattice) -> dict[str, Any]:
    return {"market": lattice.market.name, "tie_break": lattice.market.tie_break}


def _matching(matching: Matching) -> dict[str, Any]:
    fields = ("cycles", "pairs", "firm_cost", "worker_cost", "regret")
    return {field: getattr(matching, field) for field in fields}


def _described(matching: Matching) -> Iterator[str]:
    pairs = matching.pairs
    yield f"{counted(len(pairs), 'pair')}, {costs(matching)}"
    yield from (f"  {line}" for line in by_firm(pairs))
