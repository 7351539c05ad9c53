"""Tables as people have them: what is detected, what is asked, and what is refused."""

import pytest

from tests.loaders.writers import csv_text, long_rows, sample

LONG = "side,agent,partner,rank,quota\nfirm,n,a,1,2\nfirm,n,b,2,2\nworker,a,n,1,\nworker,b,n,1,\n"
HOSTS = "Host,Capacity,Choice 1,Choice 2\nNorth,2,Ana,Bo\nSouth,1,Bo,Ana\n"
LISTS = {"North": ["Ana", "Bo"], "South": ["Bo", "Ana"], "Ana": ["South", "North"], "Bo": ["North"]}


@pytest.mark.parametrize(
    "answers",
    [
        "Ana,South,North\nBo,North\n",
        "Round 2\n\nAna,South,North\nBo,North,NA\n",
        "Wer,Erstwunsch,Zweitwunsch\nAna,South,North\nBo,North,\n",
        ",0,1\nAna,South,North\nBo,North,\n",
        "student,pref_1,pref_2\nAna,South,North\nBo,,North\n",
        "Name,Choice 1\nAna,South,North\nBo,North\n",
        "2nd choice,Name,1st choice\nNorth,Ana,South\n,Bo,North\n",
        "Name,First choice,Why is it your first choice?,Second choice\nAna,South,Sun,North\n"
        "Bo,North,,-\n",
        "First name,Last name,Login,Top 1st,2nd\nA,X,Ana,South,North\nB,Y,Bo,North,\n",
        "ID,Start time,Name,Rank the hosts\n1,3/2/26 9:00,Ana,South;North;\n"
        "2,3/2/26 9:05,Bo,North;\n",
        "Q1,Q2_1,Q2_2\nName,Rank them - North,Rank them - South\n"
        '"{""ImportId"":""Q1""}","{""ImportId"":""Q2""}","{""ImportId"":""Q3""}"\nAna,2,1\nBo,1,\n',
        "Name,Rank [North],Rank [South],Notes [North]\nAna,2 (least),1 (most),far\nBo,#1,n/a,\n",
        "Name,Age,rank_North,rank_South\nAna,20,2.0,1.0\nBo,21,1.0,\nTotal,41,3,1\n",
        "About,Values,\nName,Score: North,Score: South\n,(pts),(pts)\nAna,45%,50%\nBo,1,\n",
        'Name,Rating [North],Rating [South]\nAna,"3,5",3.75\nBo,-1,\n',
        "Name,North,South\nAna,Second choice,First choice\nName,North,South\nBo,First choice,\n",
        "student,project,rank\nAna,North,2\nAna,South,1\nBo,North,1\n",
        "Ana,Bo\nSouth,North\nNorth,\n#columns",
    ],
)
def test_exports_are_understood(folder, answers):
    options = {"agents": "workers=columns"} if answers.endswith("#columns") else {}
    folder.write(w_csv=answers.removesuffix("#columns"), f_csv=HOSTS)
    assert folder.lists("w.csv", firm_table="f.csv", **options) == LISTS


@pytest.mark.parametrize(
    "quotas",
    [
        "North,2\nSouth,3\n",
        "Seats in 2026\n\nHost,Plätze\nsouth,3.0\nNorth,2\nTotal,5\n",
        ",Host,Town,Min capacity,Max capacity\n0,North,X,1,2\n1,South,Y,1,3\n",
        "North,South\n2,3\n",
        "Host,North,South\nCapacity,2,3\n",
        ",0\nNorth,2\nSouth,3\n",
    ],
)
def test_quota_tables_are_understood(folder, quotas):
    folder.write(w_csv="Ana,North\nBo,South", f_csv=HOSTS, q_csv=quotas)
    assert folder.quotas("w.csv", firm_table="f.csv", quotas="q.csv") == {"North": 2, "South": 3}


