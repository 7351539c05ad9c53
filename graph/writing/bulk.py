"""Files for `neo4j-admin database import`, which fills a new database without Cypher."""

from __future__ import annotations

import os
import shlex
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TextIO

from graph.databases.database import Database
from graph.model import market_graph, schema
from graph.model.market_graph import MarketGraph
from stablelattice.base.errors import InputError

_TYPES: dict[schema.Kind, str] = {
    "string": "string",
    "integer": "long",
    "float": "double",
    "boolean": "boolean",
    "list of integers": "long[]",
    "list of strings": "string[]",
}
_SMALLEST_BUFFER = 4 << 20
_AFTERWARDS = "indexes.cypher"
_EMPTY_LISTS = (
    f"MATCH (n:Matching) WHERE n.{schema.KEY} IS NOT NULL AND n.cycles IS NULL SET n.cycles = []"
)
"""The importer reads every empty list as null."""


def write_import_files(graphs: Iterable[MarketGraph], folder: str | os.PathLike[str]) -> str:
    """Write a CSV file for each label and edge type, and return the command that imports them.

    The files appear in `folder` only when all are whole.
    """
    target = Path(folder)
    try:
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target, prefix=".writing-") as scratch:
            longest = _write(graphs, Path(scratch))
            for file in Path(scratch).iterdir():
                file.replace(target / file.name)
    except OSError as error:
        raise InputError(f"{target}: cannot write: {error.strerror or error}") from None
    return shlex.join(_command(target.absolute(), longest))


def finish_import(database: Database) -> None:
    """Run the statements of indexes.cypher, if this is an import whose user has not."""
    text = (
        f"MATCH (k:Market)-[:FIRM_OPTIMAL]->(m) WHERE k.{schema.KEY} IS NOT NULL "
        f"RETURN m.{schema.KEY} IS NOT NULL AND m.cycles IS NULL AS due LIMIT 1"
    )
    if database.read(lambda transaction: transaction.run(text)) == [{"due": True}]:
        database.prepare()
        database.write(lambda transaction: transaction.run(_EMPTY_LISTS))


def _write(graphs: Iterable[MarketGraph], folder: Path) -> int:
    """Write the files, and return the length of the longest line."""
    statements = [*schema.server_indexes().values(), _EMPTY_LISTS]
    (folder / _AFTERWARDS).write_text("".join(f"{statement};\n" for statement in statements))
    with ExitStack() as stack:
        files: dict[str, TextIO] = {}
        for name, header in _headers().items():
            path = folder / f"{name}.csv"
            files[name] = stack.enter_context(path.open("w", encoding="utf-8", newline=""))
            files[name].write(",".join(header) + "\n")
        names: set[str] = set()
        first_id = longest = 0
        for graph in graphs:
            if graph.name in names:
                raise InputError(f"two markets are named {graph.name!r}")
            names.add(graph.name)
            for name, line in _lines(graph, first_id):
                longest = max(longest, files[name].write(line))
            first_id += market_graph.first_keys(graph)[schema.MARKET.label] + 1
    return longest


def _headers() -> dict[str, list[str]]:
    def column(each: schema.Property) -> str:
        return f"{each.name}:{_TYPES[each.kind]}"

    nodes = {n.label: [":ID", *map(column, schema.COMMON + n.properties)] for n in schema.NODES}
    edges = {e.key: [":START_ID", ":END_ID", *map(column, e.properties)] for e in schema.EDGES}
    return nodes | edges


def _lines(graph: MarketGraph, first_id: int) -> Iterator[tuple[str, str]]:
    load_id = uuid.uuid4().hex
    for node in schema.NODES:
        for properties in market_graph.nodes(graph, node, load_id):
            yield node.label, _node_line(node, properties, first_id)
    firsts = {label: first_id + key for label, key in market_graph.first_keys(graph).items()}
    for edge in schema.EDGES:
        for row in graph.edges[edge.key].rows(firsts[edge.start.label], firsts[edge.end.label]):
            yield edge.key, ",".join(["" if cell is None else str(cell) for cell in row]) + "\n"


def _node_line(node: schema.NodeType, properties: Mapping[str, Any], first_id: int) -> str:
    cells = (_cell(properties.get(each.name)) for each in schema.COMMON + node.properties)
    return f"{first_id + properties[schema.KEY]},{','.join(cells)}\n"


def _cell(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case list():
            return _cell(";".join(map(str, value)))
        case str():
            return '"' + value.replace('"', '""') + '"'
    return repr(value)


def _command(folder: Path, longest_line: int) -> list[str]:
    return [
        *("neo4j-admin", "database", "import", "full", "neo4j"),
        "--id-type=integer",
        "--multiline-fields=true",
        "--normalize-types=false",
        f"--read-buffer-size={max(_SMALLEST_BUFFER, 8 * longest_line)}",
        *(f"--nodes={node.label}={folder / node.label}.csv" for node in schema.NODES),
        *(f"--relationships={edge.name}={folder / edge.key}.csv" for edge in schema.EDGES),
    ]
