"""`allocate` and `seats`: who goes where, and where one more seat would help."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import stablelattice
from loaders import ReadOptions, load_weights
from loaders.base.roster import composed, whole_number
from pipeline.cli.output import Format, FormatOption, ProgressLine, notice, print_json, print_lines
from pipeline.cli.reading import read_market, reading_options
from pipeline.cli.solving import (
    BudgetOption,
    FileArgument,
    ForbidOption,
    ForceOption,
    ObjectiveOption,
    StabilityOption,
    WeightsOption,
    pairs_of,
    solved,
)
from pipeline.reports import allocation as report
from pipeline.reports.choices import best_notices
from stablelattice import DEFAULT_BUDGET, InputError, Optimum, WhatIf
from stablelattice.answers.provenance import tie_breaking
from stablelattice.answers.seats import rebreaks
from stablelattice.base.collector import collector_paused
from stablelattice.base.names import natural_key

_WHAT_IF = "What if"
_OUTPUT = typer.Option(
    "--output", "-o", metavar="FILE", help="Write a workbook (.xlsx), or the rows as .csv."
)
_SEATS, _WITHOUT_WORKER, _WITHOUT_FIRM = (
    typer.Option(flag, metavar=metavar, help=f"{text} Repeatable.", rich_help_panel=_WHAT_IF)
    for flag, metavar, text in (
        ("--seats", "FIRM N", "The firm's new quota."),
        ("--without-worker", "WORKER", "A worker who withdraws."),
        ("--without-firm", "FIRM", "A firm that withdraws."),
    )
)


@reading_options
@collector_paused()
def allocate(
    file: FileArgument,
    output: Annotated[Path | None, _OUTPUT] = None,
    objective: ObjectiveOption = "worker-optimal",
    force: ForceOption = None,
    forbid: ForbidOption = None,
    weights: WeightsOption = None,
    stability: StabilityOption = None,
    quotas_given: Annotated[list[str] | None, _SEATS] = None,
    without_workers: Annotated[list[str] | None, _WITHOUT_WORKER] = None,
    without_firms: Annotated[list[str] | None, _WITHOUT_FIRM] = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Say who goes where, with the unplaced and the empty seats, or write it as a workbook."""
    if output:
        from graph.exports import files
        from pipeline.cli.commands.export import spare_sources

        files.allocation_kind(output)
        spare_sources(output, [file, *filter(None, [weights])], options)
    gone = ([composed(name) for name in names or ()] for names in (without_workers, without_firms))
    what_if = WhatIf(_new_quotas(quotas_given), *gone)
    lattice = solved(file, options, budget, stability, objective)
    costs = load_weights(weights, lattice.market) if weights else None
    with ProgressLine("Breaking the changed market's ties") as progress:
        asked = objective, pairs_of(force), pairs_of(forbid), costs
        found = stablelattice.allocate(
            lattice, *asked, what_if=what_if, budget=budget, progress=progress
        )
    notice(*best_notices(found.lattice, Optimum(found.matching, found.proved), costs))
    cut = files.export_allocation(found, output) if output else []
    if form is Format.JSON:
        print_json(report.as_json(found))
    else:
        print_lines(report.summary(found))
        print_lines(() if output else report.rows(found))
    if output:
        notice(*(f"note: {text}" for text in cut), f"wrote {output}")


def _new_quotas(given: list[str] | None) -> dict[str, int]:
    quotas: dict[str, int] = {}
    for firm, text in pairs_of(given):
        if (quota := whole_number(text)) is None:
            raise InputError(f"--seats takes a firm and then a whole number, not {text!r}")
        if text.strip().startswith("+"):
            raise InputError(f"--seats takes the new quota of {firm!r}, not a change: {text!r}")
        if quotas.setdefault(firm, quota) != quota:
            raise InputError(f"--seats gives {firm!r} two quotas: {quotas[firm]} and {quota}")
    return dict(sorted(quotas.items(), key=lambda item: natural_key(item[0])))


@reading_options
def seats(
    file: FileArgument,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Find where one more seat would help most."""
    market = read_market(file, options, budget).market
    if rebreaks(market):
        again = f"this rule runs again for each {market.sides.firm}, as in `allocate --seats`"
        notice(f"note: {again}; a plain lottery or a smaller --budget is quicker")
    with ProgressLine("Trying one more seat at each") as progress:
        found = stablelattice.seats(market, budget, progress)
    if form is Format.JSON:
        print_json([seat._asdict() for seat in found])
        notice(*tie_breaking(market, "outcome"))
    else:
        print_lines(report.seats_text(market, found))
    notice(*report.seats_notices(market, found))
