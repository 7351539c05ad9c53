"""A whole `solve --limit 0` of 1,000 agents a side with full lists, against release f355ceb.

The solving is quick, so this is mostly imports and parsing. The two take turns, and the best of
each counts.

    python -m benchmarks.start
"""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, ROOT, Row, best_run, print_table
from benchmarks.release import COMMIT, python_in, released

SIZE = 1000
RUNS = 7
TARGET = 0.6


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, released() as old:
        market = Path(folder, "market.json")
        best_run([*COMMAND, "generate", "uniform", "--firms", str(SIZE), "-o", market], runs=1)
        solve = ["-m", "pipeline", "solve", market, "--limit", "0"]
        commands = [[*python, *solve] for python in (python_in(ROOT), old)]
        now, then = (json.loads(best_run([*c, "--format", "json"], 1).output) for c in commands)
        if any(now[key] != value for key, value in then.items()):
            sys.exit("the release gives another answer")
        turns = [[best_run(command, runs=1).seconds for command in commands] for _ in range(RUNS)]
    ours, theirs = map(min, zip(*turns, strict=True))
    yield Row(
        f"`solve --limit 0`, {SIZE:,} a side with full lists, whole process",
        f"{ours:.2f} s",
        f"release {COMMIT} {theirs:.2f} s",
        f"{ours / theirs:.2f}×",
        f"at most {TARGET}×",
        ours <= TARGET * theirs,
    )


if __name__ == "__main__":
    print_table(rows())
