"""`solve` and `check`."""

from __future__ import annotations

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

import stablelattice
from loaders import ReadOptions, read_submitted
from pipeline.cli.output import Format, FormatOption, notice, print_lines
from pipeline.cli.reading import read_market, reading_options, tell
from pipeline.reports import solution, summary, trace
from stablelattice import DEFAULT_BUDGET, Lattice, Objective
from stablelattice.answers.listing import bounded
from stablelattice.base.collector import collector_paused
from stablelattice.lattices.under_ties import Strength, judged

FileArgument = Annotated[
    Path, typer.Argument(metavar="FILE", help="A market: a document or a table.")
]
BudgetOption = Annotated[
    int,
    typer.Option(
        min=0, metavar="N", help="Steps of work allowed for counting and other hard tasks."
    ),
]
StabilityOption = Annotated[
    Strength | None,
    typer.Option(
        help="Break no tie: keep what is stable under every tie-breaking (super), or the two "
        "strongly stable ends.",
        rich_help_panel="Ties",
    ),
]


@collector_paused()
def solved(
    file: Path,
    options: ReadOptions,
    budget: int,
    stability: Strength | None = None,
    objective: Objective = "worker-optimal",
) -> Lattice:
    """The file's lattice. It lives as long as the process, so the collector never looks at it."""
    if stability is None:
        lattice = stablelattice.solve(read_market(file, options, budget).market, budget)
    elif options.tie_break:
        raise typer.BadParameter("--stability breaks no tie, so it does not go with --tie-break")
    else:
        market, report = read_submitted(file, options)
        tell(report)
        lattice = judged(market, stability, objective, budget)
    gc.freeze()
    return lattice


@reading_options
def solve(
    file: FileArgument,
    limit: Annotated[
        int | None, typer.Option(min=0, help="List the first N matchings.", metavar="N")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="List every matching.")] = False,
    traced: Annotated[bool, typer.Option("--trace", help="Show the paper's algorithm.")] = False,
    stability: StabilityOption = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Find all the stable matchings of a market."""
    if everything and limit is not None:
        raise typer.BadParameter("give --limit or --all, not both")
    if stability == "strong":
        raise typer.BadParameter("--stability strong gives two ends and no lattice: use `best`")
    if stability and traced:
        raise typer.BadParameter("--trace follows one tie-breaking; give --tie-break instead")
    limit = bounded(limit)
    lattice = solved(file, options, budget, stability)
    steps = None
    if traced:
        steps = trace.trace(lattice.market, None if everything else limit or trace.USUAL_LIMIT)
    if form is Format.JSON:
        if limit is None and not everything:
            limit = solution.usual_limit(lattice)
        sys.stdout.writelines(solution.json_pieces(lattice, limit, steps))
        notice(*solution.shortfalls(lattice, limit))
        return
    print_lines(steps or ())
    print_lines(summary.summary(lattice))
    print_lines(
        summary.listing(lattice, limit)
        if everything or limit is not None
        else summary.glimpse(lattice)
    )
