"""A partial order on 0, 1, 2, … in which smaller numbers never follow larger ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from itertools import islice
from typing import Any

Links = Sequence[Collection[int]]


class Order:
    """`before[x]` lists elements that precede x. A down-set holds all that precede its members."""

    def __init__(self, before: Links) -> None:
        self.before = before
        self.after = reverse(before)

    def __len__(self) -> int:
        return len(self.before)

    @cached_property
    def components(self) -> list[list[int]]:
        """The parts that no link joins, each in increasing order."""
        return components([(*b, *a) for b, a in zip(self.before, self.after, strict=True)])

    def down_sets(self) -> Iterator[tuple[int, ...]]:
        """Every down-set once, after all its subsets, in memory that their number does not affect.

        Each is the latest one of the next smaller size, with a larger element added at the end.
        """
        after = self.after
        waiting = [len(before) for before in self.before]
        yield ()
        taken: tuple[int, ...] = ()
        untried = [element for element, count in enumerate(waiting) if not count]
        tried: list[int] = []
        stack = []
        while True:
            if untried:
                element = untried.pop()
                stack.append((taken, untried, tried))
                untried = tried.copy()
                tried.append(element)
                taken, tried = (*taken, element), []
                for later in after[element]:
                    waiting[later] -= 1
                    if not waiting[later]:
                        untried.append(later)
                untried.sort()
                yield taken
            elif stack:
                for later in after[taken[-1]]:
                    waiting[later] += 1
                taken, untried, tried = stack.pop()
            else:
                return

    def covers(self, limit: int | None = None) -> Iterator[tuple[int, int, int]]:
        """Pairs of down-sets one element apart, by place in `down_sets`, with that element."""
        last = len(self) - 1
        places = {0: 0}
        trail: list[tuple[int, list[int]]] = [(0, [])]
        for place, taken in enumerate(islice(self.down_sets(), 1, limit), 1):
            mask, removable = trail[len(taken) - 1]
            added = taken[-1]
            mask |= 1 << last - added
            removable = [x for x in removable if x not in self.before[added]] + [added]
            trail[len(taken) :] = [(mask, removable)]
            places[mask] = place
            for element in removable:
                yield places[mask ^ 1 << last - element], place, element


def reverse(links: Links) -> list[list[int]]:
    reversed_links: list[list[int]] = [[] for _ in links]
    for source, targets in enumerate(links):
        for target in targets:
            reversed_links[target].append(source)
    return reversed_links


def reach(sources: Iterable[int], links: Links) -> set[int]:
    """The sources and all that their links lead to."""
    reached = set(sources)
    stack = list(reached)
    while stack:
        for target in links[stack.pop()]:
            if target not in reached:
                reached.add(target)
                stack.append(target)
    return reached


def components(neighbours: Links) -> list[list[int]]:
    """The connected parts of an undirected graph, each in increasing order."""
    seen: set[int] = set()
    parts = []
    for element in range(len(neighbours)):
        if element not in seen:
            parts.append(sorted(reach([element], neighbours)))
            seen.update(parts[-1])
    return parts


def transitive_reduction(before: Links) -> list[list[int]]:
    """Keep only direct predecessors. An element's bit set is dropped after its last use."""
    uses = Counter(earlier for links in before for earlier in links)
    needs: dict[int, int] = {}
    reduced = []
    for element, links in enumerate(before):
        direct, implied = [], 0
        for earlier in sorted(links, reverse=True):
            if not implied >> earlier & 1:
                direct.append(earlier)
                implied |= needs[earlier]
            uses[earlier] -= 1
            if not uses[earlier]:
                del needs[earlier]
        reduced.append(direct)
        if uses[element]:
            needs[element] = implied | 1 << element
    return reduced


def linear_extension(before: Links, keys: Sequence[Any]) -> list[int]:
    """The elements, always taking next the one with the least key that nothing left precedes."""
    after = reverse(before)
    waiting = [len(links) for links in before]
    ready = [(keys[element], element) for element, count in enumerate(waiting) if not count]
    heapify(ready)
    extension = []
    while ready:
        _, element = heappop(ready)
        extension.append(element)
        for later in after[element]:
            waiting[later] -= 1
            if not waiting[later]:
                heappush(ready, (keys[later], later))
    return extension
