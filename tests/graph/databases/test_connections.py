"""A server that drops connections, is down, is silent or refuses the login."""

import itertools
import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import pytest

from graph import Outcome
from graph.databases import neo4j_database
from graph.databases.address import Server, locate
from stablelattice import InputError, StoreError
from tests.databases import Address
from tests.graph.markets import contents, contents_of, graph_of
from tests.support import run

COMMIT = bytes.fromhex("0002b0120000")


class Relay(socketserver.BaseRequestHandler):
    """Passes Bolt on, but at each COMMIT meets the next of the server's `fates`."""

    def handle(self):
        with socket.create_connection(self.server.target) as far, suppress(OSError):
            far.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            other = {self.request: far, far: self.request}
            while data := (ready := select.select(other, [], [])[0][0]).recv(1 << 16):
                fate = next(self.server.fates) if data.endswith(COMMIT) else "pass"
                if fate != "lose the commit":
                    other[ready].sendall(data)
                if fate == "lose the answer":
                    far.recv(1 << 16)
                if fate != "pass":
                    self.server.cuts += 1
                    return


@contextmanager
def unreliable(neo4j_server):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        relay.target, relay.cuts = ("127.0.0.1", neo4j_server.port), 0
        relay.fates = itertools.cycle(["lose the commit", "lose the answer", "pass"])
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        yield relay
        relay.shutdown()


def test_every_transaction_survives_a_lost_commit_and_a_lost_answer(
    neo4j_address, neo4j_server, small_batches
):
    with unreliable(neo4j_server) as relay:
        through = replace(neo4j_address, store=f"bolt://127.0.0.1:{relay.server_address[1]}")
        with through.open() as store:
            for stem, outcome in [
                ("example-2", Outcome.STORED),
                ("xor-4", Outcome.REPLACED),
                ("example-2", Outcome.REPLACED),
            ]:
                assert store.write([graph_of(stem)]) == [outcome]
                assert contents(store) == {"m": contents_of(graph_of(stem))}
            store.remove("m")
            assert contents(store) == {}
    assert relay.cuts > 50


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize("listening", [False, True], ids=["down", "silent"])
def test_a_server_that_does_not_answer_is_reported(scheme, listening, monkeypatch):
    monkeypatch.setattr(neo4j_database, "CONNECT_SECONDS", 0.3)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listening:
            port.listen()
        place = f"127.0.0.1:{port.getsockname()[1]}"
        with pytest.raises(StoreError, match=f"cannot reach Neo4j at {scheme}://{place}"):
            Address("neo4j", f"{scheme}://ann:secret-word@{place}").open()


def test_a_refused_login_exits_3_and_shows_no_password(neo4j_server):
    done = run("markets", "--store", neo4j_server.address.replace("//", "//neo4j:secret-word@"))
    assert (done.returncode, done.stdout) == (3, "")
    assert "refused the login" in done.stderr and "secret-word" not in done.stderr


def test_a_missing_password_or_database_is_named(neo4j_address):
    with pytest.raises(StoreError, match="set NEO4J_PASSWORD"):
        replace(neo4j_address, env={}).open()
    with pytest.raises(StoreError, match="no database 'other'; check NEO4J_DATABASE"):
        replace(neo4j_address, env=neo4j_address.env | {"NEO4J_DATABASE": "other"}).open()


def test_a_routing_address_works(neo4j_address):
    with replace(neo4j_address, store=neo4j_address.store.replace("bolt", "neo4j")).open() as store:
        assert store.write([graph_of("example-2")]) == [Outcome.STORED]
        assert store.market("m").count == "3"


@pytest.fixture
def settings(monkeypatch):
    for name in ("URI", "USERNAME", "PASSWORD", "DATABASE"):
        monkeypatch.delenv(f"NEO4J_{name}", raising=False)
    monkeypatch.delenv("STABLELATTICE_STORE", raising=False)
    return monkeypatch.setenv


def test_the_flag_comes_before_each_setting_in_turn(settings):
    assert locate(None) == Path("stablelattice.db")
    settings("NEO4J_URI", "neo4j+s://db.test")
    settings("NEO4J_PASSWORD", "secret-word")
    assert locate(None) == Server("neo4j+s://db.test", "neo4j", None, "secret-word")
    settings("STABLELATTICE_STORE", "mine")
    assert (locate(None), locate("given")) == (Path("mine"), Path("given"))


@pytest.mark.parametrize(
    "text",
    ["http://db.test:7474", "localhost:7687", "bolt:/db.test", "bolt://a:secret-word@db.test:0"],
)
def test_a_mistyped_address_is_not_taken_for_a_folder(settings, text):
    with pytest.raises(InputError, match="not a valid address") as caught:
        locate(text)
    assert "secret-word" not in str(caught.value)
