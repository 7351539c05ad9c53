"""Jobs run side by side, never far ahead of whoever takes their answers."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

J = TypeVar("J")

MOST_WAITING = 500
"""Answers that may wait to be taken; past that, or past the bytes below, the lanes pause."""
MOST_WAITING_BYTES = 16 * 1024**2


class Lanes(Generic[J]):
    """One thread for each worker, feeding it jobs from the moment this is made.

    Answers are bytes, which are compact while they wait and tell how much memory they take.
    """

    def __init__(self, workers: Sequence[Callable[[J], bytes]], jobs: Iterable[J]) -> None:
        self._jobs = iter(jobs)
        self._changed = threading.Condition()
        self._waiting: deque[tuple[J, bytes]] = deque()
        self._waiting_bytes = 0
        self._open = len(workers)
        self._stopped = False
        self._error: BaseException | None = None
        for worker in workers:
            threading.Thread(target=self._feed, args=(worker,), daemon=True).start()

    def answers(self, linger: float) -> Iterator[list[tuple[J, bytes]]]:
        """Groups of answers as they come, each gathered for at most `linger` seconds.

        A group may be empty, so that the caller keeps its turn while a long job runs.
        """
        is_over = False
        while not is_over:
            deadline = time.monotonic() + linger
            with self._changed:
                # Short waits, since not every platform lets Ctrl-C break a long one.
                while not self._is_ready() and (left := deadline - time.monotonic()) > 0:
                    self._changed.wait(min(left, 0.1))
                if self._error:
                    raise self._error
                group, is_over = list(self._waiting), not self._open
                self._waiting.clear()
                self._waiting_bytes = 0
                self._changed.notify_all()
            yield group

    def stop(self) -> None:
        """Start no further job."""
        with self._changed:
            self._stopped = True
            self._changed.notify_all()

    def _is_full(self) -> bool:
        return len(self._waiting) >= MOST_WAITING or self._waiting_bytes >= MOST_WAITING_BYTES

    def _is_ready(self) -> bool:
        return self._is_full() or not self._open or self._error is not None

    def _next_job(self) -> J | None:
        with self._changed:
            self._changed.wait_for(lambda: self._stopped or not self._is_full())
            return None if self._stopped else next(self._jobs, None)

    def _feed(self, worker: Callable[[J], bytes]) -> None:
        try:
            while (job := self._next_job()) is not None:
                self._deliver(job, worker(job))
        except BaseException as error:
            self._error = error
        finally:
            with self._changed:
                self._open -= 1
                self._changed.notify_all()

    def _deliver(self, job: J, answer: bytes) -> None:
        with self._changed:
            self._waiting.append((job, answer))
            self._waiting_bytes += len(answer)
            if self._is_full():
                self._changed.notify_all()
