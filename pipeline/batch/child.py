"""A process that works for this one, and that can die or be killed without harming it.

It is a plain subprocess, not one of `multiprocessing`: Dask's workers may not have those, and a
user's script needs no `if __name__ == "__main__"` guard.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO

_LENGTH = struct.Struct("<Q")
_SECONDS_BETWEEN_CHECKS = 0.1


class JobLostError(Exception):
    """A job ended with no answer: its worker died, or its time ran out."""


class Child:
    """Runs pickled callables one at a time. A process that died is replaced on the next call."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._stopped = False

    def call(
        self, job: bytes, time_limit: float | None, abandoned: Callable[[], bool] | None = None
    ) -> bytes:
        """The pickled answer of `job`. The time limit leaves out the start of the process."""
        process, is_new = self._running()
        assert process.stdin and process.stdout
        watchdog = _Watchdog(process, time_limit, abandoned)
        try:
            if is_new:
                _receive(process.stdout)
            with watchdog:
                _send(process.stdin, job)
                return _receive(process.stdout)
        except (EOFError, OSError, ValueError):  # The last is from a pipe that `close` closed.
            _end(process)
            raise JobLostError(watchdog.cause or _cause_of_death(process.returncode)) from None

    def close(self) -> None:
        """End the process for good. Any thread may call this, also during a `call`."""
        with self._lock:
            self._stopped = True
            if self._process:
                _end(self._process)

    def _running(self) -> tuple[subprocess.Popen[bytes], bool]:
        with self._lock:
            if self._stopped:
                raise JobLostError("the batch was stopped")
            if self._process and self._process.poll() is None:
                return self._process, False
            if self._process:
                _end(self._process)
            try:
                self._process = _start()
            except OSError as error:
                raise JobLostError(f"no worker could be started: {error.strerror}") from None
            return self._process, True


class _Watchdog:
    """Kills a process whose job has passed its time limit, or is no longer wanted."""

    def __init__(
        self,
        process: subprocess.Popen[bytes],
        time_limit: float | None,
        abandoned: Callable[[], bool] | None,
    ) -> None:
        self._process, self._time_limit, self._abandoned = process, time_limit, abandoned
        self._done = threading.Event()
        self._thread: threading.Thread | None = None
        self.cause: str | None = None

    def __enter__(self) -> None:
        if self._time_limit or self._abandoned:
            self._thread = threading.Thread(target=self._watch, daemon=True)
            self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread:
            self._thread.join()

    def _watch(self) -> None:
        limit = self._time_limit or float("inf")
        start = time.monotonic()
        while not self._done.wait(min(limit, _SECONDS_BETWEEN_CHECKS)):
            if time.monotonic() - start >= limit:
                self.cause = f"passed the time limit of {limit:g} s"
            elif self._abandoned and self._abandoned():
                self.cause = "the batch was stopped"
            if self.cause:
                self._process.kill()
                self._process.wait()
                return


def _start() -> subprocess.Popen[bytes]:
    """The child imports what its parent would, and is out of reach of the terminal's Ctrl-C."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:
        pass
    process.wait()


def _cause_of_death(code: int) -> str:
    if code >= 0:
        return f"its worker died with exit code {code}"
    hint = ", perhaps for want of memory" if -code == signal.SIGKILL else ""
    return f"its worker died of signal {-code} ({signal.strsignal(-code)}){hint}"


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(_LENGTH.pack(len(message)))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    (length,) = _LENGTH.unpack(_exactly(_LENGTH.size, pipe))
    return _exactly(length, pipe)


def _exactly(length: int, pipe: IO[bytes]) -> bytes:
    data = pipe.read(length)
    if len(data) < length:
        raise EOFError
    return data


def serve() -> None:
    """The child's life: answer jobs until the parent goes, and then stop at once, even mid-job."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                jobs.put(_receive(requests))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        _send(answers, b"ready")
        while True:
            _send(answers, pickle.dumps(pickle.loads(jobs.get())(), pickle.HIGHEST_PROTOCOL))
    except BrokenPipeError:
        os._exit(0)
    except BaseException:
        # A normal exit would wait for the listener's hold on its pipe.
        sys.excepthook(*sys.exc_info())
        os._exit(1)
