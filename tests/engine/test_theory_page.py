import re

from tests.support import ROOT


def test_every_file_that_the_theory_names_exists():
    named = re.findall(r"`([\w/]+\.py)`", (ROOT / "docs/theory.md").read_text())
    paths = [ROOT / ("" if name.startswith("tests/") else "stablelattice") / name for name in named]
    assert paths and [path for path in paths if not path.is_file()] == []
