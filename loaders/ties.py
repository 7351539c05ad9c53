"""Breaking ties: by name, or by a lottery with one draw for each side."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

from stablelattice.base.names import natural_key

Tiers = Sequence[Any]
"""A list of names, best first, in which a nested list is a tie."""

RULE = re.compile(r"name|lottery:-?[0-9]+")
HOW_TO_BREAK = "break ties with --tie-break name, or --tie-break lottery --seed N"


class Tied(list[Any]):
    """Tiers that hold at least one tie. Lists of any other type are known to be strict."""


def draw(names: Collection[str], side: str, rule: str) -> dict[str, int]:
    """Each agent's place in the order that `rule` gives the agents of `side`.

    A lottery ticket is a hash of the seed, the side and the name. So the draw is the same on
    every machine and in any order of the file, and a new agent leaves the others' order alone.
    """

    def ticket(name: str) -> bytes:
        return hashlib.sha256(f"{rule}:{side}:{name}".encode(errors="surrogatepass")).digest()

    key: Callable[[str], Any] = natural_key if rule == "name" else ticket
    return {name: place for place, name in enumerate(sorted(names, key=key))}


def broken(tiers: Tiers, places: dict[str, int]) -> list[str]:
    """The strict list in which each tie is put in the order of `places`."""
    if type(tiers) is not Tied:
        return list(tiers)
    strict = []
    for tier in tiers:
        if isinstance(tier, str):
            strict.append(tier)
        else:
            strict.extend(sorted(tier, key=places.__getitem__))
    return strict
