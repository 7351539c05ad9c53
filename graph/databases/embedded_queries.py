"""A user's query, repaired and run on the embedded database within its time-out."""

import logging
import time
from collections.abc import Mapping
from concurrent.futures import wait
from typing import Any

from graph.cypher import read_only
from graph.cypher.draft import RUNNING
from graph.cypher.repair import Repaired, repair
from graph.cypher.syntax import USE_NEO4J
from graph.cypher.values import Rows
from graph.databases import jvm
from graph.databases.background import in_background
from graph.databases.embedded_parser import parse
from graph.databases.jvm import java
from stablelattice.base.errors import InputError


def run_users_query(
    database: Any, text: str, parameters: Mapping[str, Any], timeout: float
) -> Rows:
    repaired = _repaired(text, parameters)
    running = java("java.util.concurrent.CopyOnWriteArrayList")()
    running.add(1)
    # A thread in Java hears no Ctrl-C.
    answer = in_background(lambda: _rows(database, repaired, running, timeout))
    try:
        if not wait([answer], timeout).done:
            raise read_only.timed_out(timeout)
    finally:
        running[0] = 0
        wait([answer], 0.5)
    rows = Rows(answer.result(), repaired.columns, repaired.notices)
    for notice in rows.notices:
        logging.getLogger("graph.cypher").warning("note: %s", notice)
    return rows


def _repaired(text: str, parameters: Mapping[str, Any]) -> Repaired:
    try:
        return repair(parse(text), parameters)
    except (RecursionError, java("java.lang.StackOverflowError")):
        raise InputError(f"the query is nested too deeply for this store; {USE_NEO4J}") from None
    except java("java.lang.Exception") as error:
        raise InputError(f"the query failed: {error.getMessage()}") from None


def _rows(database: Any, query: Repaired, running: Any, timeout: float) -> list[dict[str, Any]]:
    from arcadedb_embedded import convert_python_to_java

    deadline = time.monotonic() + timeout
    limit = java("com.arcadedb.GlobalConfiguration").COMMAND_TIMEOUT
    settings = database.getConfiguration()
    settings.setValue(limit, java("java.lang.Long")(max(1, round(timeout * 1000))))
    rows: list[dict[str, Any]] = []
    try:
        given = java("java.util.HashMap")(convert_python_to_java(query.draft.parameters))
        given[RUNNING] = running
        with database.query("opencypher", query.text, given) as result:
            for batch in jvm.batches_of_rows(result):
                rows += ({name: row.get(v) for name, v in query.columns.items()} for row in batch)
                if time.monotonic() > deadline:
                    raise read_only.timed_out(timeout)
        return rows
    except java("java.lang.Throwable") as error:
        raise _fault(jvm.causes(error), query, timeout) from None
    finally:
        settings.setValue(limit, java("java.lang.Long")(0))


def _fault(said: str, query: Repaired, timeout: float) -> InputError:
    if "arcadedb.command.timeout" in said:
        return read_only.timed_out(timeout)
    return query.draft.fault_in(said) or InputError(
        f"the query failed: {query.draft.in_users_words(said)} (on the embedded store; {USE_NEO4J})"
    )
