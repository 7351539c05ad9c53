"""Files that were made up to show each way in which real ones are misread."""

import json

import pytest
from typer.testing import CliRunner

from pipeline.cli import app
from stablelattice import InputError
from tests.support import ROOT

CASES = sorted((ROOT / "tests/cases/files").iterdir())


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def tiers(ranking):
    return [sorted(tier) if isinstance(tier, list) else [tier] for tier in ranking]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_a_case_is_read_as_it_is_meant_or_refused_by_name(folder, monkeypatch):
    monkeypatch.chdir(folder)
    case = json.loads((folder / "case.json").read_text("utf-8"))
    if folder.name in ("data-row-taken-as-header", "transposed-matrix", "two-blocks-one-form"):
        with pytest.raises(InputError) as caught:
            run("convert", *case["args"])
        assert case["verdict"] == "read-or-refuse"
        assert all(name in str(caught.value) for name in case["names"])
        return
    done = run("convert", *case["args"])
    assert done.exit_code == 0, done.stderr
    document = json.loads(done.stdout)
    for side in {"firms", "workers"} & case.keys():
        assert document[side].keys() == case[side].keys()
        for name, meant in case[side].items():
            entry = document[side][name]
            entry = entry if isinstance(entry, dict) else {"quota": 1, "ranking": entry}
            assert entry["quota"] == meant["quota"]
            assert "ranking" not in meant or tiers(entry["ranking"]) == tiers(meant["ranking"])
    if limits := case.get("limits"):
        teams = document["supervisors"].values()
        assert sorted((sorted(team["firms"]), team["quota"]) for team in teams) == sorted(
            (sorted(limit["firms"]), limit["max"]) for limit in limits
        )
    for text in case.get("records", ()):
        assert text in run("solve", *case["args"], "--format", "json").stdout


@pytest.mark.parametrize("command", ["check", "convert", "solve", "allocate", "seats", "sample"])
def test_a_command_says_what_it_read_in_the_table_s_own_words(command, monkeypatch):
    monkeypatch.chdir(ROOT / "tests/cases/files/supervisor-column")
    done = run(command, "students.csv", "--quotas", "projects.csv", "--priority-score", "Mark")
    assert "Read 5 students, 4 projects, 2 supervisors, 8 seats and 15 entries.\n" in done.stderr
