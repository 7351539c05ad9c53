"""`best`, `sample` and `explain`: questions about a lattice that need no list of it."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import stablelattice
from loaders import ReadOptions, load_weights
from loaders.base.roster import composed
from pipeline.cli.output import Format, FormatOption, notice, print_json, print_lines
from pipeline.cli.reading import read_market, reading_options
from pipeline.cli.solving import BudgetOption, FileArgument, solved
from pipeline.reports import choices
from stablelattice import DEFAULT_BUDGET, OBJECTIVES, Objective

_PAIR = "FIRM WORKER"
ForceOption = Annotated[
    list[str] | None, typer.Option(metavar=_PAIR, help="A pair that must be matched. Repeatable.")
]
ForbidOption = Annotated[
    list[str] | None, typer.Option(metavar=_PAIR, help="A pair that must not be. Repeatable.")
]


def _pairs(given: list[str] | None) -> list[stablelattice.Pair]:
    names = [composed(name) for name in given or ()]
    return list(zip(names[::2], names[1::2], strict=True))


@reading_options
def best(
    file: FileArgument,
    objective: Annotated[
        Objective, typer.Option(metavar="NAME", help=f"One of {', '.join(OBJECTIVES)}.")
    ],
    force: ForceOption = None,
    forbid: ForbidOption = None,
    weights: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A cost for each pair, for `weights`.")
    ] = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Find the best stable matching for an objective."""
    market = read_market(file, options, budget).market
    costs = load_weights(weights, market) if weights else None
    lattice = stablelattice.solve(market, budget)
    optimum = lattice.best(objective, _pairs(force), _pairs(forbid), costs)
    if form is Format.JSON:
        print_json(choices.best_json(lattice, objective, optimum))
    else:
        print_lines(choices.best_text(lattice, objective, optimum))
    notice(*choices.best_notices(lattice, optimum, costs))


@reading_options
def sample(
    file: FileArgument,
    number: Annotated[int, typer.Option("--number", "-n", min=0, help="How many to draw.")] = 1,
    force: ForceOption = None,
    forbid: ForbidOption = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    form: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Draw stable matchings, each exactly as likely as any other. --seed picks the draw."""
    lattice = solved(file, options, budget)
    seed = options.seed or 0
    drawn = lattice.where(_pairs(force), _pairs(forbid)).sample(number, seed)
    if form is Format.JSON:
        print_json(choices.sample_json(lattice, drawn, seed))
    else:
        print_lines(choices.sample_text(lattice, drawn, seed))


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
