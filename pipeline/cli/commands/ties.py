"""`ties`: the report to read before choosing how ties are broken."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from graph.exports import files
from loaders import ReadOptions, read_submitted
from pipeline.cli.commands.export import spare_sources
from pipeline.cli.output import Format, FormatOption, ProgressLine, notice, print_json, print_lines
from pipeline.cli.reading import reading_options, tell
from pipeline.cli.solving import BudgetOption, FileArgument
from pipeline.reports import ties as reports
from stablelattice import DEFAULT_BUDGET, compare_rules
from stablelattice.base.collector import collector_paused

_OUTPUT = typer.Option(
    "--output", "-o", metavar="FILE", help="Save each worker's chances as .xlsx or .csv."
)


@reading_options
@collector_paused()
def ties(
    file: FileArgument,
    draws: Annotated[int, typer.Option(min=1, metavar="N", help="How many lotteries.")] = 100,
    output: Annotated[Path | None, _OUTPUT] = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Show what lotteries do to a market with ties, beside the rules that place more."""
    if output:
        files.allocation_kind(output)
        spare_sources(output, [file], options)
    market, read = read_submitted(file, options)
    tell(read)
    if options.tie_break:
        notice("note: `ties` compares the rules, so --tie-break has no effect here")
    with ProgressLine("Comparing the rules") as progress:
        report = compare_rules(market, draws, options.seed or 0, budget=budget, progress=progress)
    cut = (
        files.export_table(reports.chances_table(report), output, reports.heading(report))
        if output
        else []
    )
    if form is Format.JSON:
        print_json(reports.as_json(report))
    else:
        print_lines(reports.as_text(report))
    if output:
        notice(*(f"note: {text}" for text in cut), f"wrote {output}")
