"""`stablelattice neo4j`, run as a user with nothing on PATH."""

import json
import os
import socket
import subprocess
import sys
from functools import partial

import pytest

from graph import open_store
from graph.server.home import Home
from stablelattice import StoreError
from tests import servers
from tests.graph.databases.wires import listening
from tests.support import ROOT, environment, run

CHOSEN = "-a chosen/wörd"


class User:
    def __init__(self, folder):
        self.home, self.port = Home(folder / "my sérver"), servers.free_port()
        self.uri = f"bolt://127.0.0.1:{self.port}"
        self.env = {"PATH": "", "LC_ALL": "C", "JAVA_TOOL_OPTIONS": " ".join(servers.QUICK_START)}
        self.env |= dict.fromkeys(["XDG_STATE_HOME", "XDG_DATA_HOME"], str(folder))
        self.printed = ""

    def run(self, *arguments, **env):
        done = run(*arguments, env=self.env | env)
        self.printed += done.stdout + done.stderr
        return done

    def neo4j(self, command, *flags, **env):
        return self.run("neo4j", command, "--home", self.home.folder, *flags, **env)

    def is_running_after(self, command, *flags, **env):
        done = self.neo4j(command, *flags, "--format", "json", **env)
        assert done.returncode == 0, done.stderr
        answer = json.loads(done.stdout)
        assert answer == {"uri": self.uri, "running": answer["running"]}
        return answer["running"]


@pytest.fixture
def user(tmp_path, monkeypatch):
    user = User(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    for name in filter(lambda name: name.startswith("NEO4J_"), list(os.environ)):
        monkeypatch.delenv(name)
    watch = servers.stopped_at_exit(user.home, environment(**user.env))
    yield user
    servers.kill(user.home)
    watch.kill()
    watch.communicate()


def test_the_life_of_a_server(user):
    """One test, since each start takes seconds."""
    started = user.neo4j("start", "--port", user.port, "--heap", "256m")
    assert started.returncode == 0 and f"--store {user.uri}" in started.stdout, started.stderr
    made = user.home.password
    it_is_private(user)
    it_is_found_and_is_started_once(user)
    assert user.run("ingest", ROOT / "examples/example-2.json", "--store", user.uri).returncode == 0
    after_a_crash_the_next_on_its_port_is_sent_nothing(user)

    again = user.neo4j("start", NEO4J_PASSWORD=CHOSEN)
    assert "stale" in again.stderr and f"--store {user.uri}" in again.stdout
    with open_store(user.uri.replace("//", f"//neo4j:{CHOSEN}@")) as store:
        assert [market.name for market in store.markets()] == ["example-2"]
    assert not user.home.password_file.exists()
    process = user.home.process()
    assert CHOSEN not in f"{process.cmdline()} {process.environ()}"

    assert not user.is_running_after("stop")
    socket.create_server(("127.0.0.1", user.port)).close()
    refused = user.neo4j("start")
    assert refused.returncode == 3 and "set NEO4J_PASSWORD" in refused.stderr
    assert made not in user.printed and CHOSEN not in user.printed


def it_is_private(user):
    assert user.home.password_file.stat().st_mode & 0o777 == 0o600
    assert user.home.folder.stat().st_mode & 0o777 == 0o700
    sockets = user.home.process().net_connections("inet")
    assert {tuple(each.laddr) for each in sockets} == {("127.0.0.1", user.port)}
    log = (user.home.folder / "logs" / "debug.log").read_text()
    assert "dbms.usage_report.enabled=false" in log and "client.allow_telemetry=false" in log


def it_is_found_and_is_started_once(user):
    pid = user.home.process().pid
    assert user.is_running_after("start") and "already running" in user.printed
    elsewhere = user.neo4j("start", "--port", servers.free_port())
    assert elsewhere.returncode == 2 and f"already running at {user.uri}" in elsewhere.stderr
    another = user.run("neo4j", "start", "--port", user.port)
    assert another.returncode == 2 and "taken by the server of" in another.stderr
    assert "nothing to stop" in user.neo4j("stop", "--port", servers.free_port()).stderr
    assert f"--store {user.uri}" in user.run("neo4j", "status", "--port", user.port).stdout
    assert user.home.process().pid == pid


def after_a_crash_the_next_on_its_port_is_sent_nothing(user):
    heard = []
    with open_store(f"neo4j://localhost:{user.port}") as store:
        assert store.markets()
        servers.kill(user.home)
        with listening(heard.append, user.port):
            with pytest.raises(StoreError, match="cannot reach"):
                store.markets()
            assert not heard
    with listening(partial(play_a_server, heard), user.port), pytest.raises(StoreError):
        open_store(user.uri)
    assert b"user_agent" in heard[0] and user.home.password.encode() not in heard[0]


def play_a_server(heard, client):
    """Agree on Bolt 5.4, in which the login follows at once."""
    client.recv(20)
    client.sendall(b"\0\0\4\5")
    heard.append(client.recv(1 << 16))


def test_a_taken_port_is_refused(user):
    with socket.create_server(("127.0.0.1", user.port)):
        done = user.neo4j("start", "--port", user.port)
        assert (done.returncode, done.stdout) == (2, "")
        assert f"port {user.port} is taken" in done.stderr
        assert not user.is_running_after("status", "--port", user.port)


def test_stop_leaves_alone_a_process_that_has_the_old_id(user):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as other:
        user.home.record(other.pid, user.port)
        assert not user.is_running_after("stop") and "stale" in user.printed
        assert other.poll() is None and not user.home.pid_file.exists()
        other.communicate(b"\n")


@pytest.mark.parametrize(
    ("heap", "env", "code", "message"),
    [
        ("lots", {}, 2, "a size such as 512m"),
        ("1g", {"NEO4J_PASSWORD": "short"}, 2, "at least 8 characters"),
        ("1m", {"JAVA_TOOL_OPTIONS": ""}, 3, "Too small maximum heap"),
    ],
)
def test_a_start_that_cannot_work_says_why_and_leaves_nothing(user, heap, env, code, message):
    done = user.neo4j("start", "--port", user.port, "--heap", heap, **env)
    assert done.returncode == code and message in done.stderr, done.stderr
    assert not user.home.pid_file.exists()
