"""The engine against the definition of stability. SEEDS=2000 in the environment runs more."""

import json
import os
from fractions import Fraction
from itertools import combinations

import pytest

from stablelattice import Market, Subsets, generate, paper, solve, stability
from stablelattice.cycles import rounds
from tests import oracle
from tests.engine.random_markets import (
    RULES,
    as_functions,
    assert_agrees_with_oracle,
    assert_is_the_lattice,
    market_of,
    random_document,
)
from tests.support import cases

SEEDS = int(os.environ.get("SEEDS", "120"))


def recorded(name):
    document, answer = (json.loads(path.read_text()) for path in cases()[name])
    matchings = [frozenset(map(tuple, pairs)) for pairs in answer["matchings"]]
    covers = [(matchings[upper], matchings[lower]) for upper, lower in answer["covers"]]
    return document, matchings, covers, answer["cycles"]


@pytest.mark.parametrize("name", cases())
def test_recorded_answers(name):
    document, matchings, covers, cycles = recorded(name)
    lattice = solve(market_of(document))
    assert_is_the_lattice(lattice, matchings, covers)
    assert len(lattice.cycles) == cycles
    assert lattice.aggregate_demand == (not name.startswith("no-lad"))


@pytest.mark.parametrize("name", ["example-1", "caps-1", "slots-1", "reserves-1", "no-lad-1"])
def test_the_oracle_itself_gives_the_recorded_answers(name):
    document, matchings, covers, _ = recorded(name)
    assert oracle.stable_matchings(document) == set(matchings)
    assert oracle.covers(document, matchings) == set(covers)


@pytest.mark.parametrize("rules", [[rule] for rule in (*RULES, "blocks")] + [RULES], ids="+".join)
def test_every_rule_on_the_fast_and_the_general_path(rules):
    several = branching = 0
    for seed in range(SEEDS):
        document = random_document(seed, rules)
        market = market_of(document)
        lattice = solve(market)
        assert_agrees_with_oracle(lattice, document)
        general = solve(as_functions(market))
        assert (general.cycles, general.precedes) == (lattice.cycles, lattice.precedes)
        several += len(lattice.cycles) >= 3
        branching += lattice.count > len(lattice.cycles) + 1
    assert several > SEEDS / 5
    assert branching > SEEDS / 20


