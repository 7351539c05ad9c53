"""The dashboard's way to the store, which it holds only while it reads."""

from __future__ import annotations

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from weakref import WeakValueDictionary

from graph import Store, open_store
from graph.databases.address import locate
from pipeline.dashboard.opening.jobs import Jobs
from pipeline.dashboard.opening.open_market import OpenMarket
from stablelattice import StoreError

_MOST_OPEN = 4
_PATIENCE, _PATIENCE_WITH_A_COPY = 5.0, 1.0


class Shelf:
    """Keeps the last few markets in memory, and asks the store each time if they are current."""

    def __init__(self, address: str | None, timeout: float) -> None:
        self._address = address
        self.timeout = timeout
        """The seconds that a Cypher query may take."""
        self.jobs = Jobs()
        self._turn = threading.Lock() if isinstance(locate(address), Path) else nullcontext()
        self._keeping = threading.Lock()
        self._readers: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._open: dict[str, OpenMarket] = {}

    @contextmanager
    def store(self, wait: float = _PATIENCE) -> Iterator[Store]:
        with self._turn, open_store(self._address, wait) as store:
            yield store

    def market(self, name: str) -> tuple[OpenMarket, StoreError | None]:
        """The market, and the error that kept a copy in memory from being checked, if any."""
        with self._keeping:
            reader = self._readers.setdefault(name, threading.Lock())
        # Clicks made while a large market opens wait for that one reading of it.
        with reader:
            return self._current(name)

    def _current(self, name: str) -> tuple[OpenMarket, StoreError | None]:
        copy = self._open.get(name)
        try:
            with self.store(_PATIENCE_WITH_A_COPY if copy else _PATIENCE) as store:
                if copy and copy.stored.load_id == store.market(name).load_id:
                    return self._keep(copy), None
                read = store.consistently(name, lambda: (store.market(name), store.lattice(name)))
        except StoreError as error:
            if copy is None:
                raise
            return copy, error
        market = self._keep(OpenMarket(*read, self.jobs))
        _rest_collector()
        return market, None

    def _keep(self, market: OpenMarket) -> OpenMarket:
        with self._keeping:
            self._open.pop(market.stored.name, None)
            self._open[market.stored.name] = market
            if len(self._open) > _MOST_OPEN:
                del self._open[next(iter(self._open))]
        return market


def _rest_collector() -> None:
    """Free the markets that were dropped, and spare later pages a sweep over those kept."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
