"""The Cypher that creates nodes and edges, derived from the schema.

An edge names its ends by their places in a list of nodes that its own statement has created or
fetched. So each node is looked up at most once a batch, and a small market needs no look-up.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from graph.databases.database import DirectTransaction, Transaction
from graph.model import market_graph, schema
from graph.model.market_graph import MarketGraph
from graph.model.schema import EdgeType, NodeType
from graph.writing.leftovers import batches
from stablelattice.base.errors import StoreError


def _creating(node: NodeType) -> str:
    return f"UNWIND ${node.label} AS row CREATE (n:{node.label}) SET n = row"


def _linking(edge: EdgeType, starts: str, ends: str) -> str:
    values = ", ".join(f"{each.name}: row[{n}]" for n, each in enumerate(edge.properties, 2))
    return (
        f"UNWIND ${edge.key} AS row WITH row, {starts}[row[0]] AS a, {ends}[row[1]] AS b "
        f"CREATE (a)-[:{edge.name}{values and f' {{{values}}}'}]->(b)"
    )


@cache
def _all_in_one(unused: frozenset[str]) -> str:
    lines = [
        f"CALL () {{ {_creating(node)} RETURN collect(n) AS {node.label}s }}"
        for node in schema.NODES
        if node.label not in unused
    ]
    for edge in schema.EDGES:
        if edge.key not in unused:
            starts, ends = f"{edge.start.label}s", f"{edge.end.label}s"
            scope = ", ".join(sorted({starts, ends}))
            lines.append(f"CALL ({scope}) {{ {_linking(edge, starts, ends)} }}")
    return "\n".join([*lines, "RETURN 1 AS done"])


def create_markets(
    transaction: Transaction,
    graphs: Sequence[MarketGraph],
    load_id: str,
    report: Callable[[int], object],
) -> None:
    """Create whole markets. `report` is told of each batch that is written by itself."""
    if isinstance(transaction, DirectTransaction):
        for graph in graphs:
            _create_directly(transaction, graph, load_id, report)
    else:
        _create_in_one_statement(transaction, graphs, load_id)


def _create_directly(
    transaction: DirectTransaction,
    graph: MarketGraph,
    load_id: str,
    report: Callable[[int], object],
) -> None:
    made: dict[str, list[Any]] = {node.label: [] for node in schema.NODES}
    for node in schema.NODES:
        for rows in batches(market_graph.nodes(graph, node, load_id), market_graph.node_weight):
            made[node.label] += transaction.create_nodes(node, rows)
            report(len(rows))
    for edge in schema.EDGES:
        starts, ends = made[edge.start.label], made[edge.end.label]
        for links in batches(graph.edges[edge.key].rows(0, 0), lambda _: 1):
            transaction.create_edges(edge, ((starts[a], ends[b], *rest) for a, b, *rest in links))
            report(len(links))


def _create_in_one_statement(
    transaction: Transaction, graphs: Sequence[MarketGraph], load_id: str
) -> None:
    rows: dict[str, list[Any]] = {node.label: [] for node in schema.NODES}
    rows |= {edge.key: [] for edge in schema.EDGES}
    for graph in graphs:
        for edge in schema.EDGES:
            firsts = len(rows[edge.start.label]), len(rows[edge.end.label])
            rows[edge.key] += map(list, graph.edges[edge.key].rows(*firsts))
        for node in schema.NODES:
            rows[node.label] += market_graph.nodes(graph, node, load_id)
    transaction.run(_all_in_one(frozenset(key for key in rows if not rows[key])), **rows)


def create_nodes(transaction: Transaction, node: NodeType, rows: list[dict[str, Any]]) -> list[str]:
    """Create nodes of one type, and return their element ids."""
    text = f"{_creating(node)} RETURN collect(elementId(n)) AS ids"
    return list(transaction.run(text, **{node.label: rows})[0]["ids"])


def find_nodes(transaction: Transaction, node: NodeType, market: str) -> list[str]:
    """The element ids of a market's nodes of one type, in the order in which they were made."""
    text = f"{schema.ours(node)} RETURN elementId(n) AS id, n.{schema.KEY} AS key"
    rows = transaction.run(text, markets=[market])
    return [row["id"] for row in sorted(rows, key=lambda row: row["key"])]


def create_edges(
    transaction: Transaction,
    graph: MarketGraph,
    edge: EdgeType,
    batch: slice,
    ids: Mapping[str, list[str]],
    market: str,
) -> None:
    """Create a batch of edges between nodes that exist, whose element ids `ids` has by label.

    Neo4j promises an element id only within a transaction, so each is checked against the node's
    market and key.
    """
    edges = graph.edges[edge.key]
    starts, at_start = np.unique(edges.starts[batch], return_inverse=True)
    ends, at_end = np.unique(edges.ends[batch], return_inverse=True)
    keys = market_graph.first_keys(graph)
    wanted = [
        [ids[node.label][place], keys[node.label] + place]
        for node, places in ((edge.start, starts), (edge.end, ends))
        for place in places.tolist()
    ]
    text = (
        "UNWIND $wanted AS wanted WITH wanted[0] AS id, wanted[1] AS key "
        "MATCH (n) WHERE elementId(n) = id "
        f"WITH collect(CASE WHEN n.market = $market AND n.{schema.KEY} = key THEN n END) AS found "
        "WHERE size(found) = size($wanted) "
        f"CALL (found) {{ {_linking(edge, 'found', 'found')} }} RETURN 1 AS done"
    )
    columns = at_start.tolist(), (at_end + len(starts)).tolist(), *edges.values(batch)
    rows = list(map(list, zip(*columns, strict=True)))
    if not transaction.run(text, wanted=wanted, market=market, **{edge.key: rows}):
        raise StoreError(f"nodes of {graph.name!r} vanished while it was loading; ingest it again")
