"""What `check` found."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from pipeline.reports.phrases import fitted
from stablelattice import Audit, Check, Market, Pair, Stability, SubmittedMarket
from stablelattice.answers.provenance import tie_breaking
from stablelattice.base.names import counted
from stablelattice.markets.sides import ONE_SIDED

_VERDICTS = {
    "super": "super-stable: it is stable however the ties are broken",
    "strong": "strongly stable, but not super-stable",
    "weak": "weakly stable, but not strongly",
    None: "not even weakly stable",
}


def about_json(market: SubmittedMarket, axioms: Check) -> dict[str, Any]:
    mutual, one_sided = _entries(market)
    return {
        "market": market.name,
        "firms": len(market.firms),
        "workers": len(market.workers),
        "supervisors": len(market.supervisors),
        "possible_pairs": mutual,
        "one_sided_entries": one_sided,
        "tie_break": market.tie_break if isinstance(market, Market) else None,
        "priority": market.priority,
        "substitutable": axioms.substitutable,
        "aggregate_demand": axioms.aggregate_demand,
        "witnesses": [asdict(witness) for witness in axioms.witnesses],
    }


def verdict_json(found: Stability, audit: Audit | None) -> dict[str, Any]:
    result = {"stable": found.stable} | asdict(found)
    if audit:
        kinds = audit.weak.blocking_pairs, audit.blocking_strong, audit.blocking_super
        blocking = dict(zip(("weak", "strong", "super"), kinds, strict=True))
        result |= {"stability": audit.stability, "blocking": blocking}
    return result


def about_text(market: SubmittedMarket, axioms: Check) -> Iterator[str]:
    mutual, one_sided = _entries(market)
    sizes = [market.sides.counted("firms", len(market.firms))]
    sizes += [market.sides.counted("workers", len(market.workers))]
    sizes += [counted(len(market.supervisors), "supervisor")] if market.supervisors else []
    yield f"{market.name}: {', '.join(sizes)}, {counted(mutual, 'possible pair')}"
    if one_sided:
        yield f"Listed by one side only, and so impossible: {counted(one_sided, 'pair')}."
    if isinstance(market, Market):
        yield from tie_breaking(market)
    if not axioms.substitutable:
        yield "Not every preference is substitutable, so the market cannot be solved:"
    elif not axioms.aggregate_demand:
        yield "Preferences are substitutable, without the law of aggregate demand."
        yield "The market is solved by an exact search, and has no cycles:"
    else:
        yield "Every preference is substitutable and obeys the law of aggregate demand."
    yield from (f"  {witness}." for witness in axioms.witnesses)


def verdict_text(market: SubmittedMarket, found: Stability, audit: Audit | None) -> Iterator[str]:
    if isinstance(market, Market):
        broken = " with the ties broken so" if market.has_ties else ""
        yield f"The matching is {'stable' if found.stable else 'not stable'}{broken}" + (
            "." if found.stable else ":"
        )
        yield from _blocks(market, found, "would each choose the other")
    if audit is None or not market.has_ties:
        return
    ending = "." if audit.stability else ":"
    yield f"On the lists as submitted the matching is {_VERDICTS[audit.stability]}{ending}"
    yield from _blocks(market, audit.weak, "would both gain")
    if audit.stability:
        yield "  No two would both gain by leaving it."
    weak, strong = set(audit.weak.blocking_pairs), set(audit.blocking_strong)
    for pairs, before, how in (
        (audit.blocking_strong, weak, "One would gain and the other not lose"),
        (audit.blocking_super, strong, "Both are indifferent"),
    ):
        if added := _named(market, (pair for pair in pairs if pair not in before)):
            yield f"  {how}, in {counted(len(added), 'pair')}:"
            yield fitted("    ", added, "; ")
    if audit.blocking_super:
        yield "--format json lists every blocking pair of each kind."


def _named(market: SubmittedMarket, pairs: Iterable[Pair]) -> list[str]:
    named = market.sides.named
    return [f"{named('firms', firm)} with {named('workers', worker)}" for firm, worker in pairs]


def _blocks(market: SubmittedMarket, found: Stability, how: str) -> Iterator[str]:
    sides = market.sides
    for firm, worker in found.dropped_by_firms:
        why = _why_dropped(worker in market.firms[firm].partners)
        yield f"  {sides.firm} {firm} would rather give up {sides.named('workers', worker)}{why}"
    for firm, worker in found.dropped_by_workers:
        why = _why_dropped(firm in market.workers[worker].partners)
        yield f"  {sides.worker} {worker} would rather give up {sides.named('firms', firm)}{why}"
    for firm, worker in found.blocking_pairs:
        yield f"  blocking pair: {sides.firm} {firm} and {sides.worker} {worker} {how}"


def _why_dropped(is_listed: bool) -> str:
    return " (no room)" if is_listed else " (not on the list)"


def _entries(market: SubmittedMarket) -> tuple[int, int]:
    """A supervised firm has its supervisor's whole list, whose unreturned entries are no slips."""
    firms, workers = market.numbered
    unmet = firms.twins == ONE_SIDED
    mutual = len(unmet) - int(unmet.sum())
    if market.supervisors:
        unmet &= (firms.supervisor_of < 0)[firms.owners]
    return mutual, int(unmet.sum()) + len(workers.twins) - mutual
