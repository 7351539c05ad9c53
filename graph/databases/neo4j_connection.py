"""Calls to a Neo4j server: logged in, tried again where that can help, and ended on time."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import neo4j
from neo4j import exceptions as errors

from graph.cypher import read_only
from graph.databases import neo4j_faults as faults
from graph.databases.address import Server
from graph.databases.background import in_background
from graph.databases.database import T
from graph.server.home import DEFAULT_PORT, HOST, USER, Home

CONNECT_SECONDS = 6.0
RECONNECT_SECONDS = 45.0
"""Long enough for a server to restart, or for a cluster to elect a leader."""

_ALONE_SECONDS = 2.0
"""How long to try for memory after others were last seen to hold it."""
_CROWD_BYTES = 8 * 2**20
_HELD = "SHOW TRANSACTIONS YIELD estimatedUsedHeapMemory AS held RETURN sum(held)"

# Without a handler, Python would print the driver's log lines beside our own message.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Connection:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._turn = threading.Lock()
        self._deadline, self._timeout = math.inf, math.inf
        self._driver = neo4j.GraphDatabase.driver(
            server.address + server.routing,
            connection_timeout=CONNECT_SECONDS,
            connection_acquisition_timeout=CONNECT_SECONDS,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
            **_login(server),
        )
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()

    def close(self) -> None:
        """After Ctrl-C a call may still be running. The driver then closes once that ends."""
        wait([in_background(partial(_in_turn, self._turn, self._driver.close))], 0.5)

    @contextmanager
    def transaction(self, access: str) -> Iterator[neo4j.Transaction]:
        """It sees all that this connection has committed, on whichever member of a cluster."""
        left = max(self._deadline - time.monotonic(), 0.001)
        with self._driver.session(
            database=self._server.database,
            default_access_mode=access,
            bookmark_manager=self._bookmarks,
        ) as session:
            try:
                yield session.begin_transaction(timeout=left if left < math.inf else None)
            except errors.WriteServiceUnavailable as error:
                # On bolt:// the driver puts this in place of the server's refusal to write.
                refusal = error.__context__
                raise (refusal if isinstance(refusal, errors.Neo4jError) else error) from None

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        outer = self._deadline, self._timeout
        self._deadline, self._timeout = min(outer, (time.monotonic() + seconds, seconds))
        try:
            yield
        finally:
            self._deadline, self._timeout = outer

    def retried(self, attempt: Callable[[], T], patience: float = 1.0) -> T:
        """The result of `attempt`, made again for `patience` seconds if its failure may pass."""
        since, crowded_for, pause = None, 0.0, 0.0
        while True:
            try:
                return self.once(attempt)
            except faults.FAILURES as error:
                now = time.monotonic()
                since = since or now
                crowded = faults.is_of_shared_memory(error) and self._is_crowded()
                crowded_for = now - since if crowded else crowded_for
                until = min(since + self._patience(error, patience, crowded_for), self._deadline)
                if now + pause >= until:
                    raise (faults.crowded(self._server) if crowded else error) from None
            time.sleep(pause)
            pause = min(2 * pause + 0.02, 1.0)

    def once(self, call: Callable[[], T]) -> T:
        """Ctrl-C inside the driver would leave it hanging on half a message, so it runs aside.

        A transaction that is left behind commits whole or not at all, like any other. The time
        is kept here, since the server cannot stop every query.
        """
        outcome = in_background(partial(_in_turn, self._turn, call))
        while not wait([outcome], 0.05).done:  # Not every platform lets Ctrl-C break a long wait.
            if time.monotonic() > self._deadline:
                self._turn = threading.Lock()  # Later calls must not queue behind this one.
                raise read_only.timed_out(self._timeout)
        try:
            return outcome.result()
        except faults.FAILURES as error:
            if faults.is_timeout(error) and time.monotonic() > self._deadline:
                raise read_only.timed_out(self._timeout) from None
            raise

    def _patience(self, error: Exception, usual: float, crowded_for: float) -> float:
        if faults.is_of_shared_memory(error):
            return min(crowded_for + _ALONE_SECONDS, RECONNECT_SECONDS)
        if self._server.is_routed and faults.is_misrouted(error):
            return RECONNECT_SECONDS
        return usual if faults.may_pass(error) else 0.0

    def _is_crowded(self) -> bool:
        """Whether other transactions hold memory, as far as the user may see them."""
        try:
            return self.once(self._held) > _CROWD_BYTES
        except faults.FAILURES as error:
            return faults.is_of_shared_memory(error)

    def _held(self) -> int:
        with self.transaction(neo4j.WRITE_ACCESS) as transaction:
            return int(transaction.run(_HELD).value()[0])


def _in_turn(turn: threading.Lock, call: Callable[[], T]) -> T:
    with turn:
        return call()


def _login(server: Server) -> dict[str, Any]:
    """The driver's arguments for the given password, or else for that of the user's own server."""
    if server.password:
        return {"auth": (server.username, server.password)}
    place = urlsplit(server.address)
    port = place.port or DEFAULT_PORT
    is_local = place.hostname in (HOST, "localhost") and server.username == USER
    home = Home.serving(port) if is_local else None
    if not (home and home.password):
        return {}

    def only_that_server(_: neo4j.Address) -> list[neo4j.Address]:
        """Asked before each new connection, so whoever takes the port later is sent nothing."""
        if not home.holds(port):
            raise errors.ServiceUnavailable(f"the server of {home.folder} is down")
        return [neo4j.Address((HOST, port))]

    return {"auth": (USER, home.password), "resolver": only_that_server}
