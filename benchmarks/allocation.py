"""`allocate` and `seats` beside `best`, as whole processes: `python -m benchmarks.allocation`."""

from __future__ import annotations

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, Row, best_run, print_table
from stablelattice import generate


def rows(folder: Path, schools: int, runs: int) -> Iterator[Row]:
    market = generate("city", schools, seed=1)
    file = folder / "city.json"
    file.write_text(json.dumps(market.document()))
    best = best_run([*COMMAND, "best", file, "--objective", "worker-optimal"], runs).seconds
    for command, flags, target in (
        ("allocate", [], 1.5),
        ("allocate", ["--format", "json"], 1.5),
        ("allocate", ["-o", "city.xlsx"], 4),
        ("seats", [], None),
    ):
        given = [folder / flag if flag.endswith(".xlsx") else flag for flag in flags]
        seconds = best_run([*COMMAND, command, file, *given], runs).seconds
        yield Row(
            f"`{' '.join([command, *flags])}`, {len(market.workers):,} students",
            f"{seconds:.2f} s",
            f"`best`: {best:.2f} s",
            f"{seconds / best:.2f} times",
            f"{target} times" if target else "none",
            target is None or seconds <= target * best,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--schools", type=int, default=700, help="each has 100 students")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_table(rows(Path(folder), arguments.schools, arguments.runs))


if __name__ == "__main__":
    main()
