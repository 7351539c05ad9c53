"""Objectives, constraints, counts and samples, against the oracle's full list."""

import random
from collections import Counter
from fractions import Fraction
from itertools import islice

import networkx as nx
import pytest

from stablelattice import (
    OBJECTIVES,
    BudgetError,
    InputError,
    Market,
    NoSuchMatchingError,
    Ranking,
    generate,
    solve,
    stability,
)
from stablelattice.base.order import Order
from stablelattice.lattices.closure import lightest_down_set
from tests import oracle
from tests.engine.random_markets import RULES, market_of, random_document

XOR_COUNTS = {2: 2, 4: 10, 8: 268, 16: 195472, 32: 104310534400, 64: 29722161121961969778688}


def scorer(document, everything, allowed, weights):
    """Each objective as a key to minimise, written from its definition."""
    lower = oracle.below(document, everything)
    diagram = nx.Graph(list(oracle.covers(document, everything)))
    diagram.add_nodes_from(everything)
    distance = dict(nx.shortest_path_length(diagram))

    def score(objective, matching):
        firms, workers = oracle.ranks(document, matching)
        times = Counter(firms + workers)
        return {
            "firm-optimal": -len(lower[matching]),
            "worker-optimal": len(lower[matching]),
            "egalitarian": sum(firms + workers),
            "min-regret": (max(times, default=0), sum(firms + workers)),
            "equal": abs(sum(firms) - sum(workers)),
            "median": (sum(distance[matching][m] for m in allowed)),
            "rank-maximal": [-times[rank] for rank in range(1, 9)],
            "generous": [times[rank] for rank in range(8, 0, -1)],
            "weights": sum(weights[pair] for pair in matching),
        }[objective]

    return score


def meeting(matchings, force, forbid):
    return [m for m in matchings if m.issuperset(force) and m.isdisjoint(forbid)]


def assert_is_a_least_clash(error, matchings):
    force, forbid = set(error.force), set(error.forbid)
    assert not meeting(matchings, force, forbid)
    assert all(meeting(matchings, force - {pair}, forbid) for pair in force)
    assert all(meeting(matchings, force, forbid - {pair}) for pair in forbid)


@pytest.mark.parametrize("rules", [["ranking"], RULES, ["star"]], ids=["plain", "mixed", "listed"])
def test_every_objective_is_the_best_of_the_full_list(rules):
    seen = Counter()
    for seed in range(80):
        draw = random.Random(seed)
        document = random_document(seed, rules)
        lattice, matchings = solve(market_of(document)), oracle.stable_matchings(document)
        pairs = [(f, w) for f in document["firms"] for w in document["workers"]]
        weights = {p: Fraction(draw.randint(-9, 9), draw.randint(1, 7)) * 10**30 for p in pairs}
        for forced, forbidden in [(0, 0), (1, 0), (0, 1), (0, 3), (1, 2), (2, 1)]:
            force, forbid = draw.sample(pairs, forced), draw.sample(pairs, forbidden)
            allowed = meeting(matchings, force, forbid)
            if not allowed:
                with pytest.raises(NoSuchMatchingError) as raised:
                    lattice.where(force, forbid)
                assert_is_a_least_clash(raised.value, matchings)
                seen["joint clash"] += len(raised.value.force + raised.value.forbid) > 1
                continue
            selection = lattice.where(force, forbid)
            assert selection.count == len(allowed)
            assert {frozenset(m) for m in selection.sample(5, seed)} <= set(allowed)
            score = scorer(document, matchings, allowed, weights)
            for objective in OBJECTIVES:
                best = selection.best(objective, weights if objective == "weights" else None)
                found = frozenset(best.matching)
                assert best.proved
                assert found in allowed
                assert score(objective, found) == min(score(objective, m) for m in allowed)
            seen["narrowed"] += 2 < len(allowed) < len(matchings)
    assert seen["joint clash"] > 5
    assert seen["narrowed"] > 10


def test_minimum_cuts_agree_with_networkx_on_orders_too_large_to_list():
    for seed in range(30):
        draw = random.Random(seed)
        before = [draw.sample(range(x)[-20:], min(x, draw.randrange(4))) for x in range(200)]
        weights = [draw.randint(-3, 3) * 10 ** draw.randrange(1 + seed) for _ in before]
        network = nx.DiGraph((x, later) for later, links in enumerate(before) for x in links)
        for x, weight in enumerate(weights):
            network.add_edge(*(("out", x) if weight > 0 else (x, "in")), capacity=abs(weight))
        _, (_, taken) = nx.minimum_cut(network, "out", "in")
        assert lightest_down_set(Order(before), weights) == taken - {"in"}


def test_counts_under_few_and_many_constraints():
    many = 0
    lattice = solve(generate("xor", 8))
    listed = [set(matching) for matching in lattice.matchings()]
    for seed in range(200):
        draw = random.Random(seed)
        kept = draw.choice(listed)
        force = draw.sample(sorted(kept), draw.randrange(3))
        forbid = draw.sample(sorted(lattice.ranks.keys() - kept), draw.randrange(10))
        count = sum(m.issuperset(force) and m.isdisjoint(forbid) for m in listed)
        assert lattice.where(force, forbid).count == count
        many += count > 10
    assert many > 20


def test_the_median_has_the_cycles_of_more_than_half():
    for seed in range(60):
        lattice = solve(market_of(random_document(seed, RULES, size=8)))
        times = Counter(cycle for matching in lattice.matchings() for cycle in matching.cycles)
        majority = sorted(cycle for cycle in times if 2 * times[cycle] > lattice.count)
        assert list(lattice.best("median").matching.cycles) == majority


