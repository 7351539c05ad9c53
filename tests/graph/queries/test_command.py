"""The `query` command. What the queries answer is in test_catalogue.py."""

import pytest
from typer.testing import CliRunner

from graph import named_queries
from loaders import load
from pipeline.cli import app
from stablelattice import InputError, solve
from tests.support import cases, run, run_json, shared


@pytest.fixture(scope="module")
def ask(module_address):
    """Runs the command in this process, where Java has already started."""
    with module_address.open() as store:
        store.ingest(solve(load(cases()["example-2"][0])))
        store.ingest(solve(load(cases()["xor-8"][0])), max_elements=0)

    def invoke(*arguments):
        command = ["query", *arguments, "--store", module_address.store]
        return CliRunner().invoke(app, command, env=module_address.env, catch_exceptions=False)

    return invoke


def cells(text):
    return [line.split() for line in text.splitlines()]


def test_a_table_for_a_person(ask):
    shown = cells(ask("partners", "--market", "example-2", "--param", "agent=f3").stdout)
    assert shown[0] == ["side", "agent", "partner", "rank", "rank_by_partner", "fixed", "share"]
    assert [(row[2], row[5], row[6]) for row in shown[2:]] == [
        ("w4", "no", "0.6667"),
        ("w3", "no", "0.3333"),
    ]


def test_a_partial_answer_says_so_beside_the_json(ask):
    done = ask("matchings", "--market", "xor-8", "--format", "json")
    assert '"complete": false' in done.stdout
    assert "xor-8 is not complete" in done.stderr


def test_free_cypher_keeps_names_as_text(ask):
    values = {"a": "007", "b": "7", "c": '"7"', "d": "1e3", "e": "[1, 2]", "f": "x=y"}
    flags = [f"--param={key}={value}" for key, value in values.items()]
    done = ask("--cypher", "RETURN [$a, $b, $c, $d, $e, $f] AS all", *flags, "--format", "json")
    assert done.stdout.strip() == '[{"all": ["007", 7, "7", "1e3", [1, 2], "x=y"]}]'


def test_free_cypher_prints_edges_and_no_control_characters(ask):
    text = "MATCH (:Market {name: $market})-[e:FIRM_OPTIMAL]->() RETURN e, $odd AS odd"
    shown = ask("--cypher", text, "--market", "example-2", "--param", "odd=\x1b[2J").stdout
    assert "-[:FIRM_OPTIMAL]->(:Matching {" in shown
    assert "[2J" in shown
    assert "\x1b" not in shown


def test_printed_text_runs_as_it_is(ask):
    flags = "--market", "example-2", "--param", "a=0", "--param", "b=2", "--format", "json"
    text = ask("difference", "--print", *flags[:-2]).stdout
    assert ask("--cypher", text, "--format", "json").stdout == ask("difference", *flags).stdout


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["ends", "--cypher", "RETURN 1"], "only one of"),
        (["--print"], "needs the name of a query"),
        (["partners", "--param", "agent"], "takes K=V"),
        (["partners", "--param", "agent=a", "--param", "agent=b"], "given twice"),
    ],
)
def test_flags_that_make_no_sense(arguments, said, tmp_path):
    with pytest.raises(InputError, match=said):
        CliRunner().invoke(
            app, ["query", *arguments, "--store", str(tmp_path)], catch_exceptions=False
        )


def test_the_list_needs_no_store(tmp_path):
    listed = run_json("query", "--list", cwd=tmp_path)
    assert [row["name"] for row in listed] == list(named_queries())
    assert run("query", "ends", cwd=tmp_path).returncode == 2
    assert list(tmp_path.iterdir()) == []


def test_two_students_trade_centres(module_address):
    store, env = ("--store", module_address.store), module_address.env
    [result] = run_json("ingest", shared("real/wpi-2018/strict.json"), *store, env=env)
    rows = run_json("query", "affected", "--market", result["market"], *store, env=env)
    assert [(r["side"], r["agent"], r["firm_optimal"], r["worker_optimal"]) for r in rows] == [
        ("firm", "13", ["355"], ["254"]),
        ("firm", "40", ["254"], ["355"]),
        ("worker", "254", ["40"], ["13"]),
        ("worker", "355", ["13"], ["40"]),
    ]
