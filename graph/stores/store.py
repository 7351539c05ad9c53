"""A store of markets, on a Neo4j server or embedded."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Self

from graph.cypher import read_only
from graph.cypher.values import Rows
from graph.databases.address import Server, locate
from graph.databases.database import Database, T, Transaction
from graph.model import schema
from graph.model.market_graph import DEFAULT_MAX_ELEMENTS, LONGEST_NAME, MarketGraph
from graph.model.stored_market import StoredMarket
from graph.queries.readback import read_lattice
from graph.queries.stored_graph import StoredGraph
from graph.writing import bulk, leftovers, versions, writer
from graph.writing.versions import Outcome
from stablelattice import InputError, Lattice, StableLatticeError, StoreError
from stablelattice.base.names import natural_key, unknown

DEFAULT_TIMEOUT = 30.0
DEFAULT_WAIT = 30.0

_LONGEST_TIMEOUT = 1e6
_READS = 20
_MARKET_COLUMNS = ", ".join(f"n.{name} AS {name}" for name in schema.MARKET.names)


def open_store(address: str | os.PathLike[str] | None = None, wait: float | None = None) -> Store:
    """Open the store at `address`: a Neo4j server's, or the folder of an embedded store.

    Without one it is STABLELATTICE_STORE, else NEO4J_URI, else ./stablelattice.db. An embedded
    store is created by the first write. It serves one process at a time, so close it when you
    are done; another waits its turn for `wait` seconds (STABLELATTICE_WAIT, or 30).
    """
    place = locate(address)
    database: Database
    if isinstance(place, Server):
        from graph.databases.neo4j_database import Neo4jDatabase

        database = Neo4jDatabase(place)
    else:
        from graph.databases.embedded_database import EmbeddedDatabase

        database = EmbeddedDatabase(place, _wait_from_environment() if wait is None else wait)
    try:
        if database.exists:
            database.read(versions.refuse_newer_format)
        if isinstance(place, Server):
            bulk.finish_import(database)
    except BaseException:
        database.close()
        raise
    return Store(database, str(place) if isinstance(place, Path) else place.address)


def _wait_from_environment() -> float:
    text = os.environ.get("STABLELATTICE_WAIT") or DEFAULT_WAIT
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise InputError(f"STABLELATTICE_WAIT must be a number of seconds, not {text!r}")
    return seconds


def _could_be_stored(name: str) -> bool:
    """No market has such a name, and one that starts with `~` would reach a load in progress."""
    return schema.is_text(name) and len(name) <= LONGEST_NAME and not name.startswith("~")


class Store:
    """Markets by name. Get one from `open_store`, and use it from one thread at a time."""

    def __init__(self, database: Database, address: str) -> None:
        self.address = address
        """Where the store is, without any password."""
        self._open: Database | None = database
        self._prepared = False

    def __repr__(self) -> str:
        return f"<Store {self.address}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        database, self._open = self._open, None
        if database:
            database.close()

    @property
    def _database(self) -> Database:
        if self._open is None:
            raise StoreError(f"the store {self.address} has been closed")
        return self._open

    @property
    def exists(self) -> bool:
        """False for an embedded store that nothing has been written to yet."""
        return self._database.exists

    def _to_write(self) -> Database:
        if not self._prepared:
            self._database.prepare()
            self._prepared = True
        return self._database

    def ingest(
        self,
        lattice: Lattice,
        max_elements: int = DEFAULT_MAX_ELEMENTS,
        source: str | None = None,
        *,
        preferences: bool = False,
    ) -> Outcome:
        """Store a lattice under its market's name, replacing any other version."""
        graph = MarketGraph.of(lattice, max_elements, source, preferences=preferences)
        return self.write([graph])[0]

    def write(
        self, graphs: Iterable[MarketGraph], progress: writer.Progress | None = None
    ) -> list[Outcome]:
        """Store many markets, each all or nothing, and tell what became of each.

        `progress(name, done, total)` is called as a large market is written.
        """
        return list(self.write_each(graphs, progress))

    def write_each(
        self, graphs: Iterable[MarketGraph], progress: writer.Progress | None = None
    ) -> Iterator[Outcome]:
        """`write`, as far as it is iterated. Each outcome comes once its market is on disk."""
        return writer.write(self._to_write(), graphs, progress)

    def remove(self, name: str) -> None:
        """Take a market out whole, with anything that interrupted runs left of it."""
        if not (self.exists and _could_be_stored(name) and writer.remove(self._to_write(), name)):
            raise self._unknown(name)

    def clear_leftovers(self, names: Iterable[str]) -> None:
        """Delete what interrupted runs left of these markets. `write` does so by itself."""
        if self.exists:
            leftovers.clear(self._to_write(), filter(_could_be_stored, names))

    def unfinished(self) -> list[str]:
        """The markets of which a load or a removal is running, or was cut short."""
        rows = self._database.read(leftovers.records) if self.exists else []
        return sorted({row["name"] for row in rows} - {None}, key=natural_key)

    def fingerprints(self, names: Iterable[str]) -> dict[str, str | None]:
        """The fingerprint of each of these markets that is stored."""
        wanted = list(filter(_could_be_stored, names))
        if not (wanted and self.exists):
            return {}
        found = self._to_write().write(partial(versions.settled, wanted))
        return {name: version.fingerprint for name, version in found.items()}

    def markets(self) -> list[StoredMarket]:
        """Every stored market, in natural order of name."""
        clause = f"MATCH (n:Market) WHERE n.{schema.KEY} IS NOT NULL"
        return sorted(self._markets(clause), key=lambda market: natural_key(market.name))

    def market(self, name: str) -> StoredMarket:
        """One stored market. InputError names the nearest if there is none by that name."""
        found = _could_be_stored(name) and self._markets(schema.ours(schema.MARKET), markets=[name])
        if not found:
            raise self._unknown(name)
        return found[0]

    def _markets(self, clause: str, **parameters: Any) -> list[StoredMarket]:
        if not self.exists:
            return []
        text = f"{clause} RETURN {_MARKET_COLUMNS}"
        rows = self._database.read(lambda transaction: transaction.run(text, **parameters))
        # On a server, a node that is being deleted just now can read as all nulls.
        return [StoredMarket(**row) for row in rows if row["name"] is not None]

    def _unknown(self, name: str) -> InputError:
        known = [market.name for market in self.markets()]
        hint = "" if known else f"; the store {self.address} holds no markets"
        return InputError(unknown("market", name, known) + hint)

    def lattice(self, name: str) -> Lattice:
        """A market's lattice, read back from the graph, whether or not that is `complete`."""
        return self._read(name, read_lattice)

    def graph(self, name: str) -> MarketGraph:
        """A market's nodes and edges as they are stored, which another store can `write`."""
        return self._read(name, StoredGraph.whole)

    def _read(self, name: str, take: Callable[[StoredGraph], T]) -> T:
        def read() -> T:
            market = self.market(name)
            return self._database.read(lambda transaction: take(StoredGraph(transaction, market)))

        return self.consistently(name, read)

    def cypher(
        self,
        text: str,
        parameters: Mapping[str, Any] | None = None,
        timeout: float = DEFAULT_TIMEOUT,
    ) -> Rows:
        """All rows of a read-only query, as plain values.

        InputError if it is wrong, would write, reaches beyond the graph or passes `timeout`
        seconds. It sees one whole version of each market that it names in a string.
        """
        given = dict(parameters or {})
        read_only.check(text, given)
        named = [*read_only.strings(text), *(v for v in given.values() if isinstance(v, str))]
        seconds = min(timeout, _LONGEST_TIMEOUT)
        return self.consistently(named, lambda: self._database.query(text, given, seconds), seconds)

    def consistently(
        self, markets: str | Iterable[str], read: Callable[[], T], timeout: float = math.inf
    ) -> T:
        """The result of `read()`, from a run during which none of `markets` was replaced.

        Neo4j lets a long read see both sides of a commit, so such a read is repeated. All
        attempts together, with their waits for other writers, have `timeout` seconds.
        """
        if not timeout > 0:
            raise InputError(f"the time-out must be more than 0 seconds, not {timeout:g}")
        given = [markets] if isinstance(markets, str) else markets
        names = list(filter(_could_be_stored, given))
        if not (names and self._database.shared):
            return read()
        with self._database.within(timeout):
            return self._repeated(names, read)

    def _repeated(self, names: list[str], read: Callable[[], T]) -> T:
        def current(transaction: Transaction) -> object:
            return versions.stored(transaction, names)

        before = self._database.read(current, after=names)
        for _ in range(_READS):
            try:
                result = read()
            except (StableLatticeError, LookupError, TypeError, ValueError):
                if before == (before := self._database.read(current, after=names)):
                    raise
            else:
                if before == (before := self._database.read(current, after=names)):
                    return result
        raise StoreError("the market was replaced during every attempt to read it; try again")
