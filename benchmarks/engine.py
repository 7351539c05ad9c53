"""The engine beside its peers: `python -m benchmarks.engine [--peer-python PYTHON3.12]`.

Every run is a fresh process, and each figure is the best of three (one run for the slow peers and
the largest city). Rows that name a command time the whole process; the others time from a market
in memory, as contenders.py says. Answers are compared, and a disagreement stops the run. The peers
are installed under .cache/ on first use, and get `--time-limit` seconds each.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measure import COMMAND, ROOT, Row, Run, best_run, print_table
from stablelattice import generate

PEERS = ["matching==1.4.3", "algmatch==1.5.2", "gale-shapley-algorithm==1.8.1", "numpy"]
HERE = Path(__file__).parent


class Entry(NamedTuple):
    seconds: float
    megabytes: float
    count: int
    answer: int


class Bench:
    def __init__(self, folder: Path, peer_python: str, time_limit: float) -> None:
        self.folder, self.time_limit = folder, time_limit
        self.peers = ROOT / ".cache" / "peers" / "bin" / "python"
        if not self.peers.exists():
            subprocess.run([peer_python, "-m", "venv", self.peers.parents[1]], check=True)
        subprocess.run([self.peers, "-m", "pip", "install", "--quiet", *PEERS], check=True)

    def market(self, family: str, firms: int, workers: int, rule: str = "ranking") -> Path:
        path = self.folder / f"{family}-{firms}-{workers}-{rule}.json"
        if not path.exists():
            market = generate(family, firms, workers, seed=1, firm_rule=rule)
            path.write_text(json.dumps(market.document()))
        return path

    def ours(self, market: Path, name: str = "ours") -> Entry:
        return min(entry(sys.executable, name, market) for _ in range(3))

    def peer(self, name: str, market: Path, ours: Entry) -> float | None:
        try:
            theirs = entry(self.peers, name, market, self.time_limit)
        except subprocess.TimeoutExpired:
            return None
        agree(theirs.answer, ours.answer, f"{name} on {market.name}")
        return theirs.seconds

    def against(self, work: str, name: str, market: Path, ours: Entry, reach: int) -> Row:
        seconds = self.peer(name, market, ours)
        return faster(work, ours.seconds, name, seconds or self.time_limit, reach, not seconds)

    def residents(self) -> Iterator[Row]:
        market = self.market("city", 100, 5_000)
        ours = self.ours(market, "ours-one")
        for name in ("matching", "algmatch"):
            work = "5,000 residents, 100 hospitals: the whole lattice, against one matching"
            yield self.against(work, name, market, ours, 20)
        for rule in ("reserves", "caps"):
            seconds = self.ours(self.market("city", 100, 5_000, rule)).seconds
            work = f"The same size, with {rule} at every school"
            yield within(work, seconds, "plain rankings", ours.seconds, 10)

    def listings(self) -> Iterator[Row]:
        name = "gale-shapley-algorithm"
        small = self.market("uniform", 150, 150)
        assert self.peer(name, small, self.ours(small)), "no market was left to compare answers on"
        market = self.market("uniform", 1_000, 1_000)
        ours = self.ours(market)
        work = f"1,000 a side, full random lists, all {ours.count:,} matchings"
        yield self.against(work, name, market, ours, 50)
        market = self.market("xor", 16, 16)
        ours, few = self.ours(market), self.ours(self.market("xor", 8, 8))
        yield self.against(f"xor-16, all {ours.count:,} matchings as pairs", name, market, ours, 20)
        work = f"Peak memory of that, against the {few.count} matchings of xor-8"
        yield within(work, ours.megabytes, "xor-8", few.megabytes, 1.1, "MB")

    def vast(self) -> Iterator[Row]:
        market = self.market("xor", 64, 64)
        start = best_run([*COMMAND, "--help"])
        counted = solved(market)
        agree(json.loads(counted.output)["count"], "29722161121961969778688", "OEIS A005154")
        yield within("xor-64, `solve --limit 0`", counted.seconds, "`--help`", start.seconds, 10)
        best = best_run([*COMMAND, "best", market, "--objective", "egalitarian"])
        yield within("xor-64, `best`, egalitarian", best.seconds, "`--help`", start.seconds, 10)

    def cities(self) -> Iterator[Row]:
        market = self.market("city", 700, 70_000)
        city, bare = solved(market), best_run([sys.executable, HERE / "bare_loop.py", market])
        agree(
            {frozenset(map(tuple, cycle["forms"])) for cycle in json.loads(city.output)["cycles"]},
            {frozenset(map(tuple, cycle)) for cycle in json.loads(bare.output)["cycles"]},
            "the bare loop",
        )
        work = "70,000 students, 700 schools, `solve --limit 0`"
        yield within(work, city.seconds, "a bare loop", bare.seconds, 1.5)
        yield within("Peak memory of that", city.megabytes, "1 GB", 1000, 1, "MB")
        capped = solved(_with_one_cap(market))
        yield within("The same with a cap at one school", capped.seconds, "none", city.seconds, 1.5)
        large = solved(self.market("city", 7_000, 700_000), runs=1)
        work = "Ten times the students and schools"
        yield within(work, large.seconds, "the city", city.seconds, 15)
        yield within("Peak memory of that", large.megabytes, "the city", city.megabytes, 12, "MB")


def entry(python: str | Path, name: str, market: Path, limit: float | None = None) -> Entry:
    run = best_run([python, HERE / "contenders.py", name, market], 1, limit)
    return Entry(megabytes=run.megabytes, **json.loads(run.output))


def solved(market: Path, *flags: str, runs: int = 3) -> Run:
    return best_run([*COMMAND, "solve", market, "--limit", "0", "--format", "json", *flags], runs)


def _with_one_cap(market: Path) -> Path:
    document = json.loads(market.read_text())
    school = document["firms"]["f0"]
    school["caps"] = [{"members": school["ranking"][::2], "max": school["quota"] // 3}]
    path = market.with_name("one-cap.json")
    path.write_text(json.dumps(document))
    return path


def faster(work: str, ours: float, name: str, other: float, reach: int, over: bool = False) -> Row:
    """`over` says that the other was stopped at that time."""
    prefix, ratio = "over " * over, other / ours
    shown = f"{ours:.2f} s", f"{name}: {prefix}{other:.1f} s", f"{prefix}{ratio:.0f} times faster"
    return Row(work, *shown, f"{reach} times", ratio >= reach)


def within(work: str, ours: float, name: str, other: float, reach: float, unit: str = "s") -> Row:
    digits = 2 if unit == "s" else 0
    return Row(
        work,
        f"{ours:.{digits}f} {unit}",
        f"{name}: {other:.{digits}f} {unit}",
        f"{ours / other:.2f} times",
        f"within {reach:g}",
        ours / other <= reach,
    )


def agree(first: Any, second: Any, what: str) -> None:
    if first != second:
        sys.exit(f"the answers disagree: {what}")


def main() -> None:
    parts = ["residents", "listings", "vast", "cities"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default="python3.12")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.peer_python, arguments.time_limit)
        print_table(row for part in arguments.only for row in getattr(bench, part)())


if __name__ == "__main__":
    main()
