"""Hashes of a market's lists. Stores keep them, so what goes into one must never change."""

from __future__ import annotations

import hashlib
import json
from typing import Any

from stablelattice.markets.rules import ChoiceFunction
from stablelattice.markets.sides import Side


def strict_fingerprint(sides: tuple[Side, Side], tie_break: str | None) -> str | None:
    digest = hashlib.sha256(json.dumps(tie_break).encode())
    for side in sides:
        rules: list[Any] = list(side.stated_quotas)
        for agent in side.choosers():
            if isinstance(side.rule(agent), ChoiceFunction):
                return None
            rules[agent] = side.rule(agent).entry()
        digest.update(json.dumps([side.names, rules]).encode())
        digest.update(side.starts.astype("<i4").tobytes())
        digest.update(side.partners.astype("<i4").tobytes())
    for name, rule in sides[0].supervisors.items():
        digest.update(json.dumps([name, rule.entry()]).encode())
    return digest.hexdigest()


def tied_fingerprint(by_name: tuple[Side, Side]) -> str | None:
    """Each tie of these sides is in the order of the names."""
    if (strict := strict_fingerprint(by_name, None)) is None:
        return None
    digest = hashlib.sha256(strict.encode())
    for side in by_name:
        digest.update(side.tiers.astype("<i4").tobytes())
        digest.update(json.dumps([side.rule(a).submitted() for a in side.choosers()]).encode())
    for rule in by_name[0].supervisors.values():
        digest.update(json.dumps(rule.tiers).encode())
    return digest.hexdigest()
