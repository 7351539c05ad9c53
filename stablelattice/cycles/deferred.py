"""Deferred acceptance (Gale and Shapley 1962; Roth 1984 for substitutable preferences).

Agents with plain rankings need no choice function: a proposer keeps a pointer and a receiver a
heap, so they cost O(log quota) an entry. The others choose again only when something has changed
for them, and only once the plain agents have nothing left to do.
"""

from __future__ import annotations

from heapq import heappush, heapreplace
from itertools import chain, pairwise

import numpy as np

from stablelattice.cycles.rounds import head_start
from stablelattice.markets.sides import Integers, Side


def propose(proposers: Side, receivers: Side) -> Integers:
    """The stable matching that is best for the proposers, as entries of the receivers' lists."""
    return _Proposals(proposers, receivers).run()


class _Proposals:
    def __init__(self, proposers: Side, receivers: Side) -> None:
        self.proposers, self.receivers = proposers, receivers
        self.receiver_at, self.twins = proposers.partners.data, proposers.twins.data
        self.proposer_at = receivers.partners.data

        pointers, vacancies, held = head_start(proposers, receivers)
        self.pointers: list[int] = pointers.tolist()
        self.ends: list[int] = proposers.starts[1:].tolist()
        self.vacancies: list[int] = np.repeat(np.arange(len(vacancies)), vacancies).tolist()
        self.untried = {a: proposers.entries(a) for a in proposers.choosers()}
        self.available = {a: set(entries) for a, entries in self.untried.items()}
        self.rejected = dict.fromkeys(self.untried)

        self.offers: dict[int, dict[str, int]] = {b: {} for b in receivers.choosers()}
        self.undecided: dict[int, None] = {}
        self._hold(held)

    def _hold(self, held: Integers) -> None:
        receivers = self.receivers
        bounds = np.searchsorted(held, receivers.starts)
        worst_first, backwards = (-held[::-1]).tolist(), (len(held) - bounds).tolist()
        self.heaps: list[list[int]] = [worst_first[a:b] for b, a in pairwise(backwards)]
        self.cutoffs: list[int] = receivers.starts[1:].tolist()
        """A receiver refuses at once any entry from here on."""
        for receiver, (heap, quota) in enumerate(zip(self.heaps, receivers.quotas, strict=True)):
            if len(heap) == quota:
                self.cutoffs[receiver] = -heap[0] if heap else 0
            while quota is None and heap:
                self._receive(receiver, -heap.pop())

    def run(self) -> Integers:
        while self.vacancies or self.rejected or self.undecided:
            self._fill_vacancies()
            undecided, self.undecided = self.undecided, {}
            for receiver in undecided:
                self._decide(receiver)
            rejected, self.rejected = self.rejected, {}
            for proposer in rejected:
                self._choose_again(proposer)
        held = [entry for offers in self.offers.values() for entry in offers.values()]
        plain = -np.fromiter(chain.from_iterable(self.heaps), np.int32)
        return np.concatenate([plain, np.array(held, np.int32)])

    def _fill_vacancies(self) -> None:
        vacancies, pointers, ends, cutoffs = self.vacancies, self.pointers, self.ends, self.cutoffs
        receiver_at, twins, receive = self.receiver_at, self.twins, self._receive
        while vacancies:
            proposer = vacancies.pop()
            entry, end = pointers[proposer], ends[proposer]
            while entry < end and twins[entry] >= cutoffs[receiver_at[entry]]:
                entry += 1
            pointers[proposer] = entry + 1
            if entry < end:
                receive(receiver_at[entry], twins[entry])

    def _choose_again(self, proposer: int) -> None:
        receiver_at, twins, cutoffs = self.receiver_at, self.twins, self.cutoffs
        untried, available = self.untried[proposer], self.available[proposer]
        for name in [n for n, e in untried.items() if twins[e] >= cutoffs[receiver_at[e]]]:
            del untried[name]
            available.remove(name)
        for name in untried.keys() & self.proposers.rule(proposer).choose(available):
            entry = untried.pop(name)
            self._receive(receiver_at[entry], twins[entry])

    def _receive(self, receiver: int, entry: int) -> None:
        quota = self.receivers.quotas[receiver]
        if quota is None:
            self.offers[receiver][self.proposers.names[self.proposer_at[entry]]] = entry
            self.undecided[receiver] = None
            return
        heap = self.heaps[receiver]
        if len(heap) < quota:
            heappush(heap, -entry)
        else:
            self._reject(receiver, -heapreplace(heap, -entry))
        if len(heap) == quota:
            self.cutoffs[receiver] = -heap[0]

    def _decide(self, receiver: int) -> None:
        offers = self.offers[receiver]
        for name in offers.keys() - self.receivers.rule(receiver).choose(offers.keys()):
            self._reject(receiver, offers.pop(name))

    def _reject(self, receiver: int, entry: int) -> None:
        proposer = self.proposer_at[entry]
        if proposer in self.available:
            self.available[proposer].remove(self.receivers.names[receiver])
            self.rejected[proposer] = None
        else:
            self.vacancies.append(proposer)
