"""Nothing that a release offered to programs goes away."""

from pathlib import Path

from tests.released.surface import surface
from tests.support import ROOT


def test_all_that_was_released_is_still_there(monkeypatch):
    monkeypatch.chdir(ROOT)
    present = surface()
    for release in Path(__file__).parent.glob("*.txt"):
        released = set(release.read_text().splitlines())
        assert {line.split()[0] for line in released} >= {"name", "flag", "key", "route", "graph"}
        assert sorted(released - present) == [], release.stem
