"""Compensation chains, against the oracle and against the procedure as its author states it."""

import os
import random
from collections import Counter
from itertools import cycle

import pytest

from stablelattice import InputError, Market, Ranking, SubmittedMarket, generate, solve
from stablelattice.answers.proposals import compensation_chains, sample_by_proposals
from stablelattice.markets.rules import Supervised, Supervisor
from tests import oracle
from tests.engine.random_markets import ENTRIES, RULES, market_of, random_document

SEEDS = range(int(os.environ.get("SEEDS", 40)))
OTHER = {"firms": "workers", "workers": "firms"}
CROSSED = Market({"a": ["x", "y"], "b": ["y", "x"]}, {"x": ["b", "a"], "y": ["a", "b"]})


def one_to_one(seed):
    """Plain lists, a few of them cut short, so that some entries are one-sided."""
    draw, document = random.Random(seed), random_document(seed, ["ranking"])
    return {
        side: {a: e["ranking"][: -1 if draw.random() < 0.1 else None] for a, e in agents.items()}
        for side, agents in document.items()
    }


def everyone(document):
    return [(side, name) for side in OTHER for name in document[side]]


def as_stated(document, order):
    """The procedure with sets and names. Returns its pairs and how many were compensated."""
    lists = {(s, a): [(OTHER[s], b) for b in document[s][a]] for s, a in everyone(document)}
    budget = {agent: set(listed) for agent, listed in lists.items()}
    partner, proposals, stack, compensated = {}, set(), [], 0

    def best(agent):
        return next((other for other in lists[agent] if other in budget[agent]), None)

    turns = cycle(order)
    while any(best(agent) != partner.get(agent) for agent in lists):
        stack = [agent for agent in stack if agent not in partner and best(agent)]
        agent = stack[-1] if stack else next(turns)
        if (receiver := best(agent)) == partner.get(agent):
            continue
        proposals.add((agent, receiver))
        budget[receiver].add(agent)
        if next((a for a in lists[receiver] if a in (agent, partner.get(receiver))), 0) != agent:
            budget[agent].remove(receiver)
            continue
        for leaver in (agent, receiver):
            if left := partner.pop(leaver, None):
                del partner[left]
                budget[left].remove(leaver)
                if (leaver, left) in proposals:
                    stack.append(left)
                    compensated += 1
        partner[agent], partner[receiver] = receiver, agent
    return {(a, b) for (side, a), (_, b) in partner.items() if side == "firms"}, compensated


def test_every_order_ends_in_the_stable_matching_that_the_procedure_gives():
    compensated = 0
    for seed in SEEDS:
        document, draw = one_to_one(seed), random.Random(seed)
        market, agents = market_of(document), everyone(document)
        stable = oracle.stable_matchings(document)
        for _ in range(10):
            order = agents + draw.choices(agents, k=draw.randrange(20))
            draw.shuffle(order)
            expected, owed = as_stated(document, order)
            assert set(compensation_chains(market, order)) == expected
            assert expected in stable
            compensated += owed
    assert compensated > len(SEEDS)


def test_the_lot_reaches_every_stable_matching_and_nothing_else():
    counts = []
    for seed in SEEDS:
        document = one_to_one(seed)
        lattice, stable = solve(market_of(document)), oracle.stable_matchings(document)
        reached = set()
        for batch in range(2000):
            reached |= set(map(frozenset, sample_by_proposals(lattice, 20, batch)))
            if reached >= stable:
                break
        assert reached == stable
        counts.append(len(stable))
    assert sum(count > 3 for count in counts) > len(SEEDS) / 4


def test_one_side_alone_gets_its_optimum():
    for seed in SEEDS:
        lattice = solve(market := market_of(document := one_to_one(seed)))
        for side, end in zip(OTHER, (lattice.firm_optimal, lattice.worker_optimal), strict=True):
            assert compensation_chains(market, [(side, a) for a in document[side]]) == list(end)


def test_the_lot_is_fair_to_the_sides_but_not_uniform():
    lattice = solve(generate("xor", 4))
    levels = Counter(m.level for m in sample_by_proposals(lattice, 2000, seed=1))
    assert all(abs(levels[level] - levels[6 - level]) < 100 for level in range(3))
    assert levels[1] < 300 < 500 < levels[3], "a uniform draw gives each of these levels 400"


def test_the_seed_decides():
    lattice = solve(generate("xor", 8))
    first, again, other = (sample_by_proposals(lattice, 5, seed) for seed in (1, 1, 2))
    assert first == again != other


def test_any_rule_with_one_seat_is_one_to_one():
    for seed in SEEDS:
        draw = random.Random(seed)
        document = {
            side: {
                name: ENTRIES[draw.choice(RULES)](listed, int(draw.random() > 0.05), draw)
                for name, listed in agents.items()
            }
            for side, agents in one_to_one(seed).items()
        }
        pairs = compensation_chains(market_of(document), draw.sample(everyone(document), 6))
        assert frozenset(pairs) in oracle.stable_matchings(document)


def test_an_empty_market_and_an_empty_order():
    assert compensation_chains(Market({}, {}), []) == []
    assert compensation_chains(Market({"a": ["x"], "b": []}, {"x": ["b", "a"]}), []) == [("a", "x")]


@pytest.mark.parametrize(
    ("market", "order", "message"),
    [
        (
            Market({"a": Ranking(["x", "y"], 2)}, {"x": ["a"], "y": ["a"]}),
            [],
            "one-to-one market, but the firm 'a' may take several",
        ),
        (
            Market(
                {"a": Supervised()}, {"x": ["a"]}, supervisors={"k": Supervisor(["x"], ["a"], 1)}
            ),
            [],
            "without supervisors",
        ),
        (SubmittedMarket({"a": [["x", "y"]]}, {"x": [], "y": []}), [], "needs a strict market"),
        (CROSSED, ["a"], r"a turn is \('firms', NAME\)"),
        (CROSSED, [("workers", "xx")], "unknown worker 'xx'; did you mean 'x'"),
    ],
)
def test_refusals(market, order, message):
    with pytest.raises(InputError, match=message):
        compensation_chains(market, order)


def test_a_negative_number_of_samples_is_refused():
    with pytest.raises(InputError, match="0 or more"):
        sample_by_proposals(solve(CROSSED), -1)
