"""The `stablelattice` command. Each subcommand parses, calls the library and prints."""

from __future__ import annotations

import io
import os
import sys

import typer

from pipeline.cli import (
    choosing,
    convert,
    dashboard,
    export,
    generate,
    ingest,
    markets,
    query,
    solving,
)
from pipeline.cli.output import notice
from stablelattice.base.errors import (
    BudgetError,
    InputError,
    NoSuchMatchingError,
    StableLatticeError,
    StoreError,
)

app = typer.Typer(
    help="Every stable matching of a many-to-many market, as a lattice you can query.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


app.command()(solving.solve)
app.command()(solving.check)
app.command(cls=choosing.PairCommand)(choosing.best)
app.command(cls=choosing.PairCommand)(choosing.sample)
app.command()(choosing.explain)
app.command()(generate.generate)
app.command()(convert.convert)
app.command()(ingest.ingest)
app.command()(query.query)
app.command()(markets.markets)
app.command()(markets.remove)
app.command()(export.export)
app.command()(dashboard.dashboard)


def main() -> None:
    """Run the command, turning each of the project's errors into a message and an exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(prog_name="stablelattice")
        finally:
            sys.stdout.flush()
    except StableLatticeError as error:
        lines = map(str, error.faults) if isinstance(error, InputError) else [str(error)]
        hint = "; --budget raises it" if isinstance(error, BudgetError) else ""
        notice(*(f"error: {line}{hint}" for line in lines))
        sys.exit(_exit_code(error))
    except OSError as error:
        # Python flushes again as it exits, and must not fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            place = f"{error.filename}: " if error.filename else ""
            notice(f"error: the result is incomplete: {place}{error.strerror or error}")
        sys.exit(2)


def _exit_code(error: StableLatticeError) -> int:
    if isinstance(error, StoreError):
        return 3
    return 1 if isinstance(error, NoSuchMatchingError) else 2
