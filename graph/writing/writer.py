"""Writing markets, all or nothing.

Small markets share a transaction. A large one is written in batches under a staging name, and
one last transaction renames the old version away and the new one in. Renaming a node costs the
embedded store as much as making it, so there a market with many workers gets one transaction.

Every transaction here may be run twice, because a connection can drop between a commit and its
acknowledgement.
"""

from __future__ import annotations

import math
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from graph.databases.database import Database, RefusedError, TooLargeError, Transaction
from graph.model import market_graph, schema
from graph.model.market_graph import MarketGraph
from graph.writing import leftovers, statements, versions
from graph.writing.versions import Outcome
from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import StoreError
from stablelattice.base.names import some

Progress = Callable[[str, int, int], object]
"""Told a large market's name, the nodes and edges written so far, and their total."""

_ATTEMPTS = 3
_MOST_AT_ONCE = 1_400_000
"""The weight that the embedded store takes in one transaction, well within its heap of 4 GB."""
_HEAP_TO_RENAME = 2_500
"""Bytes of Neo4j's heap for each node that one transaction renames."""


def write(
    database: Database, graphs: Iterable[MarketGraph], progress: Progress | None
) -> Iterator[Outcome]:
    for batch in leftovers.batches(graphs, market_graph.weight):
        for group in _with_distinct_names(batch):
            names = [graph.name for graph in group]
            leftovers.clear(database, names)
            try:
                done = _write_group(database, group, progress)
            except RefusedError as error:
                raise StoreError(f"{error}; {_advice(group)}") from None
            if Outcome.REPLACED in done:
                leftovers.clear(database, names, loads=False)
            yield from done


def remove(database: Database, name: str) -> bool:
    """Take a market and its leftovers away, and tell whether there was either."""
    found = False

    def vacate(transaction: Transaction) -> None:
        nonlocal found
        old = versions.settled([name], transaction).get(name)
        found = found or old is not None
        versions.vacate(transaction, database, {name: old})

    database.write(vacate)
    return leftovers.clear(database, [name]) > 0 or found


def _with_distinct_names(graphs: Iterable[MarketGraph]) -> Iterator[list[MarketGraph]]:
    """A name that comes again goes into the next transaction, and replaces the earlier one."""
    group: dict[str, MarketGraph] = {}
    for graph in graphs:
        if graph.name in group:
            yield list(group.values())
            group = {}
        group[graph.name] = graph
    yield list(group.values())


def _write_group(
    database: Database, graphs: Sequence[MarketGraph], progress: Progress | None
) -> list[Outcome]:
    """Small markets, or one large one."""
    graph, weight = graphs[0], market_graph.weight(graphs[0])
    if weight <= leftovers.BATCH:
        return _write_at_once(database, graphs, _Meter(graph, None))
    is_city = 4 * market_graph.size(graph, schema.WORKER) > leftovers.BATCH
    if is_city and weight <= _MOST_AT_ONCE and not database.shared:
        return _write_at_once(database, graphs, _Meter(graph, progress))
    return [_write_staged(database, graph, progress)]


def _advice(graphs: Sequence[MarketGraph]) -> str:
    """A hosted server may have a limit on nodes and edges."""
    elements = sum(graph.elements for graph in graphs)
    names = some([repr(graph.name) for graph in graphs], 3)
    smaller = "a smaller --max-elements keeps only a lattice's landmark matchings"
    if not any(graph.complete for graph in graphs):
        smaller = "no --max-elements is of help, since only landmark matchings are left"
    if any(graph.summary["preferences"] for graph in graphs):
        smaller += ", and leaving out --preferences saves an edge for each entry of a list"
    return (
        f"the {elements:,} nodes and edges of {names} were not stored, and any earlier version "
        f"stays. If the server limits its size, {smaller}"
    )


class _Meter:
    """Tells `progress` how far a market is. It reaches the total only once that is committed."""

    def __init__(self, graph: MarketGraph, progress: Progress | None) -> None:
        self._graph, self._progress, self._written = graph, progress, 0

    def add(self, elements: int) -> None:
        self._written += elements
        self._tell(min(self._written, self._graph.elements - 1))

    def finish(self) -> None:
        if self._written:
            self._tell(self._graph.elements)

    def _tell(self, done: int) -> None:
        if self._progress:
            self._progress(self._graph.name, done, self._graph.elements)


def _write_at_once(
    database: Database, graphs: Sequence[MarketGraph], meter: _Meter
) -> list[Outcome]:
    load_id = uuid.uuid4().hex
    names = [graph.name for graph in graphs]
    outcomes: dict[str, Outcome] = {}

    def replace(transaction: Transaction) -> None:
        old = versions.settled(names, transaction)
        written = {name for name, version in old.items() if version.load_id == load_id}
        due = [graph for graph in graphs if graph.name not in written]
        outcomes.update({graph.name: versions.outcome(graph, old.get(graph.name)) for graph in due})
        if changed := [graph for graph in due if outcomes[graph.name] != Outcome.UNCHANGED]:
            versions.vacate(transaction, database, {g.name: old.get(g.name) for g in changed})
            statements.create_markets(transaction, changed, load_id, meter.add)

    with collector_paused():
        database.write(replace)
    meter.finish()
    return [outcomes[name] for name in names]


