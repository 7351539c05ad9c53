"""Markets from one store into another, as they are stored, with no need for their files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from graph import MarketGraph, Store
from graph.queries.stored_graph import DamagedError
from pipeline.batch.results import Result, Watcher, written
from stablelattice.base.errors import Fault, InputError


def copy(
    source: Store,
    target: Store,
    markets: Iterable[str] | None = None,
    watcher: Watcher | None = None,
) -> list[Result]:
    """Copy these markets, or all, each whole or not at all; one result each, in order.

    A market whose graph is damaged fails alone. Raises `InputError`, before anything is written,
    for a name that `source` does not have, and `StoreError` if either store fails.
    """
    watcher = watcher or Watcher()
    found = source.markets() if markets is None else map(source.market, dict.fromkeys(markets))
    names = [market.name for market in found]
    results: dict[str, Result] = {}
    waiting: list[MarketGraph] = []

    def finish(result: Result) -> None:
        results[str(result.market)] = result
        watcher.finished(result)
        watcher.progress("copying", len(results), len(names))

    def graphs() -> Iterator[MarketGraph]:
        for name in names:
            try:
                waiting.append(source.graph(name))
            except (DamagedError, InputError) as error:  # The second: it has just been removed.
                finish(Result(source.address, name, "failed", faults=(Fault(str(error)),)))
            else:
                yield waiting[-1]

    watcher.started(len(names))
    watcher.progress("copying", 0, len(names))
    for outcome in target.write_each(graphs(), watcher.writing) if names else ():
        finish(written(source.address, waiting.pop(0), outcome))
    return [results[name] for name in names]
