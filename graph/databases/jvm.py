"""The Java machine that runs ArcadeDB inside this process, and the values that cross to it."""

from __future__ import annotations

import json
import locale
import os
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from graph.cypher import values
from graph.cypher.syntax import USE_NEO4J
from stablelattice.base.errors import StoreError

_ROWS = 1_000
_EXECUTOR = "com.arcadedb.query.sql.executor"
_TAG = "\x01"
_STARTING = threading.Lock()
_OPTIONS = (
    f"-Djava.util.logging.config.file={Path(__file__).with_name('quiet.properties')}",
    "-Darcadedb.opencypher.loadCsv.allowFileUrls=false",
    "-Darcadedb.opencypher.loadCsv.allowRemoteUrls=false",
    "-Darcadedb.queryLiteralParameterization=false",  # It would parse each new query twice.
    "-Darcadedb.cypher.maxClauses=100000",  # Repairing multiplies clauses and parentheses.
    "-Darcadedb.cypher.maxExpressionDepth=2000",
    "-Darcadedb.maxPageRAM=48",  # Megabytes. The system caches the files too; more is no faster.
    "-Darcadedb.queryMaxHeapElementsAllowedPerOp=-1",  # Memory has its own limit, in bytes.
    "-Darcadedb.graph.supernodeThreshold=0",  # That layout only helps concurrent writers.
    "-Darcadedb.bucketDefaultPageSize=24576",  # Each new record scans its page for room.
    "-Xrs",  # Signals stay Python's.
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Xms128m",
    "-Xmn40m",
)
_SLACK = 64 * 2**20
_bytes_kept = 0
_optimises = False


def expect_long_work() -> None:
    """If Java is yet to start, let it optimise. That pays after some seconds, on a spare core."""
    global _optimises
    _optimises = (os.cpu_count() or 1) > 1


def start() -> None:
    """Start Java, unless it runs already."""
    try:
        import jpype
        from arcadedb_embedded import ArcadeDBError, jvm
    except ImportError:
        raise StoreError(
            "the embedded store needs the package arcadedb-embedded, which is not installed: it "
            "has no build for some machines (see Platforms in docs/stores.md). Use a Neo4j server "
            f"with --store bolt://HOST:PORT; {USE_NEO4J}"
        ) from None
    with _STARTING:
        if jpype.isJVMStarted():
            return
        try:
            with _without_incubator_warning(), _with_utf8_file_names():
                level = f"-XX:TieredStopAtLevel={4 if _optimises else 1}"
                jvm.start_jvm(jvm_args=(*_OPTIONS, level))
        except ArcadeDBError as error:
            raise StoreError(f"cannot start the embedded store: {error}") from None
        if threading.current_thread() is not threading.main_thread():
            # At exit Java waits for the thread that started it, even if that has ended.
            java("java.lang.Thread").detach()
            java("java.lang.Thread").attachAsDaemon()


@contextmanager
def _without_incubator_warning() -> Iterator[None]:
    """Java announces its vector module on standard error, and has no option against that."""
    sys.stderr.flush()
    saved = os.dup(2)
    with tempfile.TemporaryFile() as caught:
        os.dup2(caught.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)
            caught.seek(0)
            os.write(2, b"".join(line for line in caught if b"incubator modules" not in line))


@contextmanager
def _with_utf8_file_names() -> Iterator[None]:
    """In the C locale Python names files in UTF-8, and Java in ASCII whatever its options."""
    if sys.platform != "linux" or not sys.flags.utf8_mode or locale.getencoding() == "UTF-8":
        yield
        return
    variable, setting = os.environ.pop("LC_ALL", None), locale.setlocale(locale.LC_ALL)
    os.environ["LC_ALL"] = "C.UTF-8"
    try:
        yield
    finally:
        del os.environ["LC_ALL"]
        os.environ.update({} if variable is None else {"LC_ALL": variable})
        locale.setlocale(locale.LC_ALL, setting)


def bound_garbage() -> None:
    """Left alone, Java grows its heap to the limit before it frees what old transactions used."""
    global _bytes_kept
    runtime = java("java.lang.Runtime").getRuntime()
    if runtime.totalMemory() - runtime.freeMemory() > 1.25 * _bytes_kept + _SLACK:
        runtime.gc()
        _bytes_kept = runtime.totalMemory() - runtime.freeMemory()


