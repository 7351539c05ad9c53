"""The commands `markets` and `remove`."""

from __future__ import annotations

from dataclasses import asdict
from decimal import Decimal
from typing import Annotated

import typer

from graph import StoredMarket, open_store
from pipeline.cli.output import Format, FormatOption, notice, print_json, print_lines
from pipeline.cli.storing import StoreOption
from pipeline.reports.phrases import table
from stablelattice import Fault, InputError
from stablelattice.base.names import count_in_words, some

_HEADER = (
    "market",
    "firms",
    "workers",
    "matchings",
    "complete",
    "elements",
    "time",
    "version",
    "source",
)


def markets(store: StoreOption = None, format: FormatOption = Format.TEXT) -> None:
    """List the stored markets, with their source, time, size and version."""
    with open_store(store) as opened:
        found = opened.markets()
        if not found:
            state = "holds no markets" if opened.exists else "does not exist yet"
            notice(
                f"The store {opened.address} {state}. `stablelattice ingest FILE` adds a market."
            )
        if older := [market.name for market in found if market.format_version == 1]:
            notice(
                f"note: in format 1, which has no ties, tiers or quotas: {some(older)}; "
                "ingesting a market's file again brings it up to date"
            )
        if unfinished := opened.unfinished():
            notice(
                f"note: a write or removal of {some(unfinished)} is running or was cut short; "
                "the next ingest or remove of a market clears what is left of it"
            )
    if format is Format.JSON:
        print_json([{"market": market.name, **asdict(market)} for market in found])
    elif found:
        print_lines(table(_HEADER, map(_row, found)))


def _row(market: StoredMarket) -> tuple[object, ...]:
    return (
        market.name,
        f"{market.firms:,}",
        f"{market.workers:,}",
        # Through Decimal, since `int` refuses a text of more than 4,300 digits.
        "unknown" if market.count is None else count_in_words(int(Decimal(market.count))),
        "yes" if market.complete else "no",
        f"{market.elements:,}",
        market.time,
        market.version,
        market.source or "",
    )


def remove(
    names: Annotated[list[str], typer.Argument(metavar="MARKET...", help="Stored markets' names.")],
    store: StoreOption = None,
    format: FormatOption = Format.TEXT,
) -> None:
    """Take markets out of the store, each one whole."""
    removed = []
    faults: list[Fault] = []
    with open_store(store) as opened:
        for name in dict.fromkeys(names):
            try:
                opened.remove(name)
            except InputError as error:
                faults += error.faults
                continue
            removed.append({"market": name, "status": "removed"})
            if format is Format.TEXT:
                print_lines([f"{name}: removed"])
    if format is Format.JSON:
        print_json(removed)
    if faults:
        raise InputError(faults)
