"""`--unlisted last`: whoever an agent did not list becomes its last tier."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from loaders.base.arrays import Rankings, Tiers
from loaders.base.draft import Draft, Entry
from loaders.base.limits import MOST_COMPLETED, refusal
from loaders.base.roster import OTHER

Pairs = tuple[Any, Any]
"""Arrays of agents and of their partners, by number."""


def completed(given: Rankings, others: int, refused: Pairs, file: str | None) -> Rankings:
    """The lists with a last tier of all the others, but for the pairs that were `refused`."""
    agents, lengths = len(given.names), np.diff(given.starts)
    _check_size(agents, others, file)
    owners = np.repeat(np.arange(agents), lengths)
    is_new = np.ones((agents, others), bool)
    is_new[owners, given.partners] = is_new[refused] = False
    new_owners, new = np.nonzero(is_new)
    places = given.starts[1:][new_owners]
    is_tied = np.diff(new_owners, prepend=-1) == 0
    starts = np.append(0, np.cumsum(lengths + is_new.sum(axis=1))).astype(np.int32)
    partners, tied = np.insert(given.partners, places, new), np.insert(given.tied, places, is_tied)
    return replace(given, starts=starts, partners=partners, tied=tied)


def complete_entries(draft: Draft, side: str) -> None:
    """The same for a document's side. A supervised firm's list is its supervisor's."""
    draft.spell()
    others, supervised = draft.sides[OTHER[side]], draft.supervised() if side == "firms" else ()
    _check_size(len(draft.sides[side]), len(others), draft.source)
    for name, entry in draft.sides[side].items():
        if "subsets" in entry:
            cause = f"--unlisted last adds to lists, but {name!r} chooses among subsets"
            raise refusal(draft.source, cause)
        if "slots" in entry:
            entry["slots"] = [_with_rest(slot, others) for slot in entry["slots"]]
        elif name not in supervised:
            entry |= _with_rest(entry, others)
    for entry in draft.supervisors.values() if side == "firms" else ():
        entry |= _with_rest(entry, others)


def _with_rest(given: Entry | Tiers, others: Collection[str]) -> Any:
    if isinstance(given, dict):
        return given | {"ranking": _with_rest(given.get("ranking", ()), others)}
    tiers = (tier if isinstance(tier, list) else [tier] for tier in given)
    listed = {name for tier in tiers for name in tier if isinstance(name, str)}
    rest = [name for name in others if name not in listed]
    return [*given, *([rest] if len(rest) > 1 else rest)]


def _check_size(agents: int, others: int, file: str | None) -> None:
    if agents * others > MOST_COMPLETED:
        size = f"{agents:,} lists of {others:,} make {agents * others:,} entries"
        raise refusal(file, f"with --unlisted last, {size}, past the limit of {MOST_COMPLETED:,}")
