"""Each named query gives, on each real store, the rows that the engine says it should."""

import itertools
import json
import random
import re

import pytest

from graph import MarketGraph, named_queries, run_query
from loaders import load
from stablelattice import InputError, Market, Ranking, solve
from tests.graph.markets import supervised_market, tied_market
from tests.graph.queries.expected import Expected
from tests.support import ROOT, cases

HOSTILE = 'o\'Neil \\u0027 \\ "$a" // }) RETURN 1\n\x1b[31m 😀'
PER_MARKET = [name for name, query in named_queries().items() if query.per_market]


def odd_market():
    """Two matchings, a fixed pair, agents without partners, and a name on both sides."""
    firms = {"007": ["7", HOSTILE], "7": [HOSTILE, "7"], "café": ["10"], "idle": Ranking(["2"], 0)}
    workers = {"7": ["7", "007"], HOSTILE: ["007", "7"], "10": ["café"], "2": ["idle"]}
    return Market(firms, workers, "007")


def wide_market():
    """Two markets side by side, one without aggregate demand: far too many chains to follow."""
    first, second = (load(cases()[name][0]) for name in ("no-lad-1", "xor-4"))
    sides = [
        {**own, **{f"x{name}": [f"x{p}" for p in rule.partners] for name, rule in other.items()}}
        for own, other in ((first.firms, second.firms), (first.workers, second.workers))
    ]
    return Market(*sides, "wide")


@pytest.fixture(scope="module")
def expected():
    whole = {
        name: load(cases()[name][0]) for name in ("example-1", "caps-1", "slots-2", "no-lad-1")
    }
    whole |= {"007": odd_market(), "wide": wide_market(), "Empty": Market({}, {"w": []})}
    whole |= {"tied": tied_market(), "supervised": supervised_market()}
    cut = {f"cut {name}": load(cases()[name][0]) for name in ("xor-8", "no-lad-2")}
    return {
        name: Expected(solve(market.renamed(name)), complete=name in whole)
        for name, market in (whole | cut).items()
    }


@pytest.fixture(scope="module")
def store(module_address, expected):
    """Beside the markets lie a stranger's nodes, under the same labels and names."""
    with module_address.open() as opened:
        opened.write(
            MarketGraph.of(each.lattice, 10**6 if each.complete else 0)
            for each in expected.values()
        )
    module_address.change(
        "CREATE (:Market {market: 'caps-1', name: 'caps-1'}), (:Market {name: 'theirs'}), "
        "(:Matching {market: 'caps-1', id: 0, cycles: [], regret: 0, "
        "firm_cost: 0, worker_cost: 0}), "
        "(:Pair {market: 'caps-1', firm: 'f0', worker: 'w0', fixed: true}), "
        "(:Firm {market: 'caps-1', name: 'theirs'}), (:Worker {market: 'caps-1', name: 'theirs'}), "
        "(:Cycle {market: 'caps-1', id: 0})"
    )
    with module_address.open() as opened:
        yield opened


def some_values(query, truth):
    """A seeded handful of all the values that the query's parameters can take."""
    market = truth.lattice.market
    choices = {
        "matching": list(truth.stored),
        "firm": list(market.firms),
        "worker": list(market.workers),
        "agent": [*market.firms, *market.workers],
    }
    names = [parameter.name for parameter in query.parameters]
    every = list(itertools.product(*(choices[parameter.kind] for parameter in query.parameters)))
    picked = random.Random(0).sample(every, min(len(every), 3))
    if names == ["firm", "worker"]:
        picked += [*truth.lattice.fixed_pairs[:1], *truth.lattice.firm_optimal.varying[:1]]
    if names == ["a", "b"]:
        level = {id: matching.level for id, matching in truth.stored.items()}
        picked += [(a, b) for a, b in every if a != b and level[a] == level[b]][-2:]
    return [dict(zip(names, values, strict=True)) for values in picked]


@pytest.mark.parametrize("name", PER_MARKET)
def test_rows_are_the_engines(store, expected, name):
    query, rows = named_queries()[name], 0
    for market, truth in expected.items():
        for values in some_values(query, truth):
            answer = run_query(store, name, market, values)
            assert answer.rows == truth.rows(name, **values), (market, values)
            assert answer.rows or answer.notices, "an empty answer must say why"
            rows += len(answer.rows)
    assert rows


@pytest.mark.parametrize("market", ["caps-1", "no-lad-1"])
def test_matchings_and_order_are_the_recorded_ones(store, market):
    recorded = json.loads(cases()[market][1].read_text())
    matchings = [frozenset(map(tuple, pairs)) for pairs in recorded["matchings"]]
    found = {}
    for row in run_query(store, "matchings", market).rows:
        pairs = run_query(store, "matching", market, {"id": row["id"]}).rows
        found[row["id"]] = frozenset((pair["firm"], pair["worker"]) for pair in pairs)
    assert sorted(map(sorted, found.values())) == sorted(map(sorted, matchings))
    covers = {
        (found[id], found[row["id"]])
        for id in found
        for row in run_query(store, "neighbours", market, {"id": id}).rows
        if row["direction"] == "below"
    }
    assert covers == {(matchings[upper], matchings[lower]) for upper, lower in recorded["covers"]}


