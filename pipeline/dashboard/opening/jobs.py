"""Long work, each piece in a process of its own, so that it holds up no page.

A thread would not do: the solvers keep Python's lock for seconds at a time.
"""

from __future__ import annotations

import multiprocessing
import secrets
import signal
import sys
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from stablelattice import InputError, StableLatticeError

R = TypeVar("R")
T = TypeVar("T")

_MOST_KEPT = 20
_FIRST_WAIT = 0.7
"""Seconds. Work that is done by then is shown with no page of progress before it."""

if sys.platform == "win32":
    _PROCESSES = multiprocessing.get_context("spawn")
else:
    _PROCESSES = multiprocessing.get_context("forkserver")
    _PROCESSES.set_forkserver_preload(["stablelattice"])


class Job:
    """`work(progress=...)` runs aside, and `finish` makes what is kept of its result."""

    def __init__(self, title: str, work: Callable[..., Any], finish: Callable[[Any], Any]) -> None:
        self.id, self.title = secrets.token_hex(8), title
        self.share: float | None = None
        """How much of it is done, once it has said."""
        self.ended = threading.Event()
        self.value: Any = None
        self.fault: str | None = "the work stopped before it was done; reload to try again"
        self._wanted = True
        threading.Thread(target=self._watch, args=(work, finish), daemon=True).start()

    def drop(self) -> None:
        """End the work when it next tells of its progress."""
        self._wanted = False

    def _watch(self, work: Callable[..., Any], finish: Callable[[Any], Any]) -> None:
        receiver, sender = _PROCESSES.Pipe(duplex=False)
        try:
            with receiver, suppress(EOFError, OSError):
                with sender:
                    _PROCESSES.Process(target=_run, args=(work, sender), daemon=True).start()
                while isinstance(news := receiver.recv(), float):
                    if not self._wanted:
                        return
                    self.share = news
                result, fault = news
                self.value, self.fault = None if fault else finish(result), fault
        finally:
            self.ended.set()


def _run(work: Callable[..., Any], sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(BrokenPipeError):
        try:
            result = work(progress=lambda done, most: sender.send(done / max(done, most, 1)))
            sender.send((result, None))
        except StableLatticeError as error:
            sender.send((None, str(error)))


class PendingError(Exception):
    """What was asked for waits on this job."""

    def __init__(self, job: Job) -> None:
        self.job = job


class Jobs:
    """The last few jobs, running or done."""

    def __init__(self) -> None:
        self._jobs: dict[Hashable, Job] = {}
        self._keeping = threading.Lock()

    def result(
        self, key: Hashable, title: str, work: Callable[..., R], finish: Callable[[R], T]
    ) -> T:
        """What the job `key` made, or `PendingError`. It is started if need be."""
        with self._keeping:
            known = self._jobs.pop(key, None)
            job = self._jobs[key] = known or Job(title, work, finish)
            if len(self._jobs) > _MOST_KEPT:
                self._jobs.pop(next(iter(self._jobs))).drop()
        if not job.ended.wait(0 if known else _FIRST_WAIT):
            raise PendingError(job)
        if job.fault:
            with self._keeping:
                self._jobs.pop(key, None)
            raise InputError(job.fault)
        value: T = job.value
        return value

    def progress(self, id: str) -> dict[str, Any]:
        with self._keeping:
            running = [j for j in self._jobs.values() if j.id == id and not j.ended.is_set()]
        return {"running": bool(running), "share": running[0].share if running else None}
