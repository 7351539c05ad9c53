"""Which files a batch takes from files, folders and patterns."""

import os
import shutil
from pathlib import Path

import pytest

from loaders import ReadOptions
from pipeline.batch.sources import find_sources
from tests.pipeline.batch.files import write
from tests.support import ROOT


def found(*paths, **options):
    return find_sources(paths, ReadOptions(**options))


@pytest.fixture(autouse=True)
def tree(here):
    files = ["m10.json", "m2.json", "deep/a.YAML", "deep/er/b.csv", "notes.md", "odd[1].json"]
    hidden = [".git/x.json", ".m2.json", "~$book.xlsx"]
    store = ["my.db/schema.json", "my.db/configuration.json", "my.db/statistics.json"]
    write(here / "in", dict.fromkeys(files + hidden + store, "{}"))


TOP = ["in/m2.json", "in/m10.json", "in/odd[1].json"]
DEEP = ["in/deep/a.YAML", "in/deep/er/b.csv"]


@pytest.mark.parametrize(
    ("paths", "files"),
    [
        (["in"], TOP + DEEP),
        (["in/*"], DEEP + TOP),
        (["in/**"], TOP + DEEP),
        (["in/**/*.json"], TOP),
        (["in/m?.json"], TOP[:1]),
        (["in/odd[1].json"], TOP[2:]),
        (["in/notes.md", "in/.m2.json"], ["in/notes.md", "in/.m2.json"]),
        (["in/m10.json", "./in/deep/../m10.json", "in"], [TOP[1], TOP[0], TOP[2], *DEEP]),
    ],
)
def test_each_market_file_once_in_order(paths, files):
    sources = found(*paths)
    assert (sources.files, sources.unusable) == (files, {})


def test_what_is_passed_over_is_told():
    [notice] = found("in").notices()
    assert "1 file passed over" in notice
    assert "in/notes.md" in notice


def test_a_path_that_gives_nothing_is_a_fault(here):
    (here / "empty").mkdir()
    os.mkfifo(here / "in" / "pipe.json")
    assert list(found("empty", "in/*.xls", "", "in").unusable) == [
        "empty",
        "in/*.xls",
        "",
        "in/pipe.json",
    ]


def test_a_loop_of_links_ends(here):
    (here / "in" / "deep" / "up").symlink_to(here / "in")
    assert found("in").files == TOP + DEEP


@pytest.mark.parametrize("given", ["p", "p/*", "shell"])
def test_a_documents_tables_are_not_markets(here, given):
    shutil.copytree(ROOT / "examples" / "placements", here / "p")
    paths = sorted(Path("p").iterdir()) if given == "shell" else [given]
    sources = found(*paths)
    assert sources.files == ["p/market.yaml"]
    assert "3 files read only as part of another file's market" in next(sources.notices())


def test_nor_are_those_of_a_document_with_broken_syntax(here):
    shutil.copytree(ROOT / "examples" / "placements", here / "p")
    with (here / "p" / "market.yaml").open("a") as document:
        document.write("  oops: {")
    assert found("p").files == ["p/market.yaml"]


def test_a_table_named_by_a_flag_is_not_a_market(here):
    write(here, {"t/firms.csv": "x", "t/workers.csv": "x"})
    assert found("t", worker_table="t/workers.csv").files == ["t/firms.csv"]
