"""Workbooks, other tools' text formats, and Python objects."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import loaders

FIRMS = [["Name", "1st", "2nd"], ["North", "Ana", "Bo"]]
WORKERS = [["Name", "Rank [North]"], ["Ana", 1], ["Bo", 1]]
LISTS = {"North": ["Ana", "Bo"], "Ana": ["North"], "Bo": ["North"]}


def workbook(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_sheets_that_do_not_say_their_side_are_asked_about(folder):
    folder.write(m_xlsx=workbook(A=FIRMS, B=WORKERS, C=[["North", 2]]))
    assert "--firm-table and --worker-table" in folder.fault("m.xlsx")
    assert folder.lists("m.xlsx", firm_table="a", worker_table="B") == LISTS
    assert folder.quotas("m.xlsx", firm_table="A", worker_table="B", quotas="C") == {"North": 2}
    assert "unknown sheet 'D'" in folder.fault("m.xlsx", firm_table="D")
    folder.write(
        m_yaml="tables:\n firms: {file: m.xlsx, sheet: A, quotas: {sheet: C}}\n"
        " workers: {file: m.xlsx, sheet: B}"
    )
    assert (folder.lists("m.yaml"), folder.quotas("m.yaml")) == (LISTS, {"North": 2})


def test_a_sheet_of_capacities_is_the_side_with_no_preferences(folder):
    students = [["Name", "GPA", "1st"], ["Ana", 3.5, "North"], ["Bo", 3.25, "North"]]
    folder.write(m_xlsx=workbook(Students=students, Projects=[["Project", "Seats"], ["North", 2]]))
    assert folder.lists("m.xlsx", priority_score="GPA") == LISTS


@pytest.mark.parametrize(("cell", "shown"), [("#N/A", "#N/A"), ("=1+0", "#FORMULA-WITH-NO-VALUE")])
def test_a_cell_with_no_value_is_not_read_as_empty(folder, cell, shown):
    folder.write(m_xlsx=workbook(Firms=FIRMS, Workers=[*WORKERS[:2], ["Bo", cell]]))
    assert folder.fault("m.xlsx").startswith(f"m.xlsx: sheet Workers, row 3, column B: '{shown}'")


def test_formulas_give_their_saved_values(folder):
    with xlsxwriter.Workbook(folder.path / "m.xlsx") as book:
        for name, rows in {"Firms": FIRMS, "Workers": WORKERS}.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.write_formula(2, 1, "=B2", None, 1)
    assert folder.lists("m.xlsx") == LISTS


def test_merged_cells_belong_to_each_row(folder):
    rows = [
        ["side", "agent", "partner", "rank"],
        ["firm", "North", "Ana", 1],
        ["firm", None, "Bo", 2],
    ]
    rows += [["worker", "Ana", "North", 1], ["worker", "Bo", "North", 1]]
    folder.write(m_xlsx=workbook(lambda book: book["S"].merge_cells("B2:B3"), S=rows))
    assert folder.lists("m.xlsx") == LISTS


def test_workbooks_past_the_limits_are_refused(folder):
    folder.write(m_xlsx=workbook(lambda book: book["S"].cell(1_048_576, 16_384, "x"), S=FIRMS))
    assert "past the limit of 100,000,000 cells" in folder.fault("m.xlsx")
    with zipfile.ZipFile(folder.path / "m.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(70 << 20))
    assert "would unpack to" in folder.fault("m.xlsx")


def test_a_few_bytes_may_not_span_millions_of_cells(folder):
    folder.write(m_xlsx=workbook(lambda book: book["S"].cell(1_000_000, 90, "x"), S=FIRMS))
    assert "past the limit of 32,000,000 cells" in folder.fault("m.xlsx")
    row = '<table:table><table:table-row table:number-rows-repeated="1000000">'
    cell = '<table:table-cell table:number-columns-repeated="90" office:value="1"/>'
    with zipfile.ZipFile(folder.path / "m.ods", "w") as archive:
        archive.writestr("content.xml", f"{row}{cell}</table:table-row></table:table>")
    assert "1,000,000 rows by 90 columns" in folder.fault("m.ods")


def test_damaged_files(folder):
    folder.write(
        m_xlsx=workbook(S=FIRMS)[:900], m_parquet=b"PAR1 oops PAR1", m_xls=b"\xd0\xcf\x11\xe0"
    )
    for file in ("m.xlsx", "m.parquet", "m.xls"):
        assert "that can be read" in folder.fault(file)


@pytest.mark.parametrize(
    "text",
    [
        "# NUMBER VOTERS: 3\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n2: 1,2\n1: {1, 2}\n",
        "2\n1,A \n2,B \n3,3,2\n2,1,2\n1,{1,2}\n",
    ],
)
def test_preflib_multiplicities_are_voters(folder, text):
    folder.write(w_toc=text, f_csv="Host,1st,2nd\nA,3,1\nB,2,")
    lists = folder.lists("w.toc", firm_table="f.csv", tie_break="name")
    assert lists == {"A": ["3", "1"], "B": ["2"]} | {voter: ["A", "B"] for voter in "123"}
    assert set(
        folder.quotas("w.toc", quotas=2, priority_lottery=True, seed=1, tie_break="name")
    ) == {"A", "B"}
    assert "only one side's preferences" in folder.fault("w.toc")
    assert "the worker '3' has a tie" in folder.fault("w.toc", firm_table="f.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1: 1\n1: 1,{2\n", "line 2: expected a multiplicity"),
        ("1: 1\n1: 1,1\n", "line 2: '1' is listed twice"),
        ("# NUMBER VOTERS: 3\n2: 1\n", "3 voters are declared"),
        ("999999999999: 1\n", "past the limit"),
        ("3: 1\n", "ranks 2 alternatives"),
    ],
)
def test_broken_preflib(folder, text, message):
    folder.write(w_soi=text, f_soi="# NUMBER ALTERNATIVES: 2\n1: 1,2\n")
    assert message in folder.fault("w.soi", firm_table="f.soi")


def test_r_utilities_and_bare_matrices(folder):
    folder.write(
        w_csv='"","V1","V2"\n"1",0.2,0.9\n"2",0.7,NA\n',
        f_csv='"","V1","V2"\n"1",1,0.5\n"2",2,0.1\n',
    )
    market = folder.read("w.csv", firm_table="f.csv", cells="scores").market
    assert [rule.partners for rule in market.workers.values()] == [("2", "1"), ("1",)]
    folder.write(w_csv="2,1\n1,2\n", f_csv="2,1\n1,2\n")
    assert "--layout r" in folder.fault("w.csv", firm_table="f.csv")
    options = {"firm_table": "f.csv", "cells": "names", "agents": "columns"}
    assert "if there is no header, use --layout r" in folder.notices("w.csv", **options)


@pytest.mark.parametrize(("agents", "first"), [("rows", ("2", "1")), ("columns", ("1", "2"))])
def test_a_bare_matrix_does_not_lose_its_first_row(folder, agents, first):
    folder.write(w_csv="2,1\n3,2", f_csv="1,2\n2,1")
    options = {"firm_table": "f.csv", "cells": "ranks", "agents": agents}
    market = folder.read("w.csv", layout="r", **options).market
    assert market.workers["1"].partners == first
    assert "--layout r" in folder.fault("w.csv", firm_table="f.csv", cells="ranks")


def test_frames_may_keep_their_agents_in_the_index():
    firms = pd.DataFrame([[2.0, 1.0], [np.nan, 1.0]], index=[10, 20], columns=["a", "b"])
    workers = pd.DataFrame.from_dict({"a": [10, None], "b": [20, 10]}, orient="index")
    market = loaders.from_frames(
        firms=firms, workers=workers, quotas={10: 2, 20: 1}, cells="firms=ranks,workers=names"
    )
    assert market.firms["10"].entry() == {"quota": 2, "ranking": ["b", "a"]}
    assert market.workers["b"].partners == ("20", "10")


def test_frames_may_hold_lists():
    firms = pd.DataFrame({"hospital": ["N"], "ranking": [["b", "a"]], "capacity": [2]})
    workers = pd.DataFrame({"resident": ["a", "b"], "ranking": [["N"], []]})
    market = loaders.from_frames(firms=firms, workers=workers)
    assert market.firms["N"].entry() == {"quota": 2, "ranking": ["b", "a"]}
