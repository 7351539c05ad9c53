"""What a batch tells its caller, along the way and at the end."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from graph import MarketGraph, Outcome
from graph.model.market_graph import stored_market
from stablelattice import Fault, Placement

Stage = Literal["reading", "solving", "copying"]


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
    """Whether it failed by a fault of the input: not by a lost worker, the time limit, or for
    want of a super-stable matching."""
    placement: Placement | None = None
    """What `most-placed` reached, if it was solved in this run."""
    gained: int | None = None
    """How many workers gained by `improved-lottery`, if it was solved in this run."""
    summary: str | None = None
    """The line that counts what was read, if it was read from tables in this run."""


def written(source: str, graph: MarketGraph, outcome: Outcome) -> Result:
    """The result of a market that a store was given."""
    market = stored_market(graph)
    return Result(
        source,
        graph.name,
        "unchanged" if outcome is Outcome.UNCHANGED else "stored",
        replaced=outcome is Outcome.REPLACED,
        count=graph.count,
        complete=graph.complete,
        placement=market.placement,
        gained=market.gained,
    )


class Watcher:
    """Follows a batch. Override what you need; all calls come from the caller's own thread."""

    def started(self, sources: int) -> None:
        """The paths have been searched, and this many results will follow."""

    def notice(self, text: str) -> None:
        """Something the user should know about the batch as a whole."""

    def progress(self, stage: Stage, done: int, total: int) -> None:
        """Called about once a second. Unchanged markets take no part in `solving`."""

    def writing(self, market: str, done: int, total: int) -> None:
        """So many of a large market's nodes and edges are written."""

    def finished(self, result: Result) -> None:
        """A source has its result. If that says `stored`, the market is on disk."""
