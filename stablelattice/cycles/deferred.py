"""Deferred acceptance (Gale and Shapley 1962; Roth 1984 for substitutable preferences).

Agents with plain rankings need no choice function: a proposer keeps a pointer and a receiver a
heap, so they cost O(log quota) an entry. The others are told all that has changed for them at once,
when the plain agents have nothing left to do.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from heapq import heappush, heappushpop
from itertools import chain, pairwise
from typing import Literal

import numpy as np

from stablelattice.cycles.rounds import head_start
from stablelattice.markets.market import Market
from stablelattice.markets.profile import Lists, Profile
from stablelattice.markets.sides import ONE_SIDED, Integers


def optimal(market: Market, side: Literal["firms", "workers"]) -> Integers:
    """The stable matching that is best for a side, as increasing entries of the firms' lists."""
    profile = Profile(*market.numbered)
    return np.sort(profile.pairs(end(profile, side)))


def end(profile: Profile, side: Literal["firms", "workers"]) -> Integers:
    """The stable matching that is best for a side, as increasing entries of `profile.firms`."""
    if side == "workers":
        return np.sort(_Proposals(profile.workers, profile.firms).run())
    return np.sort(profile.workers.twins[_Proposals(profile.firms, profile.workers).run()])


class _Proposals:
    def __init__(self, proposers: Lists, receivers: Lists) -> None:
        self.receivers = receivers
        self.receiver_at, self.twins = proposers.partners.data, proposers.twins.data
        self.proposer_at, self.their_twins = receivers.partners.data, receivers.twins.data
        self.starts: list[int] = proposers.starts.tolist()
        self.their_starts: list[int] = receivers.starts.tolist()

        pointers, vacancies, held = head_start(proposers, receivers)
        self.pointers: list[int] = pointers.tolist()
        self.vacancies: list[int] = np.repeat(np.arange(len(vacancies)), vacancies).tolist()
        self._hold(held[receivers.seats[receivers.owners[held]] != ONE_SIDED])
        self.askers = {
            proposer: chooser.proposer(partial(self._willing, self.starts[proposer]))
            for proposer, chooser in proposers.choosers.items()
        }
        self.holders = {agent: chooser.holder() for agent, chooser in receivers.choosers.items()}
        self.refusals: defaultdict[int, list[int]] = defaultdict(list)
        self.offers = defaultdict(list, receivers.places(held))
        """The places that each chooser has yet to hear of."""

    def _hold(self, held: Integers) -> None:
        receivers = self.receivers
        bounds = np.searchsorted(held, receivers.starts)
        worst_first, backwards = (-held[::-1]).tolist(), (len(held) - bounds).tolist()
        self.heaps: list[list[int]] = [worst_first[a:b] for b, a in pairwise(backwards)]
        self.cutoffs: list[int] = self.their_starts[1:]
        """A receiver refuses any entry past this one."""
        for receiver, (heap, quota) in enumerate(zip(self.heaps, receivers.quotas, strict=True)):
            if len(heap) == quota:
                self.cutoffs[receiver] = -heap[0] if heap else -1

    def run(self) -> Integers:
        for proposer, asker in self.askers.items():
            self._send(proposer, asker.start())
        while self.vacancies or self.refusals or self.offers:
            self._fill_vacancies()
            offers, self.offers = self.offers, defaultdict(list)
            for receiver, places in offers.items():
                start = self.their_starts[receiver]
                for place in self.holders[receiver].offer(places):
                    self._reject(start + place)
            refusals, self.refusals = self.refusals, defaultdict(list)
            for proposer, places in refusals.items():
                self._send(proposer, self.askers[proposer].lose(places))
        held = [
            self.their_starts[b] + p for b, holder in self.holders.items() for p in holder.held()
        ]
        plain = -np.fromiter(chain.from_iterable(self.heaps), np.int32)
        return np.concatenate([plain, np.array(held, np.int32)])

    def _fill_vacancies(self) -> None:
        vacancies, pointers, cutoffs = self.vacancies, self.pointers, self.cutoffs
        starts, receiver_at, twins = self.starts, self.receiver_at, self.twins
        while vacancies:
            proposer = vacancies.pop()
            entry, end = pointers[proposer], starts[proposer + 1]
            while entry < end and twins[entry] > cutoffs[receiver_at[entry]]:
                entry += 1
            pointers[proposer] = entry + 1
            if entry < end:
                self._receive(receiver_at[entry], twins[entry])

    def _willing(self, start: int, places: Iterable[int]) -> Iterator[int]:
        receiver_at, twins, cutoffs = self.receiver_at[start:], self.twins[start:], self.cutoffs
        return (place for place in places if twins[place] <= cutoffs[receiver_at[place]])

    def _send(self, proposer: int, places: Iterable[int]) -> None:
        start = self.starts[proposer]
        for place in places:
            self._receive(self.receiver_at[start + place], self.twins[start + place])

    def _receive(self, receiver: int, entry: int) -> None:
        quota = self.receivers.quotas[receiver]
        if quota is None:
            self.offers[receiver].append(entry - self.their_starts[receiver])
            return
        heap = self.heaps[receiver]
        if len(heap) < quota:
            heappush(heap, -entry)
        else:
            self._reject(-heappushpop(heap, -entry))
        if len(heap) == quota:
            self.cutoffs[receiver] = -heap[0]

    def _reject(self, entry: int) -> None:
        proposer = self.proposer_at[entry]
        if proposer in self.askers:
            self.refusals[proposer].append(self.their_twins[entry] - self.starts[proposer])
        else:
            self.vacancies.append(proposer)
