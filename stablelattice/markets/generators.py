"""Seeded families of markets, for experiments and benchmarks."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from itertools import accumulate, combinations
from math import comb
from typing import Any, Literal, get_args

from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import unknown
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.markets.rules import (
    Cap,
    Preference,
    Ranking,
    Reserve,
    Slots,
    Subsets,
    Supervised,
    Supervisor,
)
from stablelattice.markets.rules.tiers import flat, nested

Family = Literal["uniform", "correlated", "city", "opposed", "xor"]
Rule = Literal["ranking", "caps", "reserves", "slots", "subsets", "mixed"]

_Score = Callable[[int, int], float]
_MOST_ENTRIES = 50_000_000
_CITY_LIST_LENGTH = 12


def generate(
    family: Family,
    firms: int = 8,
    workers: int | None = None,
    *,
    seed: int = 0,
    firm_quota: int | None = None,
    worker_quota: int = 1,
    list_length: int | None = None,
    firm_rule: Rule = "ranking",
    worker_rule: Rule = "ranking",
    firm_tiers: int | None = None,
    worker_tiers: int | None = None,
    supervised: int = 0,
) -> Market:
    """A market with firms f0, f1, … and workers w0, w1, …; the same arguments give the same one.

    `workers` defaults to as many as firms, or in a city to 100 for each firm. `firm_quota`
    defaults to just enough seats for all. Each worker lists `list_length` firms (all of them, or
    12 in a city), and each firm lists the workers who list it.

    With `firm_tiers` or `worker_tiers`, each list of that side is cut at random into at most so
    many tiers. Those ties come broken by name, and `submitted` has them unbroken. With
    `supervised`, each so many firms share a supervisor, who takes 80% of their seats.
    """
    if workers is None:
        workers = 100 * firms if family == "city" else firms
    if list_length is None:
        list_length = _CITY_LIST_LENGTH if family == "city" else firms
    if firm_quota is None:
        firm_quota = -(-workers * worker_quota * (5 if supervised else 4) // max(4 * firms, 1))
    if supervised and (worker_quota > 1 or firm_rule != "ranking" or worker_rule != "ranking"):
        raise InputError("supervisors go with plain rankings, and workers who have one place")
    list_length = min(list_length, firms)
    sizes = {"firms": firms, "workers": workers, "the list length": list_length}
    sizes |= {"the firms' quota": firm_quota, "the workers' quota": worker_quota}
    sizes |= {"the firms of a supervisor": supervised}
    _check(family, (firm_rule, worker_rule), sizes)
    _check_tiers(firm_tiers, firm_rule)
    _check_tiers(worker_tiers, worker_rule)
    _check_size(workers * list_length)

    draw = random.Random(seed)
    firm_lists, worker_lists = _lists(family, firms, workers, list_length, draw)
    firm_names, worker_names = [f"f{i}" for i in range(firms)], [f"w{i}" for i in range(workers)]
    of_firms = _side(firm_names, firm_lists, worker_names, firm_rule, firm_quota, draw)
    of_workers = _side(worker_names, worker_lists, firm_names, worker_rule, worker_quota, draw)
    _tied(of_firms, firm_tiers, draw)
    _tied(of_workers, worker_tiers, draw)
    supervisors = _supervisors(of_firms, supervised, firm_quota, firm_tiers, draw)
    of_firms |= dict.fromkeys(of_firms if supervised else (), Supervised(firm_quota))
    name = f"xor-{firms}" if family == "xor" else f"{family}-{firms}x{workers}-seed-{seed}"
    made = SubmittedMarket(of_firms, of_workers, name, supervisors=supervisors)
    return made.untied(None, None, "name" if made.has_ties else None)


def _check(family: str, rules: Sequence[str], sizes: dict[str, int]) -> None:
    causes = [f"{what} must be 0 or more, not {size}" for what, size in sizes.items() if size < 0]
    causes += [unknown("rule", r, get_args(Rule)) for r in rules if r not in get_args(Rule)]
    if family not in get_args(Family):
        causes.append(unknown("family", family, get_args(Family)))
    if family == "xor" and (sizes["firms"].bit_count() != 1 or sizes["firms"] != sizes["workers"]):
        causes.append("xor needs as many workers as firms, and a power of two")
    if causes:
        raise InputError(map(Fault, causes))


def _check_tiers(tiers: int | None, rule: Rule) -> None:
    if tiers is not None and tiers < 1:
        raise InputError(f"the number of tiers must be 1 or more, not {tiers}")
    if tiers is not None and rule not in ("ranking", "caps", "reserves"):
        raise InputError(f"tiers go with the rules ranking, caps and reserves, not with {rule}")


def _tied(rules: dict[str, Preference], most: int | None, draw: random.Random) -> None:
    for name, rule in rules.items():
        if most and isinstance(rule, Ranking):
            rules[name] = rule.listing(*flat(_cut(rule.partners, most, draw)))


def _supervisors(
    firms: dict[str, Preference], size: int, quota: int, tiers: int | None, draw: random.Random
) -> dict[str, Supervisor]:
    """Each merges the lists of its firms."""
    names, supervisors = list(firms), {}
    for number, first in enumerate(range(0, len(names), size) if size else ()):
        own = names[first : first + size]
        merit = {
            worker: (place + draw.random()) / len(firms[firm].partners)
            for firm in own
            for place, worker in enumerate(firms[firm].partners)
        }
        ranking = _cut(sorted(merit, key=merit.__getitem__), tiers, draw)
        supervisors[f"s{number}"] = Supervisor(ranking, own, -(-4 * quota * len(own) // 5))
    return supervisors


def _cut(ranking: Sequence[str], most: int | None, draw: random.Random) -> list[Any]:
    """The list with ties, in at most so many tiers."""
    tiers = tuple(sorted(draw.choices(range(most), k=len(ranking)))) if most else None
    return nested(ranking, tiers)


def _check_size(entries: int) -> None:
    if entries > _MOST_ENTRIES:
        raise InputError(
            f"that market would have over {_MOST_ENTRIES:,} list entries on one side; "
            "ask for fewer agents, shorter lists or smaller quotas"
        )


def _lists(
    family: Family, firms: int, workers: int, length: int, draw: random.Random
) -> tuple[list[list[int]], list[list[int]]]:
    worker_lists = _applications(family, firms, workers, length, draw)
    firm_lists: list[list[int]] = [[] for _ in range(firms)]
    for worker, listed in enumerate(worker_lists):
        for firm in listed:
            firm_lists[firm].append(worker)
    firms_score, workers_score = _scores(family, worker_lists, firms, draw)
    for firm, listed in enumerate(firm_lists):
        listed.sort(key=lambda worker: firms_score(firm, worker))
    if workers_score:
        for worker, listed in enumerate(worker_lists):
            listed.sort(key=lambda firm: workers_score(firm, worker))
    return firm_lists, worker_lists


def _applications(
    family: Family, firms: int, workers: int, length: int, draw: random.Random
) -> list[list[int]]:
    """Each worker's firms in random order. In a city, popular firms come sooner and more often."""
    if family != "city":
        return [draw.sample(range(firms), length) for _ in range(workers)]
    popularity = list(accumulate(1 + 3 * draw.random() for _ in range(firms)))
    lists = []
    for _ in range(workers):
        listed: dict[int, None] = {}
        while len(listed) < length:
            more = draw.choices(range(firms), cum_weights=popularity, k=length - len(listed))
            listed.update(dict.fromkeys(more))
        lists.append(list(listed))
    return lists


