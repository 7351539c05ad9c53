"""What can go wrong, in words meant for the person who supplied the input."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


class StableLatticeError(Exception):
    """The base of every error that this project raises on purpose."""


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong with an input.

    `path` leads to it through a market document, as in `("firms", "north", "ranking", 2)`.
    `place` is where a person finds it in `file`, as in `line 4` or `sheet A, row 3, column B`.
    """

    cause: str
    path: tuple[str | int, ...] = ()
    file: str | None = None
    place: str | None = None

    def __str__(self) -> str:
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path)
        parts = (self.file, self.place, "".join(steps).removeprefix("."), self.cause)
        return ": ".join(part for part in parts if part)


class InputError(StableLatticeError, ValueError):
    """Input that cannot be used, with all of its faults."""

    def __init__(self, faults: str | Iterable[Fault]) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NoSuchMatchingError(StableLatticeError):
    """No stable matching meets the constraints; `force` and `forbid` are those that clash."""

    def __init__(
        self,
        force: Iterable[tuple[str, str]],
        forbid: Iterable[tuple[str, str]],
        kind: str = "stable",
    ) -> None:
        self.force = tuple(force)
        self.forbid = tuple(forbid)
        self._kind = kind
        super().__init__(self.force, self.forbid)

    def __str__(self) -> str:
        clauses = [f"has the pair ({firm}, {worker})" for firm, worker in self.force]
        clauses += [f"avoids the pair ({firm}, {worker})" for firm, worker in self.forbid]
        return f"no {self._kind} matching {' and '.join(clauses) or 'exists in this market'}"


class BudgetError(StableLatticeError):
    """An exact answer needs more work than the budget allows."""


class StoreError(StableLatticeError):
    """The store is unreachable, locked, out of space or refuses the login."""
