"""`solve` and `check`."""

from __future__ import annotations

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

import stablelattice
from loaders import ReadOptions, load_matching
from pipeline.cli.output import Format, FormatOption, notice, print_json, print_lines
from pipeline.cli.reading import read_market, reading_options
from pipeline.reports import checks, solution, summary, trace
from stablelattice import DEFAULT_BUDGET, Lattice
from stablelattice.base.collector import collector_paused

FileArgument = Annotated[
    Path, typer.Argument(metavar="FILE", help="A market: a document or a table.")
]
BudgetOption = Annotated[
    int,
    typer.Option(
        min=0, metavar="N", help="Steps of work allowed for counting and other hard tasks."
    ),
]


def solved(file: Path, options: ReadOptions, budget: int) -> Lattice:
    """The file's lattice. It lives as long as the process, so the collector never looks at it."""
    with collector_paused():
        lattice = stablelattice.solve(read_market(file, options, budget).market, budget)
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
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Find all the stable matchings of a market."""
    if everything and limit is not None:
        raise typer.BadParameter("give --limit or --all, not both")
    limit = limit and min(limit, sys.maxsize)  # The most that `islice` takes.
    lattice = solved(file, options, budget)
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


@reading_options
def check(
    file: FileArgument,
    matching: Annotated[
        Path | None, typer.Option(help="A file of pairs to test for stability.", metavar="FILE")
    ] = None,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Say how a market was read and whether it can be solved, or whether a matching is stable."""
    reading = read_market(file, options)
    market = reading.market
    axioms = stablelattice.check(market)
    found = stablelattice.stability(market, load_matching(matching, market)) if matching else None
    if form is Format.JSON:
        print_json(checks.as_json(market, axioms, found) | {"read": reading.report.json()})
    else:
        print_lines([*reading.report.lines(), *checks.as_text(market, axioms, found)])
    if not (axioms.substitutable if found is None else found.stable):
        raise typer.Exit(1)
