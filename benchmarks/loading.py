"""Reading a city's market of 70,000 and of 700,000 agents, against pandas.

Each of the workers lists 12 of the firms, which are a hundredth as many, and each firm lists its
applicants. The market is written as one long CSV with its rows shuffled, and as a form export of
choices with a score column.

Every figure is the best of a few runs, each in a new process and timed after its imports. Ours is
all of `loaders.load`, up to a checked `Market`. The other is `pandas.read_csv` with its defaults,
on the same file. Memory is the peak of the process. The ratio in brackets is of
the two whole processes, Python's start and the imports included; the target is for the first.

    python -m benchmarks.loading [AGENTS ...]
"""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Row, Run, best_run, print_table

LIST_LENGTH = 12
TARGET = 3

_TIMED = """
import json, sys, time, warnings
import {module}
warnings.simplefilter("ignore")
path = sys.argv[1]
start = time.perf_counter()
result = {call}
print(json.dumps([time.perf_counter() - start, {answer}]))
"""
_SOME_LISTS = "[list(result.workers[f'w{n}'].partners) for n in range(0, len(result.workers), 97)]"


def write_market(folder: Path, workers: int) -> list[list[str]]:
    """Write both files, and return every 97th worker's list."""
    random = np.random.default_rng(1)
    firms = workers // 100
    steps = random.integers(1, firms // LIST_LENGTH + 1, (workers, LIST_LENGTH)).cumsum(axis=1)
    choices = random.permuted((steps + random.integers(firms, size=(workers, 1))) % firms, axis=1)
    firm_names = np.array([f"f{n}" for n in range(firms)], object)
    worker_names = np.array([f"w{n}" for n in range(workers)], object)

    form = pd.DataFrame(
        firm_names[choices], columns=[f"Choice {n + 1}" for n in range(LIST_LENGTH)]
    )
    form.insert(0, "Name", worker_names)
    form.insert(1, "Score", random.permutation(workers))
    form.to_csv(folder / "form.csv", index=False)

    applicants = random.permutation(choices.size)
    applicants = applicants[np.argsort(choices.ravel()[applicants], kind="stable")]
    owners, listed = choices.ravel()[applicants], worker_names[applicants // LIST_LENGTH]
    starts = np.searchsorted(owners, np.arange(firms + 1))
    ranks = np.arange(choices.size) - starts[owners] + 1
    of_firms = zip(firm_names[owners], listed, ranks.tolist(), strict=True)
    lists = dict(zip(worker_names, firm_names[choices].tolist(), strict=True))
    lines = [f"firm,{firm},{worker},{rank},100\n" for firm, worker, rank in of_firms]
    lines += [f"worker,{w},{f},{n},1\n" for w, own in lists.items() for n, f in enumerate(own, 1)]
    with (folder / "long.csv").open("w") as file:
        file.write("side,agent,partner,rank,quota\n")
        file.writelines(np.array(lines, object)[random.permutation(len(lines))])
    return list(lists.values())[::97]


def timed(call: str, answer: str, path: Path, runs: int) -> tuple[float, Run, object]:
    """The call's seconds, its whole process, and the value of `answer`."""
    module = "pandas, loaders" if "loaders" in call else "pandas"
    command = [sys.executable, "-c", _TIMED.format(module=module, call=call, answer=answer), path]
    done = [best_run(command, runs=1) for _ in range(runs)]
    seconds, value = min(json.loads(run.output) for run in done)
    return seconds, min(done), value


def rows(sizes: list[int]) -> Iterator[Row]:
    cases = {
        "long CSV": ("long.csv", ""),
        "form export": ("form.csv", "quotas=100, priority_score='Score'"),
    }
    first: dict[str, tuple[float, float]] = {}
    for workers in sizes:
        runs = 3 if workers < 200_000 else 1
        with tempfile.TemporaryDirectory() as folder:
            expected = write_market(Path(folder), workers)
            for case, (file, options) in cases.items():
                path = Path(folder, file)
                call = f"loaders.load(path, {options})"
                ours, whole, lists = timed(call, _SOME_LISTS, path, runs)
                if lists != expected:
                    sys.exit(f"{case}: the lists that were read are not those written")
                theirs, their_whole, _ = timed("pandas.read_csv(path)", "0", path, runs)
                memory, their_memory = whole.megabytes, their_whole.megabytes
                yield Row(
                    f"Read a {case}, {workers:,} workers",
                    f"{ours:.2f} s, {memory:,.0f} MB",
                    f"`pandas.read_csv` {theirs:.2f} s, {their_memory:,.0f} MB",
                    f"{ours / theirs:.1f}× ({whole.seconds / their_whole.seconds:.1f}×)",
                    f"at most {TARGET}×",
                    ours <= TARGET * theirs,
                )
                before = first.setdefault(case, (ours, memory))
                if workers != sizes[0]:
                    yield growth(case, workers / sizes[0], ours / before[0], memory / before[1])


def growth(case: str, size: float, time: float, memory: float) -> Row:
    """Linear, with room for sorting and for tables that outgrow the processor's cache."""
    most = 1.5 * size
    work = f"The same {case}, {size:g} times as large"
    ratio = f"time {time:.1f}×, memory {memory:.1f}×"
    return Row(work, "", "itself", ratio, f"at most {most:g}×", max(time, memory) <= most)


if __name__ == "__main__":
    print_table(rows([int(size) for size in sys.argv[1:]] or [70_000, 700_000]))
