"""Each market with a known answer, read back from each store by Cypher alone."""

import json
from collections import defaultdict

import pytest

import loaders
from graph import MarketGraph
from graph.model import schema
from stablelattice import solve
from tests.support import cases

CASES = cases()
each_case = pytest.mark.parametrize("stem", CASES)


@pytest.fixture(scope="module")
def lattices():
    return {stem: solve(loaders.load(market).renamed(stem)) for stem, (market, _) in CASES.items()}


@pytest.fixture(scope="module")
def store(module_address, lattices):
    with module_address.open() as opened:
        opened.write(MarketGraph.of(lattice) for lattice in lattices.values())
        yield opened


def ask(store, stem, text):
    return [tuple(row.values()) for row in store.cypher(text, {"market": stem})]


def matchings_by_id(store, stem):
    fixed = ask(
        store, stem, "MATCH (p:Pair {market: $market}) WHERE p.fixed RETURN p.firm, p.worker"
    )
    selected = ask(
        store,
        stem,
        "MATCH (m:Matching {market: $market}) OPTIONAL MATCH (m)-[:SELECTS]->(p:Pair) "
        "OPTIONAL MATCH (f:Firm)<-[:OF_FIRM]-(p)-[:OF_WORKER]->(w:Worker) "
        "RETURN m.id, f.name, w.name",
    )
    own = defaultdict(list)
    for id, firm, worker in selected:
        own[id] += [(firm, worker)] if firm else []
    return {id: tuple(sorted(fixed + pairs)) for id, pairs in own.items()}


@each_case
def test_matchings_covers_and_ends_are_the_recorded_ones(store, stem):
    answer = json.loads(CASES[stem][1].read_text())
    recorded = [tuple(sorted(map(tuple, pairs))) for pairs in answer["matchings"]]
    stored = matchings_by_id(store, stem)
    assert sorted(stored.values()) == sorted(recorded)

    covers = ask(
        store, stem, "MATCH (a:Matching {market: $market})-[:COVERS]->(b) RETURN a.id, b.id"
    )
    assert sorted((stored[a], stored[b]) for a, b in covers) == sorted(
        (recorded[a], recorded[b]) for a, b in answer["covers"]
    )
    cycles = ask(store, stem, "MATCH (c:Cycle {market: $market}) RETURN count(c)")
    assert cycles == [(answer["cycles"],)]

    [bottom] = set(stored) - {upper for upper, _ in covers}
    assert set(stored) - {lower for _, lower in covers} == {0}
    assert ask(
        store,
        stem,
        "MATCH (w)<-[:WORKER_OPTIMAL]-(k:Market {market: $market})-[:FIRM_OPTIMAL]->(f) "
        "RETURN k.name, k.count, k.complete, k.format_version, f.id, w.id",
    ) == [(stem, str(len(recorded)), True, 2, 0, bottom)]


@each_case
def test_shares_and_costs_follow_from_the_matchings(store, stem):
    stored = matchings_by_id(store, stem)
    ranks = {}
    for firm, worker, firm_rank, worker_rank, share, fixed in ask(
        store,
        stem,
        "MATCH (p:Pair {market: $market}) "
        "RETURN p.firm, p.worker, p.firm_rank, p.worker_rank, p.share, p.fixed",
    ):
        holding = sum((firm, worker) in pairs for pairs in stored.values())
        assert (share, type(share), fixed) == (holding / len(stored), float, holding == len(stored))
        ranks[firm, worker] = firm_rank, worker_rank
    text = "MATCH (m:Matching {market: $market}) RETURN m.id, m.firm_cost, m.worker_cost, m.regret"
    for id, *costs in ask(store, stem, text):
        by_firms, by_workers = zip(*map(ranks.get, stored[id]), strict=True)
        assert costs == [sum(by_firms), sum(by_workers), max(by_firms + by_workers)]


@each_case
def test_each_cover_applies_its_cycle(store, stem):
    stored = matchings_by_id(store, stem)
    changes = defaultdict(set)
    text = "MATCH (c:Cycle {market: $market})-[r]->(p:Pair) RETURN c.id, type(r), p.firm, p.worker"
    for id, kind, firm, worker in ask(store, stem, text):
        changes[id, kind].add((firm, worker))
    for upper, lower, cycle, above, below, level in ask(
        store,
        stem,
        "MATCH (a:Matching {market: $market})-[r:COVERS]->(b) "
        "RETURN a.id, b.id, r.cycle, a.cycles, b.cycles, b.level",
    ):
        if stem.startswith("no-lad"):
            assert (cycle, above, below) == (None, [], [])
        else:
            applied = set(stored[upper]) - changes[cycle, "BREAKS"] | changes[cycle, "FORMS"]
            assert applied == set(stored[lower])
            assert (below, level) == (sorted([*above, cycle]), len(above) + 1)


@each_case
def test_the_lattice_reads_back_without_its_file(store, lattices, stem):
    read, solved = store.lattice(stem), lattices[stem]
    assert read.market.document() == solved.market.document()
    assert read.market.fingerprint() == solved.market.fingerprint()
    assert (read.cycles, read.precedes, read.ranks) == (
        solved.cycles,
        solved.precedes,
        solved.ranks,
    )
    assert list(read.matchings()) == list(solved.matchings())
    assert list(read.covers()) == list(solved.covers())


def test_the_graph_holds_no_more_than_the_schema_declares(store):
    nodes = store.cypher(
        "MATCH (n) UNWIND keys(n) AS key RETURN DISTINCT labels(n)[0] AS label, key"
    )
    declared = {(n.label, p.name) for n in schema.NODES for p in schema.COMMON + n.properties}
    assert {(row["label"], row["key"]) for row in nodes} <= declared

    edges = store.cypher(
        "MATCH (a)-[r]->(b) RETURN labels(a)[0], type(r), labels(b)[0], count(*) AS n"
    )
    assert {tuple(row.values())[:3] for row in edges} == {
        (edge.start.label, edge.name, edge.end.label)
        for edge in schema.EDGES
        if edge not in (*schema.RANKS, schema.SUPERVISES)
    }
    total = sum(row["n"] for row in [*edges, *store.cypher("MATCH (n) RETURN count(n) AS n")])
    assert total == sum(market.elements for market in store.markets())