def _scores(
    family: Family, worker_lists: list[list[int]], firms: int, draw: random.Random
) -> tuple[_Score, _Score | None]:
    """How each side scores a (firm, worker), lowest first; None keeps the workers' lists."""
    if family == "xor":
        return (lambda f, w: f ^ w), (lambda f, w: -(f ^ w))
    if family == "opposed":
        places = [{firm: place for place, firm in enumerate(listed)} for listed in worker_lists]
        return (lambda f, w: draw.random() - places[w][f]), None
    if family == "correlated":
        of_firm = [draw.random() for _ in range(firms)]
        of_worker = [draw.random() for _ in worker_lists]
        return (lambda f, w: of_worker[w] + draw.random()), (
            lambda f, w: of_firm[f] + draw.random()
        )
    return (lambda f, w: draw.random()), None


def _side(
    names: list[str],
    lists: list[list[int]],
    others: list[str],
    rule: Rule,
    quota: int,
    draw: random.Random,
) -> dict[str, Preference]:
    makers = [_ranking, _caps, _reserves, _slots, _subsets]
    if rule in ("slots", "subsets"):
        _check_size(sum(_entries(rule, len(listed), quota) for listed in lists))
    side = {}
    for name, listed in zip(names, lists, strict=True):
        if rule == "mixed":
            small = _entries("subsets", len(listed), quota) <= 1_000
            make = draw.choice(makers if small else makers[:-1])
        else:
            make = makers[get_args(Rule).index(rule)]
        side[name] = make([others[other] for other in listed], quota, draw)
    return side


def _entries(rule: Rule, length: int, quota: int) -> int:
    if rule == "slots":
        return length * quota
    return sum(size * comb(length, size) for size in range(1, min(quota, length, 30) + 1))


def _ranking(ranking: list[str], quota: int, draw: random.Random) -> Preference:
    return Ranking(ranking, quota)


def _caps(ranking: list[str], quota: int, draw: random.Random) -> Preference:
    """Two random halves, neither of which may fill more than about 60% of the seats."""
    shuffled = draw.sample(ranking, len(ranking))
    halves = (shuffled[::2], shuffled[1::2])
    return Ranking(ranking, quota, caps=[Cap(half, max(1, round(0.6 * quota))) for half in halves])


def _reserves(ranking: list[str], quota: int, draw: random.Random) -> Preference:
    """A random third of the list has a claim on 40% of the seats."""
    group = Reserve(draw.sample(ranking, -(-len(ranking) // 3)), -(-2 * quota // 5))
    return Ranking(ranking, quota, reserves=[group])


def _slots(ranking: list[str], quota: int, draw: random.Random) -> Preference:
    """Each slot moves partners a few places from the agent's ranking."""
    places = {partner: place for place, partner in enumerate(ranking)}
    return Slots(sorted(ranking, key=lambda p: places[p] + 3 * draw.random()) for _ in range(quota))


def _subsets(ranking: list[str], quota: int, draw: random.Random) -> Preference:
    """The sets that a ranking with caps can choose, larger first and then best first."""
    capped = _caps(ranking, quota, draw)
    sizes = range(min(quota, len(ranking)), 0, -1)
    sets = (subset for size in sizes for subset in combinations(ranking, size))
    return Subsets(subset for subset in sets if len(capped.choose(subset)) == len(subset))
