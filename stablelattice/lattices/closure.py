"""The down-set of least weight, by one minimum cut (Picard 1976) in exact integers.

An element of negative weight has that much to spend on the positive weights before it. The
spending is a maximum preflow, found by push and relabel (Goldberg and Tarjan 1988), and the answer
is whatever the unspent amounts can still reach. Weights run to thousands of digits, which rules
out compiled solvers, and networkx's is many times slower on an order of cycles.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from stablelattice.base.order import Order, reach


def lightest_down_set(order: Order, weights: Sequence[int]) -> set[int]:
    """Of the down-sets of least total weight, the smallest."""
    flow = _Preflow(order, weights)
    for component in order.components:
        while flow.sweep(component):
            pass
    onward = [[*before, *back] for before, back in zip(order.before, flow.received, strict=True)]
    return reach((element for element, left in enumerate(flow.unspent) if left > 0), onward)


class _Preflow:
    def __init__(self, order: Order, weights: Sequence[int]) -> None:
        self._order = order
        self.unspent = [-weight for weight in weights]
        self.received: list[dict[int, int]] = [{} for _ in weights]
        """What each element got from those directly after it, and so may hand back."""

    def sweep(self, elements: list[int]) -> bool:
        """Push amounts towards unpaid weights until the distances are stale. False if none can."""
        distances = self._distances(elements)
        active = deque(element for element in reversed(distances) if self.unspent[element] > 0)
        if not active:
            return False
        relabels = len(distances)
        while active and relabels:
            element = active[0]
            if self.unspent[element] <= 0 or element not in distances:
                active.popleft()
                continue
            ways = (*self.received[element], *self._order.before[element])
            usable = filter(distances.__contains__, ways)
            nearest = min(usable, key=distances.__getitem__, default=None)
            if nearest is None:
                del distances[element]
                continue
            relabels -= distances[element] <= distances[nearest]
            distances[element] = distances[nearest] + 1
            if self._push(element, nearest):
                active.append(nearest)
        return True

    def _distances(self, elements: list[int]) -> dict[int, int]:
        """The steps from each element to an unpaid weight, nearest first."""
        before, after, received = self._order.before, self._order.after, self.received
        queue = [element for element in elements if self.unspent[element] < 0]
        distances = dict.fromkeys(queue, 0)
        for here in queue:
            distance = distances[here] + 1
            for there in after[here]:
                if there not in distances:
                    distances[there] = distance
                    queue.append(there)
            for there in before[here]:
                if there not in distances and here in received[there]:
                    distances[there] = distance
                    queue.append(there)
        return distances

    def _push(self, source: int, target: int) -> bool:
        """Move all that can go. True if the target had nothing to spend before, and has now."""
        amount = self.unspent[source]
        if target in self.received[source]:
            got = self.received[source].pop(target)
            if got > amount:
                self.received[source][target] = got - amount
            amount = min(amount, got)
        else:
            self.received[target][source] = self.received[target].get(source, 0) + amount
        self.unspent[source] -= amount
        self.unspent[target] += amount
        return 0 < self.unspent[target] <= amount
