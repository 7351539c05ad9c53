"""Lattices that are too large, uncounted, empty, oddly named or given by code."""

import json
import pickle

import pytest

from graph import MarketGraph, Outcome
from stablelattice import ChoiceFunction, InputError, Market, StoreError, generate, solve
from tests.graph.markets import AWKWARD_NAMES, awkward_market, case, contents

LANDMARKS = (
    "MATCH (m:Matching) OPTIONAL MATCH (m)-[:SELECTS]->(p) RETURN m.id AS id, m.cycles AS cycles, "
    "m.best_for AS proved, m.best_found_for AS unproved, collect([p.firm, p.worker]) AS pairs"
)


def assert_landmarks(store, lattice):
    rows = store.cypher(LANDMARKS)
    assert sorted(row["id"] for row in rows) == list(range(1 - len(rows), 1))
    stored = {
        objective: (set(map(tuple, row["pairs"])), tuple(row["cycles"]), column == "proved")
        for row in rows
        for column in ("proved", "unproved")
        for objective in row[column] or ()
    }
    assert stored == {
        objective: (set(best.matching.varying), best.matching.cycles, best.proved)
        for objective, best in lattice.landmarks().items()
    }
    ends = store.cypher("MATCH (:Market)-[r]->(m) RETURN type(r) AS t, m.id AS id ORDER BY t")
    assert [row["id"] for row in ends] == [0, -1]


@pytest.mark.parametrize("stem", ["xor-4", "caps-1", "no-lad-1"])
def test_a_lattice_is_whole_exactly_when_it_fits(stem):
    elements = MarketGraph.of(case(stem)).elements
    assert MarketGraph.of(case(stem), elements).complete
    assert not MarketGraph.of(case(stem), elements - 1).complete


def test_past_the_limit_the_cycles_still_describe_every_matching(store):
    lattice = solve(generate("xor", firms=32).renamed("m"))
    store.ingest(lattice)
    market = store.market("m")
    assert (market.count, market.complete, market.cycles) == ("104310534400", False, 496)
    assert_landmarks(store, lattice)
    read = store.lattice("m")
    assert (read.count, read.cycles, read.precedes) == (
        104310534400,
        lattice.cycles,
        lattice.precedes,
    )


def test_an_unknown_count_is_null_until_a_larger_budget_finds_it(store):
    market = case("xor-8").market
    lattice = solve(market, budget=1)
    assert lattice.count is None
    store.ingest(lattice, max_elements=1000)
    assert store.market(market.name).count is None
    assert store.cypher("MATCH (p:Pair) RETURN DISTINCT p.share AS share") == [{"share": None}]
    assert_landmarks(store, lattice)
    read = store.lattice(market.name)
    assert (read.count, read.cycles) == (None, lattice.cycles)

    assert store.ingest(solve(market), max_elements=1000) == Outcome.REPLACED
    assert store.market(market.name).count == "268"


def test_without_aggregate_demand_and_past_the_limit(store):
    lattice = case("no-lad-1")
    store.ingest(lattice, max_elements=0)
    assert not store.market("no-lad-1").complete
    assert_landmarks(store, lattice)
    assert list(store.lattice("no-lad-1").matchings()) == list(lattice.matchings())


def with_code(stem):
    market = case(stem).market
    firms = {
        name: ChoiceFunction(rule.partners, rule.choose) for name, rule in market.firms.items()
    }
    return solve(Market(firms, market.workers, "m"))


@pytest.mark.parametrize("stem", ["example-1", "no-lad-1"])
def test_a_choice_function_is_stored_by_name_and_never_unchanged(store, stem):
    lattice = with_code(stem)
    assert [store.ingest(lattice), store.ingest(lattice)] == [Outcome.STORED, Outcome.REPLACED]
    [row] = store.cypher("MATCH (f:Firm {name: 'f1'}) RETURN f.preference AS entry")
    assert json.loads(row["entry"])["function"] == "choose"
    assert list(store.lattice("m").matchings()) == list(case(stem).matchings())


def test_what_cannot_be_read_back_says_so(embedded_address):
    with embedded_address.open() as store:
        store.ingest(with_code("no-lad-1"), max_elements=0)
        with pytest.raises(InputError, match="larger max_elements"):
            store.lattice("m")
        store.ingest(case("xor-4"))
    embedded_address.change("MATCH (c:Cycle {id: 2}) DETACH DELETE c")
    with embedded_address.open() as store, pytest.raises(StoreError, match="was changed"):
        store.lattice("xor-4")


def test_markets_with_nobody_matched(store):
    for market in (Market({}, {}, "none"), Market({"a": []}, {"a": ["a"]}, "one-sided")):
        store.ingest(solve(market))
        assert store.lattice(market.name).market.document() == market.document()
    rows = store.cypher("MATCH (k:Market)-->(m) RETURN k.count AS count, m.id AS id, m.cycles AS c")
    assert rows == [{"count": "1", "id": 0, "c": []}] * 4


def test_names_stay_text(store):
    lattices = [solve(awkward_market(name)) for name in AWKWARD_NAMES[:-1]]
    store.write(map(MarketGraph.of, lattices))
    assert {market.name for market in store.markets()} == set(AWKWARD_NAMES[:-1])
    for lattice in lattices:
        name = lattice.market.name
        rows = store.cypher("MATCH (f:Firm {market: $m}) RETURN f.name AS name, f", {"m": name})
        assert sorted(row["name"] for row in rows) == sorted(AWKWARD_NAMES)
        assert sorted(row["f"]["properties"]["name"] for row in rows) == sorted(AWKWARD_NAMES)
        assert store.lattice(name).cycles == lattice.cycles != ()
        store.remove(name)
    assert contents(store) == {}


@pytest.mark.parametrize(
    ("market", "cause"),
    [
        (Market({}, {}, "m" * 1001), "at most 1,000 characters"),
        (Market({"\ud800": []}, {}), "not valid Unicode"),
    ],
)
def test_a_name_that_no_store_takes_fails_alone_and_early(market, cause):
    with pytest.raises(InputError, match=cause):
        MarketGraph.of(solve(market))


def test_a_graph_survives_pickling(embedded_address):
    graph = MarketGraph.of(case("caps-1"))
    with embedded_address.open() as store:
        store.write([graph])
        direct = contents(store)
        store.remove(graph.name)
        store.write([pickle.loads(pickle.dumps(graph))])
        assert contents(store) == direct
