"""The flags of the commands that solve a market, and the lattice that they start from."""

from __future__ import annotations

import gc
from pathlib import Path
from typing import Annotated

import typer

import stablelattice
from loaders import ReadOptions, read_submitted
from loaders.base.roster import composed
from pipeline.cli.reading import read_market, tell
from stablelattice import OBJECTIVES, Lattice, Objective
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


def pairs_of(given: list[str] | None) -> list[stablelattice.Pair]:
    names = [composed(name) for name in given or ()]
    return list(zip(names[::2], names[1::2], strict=True))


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
