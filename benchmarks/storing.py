"""Large lattices into a warm Neo4j with a 512 MB heap: `python -m benchmarks.storing`.

Ours is the whole command, which reads, solves and writes all or nothing. The plain loop starts
with the same nodes and edges in memory and only writes them, finding each edge's ends by an index.
"""

import json
import os
import tempfile
import time
from itertools import islice
from pathlib import Path

from benchmarks.measure import COMMAND, Row, best_run, print_table
from graph import MarketGraph
from graph.model import market_graph, schema
from stablelattice import solve
from tests.graph.markets import xor_blocks
from tests.servers import temporary_server

RUNS = 2
PLAIN_BATCH = 20_000


def plain_statements(graph, first_key):
    """Each statement with its rows. Labels differ from ours, so neither pays the other's index."""
    firsts = {label: first_key + key for label, key in market_graph.first_keys(graph).items()}
    for node in schema.NODES:
        rows = enumerate(market_graph.nodes(graph, node, ""), firsts[node.label])
        text = f"UNWIND $rows AS row CREATE (n:Plain{node.label}) SET n = row"
        yield text, [row | {schema.KEY: key} for key, row in rows]
    for edge in schema.EDGES:
        a, b = edge.start.label, edge.end.label
        values = ", ".join(f"{each.name}: row[{n}]" for n, each in enumerate(edge.properties, 2))
        carried = values and f" {{{values}}}"
        text = (
            f"UNWIND $rows AS row MATCH (a:Plain{a} {{{schema.KEY}: row[0]}}) "
            f"MATCH (b:Plain{b} {{{schema.KEY}: row[1]}}) CREATE (a)-[:{edge.name}{carried}]->(b)"
        )
        yield text, list(map(list, graph.edges[edge.key].rows(firsts[a], firsts[b])))


def plain_loop(driver, graph):
    [[nodes]] = driver.execute_query("MATCH (n) RETURN count(n)").records
    statements, written = list(plain_statements(graph, nodes)), 0
    start = time.perf_counter()
    with driver.session() as session:
        for text, rows in statements:
            remaining = iter(rows)
            while batch := list(islice(remaining, PLAIN_BATCH)):
                made = session.run(text, rows=batch).consume().counters
                written += made.nodes_created + made.relationships_created
    seconds = time.perf_counter() - start
    assert written == graph.elements
    return seconds


def ingest(server, driver, folder, market, matchings):
    """The seconds that the command takes, and the elements that Cypher then finds."""
    file = folder / "market.json"
    file.write_text(json.dumps(market.document()))
    command = [*COMMAND, "ingest", file, "--store", server.address, "--max-elements", "2000000"]
    seconds = best_run(command, runs=1).seconds
    [[count, elements, found, nodes, edges, staged]] = driver.execute_query(
        "MATCH (k:Market {name: $name}) RETURN k.count, k.elements, "
        "COUNT { (:Matching {market: $name}) }, COUNT { (n {market: $name}) }, "
        "COUNT { MATCH (n {market: $name}) WITH n MATCH (n)-->() RETURN n }, "
        "COUNT { (n) WHERE n.market STARTS WITH '~' }",
        name=market.name,
    ).records
    assert (count, found, nodes + edges, staged) == (str(matchings), matchings, elements, 0)
    return seconds, elements


def against_a_plain_loop(server, driver, folder):
    for node in schema.NODES:
        driver.execute_query(f"CREATE INDEX FOR (n:Plain{node.label}) ON (n.{schema.KEY})")
    driver.execute_query("CALL db.awaitIndexes()")
    warm_up = xor_blocks(8, 4, 2, name="warm-up")
    ingest(server, driver, folder, warm_up, 5_360)
    plain_loop(driver, MarketGraph.of(solve(warm_up)))

    ours, plain = [], []
    for run in range(RUNS):
        market = xor_blocks(8, 4, 4, name=f"run-{run}")
        ours.append(ingest(server, driver, folder, market, 26_800)[0])
        plain.append(plain_loop(driver, MarketGraph.of(solve(market.renamed("plain")))))
    ratio = min(ours) / min(plain)
    return Row(
        "26,800 matchings into Neo4j, the whole command",
        f"{min(ours):.1f} s",
        f"a plain `UNWIND` loop: {min(plain):.1f} s",
        f"{ratio:.2f}",
        "at most 1.2",
        ratio <= 1.2,
    )


def a_million_elements(server, driver, folder):
    first, elements = ingest(server, driver, folder, xor_blocks(8, 4, 4, 2, name="large"), 53_600)
    again, _ = ingest(server, driver, folder, xor_blocks(2, 4, 4, 8, name="large"), 53_600)
    return Row(
        f"{elements:,} nodes and edges into a 512 MB heap",
        f"{first:.0f} s, and {again:.0f} s to replace them",
        "-",
        "-",
        "a million load",
        elements >= 1_000_000,
    )


def main():
    with (
        temporary_server(heap="512m") as server,
        server.driver() as driver,
        tempfile.TemporaryDirectory() as folder,
    ):
        os.environ.update(server.env, NEO4J_DATABASE="neo4j")
        rows = (against_a_plain_loop, a_million_elements)
        print_table(row(server, driver, Path(folder)) for row in rows)


if __name__ == "__main__":
    main()
