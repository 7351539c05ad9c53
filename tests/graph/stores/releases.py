"""Stores as each `format_version` wrote them, which every later release must open.

`python -m tests.graph.stores.releases` adds that of the present format. It never overwrites one.
"""

import tarfile
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from graph import MarketGraph, open_store
from graph.model import packs, schema
from graph.writing import leftovers
from stablelattice import solve
from tests.graph.markets import (
    InterruptedLoadError,
    graph_of,
    interrupt,
    supervised_market,
    tied_market,
)

FOLDER = Path(__file__).with_name("kept")
ARCHIVE = FOLDER / f"format-{schema.FORMAT_VERSION}.tar.xz"
MARKETS = {"caps-1": 10_000, "example-2": 10_000, "no-lad-1": 10_000, "xor-8": 1_000}
"""Each market's `max_elements`. The store also holds a load that was cut short."""


def format_2_graphs():
    """What format 1 could not hold. The first is packed, as a large market is."""
    with patch.object(packs, "FEWEST_NODES", 0):
        tied = MarketGraph.of(solve(tied_market()), preferences=True)
    return [tied, MarketGraph.of(solve(supervised_market()), preferences=True)]


def unpack(format, address):
    with tarfile.open(FOLDER / f"format-{format}.tar.xz") as packed:
        packed.extractall(address.store, filter="data")


def _anonymous(entry):
    return entry.replace(uid=0, gid=0, uname="", gname="", mode=0o644, deep=False)


def main():
    with tempfile.TemporaryDirectory() as folder:
        with open_store(folder) as store:
            store.write(graph_of(stem, stem, max_elements=most) for stem, most in MARKETS.items())
            store.write(format_2_graphs())
            with patch.object(leftovers, "BATCH", 150), suppress(InterruptedLoadError):
                store.write([graph_of("xor-4", "example-2")], interrupt)
        FOLDER.mkdir(exist_ok=True)
        with tarfile.open(ARCHIVE, "x:xz") as archive:
            for file in sorted(Path(folder).iterdir()):
                archive.add(file, file.name, filter=_anonymous)


if __name__ == "__main__":
    main()
