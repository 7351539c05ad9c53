"""Batches of markets with ties: the rules that search, super stability, and preferences."""

import json
from dataclasses import replace

import pytest

from loaders import ReadOptions
from loaders.base.draft import Draft
from pipeline.batch import BatchOptions, ingest, jobs
from stablelattice import InputError, Placement
from tests.pipeline.batch.files import statuses, write
from tests.support import run

TIED = {"firms": {"f": [["a", "b"]], "g": ["a"]}, "workers": {"a": [["f", "g"]], "b": ["f"]}}
SUPER = {"firms": {"f": {"quota": 2, "ranking": [["a", "b"]]}}, "workers": {"a": ["f"], "b": ["f"]}}


@pytest.mark.parametrize(
    ("document", "reading"),
    [
        (TIED, ReadOptions(tie_break="most-placed")),
        (TIED, ReadOptions(tie_break="improved-lottery", seed=1)),
        (TIED | {"tie_break": "most-placed:0"}, ReadOptions()),
    ],
)
def test_a_search_is_made_once_and_with_the_budget(here, monkeypatch, document, reading):
    write(here, {"m.json": document})
    budgets, broken = [], Draft.broken
    monkeypatch.setattr(Draft, "broken", lambda *a: budgets.append(a[3]) or broken(*a))
    job = jobs.Job("m.json", "m.json", (), BatchOptions(reading=reading, budget=54_321))
    found = job()
    jobs._last_read.clear()  # As if another worker solved it.
    assert budgets == []
    assert replace(job, found=found)().graph.summary["pairs"] == 2
    assert budgets == [54_321]


def test_most_placed_is_reported_and_known_again(store, here):
    def again():
        options = BatchOptions(reading=ReadOptions(tie_break="most-placed"), workers=1)
        return ingest(["m.json"], store, options)[0]

    write(here, {"m.json": TIED})
    first = again()
    assert first.placement == store.market("m").placement == Placement(2, 2, True)
    assert any("proved the most" in notice for notice in first.notices)
    assert (again().status, again().count) == ("unchanged", None)
    write(here, {"m.json": json.dumps(TIED, indent=1)})
    assert again().status == "unchanged"


def test_each_flag_alone_is_a_change(store, here):
    write(here, {"m.json": SUPER})
    by_name = {"reading": ReadOptions(tie_break="name")}
    sides = {"reading": ReadOptions(tie_break="name", sides="rooms,guests")}
    for flags in (by_name, by_name | {"preferences": True}, sides, {"stability": "super"}):
        for status in ("stored", "unchanged"):
            results = ingest(["m.json"], store, BatchOptions(workers=1, **flags))
            assert statuses(results) == {"m.json": status}
    assert store.ingest(store.lattice("m")) == "unchanged"


def test_no_super_stable_matching_is_exit_1(here):
    write(here, {"tied.json": TIED})
    done = run("ingest", "tied.json", "--stability", "super", "--format", "json")
    assert done.returncode == 1 and "super-stable" in json.loads(done.stdout)[0]["error"]
    with pytest.raises(InputError, match="takes no --tie-break"):
        BatchOptions(stability="super", reading=ReadOptions(tie_break="name"))
