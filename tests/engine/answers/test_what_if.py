"""What-if and `seats` against reading the changed document afresh."""

import random
from collections import Counter
from itertools import zip_longest

import pytest

from stablelattice import (
    InputError,
    Market,
    NoSuchMatchingError,
    Ranking,
    Slots,
    SubmittedMarket,
    WhatIf,
    allocate,
    break_ties,
    seats,
    solve,
)
from stablelattice.answers.provenance import record
from tests.engine.answers.documents import BUDGET, RULES, crowded, edited, read, seeds, supervised
from tests.engine.random_markets import market_of, random_document

KINDS = {
    "rankings": crowded,
    "few ties": lambda seed: crowded(seed, ties=0.01),
    "other rules": lambda seed: crowded(seed, ["ranking", "caps", "reserves", "slots"]),
    "supervisors": supervised,
}


def some_change(document, draw):
    with_quota = [firm for firm, entry in document["firms"].items() if "quota" in entry]
    quotas = {firm: draw.randint(2, 4) for firm in with_quota if draw.random() < 0.3}
    firms = [firm for firm in document["firms"] if firm not in quotas and draw.random() < 0.15]
    return WhatIf(quotas, draw.sample(list(document["workers"]), draw.randint(1, 2)), firms)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", KINDS)
def test_what_if_equals_solving_afresh(kind, rule, tmp_path):
    moved = 0
    for seed in seeds(8 if rule in RULES[:2] else 4):
        document = KINDS[kind](seed)
        change = some_change(document, random.Random(seed))
        objective = ["worker-optimal", "firm-optimal", "egalitarian"][seed % 3]
        lattice = solve(read(document, rule, tmp_path))
        found = allocate(lattice, objective, what_if=change, budget=BUDGET)
        changed = edited(document, change.seats, {*change.without_workers, *change.without_firms})
        fresh = allocate(solve(read(changed, rule, tmp_path)), objective)
        assert (found.workers, found.firms) == (fresh.workers, fresh.firms), seed
        assert record(found.lattice) == record(fresh.lattice), seed

        pairs = set(lattice.best(objective).matching)
        for worker, before, after in found.changes:
            assert before != after
            pairs ^= {(firm, worker) for firm in set(before) ^ set(after)}
            moved += worker in found.workers
        assert pairs == set(fresh.pairs)
    assert moved


@pytest.mark.parametrize("rule", RULES)
def test_a_change_that_removes_the_last_tie(rule, tmp_path):
    document = {"firms": {"f": {"ranking": [["a", "b"], "c"]}}}
    document["workers"] = {name: {"ranking": ["f"]} for name in "abc"}
    change = WhatIf(without_workers=["a"])
    found = allocate(solve(read(document, rule, tmp_path)), what_if=change)
    fresh = solve(read(edited(document, {}, {"a"}), rule, tmp_path))
    assert found.pairs == (("f", "b"),)
    assert record(found.lattice) == record(fresh)
    assert found.market.fingerprint() == fresh.market.fingerprint()


def test_the_effect_is_judged_on_the_lists_as_they_were():
    """With `gone` withdrawn, y's second choice is her first, and she is still worse off."""
    firms = {"a": ["z"], "b": ["y", "z"], "c": ["z"], "d": Ranking(["x"], 0), "gone": ["y"]}
    workers = {"x": ["d"], "y": ["gone", "b"], "z": [["b", "c"], "a"]}
    lattice = solve(break_ties(SubmittedMarket(firms, workers), "name"))
    found = allocate(lattice, what_if=WhatIf({"d": 1}, without_firms=["gone"]))
    assert list(found.effect()) == [
        "The moves leave 1 worker better off, 1 worse off and 1 neither."
    ]
    assert list(allocate(lattice, what_if=WhatIf(without_workers=["y"])).effect()) == []


def tiers_gained(before, after):
    old, new = ([tier for _, tier in row.partners] for row in (before, after))
    return old != new and all(a >= b for a, b in zip_longest(old, new, fillvalue=99))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", KINDS)
def test_seats_equal_solving_afresh(kind, rule, tmp_path):
    seen = Counter()
    for seed in seeds(12 if rule in RULES[:2] else 2):
        document = KINDS[kind](seed)
        market = read(document, rule, tmp_path)
        now, told = allocate(solve(market)), []
        found = seats(market, BUDGET, progress=lambda *done, told=told: told.append(done))
        quotas = {firm: e["quota"] for firm, e in document["firms"].items() if "quota" in e}
        assert sorted(seat.firm for seat in found) == sorted(quotas)
        assert told == [(done + 1, len(quotas)) for done in range(len(quotas))]
        assert [seat[1:] for seat in found] == sorted((seat[1:] for seat in found), reverse=True)
        for firm, placed, better in found:
            larger = edited(document, {firm: quotas[firm] + 1}, ())
            then = allocate(solve(read(larger, rule, tmp_path)))
            assert placed == len(then.pairs) - len(now.pairs), (seed, firm)
            if all(set(entry) == {"quota", "ranking"} for entry in document["workers"].values()):
                gains = map(tiers_gained, now.workers.values(), then.workers.values())
                assert better == sum(gains), (seed, firm)
            seen[placed, better > 1] += 1
    assert len(seen) > 1


def test_seats_without_the_law_of_aggregate_demand():
    differing = 0
    for seed in seeds(25):
        market = market_of(random_document(seed, ["star", "caps", "reserves"]))
        now = allocate(solve(market))
        for firm, placed, better in seats(market):
            then = allocate(now.lattice, what_if=WhatIf({firm: now.firms[firm].quota + 1}))
            assert (placed, better) == (len(then.pairs) - len(now.pairs), len(then.changes))
            differing += better > 1
    assert differing > 10


def test_a_seat_that_lets_others_trade():
    """Following the vacancy would find only z's gain; with z out of the way, x and y swap."""
    firms = {"a": ["y", "z", "x"], "b": ["x", "y"], "c": Ranking(["z"], 0)}
    market = Market(firms, {"x": ["a", "b"], "y": ["b", "a"], "z": ["c", "a"]})
    assert ("c", 1, 3) in seats(market)


MARKET = Market({"a": ["x", "y"], "b": Slots([["y"]])}, {"x": ["a"], "y": ["a", "b"]})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (WhatIf({"aa": 1}), "unknown firm 'aa'; did you mean 'a'"),
        (WhatIf(without_workers=["a"]), "unknown worker 'a'"),
        (WhatIf({"a": -1}), "0 or more"),
        (WhatIf({"b": 2}), "ranking"),
        (WhatIf({"a": 2}, without_firms=["a"]), "withdraw"),
    ],
)
def test_a_change_that_cannot_be_made(change, message):
    with pytest.raises(InputError, match=message):
        allocate(solve(MARKET), what_if=change)


def test_constraints_are_those_of_the_changed_market():
    lattice = solve(MARKET)
    found = allocate(lattice, force=[("a", "y")], what_if=WhatIf({"a": 2}))
    assert found.changes == [("y", ["b"], ["a"])]
    assert "no forced or forbidden pair" in list(found.sentences())[-1]
    without_x = WhatIf(without_workers=["x"])
    found = allocate(lattice, "weights", [], [("b", "x")], {("a", "x"): 1}, what_if=without_x)
    assert found.changes == [("x", ["a"], []), ("y", ["b"], ["a"])]
    with pytest.raises(NoSuchMatchingError):
        allocate(lattice, force=[("a", "x")], what_if=without_x)
