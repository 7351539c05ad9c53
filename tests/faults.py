"""Kill writers and the server at random moments, and look for a partial or a lost market.

    python -m tests.faults --kills 120
    python -m tests.faults --store embedded --careless     # must fail

A writer replaces and removes a few markets without end, and says what it begins and what it has
finished. After a `kill -9`, each name must hold, to the last property and edge, the version that
was last reported as stored or one that was begun since. Both stores are started here.
"""

import argparse
import json
import os
import pickle
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path
from unittest.mock import patch

from graph import MarketGraph, Outcome, open_store
from graph.model import market_graph, schema
from graph.writing import leftovers, statements
from stablelattice import generate, solve
from tests.graph.markets import case, contents, contents_of, xor_blocks
from tests.support import ROOT, environment

NAMES = ("north", "süd 北", "west")
REMOVED = "removed"
IGNORED = ("time", "load_id", "source", "digest")
STRANGER = "CREATE (:Firm {market: 'theirs'})<-[:OF_FIRM]-(:Pair {market: 'theirs'})"
SCALED_DOWN = {"BATCH": 500, "QUIET_SECONDS": 0.5}
"""So that a market of a few thousand elements takes the many transactions of a large one."""


class FaultFoundError(Exception):
    pass


def _versions():
    small = {stem: case(stem).market for stem in ("example-2", "caps-1", "no-lad-1")}
    large = {"xor-4-4": xor_blocks(4, 4), "xor-8": case("xor-8").market}
    return small | large | {"city": generate("city", 10, 300, seed=0)}


