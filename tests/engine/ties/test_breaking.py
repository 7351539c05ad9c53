import hashlib
from collections import Counter

import pytest

from stablelattice import (
    InputError,
    Ranking,
    Slots,
    SubmittedMarket,
    break_ties,
    compare_rules,
    generate,
    solve,
)
from tests.engine.ties.tied_markets import submitted, tied_document
from tests.ties_oracle import Oracle

MARKET = SubmittedMarket(
    {"north": Ranking(["w1", ["w10", "w2"], "w3"], 2), "annex": Slots([[["w3", "w2"]], ["w1"]])},
    {"w1": [{"north", "annex"}], "w2": ["north", "annex"], "w3": ["annex"], "w10": ["north"]},
)


def test_a_strict_market_keeps_its_tiers():
    strict = break_ties(MARKET, "name")
    north = strict.firms["north"]
    assert north.partners == ("w1", "w2", "w10", "w3")
    assert [north.tier(w) for w in north.partners] == [1, 2, 2, 3]
    assert strict.document()["firms"]["annex"] == {"slots": [["w2", "w3"], ["w1"]]}
    assert strict.submitted.document() == MARKET.document()
    assert MARKET.document()["firms"]["north"]["ranking"] == ["w1", ["w2", "w10"], "w3"]
    lattice = solve(strict)
    assert (lattice.ranks["north", "w10"], lattice.tiers["north", "w10"]) == ((3, 1), (2, 1))


def test_a_lottery_is_the_documented_hash():
    for seed in range(8):
        tickets = {w: hashlib.sha256(f"lottery:{seed}:workers:{w}".encode()) for w in ("w2", "w10")}
        expected = sorted(tickets, key=lambda worker: tickets[worker].digest())
        strict = break_ties(MARKET, "lottery", seed)
        assert list(strict.firms["north"].partners[1:3]) == expected
        again = break_ties(break_ties(MARKET, "name"), strict.tie_break)
        assert again.fingerprint() == strict.fingerprint()


@pytest.mark.parametrize(
    ("rule", "message"),
    [("lottery", "needs --seed"), ("most-plcaed", "did you mean 'most-placed'")],
)
def test_bad_rules(rule, message):
    with pytest.raises(InputError, match=message):
        break_ties(MARKET, rule)


def test_a_market_as_submitted_is_never_solved_in_silence():
    with pytest.raises(InputError, match="break_ties"):
        solve(MARKET)


@pytest.mark.parametrize("rule", ["most-placed:0", "improved-lottery:0"])
def test_markets_with_nothing_to_match(rule):
    nobody = SubmittedMarket({}, {})
    no_seat = SubmittedMarket({"a": Ranking([["x", "y"]], 0)}, {"x": ["a"], "y": []})
    unreturned = SubmittedMarket({"a": Ranking([["x", "y"]], 10**30)}, {"x": [], "y": []})
    for market in (nobody, no_seat, unreturned):
        assert solve(break_ties(market, rule)).worker_optimal.pairs == ()
        assert compare_rules(market, 2).chances == {}


@pytest.mark.parametrize("shape", ["many-to-one", "many-to-many", "supervised"])
def test_the_report_is_that_of_each_lottery_solved(shape):
    lucky = 0
    for seed in range(10):
        document = tied_document(seed, shape)
        market, judge = submitted(document), Oracle(document)
        report = compare_rules(market, 6, seed)
        drawn = [solve(break_ties(market, "lottery", seed + n)).worker_optimal for n in range(6)]
        times = Counter(pair for matching in drawn for pair in matching)
        assert report.chances == {pair: n / 6 for pair, n in times.items()}
        assert [each.pairs for each in report.draws] == [len(m.pairs) for m in drawn]
        assert set(report.lucky) == {w for (_, w), n in times.items() if n < 6}
        lots = [judge.lots(list(matching), 1) for matching in drawn]
        assert set(report.lucky_tier) == {w for own in lots for w in own if own[w] != lots[0][w]}
        assert report.placed == {w: sum(bool(own[w]) for own in lots) / 6 for w in lots[0]}
        firsts = [sum(tiers.count(1) for tiers in own.values()) for own in lots]
        assert [each.tiers[0] for each in report.draws] == firsts
        assert report.rules["most-placed"].pairs == report.markets["most-placed"].placement.pairs
        lucky += len(report.lucky_tier)
    assert lucky


def test_generated_ties_and_supervisors():
    market = generate("city", 6, 60, list_length=4, firm_tiers=3, worker_tiers=2, supervised=2)
    assert market.tie_break == "name" and len(market.supervisors) == 3
    assert market.fingerprint() == break_ties(market, "name").fingerprint()
    for agents, most in ((market.supervisors, 3), (market.workers, 2)):
        assert max(rule.tier(rule.partners[-1]) for rule in agents.values()) == most
    with pytest.raises(InputError, match="not with slots"):
        generate("uniform", firm_rule="slots", firm_tiers=2)
