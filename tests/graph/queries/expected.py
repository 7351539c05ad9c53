"""What each named query should answer, worked out from the engine's lattice in plain Python."""

from collections import Counter

from stablelattice.base.names import natural_key


class Expected:
    """One method for each query. `stored` maps the ids in the store to their matchings."""

    def __init__(self, lattice, complete):
        self.lattice, self.complete = lattice, complete
        if complete:
            self.stored = {matching.id: matching for matching in lattice.matchings()}
        else:
            best = [optimum.matching for optimum in lattice.landmarks().values()]
            marks = dict.fromkeys([lattice.firm_optimal, lattice.worker_optimal, *best])
            self.stored = {-place: matching for place, matching in enumerate(marks)}
        self.ids = {matching: id for id, matching in self.stored.items()}

    def rows(self, query, **parameters):
        return getattr(self, query.replace("-", "_"))(**parameters)

    def _row(self, matching):
        place = {"id": self.ids.get(matching), "level": matching.level}
        return (
            place | {"cycles": list(matching.cycles), "complete": self.complete} | costs(matching)
        )

    def _listed(self, keep):
        rows = [self._row(matching) for matching in self.stored.values() if keep(matching)]
        return sorted(rows, key=lambda row: (row["level"], row["id"]))

    def _pair(self, pair):
        names = ("firm", "worker", "firm_rank", "worker_rank")
        return dict(zip(names, (*pair, *self.lattice.ranks[pair]), strict=True))

    def _sides(self):
        return enumerate(
            [("firm", self.lattice.market.firms), ("worker", self.lattice.market.workers)]
        )

    def _possible(self, side, agent):
        ranks = self.lattice.ranks
        return sorted((pair for pair in ranks if pair[side] == agent), key=lambda p: ranks[p][side])

    def ends(self):
        ends = {"firm": self.lattice.firm_optimal, "worker": self.lattice.worker_optimal}
        return [
            {
                "matching": f"{side}-optimal",
                "id": self.ids[m],
                "level": m.level,
                "pairs": len(m.pairs),
            }
            | costs(m)
            for side, m in ends.items()
        ]

    def affected(self):
        top, bottom = self.lattice.firm_optimal.varying, self.lattice.worker_optimal.varying
        between = set(self.lattice.ranks) - {*top, *bottom, *self.lattice.fixed_pairs}
        groups = {"firm_optimal": top, "worker_optimal": bottom, "only_between": between}
        agents = self.lattice.affected_firms, self.lattice.affected_workers
        return [
            {"side": kind, "agent": agent}
            | {
                column: [pair[1 - side] for pair in self._possible(side, agent) if pair in pairs]
                for column, pairs in groups.items()
            }
            for side, (kind, _) in self._sides()
            for agent in agents[side]
        ]

    def unmatched(self):
        return [
            {"side": kind, "agent": agent}
            for side, (kind, agents) in self._sides()
            for agent in agents
            if not self._possible(side, agent)
        ]

    def _filled(self, firm):
        return [sum(f == firm for f, _ in m.pairs) for m in self.lattice.matchings()]

    def _seats(self, firm):
        entry, filled = self.lattice.market.firms[firm].entry(), set(self._filled(firm))
        sizes = map(len, entry.get("subsets", [entry.get("slots", [])]))
        quota = entry["quota"] if "quota" in entry else max(sizes)
        return {"firm": firm, "quota": quota, "filled": filled.pop() if len(filled) == 1 else None}

    def empty_seats(self):
        return [
            row
            | {"empty_firm_optimal": row["quota"] - filled[0]}
            | {"empty_worker_optimal": row["quota"] - filled[-1]}
            for firm in self.lattice.market.firms
            for row, filled in [(self._seats(firm), self._filled(firm))]
            if min(filled) < row["quota"]
        ]

    def tiers(self):
        rows = []
        for side, (kind, rules) in reversed(list(self._sides())):
            top, bottom = (
                Counter(rules[pair[side]].tier(pair[1 - side]) for pair in end.pairs)
                for end in (self.lattice.firm_optimal, self.lattice.worker_optimal)
            )
            rows += [
                {"side": kind, "tier": t, "firm_optimal": top[t], "worker_optimal": bottom[t]}
                for t in sorted(top + bottom)
            ]
        return rows

    def demand(self):
        market = self.lattice.market
        rows = [
            self._seats(firm) | {"first_choices": tiers.count(1), "applicants": len(tiers)}
            for firm in market.firms
            for tiers in [[w.tier(firm) for w in market.workers.values() if firm in w.partners]]
        ]
        return sorted(rows, key=lambda row: (-row["first_choices"], -row["applicants"]))

    def supervisors(self):
        return [
            {"supervisor": name, "quota": rule.quota, "firms": list(rule.firms)}
            | {"filled": sum(firm in rule.firms for firm, _ in self.lattice.worker_optimal)}
            for name, rule in self.lattice.market.supervisors.items()
        ]

    def partners(self, agent):
        lattice = self.lattice
        return [
            {
                "side": kind,
                "agent": agent,
                "partner": pair[1 - side],
                "rank": lattice.ranks[pair][side],
                "rank_by_partner": lattice.ranks[pair][1 - side],
                "fixed": pair in lattice.fixed_pairs,
                "share": float(lattice.shares[pair]),
            }
            for side, (kind, _) in self._sides()
            for pair in self._possible(side, agent)
        ]

    def matchings(self):
        return self._listed(lambda matching: True)

    def matching(self, id):
        fixed = self.lattice.fixed_pairs
        return [self._pair(pair) | {"fixed": pair in fixed} for pair in self.stored[id].pairs]

    def with_pair(self, firm, worker):
        return self._listed(lambda matching: (firm, worker) in matching.pairs)

    def without_pair(self, firm, worker):
        return self._listed(lambda matching: (firm, worker) not in matching.pairs)

    def join(self, a, b):
        return self._bound(self.lattice.join, a, b)

    def meet(self, a, b):
        return self._bound(self.lattice.meet, a, b)

    def _bound(self, operation, a, b):
        if not (self.complete or self.lattice.aggregate_demand or a == b):
            return []
        matching = operation(self.stored[a], self.stored[b])
        unknown = {} if matching in self.ids else dict.fromkeys(costs(matching))
        return [self._row(matching) | unknown]

    def interval(self, a, b):
        if not (self.complete or self.lattice.aggregate_demand or a == b):
            return []
        join, meet = self.lattice.join, self.lattice.meet
        top, bottom = join(self.stored[a], self.stored[b]), meet(self.stored[a], self.stored[b])
        return self._listed(lambda m: join(m, top) == top and meet(m, bottom) == bottom)

    def difference(self, a, b):
        first, second = set(self.stored[a].pairs), set(self.stored[b].pairs)
        pairs = sorted(first ^ second, key=lambda pair: tuple(map(natural_key, pair)))
        return [self._pair(pair) | {"only_in": a if pair in first else b} for pair in pairs]

    def neighbours(self, id):
        here = self.stored[id]
        near = {"above": self.lattice.above(here), "below": self.lattice.below(here)}
        rows = [
            {"direction": direction, "id": self.ids[matching], "cycle": cycle} | costs(matching)
            for direction, steps in near.items()
            for matching, cycle in (steps if self.complete else ())
        ]
        return sorted(rows, key=lambda row: row["id"])

    def cycles(self):
        rows = []
        for cycle in self.lattice.cycles:
            after = self.lattice.matching([cycle.id])
            before = self.lattice.matching(set(after.cycles) - {cycle.id})
            rows.append(
                {
                    "cycle": cycle.id,
                    "follows": [first for first, then in self.lattice.precedes if then == cycle.id],
                    "firm_change": after.firm_cost - before.firm_cost,
                    "worker_change": after.worker_cost - before.worker_cost,
                    "breaks": list(map(list, cycle.breaks)),
                    "forms": list(map(list, cycle.forms)),
                }
            )
        return rows

    def cycles_between(self, a, b):
        start, end = set(self.stored[a].cycles), set(self.stored[b].cycles)
        cycles = self.lattice.cycles
        steps = [("undo", c.id, c.forms, c.breaks) for c in cycles[::-1] if c.id in start - end]
        steps += [("apply", c.id, c.breaks, c.forms) for c in cycles if c.id in end - start]
        return [
            {"action": action, "cycle": id, "lost": [*map(list, old)], "gained": [*map(list, new)]}
            for action, id, old, new in steps
        ]

    def trade_off(self):
        at = {id: (m.firm_cost, m.worker_cost) for id, m in self.stored.items()}
        points = Counter(at.values())
        return [
            {
                "firm_cost": x,
                "worker_cost": y,
                "matchings": points[x, y],
                "id": min(id for id in at if at[id] == (x, y)),
                "efficient": not any(p != (x, y) and p[0] <= x and p[1] <= y for p in points),
                "complete": self.complete,
            }
            for x, y in sorted(points)
        ]

    def least_cost(self):
        least = min(m.firm_cost + m.worker_cost for m in self.lattice.matchings())
        rows = self._listed(lambda m: m.firm_cost + m.worker_cost == least)
        return [row | {"total_cost": least} for row in rows]

    def least_regret(self):
        least = min(matching.regret for matching in self.lattice.matchings())
        return self._listed(lambda matching: matching.regret == least)

    def landmarks(self):
        return [
            {"objective": goal, "proved": best.proved, "id": self.ids[m], "level": m.level}
            | costs(m)
            for goal, best in sorted({} if self.complete else self.lattice.landmarks().items())
            for m in [best.matching]
        ]


def costs(matching):
    return {name: getattr(matching, name) for name in ("firm_cost", "worker_cost", "regret")}
