"""The `stablelattice` command. Arguments go in; printed results and an exit code come out."""

from __future__ import annotations

import gc
import io
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

from pipeline.cli.interrupts import repeat_if_lost
from pipeline.cli.output import notice
from pipeline.cli.parsing import Command, Group
from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import (
    BudgetError,
    InputError,
    NoSuchMatchingError,
    StableLatticeError,
    StoreError,
)

_MODULES = {
    "allocate": "allocating",
    "ties": "ties",
    "seats": "allocating",
    "solve": "choosing",
    "check": "checking",
    "best": "choosing",
    "sample": "choosing",
    "explain": "choosing",
    "generate": "generate",
    "convert": "convert",
    "ingest": "ingest",
    "query": "query",
    "markets": "markets",
    "remove": "markets",
    "copy": "ingest",
    "export": "export",
    "dashboard": "dashboard",
    "neo4j": "server",
}
"""Each command, with the module that has the function or the Typer of its name."""


def application(only: str | None = None) -> typer.Typer:
    """Every command, or for a quick start `only` the one that is asked for."""
    app = typer.Typer(
        help="Every stable matching of a many-to-many market, as a lattice you can query.",
        cls=Group,
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for name in [only] if only in _MODULES else _MODULES:
        command = getattr(import_module(f"pipeline.cli.commands.{_MODULES[name]}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, cls=Group)
        else:
            app.command(cls=Command)(command)
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app`, the whole application, is made only for those who ask for it."""
    if name != "app":
        raise AttributeError(name)
    return application()


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"stablelattice {version('stablelattice')}")
        raise typer.Exit


_VERSION = typer.Option("--version", callback=_print_version, help="Show the version and exit.")


def _options(version: Annotated[bool, _VERSION] = False) -> None:
    pass


def _started() -> typer.Typer:
    """The command line's application, without two costs of importing that would buy nothing."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with collector_paused():
        app = application(*sys.argv[1:2])
        gc.freeze()
    return app


def main() -> None:
    """Run the command, turning each of the project's errors into a message and an exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = _note
    sys.unraisablehook = repeat_if_lost
    try:
        try:
            _started()(prog_name="stablelattice")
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


def _note(message: Warning | str, *_: object, **__: object) -> None:
    """The library's warnings are notes to the user, who has no use for a line of our source."""
    notice(f"note: {message}")


def _exit_code(error: StableLatticeError) -> int:
    if isinstance(error, StoreError):
        return 3
    return 1 if isinstance(error, NoSuchMatchingError) else 2
