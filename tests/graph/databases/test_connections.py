"""A server that drops connections, is down, is silent or refuses the login."""

import itertools
import shutil
import socket
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from graph import Outcome
from graph.databases import neo4j_connection
from graph.databases.address import Server, locate
from stablelattice import InputError, StoreError
from tests.databases import Address
from tests.graph.databases.wires import COMMIT, Fate, listening, relay
from tests.graph.markets import contents, contents_of, graph_of
from tests.support import run, unavailable


def test_every_transaction_survives_a_lost_commit_and_a_lost_answer(
    neo4j_address, neo4j_server, small_batches
):
    fates = itertools.cycle([Fate.LOSE, Fate.LOSE_THE_ANSWER, Fate.PASS])
    with (
        relay(neo4j_server, lambda sent: next(fates) if COMMIT in sent else Fate.PASS) as between,
        replace(neo4j_address, store=between.address).open() as store,
    ):
        for stem, outcome in [
            ("example-2", Outcome.STORED),
            ("xor-4", Outcome.REPLACED),
            ("example-2", Outcome.REPLACED),
        ]:
            assert store.write([graph_of(stem)]) == [outcome]
            assert contents(store) == {"m": contents_of(graph_of(stem))}
        store.remove("m")
        assert contents(store) == {}
    assert between.meddled > 50


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize("accepts", [False, True], ids=["down", "silent"])
def test_a_server_that_does_not_answer_is_reported(scheme, accepts, monkeypatch):
    monkeypatch.setattr(neo4j_connection, "CONNECT_SECONDS", 0.3)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if accepts:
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


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize(
    ("agreed", "message"),
    [
        (b"\0\0\4\4", "runs Neo4j 4.4; 5.26 or later is needed"),
        (b"\0\0\0\0", "no version of Bolt that we know; Neo4j 5.26 or later"),
    ],
    ids=["4.4", "older"],
)
def test_an_old_server_is_reported_as_old(scheme, agreed, message):
    def shake_hands(client):
        client.recv(20)
        client.sendall(agreed)
        client.recv(1000)

    with listening(shake_hands) as port, pytest.raises(StoreError, match=message):
        Address("neo4j", f"{scheme}://ann:secret-word@127.0.0.1:{port}").open()


@pytest.mark.parametrize("scheme", ["bolt+s", "neo4j+ssc"])
def test_tls_to_a_server_without_it_is_reported(neo4j_address, scheme):
    with pytest.raises(StoreError, match=r"TLS handshake .* failed .* without \+s"):
        replace(neo4j_address, store=neo4j_address.store.replace("bolt", scheme)).open()


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """One file with a key and its self-signed certificate for 127.0.0.1."""
    if not shutil.which("openssl"):
        unavailable("openssl is not installed")
    file = tmp_path_factory.mktemp("tls") / "server.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout - -out -"
    command = [*request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    file.write_bytes(subprocess.run(command, check=True, capture_output=True).stdout)
    return file


def test_each_way_to_fail_at_tls_names_a_cure_that_works(neo4j_address, neo4j_server, certificate):
    with relay(neo4j_server, certificate=certificate) as between:

        def markets(scheme, **env):
            address = between.address.replace("bolt", scheme)
            with Address("neo4j", address, neo4j_address.env | env).open() as store:
                return store.markets()

        for scheme in ("bolt", "neo4j"):
            with pytest.raises(StoreError, match=rf"if it requires TLS, write {scheme}\+s://"):
                markets(scheme)
            with pytest.raises(StoreError, match=r"certificate .* not trusted \(self.signed"):
                markets(f"{scheme}+s")
        assert markets("bolt+ssc") == markets("bolt+s", SSL_CERT_FILE=str(certificate)) == []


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
