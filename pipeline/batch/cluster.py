"""Workers on a Dask cluster. Files travel with each job, so no disk needs to be shared."""

from __future__ import annotations

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any

import distributed

from pipeline.batch.child import Child, JobLostError
from pipeline.batch.jobs import Job
from stablelattice.base.errors import InputError

SECONDS_TO_CONNECT = 10
SECONDS_WITHOUT_WORKERS = 120
_MOST_AT_ONCE = 256
_VERSION = version("stablelattice")


@contextmanager
def cluster_workers(address: str, at_once: int | None) -> Iterator[list[Callable[[Job], bytes]]]:
    """Workers that each keep one job on the cluster. Closing the client cancels those jobs."""
    with _quietly():
        cluster = _Cluster(address)
        try:
            threads = cluster.threads()
            cluster.check_versions()
            yield [cluster.run] * (at_once or min(max(8, 2 * threads), _MOST_AT_ONCE))
        finally:
            cluster.close()


@contextmanager
def _quietly() -> Iterator[None]:
    """Dask logs tracebacks for events that are reported here in a sentence."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        logger.setLevel(level)


class _Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        self._lost: str | None = None
        self._last_seen_working = time.monotonic()
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def threads(self) -> int:
        return sum(self._client.nthreads().values())

    def check_versions(self) -> None:
        """The scheduler unpickles each job, so it needs the package as the workers do."""
        try:
            found = {"the scheduler": self._client.run_on_scheduler(version, "stablelattice")}
        except ImportError as error:
            found = {"the scheduler": error}
        found |= self._client.run(version, "stablelattice", on_error="return")
        for where, theirs in found.items():
            if theirs != _VERSION:
                raise InputError(_mismatch(where, theirs, _VERSION))

    def run(self, job: Job) -> bytes:
        if self._lost:
            raise JobLostError(self._lost)
        request = pickle.dumps(job.with_contents())
        arguments = (request, job.options.time_limit, _VERSION)
        try:
            key = f"stablelattice-{uuid.uuid4().hex}"
            return self._answer(self._client.submit(_on_worker, *arguments, key=key))
        except JobLostError:
            raise
        except distributed.KilledWorker:
            raise JobLostError("each Dask worker that it was given to died") from None
        except (Exception, CancelledError) as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                self._lost = f"the Dask scheduler at {self._address} was lost"
            raise JobLostError(self._lost or f"the cluster failed to run it: {error}") from None

    def _answer(self, future: Any) -> bytes:
        while not self._lost:
            with suppress(TimeoutError):
                answer: bytes = future.result(timeout=2)
                self._last_seen_working = time.monotonic()
                return answer
            self._look_for_workers()
        raise JobLostError(self._lost)

    def _look_for_workers(self) -> None:
        if time.monotonic() - self._last_seen_working < 1:
            return
        if self.threads():
            self._last_seen_working = time.monotonic()
        elif time.monotonic() - self._last_seen_working > SECONDS_WITHOUT_WORKERS:
            self._lost = f"the Dask cluster had no worker for {SECONDS_WITHOUT_WORKERS} s"

    def close(self) -> None:
        self._lost = "the batch was stopped"
        with suppress(OSError):
            self._client.close(timeout=2)


def _mismatch(where: str, theirs: object, ours: str) -> str:
    has = f"stablelattice {theirs}" if isinstance(theirs, str) else "no stablelattice"
    return f"{where} has {has}; the whole cluster needs this version, {ours}"


_thread = threading.local()


def _on_worker(job: bytes, time_limit: float | None, callers_version: str) -> bytes:
    """Each thread of a Dask worker keeps a child, since a thread cannot be stopped on time."""
    worker: Any = distributed.get_worker()
    if callers_version != _VERSION:
        raise JobLostError(_mismatch(worker.address, _VERSION, callers_version))
    if not hasattr(_thread, "child"):
        _thread.child = Child()
    task = worker.state.tasks[worker.get_current_task()]
    child: Child = _thread.child
    return child.call(job, time_limit, abandoned=lambda: bool(task.state == "cancelled"))
