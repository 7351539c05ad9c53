"""The choosers that remember, against choosing afresh; and slots written as blocks of seats."""

import pickle
import random

import pytest

from pipeline.reports.trace import trace
from stablelattice import (
    Cap,
    InputError,
    Market,
    Ranking,
    Reserve,
    Slots,
    SubmittedMarket,
    break_ties,
    generate,
    solve,
)
from stablelattice.markets.changes import changed
from stablelattice.markets.rules import chooser_of, from_entry, stated_quota
from tests import oracle
from tests.engine.random_markets import as_functions

NAMES = [f"w{number}" for number in range(14)]


def nested_caps(names, draw):
    if len(names) < 2:
        return []
    cut = draw.randrange(1, len(names))
    own = [{"members": names, "max": draw.randint(0, len(names) // 2 + 1)}] * draw.randint(0, 1)
    return [*nested_caps(names[:cut], draw), *own, *nested_caps(names[cut:], draw)]


def random_entry(rule, draw):
    ranking, others = draw.sample(NAMES, 12), draw.sample(NAMES, 14)
    if rule == "caps":
        return {"quota": draw.randint(0, 8), "ranking": ranking, "caps": nested_caps(others, draw)}
    if rule == "reserves":
        reserves = [{"members": others[g::4], "seats": draw.randint(0, 3)} for g in range(3)]
        quota = sum(reserve["seats"] for reserve in reserves) + draw.randint(0, 3)
        return {"quota": quota, "ranking": ranking, "reserves": reserves}
    lists = (draw.sample(NAMES, draw.randint(0, 10)) for _ in range(4))
    return {"slots": [{"seats": draw.randint(0, 3), "ranking": listed} for listed in lists]}


@pytest.mark.parametrize("rule", ["caps", "reserves", "slots"])
def test_holders_and_proposers_keep_to_the_rule(rule):
    for seed in range(150):
        draw = random.Random(seed)
        entry = random_entry(rule, draw)
        preference = from_entry(entry)
        chooser, names = chooser_of(preference), preference.partners

        def choice(places, entry=entry, names=names):
            return set(map(names.index, oracle.choose(entry, {names[p] for p in places})))

        holder, offered = chooser.holder(), set()
        for place in draw.sample(range(len(names)), len(names)):
            held = set(holder.held())
            offered.add(place)
            assert holder.wants(place) == (place in choice(offered))
            assert set(holder.offer([place])) == (held | {place}) - choice(offered)
            assert set(chooser.choose(offered)) == choice(offered)
        proposer = chooser.proposer(iter)
        held = set(proposer.start())
        for place in draw.sample(range(len(names)), len(names)):
            assert held == set(proposer.holder().held()) == choice(offered)
            for other in held:
                assert set(proposer.instead(other)) == choice(offered - {other}) - held
            offered.remove(place)
            if place in held:
                held = held - {place} | set(proposer.lose([place]))
            else:
                proposer.strike(place)


@pytest.mark.parametrize("rule", ["caps", "reserves", "slots"])
def test_large_quotas_are_the_same_on_the_general_path(rule):
    market = generate("opposed", 6, 120, list_length=4, firm_rule=rule)
    fast, general = solve(market), solve(as_functions(market))
    assert len(fast.cycles) > 20
    assert (fast.fixed_pairs, fast.cycles) == (general.fixed_pairs, general.cycles)
    assert fast.precedes == general.precedes
    assert pickle.loads(pickle.dumps(fast)).cycles == fast.cycles


def test_a_block_stands_for_its_slots_and_stays_a_block():
    written = [{"seats": 2, "ranking": ["a", "b", "c"]}, ["c"], {"seats": 0, "ranking": ["d"]}]
    rule = Slots(written)
    assert rule.slots == (("a", "b", "c"), ("a", "b", "c"), ("c",))
    assert (rule.partners, rule.rank("c"), stated_quota(rule)) == (("a", "b", "c"), 1, 3)
    assert rule.entry() == {"slots": written}
    assert Slots(rule.slots).entry() == {"slots": [["a", "b", "c"], ["a", "b", "c"], ["c"]]}


def test_vast_numbers_of_seats_cost_nothing():
    firms = {
        "n": Slots([{"seats": 10**30, "ranking": ["a", "b"]}]),
        "s": Ranking(["c", "a"], 10**30, reserves=[Reserve(["a"], 10**29)]),
        "w": Ranking(["d"], 10**30, caps=[Cap(["d"], 10**29)]),
    }
    market = Market(firms, {"a": ["n"], "b": ["n"], "c": ["s"], "d": ["w"]})
    assert len(solve(market).fixed_pairs) == 4


def test_a_trace_shows_a_block_with_its_seats():
    firms = {"n": Slots([{"seats": 2, "ranking": ["a", "b", "c"]}]), "s": Slots([["c", "a"]])}
    lines = list(trace(Market(firms, {"a": ["s", "n"], "b": ["n"], "c": ["n", "s"]}), None))
    assert {"    n: a, b, c (2 seats)", "    s: c, a"} <= set(lines)


def test_ties_in_a_block():
    firms = {"n": Slots([{"seats": 2, "ranking": ["c", ["b", "a"]]}])}
    market = break_ties(SubmittedMarket(firms, dict.fromkeys("abc", ("n",))), "name")
    rule = market.firms["n"]
    assert rule.entry() == {"slots": [{"seats": 2, "ranking": ["c", "a", "b"]}]}
    assert rule.submitted() == {"slots": [{"seats": 2, "ranking": ["c", ["a", "b"]]}]}
    assert from_entry(rule.entry(), rule.submitted()).tier("b") == 2
    assert solve(market).tiers == {("n", "a"): (2, 1), ("n", "c"): (1, 1)}


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        (Slots([{"seats": -1, "ranking": ["a"]}]), r"slots\[0\]\.seats: seats must be a whole"),
        (Slots([{"seats": 0, "ranking": ["z"]}]), r"slots\[0\]\.ranking\[0\]: unknown worker"),
        (Slots([["a"], {"seats": 2, "ranking": ["z"]}]), r"slots\[1\]\.ranking\[0\]: unknown"),
        (Slots([["a", "a"]]), r"slots\[0\]\[1\]: 'a' is listed twice"),
        (Ranking(["a", "z"], caps=[Cap(["z"], 1)]), r"caps\[0\]\.members\[0\]: unknown"),
        (Ranking(["a"], caps=[Cap(["z"], 1)]), r"caps\[0\]\.members\[0\]: unknown"),
        (Ranking(["a", "a"], reserves=[Reserve(["a"], 1)]), r"ranking\[1\]: 'a' is listed twice"),
        (Ranking([["a"]], reserves=[Reserve(["a"], 1)]), r"ranking\[0\]: \['a'\] is a tie"),
    ],
)
def test_a_lone_fault_in_a_rule_is_found(rule, fault):
    with pytest.raises(InputError, match=fault):
        Market({"n": rule}, {"a": []})


def test_whoever_withdraws_leaves_every_group():
    firms = {"n": Ranking(["a"], 2, reserves=[Reserve(["a", "b"], 2)]), "s": Slots([["b", "a"]])}
    market = Market(firms, {"a": ["n"], "b": ["s"]})
    assert changed(market, without_workers=["b"]).document()["firms"] == {
        "n": {"quota": 2, "ranking": ["a"], "reserves": [{"members": ["a"], "seats": 2}]},
        "s": {"slots": [["a"]]},
    }
    with pytest.raises(InputError, match=r"(?s)unknown firm 'x'.*2 seats are reserved.*no quota"):
        changed(market, {"x": 1, "n": 1, "s": 2})
