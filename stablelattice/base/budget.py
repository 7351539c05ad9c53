"""A limit on hard computations, in steps of work so that it falls at the same place every run."""

from __future__ import annotations

from collections.abc import Callable

from stablelattice.base.errors import BudgetError

DEFAULT_BUDGET = 10_000_000

Progress = Callable[[int, int], None]
"""Told, as long work goes on, how much is done and the most that there may be."""


class Budget:
    def __init__(self, steps: int, task: str) -> None:
        self._steps = self._left = steps
        self._task = task

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise BudgetError(
                f"{self._task} needs more than the budget of {self._steps:,} steps of work"
            )


class Work:
    """A budget for a search that keeps its best so far, and so stops where `Budget` would fail."""

    def __init__(self, steps: int, progress: Progress | None = None) -> None:
        self.steps = self.left = steps
        self._progress = progress

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self._progress:
            self._progress(min(self.steps - self.left, self.steps), self.steps)
