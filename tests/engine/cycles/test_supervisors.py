"""Supervisors against the three blocking conditions. SEEDS=2000 in the environment runs more."""

import json
import os
import random
from collections import Counter
from fractions import Fraction

import pytest

from benchmarks.contenders import algmatch_supervised
from stablelattice import (
    InputError,
    Market,
    Ranking,
    Reserve,
    Supervised,
    Supervisor,
    check,
    generate,
    paper,
    solve,
    stability,
)
from stablelattice.cycles import rounds
from stablelattice.cycles.deferred import optimal
from stablelattice.markets.blocking import in_order
from tests import oracle, supervised_oracle
from tests.engine.random_markets import (
    RULES,
    assert_is_the_lattice,
    market_of,
    supervised_document,
)
from tests.support import ROOT, run

SEEDS = int(os.environ.get("SEEDS", "120"))
CASES = sorted((ROOT / "tests" / "cases" / "supervised").glob("*.json"))


def checked_lattice(document):
    lattice, stable = solve(market_of(document)), supervised_oracle.stable_matchings(document)
    assert_is_the_lattice(lattice, stable, supervised_oracle.covers(document, stable))
    return lattice


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_recorded_answers(path):
    case = json.loads(path.read_text())
    lattice = checked_lattice(case["market"])
    assert set(map(frozenset, lattice.matchings())) == {
        frozenset(map(tuple, pairs)) for pairs in case["stable"]
    }
    assert check(lattice.market).aggregate_demand


@pytest.mark.parametrize("rules", [(), (*RULES, "blocks")], ids=["rankings", "mixed"])
def test_the_lattice_is_the_oracles(rules):
    seen = Counter()
    for seed in range(SEEDS):
        lattice = checked_lattice(supervised_document(seed, rules))
        market, matchings = lattice.market, list(lattice.matchings())
        assert all(matching.pairs == in_order(matching) for matching in matchings)
        for side, end in (("firms", matchings[0]), ("workers", matchings[-1])):
            assert set(market.pairs(optimal(market, side))) == set(end)
        moves = [move for cycle in lattice.cycles for move in cycle.moves]
        seen["several cycles"] += len(lattice.cycles) >= 3
        seen["sizes differ"] += len({tuple(firm for firm, _ in m) for m in matchings}) > 1
        seen["same supervisor"] += any(
            market.supervisor_of.get(old, old) == market.supervisor_of.get(new, new)
            for _, old, new in moves
        )
    assert min(seen.values()) > SEEDS / 40, seen
    assert seen["several cycles"] > SEEDS / 8


