"""One small market, as each form service and library writes it."""

import json

import pytest

import loaders
from tests.loaders.files.test_other_formats import workbook
from tests.loaders.layouts.test_tables import HOSTS, LISTS, LONG

CHOICES = "Name,1st,2nd\nAna,South,North\nBo,North,\n"
EXPORTS = {
    "Microsoft ranking": "Id,Start time,Name,Where to?\n1,9:00,Ana,South;North;\n2,9:05,Bo,North;",
    "Microsoft grid": "ID,Name,Rank the hosts.North,Rank the hosts.South\n1,Ana,2,1\n2,Bo,1,",
    "Google quiz": "Score,Name,First choice,Second choice\n0,Ana,South,North\n0,Bo,North,No choice",
    "declined": "Name,Rank [North],Rank [South]\nAna,2nd,1st\nBo,1st,Not interested",
    "SurveyMonkey": "ID,Name,Rank them,\n,Open-Ended Response,North,South\n83,Ana,2,1\n84,Bo,1,",
    "LimeSurvey": "id,name,Hosts [Rank 1],Hosts [Rank 2]\n1,Ana,South,North\n2,Bo,North,",
    "Jotform": 'Name,Preferences\nAna,"1: South\n2: North"\nBo,1: North',
    "Python lists": "student,preferences\nAna,\"['South', 'North']\"\nBo,['North']",
    "arrows": "student,preferences\nAna,South > North\nBo,North",
    "spaces": "student,preferences\nAna,South North\nBo,North",
    "numbers reversed": "Name,P2,P1\nAna,North,South\nBo,,North",
    "words reversed": "Name,Choice two,Top choice\nAna,North,South\nBo,,North",
    "no wish": "Name,Current,Wish,And then,To avoid\nAna,North,South,North,\nBo,,North,,South",
    "numbered questions": "1. Name,2. Preference 1,3. Preference 2\nAna,South,North\nBo,North,",
    "first name": "Name,Preferred first name,Rank [North],Rank [South]\nAna,A,2,1\nBo,B,1,",
    "five is best": "Name,Rank (5 = best) [North],Rank (5 = best) [South]\nAna,4,5\nBo,5,",
    "one is best": "Name,Rate (1 is best) [North],Rate (1 is best) [South]\nAna,2,1\nBo,1,",
    "labelled scale": "Name,Hosts [North],Hosts [South]\nAna,1 (least),5 (most)\nBo,5 (most),",
    "R with names": '"","Ana","Bo"\n"1","South","North"\n"2","North",NA',
    "R with no corner": "North\tSouth\nAna\t2nd\t1st\nBo\t1st\tNA",
    "pandas pivot": "rank,North,South\nstudent,,\nAna,2.0,1.0\nBo,1.0,",
    "pandas rows": "0,1,2\nAna,South,North\nBo,North,",
    "long": "Student,Project,Preference\nAna,North,2\nAna,South,1\nBo,North,1",
    "long of other kinds": "Nurse,Ward,Rank\nAna,North,2\nAna,South,1\nBo,North,1",
    "not long": "Student,School,Score,1st choice,2nd choice\nAna,X,3,South,North\nBo,Y,4,North,",
    "footnote": CHOICES + "\nExported on 2 March by the office",
    "full width": CHOICES.replace("South", "Ｓｏｕｔｈ"),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_exports(folder, export):
    folder.write(w_csv=EXPORTS[export], f_csv=HOSTS)
    assert folder.lists("w.csv", firm_table="f.csv") == LISTS


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ("Name,First choice,Backup\nAna,South,North\nBo,North,", "head it 'Choice 2'"),
        ("Name,Wishes\nAna,South or else North\nBo,only North", "found no preferences"),
        ("Name,Past positions,1st\nAna,3,South\nBo,0,North", "may hold quotas"),
        ("Name,Rank 5=best [North],Rank 5=best [South]\nAna,1 (best),2\nBo,1,", "--cells"),
    ],
)
def test_what_could_be_misread_is_refused(folder, answers, message):
    assert message in folder.write(w_csv=answers, f_csv=HOSTS).fault("w.csv", firm_table="f.csv")


@pytest.mark.parametrize("way", ["{} {}", "{1}, {0}"])
def test_given_and_family_names_are_joined_as_the_other_side_joins_them(folder, way):
    ana, bo = way.format("Ana", "Ruiz"), way.format("Ana", "Lind")
    folder.write(w_csv="First name,Surname,1st\nAna,Ruiz,n\nAna,Lind,s")
    folder.write(f_csv=f'Host,1st\nn,"{ana}"\ns,"{bo}"')
    assert folder.lists("w.csv", firm_table="f.csv")[bo] == ["s"]


def test_a_partner_is_not_taken_for_quotas(folder):
    folder.write(w_csv=CHOICES.replace("Bo", "Max"), f_csv="Rank,Ana,Max\nNorth,1,2\nSouth,2,1")
    assert folder.lists("w.csv", firm_table="f.csv")["South"] == ["Max", "Ana"]
    assert folder.quotas("w.csv", firm_table="f.csv") == {"North": 1, "South": 1}


