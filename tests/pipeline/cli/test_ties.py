"""Ties through the command, as an organiser meets them."""

import csv
import json

import pytest

from tests.support import run, run_json, shared

# A lottery that gives north to ana leaves bo out, though ana would be as happy at south.
TIED = """
sides: {firms: projects, workers: students}
firms: {north: [[ana, bo]], south: [ana]}
workers: {ana: [[north, south]], bo: [north]}
"""
BOTH = [["north", "bo"], ["south", "ana"]]


@pytest.fixture
def tied(tmp_path):
    (tmp_path / "tied.yaml").write_text(TIED)
    return tmp_path / "tied.yaml"


def test_a_refusal_names_the_four_rules(tied):
    done = run("solve", tied)
    assert done.returncode == 2
    for words in ("most-placed (", "improved-lottery --seed", " lottery --seed", "name (", "ties`"):
        assert words in done.stderr


@pytest.mark.parametrize("command", [["solve"], ["best", "--objective", "equal"], ["allocate"]])
def test_most_placed_reports_its_placement(tied, command):
    result = run_json(*command, tied, "--tie-break", "most-placed")
    assert result["placement"] == {"pairs": 2, "bound": 2, "proved": True}
    assert result["tie_break"] == "most-placed:0"


@pytest.mark.parametrize("rule", ["most-placed", "improved-lottery"])
def test_a_rule_in_a_document_and_a_converted_market_agree(tied, tmp_path, rule):
    strict = tmp_path / "strict.json"
    assert run("convert", tied, "--tie-break", rule, "--seed", 4, "-o", strict).returncode == 0
    tied.write_text(f"{TIED}tie_break: {rule}:4")
    for file in (tied, strict):
        result = run_json("sample", file)
        assert (result["tie_break"], result["samples"][0]["pairs"]) == (f"{rule}:4", BOTH)


def test_the_report_and_its_table(tied, tmp_path):
    report = run_json("ties", tied, "--draws", 40, "--seed", 5, "-o", tmp_path / "chances.csv")
    chances = {(firm, worker): share for firm, worker, share in report["chances"]}
    assert 0 < chances["north", "ana"] < 0.5
    assert report["draws"] == 40
    assert report["pairs"] == pytest.approx({"least": 1, "mean": sum(chances.values()), "most": 2})
    assert [rule["pairs"] for rule in report["rules"].values()] == [2, 2]
    with (tmp_path / "chances.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["student"] == "bo"]
    assert [(row["project"], float(row["chance"])) for row in rows] == [
        ("north", chances["north", "bo"]),
        ("", chances["north", "ana"]),
    ]
    text = run("ties", tied).stdout
    assert "1 of 2 students and 1 of 2 projects have ties" in text and "strategy-proof" in text


@pytest.mark.parametrize(
    ("pairs", "flags", "stable", "kind"),
    [
        (BOTH, [], True, "strong"),
        ([["north", "ana"]], [], True, "weak"),
        ([["south", "ana"]], [], False, None),
        (BOTH, ["--tie-break", "name"], False, "strong"),
    ],
)
def test_check_judges_the_lists_as_submitted(tied, tmp_path, pairs, flags, stable, kind):
    (tmp_path / "pairs.json").write_text(json.dumps({"pairs": pairs}))
    done = run("check", tied, "--matching", tmp_path / "pairs.json", *flags, "--format", "json")
    result = json.loads(done.stdout)
    assert (result["stable"], result["stability"], done.returncode) == (stable, kind, 1 - stable)
    assert result["blocking"]["super"]


def test_super_and_strong_stability(tied):
    done = run("solve", tied, "--stability", "super")
    assert done.returncode == 1 and "no super-stable matching" in done.stderr
    strong = ["best", tied, "--stability", "strong", "--objective"]
    assert run_json(*strong, "firm-optimal")["pairs"] == BOTH
    for wrong in (["egalitarian"], ["firm-optimal", "--force", "north", "bo"]):
        done = run(*strong, *wrong)
        assert done.returncode == 2 and "two ends" in done.stderr
    tied.write_text(TIED.replace("[[ana, bo]]", "[bo, ana]"))
    result = run_json("solve", tied, "--stability", "super")
    assert (result["count"], result["fixed_pairs"], result["tie_break"]) == ("1", BOTH, None)


def test_sampling_by_proposals_says_that_it_is_not_uniform(tied):
    done = run("sample", tied, "--tie-break", "name", "--method", "proposals")
    assert done.returncode == 0 and "not uniform" in done.stdout


def test_wpi_2018_gives_everyone_their_first_tier():
    result = run_json("allocate", shared("real/wpi-2018/market.yaml"), "--tie-break", "most-placed")
    assert result["placement"] == {"pairs": 927, "bound": 927, "proved": True}
    assert [p["tier"] for row in result["workers"] for p in row["partners"]] == [1] * 927
