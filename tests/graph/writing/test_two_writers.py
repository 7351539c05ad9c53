"""Writers and readers that overlap on one server."""

import threading
from concurrent.futures import ThreadPoolExecutor

from graph import Outcome
from graph.writing import leftovers
from tests.graph.markets import contents, contents_of, graph_of

SIZES = (
    "MATCH (k:Market {market: 'm'}) RETURN k.matchings AS matchings, k.pairs AS pairs, "
    "COUNT { (:Matching {market: 'm'}) } AS found, COUNT { (:Pair {market: 'm'}) } AS held"
)


def test_of_racing_writers_one_wins_whole_and_a_reader_sees_no_mixture(
    neo4j_address, small_batches, monkeypatch
):
    monkeypatch.setattr(leftovers, "QUIET_SECONDS", 30)
    graphs = [graph_of(stem) for stem in ("example-2", "xor-4", "caps-1")]
    stores = [neo4j_address.open() for _ in graphs]
    together = threading.Barrier(len(graphs), timeout=120)

    def write(store, graph):
        with store:
            for _ in range(3):
                together.wait()
                store.write([graph])

    with neo4j_address.open() as reader, ThreadPoolExecutor(len(graphs)) as pool:
        reader.write(graphs[:1])
        writers = [pool.submit(write, *each) for each in zip(stores, graphs, strict=True)]
        while not all(writer.done() for writer in writers):
            [row] = reader.cypher(SIZES)
            assert (row["found"], row["held"]) == (row["matchings"], row["pairs"])
        assert [writer.exception() for writer in writers] == [None] * len(graphs)
        assert contents(reader) in [{"m": contents_of(graph)} for graph in graphs]


def test_racing_first_writers_do_not_double_a_market(neo4j_address):
    graphs = [graph_of("example-2", f"m{number}") for number in range(20)]
    stores = [neo4j_address.open() for _ in range(4)]

    def write(store, step):
        with store:
            return store.write(graphs[::step])[::step]

    with ThreadPoolExecutor(len(stores)) as pool:
        outcomes = list(pool.map(write, stores, [1, -1, 1, -1]))
    assert [each.count(Outcome.STORED) for each in zip(*outcomes, strict=True)] == [1] * 20
    with neo4j_address.open() as store:
        assert contents(store) == {graph.name: contents_of(graph) for graph in graphs}


def half_way(action):
    """A progress callback that acts once, and the list of all that it was told."""
    told = []

    def progress(name, done, total):
        if done > total // 2 and max(told, default=0) <= total // 2:
            action()
        told.append(done)

    return progress, told


def test_writing_and_removing_another_market_leaves_a_paused_load_alone(
    neo4j_address, small_batches
):
    with neo4j_address.open() as store, neo4j_address.open() as other:
        progress, told = half_way(
            lambda: (other.write([graph_of("xor-4", "n")]), other.remove("n"))
        )
        assert store.write([graph_of("xor-4")], progress) == [Outcome.STORED]
        assert told == sorted(told)
        assert contents(store) == {"m": contents_of(graph_of("xor-4"))}


def test_a_stalled_load_that_was_taken_for_dead_starts_again(neo4j_address, small_batches):
    with neo4j_address.open() as store, neo4j_address.open() as other:
        progress, told = half_way(lambda: other.write([graph_of("example-2")]))
        assert store.write([graph_of("xor-4")], progress) == [Outcome.REPLACED]
        assert told != sorted(told)
        assert contents(store) == {"m": contents_of(graph_of("xor-4"))}
