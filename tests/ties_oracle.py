"""Stability under ties from the definitions alone, by trying every matching of a document."""

from itertools import combinations, product


def tiers(ranking):
    groups = ([tie] if isinstance(tie, str) else tie for tie in ranking)
    return {name: tier for tier, group in enumerate(groups, 1) for name in group}


class Oracle:
    def __init__(self, document):
        supervisors = document.get("supervisors", {})
        self.above = {firm: entry for entry in supervisors.values() for firm in entry["firms"]}
        self.firms, self.workers = document["firms"], document["workers"]
        self.firm_tiers = {f: tiers(self.above.get(f, e)["ranking"]) for f, e in self.firms.items()}
        self.worker_tiers = {w: tiers(entry["ranking"]) for w, entry in self.workers.items()}
        self.pairs = [
            (f, w) for w in self.workers for f in self.worker_tiers[w] if w in self.firm_tiers[f]
        ]

    def matchings(self):
        options = []
        for worker, entry in self.workers.items():
            own = [pair for pair in self.pairs if pair[1] == worker]
            options.append([c for n in range(entry["quota"] + 1) for c in combinations(own, n)])
        limits = [([f], entry["quota"]) for f, entry in self.firms.items()]
        limits += [(entry["firms"], entry["quota"]) for entry in self.above.values()]
        for choice in product(*options):
            pairs = [pair for own in choice for pair in own]
            if all(sum(f in firms for f, _ in pairs) <= quota for firms, quota in limits):
                yield frozenset(pairs)

    @staticmethod
    def _gain(tier, held, quota):
        """1 if a partner of this tier would be a gain, 0 if no loss, and -1 otherwise."""
        if len(held) < quota:
            return 1
        worst = max(held, default=0)
        return (tier < worst) - (tier > worst)

    def gains(self, matching, firm, worker):
        own, hers = self.firm_tiers[firm], self.worker_tiers[worker]
        of_worker = self._gain(
            hers[firm], [hers[f] for f, w in matching if w == worker], self.workers[worker]["quota"]
        )
        held = [own[w] for f, w in matching if f == firm]
        of_firm = self._gain(own[worker], held, self.firms[firm]["quota"])
        if firm in self.above and len(held) < self.firms[firm]["quota"]:
            students = [w for f, w in matching if f in self.above[firm]["firms"]]
            if worker not in students:
                quota = self.above[firm]["quota"]
                of_firm = self._gain(own[worker], [own[w] for w in students], quota)
        return of_firm, of_worker

    def blocking(self, matching, kind):
        least = {"weak": 2, "strong": 1, "super": 0}[kind]
        for pair in self.pairs:
            if pair not in matching:
                gains = self.gains(matching, *pair)
                if min(gains) >= 0 and sum(gains) >= least:
                    yield pair

    def stable(self, kind, among=None):
        matchings = self.matchings() if among is None else among
        return [m for m in matchings if not any(self.blocking(m, kind))]

    def score(self, matching):
        return len(matching), -sum(self.worker_tiers[w][f] for f, w in matching)

    def lots(self, matching, side):
        """Each agent's tiers, best first."""
        agents = self.firm_tiers if side == 0 else self.worker_tiers
        return {
            a: sorted(own[p[1 - side]] for p in matching if p[side] == a)
            for a, own in agents.items()
        }

    def no_worse(self, first, second, side=1):
        """Whether every agent of the side does at least as well in the first, place by place."""
        one, other = self.lots(first, side), self.lots(second, side)
        return all(
            len(one[a]) >= len(other[a])
            and all(x <= y for x, y in zip(one[a], other[a], strict=False))
            for a in one
        )
