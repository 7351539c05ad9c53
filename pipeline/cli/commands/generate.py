"""`generate`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

import stablelattice
from loaders.documents.writing import document_lines, write_document
from pipeline.cli.commands.convert import Language
from pipeline.cli.output import notice
from stablelattice.markets.generators import Family, Rule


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
    firm_tiers: Annotated[
        int | None, typer.Option(help="Make ties: cut each firm's list into at most so many tiers.")
    ] = None,
    worker_tiers: Annotated[int | None, typer.Option(help="The same for each worker's.")] = None,
    supervised: Annotated[int, typer.Option(help="Give each so many firms one supervisor.")] = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file to write, instead of printing.")
    ] = None,
    form: Annotated[
        Language | None,
        typer.Option("--format", help="By default the output's ending says, or else JSON."),
    ] = None,
) -> None:
    """Make a seeded random market, as a JSON or YAML document."""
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
        firm_tiers=firm_tiers,
        worker_tiers=worker_tiers,
        supervised=supervised,
    ).submitted
    if output is None:
        sys.stdout.writelines(document_lines(market.document(), form or "json"))
        return
    write_document(market.document(), output, form)
    notice(f"Wrote {market.name} to {output}")
