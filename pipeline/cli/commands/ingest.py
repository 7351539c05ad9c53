"""The commands that fill a store: `ingest` from files, and `copy` from another store."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from graph import DEFAULT_MAX_ELEMENTS, open_store
from graph.databases.address import locate
from loaders import ReadOptions
from pipeline.cli.interrupts import Terminated, terminate
from pipeline.cli.output import Format, FormatOption, notice, print_json
from pipeline.cli.reading import reading_options
from pipeline.cli.solving import BudgetOption
from pipeline.cli.storing import MaxElementsOption, PreferencesOption, StoreOption
from stablelattice import DEFAULT_BUDGET, InputError

if TYPE_CHECKING:
    from pipeline.batch import Result, Watcher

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
_STABILITY = typer.Option(help="Store the matchings that are stable however ties are broken.")
_SOURCE = typer.Argument(metavar="SOURCE", help="The store to read: an address or a folder.")
_TARGET = typer.Argument(metavar="TARGET", help="The store to write: an address or a folder.")
_MARKETS = typer.Option("--market", metavar="M", help="Only this market. May be repeated.")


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
    preferences: PreferencesOption = False,
    stability: Annotated[Literal["super"] | None, _STABILITY] = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    format: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Solve markets and store their lattices, skipping those that are unchanged."""
    from pipeline import batch

    settings = batch.BatchOptions(
        reading=options,
        max_elements=max_elements,
        budget=budget,
        name=name,
        prefix=prefix,
        workers=workers,
        scheduler=scheduler,
        time_limit=time_limit,
        preferences=preferences,
        stability=stability,
    )
    results = _watched(lambda watcher: batch.ingest(paths, store, settings, watcher), format)
    if any(result.status == "failed" for result in results):
        is_one_file = len(paths) == 1 and results[0].source == paths[0]
        raise typer.Exit(2 if is_one_file and results[0].bad_input else 1)


def copy(
    source: Annotated[str, _SOURCE],
    target: Annotated[str, _TARGET],
    markets: Annotated[list[str] | None, _MARKETS] = None,
    format: FormatOption = Format.TEXT,
) -> None:
    """Copy markets from one store to another, each whole, without their files."""
    from pipeline import batch

    if not (source and target):
        raise InputError("give the address or the folder of each store")
    places = [locate(source), locate(target)]
    if len({place.resolve() if isinstance(place, Path) else place for place in places}) == 1:
        raise InputError("SOURCE and TARGET are the same store")
    with open_store(source) as origin:
        if not origin.exists:
            raise InputError(f"there is no store at {origin.address}")
        with open_store(target) as destination:
            results = _watched(partial(batch.copy, origin, destination, markets or None), format)
    if not results:
        notice(f"The store {origin.address} holds no markets.")
    if any(result.status == "failed" for result in results):
        raise typer.Exit(1)


def _watched(work: Callable[[Watcher], list[Result]], format: Format) -> list[Result]:
    from pipeline.batch.display import display

    signal.signal(signal.SIGTERM, terminate)
    try:
        with display(sys.stderr if format is Format.JSON else sys.stdout) as watcher:
            results = work(watcher)
    except KeyboardInterrupt as stop:
        notice("stopped: every stored market is whole; run the same command again to go on")
        raise typer.Exit(143 if isinstance(stop, Terminated) else 130) from None
    if format is Format.JSON:
        print_json([_as_json(result) for result in results])
    return results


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
        **({"placement": asdict(result.placement)} if result.placement else {}),
        **({} if result.gained is None else {"gained": result.gained}),
    }
