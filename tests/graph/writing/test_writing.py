"""Replacing, removing and clearing: one whole version or nothing, and nothing else touched."""

import pytest

from graph import MarketGraph, Outcome
from graph.model import schema
from graph.model.market_graph import fingerprint
from graph.writing import leftovers, statements
from stablelattice import InputError, StoreError, generate, solve
from tests.graph.markets import (
    InterruptedLoadError,
    case,
    contents,
    contents_of,
    graph_of,
    interrupt,
)

SMALL, LARGE = "example-2", "xor-4"
STRANGERS = (
    "CREATE (:Market {name: 'm', market: 'm'})-[:FIRM_OPTIMAL]->(:Matching {market: 'm', id: 0})",
    "CREATE (:Market {name: 'NYSE', format_version: 7}), (:Market {name: 'NYSE'})",
    "CREATE (:Firm {name: 'f1', market: 'm'})<-[:OF_FIRM {since: 1}]-(:Pair {market: 'm'})",
    "CREATE (:Worker {market: '~theirs'}), (:Cycle {market: 5, id: 'bike'})",
    "CREATE (:Person {market: 'm'})",
    "CREATE (:Matching {market: 'm', id: 0})-[:COVERS {cycle: 'x'}]->(:Matching {market: [1]})",
)


def test_the_same_market_again_is_unchanged_and_untouched(store):
    assert store.write([graph_of(SMALL), graph_of(LARGE, "n")]) == [Outcome.STORED] * 2
    before = contents(store, ignoring=())
    assert store.write([graph_of(SMALL), graph_of(LARGE, "n")]) == [Outcome.UNCHANGED] * 2
    assert contents(store, ignoring=()) == before
    assert store.fingerprints(["m", "absent"]) == {"m": fingerprint(case(SMALL).market)}
    assert store.write([graph_of(LARGE, "n", max_elements=9)]) == [Outcome.REPLACED]


def test_a_name_given_twice_ends_as_the_later_one(store):
    expected = {"m": contents_of(graph_of(LARGE))}
    assert store.write([graph_of(SMALL), graph_of(LARGE)]) == [Outcome.STORED, Outcome.REPLACED]
    assert contents(store) == expected


def test_staged_and_direct_writes_replace_each_other_and_give_the_same_graph(store, small_batches):
    stems = [SMALL, LARGE, "no-lad-1", SMALL]
    outcomes = []
    for stem in stems:
        outcomes += store.write([graph_of(stem)])
        assert contents(store) == {"m": contents_of(graph_of(stem))}
    assert outcomes == [Outcome.STORED] + [Outcome.REPLACED] * 3


def test_the_old_version_is_whole_at_every_step_of_a_load(store, small_batches):
    store.write([graph_of(SMALL)])
    old, graph, steps = contents(store)["m"], graph_of(LARGE), []

    def look(name, done, total):
        steps.append(done)
        assert (name, total) == ("m", graph.elements)
        assert (contents(store)["m"] == old) == (done < total)
        assert len(store.cypher("MATCH (k:Market) RETURN k")) == 1

    store.write([graph], look)
    assert len(steps) > 5 and steps == sorted(steps) and steps[-1] == graph.elements


def test_a_failure_after_the_last_statement_changes_nothing(store, monkeypatch):
    store.write([graph_of(SMALL)])
    before, create = contents(store), statements.create_markets

    def create_and_fail(*arguments):
        create(*arguments)
        raise InterruptedLoadError

    monkeypatch.setattr(statements, "create_markets", create_and_fail)
    with pytest.raises(InterruptedLoadError):
        store.write([graph_of(LARGE), graph_of(SMALL, "n")])
    assert contents(store) == before


@pytest.mark.parametrize("cure", ["unchanged write", "clear_leftovers", "remove"])
def test_only_that_markets_leftovers_are_cleared(store, small_batches, cure):
    store.write([graph_of(SMALL)])
    with pytest.raises(InterruptedLoadError):
        store.write([graph_of(LARGE, "n")], interrupt)
    expected = contents(store)
    with pytest.raises(InterruptedLoadError):
        store.write([graph_of(LARGE)], interrupt)
    assert sorted(name[0] for name in contents(store)) == ["m", "~", "~"]

    if cure == "unchanged write":
        assert store.write([graph_of(SMALL)]) == [Outcome.UNCHANGED]
    elif cure == "clear_leftovers":
        store.clear_leftovers(["m"])
    else:
        store.remove("m")
        del expected["m"]
    assert contents(store) == expected


def test_an_interrupted_removal_hides_the_market_and_can_be_finished(
    store, small_batches, monkeypatch
):
    store.write([graph_of(LARGE)])
    with monkeypatch.context() as patch, pytest.raises(InterruptedLoadError):
        patch.setattr(leftovers, "forget", lambda *_: interrupt("m", 1, 1))
        store.remove("m")
    assert [name[0] for name in contents(store)] == ["~"]
    store.remove("m")
    assert contents(store) == {}