@cache
def java(name: str) -> Any:
    import jpype

    return jpype.JClass(name)


def causes(error: BaseException) -> str:
    """What Java said, down to the first cause, on one line."""
    said: list[str] = []
    cause: Any = error
    while cause is not None:
        is_java = hasattr(cause, "getCause")
        text = " ".join(str((cause.getMessage() or cause) if is_java else cause).split())
        if not any(text in earlier for earlier in said):
            said.append(text)
        cause = cause.getCause() if is_java else cause.__cause__
    return ": ".join(said)


def in_bulk(parameters: Mapping[str, Any]) -> Any:
    """JSON-like parameters as a Java map. One text crosses far faster than each value would."""
    return java("com.arcadedb.serializer.json.JSONObject")(json.dumps(parameters)).toMap()


def batches_of_rows(result: Any) -> Iterator[list[dict[str, Any]]]:
    """The rows of a Java result as plain values. They cross as JSON, many at a time."""
    drained = False
    while not drained:
        text, objects, drained = java("com.arcadedb.python.TypedRows").nextRows(result, _ROWS)
        yield [_row(row, objects) for row in json.loads(str(text))]


def _row(row: dict[str, Any], objects: Any) -> dict[str, Any]:
    if _TAG in row:  # A column has the tag's own name, so the row came as names and values.
        names, cells = objects[row[_TAG][1]]
        return dict(zip(map(str, names), map(_plain, cells), strict=True))
    return {name: _decoded(value, objects) for name, value in row.items()}


def _decoded(value: Any, objects: Any) -> Any:
    """What JSON cannot carry is tagged: as text, or by its place among the Java `objects`."""
    if isinstance(value, list):
        return [_decoded(each, objects) for each in value]
    if not isinstance(value, dict):
        return value
    match value.get(_TAG):
        case None:
            return {name: _decoded(each, objects) for name, each in sorted(value.items())}
        case "x", place:
            return _plain(objects[place])
        case "s", members:
            return _decoded(members, objects)
        case "n", digits:
            return float(digits)
        case "i", digits:
            return int(digits)
        case _:
            return values.moment(value[_TAG][1])


def _plain(value: Any) -> Any:
    if value is None:
        return None
    for kind, convert in _conversions():
        if isinstance(value, kind):
            return convert(value)
    return str(value)


@cache
def _conversions() -> list[tuple[Any, Any]]:
    import jpype

    return [
        (java("java.lang.String"), str),
        ((bool, java("java.lang.Boolean")), bool),
        (int, int),
        (float, lambda number: values.number(float(number))),
        (java("java.lang.Number"), lambda number: float(number.doubleValue())),
        (java("com.arcadedb.graph.Vertex"), _node),
        (java("com.arcadedb.graph.Edge"), _edge),
        (java("com.arcadedb.query.opencypher.traversal.TraversalPath"), _path),
        (java("java.util.Map"), _map),
        (java(f"{_EXECUTOR}.Result"), lambda row: _map(row.toMap())),
        ((java("java.lang.Iterable"), jpype.JArray), lambda items: [_plain(i) for i in items]),
    ]


def _map(entries: Any) -> dict[str, Any]:
    return values.in_order({str(e.getKey()): _plain(e.getValue()) for e in entries.entrySet()})


def _properties(element: Any) -> dict[str, Any]:
    """They cross as one row, which is twice as fast as value by value."""
    row = java(f"{_EXECUTOR}.ResultInternal")(element.toMap(False))
    [properties] = next(batches_of_rows(java(f"{_EXECUTOR}.InternalResultSet")(row)))
    return properties


def _node(vertex: Any) -> values.Node:
    labels = java("com.arcadedb.query.opencypher.Labels").getLabels(vertex)
    return values.Node.of(map(str, labels), _properties(vertex))


def _edge(edge: Any) -> values.Edge:
    start, end = _node(edge.getOutVertex()), _node(edge.getInVertex())
    return values.Edge.of(str(edge.getTypeName()), _properties(edge), start, end)


def _path(path: Any) -> values.Path:
    return values.Path(nodes=_plain(path.getVertices()), edges=_plain(path.getEdges()))
