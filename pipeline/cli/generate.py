"""`generate`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer

import stablelattice
from pipeline.cli.output import Format, FormatOption, notice, print_json
from stablelattice import Fault, InputError
from stablelattice.generators import Family, Rule


def generate(
    family: Annotated[Family, typer.Argument(help="The kind of market.")],
    firms: Annotated[int, typer.Option(help="How many firms.")] = 8,
    workers: Annotated[
        int | None, typer.Option(help="How many workers: as many as firms, or 100 each in a city.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same market.")] = 0,
    firm_quota: Annotated[
        int | None, typer.Option(help="Seats at each firm: just enough for all, if not given.")
    ] = None,
    worker_quota: Annotated[int, typer.Option(help="Firms that each worker may join.")] = 1,
    list_length: Annotated[
        int | None, typer.Option(help="Firms that each worker lists: all, or 12 in a city.")
    ] = None,
    firm_rule: Annotated[Rule, typer.Option(help="How firms choose.")] = "ranking",
    worker_rule: Annotated[Rule, typer.Option(help="How workers choose.")] = "ranking",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file to write, instead of printing.")
    ] = None,
    form: FormatOption = Format.JSON,
) -> None:
    """Make a seeded random market, as a JSON document."""
    market = stablelattice.generate(
        family,
        firms,
        workers,
        seed=seed,
        firm_quota=firm_quota,
        worker_quota=worker_quota,
        list_length=list_length,
        firm_rule=firm_rule,
        worker_rule=worker_rule,
    )
    if output is None:
        print_json(market.document())
        return
    try:
        output.write_text(json.dumps(market.document()) + "\n", encoding="utf-8")
    except OSError as error:
        raise InputError([Fault(f"cannot write it: {error.strerror}", file=str(output))]) from None
    notice(f"Wrote {market.name} to {output}")
