"""A city into the embedded store and back, against the first release: `python -m benchmarks.city`.

Storing is the whole `ingest` command. Reading back is `Store.lattice`, in a process that has just
opened the store. An argument gives another number of students.
"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import ROOT, Row, best_run, print_table
from benchmarks.release import COMMIT, python_in, released
from stablelattice import generate, solve

READ_BACK = """
import graph, sys, time
with graph.open_store(sys.argv[1]) as store:
    start = time.perf_counter()
    lattice = store.lattice("city")
    print(time.perf_counter() - start, len(lattice.ranks))
"""


def measure(python, file, store, pairs):
    stored = best_run([*python, "-m", "pipeline", "ingest", file, "--store", store], runs=1)
    seconds, found = best_run([*python, "-c", READ_BACK, store], runs=1).output.split()
    assert int(found) == pairs
    return stored, float(seconds)


def halved(work, ours, theirs, our_note="", their_note=""):
    shown = f"{ours:.1f} s{our_note}", f"release {COMMIT}: {theirs:.1f} s{their_note}"
    return Row(work, *shown, f"{ours / theirs:.2f}", "at most 0.5", ours <= theirs / 2)


def main(students=70_000):
    city = generate("city", students // 100, students, seed=0).renamed("city")
    pairs = len(solve(city).ranks)
    with tempfile.TemporaryDirectory() as folder, released() as old_python:
        file = Path(folder, "city.json")
        file.write_text(json.dumps(city.document()))
        new, new_read = measure(python_in(ROOT), file, Path(folder, "new.db"), pairs)
        old, old_read = measure(old_python, file, Path(folder, "old.db"), pairs)
    memory = (f", {run.megabytes:,.0f} MB" for run in (new, old))
    print_table(
        [
            halved(f"{students:,} students, stored", new.seconds, old.seconds, *memory),
            halved("The same, read back", new_read, old_read),
        ]
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
