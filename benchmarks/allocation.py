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
    strict = generate("city", schools, seed=1)
    tied = generate("city", schools, seed=1, firm_quota=90, firm_tiers=4).submitted
    file = folder / "city.json"
    for market, kind, rule in (
        (strict, "", []),
        (tied, " with ties, a tenth unplaced", ["--tie-break", "lottery", "--seed", "1"]),
    ):
        file.write_text(json.dumps(market.document()))
        students = f"{len(market.workers):,} students{kind}"
        best = best_run([*COMMAND, "best", file, *rule, "--objective", "worker-optimal"], runs)
        for work, command, target in (
            ("`allocate`", ["allocate"], 1.5),
            ("`allocate` with the workbook", ["allocate", "-o", folder / "city.xlsx"], 4),
            ("`seats`", ["seats"], None),
        ):
            ours = best_run([*COMMAND, *command, file, *rule], runs if target else 1)
            yield Row(
                f"{work}, {students}",
                f"{ours.seconds:.2f} s",
                f"`best`: {best.seconds:.2f} s",
                f"{ours.seconds / best.seconds:.2f} times",
                f"{target} times" if target else "none",
                target is None or ours.seconds <= target * best.seconds,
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
