"""What benchmarks share: timing a whole process with its peak memory, and the table."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "pipeline"]

# A child starts with its parent's peak memory, so a small process in between does the measuring.
_STOPWATCH = """
import json, resource, subprocess, sys, time
limit, output, *command = sys.argv[1:]
start = time.perf_counter()
child = subprocess.Popen(command, stdout=open(output, "w"))
try:
    code = child.wait(json.loads(limit))
except subprocess.TimeoutExpired:
    code = child.kill()
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([code, time.perf_counter() - start, peak]))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


class Row(NamedTuple):
    work: str
    ours: str
    other: str
    ratio: str
    target: str
    met: bool


def best_run(command: Sequence[str | Path], runs: int = 3, limit: float | None = None) -> Run:
    """The fastest of some runs. Raises `subprocess.TimeoutExpired` past `limit` seconds."""
    return min(_run(command, limit) for _ in range(runs))


def _run(command: Sequence[str | Path], limit: float | None) -> Run:
    with tempfile.NamedTemporaryFile("r") as output:
        watched = [sys.executable, "-c", _STOPWATCH, json.dumps(limit), output.name, *command]
        done = subprocess.run(watched, capture_output=True, text=True, check=True)
        code, seconds, peak = json.loads(done.stdout)
        if code is None:
            raise subprocess.TimeoutExpired(command, seconds)
        if code:
            sys.exit(f"{command} failed:\n{done.stderr}")
        return Run(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), output.read())


def print_table(rows: Iterable[Row]) -> None:
    print("| Work | Ours | Against | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    for *cells, met in rows:
        print(f"| {' | '.join(map(str, cells))} | {'yes' if met else '**no**'} |", flush=True)
