"""Starting and stopping the server of one home."""

from __future__ import annotations

import os
import re
import socket
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from subprocess import Popen

import psutil
from filelock import FileLock

from graph.server import java, login, release
from graph.server.home import HOST, Home
from stablelattice.base.errors import InputError, StoreError

DEFAULT_HEAP = "2g"

_PATIENCE = 300
"""Seconds for a start, which may have to recover from a crash, and for a stop."""


@dataclass(frozen=True, slots=True)
class Setup:
    """Without a `port` it is the home's last, and without a `password` one is made and kept."""

    port: int | None = None
    password: str | None = field(default=None, repr=False)
    heap: str = DEFAULT_HEAP
    java_options: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)


def start(
    home: Home, setup: Setup, tell: Callable[[str], None], progress: Callable[[int, int], None]
) -> None:
    """Return once the server answers. It outlives this process. `progress` is of the fetch."""
    java.check(setup.heap)
    with _in_charge_of(home):
        if home.process():
            _check_running(home, setup)
            tell("Neo4j was already running.")
            return
        port = setup.port or home.port
        login.check(home, setup.password)
        _check_free(port)
        if not release.is_fetched():
            tell(f"Fetching Neo4j {release.VERSION} (140 MB), once, into {release.folder()}")
            release.fetch(progress)
        tell(f"Starting Neo4j {release.VERSION} ...")
        login.prepare(home, setup.password)
        java.configure(home, port, setup.settings)
        with _launched(home, port, [f"-Xmx{setup.heap}", *setup.java_options]) as process:
            _wait_for_port(home, lambda: process.poll() is None)
            login.confirm(home, setup.password)


def stop(home: Home) -> None:
    """Return once the server has ended, if there is one."""
    if not home.pid_file.exists():
        return
    with _in_charge_of(home):
        if process := home.process():
            with suppress(psutil.NoSuchProcess):
                process.terminate()
                wait_for_end(process)
        home.forget_process()


@contextmanager
def _in_charge_of(home: Home) -> Iterator[None]:
    """One command at a time starts or stops a home's server; another waits."""
    try:
        for folder in (home.folder, home.managed, home.data):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(home.managed / "lock"):
            yield
    except OSError as error:
        place = error.filename or home.folder
        raise StoreError(f"cannot use {place}: {error.strerror or error}") from None


def _check_running(home: Home, setup: Setup) -> None:
    if setup.port not in (None, home.port):
        raise InputError(
            f"the server of {home.folder} is already running at {home.uri}; "
            "stop it first, or give another --home"
        )
    _wait_for_port(home, home.process)
    if setup.password:
        login.check(home, setup.password)
        login.confirm(home, setup.password)


def _check_free(port: int) -> None:
    if other := Home.serving(port):
        raise InputError(f"port {port} is taken by the server of {other.folder}; try --port")
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"port {port} is taken or not allowed ({cause}); try --port") from None


@contextmanager
def _launched(home: Home, port: int, options: Sequence[str]) -> Iterator[Popen[bytes]]:
    """A start that fails or is interrupted leaves no server behind."""
    arguments = home.argument, f"--config-dir={home.managed}", "--console-mode"
    with home.log_file.open("wb") as log:
        process = java.launch(home, options, java.SERVER, *arguments, log=log)
    try:
        home.record(process.pid, port)
        yield process
    except BaseException:
        process.terminate()
        process.wait()
        home.forget_process()
        raise


def _wait_for_port(home: Home, is_alive: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not home.holds(home.port):
        time.sleep(0.2)
        if not is_alive() or time.monotonic() > deadline:
            raise StoreError(f"Neo4j did not start: {_complaint(home)}; see {home.log_file}")


def _complaint(home: Home) -> str:
    """The first cause of Java's exception, or else the first lines that are not routine."""
    log = home.log_file.read_text(errors="replace")
    causes = re.findall(r"^Caused by: (.*)", log, re.MULTILINE)
    lines = causes[-1:] or [line for line in log.splitlines() if line and " INFO " not in line]
    return " ".join(lines[:3]).rstrip(".") or "it gave no reason"


def wait_for_end(process: psutil.Process) -> None:
    """In a container nobody may collect the process, and so it stays on as a zombie."""
    deadline = time.monotonic() + _PATIENCE
    while process.is_running():
        if process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1:
            return
        if time.monotonic() > deadline:
            raise StoreError(f"Neo4j (process {process.pid}) was asked to stop, but still runs")
        time.sleep(0.1)
