"""Seeded documents with ties, small enough to try every matching."""

import os
import random

from stablelattice import SubmittedMarket
from tests.engine.random_markets import market_of, random_document

SEEDS = int(os.environ.get("SEEDS", 150))


def submitted(document):
    return market_of(document, SubmittedMarket)


def with_ties(ranking, chance, draw):
    groups = []
    for name in ranking:
        if groups and draw.random() < chance:
            groups[-1].append(name)
        else:
            groups.append([name])
    return [group[0] if len(group) == 1 else group for group in groups]


def tied_document(seed, shape):
    """`shape` is one-to-one, many-to-one, many-to-many or supervised."""
    draw = random.Random(f"{shape} {seed}")
    sizes = {"one-to-one": (5, 5), "many-to-many": (4, 4)}.get(shape, (draw.choice([3, 4]), 6))
    firms, workers = ([f"{k}{n}" for n in range(size)] for k, size in zip("fw", sizes, strict=True))
    chances = draw.choice([(0.5, 0.5), (0.7, 0), (0, 0.7), (0.2, 0.2), (0.8, 0.3)])

    def entry(others, length, quotas, chance):
        ranking = with_ties(draw.sample(others, length), chance, draw)
        return {"quota": draw.choice(quotas), "ranking": ranking}

    seats = [1] if shape == "one-to-one" else [1, 1, 2, 2, 2, 2, 3, draw.choice([0, 1, 2])]
    places = [1, 2, 2, 2, 3] if shape == "many-to-many" else [1]
    longest = 4 if shape == "many-to-many" else 3
    document = {
        "firms": {
            f: entry(workers, len(workers) - (draw.random() < 0.2), seats, chances[0])
            for f in firms
        },
        "workers": {w: entry(firms, draw.randint(1, longest), places, chances[1]) for w in workers},
    }
    if shape == "supervised":
        groups = draw.choice([[firms[:2]], [firms[:2], firms[2:]], [firms[:3]]])
        document["supervisors"] = {
            f"s{n}": entry(workers, len(workers), [2, 3, 3, 4], chances[0]) | {"firms": own}
            for n, own in enumerate(groups)
        }
        for firm in (firm for own in groups for firm in own):
            del document["firms"][firm]["ranking"]
    return document


def opposed_document(seed, rules, chance, size=4):
    """A market with many cycles, given some ties."""
    draw, document = random.Random(seed), random_document(seed, rules, size)
    for entry in (entry for side in document.values() for entry in side.values()):
        if "ranking" in entry:
            entry["ranking"] = with_ties(entry["ranking"], chance, draw)
        elif "slots" in entry:
            entry["slots"] = [with_ties(slot, chance, draw) for slot in entry["slots"]]
    return document
