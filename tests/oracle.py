"""Stable matchings from the definition alone, on plain documents. Nothing here is the engine's.

Each agent gets one of the sets that it would keep whole. A firm and a worker must agree on whether
they are together, and if apart must not both want the other. That is all that stability says, and
the search only discards sets that cannot satisfy it.
"""

from itertools import combinations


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


def _options(entry, others):
    """Each set that the agent would keep whole, with the outsiders that it would add to it."""
    if isinstance(entry, list):
        most = 1
    elif "subsets" in entry:
        most = max(map(len, entry["subsets"]), default=0)
    else:
        most = len(slots(entry)) if "slots" in entry else entry.get("quota", 1)
    return [
        (held, {p for p in others if p not in held and p in choose(entry, held | {p})})
        for held in subsets(others, most)
        if choose(entry, held) == held
    ]


def _stance(option, partner):
    held, wanted = option
    return "holds" if partner in held else "wants" if partner in wanted else "declines"


_AGREEABLE = {"holds": {"holds"}, "wants": {"declines"}, "declines": {"wants", "declines"}}


def _narrow(options, changed):
    while changed:
        side, name = agent = changed.pop()
        for other in [a for a in options if a[0] != side]:
            stances = {_stance(option, other[1]) for option in options[agent]}
            allowed = set().union(*(_AGREEABLE[stance] for stance in stances))
            kept = [option for option in options[other] if _stance(option, name) in allowed]
            if not kept:
                return False
            if len(kept) < len(options[other]):
                options[other] = kept
                changed.add(other)
    return True


def _search(options, changed):
    if not _narrow(options, changed):
        return
    undecided = [agent for agent in options if len(options[agent]) > 1]
    if not undecided:
        firms = ((name, held) for (side, name), [(held, _)] in options.items() if side == "firms")
        yield frozenset((firm, worker) for firm, held in firms for worker in held)
        return
    agent = min(undecided, key=lambda agent: len(options[agent]))
    for option in options[agent]:
        yield from _search(options | {agent: [option]}, {agent})


def stable_matchings(document):
    options = {
        (side, name): _options(entry, list(document[other]))
        for side, other in (("firms", "workers"), ("workers", "firms"))
        for name, entry in document[side].items()
    }
    return set(_search(options, set(options)))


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
