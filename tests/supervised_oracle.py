"""Student-project allocation from its three blocking conditions (Abraham, Irving and Manlove 2007).

Nothing here is the engine's, and no supervisor has a choice function. Firms that stand alone, and
all workers, choose as in `oracle`.
"""

from itertools import product

from tests import oracle


def supervisor_of(document, firm):
    return next((s for s in document["supervisors"].values() if firm in s["firms"]), None)


def held(matching, *firms):
    return [worker for firm, worker in matching if firm in firms]


def feasible(document, matching, firm):
    """Whether the firm and its supervisor can keep all that they have."""
    entry, own = document["firms"][firm], held(matching, firm)
    if (supervisor := supervisor_of(document, firm)) is None:
        return oracle.choose(entry, own) == set(own)
    return (
        set(own) <= set(supervisor["ranking"])
        and len(own) <= entry["quota"]
        and len(held(matching, *supervisor["firms"])) <= supervisor["quota"]
    )


def firm_would_take(document, matching, firm, worker):
    entry, own = document["firms"][firm], held(matching, firm)
    if (supervisor := supervisor_of(document, firm)) is None:
        return worker in oracle.choose(entry, [*own, worker])
    if worker not in supervisor["ranking"]:
        return False
    rank, load = supervisor["ranking"].index, held(matching, *supervisor["firms"])
    if len(own) == entry["quota"]:
        return any(rank(worker) < rank(other) for other in own)
    if len(load) < supervisor["quota"]:
        return True
    return worker in load or any(rank(worker) < rank(other) for other in load)


def blocking_pairs(document, matching):
    for worker, entry in document["workers"].items():
        own = {firm for firm, other in matching if other == worker}
        for firm in document["firms"].keys() - own:
            wanted = firm in oracle.choose(entry, own | {firm})
            if wanted and firm_would_take(document, matching, firm, worker):
                yield firm, worker


def _options(document, supervisor):
    """Each set of pairs that the supervisor could have, with the pairs that it would then take."""
    pairs = [
        (firm, worker)
        for firm, worker in product(supervisor["firms"], supervisor["ranking"])
        if oracle.choose(document["workers"][worker], {firm})
    ]
    return [
        (own, {pair for pair in pairs if pair not in own and firm_would_take(document, own, *pair)})
        for own in oracle.subsets(pairs, supervisor["quota"])
        if all(feasible(document, own, firm) for firm, _ in own)
    ]


def stable_matchings(document):
    alone = [firm for firm in document["firms"] if not supervisor_of(document, firm)]
    groups = {(firm,): oracle.options(document, "firms", firm) for firm in alone}
    supervisors = (s for s in document["supervisors"].values() if s["firms"])
    groups |= {tuple(s["firms"]): _options(document, s) for s in supervisors}
    return oracle.agreements(document, groups)


def workers_prefer(document, first, second):
    return all(
        oracle.choose(entry, {f for f, w in first | second if w == worker})
        == {f for f, w in first if w == worker}
        for worker, entry in document["workers"].items()
    )


def covers(document, stable):
    """The firms' order is the reverse of the workers'."""
    lower = {a: {b for b in stable if a != b and workers_prefer(document, b, a)} for a in stable}
    return {(a, b) for a in stable for b in lower[a].difference(*(lower[c] for c in lower[a]))}
