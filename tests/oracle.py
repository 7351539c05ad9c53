"""Stable matchings from the definition alone, on plain documents. Nothing here is the engine's.

Each agent gets one of the sets that it would keep whole. A firm and a worker must agree on whether
they are together, and if apart must not both want the other. That is all that stability says, and
the search only discards sets that cannot satisfy it.
"""

from itertools import combinations, product


def slots(entry):
    blocks = (s if isinstance(s, dict) else {"seats": 1, "ranking": s} for s in entry["slots"])
    return [block["ranking"] for block in blocks for _ in range(block["seats"])]


def choose(entry, offer):
    if isinstance(entry, list):
        entry = {"ranking": entry}
    if "subsets" in entry:
        return next((set(s) for s in entry["subsets"] if set(s) <= set(offer)), set())
    chosen = set()
    if "slots" in entry:
        for slot in slots(entry):
            chosen.update([p for p in slot if p in offer and p not in chosen][:1])
        return chosen
    ranked = [p for p in entry["ranking"] if p in offer]
    for reserve in entry.get("reserves", []):
        chosen.update([p for p in ranked if p in reserve["members"]][: reserve["seats"]])
    for partner in ranked:
        larger = chosen | {partner}
        capped = any(len(larger & set(c["members"])) > c["max"] for c in entry.get("caps", []))
        if len(larger) <= entry.get("quota", 1) and not capped:
            chosen = larger
    return chosen


def rank(entry, partner):
    if isinstance(entry, list):
        return entry.index(partner) + 1
    if "subsets" in entry:
        return [s for s in entry["subsets"] if len(s) == 1].index([partner]) + 1
    lists = slots(entry) if "slots" in entry else [entry["ranking"]]
    return min(listed.index(partner) for listed in lists if partner in listed) + 1


def subsets(names, most=None):
    sizes = range((len(names) if most is None else most) + 1)
    return [frozenset(subset) for size in sizes for subset in combinations(names, size)]


def substitutable(entry, others):
    return all(
        choose(entry, offer) & smaller <= choose(entry, smaller)
        for offer in subsets(others)
        for smaller in subsets(offer)
    )


def aggregate_demand(entry, others):
    return all(
        len(choose(entry, smaller)) <= len(choose(entry, offer))
        for offer in subsets(others)
        for smaller in subsets(offer)
    )


def blocking_pairs(document, matching):
    return {
        (f, w)
        for f, firm in document["firms"].items()
        for w, worker in document["workers"].items()
        if (f, w) not in matching
        and w in choose(firm, {y for x, y in matching if x == f} | {w})
        and f in choose(worker, {x for x, y in matching if y == w} | {f})
    }


def options(document, side, name):
    """Each set of pairs that the agent would keep whole, with the pairs that it would add to it."""
    entry, others = document[side][name], list(document["workers" if side == "firms" else "firms"])
    if isinstance(entry, list):
        most = 1
    elif "subsets" in entry:
        most = max(map(len, entry["subsets"]), default=0)
    else:
        most = len(slots(entry)) if "slots" in entry else entry.get("quota", 1)

    def pairs(partners):
        return {(name, p) if side == "firms" else (p, name) for p in partners}

    return [
        (pairs(held), pairs(p for p in others if p not in held and p in choose(entry, held | {p})))
        for held in subsets(others, most)
        if choose(entry, held) == held
    ]


def _stance(option, pair):
    held, wanted = option
    return "holds" if pair in held else "wants" if pair in wanted else "declines"


_AGREEABLE = {"holds": {"holds"}, "wants": {"declines"}, "declines": {"wants", "declines"}}


def _narrow(left, across, changed):
    while changed:
        agent = changed.pop()
        for pair, other in across[agent]:
            stances = {_stance(option, pair) for option in left[agent]}
            allowed = set().union(*(_AGREEABLE[stance] for stance in stances))
            kept = [option for option in left[other] if _stance(option, pair) in allowed]
            if not kept:
                return False
            if len(kept) < len(left[other]):
                left[other] = kept
                changed.add(other)
    return True


def _search(left, across, changed):
    if not _narrow(left, across, changed):
        return
    undecided = [agent for agent in left if len(left[agent]) > 1]
    if not undecided:
        yield frozenset().union(*(held for [(held, _)] in left.values()))
        return
    agent = min(undecided, key=lambda agent: len(left[agent]))
    for option in left[agent]:
        yield from _search(left | {agent: [option]}, across, {agent})


def agreements(document, groups):
    """The stable matchings, given the options of each group of firms that decides as one."""
    left = groups | {w: options(document, "workers", w) for w in document["workers"]}
    across = {agent: [] for agent in left}
    for group, worker in product(groups, document["workers"]):
        across[group] += [((firm, worker), worker) for firm in group]
        across[worker] += [((firm, worker), group) for firm in group]
    return set(_search(left, across, set(left)))


def stable_matchings(document):
    return agreements(document, {(f,): options(document, "firms", f) for f in document["firms"]})


def firms_prefer(document, first, second):
    return all(
        choose(entry, {w for f, w in first | second if f == firm})
        == {w for f, w in first if f == firm}
        for firm, entry in document["firms"].items()
    )


def below(document, matchings):
    """For each matching, those strictly below it in the firms' Blair order."""
    return {a: {b for b in matchings if a != b and firms_prefer(document, a, b)} for a in matchings}


def covers(document, matchings):
    lower = below(document, matchings)
    return {(a, b) for a in matchings for b in lower[a].difference(*(lower[c] for c in lower[a]))}


def ranks(document, matching):
    """The firms' ranks and the workers' ranks over a matching's pairs."""
    return (
        [rank(document["firms"][f], w) for f, w in matching],
        [rank(document["workers"][w], f) for f, w in matching],
    )