def _write_staged(database: Database, graph: MarketGraph, progress: Progress | None) -> Outcome:
    for _ in range(_ATTEMPTS):
        old = database.write(partial(versions.settled, [graph.name]))
        if versions.outcome(graph, old.get(graph.name)) == Outcome.UNCHANGED:
            return Outcome.UNCHANGED
        try:
            return _Load(database, graph, progress).run()
        except _ClearedError:
            continue
    raise StoreError(f"other writers of {graph.name!r} kept clearing this load; ingest it again")


class _ClearedError(Exception):
    """Another writer took this load for dead."""


class _Load:
    """One attempt to write a large market. Its record counts the steps that are committed."""

    def __init__(self, database: Database, graph: MarketGraph, progress: Progress | None) -> None:
        self._database = database
        self._graph = graph
        self._meter = _Meter(graph, progress)
        self._staging = leftovers.staging_name()
        self._load_id = uuid.uuid4().hex
        self._steps = 0
        self._ids: dict[str, list[str]] = {}
        self._outcome = Outcome.STORED

    def run(self) -> Outcome:
        self._database.write(self._begin)
        try:
            self._stage_and_publish()
        except RefusedError:
            with suppress(StoreError):  # Then the next write of this market clears what is left.
                leftovers.discard(self._database, self._staging)
            raise
        self._meter.finish()
        return self._outcome

    def _stage_and_publish(self) -> None:
        for node in schema.PARTS:
            self._write_nodes(node)
        for edge in schema.EDGES:
            if edge.start is not schema.MARKET:
                self._write_edges(edge)
        try:
            self._database.write(self._publish)
        except TooLargeError:
            raise self._too_large() from None

    def _too_large(self) -> TooLargeError:
        """Renaming in several transactions would fit, but would show readers part of a market."""
        nodes = sum(map(len, self._ids.values()))
        gigabytes = math.ceil(2 * nodes * _HEAP_TO_RENAME / 2**30)
        replaces = self._outcome is Outcome.REPLACED
        return TooLargeError(
            f"the server ran out of memory as it put the {nodes:,} nodes of {self._graph.name!r} "
            f"in place; give it a heap of {gigabytes} GB or more"
            + (", or remove the old version first, which halves the need" if replaces else "")
        )

    def _begin(self, transaction: Transaction) -> None:
        if leftovers.step_of(transaction, self._staging) is None:
            leftovers.record(transaction, self._staging, self._graph.name, 0)

    def _write_nodes(self, node: schema.NodeType) -> None:
        rows = market_graph.nodes(self._graph, node, self._load_id, self._staging)
        ids: list[str] = []
        for batch in leftovers.batches(rows, market_graph.node_weight):
            made = self._step(partial(statements.create_nodes, node=node, rows=batch), len(batch))
            if made is None:
                find = partial(statements.find_nodes, node=node, market=self._staging)
                ids = self._database.write(find)
            else:
                ids += made
        self._ids[node.label] = ids

    def _write_edges(self, edge: schema.EdgeType) -> None:
        total = len(self._graph.edges[edge.key])
        for start in range(0, total, leftovers.BATCH):
            batch = slice(start, min(start + leftovers.BATCH, total))
            self._step(partial(self._link, edge, batch, self._staging), batch.stop - start)

    def _link(
        self, edge: schema.EdgeType, batch: slice, market: str, transaction: Transaction
    ) -> None:
        statements.create_edges(transaction, self._graph, edge, batch, self._ids, market)

    def _step(self, work: Callable[[Transaction], Any], elements: int) -> Any:
        """Commit `work` exactly once. Its result is None if the acknowledgement was lost."""
        self._steps += 1

        def once(transaction: Transaction) -> Any:
            if self._committed_steps(transaction) == self._steps:
                return None
            result = work(transaction)
            leftovers.set_step(transaction, self._staging, self._steps)
            return result

        with collector_paused():
            result = self._database.write(once)
        self._meter.add(elements)
        return result

    def _committed_steps(self, transaction: Transaction) -> int:
        step = leftovers.step_of(transaction, self._staging)
        if step not in (self._steps - 1, self._steps):
            raise _ClearedError
        return step

    def _publish(self, transaction: Transaction) -> None:
        name = self._graph.name
        old = versions.settled([name], transaction).get(name)
        if old and old.load_id == self._load_id:
            return
        if self._committed_steps(transaction) != self._steps:
            raise _ClearedError
        self._outcome = Outcome.REPLACED if old else Outcome.STORED
        versions.vacate(transaction, self._database, {name: old})
        leftovers.rename(transaction, self._staging, name)
        rows = list(market_graph.nodes(self._graph, schema.MARKET, self._load_id))
        self._ids[schema.MARKET.label] = statements.create_nodes(transaction, schema.MARKET, rows)
        for edge in (schema.FIRM_OPTIMAL, schema.WORKER_OPTIMAL):
            self._link(edge, slice(None), name, transaction)
        leftovers.forget(transaction, self._staging)
