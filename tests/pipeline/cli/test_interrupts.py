"""A request to stop is not lost when it lands in a finalizer."""

import subprocess
import sys

import pytest

from tests.support import environment

SCRIPT = """
import signal, sys, time
from pipeline import batch, cli

class Garbage:
    def __del__(self):
        signal.raise_signal(signal.{name})

def ingest(*_, **__):
    Garbage()
    for _ in range(500):
        time.sleep(0.01)
    return []

batch.ingest = ingest
cli.main()
"""


@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_batch_stops(name, code, tmp_path):
    arguments = ["ingest", tmp_path, "--store", tmp_path / "store.db"]
    command = [sys.executable, "-c", SCRIPT.format(name=name), *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=environment())
    assert done.returncode == code
    assert "every stored market is whole" in done.stderr
    assert "Traceback" not in done.stderr
