"""Ties, quotas, words, supervisors and preferences: in the graph, and read back from it."""

import json
from unittest.mock import patch

import pytest

from graph import MarketGraph, Outcome
from graph.model import packs, schema
from stablelattice import (
    Market,
    Ranking,
    Sides,
    StoreError,
    SubmittedMarket,
    break_ties,
    solve,
    super_stable,
)
from tests.engine.random_markets import market_of, supervised_document
from tests.graph.markets import case, contents, contents_of, supervised_market, tied_market


def wasteful(**about):
    """A lottery that puts ana first at both firms leaves cy out and bo in his second tier."""
    firms = {"f": [["ana", "bo"]], "g": [["ana", "bo", "cy"]], "h": ["bo"]}
    workers = {"ana": [["f", "g"]], "bo": ["f", "h"], "cy": ["g"]}
    return SubmittedMarket(firms, workers, **about)


def super_lattice():
    firms = {"x": ["p", "q"], "y": ["q", "p"], "z": Ranking([["r", "s"]], 2)}
    workers = {"p": ["y", "x"], "q": ["x", "y"], "r": ["z"], "s": ["z"]}
    return super_stable(SubmittedMarket(firms, workers, "super"))


@pytest.fixture(scope="module")
def lattices():
    markets = [tied_market(), supervised_market(), case("no-lad-1").market]
    markets += [break_ties(wasteful(name=r), r, 1) for r in ("most-placed", "improved-lottery")]
    markets += [market_of(supervised_document(seed)).renamed(f"s{seed}") for seed in range(8)]
    markets += [Market({"f": Ranking(["w"], 10**30)}, {"w": ["f"]}, "huge quota")]
    return {lattice.market.name: lattice for lattice in (*map(solve, markets), super_lattice())}


@pytest.fixture(scope="module")
def store(module_address, lattices):
    """Each market with its preferences, and once more packed as a large one is."""
    with module_address.open() as opened:
        opened.write(MarketGraph.of(each, preferences=True) for each in lattices.values())
        with patch.object(packs, "FEWEST_NODES", 0), patch.object(packs, "_CHARACTERS", 200):
            for name, lattice in lattices.items():
                with patch.object(lattice.market, "name", f"packed {name}"):
                    opened.ingest(lattice)
        yield opened


def ask(store, market, text):
    return sorted(tuple(row.values()) for row in store.cypher(text, {"m": market}))


@pytest.mark.parametrize("prefix", ["", "packed "])
def test_all_of_it_reads_back(store, lattices, prefix):
    for name, solved in lattices.items():
        read = store.lattice(prefix + name)
        assert bool(store.market(prefix + name).packs) == bool(prefix)
        ours, theirs = read.market.renamed(name), solved.market
        assert ours.document() == theirs.document()
        assert ours.submitted.document() == theirs.submitted.document()
        for key in ("tie_break", "sides", "priority", "placement", "gained", "undominated"):
            assert getattr(ours, key) == getattr(theirs, key), (name, key)
        for key in ("ranks", "tiers", "cycles", "precedes", "fixed_pairs", "stability", "count"):
            assert getattr(read, key) == getattr(solved, key), (name, key)
        assert MarketGraph.of(read).fingerprint == MarketGraph.of(solved).fingerprint


def test_the_market_node_says_how_ties_were_broken(store):
    placed, tied = store.market("most-placed"), store.market("tied")
    assert (placed.placement_pairs, placed.placement_bound, placed.placement_proved) == (3, 3, True)
    assert (tied.firms_called, tied.priority, tied.has_ties) == ("projects", "lottery:3", True)
    assert (store.market("super").stability, store.market("super").count) == ("super", "2")


def test_agents_have_their_ties_quotas_and_tiers(store):
    text = "MATCH (a:Firm {market: $m}) RETURN a.name, a.quota, a.filled, a.submitted"
    firms = {name: rest for name, *rest in ask(store, "tied", text)}
    assert json.loads(firms["north"].pop())["ranking"] == [["ana", "bo", "cy"], "dee"]
    assert (firms["north"], firms["west"], firms["south"][:2]) == ([2, 2], [3, 1, None], [1, 1])
    text = "MATCH (p:Pair {market: $m, firm: 'north'}) RETURN p.firm_tier, p.worker_tier"
    assert ask(store, "tied", text) == [(1, 1), (1, 1)]


