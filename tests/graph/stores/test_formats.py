"""The kept store of each format opens whole, beside newer markets and on either store."""

import json
from dataclasses import replace

import pytest

from graph import MarketGraph, Outcome, named_queries, run_query
from graph.model import schema
from pipeline.batch import BatchOptions, copy, ingest
from stablelattice import solve
from tests.graph.markets import case, contents, contents_of, graph_of, tied_market
from tests.graph.stores import releases
from tests.support import ROOT

CASES = ROOT / "tests" / "cases"
NEW_QUERIES = {"empty-seats", "tiers", "demand"}


def assert_whole(store):
    found = {market.name: (market.count, market.complete) for market in store.markets()}
    for stem in releases.MARKETS:
        answer = json.loads((CASES / "answers" / f"{stem}.json").read_text())
        assert found[stem] == (str(len(answer["matchings"])), stem != "xor-8")
        lattice = store.lattice(stem)
        read = [sorted(map(list, each.pairs)) for each in lattice.matchings()]
        assert sorted(read) == sorted(map(sorted, answer["matchings"]))
        assert lattice.market.document() == case(stem).market.document()


@pytest.mark.parametrize("format", range(1, schema.FORMAT_VERSION + 1))
def test_a_store_of_each_format_can_be_read_and_written(embedded_address, format):
    """For a new format, run `python -m tests.graph.stores.releases`."""
    releases.unpack(format, embedded_address)
    with embedded_address.open() as store:
        assert_whole(store)
        assert len(run_query(store, "ends", "example-2").rows) == 2
        assert run_query(store, "supervisors", "example-2").rows == []
        for graph in releases.format_2_graphs() if format > 1 else ():
            read = MarketGraph.of(store.lattice(graph.name), preferences=True)
            assert (read.fingerprint, read.rows["Pair"]) == (graph.fingerprint, graph.rows["Pair"])

        assert store.unfinished() == ["example-2"]
        newer = graph_of("xor-4", "example-2")
        assert store.write([newer]) == [Outcome.REPLACED]
        for name in {market.name for market in store.markets()} - {newer.name}:
            store.remove(name)
        assert contents(store) == {newer.name: contents_of(newer)}


@pytest.fixture
def mixed(address, embedded_address):
    """Each store with the markets of the kept format 1, node for node, and one of format 2."""
    old = address if address.kind == "embedded" else embedded_address
    releases.unpack(1, old)
    with address.open() as store:
        if old is not address:
            with old.open() as kept:
                copy(kept, store)
                assert contents(store).items() < contents(kept).items()
        store.ingest(solve(tied_market()))
        yield store


def test_format_1_beside_format_2(mixed):
    assert_whole(mixed)
    assert [market.format_version for market in mixed.markets()] == [1, 1, 1, 2, 1]
    assert mixed.market("caps-1").sides.firms == "firms"
    mixed.write([graph_of("caps-1", "new")])
    for name, query in named_queries().items():
        if query.per_market and not query.parameters:
            old, new = (run_query(mixed, name, market) for market in ("caps-1", "new"))
            assert old.rows == ([] if name in NEW_QUERIES else new.rows)
            assert any("format 1" in notice for notice in old.notices) == (name in NEW_QUERIES)
            assert not any("format 1" in notice for notice in new.notices)


def test_ingesting_again_brings_format_1_up_to_date(mixed):
    options = BatchOptions(max_elements=releases.MARKETS["caps-1"], workers=1, name="caps-1")
    [result] = ingest([CASES / "markets" / "caps-1.json"], mixed, options)
    assert (result.status, result.replaced) == ("stored", True)
    assert run_query(mixed, "tiers", "caps-1").rows

    # Even under the very fingerprint that it has, which a program may have chosen itself.
    same = replace(graph_of("xor-8", "xor-8"), fingerprint=mixed.market("xor-8").fingerprint)
    assert mixed.write([same]) == [Outcome.REPLACED]
