"""What a batch tells its caller, along the way and at the end."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from stablelattice.base.errors import Fault


@dataclass(frozen=True, slots=True)
class Result:
    """What became of one source. `market` is None if it failed before its name was known."""

    source: str
    market: str | None
    status: Literal["stored", "unchanged", "failed"]
    replaced: bool = False
    """Whether another version was stored under this name before."""
    count: str | None = None
    """The number of stable matchings in decimal, if they were counted in this run."""
    complete: bool | None = None
    """Whether every stable matching got a node, if it was solved in this run."""
    notices: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()
    bad_input: bool = False
    """Whether it failed by a fault of the input, not by a lost worker or the time limit."""


class Watcher:
    """Follows a batch. Override what you need; all calls come from the caller's own thread."""

    def started(self, sources: int) -> None:
        """The paths have been searched, and this many results will follow."""

    def notice(self, text: str) -> None:
        """Something the user should know about the batch as a whole."""

    def progress(self, stage: Literal["reading", "solving"], done: int, total: int) -> None:
        """Called about once a second. Unchanged markets take no part in `solving`."""

    def writing(self, market: str, done: int, total: int) -> None:
        """So many of a large market's nodes and edges are written."""

    def finished(self, result: Result) -> None:
        """A source has its result. If that says `stored`, the market is on disk."""