def test_quotas_in_a_row_of_the_other_side_s_matrix(folder):
    folder.write(w_csv="Rank,North,South\nCapacity,3,4\nAna,2,1\nBo,1,", f_csv=HOSTS)
    assert folder.lists("w.csv", firm_table="f.csv") == LISTS
    assert folder.quotas("w.csv", firm_table="f.csv") == {"North": 3, "South": 4}


def test_ids_alone_are_not_quotas(folder):
    folder.write(w_csv="id,1st\na,1\nb,2", f_csv="id,1st\n1,a\n2,b", q_csv="ProjectID\n1\n2")
    assert "no column of quotas" in folder.fault("w.csv", firm_table="f.csv", quotas="q.csv")


@pytest.mark.parametrize(
    ("upper", "lower", "kept"),
    [
        ("2026/03/02 1:00:00 PM", "2026/03/02 11:00:00 AM", "North"),
        ("3/14/2026 9:00", "3/2/2026 9:00", "North"),
        ("2026-03-01", "2026-03-02", "South"),
        ("1/2/2026", "2/1/2026", "South"),
    ],
)
def test_the_last_answer_is_the_latest_or_else_the_lowest(folder, upper, lower, kept):
    folder.write(w_csv=f"Timestamp,Name,1st\n{upper},Ana,North\n{lower},Ana,South\n,Bo,North")
    assert folder.write(f_csv=HOSTS).lists("w.csv", firm_table="f.csv", keep="last")["Ana"] == [
        kept
    ]


def test_one_address_under_two_names_gets_a_notice(folder):
    folder.write(w_csv="Email,Name,1st\na@x,Ana,North\na@x,Bo,North", f_csv=HOSTS)
    assert "different names, in row 2 and row 3" in folder.notices("w.csv", firm_table="f.csv")


@pytest.mark.parametrize(
    "answers",
    [
        "Name,GPA,Ranking\nAna,4,South;North;\nBo,3,North;",
        "Name,GPA,Age (years),Rank [North],Rank [South]\nAna,4,20,2,1\nBo,3,21,1,",
        "Name,GPA,Rank [North],Rank [South],Skill [C],Skill [R]\nAna,4,2,1,3,4\nBo,3,1,,5,5",
    ],
)
def test_firms_that_only_the_form_names(folder, answers):
    lists = folder.write(w_csv=answers).lists("w.csv", quotas=1, priority_score="GPA")
    assert lists == LISTS | {"South": ["Ana"]}


def test_the_names_of_sheets_say_what_they_hold(folder):
    answers = [["Name", "North", "South"], ["Ana", "2nd", "1st"], ["Bo", "1st"]]
    scores = [["Name", "Ana", "Bo"], ["North", 9, 8], ["South", 1, 2]]
    sheets = {"Form Responses 1": answers, "Project scores": scores, "Old": scores}
    assert folder.write(m_xlsx=workbook(**sheets)).lists("m.xlsx") == LISTS
    assert "left out the sheet 'Old'" in folder.notices("m.xlsx")


@pytest.mark.parametrize("rule", [{"tie_break": "name"}, {"tie_break": "lottery", "seed": 3}])
def test_ties_fall_alike_in_a_table_in_any_order_and_in_its_document(folder, rule):
    names = [f"w{n}" for n in range(12)]
    rows = [f"firm,{f},{w},{1 + n % 2}" for f in "ns" for n, w in enumerate(names)]
    rows += [f"worker,{w},{f},1" for f in "ns" for w in names]
    for file, lines in {"a": rows, "b": rows[::-1]}.items():
        folder.write(**{f"{file}_csv": "\n".join(["side,agent,partner,rank", *lines])})
    folder.write(c_json=json.dumps(loaders.convert("b.csv")[0]))
    markets = [folder.read(file, **rule).market for file in ("a.csv", "b.csv", "c.json")]
    assert len({market.fingerprint() for market in markets}) == 1
    assert set(markets[0].firms["n"].partners[:6]) == set(names[::2])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_large_regular_file_with_cells_of_every_length(folder, monkeypatch, end):
    names = ["w" * n + "é" for n in range(1, 40)]
    rows = "".join(f"worker,{name},n,1,\n" for name in names)
    folder.write(m_csv=(LONG + rows).replace("\n", end))
    expected = folder.lists("m.csv")
    monkeypatch.setattr("loaders.files.delimited.LARGE", 0)
    monkeypatch.setattr("loaders.files.delimited._PROBES", 1)
    monkeypatch.setattr("loaders.files.bulk_splitting._BLOCK", 100)
    monkeypatch.delattr("loaders.files.bulk_splitting._parsed")
    assert folder.lists("m.csv") == expected and len(expected) == 42