@pytest.mark.parametrize("fewest", [1, 4], ids=["to-the-end", "handing-over"])
def test_the_rounds_that_only_large_markets_get(fewest, monkeypatch):
    monkeypatch.setattr(rounds, "_FEWEST_PROPOSALS", fewest)
    for seed in range(SEEDS // 2):
        document = random_document(seed, ["ranking"] * 4 + RULES[1 : seed % 5])
        assert_agrees_with_oracle(solve(market_of(document)), document)


def test_a_city_is_the_same_on_the_general_path():
    market = generate("opposed", 12, 300, list_length=4)
    fast, general = solve(market), solve(as_functions(market))
    assert len(fast.cycles) > 20
    assert fast.fixed_pairs == general.fixed_pairs
    assert (fast.cycles, fast.precedes) == (general.cycles, general.precedes)


def test_without_aggregate_demand():
    several = uneven = 0
    for seed in range(SEEDS * 2):
        document = random_document(seed, ["star"])
        lattice = solve(market_of(document))
        assert_agrees_with_oracle(lattice, document)
        several += not lattice.aggregate_demand and lattice.count >= 4
        uneven += len({len(matching.pairs) for matching in lattice.matchings()}) > 1
    assert several > SEEDS / 10
    assert uneven > SEEDS / 10


def with_one_lawless_firm(market):
    first, second, third, *rest = market.firms["f0"].partners
    rule = Subsets([[first], [second, third], *([worker] for worker in (second, third, *rest))])
    return Market({**market.firms, "f0": rule}, market.workers)


def test_one_lawless_agent_does_not_make_a_large_market_hard():
    market = with_one_lawless_firm(generate("uniform", 100, seed=0))
    lattice = solve(market, budget=500_000)
    assert not lattice.aggregate_demand
    assert lattice.count > 10
    assert all(stability(market, matching).stable for matching in lattice.matchings())


def test_counting_on_the_law_loses_no_matching():
    """Where no agent is known to obey the law, the search cuts off almost nothing."""
    for seed in range(SEEDS // 20):
        market = with_one_lawless_firm(generate("uniform", 16, seed=seed))
        unknown = solve(as_functions(market, "substitutable"))
        assert [m.pairs for m in solve(market).matchings()] == [
            m.pairs for m in unknown.matchings()
        ]


def test_independent_parts_without_aggregate_demand_multiply():
    parts = [json.dumps(random_document(seed, ["star"], 4)) for seed in range(60)]
    parts = [part for part in parts if solve(market_of(json.loads(part))).count in (3, 4)][:3]
    document = {"firms": {}, "workers": {}}
    for number, part in enumerate(parts):
        for prefix in "fw":
            for agent in range(4):
                part = part.replace(f'"{prefix}{agent}"', f'"{prefix}{agent}-{number}"')
        for side, agents in json.loads(part).items():
            document[side] |= agents
    lattice = solve(market_of(document))
    assert not lattice.aggregate_demand
    assert lattice.count >= 27
    assert_agrees_with_oracle(lattice, document)


def test_the_papers_walk_finds_the_same_matchings_and_cycles():
    twice = 0
    for seed in range(SEEDS // 5):
        market = market_of(random_document(seed, RULES[1:], size=8))
        lattice = solve(market)
        listed = [frozenset(matching) for matching in lattice.matchings()]
        visits = list(paper.algorithm(market))
        assert {visit.matching for visit in visits} == set(listed[:-1])
        assert len(visits) == len(listed) - 1
        steps = {(v.matching, c.breaks, c.forms) for v in visits for c in v.cycles}
        cycles = lattice.cycles
        assert steps == {
            (listed[u], cycles[c].breaks, cycles[c].forms) for u, _, c in lattice.covers()
        }
        twice += any(len({firm for firm, _ in c.breaks}) < c.size for c in cycles)
    assert twice, "no firm occurred twice in one cycle"


@pytest.mark.parametrize("family", ["uniform", "correlated", "city", "opposed", "xor"])
def test_the_paths_agree_on_larger_markets(family):
    for seed in range(2):
        market = generate(family, 32, 32, seed=seed, worker_quota=1 + seed % 2)
        fast, general = solve(market), solve(as_functions(market))
        assert (fast.cycles, fast.precedes) == (general.cycles, general.precedes)
        assert all(stability(market, matching).stable for matching in fast.sample(3))


@pytest.mark.parametrize("rules", [RULES, ["star"]], ids=["cycles", "listed"])
def test_order_ranks_and_shares(rules):
    for seed in range(SEEDS // 4):
        document = random_document(seed, rules)
        market = market_of(document)
        lattice = solve(market)
        listed = {frozenset(matching): matching for matching in lattice.matchings()}
        lower, covers = oracle.below(document, listed), oracle.covers(document, listed)
        for pairs, matching in listed.items():
            firms, workers = oracle.ranks(document, pairs)
            assert (matching.firm_cost, matching.worker_cost) == (sum(firms), sum(workers))
            assert matching.regret == max(firms + workers, default=0)
            assert matching.pairs == tuple(sorted(pairs))
            uppers = {a for a, b in covers if b == pairs}
            assert {frozenset(m) for m, _ in lattice.above(matching)} == uppers
            assert matching.level == max((listed[a].level + 1 for a in uppers), default=0)
            lowers = {b for a, b in covers if a == pairs}
            assert {frozenset(m) for m, _ in lattice.below(matching)} == lowers
        for a, b in list(combinations(listed, 2))[:20]:
            above_both = [m for m in listed if {a, b} <= lower[m] | {m}]
            join = min(above_both, key=lambda m: len(lower[m]))
            meet = max((lower[a] | {a}) & (lower[b] | {b}), key=lambda m: len(lower[m]))
            assert frozenset(lattice.join(listed[a], listed[b])) == paper.join(market, a, b) == join
            assert frozenset(lattice.meet(listed[a], listed[b])) == paper.meet(market, a, b) == meet
            assert paper.blair_prefers(market, a, b) == (b in lower[a])
        stable_pairs = set().union(*listed)
        shares = {p: Fraction(sum(p in m for m in listed), len(listed)) for p in stable_pairs}
        assert lattice.shares == shares
        assert set(lattice.fixed_pairs) == {pair for pair in shares if shares[pair] == 1}


def test_blocking_pairs_of_any_set_of_pairs():
    blocked = 0
    for seed in range(SEEDS):
        document = random_document(seed, RULES)
        everything = [(f, w) for f in document["firms"] for w in document["workers"]]
        pairs = frozenset(everything[seed % 3 :: 2 + seed % 5])
        found = stability(market_of(document), pairs)
        assert set(found.blocking_pairs) == oracle.blocking_pairs(document, pairs)
        assert set(found.dropped_by_firms) == {
            (f, w)
            for f, w in pairs
            if w not in oracle.choose(document["firms"][f], {y for x, y in pairs if x == f})
        }
        blocked += bool(found.blocking_pairs)
    assert blocked > SEEDS / 2
