"""The first release, unpacked from this repository's history, to measure against."""

import io
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager

from benchmarks.measure import ROOT

COMMIT = "f355ceb"


def python_in(folder):
    """The start of a command that runs Python with the packages in `folder`."""
    return ["env", f"PYTHONPATH={folder}", sys.executable, "-P"]


@contextmanager
def released():
    """The start of a command that runs Python with that release's packages, compiled."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as packed:
            packed.extractall(folder, filter="data")
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        yield python_in(folder)
