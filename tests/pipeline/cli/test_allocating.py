"""From a form export to a workbook, and what the other commands say of ties."""

import json
import re

import openpyxl
import pytest

from tests.support import ROOT, run, run_json

PROJECTS = ROOT / "examples" / "projects"
FORM = [PROJECTS / "responses.csv", "--quotas", PROJECTS / "projects.csv"]
BY_YEAR = [*FORM, "--priority-score", "Year"]
LOTTERY = ["--tie-break", "lottery", "--seed", 7]


@pytest.fixture
def small(tmp_path):
    path = tmp_path / "projects.yaml"
    path.write_text(
        "sides: {firms: projects, workers: students}\n"
        "firms: {north: [[ana, bo], cy], south: []}\n"
        "workers: {ana: [north], bo: [], cy: [north]}"
    )
    return path


def test_the_contracts_json(small, tmp_path):
    result = run_json("allocate", small, *LOTTERY, "--seats", "north", 2)
    assert (result["market"], result["tie_break"]) == ("projects", "lottery:7")
    assert result["objective"] == "worker-optimal"
    assert result["workers"][:2] == [
        {"name": "ana", "quota": 1, "partners": [{"name": "north", "tier": 1}]},
        {"name": "bo", "quota": 1, "partners": []},
    ]
    assert result["firms"][0]["partners"] == [{"name": "ana", "tier": 1}, {"name": "cy", "tier": 2}]
    assert result["changes"] == [{"worker": "cy", "before": [], "after": ["north"]}]
    assert run_json("seats", small, *LOTTERY) == [
        {"firm": "north", "placed": 1, "better": 1},
        {"firm": "south", "placed": 0, "better": 0},
    ]
    (tmp_path / "a.json").write_text(json.dumps(result))
    checked = run("check", small, *LOTTERY, "--matching", tmp_path / "a.json", "--format", "json")
    assert json.loads(checked.stdout)["dropped_by_firms"] == [["north", "cy"]]


def test_the_text_has_the_summary_and_then_every_row(small):
    lines = [
        " ".join(line.split()) for line in run("allocate", small, *LOTTERY).stdout.splitlines()
    ]
    assert lines[:3] == [
        "projects: 1 of 3 students placed, 2 unplaced",
        "For the students: 1 in tier 1",
        "Empty seats: 1, at 1 project",
    ]
    assert {"ana north 1", "bo (unplaced)", "south 1 0 1"} < set(lines)
    assert lines[-1] == "cy: north is full with students who rank higher."


@pytest.mark.parametrize(
    "command",
    [["solve"], ["best", "--objective", "egalitarian"], ["sample"], ["seats"], ["allocate"]],
)
def test_every_report_uses_the_users_words_and_tiers(command):
    text = run(*command, *BY_YEAR, *LOTTERY).stdout
    assert "students" in text and "lottery with seed 7" in text
    assert not re.search("firm|worker|cost|regret", text)
    assert ("stablelattice ties" in text) == (command == ["solve"])


def test_a_form_export_becomes_a_workbook_whose_edits_are_audited(tmp_path):
    book = tmp_path / "allocation.xlsx"
    done = run("allocate", *BY_YEAR, "--tie-break", "most-placed", "-o", book)
    assert "40 of 40 students placed" in done.stdout and "proved the most" in done.stdout
    assert run_json("check", *BY_YEAR, "--matching", book)["stable"]
    edited = openpyxl.load_workbook(book)
    edited["Students"]["B2"] = None
    edited.save(book)
    done = run("check", *BY_YEAR, "--matching", book)
    assert (done.returncode, "Aisha Bello" in done.stdout) == (1, True)


def test_the_four_rules_differ_on_the_example():
    name, lottery, improved, most = results = [
        run_json("allocate", *BY_YEAR, "--tie-break", rule, "--seed", 7)
        for rule in ("name", "lottery", "improved-lottery", "most-placed")
    ]
    assert len({json.dumps(result["summary"]) for result in results}) == 4
    assert improved["gained"] > 0 and "placement" not in name | lottery | improved
    assert most["placement"] == {"pairs": 40, "bound": 40, "proved": True}


def test_a_priority_lottery_is_recorded_and_a_withdrawal_draws_no_other(tmp_path):
    flags = ["--priority-lottery", "--seed", 3, "--tie-break", "name"]
    found = run_json("allocate", *FORM, *flags, "--without-worker", "Hana Kim")
    rows = (PROJECTS / "responses.csv").read_text().splitlines()
    (tmp_path / "responses.csv").write_text("\n".join(row for row in rows if "Hana" not in row))
    fresh = run_json("allocate", tmp_path / "responses.csv", *FORM[1:], *flags)
    assert found.pop("changes") and found == fresh
    assert (found["priority"], found["tie_break"]) == ("lottery:3", "name")


def test_solve_shows_the_one_matching_or_names_allocate(tmp_path):
    shown = run("solve", *BY_YEAR, *LOTTERY).stdout
    assert "1 stable matching" in shown and "Glacier retreat: " in shown
    run("generate", "city", "--firms", 10, "--list-length", 1, "--output", tmp_path / "m.json")
    assert "stablelattice allocate" in run("solve", tmp_path / "m.json").stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "--tie-break"),
        ([*LOTTERY, "--seats", "Peat bogs", "many"], "whole number, not 'many'"),
        ([*LOTTERY, "--seats", "Peat bogs", "+1"], "the new quota of 'Peat bogs', not a change"),
        ([*LOTTERY, "--seats", "Peat bogs", 1, "--seats", "Peat bogs", 2], "two quotas"),
        ([*LOTTERY, "--without-firm", "Peat bog"], "did you mean 'Peat bogs'"),
        ([*LOTTERY, "-o", "a.pdf"], "end the name with .xlsx"),
        ([*LOTTERY, "-o", "missing/a.csv"], "cannot write"),
    ],
)
def test_refusals(flags, message, tmp_path):
    done = run("allocate", *BY_YEAR, *flags, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert message in done.stderr


def test_a_source_is_never_overwritten(tmp_path):
    quotas = tmp_path / "projects.csv"
    quotas.write_bytes(original := FORM[2].read_bytes())
    done = run("allocate", *FORM[:2], quotas, "--priority-score", "Year", *LOTTERY, "-o", quotas)
    assert (done.returncode, quotas.read_bytes()) == (2, original)
