"""Seeded market documents whose sides pull against each other, so that they have many cycles."""

import random
from itertools import combinations

from stablelattice import ChoiceFunction, Market
from stablelattice.markets.rules import Supervisor, from_entry
from tests import oracle

RULES = ["ranking", "caps", "reserves", "slots", "subsets"]


def market_of(document, kind=Market):
    sides = (
        {name: e if isinstance(e, list) else from_entry(e) for name, e in document[side].items()}
        for side in ("firms", "workers")
    )
    supervisors = {n: Supervisor.from_entry(e) for n, e in document.get("supervisors", {}).items()}
    return kind(*sides, name=document.get("name", "market"), supervisors=supervisors)


def as_functions(market, assume="substitutable-lad"):
    """The same market with its rules hidden, so that no agent can take the fast path."""
    sides = (
        {a: ChoiceFunction(r.partners, r.choose, assume) for a, r in side.items()}
        for side in (market.firms, market.workers)
    )
    return Market(*sides)


def random_document(seed, rules, size=None):
    draw = random.Random(seed)
    size = size or draw.choice([4, 4, 4, 5, 6, 6])
    quota = draw.choice([1, 2, 2, 2, 3]) if size > 4 else draw.choice([1, 2, 2])
    noise = draw.choice([0.5, 0.5, 1.5, 2.5])
    xor = size in (4, 8) and draw.random() < 0.7

    def place(firm, worker):
        return firm ^ worker if xor else (worker - firm) % size

    def entry(places, prefix):
        order = sorted(range(size), key=lambda other: places[other] + noise * draw.random())
        ranking = [f"{prefix}{other}" for other in order if draw.random() > 0.01]
        seats = quota if draw.random() > 0.02 else draw.randrange(4)
        return ENTRIES[draw.choice(rules)](ranking, seats, draw)

    agents = range(size)
    return {
        "firms": {f"f{f}": entry([place(f, w) for w in agents], "w") for f in agents},
        "workers": {f"w{w}": entry([-place(f, w) for f in agents], "f") for w in agents},
    }


def supervised_document(seed, rules=()):
    """Supervisors who tend to like the workers who like their firms least.

    With `rules`, firms of those rules stand alone beside them, with workers who take several.
    """
    draw = random.Random(seed)
    size, alone = draw.choice([2, 3, 4]), draw.choice([1, 2]) if rules else draw.choice([0, 0, 1])
    owned = {f"s{s}": [f"f{s}{p}" for p in "abc"[: draw.choice([1, 2, 2, 3])]] for s in range(size)}
    owned |= {f"f{f}": [f"f{f}"] for f in range(alone)}
    groups, noise, quota = (
        list(owned.values()),
        draw.choice([0.9, 1.5, 2.5]),
        draw.choice([1, 2, 2]),
    )
    names = [f"w{w}" for w in range(quota * len(groups) + (draw.random() < 0.15))]

    def listed(scores):
        kept = [name for name in scores if draw.random() > 0.04]
        return sorted(kept, key=lambda name: scores[name] + noise * draw.random())

    def ranking(group):
        return listed({name: -((group - w) % len(groups)) for w, name in enumerate(names)})

    document = {"supervisors": {}, "firms": {}, "workers": {}}
    for group, (name, firms) in enumerate(owned.items()):
        if name in firms:
            document["firms"][name] = ENTRIES[draw.choice(rules or RULES[:1])](
                ranking(group), quota, draw
            )
            continue
        limit = quota if draw.random() > 0.04 else draw.randrange(4)
        seats = [0, *[1] * 20, *[2] * 9] if len(firms) > 1 else [2]
        document["supervisors"][name] = {"quota": limit, "firms": firms, "ranking": ranking(group)}
        document["firms"] |= {f: {"quota": draw.choice(seats)} for f in firms}
    for w, name in enumerate(names):
        firms = listed({f: (g - w) % len(groups) for g, own in enumerate(groups) for f in own})
        if rules and draw.random() < 0.08:
            entry = ENTRIES[draw.choice(rules)]([f for f in firms if f in owned], 2, draw)
        else:
            entry = ENTRIES[draw.choice([*RULES[:1] * 9, *rules])](firms, 1, draw)
        document["workers"][name] = entry
    return document


def _ranking(ranking, quota, draw):
    return {"quota": quota, "ranking": ranking}


def _caps(ranking, quota, draw):
    names = draw.sample(ranking, len(ranking))
    half = len(names) // 2
    groups = [(names[:half], max(1, quota - 1)), (names[half:], max(1, quota - 1))]
    if draw.random() < 0.3:
        groups[1] = (names[: half + 2], quota)
    return _ranking(ranking, quota, draw) | {"caps": [{"members": g, "max": m} for g, m in groups]}


def _reserves(ranking, quota, draw):
    names = draw.sample(ranking, len(ranking))
    groups = [names[::2], names[1::2]][: draw.randint(min(quota, 1), min(quota, 2))]
    reserves = [{"members": group, "seats": 1} for group in groups]
    return _ranking(ranking, quota, draw) | {"reserves": reserves}


def _slots(ranking, quota, draw):
    def slot():
        kept = [partner for partner in ranking if draw.random() > 0.03]
        return sorted(kept, key=lambda partner: ranking.index(partner) + 2.2 * draw.random())

    return {"slots": [slot() for _ in range(quota)]}


def _blocks(ranking, quota, draw):
    """Slots again, some of them written as several seats with one list."""
    first, second = _slots(ranking, 2, draw)["slots"]
    seats = draw.randint(0, quota)
    return {"slots": [{"seats": seats, "ranking": first}, *[second] * (quota - seats)]}


def _subsets(ranking, quota, draw):
    """Sets by their value in the best assignment to jobs, which is substitutable with LAD."""
    jobs = [
        {p: 100 - 3 * place + 7 * draw.random() for place, p in enumerate(ranking)}
        for _ in range(min(quota, 2))
    ]

    def value(subset):
        if len(subset) == 1:
            return max(job[subset[0]] for job in jobs)
        return max(jobs[0][a] + jobs[1][b] for a, b in (subset, subset[::-1]))

    sets = [list(s) for size in range(len(jobs)) for s in combinations(ranking, size + 1)]
    return {"subsets": sorted(sets, key=value, reverse=True)}


def _star(ranking, quota, draw):
    """One partner alone beats every set: substitutable, but it takes fewer from more."""
    if len(ranking) < 3 or draw.random() < 0.6:
        return _ranking(ranking, quota, draw)
    rest = _subsets(ranking[1:], quota, draw)["subsets"]
    return {"subsets": [ranking[:1], *rest]}


ENTRIES = {
    "ranking": _ranking,
    "caps": _caps,
    "reserves": _reserves,
    "slots": _slots,
    "blocks": _blocks,
    "subsets": _subsets,
    "star": _star,
}


def assert_is_the_lattice(lattice, matchings, covers):
    listed = [frozenset(matching) for matching in lattice.matchings()]
    assert set(listed) == set(matchings)
    assert len(listed) == len(matchings) == lattice.count
    found = [(listed[upper], listed[lower]) for upper, lower, _ in lattice.covers()]
    assert set(found) == set(covers)
    assert len(found) == len(covers)


def assert_agrees_with_oracle(lattice, document):
    matchings = oracle.stable_matchings(document)
    assert_is_the_lattice(lattice, matchings, oracle.covers(document, matchings))