@pytest.mark.parametrize(
    ("answers", "message", "options"),
    [
        ("Name,North,South\nAna,2,1\nBo,1,", "--cells ranks if 1 is best", {"cells": "ranks"}),
        (
            "Name,Rank [North],Rank [South]\nAna,2,1\nBo,1,x",
            "--unacceptable",
            {"unacceptable": "X"},
        ),
        ("Rank,Ana,Bo\nNorth,2,1\nSouth,1,", "--agents columns", {"agents": "workers=columns"}),
        (
            "Name,1st,2nd\nBo,South,\nAna,South,North\nBo,North,",
            "in row 2 and row 4; use --keep",
            {"keep": "last"},
        ),
        (
            "Name,1st,2nd\nBo,North,\nAna,South,North\nbo,South,",
            "in row 2 and row 4; use --keep",
            {"keep": "first"},
        ),
        (
            "Name,1st,2nd,Past pick\nAna,South,North,North\nBo,North,,South",
            "--ignore",
            {"ignore": "past pick"},
        ),
        (
            "Name;Score [North];Score [South]\nAna;900;1.200\nBo;1;",
            "--decimal",
            {"decimal": "comma"},
        ),
        (
            "Me,Friend,1st,2nd\nAna,Bo,South,North\nBo,Ana,North,",
            "--agent-column",
            {"agent_column": "me"},
        ),
        ("Name:1st:2nd\nAna:South:North\nBo:North", "--separator", {"separator": ":"}),
    ],
)
def test_what_cannot_be_known_is_asked_by_naming_the_flag(folder, answers, message, options):
    folder.write(w_csv=answers, f_csv=HOSTS.replace(",", options.get("separator", ",")))
    assert message in "\n".join(folder.faults("w.csv", firm_table="f.csv"))
    assert folder.lists("w.csv", firm_table="f.csv", **options) == LISTS


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        (
            "Name,1st,2nd\nAna,South,Nroth\nBo,,",
            "row 2, column C: unknown host 'Nroth'; did you mean 'North'?",
        ),
        ("Name,1st,3rd\nAna,South,North\nBo,,", "none for choice 2"),
        (
            "Name,1st\nAna,South\nBo,\n,North",
            "row 4, column A: this row has preferences but no name",
        ),
        ('Name,1st\nAna,"South\nBo,North\n', "row 2: a quotation mark"),
        ("Name,Rank [North],Rank [Suoth]\nAna,2,1\nBo,1,", "row 1, column C: unknown host 'Suoth'"),
        ("Rank,North,Suoth\nAna,2,1\nBo,1,", "did you mean 'South'?"),
        ("Rank,North,South,North\nAna,2,1,\nBo,,,1", "are about the same host"),
        ("Rank,North,South\nAna,2,1,3\nBo,1,", "column D: these numbers have no heading"),
        ("Rank,North,South\nAna,#REF!,1\nBo,1,", "row 2, column B: '#REF!' is not a rank"),
        ("Rank,North,South\nAna,1.7,1\nBo,1,", "'1.7' is not a rank"),
        ("Rank,North,South\nAna,1,1\nBo,1,", "row 2, column C: the worker 'Ana' has a tie"),
        ("Rank,North,South\n", "no rows under this header"),
    ],
)
def test_faults_are_placed(folder, answers, message):
    assert message in folder.write(w_csv=answers, f_csv=HOSTS).fault("w.csv", firm_table="f.csv")


def test_all_the_faults_of_a_long_table_come_together(folder):
    rows = (
        "frim,n,c,3,2\nfirm,n,d,3,2\nfirm,n,c,x,3\nworker,c,n,1,-1\nworker,c,n,2,\nworker,a,,2,\n"
    )
    assert folder.write(m_csv=LONG + rows).faults("m.csv") == [
        "m.csv: row 6, column A: the side is firm or worker, not 'frim'; did you mean 'firm'?",
        "m.csv: row 7, column C: unknown worker 'd' "
        "(an agent with an empty list needs a row with no partner)",
        "m.csv: row 8, column D: 'x' is not a rank; if it means unacceptable, use --unacceptable",
        "m.csv: row 8, column E: 'n' has 3 here, but 2 in row 2",
        "m.csv: row 9, column E: a quota must be a whole number, 0 or more, not '-1'",
        "m.csv: row 10, column C: 'n' is listed twice, also in row 9, column C",
        "m.csv: row 11, column C: this row has a rank but no partner",
    ]


