"""`stablelattice export`."""

import csv
import shlex
import subprocess

import pytest

from graph.exports import export
from loaders import load
from stablelattice import solve
from tests.support import COMMAND, ROOT, run, run_json

EXAMPLE = ROOT / "examples" / "example-1.json"


def test_a_stored_market_exports_as_its_file_does(address, tmp_path):
    lattice = solve(load(EXAMPLE))
    with address.open() as store:
        store.ingest(lattice, max_elements=0)
    export(lattice, tmp_path / "direct.graphml")
    where = "--market", "example-1", "--store", address.store
    result = run_json(
        "export", *where, "-o", "out", "--to", "graphml", cwd=tmp_path, env=address.env
    )
    assert result == {"output": "out", "kind": "graphml", "notices": [], "command": None}
    assert (tmp_path / "out").read_bytes() == (tmp_path / "direct.graphml").read_bytes()


def test_a_limit_is_announced_and_output_can_be_a_pipe():
    done = run("export", EXAMPLE, "-o", "/dev/stdout", "--to", "csv", "--limit", 3)
    assert [row["id"] for row in csv.DictReader(done.stdout.splitlines())] == ["0", "1", "2"]
    assert "Only the first 3 of 4 stable matchings" in done.stderr
    assert "leaves out the 2 pairs that every stable matching has" in done.stderr


def test_output_that_is_appended_to_a_file_keeps_what_was_there(tmp_path):
    log = tmp_path / "log"
    log.write_text("kept\n")
    with log.open("a") as output:
        command = [*COMMAND, "export", EXAMPLE, "-o", "/dev/stdout", "--to", "dot"]
        subprocess.run(command, stdout=output, check=True)
    assert log.read_text().startswith("kept\ndigraph {")


def test_bulk_files_come_with_their_command(tmp_path):
    files = ROOT / "examples" / "example-[12].json"
    done = run("export", files, "--to", "neo4j", "-o", tmp_path / "my files")
    command = shlex.split(done.stdout)
    assert command[:4] == ["neo4j-admin", "database", "import", "full"]
    assert f"--nodes=Market={tmp_path / 'my files' / 'Market.csv'}" in command
    assert len((tmp_path / "my files" / "Matching.csv").read_text().splitlines()) == 1 + 4 + 3


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([EXAMPLE, "-o", "l.png"], "end the name with one of .svg"),
        ([EXAMPLE, "-o", "l.svg", "--what", "pairs"], "lattice or cycles, not 'pairs'"),
        ([EXAMPLE, "-o", "absent/l.svg"], "absent/l.svg: cannot write"),
        ([EXAMPLE, EXAMPLE, "-o", "l.svg"], "one market file"),
        ([EXAMPLE, "-o", "l.csv", "--limit", 0], "--limit"),
        (["-o", "l.svg"], "--market"),
        (["m.csv", "-o", "./m.csv"], "would overwrite"),
        (["m.yaml", "-o", "m.csv"], "would overwrite"),
        ([EXAMPLE, "absent.json", "-o", ".", "--to", "neo4j"], "absent.json"),
    ],
)
def test_bad_requests_change_nothing(tmp_path, arguments, said):
    sources = {
        "m.csv": "name,first choice\nnorth,ana\n",
        "w.csv": "name,first choice\nana,north\n",
        "m.yaml": "tables: {firms: {file: m.csv}, workers: {file: w.csv}}",
    }
    for name, text in sources.items():
        (tmp_path / name).write_text(text)
    done = run("export", *arguments, cwd=tmp_path)
    assert done.returncode == 2 and said in done.stderr
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == sources
