"""A user's query, run on the embedded database within its time-out."""

import re
import time
from collections.abc import Mapping
from concurrent.futures import wait
from typing import Any

from graph.cypher import read_only
from graph.cypher.values import Rows
from graph.databases import jvm
from graph.databases.background import in_background
from graph.databases.jvm import java
from stablelattice.base.errors import InputError

_RETURN_ALL = re.compile(r"\breturn\s*(?:distinct\s*)?\*", re.IGNORECASE)


def run_users_query(
    database: Any, text: str, parameters: Mapping[str, Any], timeout: float
) -> Rows:
    def ask() -> Rows:
        try:
            return _query(database, text, parameters, timeout)
        except Exception as error:
            raise _fault_of_query(error, timeout) from None

    # ArcadeDB looks at its clock only between rows, and a thread in Java hears no Ctrl-C.
    answer = in_background(ask)
    if not wait([answer], timeout + 0.5).done:
        raise read_only.timed_out(timeout)
    return answer.result()


def _query(database: Any, text: str, parameters: Mapping[str, Any], timeout: float) -> Rows:
    from arcadedb_embedded import convert_python_to_java

    deadline = time.monotonic() + timeout
    limit = java("com.arcadedb.GlobalConfiguration").COMMAND_TIMEOUT
    settings = database.getConfiguration()
    settings.setValue(limit, java("java.lang.Long")(max(1, round(timeout * 1000))))
    try:
        given = java("java.util.HashMap")(convert_python_to_java(dict(parameters)))
        result = database.query("opencypher", text, given)
        try:
            return _with_columns(_rows(result, deadline, timeout), text)
        finally:
            result.close()
    finally:
        settings.setValue(limit, java("java.lang.Long")(0))


def _rows(result: Any, deadline: float, timeout: float) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for batch in jvm.batches_of_rows(result):
        rows += batch
        if time.monotonic() > deadline:
            raise read_only.timed_out(timeout)
    return rows


def _with_columns(rows: list[dict[str, Any]], text: str) -> Rows:
    """ArcadeDB names its columns only in rows, and does not sort those of `RETURN *`."""
    if rows and not _RETURN_ALL.search(text):
        return Rows(rows, rows[0])
    named = _named_columns(text)
    columns = [*sorted(set(rows[0]) - set(named)), *named] if rows else named
    return Rows(({name: row.get(name) for name in columns} for row in rows), columns)


def _named_columns(text: str) -> list[str]:
    parser = java("com.arcadedb.query.opencypher.parser.Cypher25AntlrParser")()
    returned = parser.parse(text).getReturnClause()
    names = [str(item.getOutputName()) for item in returned.getReturnItems()] if returned else []
    return [name for name in names if name != "*"]


def _fault_of_query(error: Exception, timeout: float) -> Exception:
    if isinstance(error, InputError):
        return error
    said = jvm.causes(error)
    if "arcadedb.command.timeout" in said:
        return read_only.timed_out(timeout)
    if "not idempotent" in said:
        return InputError(read_only.WRITES)
    return InputError(f"the query failed: {said}")
