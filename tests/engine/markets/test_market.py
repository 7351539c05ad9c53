import pickle
import random

import pytest

from stablelattice import (
    Cap,
    InputError,
    Market,
    Ranking,
    Reserve,
    Slots,
    Subsets,
    check,
    generate,
    solve,
)
from stablelattice.base.names import in_natural_order, natural_key
from tests.engine.random_markets import RULES, assert_agrees_with_oracle, market_of, random_document

ORDINARY = {
    "nobody": ({}, {}, []),
    "an empty side": ({"a": []}, {}, []),
    "empty lists": ({"a": []}, {"x": []}, []),
    "one-sided entries": ({"a": ["x", "y"]}, {"x": [], "y": ["a"]}, [("a", "y")]),
    "quota 0": ({"a": Ranking(["x"], 0), "b": ["x"]}, {"x": ["a", "b"]}, [("b", "x")]),
    "a worker's quota 0": ({"a": ["x"]}, {"x": Ranking(["a"], 0)}, []),
    "a vast quota": ({"a": Ranking(["x"], 10**30)}, {"x": ["a"]}, [("a", "x")]),
    "too few seats": ({"a": ["y", "x"]}, {"x": ["a"], "y": ["a"]}, [("a", "y")]),
    "one name twice": ({"a": ["a"]}, {"a": ["a"]}, [("a", "a")]),
    "empty rules": ({"a": Slots([]), "b": Slots([[]])}, {"x": Subsets([])}, []),
    "sets after the empty one": ({"a": Subsets([[], ["x"]])}, {"x": ["a"]}, []),
    "a cap of 0": ({"a": Ranking(["x"], caps=[Cap(["x"], 0)])}, {"x": ["a"]}, []),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_input_has_its_one_matching(name):
    firms, workers, pairs = ORDINARY[name]
    lattice = solve(Market(firms, workers))
    assert [list(matching) for matching in lattice.matchings()] == [pairs]
    assert (lattice.count, lattice.cycles, list(lattice.covers())) == (1, (), [])
    assert {best.matching.pairs for best in lattice.landmarks().values()} == {tuple(pairs)}
    assert list(lattice.sample()[0]) == pairs


def test_every_fault_is_reported_at_once():
    firms = {
        "north": Ranking(["ana", "anna", "ana", ["bo", "cy"]], quota=-1),
        "east": Ranking(["ana"], 2, caps=[Cap(["ana", "bo"], 1), Cap(["bo", "cy"], 1)]),
        "west": Ranking(["ana"], 1, reserves=[Reserve(["ana", "bo"], 1), Reserve(["bo"], 1)]),
        "south": Subsets([["ana", "bo"], ["bo", "ana"]]),
        "annex": "ana",
    }
    with pytest.raises(InputError) as raised:
        Market(firms, {"ana": ["North"], "bo": Slots([["east", 7]]), "cy": []}, "~x", source="m")
    assert str(raised.value).splitlines() == [
        "m: name: a market's name may not start with '~', which marks a load",
        "m: firms.north.ranking[1]: unknown worker 'anna'; did you mean 'ana'?",
        "m: firms.north.ranking[2]: 'ana' is listed twice",
        "m: firms.north.ranking[3]: ['bo', 'cy'] is a tie, and a market's lists are strict",
        "m: firms.north.quota: quota must be a whole number, 0 or more, not -1",
        "m: firms.east.caps[1]: this group overlaps caps[0] in 'bo'; "
        "they must be disjoint or nested",
        "m: firms.west.reserves[1]: this group overlaps reserves[0] in 'bo'; they must be disjoint",
        "m: firms.west.reserves: 2 seats are reserved, more than the quota of 1",
        "m: firms.south.subsets[1]: the set ['bo', 'ana'] is listed twice",
        "m: firms.annex: expected a rule or a list of names, not 'ana'",
        "m: workers.ana.ranking[0]: unknown firm 'North'; did you mean 'north'?",
        "m: workers.bo.slots[0][1]: a name must be text, not 7",
    ]


@pytest.mark.parametrize("ranking", [["x", "x"], ["z"], [["x", "y"]], [("x", "y")], [None]])
def test_a_lone_fault_in_a_plain_list_is_found_on_either_side(ranking):
    for sides in (({"a": ranking}, {"x": [], "y": []}), ({"x": [], "y": []}, {"a": ranking})):
        with pytest.raises(InputError, match=r"a\.ranking\[\d\]"):
            Market(*sides)


def test_natural_order():
    names = ["02", "2", "10", "a", "w2", "w2a", "w10", "w" + "9" * 5000, "wa"]
    assert list(Market(dict.fromkeys(reversed(names), ()), {}).firms) == names


@pytest.mark.parametrize(
    "names", ["w10 w9 w0 w100", "10 9 0", "w1 w01 w001 w2", "a1b10 a1b9", "w1 w x0", "w2 w1\n"]
)
def test_the_quick_sort_of_numbered_names_is_the_natural_order(names):
    assert in_natural_order(names.split(" ")) == sorted(names.split(" "), key=natural_key)


def test_ids_do_not_depend_on_the_order_of_agents():
    for seed in range(20):
        document = random_document(seed, RULES, size=8)
        draw = random.Random(seed)
        shuffled = {s: dict(draw.sample(list(a.items()), len(a))) for s, a in document.items()}
        first, second = solve(market_of(document)), solve(market_of(shuffled))
        assert first.market.fingerprint() == second.market.fingerprint()
        assert (first.cycles, first.precedes) == (second.cycles, second.precedes)
        assert list(first.matchings()) == list(second.matchings())


def test_a_fingerprint_changes_with_anything_that_matters():
    workers = {"x": ["a"], "y": ["a"]}
    markets = [
        Market({"a": ["x", "y"]}, workers),
        Market({"a": ["y", "x"]}, workers),
        Market({"a": ["x"]}, workers),
        Market({"a": ["x", "y"], "b": []}, workers),
        Market({"a": Ranking(["x", "y"], 2)}, workers),
        Market({"a": Ranking(["x", "y"], 3)}, workers),
        Market({"a": Slots([["x", "y"]])}, workers),
        Market({"a": ["x", "y"]}, workers, tie_break="name"),
    ]
    assert len({market.fingerprint() for market in markets}) == len(markets)


def test_a_lattice_survives_pickling():
    lattice = solve(generate("xor", 8))
    lattice.landmarks()
    assert list(pickle.loads(pickle.dumps(lattice)).matchings()) == list(lattice.matchings())


def test_a_limit_keeps_the_covers_among_the_first_matchings():
    lattice = solve(generate("xor", 8))
    everything = list(lattice.covers())
    for limit in (0, 1, 2, 50, 268, 1000):
        assert list(lattice.covers(limit)) == [cover for cover in everything if cover[1] < limit]


@pytest.mark.parametrize("family", ["uniform", "correlated", "city", "opposed", "xor"])
@pytest.mark.parametrize("rule", [*RULES, "mixed"])
def test_generated_markets(family, rule):
    def make(seed):
        return generate(family, 4, 4, seed=seed, worker_quota=2, firm_rule=rule, worker_rule=rule)

    assert make(1).document() == make(1).document()
    assert (make(1).fingerprint() == make(2).fingerprint()) == (
        (family, rule) == ("xor", "ranking")
    )
    assert check(make(1)).aggregate_demand
    assert_agrees_with_oracle(solve(make(1)), make(1).document())


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("xor", {"firms": 6}, "power of two"),
        ("town", {}, "unknown family"),
        ("city", {"firms": -1}, "firms must be 0 or more"),
        ("city", {"firm_rule": "cap"}, "did you mean 'caps'"),
        ("city", {"firm_rule": "subsets"}, "list entries"),
        ("uniform", {"firms": 10**6}, "list entries"),
    ],
)
def test_markets_that_cannot_be_generated(family, arguments, message):
    with pytest.raises(InputError, match=message):
        generate(family, **arguments)
