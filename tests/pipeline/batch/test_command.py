"""The `ingest` command as a person and a job scheduler meet it."""

import contextlib
import json
import os
import pty
import re
import select
import signal
import subprocess
import time

import psutil
import pytest

from tests.pipeline.batch.files import ENDLESS, endless, large, names, small, write
from tests.support import COMMAND, environment, run


def ingest(address, *arguments):
    return run("ingest", *arguments, "--store", address.store, env=address.env)


class Terminal:
    """The command on a pseudo-terminal of its own, where Ctrl-C is a key."""

    def __init__(self, address, *arguments):
        self.keyboard, screen = pty.openpty()
        self.shown = b""
        take_terminal = 'exec 0<>"$0"; exec "$@"'  # A session's first terminal becomes its own.
        command = [*COMMAND, "ingest", *map(str, arguments), "--store", address.store]
        self.process = subprocess.Popen(
            ["sh", "-c", take_terminal, os.ttyname(screen), *command],
            stdout=screen,
            stderr=screen,
            env=environment(**address.env, TERM="xterm", COLUMNS="120"),
            start_new_session=True,
        )
        os.close(screen)

    def read(self, until=None):
        """What was shown, up to a pattern or to the command's end."""
        deadline = time.monotonic() + 240
        with contextlib.suppress(OSError):
            while not (until and re.search(until.encode(), self.shown)):
                assert time.monotonic() < deadline, self.shown
                if select.select([self.keyboard], [], [], 1)[0]:
                    self.shown += os.read(self.keyboard, 65536)
        assert not until or re.search(until.encode(), self.shown), self.shown
        return self.shown.decode(errors="replace")

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.keyboard)


def test_a_log_has_plain_lines_and_a_summary(neo4j_address, here):
    write(here, {"a.json": small(), "b\x1b[2J.json": "{", "c.json": small(1)})
    done = ingest(neo4j_address, ".")
    assert done.returncode == 1
    assert not re.search("[\x1b\r]", done.stdout + done.stderr)
    assert re.search(r"^error: b.*\.json: line 1", done.stderr, re.MULTILINE)
    assert re.search(r"^stored +a \(a\.json, \d+ stable matching", done.stdout, re.MULTILINE)
    summary = done.stdout.splitlines()[-1]
    assert re.fullmatch(r"3 markets in [\d.]+ s: 2 stored, 0 unchanged, 1 failed", summary)

    write(here, {"c.json": small(2)})
    done = ingest(neo4j_address, "a.json", "b*", "c.json", "--format", "json")
    assert done.returncode == 1
    assert [(r["source"][0], r["market"], r["status"]) for r in json.loads(done.stdout)] == [
        ("a", "a", "unchanged"),
        ("b", None, "failed"),
        ("c", "c", "stored"),
    ]
    assert "replaced the earlier version" in done.stderr


def test_one_bad_file_by_itself_is_bad_input_and_makes_no_store(here):
    write(here, {"a.json": "{"})
    assert run("ingest", "a.json").returncode == 2
    assert list(here.iterdir()) == [here / "a.json"]


def test_a_market_comes_through_standard_input(neo4j_address):
    command = [*COMMAND, "ingest", "/dev/stdin", "--name", "piped", "--store", neo4j_address.store]
    text = json.dumps(small()).encode()
    subprocess.run(command, input=text, env=environment(**neo4j_address.env), check=True)
    assert names(neo4j_address) == ["piped"]


def test_ctrl_c_within_a_large_market_and_the_same_command_again(address, here):
    write(here, {"large.json": large()})
    with contextlib.closing(Terminal(address, ".")) as terminal:
        terminal.read(until=r"Writing large.*━.* [\d,]+/[\d,]+")
        os.write(terminal.keyboard, b"\x03")
        shown = terminal.read()
        assert terminal.process.wait() == 130
    assert "Traceback" not in shown
    assert "run the same command again" in shown
    assert shown.rfind("\x1b[?25h") > shown.rfind("\x1b[?25l"), "the cursor must come back"
    assert names(address) == []

    with contextlib.closing(Terminal(address, ".")) as terminal:
        assert "1 stored, 0 unchanged, 0 failed" in terminal.read()
        assert terminal.process.wait() == 0
    with address.open() as store:
        assert store.cypher("MATCH (n) RETURN DISTINCT n.market AS m") == [{"m": "large"}]


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_a_stopped_job_keeps_what_it_stored_and_leaves_no_worker(
    embedded_address, here, stop, code
):
    write(here, {"a.json": small(), "b.json": endless()})
    with contextlib.closing(Terminal(embedded_address, ".", "--budget", ENDLESS["budget"])) as job:
        job.read(until="stored +a")
        workers = psutil.Process(job.process.pid).children()
        job.process.send_signal(stop)
        assert job.process.wait(60) == code
        deadline = time.monotonic() + 60
        while any(map(is_working, workers)):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        if stop == signal.SIGTERM:
            assert "1 stored, 0 unchanged, 0 failed, 1 not finished" in job.read()
    assert workers
    assert names(embedded_address) == ["a"]


def is_working(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
