"""Breaking ties by one order of each side: that of the names, or a seeded draw."""

from __future__ import annotations

from collections.abc import Sequence
from hashlib import sha256

import numpy as np

from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.markets.sides import Integers


def draw(names: Sequence[str], side: str, seed: int) -> Integers:
    """Each agent's place in the lottery among `side`.

    A ticket is a hash of the seed, the side and the name. So the draw is the same on every
    machine and in any order of the file, and a new agent leaves the others' order alone.
    """
    opening = f"lottery:{seed}:{side}:"
    tickets = [sha256((opening + name).encode(errors="surrogatepass")).digest() for name in names]
    places = np.empty(len(names), np.int32)
    places[sorted(range(len(names)), key=tickets.__getitem__)] = np.arange(len(names))
    return places


def by_name(market: SubmittedMarket, tie_break: str | None = "name") -> Market:
    firms, workers = market.numbered
    return market.untied(firms.partners, workers.partners, tie_break)


def by_lottery(market: SubmittedMarket, seed: int) -> Market:
    return market.untied(*tickets(market, seed), f"lottery:{seed}")


def tickets(market: SubmittedMarket, seed: int) -> tuple[Integers | None, Integers | None]:
    """For each side that has ties, the place in the lottery of the partner at each entry."""
    firms, workers = market.numbered
    of_firms, of_workers = (
        None if side.ties is None else draw(other.names, kind, seed)[side.partners]
        for side, other, kind in ((firms, workers, "workers"), (workers, firms, "firms"))
    )
    return of_firms, of_workers
