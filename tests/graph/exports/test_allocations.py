"""The workbook and the CSV, opened by another program, edited, and read back."""

import csv

import openpyxl
import pytest

from graph.exports import allocation_frames, export_allocation
from loaders import load_matching
from stablelattice import (
    InputError,
    Market,
    Ranking,
    Sides,
    SubmittedMarket,
    WhatIf,
    allocate,
    break_ties,
    solve,
)

LONG = "José Ángel Fernández-Quiroga de la Santísima Trinidad"


def market(sides=("projects", "students"), quota=1):
    firms = {"=north": Ranking([["007", LONG], "cy"], 2), "south": ["007", "dee"], "west": ["007"]}
    workers = {"007": Ranking(["=north", "south"], quota), LONG: ["=north"], "cy": ["=north"]}
    submitted = SubmittedMarket(firms, workers | {"dee": ["south"]}, sides=Sides(*sides))
    return break_ties(submitted, "lottery", 12345678901234567890)


def cells(sheet):
    return [[cell.value for cell in row] for row in sheet.iter_rows()]


@pytest.fixture
def saved(tmp_path):
    export_allocation(allocate(solve(market())), tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def test_the_workbook(saved):
    book = openpyxl.load_workbook(saved)
    assert book.sheetnames == ["Summary", "Students", "Projects", "Rosters", "Unplaced"]
    summary = dict(cells(book["Summary"]))
    assert (summary["Placed"], summary["Unplaced"], summary["Empty seats"]) == (3, 1, 1)
    assert summary["Tie-breaking rule"] == "lottery"
    assert summary["Seed of the tie-breaking"] == "12345678901234567890"
    assert summary["Fingerprint of the market"] == market().fingerprint()
    assert cells(book["Students"]) == [
        ["Student", "Project", "Tier", "Note"],
        ["007", "=north", 1, None],
        ["cy", None, None, "unplaced"],
        ["dee", "south", 1, None],
        [LONG, "=north", 1, None],
    ]
    assert cells(book["Rosters"])[3:] == [["south", "dee", 1], ["west", None, None]]
    assert cells(book["Unplaced"])[1:] == [
        ["cy", "=north is full with students who rank higher.", "west (1 free)"]
    ]
    for sheet in book:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
        assert all(cell.data_type != "f" for row in sheet.iter_rows() for cell in row)
        assert not any(word in str(cells(sheet)).lower() for word in ("worker", "firm"))
    assert book["Students"].column_dimensions["A"].width > len(LONG)
    typed_into = book["Students"]["B2"], book["Students"].column_dimensions["B"]
    assert [each.number_format for each in typed_into] == ["@", "@"]


def test_the_same_allocation_gives_the_same_bytes(saved, tmp_path):
    export_allocation(allocate(solve(market())), tmp_path / "again.xlsx")
    assert (tmp_path / "again.xlsx").read_bytes() == saved.read_bytes()
    assert openpyxl.load_workbook(saved).properties.created.year == 1980


def test_frames_and_csv_are_the_sheets(tmp_path):
    allocation = allocate(solve(market()), what_if=WhatIf({"=north": 3}))
    export_allocation(allocation, tmp_path / "a.xlsx")
    frames, book = allocation_frames(allocation), openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert list(frames) == ["summary", "workers", "firms", "rosters", "unplaced", "changes"]
    for frame, sheet in zip(frames.values(), book, strict=True):
        values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        assert [list(frame.columns), *values] == cells(sheet)
    assert cells(book["Changes"])[1:] == [["cy", "(unplaced)", "=north"]]
    export_allocation(allocation, tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[:2] == [
            cells(book["Students"])[0],
            ["007", "'=north", "1", ""],
        ]


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
@pytest.mark.parametrize("quota", [1, 2])
@pytest.mark.parametrize(
    "sides",
    [
        ("firms", "workers"),
        ("lab [a/b]s", "Teilnehmende"),
        ("summary", "rosters"),
        ("empties", "seats"),
    ],
)
def test_it_is_read_back_with_or_without_its_words(sides, quota, suffix, tmp_path):
    allocation, path = allocate(solve(market(sides, quota))), tmp_path / f"a.{suffix}"
    export_allocation(allocation, path)
    for reader in (allocation.market, market(("firms", "workers"), quota)):
        assert sorted(load_matching(path, reader)) == sorted(allocation.pairs)


def edit(path, **changes):
    book = openpyxl.load_workbook(path)
    for sheet, (cell, value) in changes.items():
        book[sheet][cell] = value
    book.save(path)


@pytest.mark.parametrize(
    ("sheet", "cell", "value"), [("Students", "B3", "west"), ("Rosters", "B5", "cy")]
)
def test_an_edit_of_either_sheet_is_what_is_read(saved, sheet, cell, value):
    edit(saved, **{sheet: (cell, value)})
    with pytest.warns(match=f"read the sheet {sheet}"):
        assert set(load_matching(saved, market())) ^ set(allocate(solve(market())).pairs) == {
            ("west", "cy")
        }


def test_edits_that_disagree_or_name_nobody_are_refused(saved):
    edit(saved, Students=("B3", "west"), Rosters=("B5", "dee"))
    with pytest.raises(InputError, match="Students and Rosters differ about cy and dee"):
        load_matching(saved, market())
    edit(saved, Students=("B3", "wets"))
    with pytest.raises(InputError, match="Students, row 3, column B: unknown project 'wets'; did"):
        load_matching(saved, market())


def test_a_sheet_that_lost_its_heading_is_not_passed_over_in_silence(saved):
    edit(saved, Students=("B1", "Where"))
    with pytest.warns(match="only the sheet Rosters"):
        load_matching(saved, market())


def test_a_market_with_nobody(tmp_path):
    empty = Market({}, {})
    export_allocation(allocate(solve(empty)), tmp_path / "a.xlsx")
    assert load_matching(tmp_path / "a.xlsx", empty) == []


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_odd_names_come_back(suffix, tmp_path):
    names = ["+1", "-2", "@x", "'q", 'a"b,c', "<r>&</r>", "é\nü", "1e3", "NA", "Total", "学生"]
    odd = Market({name: [name] for name in names}, {name: [name] for name in names})
    export_allocation(allocate(solve(odd)), tmp_path / f"a.{suffix}")
    assert set(load_matching(tmp_path / f"a.{suffix}", odd)) == {(name, name) for name in names}