def test_equal_on_wide_lattices():
    for seed in range(40):
        market = generate(
            "opposed", 30, seed=seed, list_length=4, firm_rule="slots", worker_quota=2
        )
        lattice = solve(market)
        best = lattice.best("equal")
        gaps = [abs(m.firm_cost - m.worker_cost) for m in lattice.matchings()]
        assert best.proved
        assert abs(best.matching.firm_cost - best.matching.worker_cost) == min(gaps)


@pytest.mark.parametrize("size", XOR_COUNTS)
def test_xor_counts(size):
    lattice = solve(generate("xor", size))
    assert lattice.count == XOR_COUNTS[size]
    assert len(lattice.cycles) == size * (size - 1) // 2


def chi_square(samples, outcomes):
    expected = len(samples) / len(outcomes)
    times = Counter(samples)
    return sum((times[outcome] - expected) ** 2 / expected for outcome in outcomes)


def test_samples_pass_a_uniformity_test_that_a_biased_sampler_fails():
    lattice = solve(generate("xor", 8))
    everything = list(lattice.matchings())
    # With 267 degrees of freedom, a uniform sampler lands outside these once in 1,000 seeds.
    low, high = 197, 350
    assert low < chi_square(lattice.sample(8000, seed=1), everything) < high

    draw = random.Random(1)
    below = {matching: [m for m, _ in lattice.below(matching)] for matching in everything}

    def walk_down():
        matching = lattice.firm_optimal
        for _ in range(draw.randint(0, len(lattice.cycles))):
            matching = draw.choice(below[matching])
        return matching

    assert chi_square([walk_down() for _ in range(8000)], everything) > high


def test_samples_depend_on_the_seed_alone():
    first, second = (solve(generate("xor", 16)) for _ in range(2))
    assert first.sample(5, seed=3) == second.sample(5, seed=3) != first.sample(5, seed=4)


def test_past_the_budget_nothing_unknown_is_claimed():
    market = generate("xor", 16)
    lattice = solve(market, budget=50)
    assert (lattice.count, lattice.count_text, lattice.shares) == (None, None, None)
    with pytest.raises(BudgetError, match=r"counting .* budget of 50 steps"):
        lattice.sample()
    median = lattice.best("median")
    assert not median.proved
    assert stability(market, median.matching).stable
    assert lattice.best("egalitarian").proved
    assert len(list(islice(lattice.matchings(), 1000))) == 1000


def test_equal_past_the_budget_is_proved_only_when_it_is_best():
    unproved = 0
    for seed in range(4):
        market = generate("uniform", 30, seed=seed)
        exact, rough = (solve(market, budget).best("equal") for budget in (10**7, 0))
        gaps = [abs(b.matching.firm_cost - b.matching.worker_cost) for b in (exact, rough)]
        assert stability(market, rough.matching).stable
        assert gaps[0] == gaps[1] if rough.proved else gaps[0] <= gaps[1]
        unproved += not rough.proved
    assert unproved


def test_a_search_past_the_budget_gives_no_partial_list():
    with pytest.raises(BudgetError, match="listing the stable matchings"):
        for seed in range(20):
            solve(market_of(random_document(seed, ["star"])), budget=30)


def test_a_count_longer_than_str_allows():
    firms, workers = {}, {}
    for n in range(15_000):
        firms |= {f"a{n}": [f"x{n}", f"y{n}"], f"b{n}": [f"y{n}", f"x{n}"]}
        workers |= {f"x{n}": [f"b{n}", f"a{n}"], f"y{n}": [f"a{n}", f"b{n}"]}
    lattice = solve(Market(firms, workers))
    assert lattice.count == 2**15_000
    assert len(lattice.count_text) == 4516
    assert lattice.count_text.endswith(str(pow(2, 15_000, 10**9)))


def test_nothing_recurses_on_a_long_chain_or_a_long_cycle():
    size = 1100
    firms = {f"f{i}": [f"w{i}", f"w{(i + 1) % size}"] for i in range(size)}
    workers = {f"w{i}": [f"f{(i - 1) % size}", f"f{i}"] for i in range(size)}
    assert [cycle.size for cycle in solve(Market(firms, workers)).cycles] == [size]

    names = [f"w{i}" for i in range(2 * size)]
    pairs = list(zip(names[:size], names[size:], strict=True))
    east = [a for a, _ in pairs] + [b for _, b in reversed(pairs)]
    firms = {"east": Ranking(east, size), "west": Ranking(east[::-1], size)}
    workers = {w: ["west", "east"] if w in set(east[:size]) else ["east", "west"] for w in names}
    lattice = solve(Market(firms, workers))
    assert lattice.count == sum(1 for _ in lattice.matchings()) == size + 1
    assert lattice.best("median").matching.level == size // 2
    assert lattice.best("equal").proved
    assert lattice.best("rank-maximal", forbid=[("east", names[5])]).proved


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objective": "egalitarain"}, "did you mean 'egalitarian'"),
        ({"objective": "weights"}, "needs weights"),
        ({"objective": "equal", "weights": {}}, "takes none"),
        ({"objective": "weights", "weights": {("f0", "w0"): float("nan")}}, "not a finite number"),
        ({"objective": "weights", "weights": {("f0", "w9"): 1}}, "unknown worker 'w9'"),
        ({"objective": "equal", "force": [("w0", "f0")]}, "unknown firm 'w0'"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(generate("xor", 4)).best(**arguments)
