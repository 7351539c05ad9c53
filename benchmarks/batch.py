"""Batches of markets into each store: `python -m benchmarks.batch`.

Every time is that of a whole process, and the Neo4j server is warmed first. "A transaction for
each" is the loop that a user of the library would write: load, solve and `Store.ingest`.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, Row, Run, best_run, print_table
from graph import open_store
from stablelattice import Market, generate, solve
from tests.servers import temporary_server

ONE_AT_A_TIME = """
import pathlib, sys
from graph import open_store
from loaders import load
from stablelattice import solve
with open_store(sys.argv[2]) as store:
    for file in pathlib.Path(sys.argv[1]).iterdir():
        market = load(file)
        store.ingest(solve(market.renamed("each-" + market.name)))
"""
SAME = 1.25
"""A ratio of times or of memory that still counts as the same."""
_CHECKED = 10


class Markets:
    """A folder of market files."""

    def __init__(self, folder: Path, markets: Iterator[Market]) -> None:
        self.folder, self.size, self.counts = folder, 0, {}
        folder.mkdir()
        for self.size, market in enumerate(markets, 1):
            (folder / f"{market.name}.json").write_text(json.dumps(market.document()))
            if self.size <= _CHECKED:
                self.counts[market.name] = solve(market).count_text

    def ingest(self, store: str, prefix: str, *flags: str, status: str = "stored") -> Run:
        arguments = "--store", store, "--prefix", prefix, "--format", "json", *flags
        run = best_run([*COMMAND, "ingest", self.folder, *arguments], runs=1)
        if [result["status"] for result in json.loads(run.output)] != [status] * self.size:
            sys.exit(f"not every market of {self.folder.name} was {status}")
        return run

    def check(self, store: str, *prefixes: str) -> None:
        with open_store(store) as opened:
            stored = {market.name: market.count for market in opened.markets()}
        for prefix in prefixes:
            wrong = [name for name, count in self.counts.items() if stored[prefix + name] != count]
            if wrong or sum(name.startswith(prefix) for name in stored) != self.size:
                sys.exit(f"the store does not hold {self.folder.name} under {prefix!r}")


def uniform(folder: Path, count: int, side: int) -> Markets:
    return Markets(folder, (generate("uniform", side, seed=seed) for seed in range(count)))


def at_least(work: str, ours: Run, other: Run, what: str, target: float) -> Row:
    ratio = other.seconds / ours.seconds
    times = f"{ours.seconds:.1f} s", f"{other.seconds:.1f} s, {what}"
    return Row(work, *times, f"{ratio:.2f} times faster", f"{target:g} times", ratio >= target)


def same(work: str, ours: float, other: float, unit: str, what: str) -> Row:
    sizes = f"{ours:.1f} {unit}", f"{other:.1f} {unit}, {what}"
    return Row(work, *sizes, f"{ours / other:.2f}", f"at most {SAME}", ours / other <= SAME)


def small_markets(kind: str, store: str, other_store: str, markets: Markets) -> Iterator[Row]:
    first = markets.ingest(store, "batch-")
    again = markets.ingest(store, "batch-", status="unchanged")
    each = best_run([sys.executable, "-c", ONE_AT_A_TIME, markets.folder, other_store], runs=1)
    markets.check(store, "batch-")
    markets.check(other_store, "each-")
    work = f"{markets.size:,} markets of 12 a side, {kind}"
    yield at_least(work, first, each, "a transaction for each", 3)
    yield at_least(f"The same batch again, {kind}", again, first, "the first run", 5)


def ten_times(kind: str, store: str, few: Markets, many: Markets) -> Iterator[Row]:
    few.ingest(store, "first-")
    before = few.ingest(store, "before-")
    large = many.ingest(store, "many-")
    after = few.ingest(store, "after-")
    few.check(store, "before-", "after-")
    many.check(store, "many-")
    for work, run, size, what in (
        (f"{many.size:,} markets of 4 a side", large, many.size, f"for {few.size:,}"),
        (f"{few.size:,} more, into that store", after, few.size, "before it was filled"),
    ):
        each = 1000 * run.seconds / size, 1000 * before.seconds / few.size
        yield same(f"{work}, {kind}", *each, "ms each", what)
        yield same(f"Its peak memory, {kind}", run.megabytes, before.megabytes, "MB", what)


def two_workers(store: str, hard: Markets) -> Row:
    one, two = (hard.ingest(store, f"{n}-", "--workers", n) for n in "12")
    hard.check(store, "1-", "2-")
    return at_least(f"{hard.size} markets that are slow to solve", two, one, "one worker", 1.6)


def rows(folder: Path, size: int) -> Iterator[Row]:
    small = uniform(folder / "small", size, 12)
    few, many = uniform(folder / "few", size, 4), uniform(folder / "many", 10 * size, 4)
    rules = {"firm_rule": "subsets", "worker_rule": "subsets", "firm_quota": 3, "worker_quota": 3}
    slow = (generate("uniform", 14, seed=seed, **rules) for seed in range(max(2, size // 8)))
    hard = Markets(folder / "hard", slow)
    yield from small_markets("embedded", str(folder / "1.db"), str(folder / "2.db"), small)
    yield from ten_times("embedded", str(folder / "3.db"), few, many)
    with temporary_server("2g") as server:
        os.environ.update(server.env)
        small.ingest(server.address, "warm-")
        yield from small_markets("Neo4j", server.address, server.address, small)
        yield from ten_times("Neo4j", server.address, few, many)
        yield two_workers(server.address, hard)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", type=int, default=1000, help="how many small markets")
    size = parser.parse_args().markets
    with tempfile.TemporaryDirectory() as folder:
        print_table(rows(Path(folder), size))


if __name__ == "__main__":
    main()
