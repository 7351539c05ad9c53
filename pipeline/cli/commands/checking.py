"""`check`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

import stablelattice
from loaders import ReadOptions, load_matching
from loaders.base.report import Report
from loaders.reading import read_draft
from pipeline.cli.output import Format, FormatOption, ProgressLine, print_json, print_lines
from pipeline.cli.reading import reading_options, tell
from pipeline.cli.solving import BudgetOption, FileArgument
from pipeline.reports import checks
from stablelattice import DEFAULT_BUDGET, Audit, Market, Pair, Stability, SubmittedMarket
from stablelattice.base.collector import collector_paused
from stablelattice.ties.strengths import has_plain_rankings


@reading_options
@collector_paused()
def check(
    file: FileArgument,
    matching: Annotated[
        Path | None, typer.Option(help="Pairs, or an allocation, to judge.", metavar="FILE")
    ] = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Say how a market was read and whether it can be solved, or whether a matching is stable."""
    market, report = _read(file, options, budget, keep_ties=matching is not None)
    tell(report)
    axioms = stablelattice.check(market)
    result: dict[str, Any] = checks.about_json(market, axioms)
    lines = [*report.lines(), *checks.about_text(market, axioms)]
    if matching:
        verdict = _verdict(market, load_matching(matching, market))
        result |= checks.verdict_json(*verdict)
        lines += checks.verdict_text(market, *verdict)
    if form is Format.JSON:
        print_json(result | {"read": report.json()})
    else:
        print_lines(lines)
    if not result["stable" if matching else "substitutable"]:
        raise typer.Exit(1)


def _read(
    file: Path, options: ReadOptions, budget: int, keep_ties: bool
) -> tuple[SubmittedMarket, Report]:
    """The strict market, unless it has ties that may be kept and no rule to break them."""
    draft, report = read_draft(file, options)
    has_rule = bool(options.tie_rule or draft.tie_rule)
    market = draft.submitted(ties=has_rule or keep_ties)
    if market.has_ties and not has_rule:
        return market, report
    with ProgressLine("Breaking ties") as progress:
        return draft.broken(market, options.tie_rule, budget, progress), report


def _verdict(market: SubmittedMarket, pairs: list[Pair]) -> tuple[Stability, Audit | None]:
    """What decides the exit code, and the audit of the lists as submitted if there can be one."""
    if isinstance(market, Market) and market.has_ties:
        audit = stablelattice.audit(market, pairs) if has_plain_rankings(market) else None
        return stablelattice.stability(market, pairs), audit
    audit = stablelattice.audit(market, pairs)
    return audit.weak, audit
