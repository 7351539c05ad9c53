"""The engine's commands, run as a user runs them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from stablelattice import generate
from tests.engine.cycles.test_oracle import recorded
from tests.support import COMMAND, ROOT, cases, environment, run, run_json, shared

TEACHERS = ROOT / "examples" / "teachers.yaml"
EXAMPLE_2 = ROOT / "examples" / "example-2.json"


def write(path, content):
    path.write_text(json.dumps(content))
    return path


@pytest.mark.parametrize("name", cases())
def test_solve_gives_the_recorded_answer(name):
    _, matchings, covers, cycles = recorded(name)
    result = run_json("solve", cases()[name][0])
    listed = {
        m["id"]: frozenset(map(tuple, result["fixed_pairs"] + m["pairs"]))
        for m in result["matchings"]
    }
    assert sorted(map(sorted, listed.values())) == sorted(map(sorted, matchings))
    assert {(listed[upper], listed[lower]) for upper, lower, _ in result["covers"]} == set(covers)
    assert (result["count"], result["complete"]) == (str(len(matchings)), True)
    assert len(result["cycles"]) == cycles
    assert all((cycle is None) == (cycles == 0) for _, _, cycle in result["covers"])


def test_the_contracts_example():
    result = run_json("solve", EXAMPLE_2)
    assert result["cycles"][0] == {
        "id": 0,
        "breaks": [["f1", "w1"], ["f4", "w3"], ["f2", "w2"]],
        "forms": [["f1", "w3"], ["f4", "w2"], ["f2", "w1"]],
    }
    assert (result["precedes"], result["covers"]) == ([[0, 1]], [[0, 1, 0], [1, 2, 1]])


@pytest.mark.parametrize("name", ["mixed-2", "no-lad-2"])
def test_the_same_bytes_whatever_the_order_of_agents_and_the_hash_seed(name, tmp_path):
    document = recorded(name)[0]
    backwards = document | {s: dict(reversed(document[s].items())) for s in ("firms", "workers")}
    files = [cases()[name][0], write(tmp_path / "backwards.json", backwards)]
    for command in (["solve"], ["sample", "-n", 5]):
        first, second = (
            run(*command, file, "--format", "json", env={"PYTHONHASHSEED": str(seed)}).stdout
            for seed, file in enumerate(files)
        )
        assert first == second != ""


def test_a_limit_says_what_it_left_out():
    done = run("solve", EXAMPLE_2, "--limit", 2, "--format", "json")
    result = json.loads(done.stdout)
    assert (result["count"], result["complete"], result["covers"]) == ("3", False, [[0, 1, 0]])
    assert "first 2" in done.stderr
    assert run_json("solve", EXAMPLE_2, "--limit", 3)["complete"]
    assert run_json("solve", EXAMPLE_2, "--limit", 10**22, "--trace")["complete"]
    assert "after the first 2" in run("solve", EXAMPLE_2, "--limit", 2).stdout
    assert run("solve", EXAMPLE_2, "--limit", 2, "--all").returncode == 2


@pytest.fixture(scope="module")
def xor_32(tmp_path_factory):
    path = tmp_path_factory.mktemp("xor") / "xor-32.json"
    assert run("generate", "xor", "--firms", 32, "--output", path).returncode == 0
    return path


def test_a_vast_lattice_does_not_flood(xor_32):
    text = run("solve", xor_32).stdout
    assert "104,310,534,400 stable matchings" in text
    assert len(text.splitlines()) <= 24
    result = run_json("solve", xor_32)
    assert (result["count"], result["complete"]) == ("104310534400", False)
    assert len(result["matchings"]) == 10


@pytest.mark.parametrize("form", ["text", "json"])
def test_all_streams_and_stops_when_the_reader_does(xor_32, form):
    command = [*COMMAND, "solve", xor_32, "--all", "--format", form]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=environment(), **pipes) as process:
        assert len(process.stdout.read(2_000_000)) == 2_000_000
        process.stdout.close()
        assert process.stderr.read() == b""


def test_past_the_budget(xor_32):
    assert run_json("solve", xor_32, "--budget", 10)["count"] is None
    assert "unknown number" in run("solve", xor_32, "--budget", 10).stdout
    median = run("best", xor_32, "--objective", "median", "--budget", 10, "--format", "json")
    assert json.loads(median.stdout)["proved"] is False
    assert "not proved best" in median.stderr
    refused = run("sample", xor_32, "--budget", 10)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "--budget" in refused.stderr


def test_a_thousand_agents_fit_a_screen(tmp_path):
    market = generate("uniform", 500, 501, firm_quota=1, list_length=60)
    lines = run("solve", write(tmp_path / "m.json", market.document())).stdout.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    assert any(line.startswith("Left out") for line in lines)


def test_wpi_2018():
    result = run_json("solve", shared("real/wpi-2018/strict.json"))
    assert (result["count"], len(result["fixed_pairs"])) == ("2", 888)
    assert sorted(result["cycles"][0]["breaks"]) == [["13", "355"], ["40", "254"]]


def test_trace():
    lines = run("solve", ROOT / "examples" / "example-1.json", "--trace").stdout.splitlines()
    assert "    f3: w2 w4, w1 w2, w1 w4, w1, w2, w4" in lines
    assert lines.count("  Cycle σ1 = {(w1, f1), (w4, f3)}") == 2
    assert "Stop: every cyclic matching of Step 3 is μ_W. S(P) has 4 stable matchings." in lines
    cut = run_json("solve", cases()["xor-8"][0], "--trace")["trace"]
    assert "ends after 20 reduced profiles" in cut[-2]
    refused = run("solve", cases()["no-lad-1"][0], "--trace", "--format", "json")
    assert (refused.returncode, refused.stdout) == (2, "")


def test_best_and_check_a_matching(tmp_path):
    best = run_json("best", TEACHERS, "--objective", "worker-optimal", "--force", "north", "ana")
    assert ["north", "ana"] in best["pairs"]
    assert ["annex", "eli"] in best["pairs"]
    assert (best["firm_cost"], best["worker_cost"], best["regret"]) == (18, 24, 4)
    assert run_json("check", TEACHERS, "--matching", write(tmp_path / "best.json", best))["stable"]

    best["pairs"].remove(["annex", "eli"])
    done = run("check", TEACHERS, "--matching", write(tmp_path / "less.json", best["pairs"]))
    assert done.returncode == 1
    assert "blocking pair: firm annex and worker eli" in done.stdout


def test_constraints_that_clash_are_named():
    constraints = ["--force", "annex", "eli", "--force=north", "ana", "--forbid", "north", "bo"]
    done = run("best", TEACHERS, "--objective", "equal", *constraints)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == (
        "error: no stable matching has the pair (north, ana) and avoids the pair (north, bo)\n"
    )
    assert run("best", TEACHERS, "--objective", "equal", "--force", "north").returncode == 2
    assert "did you mean 'ana'" in run("sample", TEACHERS, "--force", "north", "anna").stderr


def test_weights(tmp_path):
    (tmp_path / "costs.csv").write_text("firm,worker,weight\nf1,w3,-0.5\nf1,w4,0.25\n")
    arguments = ["--objective", "weights", "--weights", tmp_path / "costs.csv", "--format", "json"]
    done = run("best", EXAMPLE_2, *arguments)
    assert ["f1", "w3"] in json.loads(done.stdout)["pairs"]
    assert "no weight is given for 7 pairs" in done.stderr


def test_explain():
    found = run_json("explain", TEACHERS, "north", "cy")
    assert (found["verdict"], found["share"], found["formed_by"]) == ("sometimes", 0.6, 1)
    assert "south does not list fay." in run("explain", TEACHERS, "south", "fay").stdout


def test_complements_are_refused(tmp_path):
    document = {"firms": {"a": {"subsets": [["x", "y"]]}}, "workers": {"x": ["a"], "y": ["a"]}}
    path = write(tmp_path / "pair.json", document)
    done = run("solve", path)
    assert done.returncode == 2
    assert f"{path}: firms.a: firm a is not substitutable" in done.stderr
    checked = run("check", path, "--format", "json")
    assert checked.returncode == 1
    assert json.loads(checked.stdout)["witnesses"][0]["offer"] == ["x", "y"]


def test_names_stay_text_in_the_terminal(tmp_path):
    name = "[red]\x1b[2J\nx"
    path = write(tmp_path / "m.json", {"firms": {name: ["w"]}, "workers": {"w": [name]}})
    assert "[red]\\x1b[2J\\nx: w" in run("solve", path).stdout


@pytest.mark.parametrize("arguments", [["--help"], ["solve", str(TEACHERS)]])
def test_no_database_is_imported(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "pipeline", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "stablelattice" in imported
    assert not imported & {"neo4j", "arcadedb_embedded", "jpype", "pandas", "dash", "distributed"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full to write to")
def test_output_that_does_not_fit_the_disk_is_an_error():
    with Path("/dev/full").open("w") as full:
        command = [*COMMAND, "solve", ROOT / "examples" / "teachers.yaml"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "error: the result is incomplete: No space left on device\n"
