"""The crowded first rounds of deferred acceptance, each as a few operations on whole arrays.

The order of proposals does not affect the outcome, so these rounds only give a head start. In them
plain rankings alone propose, and a receiver with any other rule holds every offer.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from stablelattice.markets.profile import Lists
from stablelattice.markets.sides import ONE_SIDED, Integers

_FEWEST_PROPOSALS = 100
_HELD_FOR_EACH_PROPOSAL = 100
"""A round rereads all that is held, so it must have many proposals to be worth its cost."""


class HeadStart(NamedTuple):
    pointers: Integers
    """Each proposer's first entry that it has not proposed to."""
    vacancies: Integers
    held: Integers
    """The receivers' entries that they hold, in increasing order."""


def head_start(proposers: Lists, receivers: Lists) -> HeadStart:
    pointers, ends = proposers.starts[:-1].copy(), proposers.starts[1:]
    vacancies = np.array([quota or 0 for quota in proposers.quotas], np.int32)
    seats, owners = receivers.seats, receivers.owners
    held = np.zeros(0, np.int32)
    while True:
        np.minimum(vacancies, ends - pointers, out=vacancies)
        if vacancies.sum() < _FEWEST_PROPOSALS + len(held) // _HELD_FOR_EACH_PROPOSAL:
            return HeadStart(pointers, vacancies, held)
        active = np.flatnonzero(vacancies)
        counts = vacancies[active]
        entries = np.repeat(pointers[active] - counts.cumsum() + counts, counts)
        offers = proposers.twins[entries + np.arange(len(entries))]
        pointers[active] += counts
        vacancies[active] = 0
        np.add.at(vacancies, np.repeat(active, counts)[offers == ONE_SIDED], 1)
        # Two sorted runs, which the stable sort merges in one pass.
        held = np.sort(np.concatenate([held, np.sort(offers[offers != ONE_SIDED])]), kind="stable")
        holders = owners[held]
        quota_before = np.arange(len(held), dtype=np.int32) - seats[holders]
        rejected = (quota_before >= 0) & (holders[quota_before.clip(0)] == holders)
        np.add.at(vacancies, receivers.partners[held[rejected]], 1)
        held = held[~rejected]
