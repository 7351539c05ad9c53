"""The `ingest` command."""

from __future__ import annotations

import signal
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from graph import DEFAULT_MAX_ELEMENTS
from loaders import ReadOptions
from pipeline.cli.output import Format, FormatOption, notice, print_json
from pipeline.cli.reading import reading_options
from pipeline.cli.solving import BudgetOption
from pipeline.cli.storing import MaxElementsOption, StoreOption
from stablelattice import DEFAULT_BUDGET

if TYPE_CHECKING:
    from pipeline.batch import Result

_PATHS = typer.Argument(
    metavar="PATH...", show_default=False, help="Market files, folders, or patterns in quotes."
)
_NAME = typer.Option(
    metavar="TEXT", help="The market's name; may hold {name}, {stem}, {file} and {folder}."
)
_PREFIX = typer.Option(metavar="TEXT", help="Put this before every name; takes the same {...}.")
_WORKERS = typer.Option(
    metavar="N", help="Markets to read and solve at once. Without it: one for each processor."
)
_SCHEDULER = typer.Option(metavar="ADDRESS", help="Read and solve on this Dask cluster.")
_TIME_LIMIT = typer.Option(
    metavar="SECONDS", help="Fail a market that takes longer to read, or to solve."
)


@reading_options
def ingest(
    paths: Annotated[list[str], _PATHS],
    store: StoreOption = None,
    name: Annotated[str | None, _NAME] = None,
    prefix: Annotated[str, _PREFIX] = "",
    workers: Annotated[int | None, _WORKERS] = None,
    scheduler: Annotated[str | None, _SCHEDULER] = None,
    time_limit: Annotated[float | None, _TIME_LIMIT] = None,
    max_elements: MaxElementsOption = DEFAULT_MAX_ELEMENTS,
    budget: BudgetOption = DEFAULT_BUDGET,
    format: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Solve markets and store their lattices, skipping those that are unchanged."""
    from pipeline import batch
    from pipeline.batch.display import display

    settings = batch.BatchOptions(
        reading=options,
        max_elements=max_elements,
        budget=budget,
        name=name,
        prefix=prefix,
        workers=workers,
        scheduler=scheduler,
        time_limit=time_limit,
    )
    signal.signal(signal.SIGTERM, _terminate)
    try:
        with display(sys.stderr if format is Format.JSON else sys.stdout) as watcher:
            results = batch.ingest(paths, store, settings, watcher)
    except KeyboardInterrupt as stop:
        notice("stopped: every stored market is whole; run the same command again to go on")
        raise typer.Exit(143 if isinstance(stop, _Terminated) else 130) from None
    if format is Format.JSON:
        print_json([_as_json(result) for result in results])
    if any(result.status == "failed" for result in results):
        is_one_file = len(paths) == 1 and results[0].source == paths[0]
        raise typer.Exit(2 if is_one_file and results[0].bad_input else 1)


class _Terminated(KeyboardInterrupt):
    """A job scheduler's request to stop, which is met like Ctrl-C."""


def _terminate(*_: object) -> None:
    raise _Terminated


def _as_json(result: Result) -> dict[str, object]:
    return {
        "source": result.source,
        "market": result.market,
        "status": result.status,
        "replaced": result.replaced,
        "count": result.count,
        "complete": result.complete,
        "notices": result.notices,
        "error": "\n".join(map(str, result.faults)) or None,
    }
