"""The release of Neo4j that is run, from jars that each user fetches once."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path

import platformdirs
from filelock import FileLock

from graph.server.disk import write_whole

VERSION = "5.26.30"


def folder() -> Path:
    return platformdirs.user_cache_path("stablelattice", appauthor=False) / f"neo4j-{VERSION}"


def is_fetched() -> bool:
    return (folder() / "sizes.json").exists() and not _damaged()


def fetch(progress: Callable[[int, int], None]) -> None:
    """Fetch whatever is missing. The list of the jars' sizes, written last, marks the end."""
    from graph.server import fetching, maven

    folder().mkdir(parents=True, exist_ok=True)
    with FileLock(folder() / "fetching.lock"):
        if is_fetched():
            return
        for jar in _damaged():
            jar.unlink(missing_ok=True)
        jars = fetching.fetch(f"org.neo4j:neo4j:{VERSION}", maven.central(), folder(), progress)
        sizes = {jar.name: jar.stat().st_size for jar in jars}
        write_whole(folder() / "sizes.json", json.dumps(sizes).encode())


def _damaged() -> list[Path]:
    """The jars that were deleted or cut short after they were fetched."""
    listing = folder() / "sizes.json"
    sizes = json.loads(listing.read_bytes()) if listing.exists() else {}
    jars = {folder() / name: size for name, size in sizes.items()}
    return [jar for jar, size in jars.items() if not jar.exists() or jar.stat().st_size != size]
