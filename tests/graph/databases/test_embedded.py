"""The embedded store's folder: its lock, a full disk, and stores of earlier releases."""

import os
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from graph import Outcome
from graph.databases import embedded_database
from stablelattice import InputError, StoreError
from tests.graph.markets import contents, contents_of, graph_of
from tests.support import ROOT, environment, run

OUT_OF_ROOM = """
import resource, sys
from graph import open_store
from stablelattice import StoreError
from tests.graph.markets import graph_of
resource.setrlimit(resource.RLIMIT_FSIZE, (900_000, 900_000))
try:
    with open_store(sys.argv[1]) as store:
        for number in range(99):
            store.write([graph_of("xor-8", f"m{number}")])
            print(f"m{number}")
except StoreError as error:
    sys.exit(str(error))
"""
JAVAS_OPTIONS = """
import sys
from graph.databases.jvm import java
from pipeline.batch import ingest
ingest([sys.argv[1]], sys.argv[2])
print(java("java.lang.management.ManagementFactory").getRuntimeMXBean().getInputArguments())
"""
ON_A_THREAD = """
import os, signal, sys, threading, time
from graph import open_store
signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
thread = threading.Thread(target=lambda: open_store(sys.argv[1]).cypher("RETURN 1"))
thread.start()
thread.join()
os.kill(os.getpid(), signal.SIGTERM)
time.sleep(60)
"""


def test_java_takes_no_signal_and_lets_the_process_end(embedded_address):
    done = subprocess.run([sys.executable, "-c", ON_A_THREAD, embedded_address.store], timeout=120)
    assert done.returncode == 7


def test_java_optimises_for_a_large_file(embedded_address, tmp_path):
    file = tmp_path / "padded.json"
    file.write_text('{"firms": {"f": ["w"]}, "workers": {"w": ["f"]}}' + " " * 4_000_000)
    command = [sys.executable, "-c", JAVAS_OPTIONS, file, embedded_address.store]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert f"-XX:TieredStopAtLevel={4 if os.cpu_count() > 1 else 1}" in done.stdout


def test_a_second_process_waits_then_exits_3(embedded_address):
    with embedded_address.open() as store:
        store.write([graph_of("example-2")])
        done = run("markets", "--store", store.address, env={"STABLELATTICE_WAIT": "0.2"})
    assert (done.returncode, done.stdout) == (3, "")
    assert "is locked: another process has had it open for the 0.2 s" in done.stderr


def test_one_that_waits_says_so_and_gets_its_turn(embedded_address, monkeypatch, caplog):
    monkeypatch.setattr(embedded_database, "_SECONDS_OF_SILENCE", 0.01)
    first = embedded_address.open()
    first.write([graph_of("example-2")])
    threading.Timer(0.5, first.close).start()
    with embedded_address.open(wait=60) as second:
        assert second.market("m").count == "3"
    assert "waiting up to 60 s" in caplog.text


def test_a_full_disk_is_a_clear_error_and_loses_nothing(embedded_address):
    with embedded_address.open() as store:
        store.write([graph_of("example-2", "before")])
    command = [sys.executable, "-c", OUT_OF_ROOM, embedded_address.store]
    done = subprocess.run(command, cwd=ROOT, env=environment(), capture_output=True, text=True)
    assert done.returncode == 1 and "the disk is full" in done.stderr, done.stderr
    reported = [graph_of("xor-8", name) for name in done.stdout.split()]
    assert reported
    with embedded_address.open() as store:
        graphs = [graph_of("example-2", "before"), *reported]
        assert contents(store) == {graph.name: contents_of(graph) for graph in graphs}
        assert store.write([graph_of("xor-4", "after")]) == [Outcome.STORED]


def test_reading_creates_no_store(embedded_address):
    with embedded_address.open() as store:
        assert (store.exists, store.markets(), store.unfinished()) == (False, [], [])
        assert store.cypher("MATCH (n) RETURN n") == []
        with pytest.raises(InputError, match="holds no markets"):
            store.remove("m")
    assert not Path(embedded_address.store).exists()


@pytest.mark.parametrize("name", ["notes.txt", "schema.json"])
def test_other_files_are_not_taken_for_a_store(embedded_address, tmp_path, name):
    (tmp_path / name).write_text("{}")
    for path in (tmp_path, tmp_path / name):
        with pytest.raises(InputError, match="is not a store"):
            replace(embedded_address, store=str(path)).open()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(name, "{}")]


def test_a_store_whose_creation_was_cut_short_is_made_again(embedded_address):
    folder = Path(embedded_address.store)
    folder.mkdir()
    for name in (
        "stablelattice.lock",
        "stablelattice.creating",
        "schema.json",
        "dictionary.0.dict",
    ):
        (folder / name).touch()
    with embedded_address.open() as store:
        assert store.write([graph_of("example-2")]) == [Outcome.STORED]


def test_a_closed_store_says_so(embedded_address):
    with embedded_address.open() as store:
        pass
    with pytest.raises(StoreError, match="has been closed"):
        store.markets()
