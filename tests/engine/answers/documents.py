"""Seeded documents with ties, and changes to them that share no code with the engine's."""

import json
import os
import random

import loaders
from tests.engine.random_markets import random_document

RULES = ["name", "lottery:5", "improved-lottery:5", "most-placed:5"]
BUDGET = 2_000


def seeds(usual):
    return range(int(os.environ.get("SEEDS", usual)))


def crowded(seed, kinds=("ranking",), ties=0.5):
    """More workers than seats, with short lists; or now and then a market with many cycles."""
    draw = random.Random(seed)
    if seed % 4 == 3:
        document = random_document(seed, list(kinds))
    else:
        firms, workers = [f"f{n}" for n in range(5)], [f"w{n}" for n in range(11)]
        document = {
            "firms": {f: _firm(workers, draw.choice(kinds), draw) for f in firms},
            "workers": {
                w: {"quota": 1 + (draw.random() < 0.1), "ranking": draw.sample(firms, seed % 3 + 2)}
                for w in workers
            },
        }
    for entry in (*document["firms"].values(), *document["workers"].values()):
        if "ranking" in entry:
            entry["ranking"] = _tied(entry["ranking"], ties, draw)
        if "slots" in entry:
            entry["slots"] = [_tied(slot, ties, draw) for slot in entry["slots"]]
    return document


def supervised(seed, ties=0.5):
    draw, document = random.Random(seed), crowded(4 * seed, ties=ties)
    for worker in document["workers"].values():
        worker["quota"] = 1
    document["supervisors"] = {}
    for name, firms in {"kim": ["f0", "f1"], "lee": ["f2", "f3"]}.items():
        rankings = [document["firms"][firm].pop("ranking") for firm in firms]
        quota = draw.randint(1, 4)
        document["supervisors"][name] = {"quota": quota, "firms": firms, "ranking": rankings[0]}
    return document


def _firm(workers, kind, draw):
    ranking, quota = draw.sample(workers, 10), draw.choice([0, 1, 1, 2, 2, 2, 3])
    group = {"members": draw.sample(workers, 5)}
    if kind == "slots":
        return {"slots": [draw.sample(workers, 8) for _ in range(quota or 1)]}
    limits = {"caps": [group | {"max": 1}], "reserves": [group | {"seats": min(quota, 1)}]}
    return {"quota": quota, "ranking": ranking} | ({kind: limits[kind]} if kind in limits else {})


def _tied(names, chance, draw):
    tiers = []
    for name in names:
        if tiers and draw.random() < chance:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return [tier if len(tier) > 1 else tier[0] for tier in tiers]


def tier(entry, name):
    """None if the name is not listed."""
    places = (n for n, tier in enumerate(entry["ranking"], 1) if name == tier or name in _set(tier))
    return next(places, None)


def _set(tier):
    return {tier} if isinstance(tier, str) else set(tier)


def edited(document, seats, gone):
    """The document as its owner would change it by hand."""

    def without(value):
        if isinstance(value, dict):
            return {key: without(each) for key, each in value.items() if key not in gone}
        if isinstance(value, list):
            return [without(each) for each in value if not (isinstance(each, str) and each in gone)]
        return value

    changed = without(document)
    for entry in (entry for side in changed.values() for entry in side.values()):
        for ranking in entry.get("slots", [entry.get("ranking", [])]):
            ranking[:] = filter(None, ranking)
    for firm, quota in seats.items():
        changed["firms"][firm]["quota"] = quota
    return changed


def read(document, rule, folder):
    path = folder / "market.json"
    path.write_text(json.dumps(document))
    name, _, seed = rule.partition(":")
    options = loaders.ReadOptions(tie_break=name, seed=int(seed) if seed else None)
    return loaders.read(path, options, budget=BUDGET).market