def test_slips_that_would_change_a_long_table_s_market(folder):
    assert "did you mean 'quota'" in folder.write(m_csv=LONG.replace("quota", "qouta")).fault(
        "m.csv"
    )
    assert "no column 'rank'" in folder.write(m_csv=LONG.replace("rank", "rnk")).fault("m.csv")
    assert "under no heading" in folder.write(m_csv=LONG.replace("b,2,2", "b,2,2,5")).fault("m.csv")
    split = LONG.replace(",n,", ",north,").replace("north,b", "nroth,b")
    assert "row 3, column B: is 'nroth' a slip for 'north'?" in folder.write(m_csv=split).fault(
        "m.csv"
    )
    folder.write(m_csv=LONG.replace("n,b", "N,b"))
    assert folder.lists("m.csv")["n"] == ["a", "b"] and "as one agent" in folder.notices("m.csv")


def test_agents_may_differ_only_in_case_where_the_other_side_tells_them_apart(folder):
    folder.write(m_csv=LONG.replace(",b,", ",A,"))
    assert folder.lists("m.csv") == {"n": ["a", "A"], "a": ["n"], "A": ["n"]}
    folder.write(w_csv="Ana,North\nANA,North\nBo,North", f_csv=HOSTS.replace("Ana", "ana"))
    assert (
        "'ana' could be the worker 'ANA' or 'Ana'" in folder.faults("w.csv", firm_table="f.csv")[0]
    )


def test_ids_are_matched_but_names_stay_as_typed(folder):
    folder.write(
        w_csv='id,1st\n1.0,NO\n007,NO\n7,NO\nNA,NO\n="08",NO\n1.000,NO',
        f_csv="Host,1st\nNO,007,NA,1,7.0,08,1.000",
    )
    assert folder.lists("w.csv", firm_table="f.csv")["NO"] == ["007", "NA", "1", "7", "08", "1.000"]


def test_a_response_number_is_not_taken_for_the_student_s(folder):
    folder.write(w_csv=",ID,Student ID,1st\n0,1,2,n\n1,2,1,s\n", f_csv="Host,1st,2nd\nn,1,2\ns,2,1")
    assert folder.lists("w.csv", firm_table="f.csv")["2"] == ["n"]
    folder.write(w_csv="ID,Matrikel,1st\n1,2,n\n2,1,s\n")
    assert "--agent-column" in folder.fault("w.csv", firm_table="f.csv")


def test_numbered_headings_over_numbers_are_not_guessed(folder):
    folder.write(w_csv="id,Rank 1,Rank 2,Rank 3\na,2,3,1", f_csv="Host,1st\n1,a\n2,a\n3,a")
    assert "--cells" in folder.fault("w.csv", firm_table="f.csv")
    assert folder.lists("w.csv", firm_table="f.csv", cells="names")["a"] == ["2", "3", "1"]
    assert folder.lists("w.csv", firm_table="f.csv", cells="ranks")["a"] == ["3", "1", "2"]


def test_two_matrices_of_one_shape_need_a_direction(folder):
    folder.write(
        w_csv="id,1,2\n1.0,1,0.5\n2.0,0,1\n3.0,.5,1", f_csv="id,1,2\n1.0,.1,0\n2.0,.3,.2\n3.0,.2,.9"
    )
    options = {"firm_table": "f.csv", "cells": "scores", "unacceptable": "workers=0"}
    assert "--agents firms=columns" in folder.fault("w.csv", **options)
    market = folder.read("w.csv", agents="firms=columns", **options).market
    assert [rule.partners for rule in market.firms.values()] == [("2", "3", "1"), ("3", "2", "1")]
    assert market.workers["2"].partners == ("2",)


def test_scores_that_differ_in_the_last_digit_are_no_tie(folder):
    folder.write(
        w_csv="Score,North,South\nAna,0.7361111111111112,0.7361111111111113\nBo,1e-3,", f_csv=HOSTS
    )
    assert folder.lists("w.csv", firm_table="f.csv") == LISTS


def test_a_quota_table_must_cover_the_firms(folder):
    folder.write(w_csv="Ana,North\nBo,South", f_csv=HOSTS, q_csv="Host,Capacity\nNorth,2\nSuoth,1")
    fault = folder.fault("w.csv", firm_table="f.csv", quotas="q.csv")
    assert fault == "q.csv: the host 'South' has no quota here; is it 'Suoth'?"


