"""Max-min preferences (Baïou and Balinski): fill the quota, then judge a set by its worst member.

Nothing here calls a choice function. Stability is tried on every matching, by comparing sets.
"""

import os
from itertools import product

from stablelattice import solve
from tests.engine.random_markets import market_of, random_document
from tests.oracle import subsets

SEEDS = range(int(os.environ.get("SEEDS", 40)))


def worth(entry, partners):
    """Larger is better. A set with someone unlisted, or past the quota, is worse than none."""
    if len(partners) > entry["quota"] or not partners <= set(entry["ranking"]):
        return -1, 0
    return len(partners), -max(map(entry["ranking"].index, partners), default=0)


def would_add(entry, held, partner):
    return any(worth(entry, kept | {partner}) > worth(entry, held) for kept in subsets(held))


def max_min_stable(document):
    firms, workers = document["firms"], document["workers"]
    teams = [[t for t in subsets(workers) if worth(e, t)[0] >= 0] for e in firms.values()]
    wanted = {
        (name, held): {other for other in set(others) - held if would_add(entry, held, other)}
        for agents, others in ((firms, workers), (workers, firms))
        for name, entry in agents.items()
        for held in subsets(others)
        if worth(entry, held)[0] >= 0
    }
    for choice in product(*teams):
        team = dict(zip(firms, choice, strict=True))
        jobs = {w: frozenset(f for f in firms if w in team[f]) for w in workers}
        if all(job in wanted for job in jobs.items()) and not any(
            f in wanted[w, jobs[w]] for f in firms for w in wanted[f, team[f]]
        ):
            yield frozenset((f, w) for f in firms for w in team[f])


def firms_worths(document, matching):
    return [worth(e, {w for f, w in matching if f == n}) for n, e in document["firms"].items()]


def test_max_min_preferences_have_the_lattice_of_rankings():
    several = 0
    for seed in SEEDS:
        document = random_document(seed, ["ranking"], size=4)
        lattice = solve(market_of(document))
        matchings = list(lattice.matchings())
        assert set(map(frozenset, matchings)) == set(max_min_stable(document))
        for upper, lower in product(matchings, repeat=2):
            worths = zip(firms_worths(document, upper), firms_worths(document, lower), strict=True)
            assert all(a >= b for a, b in worths) == (lattice.join(upper, lower) == upper)
        several += len(lattice.cycles) > 1 and len(lattice.firm_optimal.pairs) > 4
    assert several > len(SEEDS) / 10, "many-to-many markets with several cycles"
