"""`solve`, `best`, `sample` and `explain`: a lattice, and the questions about it."""

from __future__ import annotations

import sys
from typing import Annotated, Literal

import typer

import stablelattice
from loaders import ReadOptions, load_weights
from loaders.base.roster import composed
from pipeline.cli.output import Format, FormatOption, notice, print_json, print_lines
from pipeline.cli.reading import reading_options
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
from pipeline.reports import choices, solution, summary, trace
from stablelattice import DEFAULT_BUDGET
from stablelattice.answers.listing import bounded

_METHOD = typer.Option(
    help="uniform; or proposals in an order drawn by lot, for one-to-one markets: fair to the "
    "sides, but not uniform."
)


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


@reading_options
def best(
    file: FileArgument,
    objective: ObjectiveOption,
    force: ForceOption = None,
    forbid: ForbidOption = None,
    weights: WeightsOption = None,
    stability: StabilityOption = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Find the best stable matching for an objective."""
    lattice = solved(file, options, budget, stability, objective)
    costs = load_weights(weights, lattice.market) if weights else None
    optimum = lattice.best(objective, pairs_of(force), pairs_of(forbid), costs)
    if form is Format.JSON:
        print_json(choices.best_json(lattice, objective, optimum))
    else:
        print_lines(choices.best_text(lattice, objective, optimum))
    notice(*choices.best_notices(lattice, optimum, costs))


@reading_options
def sample(
    file: FileArgument,
    number: Annotated[int, typer.Option("--number", "-n", min=0, help="How many to draw.")] = 1,
    method: Annotated[Literal["uniform", "proposals"], _METHOD] = "uniform",
    force: ForceOption = None,
    forbid: ForbidOption = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Draw stable matchings, by default each as likely as any other. --seed picks the draw."""
    if method == "proposals" and (force or forbid):
        raise typer.BadParameter("--force and --forbid go with --method uniform")
    lattice = solved(file, options, budget)
    seed = options.seed or 0
    if method == "uniform":
        drawn = lattice.where(pairs_of(force), pairs_of(forbid)).sample(number, seed)
    else:
        drawn = stablelattice.sample_by_proposals(lattice, number, seed)
        notice("note: proposals favour neither side, but are not uniform over stable matchings")
    if form is Format.JSON:
        print_json(choices.sample_json(lattice, drawn, seed, method))
    else:
        print_lines(choices.sample_text(lattice, drawn, seed, method))


@reading_options
def explain(
    file: FileArgument,
    firm: Annotated[str, typer.Argument(metavar="FIRM")],
    worker: Annotated[str, typer.Argument(metavar="WORKER")],
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Say whether a firm and a worker are matched always, sometimes or never, and why."""
    lattice = solved(file, options, budget)
    explanation = stablelattice.explain(lattice, composed(firm), composed(worker))
    if form is Format.JSON:
        print_json(choices.explanation_json(lattice, explanation))
    else:
        print_lines(choices.explanation_text(lattice, explanation))
