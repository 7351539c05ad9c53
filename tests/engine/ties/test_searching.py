"""`most-placed` and `improved-lottery` against an oracle that tries every matching."""

from collections import Counter

import numpy as np
import pytest

from stablelattice import break_ties, generate, solve, stability
from stablelattice.base.budget import Work
from stablelattice.ties import improving, placing
from stablelattice.ties.bounds import most_pairs, relaxed_bound, trimmed
from stablelattice.ties.possible import Possible
from tests import oracle
from tests.engine.random_markets import RULES
from tests.engine.ties.tied_markets import SEEDS, opposed_document, submitted, tied_document
from tests.ties_oracle import Oracle

SHAPES = ["one-to-one", "many-to-one", "many-to-many", "supervised"]


def outcome(market):
    return frozenset(solve(market).worker_optimal)


@pytest.mark.parametrize("shape", SHAPES)
def test_both_rules_are_exact_on_small_markets(shape):
    differing = Counter()
    for seed in range(SEEDS):
        document = tied_document(seed, shape)
        judge, market = Oracle(document), submitted(document)
        weak = judge.stable("weak")
        drawn = outcome(break_ties(market, "lottery", seed))

        most = break_ties(market, "most-placed", seed)
        best = max(map(judge.score, weak))
        assert outcome(most) in weak, seed
        assert judge.score(outcome(most)) == best, seed
        assert (most.placement.pairs, most.placement.bound) == (best[0], best[0]), seed
        assert most.placement.proved
        assert most.submitted.document() == market.document()

        improved = break_ties(market, "improved-lottery", seed)
        found = outcome(improved)
        assert found in weak and judge.no_worse(found, drawn), seed
        assert not [m for m in weak if judge.no_worse(m, found) and not judge.no_worse(found, m)]
        before, after = judge.lots(drawn, 1), judge.lots(found, 1)
        assert improved.gained == sum(before[w] != after[w] for w in before), seed
        assert improved.undominated
        differing.update(placed=best[0] > len(drawn), gained=improved.gained > 0)
    assert min(differing["placed"], differing["gained"]) >= SEEDS // 30, differing


@pytest.mark.parametrize("shape", SHAPES)
def test_flows_alone_stay_stable_and_their_bound_is_true(shape, monkeypatch):
    """Large markets get no CP-SAT, so here small ones go without it too."""
    for module in (placing, improving):
        monkeypatch.setattr(module, "within_reach", lambda *_, **__: False)
    optima = 0
    for seed in range(SEEDS // 3):
        document = tied_document(seed, shape)
        judge, market = Oracle(document), submitted(document)
        weak = judge.stable("weak")
        most = break_ties(market, "most-placed", seed, budget=15_000)
        assert outcome(most) in weak, seed
        assert len(outcome(most)) == most.placement.pairs <= max(map(len, weak)), seed
        assert max(map(len, weak)) <= most.placement.bound, seed
        optima += most.placement.pairs == max(map(len, weak))
        improved = outcome(break_ties(market, "improved-lottery", seed))
        assert improved in weak, seed
        assert judge.no_worse(improved, outcome(break_ties(market, "lottery", seed))), seed
    assert optima >= 0.95 * (SEEDS // 3)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_linear_bound_is_true_however_early_it_stops(shape):
    tighter = 0
    for seed in range(SEEDS // 2):
        document = tied_document(seed, shape)
        possible = Possible.of(break_ties(submitted(document), "name"))
        possible = possible.only(np.all([s.quotas[s.agents] > 0 for s in possible.limits], axis=0))
        if len(possible):
            bounds = [relaxed_bound(possible, Work(10**6), steps) for steps in (1, 20, 10**5)]
            assert min(bounds) >= max(map(len, Oracle(document).stable("weak"))), seed
            tighter += bounds[-1] < most_pairs(possible)
    assert tighter >= SEEDS // 50


def test_the_bound_of_a_market_too_large_for_cp_sat_is_below_its_largest_matching():
    market = generate("city", 25, 500, list_length=4, firm_tiers=20, seed=1)
    found = break_ties(market, "most-placed", budget=400_000).placement
    assert found.pairs <= found.bound < most_pairs(trimmed(Possible.of(market)))


def worker_tiers(market, matching):
    return {
        name: sorted(rule.tier(f) for f, w in matching if w == name)
        for name, rule in market.workers.items()
    }


@pytest.mark.parametrize(
    "rules", [["ranking", "caps"], ["ranking", "reserves"], RULES], ids="+".join
)
def test_other_rules_stay_stable_and_no_worse_than_the_lottery(rules):
    gains = 0
    for seed in range(SEEDS // 4):
        market = submitted(opposed_document(seed, rules, 0.5))
        drawn = outcome(break_ties(market, "lottery", seed))
        most = break_ties(market, "most-placed", seed, budget=10_000)
        improved = break_ties(market, "improved-lottery", seed)
        for strict in (most, improved):
            assert outcome(strict) in oracle.stable_matchings(strict.document()), seed
            assert strict.submitted.document() == market.document()
        assert len(drawn) <= len(outcome(most)) == most.placement.pairs <= most.placement.bound
        before, after = worker_tiers(market, drawn), worker_tiers(market, outcome(improved))
        for name, tiers in before.items():
            assert len(after[name]) >= len(tiers), seed
            assert all(new <= old for new, old in zip(after[name], tiers, strict=False)), seed
        gains += improved.gained > 0
    assert gains or rules is RULES


@pytest.mark.parametrize("rule", ["caps", "reserves"])
def test_schools_with_caps_or_reserves_still_gain(rule):
    market = generate("city", 12, 360, list_length=4, firm_rule=rule, firm_tiers=3)
    improved = break_ties(market, "improved-lottery", 1)
    assert improved.gained > 10 and not improved.undominated
    assert stability(improved, outcome(improved)).stable
    most = break_ties(market, "most-placed", 1, budget=200_000)
    assert most.placement.pairs > len(outcome(break_ties(market, "lottery", 1)))


def test_the_result_depends_on_the_seed_and_the_budget_alone():
    market = generate("city", 30, 300, list_length=3, firm_tiers=9, worker_tiers=2).submitted
    document = market.document()
    for side in ("firms", "workers"):
        document[side] = dict(reversed(document[side].items()))
        for entry in document[side].values():
            entry["ranking"] = [t if isinstance(t, str) else t[::-1] for t in entry["ranking"]]
    for rule in ("most-placed", "improved-lottery"):
        first, again, other = (
            break_ties(each, rule, seed, budget=300_000).fingerprint()
            for each, seed in ((market, 3), (submitted(document), 3), (market, -3))
        )
        assert first == again != other


def test_no_budget_gives_the_lottery_and_claims_nothing():
    market = generate("city", 30, 300, list_length=3, firm_tiers=9, worker_tiers=2)
    strict, seen = break_ties(market, "most-placed", budget=0), []
    assert outcome(strict) == outcome(break_ties(market, "lottery", 0))
    assert strict.placement.pairs < strict.placement.bound and not strict.placement.proved
    assert strict.tie_break == "most-placed:0"
    break_ties(market, "most-placed", budget=50_000, progress=lambda *told: seen.append(told))
    assert len(seen) > 2 and seen == sorted(seen) and seen[-1][0] <= seen[-1][1] == 50_000
