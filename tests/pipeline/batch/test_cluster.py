"""A real Dask scheduler and workers on loopback, in a folder with none of the caller's files."""

import contextlib
import json
import shutil
import subprocess
import sys
import time

import psutil
import pytest

from pipeline.batch import BatchOptions, Watcher, cluster, ingest
from stablelattice import InputError
from tests.pipeline.batch.files import ENDLESS, endless, small, statuses, write
from tests.servers import free_port
from tests.support import ROOT, environment, run

# Dask learns this machine's address from its route to a public one. Here it is told.
DASK = """
import distributed.utils, dask.__main__
distributed.utils._get_ip = lambda *_, **__: "127.0.0.1"
dask.__main__.main()
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        port = free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self.start("scheduler", "--port", port)

    def start(self, *arguments):
        with (self.folder / "dask.log").open("a") as log:
            process = subprocess.Popen(
                [sys.executable, "-c", DASK, *map(str, arguments), *LOOPBACK],
                cwd=self.folder,
                env=environment(DASK_TEMPORARY_DIRECTORY=str(self.folder)),
                stdout=log,
                stderr=log,
            )
        self.processes.append(process)
        return process

    def add_workers(self, count):
        def joined():
            return (self.folder / "dask.log").read_text().count("Registered to:")

        wanted = joined() + count
        for _ in range(count):
            self.start("worker", self.address, "--no-nanny", "--nthreads", 1)
        wait_until(lambda: joined() >= wanted)

    def solvers(self):
        """The processes that the workers have started to read and solve."""
        running = [psutil.Process(each.pid) for each in self.processes if each.poll() is None]
        return [child for each in running for child in each.children()]

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with contextlib.closing(Cluster(tmp_path_factory.mktemp("cluster"))) as started:
        started.add_workers(2)
        yield started


def after(market, action):
    class Then(Watcher):
        def finished(self, result):
            if result.market == market:
                action()

    return Then()


def test_files_travel_and_give_what_a_local_run_gives(dask, neo4j_address, here):
    """Sources are relative paths, which lead nowhere from the workers' folder."""
    shutil.copytree(ROOT / "examples" / "placements", here / "in" / "placements")
    shutil.copy(ROOT / "examples" / "residency.xlsx", here / "in")
    write(here / "in", {"bad.json": "{", "m.json": small()})

    def ingested(*flags):
        arguments = "in", "absent.csv", "--store", neo4j_address.store, "--format", "json"
        done = run("ingest", *arguments, *flags, env=neo4j_address.env)
        assert done.returncode == 1
        return [(r["source"], r["status"], r["error"]) for r in json.loads(done.stdout)]

    remote = ingested("--scheduler", dask.address)
    assert dask.solvers()
    assert [row[:2] for row in remote] == [
        ("in/bad.json", "failed"),
        ("in/m.json", "stored"),
        ("in/residency.xlsx", "stored"),
        ("in/placements/market.yaml", "stored"),
        ("absent.csv", "failed"),
    ]
    assert ingested() == [(a, status.replace("stored", "unchanged"), b) for a, status, b in remote]


def test_a_market_past_its_time_limit_fails_alone(dask, store, here):
    write(here, {"a.json": endless(), "b.json": small()})
    slow, quick = ingest(".", store, BatchOptions(scheduler=dask.address, time_limit=2, **ENDLESS))
    assert str(slow.faults[0]) == "a.json: passed the time limit of 2 s"
    assert quick.status == "stored"


def test_ctrl_c_stops_the_work_on_the_cluster(dask, store, here):
    def interrupt():
        busy.extend(dask.solvers())
        raise KeyboardInterrupt

    busy = []
    write(here, {"a.json": small(), "b.json": endless()})
    with pytest.raises(KeyboardInterrupt):
        ingest(".", store, BatchOptions(scheduler=dask.address, **ENDLESS), after("a", interrupt))
    wait_until(lambda: len(dask.solvers()) < len(busy))


def test_the_job_of_a_worker_that_dies_goes_to_another(dask, store, here):
    class Killer(Watcher):
        def progress(self, stage, done, total):
            if (stage, done) == ("solving", 0):
                dask.processes[1].kill()

    write(here, {f"m{seed}.json": small(seed) for seed in range(12)})
    results = ingest(".", store, BatchOptions(scheduler=dask.address), Killer())
    assert [result.status for result in results] == ["stored"] * 12


def test_a_cluster_of_another_version_is_refused(dask, store, here, monkeypatch):
    write(here, {"a.json": small()})
    monkeypatch.setattr(cluster, "_VERSION", "0.0.0")
    with pytest.raises(InputError, match=r"the whole cluster needs this version, 0\.0\.0"):
        ingest(".", store, BatchOptions(scheduler=dask.address))


def test_a_lost_scheduler_fails_what_is_left_and_then_refuses(dask, store, here, monkeypatch):
    write(here, {"a.json": small(), "b.json": endless(), "c.json": small()})
    options = BatchOptions(scheduler=dask.address, workers=1, **ENDLESS)
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 2)
    results = ingest(".", store, options, after("a", dask.scheduler.kill))
    assert statuses(results) == {"a.json": "stored", "b.json": "failed", "c.json": "failed"}
    assert f"the Dask scheduler at {dask.address} was lost" in str(results[2].faults[0])
    with pytest.raises(InputError, match="no Dask scheduler answers at"):
        ingest(".", store, options)