def test_beside_firms_without_aggregate_demand():
    several = 0
    for seed in range(SEEDS // 2):
        document = supervised_document(seed, ["ranking"])
        best, *rest = document["firms"]["f0"]["ranking"]
        sets = [list(s) for s in sorted(oracle.subsets(rest[:3], 2)[1:], key=len, reverse=True)]
        document["firms"]["f0"] = {"subsets": [[best], *sets]}
        lattice = checked_lattice(document)
        several += not lattice.aggregate_demand and lattice.count > 1
    assert several > SEEDS / 20


def test_the_rounds_that_only_large_markets_get(monkeypatch):
    monkeypatch.setattr(rounds, "_FEWEST_PROPOSALS", 1)
    for seed in range(SEEDS // 4):
        checked_lattice(supervised_document(seed, ["ranking"]))


def test_moves_costs_shares_and_choices():
    for seed in range(SEEDS):
        document = supervised_document(seed)
        lattice = solve(market_of(document))
        listed = list(lattice.matchings())
        for upper, lower, cycle in lattice.covers():
            before, after = ({w: f for f, w in listed[end]} for end in (upper, lower))
            moved = {(w, before[w], after[w]) for w in before if before[w] != after[w]}
            assert set(lattice.cycles[cycle].moves) == moved
        for matching in listed:
            ranks = (
                oracle.rank(supervised_oracle.supervisor_of(document, f) or document["firms"][f], w)
                for f, w in matching
            )
            assert matching.firm_cost == sum(ranks)
        best = lattice.best("egalitarian").matching
        assert best.firm_cost + best.worker_cost == min(m.firm_cost + m.worker_cost for m in listed)
        assert lattice.best("min-regret").matching.regret == min(m.regret for m in listed)
        assert set(lattice.sample(5, seed)) <= set(listed)
        for pair, share in lattice.shares.items():
            assert share == Fraction(sum(pair in m.pairs for m in listed), len(listed))


def random_matching(document, draw):
    matching = set()
    for worker, entry in document["workers"].items():
        firm = draw.choice(list(document["firms"]))
        if supervised_oracle.feasible(document, matching | {(firm, worker)}, firm):
            matching |= {(f, worker) for f in oracle.choose(entry, {firm})}
    return matching


def test_blocking_pairs_are_those_of_the_three_conditions():
    for seed in range(SEEDS * 2):
        document = supervised_document(seed, RULES if seed % 2 else ())
        market, matching = market_of(document), random_matching(document, random.Random(seed))
        found = stability(market, matching)
        blocking = set(supervised_oracle.blocking_pairs(document, matching))
        assert set(found.blocking_pairs) == blocking
        assert not found.dropped_by_firms and not found.dropped_by_workers


def test_what_a_supervisor_would_give_up():
    market = Market(
        {"ice": Supervised(1), "lava": Supervised(2)},
        {"ana": ["ice"], "bo": ["ice"], "cy": [], "di": ["lava"], "ed": ["lava"]},
        supervisors={"kim": Supervisor(["ana", "bo", "cy", "di"], ["ice", "lava"], 2)},
    )
    pairs = [("ice", "ana"), ("ice", "bo"), ("lava", "cy"), ("lava", "di"), ("lava", "ed")]
    found = stability(market, pairs)
    assert found.dropped_by_firms == (("ice", "bo"), ("lava", "di"), ("lava", "ed"))
    assert found.dropped_by_workers == (("lava", "cy"),)


def test_a_workers_order_is_the_one_that_she_chooses_by():
    market = Market(
        {"ice": Supervised(), "lava": Supervised()},
        {"ana": Ranking(["ice", "lava"], reserves=[Reserve(["lava"], 1)])},
        supervisors={"kim": Supervisor(["ana"], ["ice", "lava"], 1)},
    )
    assert [list(matching) for matching in solve(market).matchings()] == [[("lava", "ana")]]


@pytest.mark.parametrize("family", ["uniform", "opposed", "city"])
def test_algmatch_gives_the_same_ends(family):
    apart = 0
    for seed in range(SEEDS // 10):
        market = generate(family, 12, 48, seed=seed, list_length=8, supervised=2 + seed % 2)
        lattice = solve(market)
        ends = {"students": lattice.worker_optimal, "lecturers": lattice.firm_optimal}
        for side, end in ends.items():
            _, [theirs] = algmatch_supervised(market.document(), side)
            assert set(theirs) == set(end)
        apart += lattice.count > 1
    assert apart


def test_the_papers_steps_refuse_but_its_definitions_hold():
    market = market_of(json.loads(CASES[0].read_text())["market"])
    top, bottom = (paper.deferred_acceptance(market, side) for side in ("firms", "workers"))
    assert top != bottom and paper.is_stable(market, top)
    for step in (paper.blair_prefers, paper.join, paper.meet, paper.reduced_profile):
        with pytest.raises(InputError, match="has supervisors"):
            step(market, top, bottom)
    for step in (paper.cycles, paper.stable_matchings):
        with pytest.raises(InputError, match="has supervisors"):
            step(market)


def test_a_trace_is_refused(tmp_path):
    file = tmp_path / "projects.json"
    file.write_text(json.dumps(json.loads(CASES[0].read_text())["market"]))
    done = run("solve", file, "--trace")
    assert (done.returncode, done.stdout) == (2, "")
    assert "projects.json" in done.stderr and "has supervisors" in done.stderr