def test_what_is_left_out_or_assumed_gets_a_notice(folder):
    folder.write(
        w_csv="Made by,me\nName,1st,2nd,Last year\nAna,South,none,North\nBo,North,,South\n"
        "Cy,North,,",
        f_csv="Host,1st,2nd\nNorth,Ana,Bo\nSouth,Bo,Ana\n",
    )
    notices = folder.notices("w.csv", firm_table="f.csv")
    for part in (
        "row 1 (Made by, me)",
        "'none' as an empty cell",
        "(Last year) is ignored",
        "no host lists Cy",
        "1 seat each",
    ):
        assert part in notices
    folder.write(f_csv=HOSTS.replace("Capacity", "Room for"))
    assert "'Room for' may hold quotas" in folder.fault("w.csv", firm_table="f.csv")
    assert folder.quotas("w.csv", firm_table="f.csv", quota_column="Room for")["North"] == 2


def test_the_report_says_how_a_table_was_read(folder):
    folder.write(
        w_csv="Title\nTime,Name,1st,2nd\n9:00,Ana,South,North\n9:05,Bo,North,", f_csv=HOSTS
    )
    assert folder.read("w.csv", firm_table="f.csv").report.json()[1] == {
        "source": "w.csv",
        "read_as": "the workers' preferences: names, best first",
        "header": "row 2",
        "rows": "2, from row 3 to row 4",
        "names": "column B (Name)",
        "choices": "column C (1st) and column D (2nd)",
        "agents": 2,
        "pairs": 3,
        "ignored_columns": ["column A (Time)"],
        "ignored_rows": ["row 1 (Title)"],
        "reasons": {"column A (Time)": "times", "row 1 (Title)": "above the table"},
    }


def test_sides_with_other_labels(folder):
    folder.write(
        m_csv="Name,Role,1st,2nd\nNorth,Ranger,Ana,Bo\nAna,Walker,North,\nBo,walker,North,"
    )
    assert "--firm-label" in folder.fault("m.csv")
    assert list(folder.read("m.csv", firm_label="ranger").market.firms) == ["North"]
    folder.write(m_csv="Name,Kind,1st\nNorth,x,Ana\nAna,y,North")
    assert "which of 'x' and 'y' are the firms" in folder.fault("m.csv")
    assert list(folder.read("m.csv", side_column="Kind", firm_label="y").market.firms) == ["Ana"]


class TestASideWithNoPreferences:
    @pytest.fixture(autouse=True)
    def files(self, folder):
        folder.write(
            w_csv='Email,Name,GPA,1st,2nd\na@x,Ana,"3,1",North,South\nb@x,Bo,3.9,North,\n'
            "c@x,Cy,3.5,South,North",
            q_csv="Host,Capacity\nNorth,2\nSouth,1\nWest,4",
        )

    def test_by_a_column(self, folder):
        lists = folder.lists("w.csv", quotas="q.csv", priority_score="gpa")
        assert [lists[firm] for firm in ("North", "South", "West")] == [
            ["Bo", "Cy", "Ana"],
            ["Cy", "Ana"],
            [],
        ]
        assert folder.lists("w.csv", quotas="q.csv", priority_rank="GPA")["North"] == [
            "Ana",
            "Cy",
            "Bo",
        ]
        assert folder.quotas("w.csv", quotas=3, priority_score="GPA") == {"North": 3, "South": 3}

    def test_by_one_lottery(self, folder):
        orders = set()
        for seed in range(40):
            lists = folder.lists("w.csv", quotas="q.csv", priority_lottery=True, seed=seed)
            assert lists["South"] == [name for name in lists["North"] if name != "Bo"]
            orders.add(tuple(lists["North"]))
        assert len(orders) == 6
        assert (
            folder.read("w.csv", quotas=1, priority_lottery=True, seed=3).market.tie_break
            == "lottery:3"
        )

    def test_in_a_document_and_for_either_side(self, folder):
        folder.write(
            m_yaml="tables:\n  firms: w.csv\n  workers: {quotas: q.csv, priority_score: GPA}"
        )
        market = folder.read("m.yaml").market
        assert market.workers["North"].entry() == {"quota": 2, "ranking": ["Bo", "Cy", "Ana"]}

    def test_with_options_across(self, folder):
        folder.write(w_csv="Name,GPA,Rank [North],Rank [South]\nAna,3,2,1\nBo,4,1,")
        assert folder.lists("w.csv", quotas=1, priority_score="GPA")["North"] == ["Bo", "Ana"]

    def test_nothing_is_assumed(self, folder):
        assert "--priority-score" in folder.fault("w.csv", quotas="q.csv")
        assert "--quotas" in folder.fault("w.csv", priority_score="GPA")
        assert "did you mean 'GPA'" in folder.fault("w.csv", quotas=1, priority_score="GAP")
        folder.write(w_csv="Name,GPA,1st\nAna,3,North\nBo,3.0,North\nCy,,South")
        tie, missing = folder.faults("w.csv", quotas=1, priority_score="GPA")
        assert (
            "column B: the firm 'North' has a tie" in tie
            and "row 4, column B: 'Cy' has no score" in missing
        )


