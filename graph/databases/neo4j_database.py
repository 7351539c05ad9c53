"""A Neo4j server, through the official driver."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import neo4j
from neo4j import exceptions as errors

from graph.cypher import read_only
from graph.cypher.values import Rows
from graph.databases.address import Server
from graph.databases.background import in_background
from graph.databases.database import T, TooLargeError, Transaction
from graph.databases.neo4j_values import plain_rows
from graph.model import schema
from stablelattice.base.errors import InputError, StoreError

CONNECT_SECONDS = 6.0
RECONNECT_SECONDS = 45.0
"""How long a writer keeps trying after it loses the server: enough for a restart."""

_FAILURES = (errors.Neo4jError, errors.DriverError, OSError)
_DROPPED = (errors.ServiceUnavailable, errors.SessionExpired, OSError)

# Without a handler, Python would print the driver's log lines beside our own message.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class _Transaction:
    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction = transaction

    def run(self, text: str, /, **parameters: Any) -> list[dict[str, Any]]:
        result = self._transaction.run(text, parameters)
        columns = result.keys()
        return [dict(zip(columns, record, strict=True)) for record in result]

    def lock(self, markets: Iterable[str]) -> None:
        # A uniqueness constraint locks each new value until the transaction ends, even if the
        # node is gone by then. So the lock leaves nothing behind, and dies with its holder.
        self.run(
            f"UNWIND $markets AS market CREATE (lock:{schema.LOCK} {{market: market}}) DELETE lock",
            markets=sorted(set(markets)),
        )


class Neo4jDatabase:
    shared = True
    exists = True
    deletion_order: tuple[schema.NodeType, ...] = schema.PARTS[::-1]

    def __init__(self, server: Server) -> None:
        self._server = server
        self._busy = threading.Lock()
        with self._reporting():
            self._driver = neo4j.GraphDatabase.driver(
                server.address + server.routing,
                auth=(server.username, server.password) if server.password else None,
                connection_timeout=CONNECT_SECONDS,
                connection_acquisition_timeout=CONNECT_SECONDS,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
        # One bookmark manager, so that in a cluster each read sees the writes before it.
        self._session = partial(
            self._driver.session,
            database=server.database,
            bookmark_manager=neo4j.GraphDatabase.bookmark_manager(),
        )
        try:
            with self._reporting():
                greet = partial(self._attempt, partial(_run, "RETURN 1"), neo4j.READ_ACCESS)
                self._aside(greet)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """After Ctrl-C a call may still be running. The driver then closes once that ends."""
        wait([in_background(partial(self._in_turn, self._driver.close))], 0.5)

    def prepare(self) -> None:
        shown = self.write(lambda transaction: transaction.run("SHOW INDEXES YIELD name"))
        present = {row["name"] for row in shown}
        for name, statement in schema.server_indexes().items():
            if name not in present:
                self.write(partial(_run, statement))

    def read(self, work: Callable[[Transaction], T], after: Iterable[str] = ()) -> T:
        markets = list(after)

        def once_settled(transaction: Transaction) -> T:
            transaction.lock(markets)
            return work(transaction)

        with self._reporting():
            if markets:
                # An account or a database that may not write can take no lock.
                with suppress(errors.ClientError):
                    return self._retried(lambda: self._attempt(once_settled, neo4j.WRITE_ACCESS))
            return self._retried(lambda: self._attempt(work, neo4j.READ_ACCESS))

    def write(self, work: Callable[[Transaction], T]) -> T:
        with self._reporting():
            attempt = partial(self._attempt, work, neo4j.WRITE_ACCESS, commit=True)
            return self._retried(attempt, RECONNECT_SECONDS)

    def query(self, text: str, parameters: Mapping[str, Any], timeout: float) -> Rows:
        with self._reporting():
            try:
                return self._retried(lambda: self._query(text, dict(parameters), timeout))
            except errors.Neo4jError as error:
                raise _fault_of_query(error, timeout) or error from None

    def _query(self, text: str, parameters: dict[str, Any], timeout: float) -> Rows:
        with (
            self._session(default_access_mode=neo4j.READ_ACCESS) as session,
            session.begin_transaction(timeout=timeout) as transaction,
        ):
            deadline = time.monotonic() + timeout
            result = transaction.run(text, parameters)
            columns, records = result.keys(), []
            for record in result:
                records.append(record)
                if time.monotonic() > deadline:
                    raise read_only.timed_out(timeout)
            if result.consume().query_type != "r":
                raise InputError(read_only.WRITES)
            return plain_rows(records, columns, transaction)

    def _attempt(self, work: Callable[[Transaction], T], access: str, commit: bool = False) -> T:
        with self._session(default_access_mode=access) as session:
            transaction = session.begin_transaction()
            result = work(_Transaction(transaction))
            if commit:
                transaction.commit()
            else:
                transaction.rollback()
            return result

    def _aside(self, call: Callable[[], T]) -> T:
        """Ctrl-C inside the driver would leave it hanging on half a message, so it runs aside.

        A transaction that is left behind commits whole or not at all, like any other.
        """
        outcome = in_background(lambda: self._in_turn(call))
        while not wait([outcome], 0.2).done:
            pass  # Not every platform lets Ctrl-C break a long wait.
        return outcome.result()

    def _in_turn(self, call: Callable[[], T]) -> T:
        with self._busy:
            return call()

    def _retried(self, attempt: Callable[[], T], patience: float = 1.0) -> T:
        deadline, pause = None, 0.0
        while True:
            try:
                return self._aside(attempt)
            except _FAILURES as error:
                deadline = deadline or time.monotonic() + patience
                if not _may_pass(error) or time.monotonic() > deadline:
                    raise
            time.sleep(pause)
            pause = min(2 * pause + 0.02, 1.0)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except _FAILURES as error:
            kind = TooLargeError if "Memory" in _code(error) else StoreError
            raise kind(self._describe(error)) from None

    def _describe(self, error: Exception) -> str:
        server, said = self._server, _said(error)
        if server.password:
            said = said.replace(server.password, "***")
        code = _code(error)
        if code.endswith((".Unauthorized", ".AuthenticationRateLimit", ".CredentialsExpired")):
            hint = "check NEO4J_USERNAME and" if server.password else "set"
            return f"{server.address} refused the login; {hint} NEO4J_PASSWORD ({said})"
        if code.endswith(".DatabaseNotFound"):
            return f"{server.address} has no database {server.database!r}; check NEO4J_DATABASE"
        if "Memory" in code:
            return f"{server.address} ran out of memory; give it a larger heap ({said})"
        if isinstance(error, errors.DatabaseError):
            return (
                f"{server.address} failed; check whether its disk is full, "
                f"and its debug.log ({said})"
            )
        if isinstance(error, errors.Neo4jError):
            return f"{server.address} refused: {said}"
        return f"cannot reach Neo4j at {server.address}; is it running? ({said})"


def _run(statement: str, transaction: Transaction) -> None:
    transaction.run(statement)


def _code(error: Exception) -> str:
    return (error.code or "") if isinstance(error, errors.Neo4jError) else ""


def _said(error: Exception) -> str:
    text = error.message if isinstance(error, errors.Neo4jError) else str(error)
    return " ".join((text or type(error).__name__).split())


def _may_pass(error: Exception) -> bool:
    """Whether trying again could help. Neo4j calls a lack of memory transient, but it is not."""
    code = _code(error)
    if "Memory" in code or "StackOverFlow" in code:
        return False
    if code.endswith("EquivalentSchemaRuleAlreadyExists"):  # Two first writers at once.
        return True
    if isinstance(error, (*_DROPPED, errors.ConnectionAcquisitionTimeoutError)):
        return True
    return isinstance(error, errors.Neo4jError | errors.DriverError) and error.is_retryable()


def _fault_of_query(error: errors.Neo4jError, timeout: float) -> InputError | None:
    """The error as the fault of the query, if it is not the server's."""
    code = _code(error)
    if "TransactionTimedOut" in code or "LockClientStopped" in code:
        return read_only.timed_out(timeout)
    if code.endswith(".AccessMode"):
        return InputError(read_only.WRITES)
    if ".Statement." in code or ".Procedure." in code or "Memory" in code or "StackOver" in code:
        return InputError(f"the query failed: {_said(error)}")
    return None
