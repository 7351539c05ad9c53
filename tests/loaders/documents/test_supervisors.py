"""Supervisors, from documents, algmatch's three-part files and `matching`'s dictionaries."""

import json

import pytest

import loaders
from loaders.documents.writing import write_document
from stablelattice import InputError, solve
from tests.support import shared

PROJECTS = """supervisors:
  kim: {quota: 2, firms: [glaciers, volcanoes], ranking: [dara, emeka, fleur]}
firms:
  glaciers: {quota: 2}
  volcanoes:
  tides: [emeka, dara]
workers:
  dara: [volcanoes]
  emeka: [glaciers, tides]
  fleur: [glaciers]
"""


def only_matching(market):
    (matching,) = solve(market).matchings()
    return {worker: firm for firm, worker in matching}


def test_a_supervisor_s_limit_holds_over_all_its_firms(folder):
    market = folder.write(m_yaml=PROJECTS).read("m.yaml").market
    assert only_matching(market) == {"dara": "volcanoes", "emeka": "glaciers"}


@pytest.mark.parametrize("file", ["out.json", "out.yaml"])
@pytest.mark.parametrize("ranking", ["dara, emeka, fleur", "dara, [emeka, fleur]"])
def test_supervisors_are_written_and_read_back(folder, file, ranking):
    folder.write(m_yaml=PROJECTS.replace("dara, emeka, fleur", ranking))
    document, _ = loaders.convert("m.yaml")
    assert document["firms"]["glaciers"] == {"quota": 2}
    assert str(document["supervisors"]["kim"]["ranking"]).replace("'", "") == f"[{ranking}]"
    write_document(document, folder.path / file)
    assert loaders.convert(file)[0] == document


def test_a_supervisor_s_tie_is_refused_or_broken_like_any_other(folder):
    folder.write(m_yaml=PROJECTS.replace("dara, emeka, fleur", "dara, [fleur, emeka]"))
    assert folder.fault("m.yaml").startswith(
        "m.yaml: line 2, column 65: supervisors.kim.ranking[1]: a tie between fleur and emeka; "
    )
    by_name = folder.read("m.yaml", tie_break="name").market
    assert by_name.supervisors["kim"].partners == ("dara", "emeka", "fleur")
    most = folder.read("m.yaml", tie_break="most-placed").market
    assert only_matching(most) == {"dara": "volcanoes", "emeka": "tides", "fleur": "glaciers"}


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("quota: 2, firms", "firms", "line 2, column 3", "this supervisor has no quota"),
        ("quota: 2, firms", "quota: -2, firms", "line 2, column 9", "0 or more, not -2"),
        ("firms: [", "frims: [", "line 2, column 19", "did you mean 'firms'?"),
        ("volcanoes]", "volcanoes, ides]", "line 2, column 48", "did you mean 'tides'?"),
        ("fleur]", "flour]", "line 2, column 72", "did you mean 'fleur'?"),
        ("fleur]", "dara]", "line 2, column 72", "'dara' is listed twice"),
        ("{quota: 2}", "[dara]", "line 4, column 3", "list of its own"),
        ("[emeka, dara]", "{quota: 1}", "line 6, column 3", "no preference is given"),
        ("dara: [volcanoes]", "dara: {quota: 2, ranking: [volcanoes]}", "line 8", "quota"),
        ("\nfirms", "\n  lee: {quota: 1, firms: [glaciers], ranking: []}\nfirms", "line 3", "kim"),
        ("\nfirms", "\n  lee: [dara]\nfirms", "line 3", "a supervisor has quota, firms and"),
    ],
)
def test_each_fault_has_its_line(folder, old, new, place, cause):
    fault = folder.write(m_yaml=PROJECTS.replace(old, new, 1)).faults("m.yaml")[0]
    assert fault.startswith(f"m.yaml: {place}") and cause in fault


def test_supervisors_beside_tables_are_not_passed_over(folder):
    folder.write(m_yaml="supervisors: {}\ntables: {firms: a.csv, workers: b.csv}")
    assert "line 1, column 1: supervisors: this goes with" in folder.fault("m.yaml")


def as_numbered(document):
    def line(*items):
        return " ".join(str(item).lstrip("fws") for item in items)

    of_firm = {f: name for name, entry in document["supervisors"].items() for f in entry["firms"]}
    lines = [line(*(len(document[kind]) for kind in ("workers", "firms", "supervisors")))]
    lines += [line(name, *listed) for name, listed in document["workers"].items()]
    lines += [line(name, e["quota"], of_firm[name]) for name, e in document["firms"].items()]
    lines += [line(name, e["quota"], *e["ranking"]) for name, e in document["supervisors"].items()]
    return "\n".join(lines)


def as_dictionaries(document):
    supervisors = document["supervisors"].items()
    return {
        "student_prefs": document["workers"],
        "supervisor_prefs": {name: entry["ranking"] for name, entry in supervisors},
        "project_supervisors": {f: name for name, entry in supervisors for f in entry["firms"]},
        "project_capacities": {name: entry["quota"] for name, entry in document["firms"].items()},
        "supervisor_capacities": {name: entry["quota"] for name, entry in supervisors},
    }


@pytest.mark.parametrize("number", range(1, 7))
def test_all_three_forms_give_the_known_matchings(folder, number):
    case = json.loads(shared(f"cases/supervised/{number}.json").read_text())
    folder.write(m_json=json.dumps(case["market"]), m_txt=as_numbered(case["market"]))
    from_python = loaders.from_student_allocation(**as_dictionaries(case["market"]))
    for market in (loaders.load("m.json"), loaders.load("m.txt"), from_python):
        found = [
            sorted([f"f{f[-1]}", f"w{w[-1]}"] for f, w in m) for m in solve(market).matchings()
        ]
        assert sorted(found) == sorted(map(sorted, case["stable"]))


def test_a_three_part_file(folder):
    folder.write(m_txt="3 2 1\n1 1 2\n2 (1 2)\n3 2\n1 2 1\n2 1 1\n1 2 3 (1 2)\n")
    document, _ = loaders.convert("m.txt")
    assert document["firms"] == {"1": {"quota": 2}, "2": {"quota": 1}}
    assert document["supervisors"] == {
        "1": {"quota": 2, "firms": ["1", "2"], "ranking": ["3", ["1", "2"]]}
    }


def test_dictionaries_with_any_keys_and_all_their_faults():
    market = loaders.from_student_allocation({1: [7], 2: [7]}, {0: [2, 1]}, {7: 0}, {7: 2}, {0: 1})
    assert only_matching(market) == {"2": "7"}
    with pytest.raises(InputError) as caught:
        loaders.from_student_allocation({1: ["a"]}, {"kim": [2]}, {"a": "kym"}, {}, {"lee": 1})
    for part in (
        "firms.a: this firm is not among the quotas",
        "unknown supervisor 'kym'; did you mean 'kim'",
        "unknown supervisor 'lee'",
        "supervisors.kim.ranking[0]: unknown worker '2'",
    ):
        assert part in str(caught.value)
