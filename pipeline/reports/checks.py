"""What `check` found."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from stablelattice import Check, Market, Stability
from stablelattice.answers.provenance import tie_breaking
from stablelattice.base.names import counted
from stablelattice.markets.sides import ONE_SIDED


def as_json(market: Market, axioms: Check, found: Stability | None) -> dict[str, Any]:
    mutual, one_sided = _entries(market)
    result = {
        "market": market.name,
        "firms": len(market.firms),
        "workers": len(market.workers),
        "possible_pairs": mutual,
        "one_sided_entries": one_sided,
        "tie_break": market.tie_break,
        "substitutable": axioms.substitutable,
        "aggregate_demand": axioms.aggregate_demand,
        "witnesses": [asdict(witness) for witness in axioms.witnesses],
    }
    return result if found is None else result | {"stable": found.stable} | asdict(found)


def as_text(market: Market, axioms: Check, found: Stability | None) -> Iterator[str]:
    mutual, one_sided = _entries(market)
    yield (
        f"{market.name}: {counted(len(market.firms), 'firm')}, "
        f"{counted(len(market.workers), 'worker')}, {counted(mutual, 'possible pair')}"
    )
    if one_sided:
        yield f"Listed by one side only, and so impossible: {counted(one_sided, 'pair')}."
    yield from tie_breaking(market)
    if not axioms.substitutable:
        yield "Not every preference is substitutable, so the market cannot be solved:"
    elif not axioms.aggregate_demand:
        yield "Preferences are substitutable, without the law of aggregate demand."
        yield "The market is solved by an exact search, and has no cycles:"
    else:
        yield "Every preference is substitutable and obeys the law of aggregate demand."
    yield from (f"  {witness}." for witness in axioms.witnesses)
    if found is not None:
        yield from _stability(found)


def _stability(found: Stability) -> Iterator[str]:
    yield "The matching is stable." if found.stable else "The matching is not stable:"
    for firm, worker in found.dropped_by_firms:
        yield f"  firm {firm} would rather give up {worker}"
    for firm, worker in found.dropped_by_workers:
        yield f"  worker {worker} would rather give up {firm}"
    for firm, worker in found.blocking_pairs:
        yield f"  blocking pair: firm {firm} and worker {worker} would each choose the other"


def _entries(market: Market) -> tuple[int, int]:
    firms, workers = market.numbered
    mutual = int((firms.twins != ONE_SIDED).sum())
    return mutual, len(firms.twins) + len(workers.twins) - 2 * mutual
