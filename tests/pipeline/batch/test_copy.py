"""Markets from one store into another."""

import json
from dataclasses import replace

import pytest

from graph import MarketGraph
from graph.writing import leftovers
from pipeline.batch import Watcher, copy
from stablelattice import InputError, solve
from tests.graph.markets import (
    InterruptedLoadError,
    awkward_market,
    contents,
    graph_of,
    interrupt,
    supervised_market,
    tied_market,
)
from tests.support import run

BUT_THE_LOAD = ("load_id",)


@pytest.fixture
def source(embedded_address):
    markets = tied_market(), supervised_market(), awkward_market("odd")
    with embedded_address.open() as store:
        store.write(MarketGraph.of(solve(market), preferences=True) for market in markets)
        store.write([graph_of("xor-8", "cut", max_elements=0), graph_of("no-lad-1", "lawless")])
    return embedded_address


def test_there_and_back_changes_nothing(source, address, tmp_path):
    back = replace(source, store=str(tmp_path / "back.db"))
    with source.open() as first, address.open() as second, back.open() as third:
        second.write([graph_of("example-2", "tied")])
        results = copy(first, second)
        assert [(r.source, r.market, r.status, r.replaced) for r in results] == [
            (first.address, name, "stored", name == "tied")
            for name in ("cut", "lawless", "odd", "supervised", "tied")
        ]
        assert {result.status for result in copy(first, second)} == {"unchanged"}
        copy(second, third)
        assert contents(third, BUT_THE_LOAD) == contents(first, BUT_THE_LOAD)


def test_an_interrupted_copy_leaves_the_earlier_version(source, address, monkeypatch):
    monkeypatch.setattr(leftovers, "BATCH", 150)
    watcher = Watcher()
    watcher.writing = interrupt
    with source.open() as first, address.open() as second:
        second.write([graph_of("example-2", "cut")])
        before = contents(second)["cut"]
        with pytest.raises(InterruptedLoadError):
            copy(first, second, ["cut"], watcher)
        assert contents(second)["cut"] == before
        with pytest.raises(InputError, match="did you mean 'tied'"):
            copy(first, second, ["odd", "tide"])
        assert [market.name for market in second.markets()] == ["cut"]


def test_the_command_and_a_damaged_market(source, tmp_path):
    source.change("MATCH (:Cycle {market: 'cut', id: 3})-[r:PRECEDES]->() DELETE r")
    target = tmp_path / "target.db"
    done = run("copy", source.store, target, "--market", "cut", "--market", "tied", "--format=json")
    assert done.returncode == 1 and "'cut' was changed after it was stored" in done.stderr
    assert [(row["source"], row["market"], row["status"]) for row in json.loads(done.stdout)] == [
        (source.store, "cut", "failed"),
        (source.store, "tied", "stored"),
    ]


@pytest.mark.parametrize(
    ("stores", "said"),
    [(("a", "./a"), "the same store"), (("a", "b"), "no store at a"), (("", "b"), "each store")],
)
def test_a_slip_creates_nothing(tmp_path, stores, said):
    done = run("copy", *stores, cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, []) and said in done.stderr
