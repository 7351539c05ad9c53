"""What tests share: the command, the markets with known answers, and the rule about skips."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-m", "pipeline"]


def environment(**extra):
    """This process's environment without any setting that names a user's own database."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("NEO4J_", "STABLELATTICE_"))}
    return kept | extra


def run(*arguments, cwd=None, env=None, timeout=300):
    """Run the command as a user would. No run may show a traceback or a raw warning."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=environment(**env or {}),
        timeout=timeout,
    )
    assert "Traceback" not in done.stderr and "Warning: " not in done.stderr, done.stderr
    return done


def run_json(*arguments, **options):
    done = run(*arguments, "--format", "json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def unavailable(reason):
    """Skip for want of a tool such as Java or a browser; in CI that is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(relative):
    """A file of the outside data beside the checkout. The test skips where that is absent."""
    if not (SHARED / relative).exists():
        pytest.skip(f"../shared/{relative} is absent")
    return SHARED / relative


def cases():
    """(market file, answer file) of every market with a known answer, by name."""
    found = {}
    for folder in (SHARED / "cases", ROOT / "tests" / "cases"):
        for market in sorted(folder.glob("markets/*.json")):
            found[market.stem] = (market, folder / "answers" / market.name)
    return found
