"""A Neo4j server, through the official driver."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from typing import Any

import neo4j
from neo4j import exceptions as errors

from graph.cypher import read_only
from graph.cypher.values import Rows
from graph.databases import neo4j_faults as faults
from graph.databases.address import Server
from graph.databases.database import T, Transaction
from graph.databases.neo4j_connection import RECONNECT_SECONDS, Connection
from graph.databases.neo4j_values import plain_rows
from graph.model import schema
from stablelattice.base.errors import InputError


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
        with self._reporting():
            self._connection = Connection(server)
            try:
                self._connection.once(partial(self._attempt, _greet, neo4j.READ_ACCESS))
                self._connection.once(self._catch_up)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._connection.close()

    def within(self, seconds: float) -> AbstractContextManager[None]:
        return self._connection.within(seconds)

    def prepare(self) -> None:
        shown = self.write(lambda transaction: transaction.run("SHOW INDEXES YIELD name"))
        present = {row["name"] for row in shown}
        missing = [text for name, text in schema.server_indexes().items() if name not in present]
        indexes = [text for text in missing if text.startswith("CREATE INDEX")]
        outdated = [f"DROP INDEX {name} IF EXISTS" for name in schema.INDEXES if name in present]
        for constraint in set(missing).difference(indexes):
            self.write(partial(_run, constraint))
        with self._reporting():
            try:
                for statement in indexes + outdated:
                    self._write(partial(_run, statement))
            except errors.Neo4jError as error:
                if faults.name(error) != "Forbidden":  # Indexes are only for speed.
                    raise

    def read(self, work: Callable[[Transaction], T], after: Iterable[str] = ()) -> T:
        with self._reporting():
            return self._connection.retried(partial(self._read, work, list(after)))

    def write(self, work: Callable[[Transaction], T]) -> T:
        with self._reporting():
            return self._write(work)

    def query(self, text: str, parameters: Mapping[str, Any], timeout: float) -> Rows:
        with self._reporting(), self.within(timeout):
            try:
                return self._connection.retried(partial(self._query, text, parameters, timeout))
            except errors.Neo4jError as error:
                raise faults.of_query(error) or error from None

    def _write(self, work: Callable[[Transaction], T]) -> T:
        attempt = partial(self._attempt, work, neo4j.WRITE_ACCESS, commit=True)
        return self._connection.retried(attempt, RECONNECT_SECONDS)

    def _read(self, work: Callable[[Transaction], T], markets: list[str]) -> T:
        def once_settled(transaction: Transaction) -> T:
            transaction.lock(markets)
            return work(transaction)

        if markets:
            try:
                result = self._attempt(once_settled, neo4j.WRITE_ACCESS)
            except errors.Neo4jError as error:
                # An account or a database that may not write can take no lock.
                is_electing = self._server.is_routed and faults.name(error) == "NotALeader"
                if is_electing or not faults.forbids_writing(error):
                    raise
            else:
                self._catch_up()
                return result
        return self._attempt(work, neo4j.READ_ACCESS)

    def _catch_up(self) -> None:
        """Take a bookmark from a cluster's leader, so that reads see what others have stored."""
        if self._server.is_routed:
            with suppress(errors.Neo4jError, errors.DriverError):  # Reading needs no leader.
                self._attempt(_greet, neo4j.WRITE_ACCESS, commit=True)

    def _query(self, text: str, parameters: Mapping[str, Any], timeout: float) -> Rows:
        deadline = time.monotonic() + timeout
        with self._connection.transaction(neo4j.READ_ACCESS) as transaction:
            result = transaction.run(text, dict(parameters))
            columns, records = result.keys(), []
            for record in result:
                records.append(record)
                if time.monotonic() > deadline:
                    raise read_only.timed_out(timeout)
            if result.consume().query_type != "r":
                raise InputError(read_only.WRITES)
            return plain_rows(records, columns, transaction)

    def _attempt(self, work: Callable[[Transaction], T], access: str, commit: bool = False) -> T:
        with self._connection.transaction(access) as transaction:
            result = work(_Transaction(transaction))
            if commit:
                transaction.commit()
            return result

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except faults.FAILURES as error:
            raise faults.of_store(error, self._server) from None


def _run(statement: str, transaction: Transaction) -> None:
    transaction.run(statement)


_greet = partial(_run, "RETURN 1")
