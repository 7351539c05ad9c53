"""The `neo4j start`, `stop` and `status` commands."""

from __future__ import annotations

import os
import signal
from pathlib import Path
from typing import Annotated

import typer

from graph.server import control
from graph.server.home import DEFAULT_PORT, USER, Home, uri
from pipeline.cli.output import Format, FormatOption, ProgressLine, notice, print_json, print_lines
from pipeline.cli.parsing import Command

neo4j = typer.Typer(help="Run a Neo4j server on this machine.", no_args_is_help=True)

_HOME = typer.Option(
    metavar="DIR", show_default=False, help="The server's folder; by default one for each user."
)
_PORT = typer.Option(
    min=1,
    max=65535,
    metavar="P",
    show_default=False,
    help=f"Its port on 127.0.0.1; by default that of its last start, or {DEFAULT_PORT}.",
)
_HEAP = typer.Option(metavar="SIZE", help="The most memory for Java's heap, as in 512m or 4g.")
HomeOption = Annotated[Path | None, _HOME]
PortOption = Annotated[int | None, _PORT]


@neo4j.command(cls=Command)
def start(
    home: HomeOption = None,
    port: PortOption = None,
    heap: Annotated[str, _HEAP] = control.DEFAULT_HEAP,
    format: FormatOption = Format.TEXT,
) -> None:
    """Start the server in the background, and print the --store to use."""
    server = Home(home)
    _tell_if_stale(server)
    setup = control.Setup(port, os.environ.get("NEO4J_PASSWORD") or None, heap)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ProgressLine("fetching") as progress:
        control.start(server, setup, notice, progress)
    _report(server, server.port, format)


@neo4j.command(cls=Command)
def stop(
    home: HomeOption = None, port: PortOption = None, format: FormatOption = Format.TEXT
) -> None:
    """Stop the server. Its data stays."""
    server, port = _meant(home, port)
    was_running = port == server.port and server.process()
    if port == server.port:
        control.stop(server)
    notice("Stopped." if was_running else "There was nothing to stop.")
    _report(server, port, format)


@neo4j.command(cls=Command)
def status(
    home: HomeOption = None, port: PortOption = None, format: FormatOption = Format.TEXT
) -> None:
    """Tell whether the server is running, and where."""
    _report(*_meant(home, port), format)


def _meant(home: Path | None, port: int | None) -> tuple[Home, int]:
    """Either flag alone is enough to name a server."""
    server = (Home.serving(port) if port and not home else None) or Home(home)
    _tell_if_stale(server)
    if port not in (None, server.port) and server.process():
        notice(f"note: the server of {server.folder} runs at {server.uri}, not on port {port}")
    return server, port or server.port


def _tell_if_stale(server: Home) -> None:
    if server.pid_file.exists() and not server.process():
        notice(
            f"note: the last server of {server.folder} ended without `stop`; "
            "its process id is stale, and is ignored"
        )


def _report(server: Home, port: int, format: Format) -> None:
    running = server.holds(port)
    if format is Format.JSON:
        print_json({"uri": uri(port), "running": running})
    elif running:
        print_lines(_how_to_use(server))
    elif port == server.port and server.process():
        print_lines([f"Neo4j is starting or stopping at {uri(port)}."])
    else:
        print_lines([f"The Neo4j of {server.folder} is not running at {uri(port)}."])


def _how_to_use(server: Home) -> list[str]:
    password = "the NEO4J_PASSWORD that it was started with"
    if server.password:
        password = f"in {server.password_file}, where stablelattice finds it"
    return [
        f"Neo4j is running, with its data in {server.folder}.",
        f"The user is {USER}, and the password is {password}.",
        f"Use it with: --store {server.uri}",
    ]