def test_filled_is_null_exactly_where_it_varies(store, lattices):
    varying = set()
    for name, lattice in lattices.items():
        owner = lattice.market.supervisor_of
        for label, holder in (
            ("Firm", lambda pair: pair[0]),
            ("Worker", lambda pair: pair[1]),
            ("Supervisor", lambda pair, owner=owner: owner.get(pair[0])),
        ):
            text = f"MATCH (a:{label} {{market: $m}}) RETURN a.name, a.filled"
            for agent, filled in ask(store, name, text):
                sizes = {list(map(holder, each)).count(agent) for each in lattice.matchings()}
                assert filled == (min(sizes) if len(sizes) == 1 else None), (name, agent)
                varying |= {name} if filled is None else set()
    assert {"supervised", "no-lad-1"} <= varying


def test_supervisors_and_their_firms(store):
    text = "MATCH (s:Supervisor {market: $m})-[:SUPERVISES]->(f) RETURN s.name, f.name, f.submitted"
    assert ask(store, "supervised", text) == [
        ("kim", "glaciers", None),
        ("kim", "volcanoes", None),
        ("lee", "deserts", None),
    ]


def test_ranks_has_every_entry_of_every_list_and_only_on_request(store, lattices):
    text = (
        "MATCH (a {market: $m})-[r:RANKS]->(b) RETURN labels(a)[0], a.name, b.name, r.rank, r.tier"
    )
    for name, lattice in lattices.items():
        market = lattice.market
        alone = {f: rule for f, rule in market.firms.items() if f not in market.supervisor_of}
        lists = {"Firm": alone, "Worker": market.workers, "Supervisor": market.supervisors}
        assert ask(store, name, text) == sorted(
            (label, agent, partner, rule.rank(partner), rule.tier(partner))
            for label, rules in lists.items()
            for agent, rule in rules.items()
            for partner in rule.partners
        )
    assert ask(store, "packed tied", text) == []


def test_a_graph_comes_back_as_it_was_written(store, lattices):
    found = contents(store)
    for name, lattice in lattices.items():
        expected = contents_of(MarketGraph.of(lattice, preferences=True))
        assert contents_of(store.graph(name)) == found[name] == expected


def test_all_that_the_schema_declares_is_in_use(store):
    rows = store.cypher("MATCH (n) UNWIND keys(n) AS key RETURN DISTINCT labels(n)[0], key")
    declared = {(n.label, p.name) for n in schema.NODES for p in schema.COMMON + n.properties}
    null_here = {("Market", "digest"), ("Matching", "best_for"), ("Matching", "best_found_for")}
    assert {tuple(row.values()) for row in rows} == declared - null_here
    rows = store.cypher("MATCH (a)-[r]->(b) RETURN DISTINCT labels(a)[0], type(r), labels(b)[0]")
    assert {tuple(row.values()) for row in rows} >= {
        (e.start.label, e.name, e.end.label) for e in schema.EDGES if e is not schema.PRECEDES
    }


def test_each_change_alone_is_a_change(embedded_address):
    def lattice(ranking=("a", "b"), **about):
        market = SubmittedMarket({"f": Ranking(ranking, 2)}, {"a": ["f"], "b": ["f"]}, **about)
        return solve(break_ties(market, "name"))

    changes = [
        MarketGraph.of(lattice([["a", "b"]])),
        MarketGraph.of(lattice(sides=Sides("rooms", "guests"))),
        MarketGraph.of(lattice(priority="lottery:1")),
        MarketGraph.of(lattice(), preferences=True),
        MarketGraph.of(super_stable(lattice().market.submitted)),
    ]
    plain = MarketGraph.of(lattice())
    with embedded_address.open() as store:
        for changed in changes:
            assert store.write([plain, changed, changed])[1:] == [
                Outcome.REPLACED,
                Outcome.UNCHANGED,
            ]


def test_a_changed_pack_is_noticed(embedded_address):
    with embedded_address.open() as store, patch.object(packs, "FEWEST_NODES", 0):
        store.ingest(solve(tied_market()))
    embedded_address.change("MATCH (n:StableLatticePack) SET n.part = left(n.part, 40)")
    with embedded_address.open() as store, pytest.raises(StoreError, match="was changed"):
        store.lattice("tied")
