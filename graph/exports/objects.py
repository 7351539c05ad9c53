"""A lattice as objects of other libraries, and how much of it an export may hold."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Literal

from graph.drawing.diagrams import stable_matchings
from graph.exports import networks
from graph.exports.allocations import allocation_tables
from graph.exports.tables import TABLES, Table
from stablelattice import InputError, Lattice
from stablelattice.answers.allocation import Allocation
from stablelattice.answers.listing import bounded, most_within
from stablelattice.base.names import some

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

GRAPHS = {"lattice": networks.lattice_graph, "cycles": networks.cycle_graph}
LISTINGS = ("lattice", "matchings", "assignments")
"""The exports that grow with the number of matchings."""

_MOST_PAIRS = 5_000_000
_DTYPES = {int: "Int64", float: "float64", bool: "bool", str: "str", object: "object"}


def to_frame(
    lattice: Lattice,
    what: Literal["matchings", "assignments", "pairs", "cycles"] = "matchings",
    limit: int | None = None,
) -> pd.DataFrame:
    """One of the lattice's tables. `limit` keeps the first so many matchings."""
    check_request(lattice, what, TABLES, limit)
    return _frame(TABLES[what](lattice, bounded(limit)))


def allocation_frames(allocation: Allocation) -> dict[str, pd.DataFrame]:
    """The sheets of the allocation's workbook, under the keys `summary`, `workers` and so on."""
    return {key: _frame(table) for key, table in allocation_tables(allocation).items()}


def _frame(table: Table) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(list(table.rows), columns=list(table.columns))
    typed = frame.astype({name: _DTYPES[kind] for name, kind in table.columns.items()})
    return typed.where(frame.notna())  # Before pandas 3, None as text is "None".


def to_networkx(
    lattice: Lattice, what: Literal["lattice", "cycles"] = "lattice", limit: int | None = None
) -> nx.DiGraph[int]:
    """The Hasse diagram, or the order of cycles. `limit` keeps the first so many nodes."""
    check_request(lattice, what, GRAPHS, limit)
    return GRAPHS[what](lattice, bounded(limit))


def check_choice(what: str, offered: Collection[str], limit: int | None) -> None:
    if what not in offered:
        choices = some(offered).replace(" and ", " or ")
        raise InputError(f"this kind of export holds {choices}, not {what!r}")
    if limit is not None and limit < 1:
        raise InputError(f"the limit must be 1 or more, not {limit:,}")


def check_request(lattice: Lattice, what: str, offered: Collection[str], limit: int | None) -> None:
    """Refuse to list a huge lattice, unless a limit says how much of it is wanted."""
    check_choice(what, offered, limit)
    if what not in LISTINGS or limit is not None:
        return
    most = most_within(lattice, _MOST_PAIRS, whole=what == "assignments")
    if lattice.count is None or lattice.count > max(1, most):
        raise InputError(
            f"{lattice.market.name} has {stable_matchings(lattice.count)}, more than an export "
            "lists unasked; set a limit (--limit N), or export the cycles or the pairs "
            "(--what), which describe them all"
        )
