"""The flags of the commands that use a store."""

from __future__ import annotations

from typing import Annotated

import typer

StoreOption = Annotated[
    str | None,
    typer.Option(
        "--store",
        metavar="ADDRESS",
        show_default=False,
        help="A bolt://, neo4j:// or neo4j+s:// address, or the folder of an embedded store. "
        "Without it: STABLELATTICE_STORE, else NEO4J_URI, else ./stablelattice.db.",
    ),
]

PreferencesOption = Annotated[
    bool, typer.Option("--preferences", help="Store every entry of every list as a RANKS edge.")
]

MaxElementsOption = Annotated[
    int,
    typer.Option(
        "--max-elements",
        min=0,
        help="Store a lattice whole if it fits this many nodes and edges, else its landmarks.",
    ),
]
