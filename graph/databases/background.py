"""Calls into a database that Ctrl-C must not land in, or would have to wait for."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future

from graph.databases.database import T


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start `work` on a thread that the process does not wait for when it exits."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome
