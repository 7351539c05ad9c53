"""From a table's entries to each agent's list, with its ties."""

from __future__ import annotations

import numpy as np

from loaders.base.arrays import Rankings
from loaders.files.grid import Integers
from loaders.layouts.layout import Entries, Layout
from loaders.tables.values import REFUSED
from stablelattice.base.errors import Fault
from stablelattice.base.names import some
from stablelattice.markets.sides import stable_order


class Lists:
    """One side's entries, in order of agent and then best first."""

    def __init__(
        self,
        layout: Layout,
        entries: Entries,
        owners: Integers,
        agents: int,
        partners: list[str],
    ) -> None:
        self.body, self.partners = layout.table.body, partners
        self.entries, self.owners = entries, owners
        if not _in_order(owners, entries):
            self._reorder(_order(owners, entries))
        self._drop_repeats(layout)
        is_refused = self.entries.keys == REFUSED
        self.refused = self.owners[is_refused], self.entries.partners[is_refused]
        if is_refused.any():
            self._reorder(np.flatnonzero(~is_refused))
        self.starts = np.searchsorted(
            self.owners, np.arange(agents + 1, dtype=self.owners.dtype)
        ).astype(np.int32)

    def _reorder(self, order: Integers) -> None:
        self.entries, self.owners = self.entries.where(order), self.owners[order]

    def _drop_repeats(self, layout: Layout) -> None:
        def pairs() -> Integers:
            is_small = (int(self.owners.max(initial=0)) + 1) * len(self.partners) < 2**31
            owners: Integers = self.owners.astype(np.int32 if is_small else np.int64)
            return owners * len(self.partners) + self.entries.partners

        in_order = pairs()
        in_order.sort()
        if not np.any(in_order[1:] == in_order[:-1]):
            return
        _, firsts, which = np.unique(pairs(), return_index=True, return_inverse=True)
        repeats = np.flatnonzero(firsts[which] != np.arange(len(which)))
        if layout.forgives_repeats:
            names = [self.partners[partner] for partner in self.entries.partners[repeats]]
            rows = map(self.body.row_name, self.entries.rows[repeats].tolist())
            where = some([f"{name!r} in {row}" for name, row in zip(names, rows, strict=True)])
            layout.notice(f"a choice named twice counts at its better place: {where}")
        else:
            layout.log.add(self._twice(e, int(firsts[which[e]])) for e in repeats.tolist())
        self._reorder(np.sort(firsts))

    def _twice(self, entry: int, first: int) -> Fault:
        name = self.partners[self.entries.partners[entry]]
        return self.fault(f"{name!r} is listed twice, also in {self.fault('', first).place}", entry)

    def fault(self, cause: str, entry: int) -> Fault:
        return self.body.fault(
            cause, int(self.entries.rows[entry]), int(self.entries.columns[entry])
        )

    def first_tie(self, agent: int) -> int | None:
        """The entry that is the first of an agent's to tie with the one before."""
        start, end = map(int, self.starts[agent : agent + 2])
        ties = np.flatnonzero(np.diff(self.entries.keys[start:end]) == 0)
        return start + 1 + int(ties[0]) if ties.size else None

    def unlisted(self) -> Integers:
        """The partners who are in no list."""
        is_listed = np.zeros(len(self.partners), bool)
        is_listed[self.entries.partners] = True
        return np.flatnonzero(~is_listed)

    def keys(self, agent: int) -> list[float]:
        return list(self.entries.keys[self.starts[agent] : self.starts[agent + 1]].tolist())

    def rankings(self, names: list[str], quotas: list[int]) -> Rankings:
        keys, tied = self.entries.keys, np.zeros(len(self.owners) + 1, bool)
        np.equal(keys[1:], keys[:-1], out=tied[1:-1])
        tied[self.starts] = False
        return Rankings(
            names, quotas, self.starts, self.entries.partners.astype(np.int32), tied[:-1]
        )


def _in_order(owners: Integers, entries: Entries) -> bool:
    same_agent = owners[1:] == owners[:-1]
    no_better = entries.keys[1:] >= entries.keys[:-1]
    return bool(np.all((owners[1:] > owners[:-1]) | (same_agent & no_better)))


def _order(owners: Integers, entries: Entries) -> Integers:
    """Whole keys, as ranks are, pack with their agent into one integer that sorts faster."""
    keys = entries.keys
    whole = keys.astype(np.int64) if -(2**30) < keys.min() <= keys.max() < 2**30 else None
    if whole is None or np.any(whole != keys):
        whole = np.unique(keys, return_inverse=True)[1].astype(np.int64)
    whole -= whole.min()
    whole += owners.astype(np.int64) * (int(whole.max()) + 1)
    return stable_order(whole)
