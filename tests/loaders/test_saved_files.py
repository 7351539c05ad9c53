"""Made-up files as teachers, lecturers and conference chairs save them, in tests/cases/saved.

A case opens with `=== title`. Then come its `$` arguments, what is meant, and each file under
`--- name`, or `--- workbook sheet`. Meant are the `F` firms and `W` workers, as in
`Ana*2: north > south = east | Bo`, where 2 is a quota, and the `S` supervisors with their firms.
A case with `!` must be refused instead, by an error that has each of the texts there.
"""

import csv
import json
import re
import shlex

import pytest
from typer.testing import CliRunner
from xlsxwriter import Workbook

from pipeline.cli import app
from stablelattice import InputError
from tests.support import ROOT

CASES = dict(
    case.split("\n", 1)
    for file in sorted((ROOT / "tests/cases/saved").iterdir())
    for case in re.split(r"^=== ", file.read_text("utf-8"), flags=re.MULTILINE)[1:]
)


def saved(case, folder):
    """Write a case's files, and give the lines above them by their marks."""
    head, *files = re.split(r"^--- ", case, flags=re.MULTILINE)
    books = {}
    for title, text in (file.split("\n", 1) for file in files):
        name, _, sheet = title.partition(" ")
        if not sheet:
            (folder / name).write_text(text, "utf-8")
            continue
        books[name] = books.get(name) or Workbook(folder / name, {"strings_to_numbers": True})
        page = books[name].add_worksheet(sheet)
        for number, row in enumerate(csv.reader(text.splitlines())):
            page.write_row(number, 0, row)
    for book in books.values():
        book.close()
    return {line[0]: line[2:] for line in head.splitlines()}


def differences(said, document):
    for mark, kind in (("F", "firms"), ("W", "workers"), ("S", "supervisors")):
        if mark not in said:
            continue
        meant = [re.fullmatch(r"(.+?)(?:\*(\d+))?(: .*|:)?", a) for a in said[mark].split(" | ")]
        read = document.get(kind, {})
        if read.keys() != {agent[1] for agent in meant}:
            yield kind, list(read)
            continue
        for name, quota, listed in (agent.groups() for agent in meant):
            entry = read[name]
            entry = entry if isinstance(entry, dict) else {"quota": 1, "ranking": entry}
            tiers = [set(t) if isinstance(t, list) else {t} for t in entry.get("ranking", ())]
            own = [set(tier.split(" = ")) for tier in (listed or "")[2:].split(" > ") if tier]
            if mark == "S":
                tiers, own = set(entry["firms"]), set(listed[2:].split(", "))
            if entry["quota"] != int(quota or 1) or (listed and tiers != own):
                yield name, entry


def convert(said):
    done = CliRunner().invoke(app, ["convert", *shlex.split(said["$"])], catch_exceptions=False)
    return json.loads(done.stdout)


@pytest.mark.parametrize("title", CASES)
def test_a_file_is_read_as_it_is_meant_or_refused_by_name(title, folder):
    said = saved(CASES[title], folder.path)
    if "!" in said:
        with pytest.raises(InputError) as caught:
            convert(said)
        assert [text for text in said["!"].split(" | ") if text not in str(caught.value)] == []
    else:
        assert said.keys() & {"F", "W", "S"}
        assert list(differences(said, convert(said))) == []


def test_a_status_that_says_withdrawn_is_pointed_out(folder):
    folder.write(w_csv="Name,Status,Choice 1\nAna,active,Art\nBo,Withdrawn,Art\nCy,active,Art\n")
    notices = folder.notices("w.csv", quotas=2, priority_lottery=True, seed=1)
    assert "column B (Status) says 'Withdrawn', first in row 3" in notices
