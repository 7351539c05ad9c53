"""From a table's entries to each agent's list, with its ties."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from loaders.tables.grid import Grid, Integers
from loaders.tables.layout import Entries, Log
from loaders.ties import Tied
from stablelattice.errors import Fault


class Lists:
    """One side's entries, in order of agent and then best first."""

    def __init__(
        self,
        body: Grid,
        entries: Entries,
        owners: Integers,
        agents: int,
        partners: list[str],
        log: Log,
    ) -> None:
        self.body, self.partners = body, partners
        self.entries, self.owners = entries, owners
        if not _in_order(owners, entries):
            self._reorder(_order(owners, entries))
        self._drop_repeats(log)
        self.starts: list[int] = np.searchsorted(self.owners, np.arange(agents + 1)).tolist()

    def _reorder(self, order: Integers) -> None:
        self.entries, self.owners = self.entries.where(order), self.owners[order]

    def _drop_repeats(self, log: Log) -> None:
        def pairs() -> Integers:
            return self.owners.astype(np.int64) * len(self.partners) + self.entries.partners

        in_order = pairs()
        in_order.sort()
        if not np.any(in_order[1:] == in_order[:-1]):
            return
        _, firsts, which = np.unique(pairs(), return_index=True, return_inverse=True)
        repeats = np.flatnonzero(firsts[which] != np.arange(len(which)))
        log.add(self._twice(entry, int(firsts[which[entry]])) for entry in repeats.tolist())
        self._reorder(np.sort(firsts))

    def _twice(self, entry: int, first: int) -> Fault:
        name = self.partners[self.entries.partners[entry]]
        return self.fault(f"{name!r} is listed twice, also in {self.fault('', first).place}", entry)

    def fault(self, cause: str, entry: int) -> Fault:
        return self.body.fault(
            cause, int(self.entries.rows[entry]), int(self.entries.columns[entry])
        )

    def first_tie(self, agent: int) -> int:
        """The entry that is the first of an agent's to tie with the one before."""
        start, end = self.starts[agent : agent + 2]
        return start + 1 + int(np.argmax(np.diff(self.entries.keys[start:end]) == 0))

    def keys(self, agent: int) -> list[float]:
        return list(self.entries.keys[self.starts[agent] : self.starts[agent + 1]].tolist())

    def __iter__(self) -> Iterator[Sequence[Any]]:
        names = tuple(np.array(self.partners, object)[self.entries.partners].tolist())
        keys, owners = self.entries.keys, self.owners
        ties_with_next = (keys[1:] == keys[:-1]) & (owners[1:] == owners[:-1])
        tied = set(np.unique(owners[1:][ties_with_next]).tolist())
        for agent, (start, end) in enumerate(pairwise(self.starts)):
            if agent in tied:
                cuts = (np.flatnonzero(~ties_with_next[start : end - 1]) + (start + 1)).tolist()
                tiers = pairwise([start, *cuts, end])
                yield Tied([names[a] if b == a + 1 else list(names[a:b]) for a, b in tiers])
            else:
                yield names[start:end]


def _in_order(owners: Integers, entries: Entries) -> bool:
    same_agent = owners[1:] == owners[:-1]
    no_better = entries.keys[1:] >= entries.keys[:-1]
    return bool(np.all((owners[1:] > owners[:-1]) | (same_agent & no_better)))


def _order(owners: Integers, entries: Entries) -> Integers:
    """Whole keys, as ranks are, pack with their agent into one integer that sorts faster."""
    keys = entries.keys
    if keys.min() < 0 or keys.max() >= 2**31 or np.any(keys != np.floor(keys)):
        keys = np.unique(keys, return_inverse=True)[1].astype(float)
    return np.argsort((owners.astype(np.int64) << 31) | keys.astype(np.int64))
