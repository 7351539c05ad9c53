"""The `dashboard` command."""

from __future__ import annotations

import signal
import sys
import threading
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from graph import DEFAULT_MAX_ELEMENTS, open_store
from graph.stores.store import DEFAULT_TIMEOUT
from loaders import ReadOptions
from pipeline.cli.output import notice
from pipeline.cli.reading import read_market, reading_options
from pipeline.cli.solving import BudgetOption
from pipeline.cli.storing import MaxElementsOption, StoreOption
from stablelattice import DEFAULT_BUDGET, InputError, Lattice, solve

_FILE = typer.Argument(
    metavar="[FILE]", show_default=False, help="A market to solve, store and show first."
)
_HOST = typer.Option(metavar="ADDRESS", help="Where to listen. The dashboard has no login.")
_PORT = typer.Option(min=0, max=65535, metavar="P", help="The port; 0 takes any free one.")
_ALLOW = typer.Option(metavar="NAME", help="Also answer under this host name; may be repeated.")
_TIMEOUT = typer.Option(min=0.001, metavar="SECONDS", help="Stop a Cypher query that takes longer.")
_BROWSER = typer.Option(help="Open the page in a browser, when run from a terminal.")


@reading_options
def dashboard(
    file: Annotated[Path | None, _FILE] = None,
    store: StoreOption = None,
    host: Annotated[str, _HOST] = "127.0.0.1",
    port: Annotated[int, _PORT] = 8050,
    allow_host: Annotated[list[str] | None, _ALLOW] = None,
    timeout: Annotated[float, _TIMEOUT] = DEFAULT_TIMEOUT,
    browser: Annotated[bool, _BROWSER] = True,
    max_elements: MaxElementsOption = DEFAULT_MAX_ELEMENTS,
    budget: BudgetOption = DEFAULT_BUDGET,
    *,
    options: ReadOptions,
) -> None:
    """Explore the store's markets in a browser, until Ctrl-C."""
    if not all(map(find_spec, ("dash", "waitress"))):
        raise InputError(
            "the dashboard is an optional part and is not installed; in the project's folder, "
            'run: pip install ".[dashboard]"'
        )
    from pipeline.dashboard import app, server
    from pipeline.dashboard.hosts import Hosts
    from pipeline.dashboard.opening.shelf import Shelf

    hosts, shelf = Hosts(host, allow_host or ()), Shelf(store, timeout)
    with server.listen(hosts, port) as listener:
        home = None
        if file:
            home = _ingest(
                solve(read_market(file, options, budget).market, budget), store, max_elements
            )
        pages = app.create_app(shelf, hosts, home)
        url = hosts.url(listener.getsockname()[1])
        if hosts.warning:
            notice(f"warning: {hosts.warning}")
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        print(f"The dashboard is at {url} (Ctrl-C stops it)", flush=True)
        if browser and hosts.is_private and sys.stdout.isatty():
            threading.Thread(target=typer.launch, args=[url], daemon=True).start()
        server.serve(pages, listener)


def _ingest(lattice: Lattice, address: str | None, max_elements: int) -> str:
    with open_store(address) as store:
        outcome = store.ingest(lattice, max_elements)
        notice(f"{lattice.market.name}: {outcome} in {store.address}")
    return lattice.market.name