def test_faults_in_a_document_of_tables(folder):
    folder.write(
        m_yaml="tables:\n  firms: {file: f.csv, cels: names}\n  workers: {file: w.csv, agents: row}"
    )
    first, second = folder.faults("m.yaml")
    assert "line 2, column 24" in first and "did you mean 'cells'" in first and "'rows'" in second
    assert (
        folder.write(m_yaml="tables: {firms: f.csv, workers: w.csv}").fault("m.yaml")
        == "f.csv: no such file"
    )


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "José Müller Søren Zoë"),
        ("cp1250", "Łukasz Dvořák Gąsior Šťastný"),
        ("cp1251", "Иван Мария Пётр Ольга"),
        ("cp1253", "Νίκος Μαρία Γιώργος Ελένη"),
        ("cp1254", "Işık Çağrı Gül Şule"),
        ("cp932", "佐藤 鈴木さくら 表ソウタ 高橋"),
        ("gbk", "王伟 李娜 张敏 刘洋"),
        ("gbk", "王芳 李明"),
        ("cp949", "김민준 이서연 박지호 최수아"),
        ("cp950", "陳志明 林淑芬 許功蓋 黃雅婷"),
    ],
)
def test_windows_code_pages(folder, page, names):
    rows = [f"firm,n,{name},{n}\nworker,{name},n,1\n" for n, name in enumerate(names.split(), 1)]
    folder.write(m_csv=("side,agent,partner,rank\n" + "".join(rows)).encode(page))
    assert folder.lists("m.csv")["n"] == names.split()
    assert f"read as {page}" in folder.notices("m.csv") and "--encoding" in folder.notices("m.csv")
    assert folder.notices("m.csv", encoding=page).count("--encoding") == 0


def test_one_byte_from_another_encoding(folder):
    text = LONG.replace(",a,", ",José,").encode().replace("é".encode(), b"\xe9", 1)
    assert folder.write(m_csv=text).lists("m.csv")["n"] == ["José", "b"]
    assert "line 2: this is not utf-8 text" in folder.fault("m.csv", encoding="utf-8")


@pytest.mark.parametrize(
    "change",
    [
        lambda rows: rows,
        lambda rows: [["A title"], [], *rows[:9], [""] * 5, *rows[9:]],
        lambda rows: [[*row, "two\nlines, " * 9] for row in rows],
        lambda rows: [*rows, ["worker", "a name far longer than any other", "", "", ""]],
        lambda rows: [*rows, ["worker", "Al", "", "", "", "", "", "a note"]],
    ],
)
def test_large_files_are_split_as_small_ones_are(folder, monkeypatch, change):
    rows = long_rows(sample(1))
    rows += [["worker", f"w{n}", "North", 1, 1] for n in range(4000)]
    folder.write(m_csv=csv_text(change(rows), lineterminator="\r\n"))
    small = folder.read("m.csv", tie_break="name")
    monkeypatch.setattr("loaders.files.delimited.LARGE", 0)
    large = folder.read("m.csv", tie_break="name")
    assert (large.market.document(), large.report) == (small.market.document(), small.report)


def test_too_many_cells(folder):
    folder.write(m_csv="a," * 30_000 + "\n" + "b\n" * 30_000)
    assert "past the limit of 500,000,000 cells" in folder.fault("m.csv")
