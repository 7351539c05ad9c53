"""Choosing best first within nested limits: a ranking with caps, and a supervisor's firms."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice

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
                if not room[group]:
                    break
            else:
                for group in path:
                    room[group] -= 1
                chosen.append(place)
                if not room[_WHOLE]:
                    break
        return chosen

    def holder(self) -> Holder:
        return _Holder(self, [[] for _ in self.limits])

    def proposer(self, willing: Willing) -> Proposer:
        return _Proposer(self, willing)


class _Holder:
    """A newcomer competes with the worst member of its smallest full group."""

    def __init__(self, rule: Capped, members: list[list[int]]) -> None:
        self._paths, self._limits, self._members = rule.paths, rule.limits, members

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
        self._rule, self._paths, self._limits = rule, rule.paths, rule.limits
        self._untried = willing(range(len(rule.paths)))
        self._members: list[list[int]] = [[] for _ in rule.limits]
        self._waiting: list[deque[int]] = [deque() for _ in rule.limits]
        self._struck: set[int] = set()

    def start(self) -> list[int]:
        return [offer for _ in range(self._rule.most) for offer in self._fill((_WHOLE,))]

    def lose(self, places: Collection[int]) -> list[int]:
        offers: list[int] = []
        for place in places:
            for group in self._paths[place]:
                del self._members[group][bisect_left(self._members[group], place)]
            offers += self._fill(self._paths[place])
        return offers

    def instead(self, place: int) -> list[int]:
        return list(islice(self._queue(self._paths[place]), 1))

    def strike(self, place: int) -> None:
        self._struck.add(place)

    def holder(self) -> Holder:
        return _Holder(self._rule, list(map(list.copy, self._members)))

    def _fill(self, path: tuple[int, ...]) -> tuple[int, ...]:
        if not (queue := self._queue(path)):
            return ()
        place = queue.popleft()
        for group in self._paths[place]:
            insort(self._members[group], place)
        return (place,)

    def _queue(self, vacant: tuple[int, ...]) -> deque[int]:
        """The queue headed by the best place that fits, given a seat in each of these groups."""
        for group in vacant:
            queue = self._waiting[group]
            while queue or (group == _WHOLE and self._draw(queue)):
                if queue[0] in self._struck:
                    queue.popleft()
                elif full := self._largest_full(queue[0], vacant):
                    self._waiting[full].append(queue.popleft())
                else:
                    return queue
        return queue

    def _draw(self, queue: deque[int]) -> bool:
        queue.extend(islice(self._untried, 1))
        return bool(queue)

    def _largest_full(self, place: int, vacant: tuple[int, ...]) -> int | None:
        for group in self._paths[place][-2::-1]:
            if len(self._members[group]) == self._limits[group] and group not in vacant:
                return group
        return None
