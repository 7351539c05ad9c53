"""Choosing best first within nested limits: a ranking with caps, and a supervisor's firms."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence

from stablelattice.markets.rules.chooser import Chooser, Holder, Proposer, Willing

_WHOLE = 0
"""The group of everyone, whose limit is the quota."""


class Capped(Chooser):
    """A smaller place is better. `paths` has the groups of each place, the smallest first."""

    def __init__(self, paths: Sequence[tuple[int, ...]], limits: list[int]) -> None:
        self.paths, self.limits = paths, limits
        self.most = limits[_WHOLE]

    @classmethod
    def of(cls, size: int, quota: int, caps: Iterable[tuple[Collection[int], int]]) -> Capped:
        """From the places and the limit of each group."""
        paths: list[tuple[int, ...]] = [(_WHOLE,)] * size
        limits = [min(quota, size)]
        for places, limit in sorted(caps, key=lambda cap: -len(cap[0])):
            longer = {path: (len(limits), *path) for path in set(map(paths.__getitem__, places))}
            for place in places:
                paths[place] = longer[paths[place]]
            limits.append(limit)
        return cls(paths, limits)

    @classmethod
    def divided(cls, groups: Iterable[int], quota: int, limits: Mapping[int, int]) -> Capped:
        """From the one group of each place, and the limit of each group."""
        paths = {group: (number, _WHOLE) for number, group in enumerate(limits, 1)}
        return cls(list(map(paths.__getitem__, groups)), [quota, *limits.values()])

    def choose(self, offer: Iterable[int]) -> list[int]:
        room, chosen = self.limits.copy(), []
        for place in sorted(offer):
            path = self.paths[place]
            for group in path:
                if room[group] <= 0:
                    break
            else:
                for group in path:
                    room[group] -= 1
                chosen.append(place)
                if not room[_WHOLE]:
                    break
        return chosen

    def holder(self) -> Holder:
        return _Holder(self)

    def proposer(self, willing: Willing) -> Proposer:
        return _Proposer(self, willing)

    def between(self, one: Collection[int], other: Collection[int]) -> Capped:
        limits = self.limits.copy()
        for place in set(one).intersection(other):
            for group in self.paths[place]:
                limits[group] -= 1
        return Capped(self.paths, limits)


class _Holder:
    """A newcomer competes with the worst member of its smallest full group."""

    def __init__(self, rule: Capped) -> None:
        self._paths, self._limits = rule.paths, rule.limits
        self._members: list[list[int]] = [[] for _ in rule.limits]

    def offer(self, places: Iterable[int]) -> list[int]:
        paths, members, rejected = self._paths, self._members, []
        for place in sorted(places):
            if (loser := self._loser(place)) is not None:
                rejected.append(loser)
                if loser == place:
                    continue
                for group in paths[loser]:
                    del members[group][bisect_left(members[group], loser)]
            for group in paths[place]:
                insort(members[group], place)
        return rejected

    def _loser(self, place: int) -> int | None:
        for group in self._paths[place]:
            members = self._members[group]
            if len(members) == self._limits[group]:
                return members[-1] if members and members[-1] > place else place
        return None

    def wants(self, place: int) -> bool:
        return self._loser(place) != place

    def held(self) -> list[int]:
        return self._members[_WHOLE]


class _Proposer:
    """Whoever is passed over waits for the largest of its full groups.

    So those who wait for a group are in order, and better than all who wait for one around it.
    """

    def __init__(self, rule: Capped, willing: Willing) -> None:
        self._paths, self._room = rule.paths, rule.limits.copy()
        self._untried = willing(range(len(rule.paths)))
        self._waiting: list[deque[int]] = [deque() for _ in rule.limits]

    def start(self) -> list[int]:
        offers = (self._next(()) for _ in range(self._room[_WHOLE]))
        return [offer for offer in offers if offer is not None]

    def lose(self, places: Collection[int]) -> list[int]:
        offers = []
        for place in places:
            for group in self._paths[place]:
                self._room[group] += 1
            if (offer := self._next(self._paths[place])) is not None:
                offers.append(offer)
        return offers

    def _next(self, path: tuple[int, ...]) -> int | None:
        """The best place that fits, now that these groups have room."""
        for group in path:
            waiting = self._waiting[group]
            while waiting:
                if self._takes(place := waiting.popleft()):
                    return place
        for place in self._untried:
            if self._takes(place):
                return place
        return None

    def _takes(self, place: int) -> bool:
        room, path = self._room, self._paths[place]
        for group in reversed(path):
            if not room[group]:
                self._waiting[group].append(place)
                return False
        for group in path:
            room[group] -= 1
        return True