def test_other_peoples_data_is_neither_touched_nor_constrained(address, small_batches):
    address.change(*STRANGERS)
    with address.open() as store:
        theirs = contents(store)
        assert store.markets() == []
        with pytest.raises(InputError, match="unknown market 'm'"):
            store.remove("m")
        outcomes = store.write([graph_of(SMALL), graph_of(LARGE), graph_of(SMALL)])
        assert outcomes == [Outcome.STORED, Outcome.REPLACED, Outcome.REPLACED]
        assert list(store.lattice("m").matchings()) == list(case(SMALL).matchings())
        firms = store.cypher("MATCH (f:Firm {market: 'm'}) RETURN count(f) AS n")
        assert firms == [{"n": 1 + len(case(SMALL).market.firms)}]
    address.change(*STRANGERS)
    with address.open() as store:
        store.remove("m")
        assert contents(store) == {name: found + found for name, found in theirs.items()}


def test_a_market_whose_market_node_was_deleted_is_not_doubled(address):
    with address.open() as store:
        store.write([graph_of(SMALL)])
        expected = contents(store)
    address.change("MATCH (k:Market) DETACH DELETE k")
    with address.open() as store:
        store.write([graph_of(SMALL)])
        assert contents(store) == expected


def test_a_newer_format_is_refused_untouched(address):
    with address.open() as store:
        store.write([graph_of(SMALL)])
        before = contents(store, ignoring=())
    address.change("MATCH (k:Market) SET k.format_version = 3")
    with pytest.raises(StoreError, match="format_version 3, newer than the 2"):
        address.open()
    address.change("MATCH (k:Market) SET k.format_version = 2")
    with address.open() as store:
        assert contents(store, ignoring=()) == before


def test_a_staging_name_reaches_no_load(store, small_batches):
    with pytest.raises(InterruptedLoadError):
        store.write([graph_of(LARGE)], interrupt)
    before = contents(store)
    [staging] = before
    with pytest.raises(InputError, match="unknown market"):
        store.remove(staging)
    assert contents(store) == before


def test_a_swap_that_the_server_has_no_memory_for_changes_nothing(
    neo4j_address, small_batches, monkeypatch
):
    def rename_as_if_huge(transaction, old, new):
        transaction.run("UNWIND range(1, 9999) AS i RETURN size(collect($s))", s="x" * 10**6)

    with neo4j_address.open() as store:
        store.write([graph_of(SMALL)])
        monkeypatch.setattr(leftovers, "rename", rename_as_if_huge)
        with pytest.raises(StoreError, match=r"out of memory .* heap of 1 GB or more, or remove"):
            store.write([graph_of(LARGE)])
        assert contents(store) == {"m": contents_of(graph_of(SMALL))}


def test_a_load_that_the_server_refuses_midway_is_cleared(neo4j_address, small_batches):
    with neo4j_address.open() as store:
        store.write([graph_of(SMALL)])
        neo4j_address.change("CREATE CONSTRAINT full FOR (n:Matching) REQUIRE n.level IS UNIQUE")
        try:
            with pytest.raises(StoreError, match=r"refused: .* a smaller --max-elements"):
                store.write([graph_of(LARGE)])
        finally:
            neo4j_address.change("DROP CONSTRAINT full")
        assert contents(store) == {"m": contents_of(graph_of(SMALL))}


def test_our_indexes_let_others_write_long_values(neo4j_address):
    """Also where format 1 left its indexes on `market` alone."""
    theirs = [f"CREATE (:{node.label} {{market: $long, name: $long}})" for node in schema.NODES]
    for name, label in schema.INDEXES.items():
        neo4j_address.change(f"CREATE INDEX {name} FOR (n:{label}) ON (n.market)")
    neo4j_address.change("CALL db.awaitIndexes()")
    with pytest.raises(Exception, match="too large to index"):
        neo4j_address.change(*theirs, long="x" * 100_000)
    with neo4j_address.open() as store:
        store.write([graph_of(SMALL)])
    neo4j_address.change("CALL db.awaitIndexes()", *theirs, long="x" * 100_000)


def test_a_city_takes_one_transaction_of_the_embedded_store(embedded_address, small_batches):
    city = MarketGraph.of(solve(generate("city", 5, 100, seed=0).renamed("m")))
    steps = []
    with embedded_address.open() as store:
        store.write([graph_of(LARGE)])
        before = contents(store)
        with pytest.raises(InterruptedLoadError):
            store.write([city], interrupt)
        assert contents(store) == before
        assert store.write([city], lambda _, done, total: steps.append(done)) == [Outcome.REPLACED]
        assert contents(store) == {"m": contents_of(city)}
    assert len(steps) > 3 and steps == sorted(steps) and steps.count(city.elements) == 1
