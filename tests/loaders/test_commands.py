"""`convert`, and the reading flags on the command line."""

import json
import random
import shutil
from dataclasses import fields

import pytest
import yaml

import loaders
from loaders.documents.writing import document_lines
from stablelattice import Market
from tests.support import ROOT, run, run_json

FORM = ["responses.csv", "--firm-table", "hosts.csv", "--cells", "scores", "--keep", "last"]
FORM += ["--quotas", "capacities.csv"]


@pytest.fixture
def placements(tmp_path):
    return shutil.copytree(ROOT / "examples/placements", tmp_path / "placements")


def test_convert_keeps_ties_until_a_rule_is_given_and_then_records_it(placements):
    assert run("convert", *FORM, "-o", "tied.yaml", cwd=placements).returncode == 0
    assert "[Dev Rao, Eli Stone]" in (placements / "tied.yaml").read_text("utf-8")
    lottery = ["--tie-break", "lottery", "--seed", "5"]
    strict = run_json("convert", "tied.yaml", *lottery, cwd=placements)
    (placements / "strict.json").write_text(json.dumps(strict))
    direct = run_json("solve", *FORM, *lottery, cwd=placements)
    assert direct == run_json("solve", "strict.json", cwd=placements)
    assert direct["tie_break"] == "lottery:5"


def test_convert_never_overwrites_what_it_reads(placements):
    before = (placements / "market.yaml").read_bytes()
    done = run("convert", "market.yaml", "-o", "market.yaml", cwd=placements)
    assert done.returncode == 2 and (placements / "market.yaml").read_bytes() == before
    done = run("convert", "market.yaml", "-o", "absent/m.json", cwd=placements)
    assert done.returncode == 2 and "cannot be written" in done.stderr


def test_check_says_how_a_table_was_read(placements):
    done = run("check", "market.yaml", cwd=placements)
    assert "names: column C (Name)" in done.stdout and "column H (Anything else?)" in done.stdout
    assert "left out row 5 (Dev Rao)" in done.stderr


def test_every_option_is_a_flag():
    shown = run("convert", "--help", env={"COLUMNS": "200"}).stdout
    for field in fields(loaders.ReadOptions):
        assert f"--{field.name.replace('_', '-')} " in shown


@pytest.mark.parametrize("language", ["json", "yaml"])
@pytest.mark.parametrize("ascii_only", [False, True])
def test_written_documents_read_back_whatever_the_names(folder, language, ascii_only):
    rng = random.Random(1)
    pieces = [
        *"ab1 :#,[]{}\"'\\\n\t-&*!|>%@`~?é😀\x00\x7f\x85\u2028\ufeff",
        "no",
        "null",
        "<<",
        "1e3",
        "x" * 1100,
    ]
    names = list(
        dict.fromkeys("".join(rng.choices(pieces, k=rng.randint(1, 3))) for _ in range(400))
    )
    document = Market({"f": names}, {name: ["f"] for name in names}, name="null").document()
    text = "".join(document_lines(document, language, ascii_only))
    assert (
        folder.write(**{f"m_{language}": text}).read(f"m.{language}").market.document() == document
    )
    assert (json.loads if language == "json" else yaml.safe_load)(text)["firms"]["f"] == names
    assert text.isascii() or not ascii_only
