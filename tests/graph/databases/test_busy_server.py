"""A real server that is slow, locked or short of memory, or that answers as a cluster's member."""

import threading
from contextlib import contextmanager
from dataclasses import replace

import pytest

from graph import Outcome, run_query
from graph.databases import neo4j_connection, neo4j_database
from graph.databases.database import TooLargeError
from graph.model import schema
from stablelattice import InputError, StoreError
from tests.graph.databases.wires import COMMIT, Fate, failure, relay
from tests.graph.markets import graph_of

NOT_A_LEADER = failure("Neo.ClientError.Cluster.NotALeader")
COUNT = "MATCH (m:Matching {market: 'm'}) RETURN count(m) AS n"
HOLD = "UNWIND range(1, $n) AS i WITH i, $text + i AS text ORDER BY text RETURN i"


@pytest.fixture
def store(neo4j_address):
    with neo4j_address.open() as opened:
        opened.write([graph_of("example-2")])
        yield opened


@contextmanager
def another_client(server):
    with server.driver() as driver, driver.session(fetch_size=1) as session:
        yield session.begin_transaction()


def running(server, mark):
    text = "SHOW TRANSACTIONS YIELD currentQuery WHERE currentQuery CONTAINS $mark RETURN 1 AS n"
    with server.driver() as driver:
        return bool(driver.execute_query(text, mark=mark).records)


def test_a_query_that_waits_for_a_lock_times_out(store, neo4j_server):
    with another_client(neo4j_server) as writer:
        writer.run(f"CREATE (lock:{schema.LOCK} {{market: 'm'}}) DELETE lock").consume()
        with pytest.raises(InputError, match=r"timed out after 0\.3 s"):
            store.cypher(COUNT, timeout=0.3)
        with pytest.raises(InputError, match=r"timed out after 0\.3 s"):
            run_query(store, "cycles", "m", timeout=0.3)
    assert store.cypher(COUNT) == [{"n": 3}]


def test_a_spinning_query_times_out_and_the_store_goes_on_meanwhile(store, neo4j_server):
    spin = "RETURN reduce(a = 0, i IN range(1, $n) | reduce(b = a, j IN range(1, $n) | b + j))"
    assert store.cypher(spin, {"n": 2}) and running(neo4j_server, "SHOW")
    with pytest.raises(InputError, match=r"timed out after 0\.1 s"):
        store.cypher(spin, {"n": 6000}, timeout=0.1)
    assert store.market("m").count == "3"
    assert running(neo4j_server, "reduce(a")


def test_a_write_waits_for_memory_that_another_client_holds(store, neo4j_server, monkeypatch):
    monkeypatch.setattr(neo4j_connection, "_ALONE_SECONDS", 1.1)
    hungry = {"n": 100, "text": "x" * 10**6}
    with another_client(neo4j_server) as other:
        other.run(HOLD, hungry).peek()
        with monkeypatch.context() as short:
            short.setattr(neo4j_connection, "RECONNECT_SECONDS", 0.01)
            with pytest.raises(StoreError, match="other transactions are using the memory"):
                store.cypher(HOLD, hungry)
        release = threading.Timer(2.5, other.rollback)
        release.start()
        assert len(store._database.write(lambda ours: ours.run(HOLD, **hungry))) == 100
        assert not release.is_alive()


def test_what_is_too_large_by_itself_is_told_so(store, monkeypatch):
    monkeypatch.setattr(neo4j_connection, "_ALONE_SECONDS", 0.01)
    greedy = {"n": 200, "text": "x" * 10**6}
    with pytest.raises(InputError, match=r"the query failed: .*memory"):
        store.cypher(HOLD, greedy)
    with pytest.raises(TooLargeError, match="give it a larger heap"):
        store._database.write(lambda ours: ours.run(HOLD, **greedy))


def through(between, address, scheme="bolt"):
    return replace(address, store=between.address.replace("bolt", scheme)).open()


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_write_outlasts_an_election(neo4j_address, neo4j_server, scheme):
    fates = []

    def judge(sent):
        return fates.pop() if fates and COMMIT in sent else Fate.PASS

    with relay(neo4j_server, judge) as between, through(between, neo4j_address, scheme) as store:
        fates += [NOT_A_LEADER] * 3
        assert store.write([graph_of("example-2")]) == [Outcome.STORED]
        assert store.cypher(COUNT) == [{"n": 3}]
    assert between.meddled == 3


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("Cluster.NotALeader", "not the leader .* a neo4j:// address finds"),
        ("General.ForbiddenOnReadOnlyDatabase", "refused"),
        ("Security.Forbidden", "does not let the user neo4j .* privileges"),
    ],
)
def test_where_we_may_not_write_we_can_still_read(
    store, neo4j_address, neo4j_server, monkeypatch, code, message
):
    def judge(sent):
        return failure(f"Neo.ClientError.{code}") if b"CREATE" in sent else Fate.PASS

    monkeypatch.setattr(neo4j_database, "RECONNECT_SECONDS", 0.1)
    with relay(neo4j_server, judge) as between, through(between, neo4j_address) as reader:
        assert reader.cypher(COUNT) == [{"n": 3}]
        with pytest.raises(StoreError, match=message):
            reader.write([graph_of("example-1")])


def test_a_user_who_may_not_manage_indexes_can_write(store, neo4j_address, neo4j_server):
    def judge(sent):
        return failure("Neo.ClientError.Security.Forbidden") if b"INDEX " in sent else Fate.PASS

    neo4j_address.change(f"DROP INDEX {next(iter(schema.server_indexes()))}")
    with relay(neo4j_server, judge) as between, through(between, neo4j_address) as editor:
        assert editor.write([graph_of("example-1")]) == [Outcome.REPLACED]
    assert between.meddled == 1


def test_reads_carry_a_bookmark_of_our_own_write_and_of_another_command(
    store, neo4j_address, neo4j_server
):
    def latest():
        with neo4j_server.driver() as driver, driver.session() as session:
            session.run("RETURN 1").consume()
            [bookmark] = session.last_bookmarks().raw_values
        return bookmark.encode()

    def carried_by(read):
        between.sent.clear()
        read()
        return b"".join(between.sent)

    with relay(neo4j_server) as between, through(between, neo4j_address, "neo4j") as ours:
        assert latest() in carried_by(ours.markets)
        earlier = latest()
        ours.write([graph_of("example-1")])
        assert earlier != latest() in carried_by(ours.markets)
        store.write([graph_of("example-2")])
        assert latest() in carried_by(lambda: ours.cypher(COUNT))