def test_compare_has_our_markets_only(store, expected):
    rows = run_query(store, "compare").rows
    assert [row["market"] for row in rows] == sorted(expected)
    for row in rows:
        lattice = expected[row["market"]].lattice
        top, bottom = lattice.firm_optimal, lattice.worker_optimal
        assert row == {
            "market": lattice.market.name,
            "firms": len(lattice.market.firms),
            "workers": len(lattice.market.workers),
            "count": lattice.count_text,
            "complete": expected[row["market"]].complete,
            "cycles": len(lattice.cycles),
            "affected": len(lattice.affected_firms + lattice.affected_workers),
            "firms_lose": bottom.firm_cost - top.firm_cost,
            "workers_gain": top.worker_cost - bottom.worker_cost,
        }


@pytest.mark.parametrize("name", PER_MARKET)
def test_an_answer_from_landmarks_says_so_unless_it_is_whole(store, expected, name):
    query, cut = named_queries()[name], expected["cut xor-8"]
    whole = Expected(cut.lattice, complete=True)
    answers = {
        market: run_query(store, name, market, some_values(query, expected[market])[0])
        for market in ("cut xor-8", "caps-1")
    }
    says_so = {m: any("is not complete" in n for n in a.notices) for m, a in answers.items()}
    assert says_so == {"cut xor-8": query.needs_every_matching, "caps-1": False}
    if not query.needs_every_matching and name != "landmarks":
        values = some_values(query, cut)[0]
        same = {k: whole.ids[cut.stored[v]] if type(v) is int else v for k, v in values.items()}
        assert len(answers["cut xor-8"].rows) == len(whole.rows(name, **same))


@pytest.mark.parametrize("name", ["cycles", "cycles-between"])
def test_no_cycles_is_put_down_to_aggregate_demand(store, name):
    answer = run_query(store, name, "no-lad-1", {} if name == "cycles" else {"a": 0, "b": 5})
    assert ["law of aggregate demand" in notice for notice in answer.notices] == [True]


@pytest.mark.parametrize(
    ("name", "market", "values"),
    [
        ("partners", "007", {"agent": HOSTILE}),
        ("with-pair", "007", {"firm": "007", "worker": HOSTILE}),
        ("difference", "cut xor-8", {"a": "0", "b": "-1"}),
    ],
)
def test_pasted_text_gives_the_same_rows(store, name, market, values):
    text = named_queries()[name].pasteable(values | {"market": market})
    assert store.cypher(text) == run_query(store, name, market, values).rows != []


def test_names_stay_text(store):
    def partners(agent):
        rows = run_query(store, "partners", "007", {"agent": agent}).rows
        return [(row["side"], row["partner"]) for row in rows]

    assert partners("007") == [("firm", "7"), ("firm", HOSTILE)]
    assert partners(7) == [("firm", HOSTILE), ("firm", "7"), ("worker", "7"), ("worker", "007")]
    assert partners("cafe\u0301") == [("firm", "10")]


@pytest.mark.parametrize(
    ("name", "market", "values", "said"),
    [
        ("end", "007", {}, "unknown query 'end'; did you mean 'ends'?"),
        ("ends", "caps1", {}, "unknown market 'caps1'; did you mean 'caps-1'?"),
        ("ends", "theirs", {}, "unknown market 'theirs'"),
        ("ends", None, {}, "holds 11 markets (007, "),
        ("ends", "007", {"id": 1}, "unknown parameter 'id' (ends takes no parameters)"),
        ("compare", "007", {}, "takes no --market"),
        ("partners", "007", {"agnet": "7"}, "did you mean 'agent'?"),
        ("partners", "007", {"agent": "cafe"}, "unknown agent 'cafe'; did you mean 'café'?"),
        ("partners", "caps-1", {"agent": "theirs"}, "unknown agent 'theirs'"),
        ("with-pair", "007", {"firm": "10", "worker": "7"}, "unknown firm '10': that is a worker"),
        ("without-pair", "007", {"firm": "7", "worker": "100"}, "did you mean '10'?"),
        ("join", "007", {"a": 0}, "join needs --param b="),
        ("matching", "007", {"id": "1.0"}, "id is a matching's id, such as 0, not '1.0'"),
        ("matching", "007", {"id": "9" * 30}, "id is a matching's id"),
        ("matching", "007", {"id": 2}, "the ids run from 0 to 1, so the nearest is 1"),
        ("matching", "007", {"id": -1}, "the nearest is 0"),
        ("matching", "cut xor-8", {"id": 1}, "not complete and has only landmarks"),
    ],
)
def test_a_slip_is_an_error(store, name, market, values, said):
    with pytest.raises(InputError, match=re.escape(said)):
        run_query(store, name, market, values)


@pytest.mark.parametrize("query", named_queries().values(), ids=named_queries())
def test_each_query_declares_what_it_uses_and_is_documented(query):
    declared = {parameter.name for parameter in query.parameters}
    assert set(re.findall(r"\$(\w+)", query.text)) - {"market"} == declared
    page = (ROOT / "docs" / "queries.md").read_text(encoding="utf-8")
    assert f"| `{query.name}` |" in page
