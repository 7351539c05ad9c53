"""The workers of a batch: processes on this machine, or the threads of a Dask cluster."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from pipeline.batch.child import Child, JobLostError
from pipeline.batch.jobs import Job
from pipeline.batch.options import BatchOptions
from stablelattice.base.errors import InputError

Worker = Callable[[Job], bytes]
"""Runs one job at a time, and gives its pickled `Finding`."""


@contextmanager
def workers(options: BatchOptions, sources: int) -> Iterator[list[Worker]]:
    """No more workers than there are sources. On leaving, whatever still runs is ended."""
    with _local(options) if options.scheduler is None else _remote(options) as hired:
        yield [partial(_failing_alone, worker) for worker in hired[:sources]]


def _failing_alone(worker: Worker, job: Job) -> bytes:
    try:
        return worker(job)
    except JobLostError as lost:
        return pickle.dumps(job.lost(str(lost)))


@contextmanager
def _local(options: BatchOptions) -> Iterator[list[Worker]]:
    children = [Child() for _ in range(options.workers or _processors())]
    try:
        yield [partial(_call, child) for child in children]
    finally:
        for child in children:
            child.close()


def _call(child: Child, job: Job) -> bytes:
    return child.call(pickle.dumps(job), job.options.time_limit)


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _remote(options: BatchOptions) -> AbstractContextManager[list[Worker]]:
    try:
        from pipeline.batch.cluster import cluster_workers
    except ModuleNotFoundError as error:
        cause = f"--scheduler needs {error.name}: install stablelattice with its extra `cluster`"
        raise InputError(cause) from None
    return cluster_workers(str(options.scheduler), options.workers)