class Trial:
    """One empty store, and what each name in it may hold by now."""

    def __init__(self, address, folder, seed=0, server=None, careless=False):
        self.kills = Counter()
        self.left_behind = 0
        self._address, self._folder, self._server = address, Path(folder), server
        self._writer = "careless" if careless else "library"
        self._random = random.Random(seed)
        self._markets = _versions()
        self._graphs = {
            (name, version): MarketGraph.of(solve(market.renamed(name)))
            for name in NAMES
            for version, market in self._markets.items()
        }
        self._whole = {key: contents_of(graph, IGNORED) for key, graph in self._graphs.items()}
        (self._folder / "graphs.pickle").write_bytes(pickle.dumps(self._graphs))
        self._allowed = {name: {"xor-8"} for name in NAMES}
        self._seconds = {}
        address.change(STRANGER)
        with address.open() as store:
            self._theirs = contents(store, IGNORED)["theirs"]
            store.write(self._graphs[name, "xor-8"] for name in NAMES)

    def run(self, kills):
        """Make this many kills, of every kind in turn."""
        kinds = [self.kill_writer] * 3 + [self.kill_writer_twice, self.kill_ingest, self.kill_copy]
        kinds += [self.kill_server] * 2 if self._server else []
        turn = 0
        while self.kills.total() < kills:
            kinds[turn % len(kinds)]()
            self.check(cure=self._random.random() < 0.5)
            turn += 1
        self.check(cure=True)

    def kill_writer(self):
        writer = self._start_writer()
        time.sleep(self._random.uniform(0, 1.5))
        self._end(writer, "writer")

    def kill_writer_twice(self):
        """The second dies as it opens the store, or as it recovers from the death of the first."""
        started = time.monotonic()
        writer = self._start_writer()
        opening = time.monotonic() - started
        time.sleep(self._random.uniform(0, 1.5))
        self._end(writer, "writer")
        writer = self._start(self._writer, self._random.random())
        time.sleep(self._random.uniform(0.3, 1) * opening)
        self._end(writer, "starting writer")

    def kill_ingest(self):
        """`stablelattice ingest` with its workers."""
        files, chosen = self._folder / "markets", self._choose()
        files.mkdir(exist_ok=True)
        for place, (name, version) in enumerate(chosen.items()):
            document = self._markets[version].renamed(name).document()
            (files / f"{place}.json").write_text(json.dumps(document))
        self._kill_command(chosen, "ingest", files, "--workers", 1)

    def kill_copy(self):
        """`stablelattice copy`, from an embedded store that the last one may have died in."""
        source, chosen = self._folder / "source.db", self._choose()
        with open_store(source) as store:
            store.write(self._graphs[key] for key in chosen.items())
        self._kill_command(chosen, "copy", source, self._address.store)

    def _choose(self):
        return {name: self._random.choice(list(self._markets)) for name in NAMES}

    def _kill_command(self, chosen, word, *arguments):
        """The first of each command runs to its end, to be timed."""
        for name, version in chosen.items():
            self._allowed[name].add(version)
        started, usual = time.monotonic(), self._seconds.get(word)
        command = self._start("command", word, *arguments)
        with suppress(subprocess.TimeoutExpired):
            command.wait(usual and self._random.uniform(0.5, 1) * usual)
        if command.poll() == 0:
            self._seconds[word] = time.monotonic() - started
            self._allowed = {name: {version} for name, version in chosen.items()}
            command.stdout.close()
        else:
            self._end(command, f"command {word}")

    def kill_server(self):
        """Half of the time the writer lives on, and must go on once the server is back."""
        writer = self._start_writer()
        time.sleep(self._random.uniform(0, 1.5))
        self._server.kill()
        self.kills["server"] += 1
        if self._random.random() < 0.5:
            self._end(writer)
            self._server.start()
        else:
            self._server.start()
            time.sleep(self._random.uniform(1, 3))
            self._end(writer, "writer")

    def check(self, cure):
        """Raise FaultFoundError unless every market is whole. `cure` ingests each one again."""
        with self._address.open() as store, patch.multiple(leftovers, **SCALED_DOWN):
            found = contents(store, IGNORED)
            held = {name: self._version(store, name, found.pop(name, None)) for name in NAMES}
            self._allowed = {name: {version} for name, version in held.items()}
            if found.pop("theirs", None) != self._theirs:
                raise FaultFoundError("other people's data was changed")
            if strays := [market for market in found if not market.startswith("~")]:
                raise FaultFoundError(f"nodes are left under {strays}")
            self.left_behind += bool(found)
            if cure:
                self._cure(store, held)

    def _version(self, store, name, found):
        for version in self._allowed[name]:
            if found == self._whole.get((name, version)):
                self._check_indexes(store, name, self._graphs.get((name, version)))
                return version
        state = "lost" if found is None else "partial, or not the version last stored"
        raise FaultFoundError(f"{name!r} is {state}: it should be {sorted(self._allowed[name])}")

    def _check_indexes(self, store, name, graph):
        for node in schema.NODES:
            text = f"{schema.ours(node)} RETURN count(n) AS n"
            expected = market_graph.size(graph, node) if graph else 0
            if store.cypher(text, {"markets": [name]}, timeout=300) != [{"n": expected}]:
                raise FaultFoundError(f"the index of {node.label} is wrong for {name!r}")

    def _cure(self, store, held):
        outcomes = store.write(self._graphs[key] for key in held.items() if key[1] != REMOVED)
        store.clear_leftovers(name for name in NAMES if held[name] == REMOVED)
        markets = {row["m"] for row in store.cypher("MATCH (n) RETURN DISTINCT n.market AS m")}
        if set(outcomes) - {Outcome.UNCHANGED} or markets - {*NAMES, "theirs"}:
            raise FaultFoundError(f"ingesting again gave {outcomes} and left {markets}")

    def _start(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-c", "from tests.faults import victim; victim()"]
            + [str(each) for each in (self._folder, *arguments)],
            cwd=ROOT,
            env=environment(STABLELATTICE_STORE=self._address.store, **self._address.env),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def _start_writer(self):
        writer = self._start(self._writer, self._random.random())
        self._hear(writer.stdout.readline())
        return writer

    def _end(self, process, kind=None):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        with process:
            said = process.stdout.readlines()
        if process.returncode not in (0, -signal.SIGKILL):
            raise FaultFoundError("a writer failed by itself:\n" + "".join(said[-20:]))
        for line in said:
            self._hear(line)
        if kind and process.returncode:
            self.kills[kind] += 1

    def _hear(self, line):
        word, _, plan = line.partition(" ")
        for name, version in json.loads(plan).items() if word in ("BEGUN", "DONE") else ():
            self._allowed[name] = {version} | (self._allowed[name] if word == "BEGUN" else set())


def victim():
    """The process that gets killed."""
    folder, kind, *arguments = sys.argv[1:]
    vars(leftovers).update(SCALED_DOWN)
    if kind == "command":
        from pipeline.cli import main as command

        sys.argv[1:] = arguments
        return command()
    graphs = pickle.loads(Path(folder, "graphs.pickle").read_bytes())
    versions = sorted({version for _, version in graphs})
    draw = random.Random(arguments[0])
    with open_store() as store:
        while True:
            plan = {name: draw.choice(versions) for name in draw.sample(NAMES, draw.randint(1, 3))}
            if kind == "library" and draw.random() < 0.15:
                plan = {draw.choice(sorted(market.name for market in store.markets())): REMOVED}
                plan = plan if len(store.markets()) > 1 else {}
            _say("BEGUN", plan)
            _carry_out(store, plan, graphs, kind == "careless")
            _say("DONE", plan)


def _say(word, plan):
    os.write(1, f"{word} {json.dumps(plan)}\n".encode())


def _carry_out(store, plan, graphs, careless):
    if REMOVED in plan.values():
        store.remove(*plan)
    elif careless:
        for key in plan.items():
            _write_in_place(store, graphs[key])
    else:
        store.write(graphs[key] for key in plan.items())


def _write_in_place(store, graph):
    """A writer that is not atomic: the same nodes and edges, in a transaction for each type."""
    store.remove(graph.name)
    write, ids = store._to_write().write, {}
    for node in schema.NODES:
        rows = list(market_graph.nodes(graph, node, "careless"))
        ids[node.label] = write(lambda t, n=node, r=rows: statements.create_nodes(t, n, r))
    for edge in schema.EDGES:
        write(lambda t, e=edge: statements.create_edges(t, graph, e, slice(None), ids, graph.name))


def _try(kind, kills, seed, careless):
    from tests.databases import Address
    from tests.servers import temporary_server

    with ExitStack() as stack:
        folder, server = stack.enter_context(tempfile.TemporaryDirectory()), None
        address = Address(kind, str(Path(folder, "store.db")))
        if kind == "neo4j":
            server = stack.enter_context(temporary_server(short_lived=True))
            address = Address(kind, server.address, server.env)
        trial = Trial(address, folder, seed, server, careless)
        try:
            trial.run(kills)
        except FaultFoundError as error:
            sys.exit(f"{kind}: FAULT after {trial.kills.total()} kills (seed {seed}): {error}")
    each = ", ".join(f"{count} of the {victim}" for victim, count in trial.kills.items())
    print(
        f"{kind}: no partial or lost market after {trial.kills.total()} kills ({each}); "
        f"{trial.left_behind} checks met a load or a removal cut short",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--kills", type=int, default=120, help="shared among the stores")
    parser.add_argument("--store", choices=["embedded", "neo4j"], help="only this one")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--careless", action="store_true", help="use a writer that is not atomic")
    options = parser.parse_args()
    kinds = [options.store] if options.store else ["embedded", "neo4j"]
    for kind in kinds:
        _try(kind, -(-options.kills // len(kinds)), options.seed, options.careless)


if __name__ == "__main__":
    main()
