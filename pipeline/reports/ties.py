"""What `ties` found."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from statistics import fmean
from typing import Any

from graph.exports.tables import Table, distinct
from pipeline.reports.phrases import fitted, table
from stablelattice import TieReport
from stablelattice.answers.lotteries import Outcome
from stablelattice.answers.provenance import guarantees
from stablelattice.base.names import counted

_MOST_TIERS = 4

Figure = Callable[[Outcome], int]


def as_json(report: TieReport) -> dict[str, Any]:
    draws, market = report.draws, report.market
    rules = {rule: asdict(outcome) for rule, outcome in report.rules.items()}
    rules["improved-lottery"]["gained"] = report.markets["improved-lottery"].gained
    if placement := report.markets["most-placed"].placement:
        rules["most-placed"]["placement"] = asdict(placement)
    return {
        "market": market.name,
        "draws": len(draws),
        "seed": report.seed,
        "priority": market.priority,
        "tied": {"firms": report.tied_firms, "workers": report.tied_workers},
        "pairs": _spread([each.pairs for each in draws]),
        "placed": _spread([each.placed for each in draws]),
        "tiers": list(map(_spread, zip(*(each.tiers for each in draws), strict=True))),
        "lucky": report.lucky,
        "lucky_tier": report.lucky_tier,
        "rules": rules,
        "chances": [[*pair, share] for pair, share in report.chances.items()],
    }


def _spread(values: Sequence[int]) -> dict[str, float]:
    return {"least": min(values), "mean": fmean(values), "most": max(values)}


def heading(report: TieReport) -> list[str]:
    market, sides, draws = report.market, report.market.sides, len(report.draws)
    seeds = f"seeds {report.seed} to {report.seed + draws - 1}"
    lines = [
        f"{market.name}: {report.tied_workers:,} of {sides.counted('workers', len(market.workers))}"
        f" and {report.tied_firms:,} of {sides.counted('firms', len(market.firms))} have ties",
        f"{draws:,} lotteries, with {seeds}," if draws > 1 else f"One lottery, seed {report.seed},",
    ]
    lines[-1] += f" and the stable matching that is best for the {sides.workers}."
    if market.priority:
        lines.append(f"The priority lottery, {market.priority}, is the same in every draw.")
    return lines


def as_text(report: TieReport) -> Iterator[str]:
    if not report.market.has_ties:
        yield f"{report.market.name} has no ties, so every rule gives the same market."
        if report.market.priority:
            yield "Its priority lottery still decides places: another --seed draws another."
        return
    yield from heading(report)
    yield ""
    header = ["", "lottery: least", "mean", "most", *report.rules]
    yield from table(header, [[name, *_row(report, figure)] for name, figure in _figures(report)])
    yield ""
    yield from _luck(report)
    yield ""
    for rule, market in report.markets.items():
        yield f"--tie-break {rule} --seed {report.seed}"
        yield from (f"  {sentence}" for sentence in guarantees(market))
    yield ""
    yield "Neither of these two is strategy-proof: someone may gain by a shorter list."
    yield "`stablelattice allocate` with a rule gives the allocation."


def _figures(report: TieReport) -> Iterator[tuple[str, Figure]]:
    workers, outcomes = len(report.market.workers), (*report.draws, *report.rules.values())
    yield f"{report.market.sides.workers} placed", lambda outcome: outcome.placed
    yield "without a place", lambda outcome: workers - outcome.placed
    if any(outcome.pairs != outcome.placed for outcome in outcomes):
        yield "pairs", lambda outcome: outcome.pairs
    tiers = len(outcomes[0].tiers)
    shown = tiers if tiers <= _MOST_TIERS + 1 else _MOST_TIERS
    for tier in range(shown):
        yield f"in tier {tier + 1}", _in_tiers(slice(tier, tier + 1))
    if shown < tiers:
        yield "lower", _in_tiers(slice(shown, None))


def _in_tiers(tiers: slice) -> Figure:
    return lambda outcome: sum(outcome.tiers[tiers])


def _row(report: TieReport, figure: Figure) -> list[str]:
    drawn = list(map(figure, report.draws))
    ruled = (f"{figure(outcome):,}" for outcome in report.rules.values())
    return [f"{min(drawn):,}", f"{fmean(drawn):,.1f}", f"{max(drawn):,}", *ruled]


def _luck(report: TieReport) -> Iterator[str]:
    sides, chance = report.market.sides, report.placed
    draws = counted(len(report.draws), "draw")
    if not report.lucky:
        yield f"Everyone has the same place in {'all ' * (len(report.draws) > 1)}{draws}."
    else:
        lucky = sides.counted("workers", len(report.lucky))
        yield f"Luck decides the place of {lucky}, and the tier of {len(report.lucky_tier):,}."
    if at_risk := sorted((w for w in chance if 0 < chance[w] < 1), key=chance.__getitem__):
        yield f"Placed in only some draws, {sides.counted('workers', len(at_risk))}:"
        yield fitted("  ", [f"{worker} ({_percent(chance[worker])})" for worker in at_risk])
    if never := [worker for worker in chance if not chance[worker]]:
        yield f"Placed in no draw: {sides.listed('workers', never)}"
    if report.lucky:
        yield f"-o chances.xlsx saves each {sides.worker}'s chances."


def _percent(share: float) -> str:
    """Never 0% or 100%, which would say that nothing is left to luck."""
    return f"{min(max(share, 0.01), 0.99):.0%}"


def chances_table(report: TieReport) -> Table:
    sides = report.market.sides
    names = distinct([sides.worker, sides.firm, "tier", "chance", "chance of any place"])
    columns = dict(zip(names, (str, str, int, float, float), strict=True))
    return Table("chances", columns, _chance_rows(report))


def _chance_rows(report: TieReport) -> Iterator[list[Any]]:
    """For each worker, her firms by tier and chance, and then her chance of having none."""
    tiers, own = report.market.tiers(report.chances), defaultdict(list)
    for ((firm, worker), share), (_, tier) in zip(report.chances.items(), tiers, strict=True):
        own[worker].append((firm, tier, share))
    for worker, placed in report.placed.items():
        for row in sorted(own[worker], key=lambda row: (row[1], -row[2])):
            yield [worker, *row, placed]
        if placed < 1:
            yield [worker, None, None, round(1 - placed, 12), placed]
