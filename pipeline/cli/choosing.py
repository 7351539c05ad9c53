"""`best`, `sample` and `explain`: questions about a lattice that need no list of it."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import typer

import stablelattice
from loaders import ReadOptions, load_weights
from loaders.base.roster import composed
from pipeline.cli.output import Format, FormatOption, notice, print_json, print_lines
from pipeline.cli.reading import reading_options
from pipeline.cli.solving import BudgetOption, FileArgument, StabilityOption, solved
from pipeline.reports import choices
from stablelattice import DEFAULT_BUDGET, OBJECTIVES, Objective

_PAIR = "FIRM WORKER"
ForceOption = Annotated[
    list[str] | None, typer.Option(metavar=_PAIR, help="A pair that must be matched. Repeatable.")
]
ForbidOption = Annotated[
    list[str] | None, typer.Option(metavar=_PAIR, help="A pair that must not be. Repeatable.")
]
ObjectiveOption = Annotated[
    Objective, typer.Option(metavar="NAME", help=f"One of {', '.join(OBJECTIVES)}.")
]
WeightsOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A cost for each pair, for `weights`.")
]
_METHOD = typer.Option(
    help="uniform; or proposals in an order drawn by lot, for one-to-one markets: fair to the "
    "sides, but not uniform."
)


def pairs_of(given: list[str] | None) -> list[stablelattice.Pair]:
    names = [composed(name) for name in given or ()]
    return list(zip(names[::2], names[1::2], strict=True))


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
