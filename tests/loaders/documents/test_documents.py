"""Market documents in JSON and YAML: names, ties, faults and limits."""

import json
import pickle
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import loaders
from loaders.documents.writing import write_document
from stablelattice import InputError, Sides, solve
from tests.support import ROOT, cases, shared

TIED = "firms: {n: {quota: 2, ranking: [[w10, w2, w1], x]}}\n"
TIED += "workers: {w1: [n], w2: [n], w10: [n], x: []}"


def test_every_fault_comes_at_once_with_its_line(folder):
    folder.write(
        m_yaml="""nme: x
firms:
  north: {quota: -2, ranking: [ana, cyy, ana]}
  east: {subsets: [[ana, bo], [cx]], quota: 2}
  west: {qouta: 2, ranking: [[bo, cy], zed, bo]}
  south: {quota: 2, ranking: [], caps: [{members: [ana, bo], max: 1}, {members: [bo, cy], max: 1}]}
workers:
  ana: [nort]
  bo: north
  cy:
  cy: []
"""
    )
    expected = [
        ("line 1, column 1", "unknown key 'nme'; did you mean 'name'?"),
        ("line 3, column 11", "0 or more, not -2"),
        ("line 3, column 37", "unknown worker 'cyy'; did you mean 'cy'?"),
        ("line 3, column 42", "'ana' is listed twice"),
        ("line 4, column 32", "unknown worker 'cx'"),
        ("line 4, column 38", "quota goes with a ranking"),
        ("line 5, column 10", "did you mean 'quota'?"),
        ("line 5, column 30", "a tie between bo and cy; break ties with --tie-break"),
        ("line 5, column 40", "unknown worker 'zed'"),
        ("line 5, column 45", "'bo' is listed twice"),
        ("line 6, column 71", "overlaps"),
        ("line 8, column 9", "did you mean 'north'?"),
        ("line 9, column 3", "expected a list of names"),
        ("line 11, column 3", "more than once, first on line 10"),
    ]
    for fault, (place, cause) in zip(folder.faults("m.yaml"), expected, strict=True):
        assert fault.startswith(f"m.yaml: {place}: ") and cause in fault


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_json_faults_have_lines(folder, end):
    text = (
        '{"firms": {\n "a": ["x",\n   "yy"],\n "b": {"quota": 1, "quota": 2, "ranking": [null]}},\n'
    )
    text += '"workers": {"x": [], "y": []}}'
    faults = folder.write(m_json=text.replace("\n", end)).faults("m.json")
    assert [fault.split(": ")[1] for fault in faults] == [
        "line 3, column 4",
        "line 4, column 20",
        "line 4, column 44",
    ]


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("m_json", '{"firms": {},\n "workers": {},}', "line 2, column 16: not valid JSON: a comma"),
        ("m_json", '{"firms": {"a": [', "ends too early"),
        ("m_json", "[]", "a market is a mapping"),
        ("m_json", '{"firms": {}}', "'workers' is missing"),
        ("m_json", '{"firms": {"a": {"quota": true, "ranking": []}}, "workers": {}}', "not true"),
        ("m_json", '{"firms": {"a": {"quota": 1.5, "ranking": []}}, "workers": {}}', "not '1.5'"),
        ("m_json", '{"firms": {"a": {"quota": 2}}, "workers": {}}', "no preference is given"),
        ("m_json", '{"firms": {"é": [], "e\u0301": []}, "workers": {}}', "two Unicode forms"),
        ("m_json", " \n", "the file is empty"),
        ("m_json", "[" * 100_000, "nested deeper"),
        ("m_json", b"\x89PNG\r\n", "not text"),
        ("m_yaml", "firms:\n\ta: []", "spaces, not tabs"),
        ("m_yaml", "firms: {a: [}", "line 1, column 13: not valid YAML"),
        ("m_yaml", "firms: {}\nworkers: {}\n---\nfirms: {}", "several YAML documents"),
        ("m_yaml", "firms: &a {x: *a}", "no finished anchor"),
        ("m_yaml", "firms: {[a]: b}", "not a name"),
        ("m_yaml", "firms: " + "[" * 100_000, "nested deeper"),
        ("m_yaml", "name: ~x\nfirms:\nworkers:", "line 1, column 1: name: a market's name may not"),
    ],
    ids=range(18),
)
def test_broken_documents(folder, file, text, message):
    assert message in folder.write(**{file: text}).fault(file.replace("_", "."))


def test_aliases_may_not_expand_past_the_limit(folder):
    lines = ["a0: &a0 [x, x, x, x, x, x, x, x, x, x]"]
    lines += [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]" for n in range(1, 8)]
    assert "aliases expand past the limit" in folder.write(m_yaml="\n".join(lines)).fault("m.yaml")


def test_too_large_a_file_is_refused_unread(folder):
    with (folder.path / "m.json").open("wb") as file:
        file.truncate(5 * 1024**3)
    assert "larger than the limit of 4 GiB" in folder.fault("m.json")


def test_a_flood_of_faults_is_cut_and_says_so(folder):
    text = json.dumps({"firms": {"a": [f"x{n}" for n in range(5000)]}, "workers": {"w": []}})
    faults = folder.write(m_json=text).faults("m.json")
    assert len(faults) == 201 and "more faults" in faults[-1]


def test_names_stay_as_typed(folder):
    names = ["067", "NO", "1e3", "null", "1.50", "2024-01-01", "0x1F", "7"]
    workers = "".join(f"  {name}: [on]\n" for name in names)
    folder.write(m_yaml=f"firms:\n  on: [{', '.join(names)}]\nworkers:\n{workers}")
    assert folder.lists("m.yaml") == {"on": names} | {name: ["on"] for name in names}
    folder.write(
        m_json='{"firms": {"a": [7, 1e3, 1.50]}, "workers": {"7": [], "1e3": [], "1.50": []}}'
    )
    assert folder.lists("m.json")["a"] == ["7", "1e3", "1.50"]


def test_aliases_and_merges(folder):
    folder.write(
        m_yaml="firms:\n  a: &big {quota: 3, ranking: [x]}\n  b: {<<: *big, quota: 2}\n"
        "workers:\n  x: [b]"
    )
    assert folder.quotas("m.yaml") == {"a": 3, "b": 2}
    assert folder.lists("m.yaml")["b"] == ["x"]


def test_unicode_forms_are_one_name_and_case_gets_a_notice(folder):
    folder.write(m_yaml="firms: {n: [Jose\u0301, ANA]}\nworkers: {José: [n], Ana: [n]}")
    assert folder.lists("m.yaml")["n"] == ["José", "Ana"]
    assert folder.notices("m.yaml") == "m.yaml: ignoring case, read the worker 'ANA' as 'Ana'"
    with pytest.warns(UserWarning, match="ignoring case"):
        loaders.load("m.yaml")
    folder.write(m_yaml="firms: {n: [ANA]}\nworkers: {ana: [], Ana: []}")
    assert "'ANA' could be the worker 'Ana' or 'ana'" in folder.fault("m.yaml")


def test_ties_by_name_are_in_natural_order_and_recorded(folder):
    market = folder.write(m_yaml=TIED).read("m.yaml", tie_break="name").market
    assert (market.firms["n"].partners, market.tie_break) == (("w1", "w2", "w10", "x"), "name")
    folder.write(s_yaml="firms: {n: {slots: [[[b, a]], [b]]}}\nworkers: {a: [], b: []}")
    assert folder.read("s.yaml", tie_break="name").market.firms["n"].slots == (("a", "b"), ("b",))


def test_a_market_without_ties_records_no_rule():
    assert loaders.load(ROOT / "examples/example-2.json", tie_break="name").tie_break is None


def test_a_lottery_is_one_fair_draw_per_side_whatever_the_file_s_order(folder):
    folder.write(
        m_yaml="firms: {p: [[a, b, c]], q: [[c, a, b]], r: [[c, b]]}\n"
        "workers: {a: [], b: [], c: []}"
    )
    folder.write(n_yaml="workers: {c: [], b: [], a: []}\nfirms: {p: [[b, c, a]]}")
    orders = Counter()
    for seed in range(300):
        lists = folder.lists("m.yaml", tie_break="lottery", seed=seed)
        assert (
            lists["p"] == lists["q"] == folder.lists("n.yaml", tie_break="lottery", seed=seed)["p"]
        )
        assert lists["r"] == [name for name in lists["p"] if name != "a"]
        orders["".join(lists["p"])] += 1
    assert len(orders) == 6 and min(orders.values()) > 30
    assert folder.read("m.yaml", tie_break="lottery", seed=4).market.tie_break == "lottery:4"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tie_break": "lottery"}, "needs --seed"),
        ({"tie_break": "random"}, "expected name, lottery, improved-lottery or most-placed"),
        ({"cells": "firms=score"}, "did you mean 'scores'"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"separator": "::"}, "one character"),
        ({"priority_score": "a", "priority_rank": "b"}, "give one of"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        loaders.ReadOptions(**options)


def test_table_flags_are_not_passed_over(folder):
    assert "are for tables" in folder.write(m_yaml=TIED).fault("m.yaml", quotas=3)


def test_known_markets_read_as_written():
    for path, _ in cases().values():
        given, market = json.loads(path.read_text()), loaders.load(path)
        for side, agents in market.document().items():
            for name, entry in agents.items() if side != "name" else ():
                written = given[side][name]
                written = {"ranking": written} if isinstance(written, list) else written
                assert {key: entry.get(key, []) for key in written} == written


def test_the_real_tables_give_the_strict_market():
    read = loaders.load(shared("real/wpi-2018/market.yaml"), tie_break="name")
    strict = loaders.load(shared("real/wpi-2018/strict.json"), sides="projects,students")
    assert read.document() == strict.document()
    assert solve(read).count == 2


def test_files_can_be_read_far_from_their_disk(folder):
    path = ROOT / "examples/placements/market.yaml"
    files = [path, *loaders.reading.referenced_files(path)]
    assert {file.name for file in files[1:]} == {"hosts.csv", "capacities.csv", "responses.csv"}
    contents = {Path(file.name): file.read_bytes() for file in files}
    options = pickle.loads(pickle.dumps(loaders.ReadOptions(tie_break="name")))
    reading = loaders.read("market.yaml", options, contents=contents)
    assert reading.market.document() == loaders.read(path).market.document()
    assert set(reading.files) == set(contents)


def test_documents_and_small_tables_need_no_pandas():
    files = [
        str(ROOT / "examples" / name) for name in ("example-1.json", "teachers.yaml", "long.csv")
    ]
    code = (
        f"import sys, loaders; [loaders.load(f) for f in {files}]; print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize("file", ["out.json", "out.yaml"])
def test_words_lotteries_and_counted_slots_survive_convert(folder, file):
    folder.write(
        m_yaml="sides: {firms: 'Écoles: A', workers: pupils}\npriority: lottery:48151\n"
        "firms: {n: {slots: [{seats: 40, ranking: [[b, a]]}, [b]]}}\nworkers: {a: [n], b: [n]}"
    )
    write_document(loaders.convert("m.yaml")[0], folder.path / file)
    assert "slots[0].ranking[0]: a tie between a and b" in folder.fault(file)
    market = folder.read(file, tie_break="name").market
    assert (market.sides, market.priority) == (Sides("Écoles: A", "pupils"), "lottery:48151")
    assert market.firms["n"].entry() == {"slots": [{"seats": 40, "ranking": ["a", "b"]}, ["b"]]}


@pytest.mark.parametrize(
    ("written", "recorded", "placed"),
    [
        ("name", "name", 1),
        ("most-placed:0", "most-placed:0", 2),
        ("most-placed", "most-placed:0", 2),
        ("improved-lottery:3", "improved-lottery:3", 2),
    ],
)
def test_a_document_s_own_rule(folder, written, recorded, placed):
    agents = "firms: {n: [[a, b]], s: [a]}\nworkers: {a: [[n, s]], b: [n]}"
    folder.write(m_yaml=f"tie_break: {written}\n{agents}")
    write_document(loaders.convert("m.yaml")[0], folder.path / "strict.yaml")
    for market in map(loaders.load, ("m.yaml", "strict.yaml")):
        assert (market.tie_break, len(solve(market).worker_optimal.pairs)) == (recorded, placed)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("remarks: none", "unknown key 'remarks'; the keys here are name, firms,"),
        ("notes: none", "unknown key 'notes'; the keys here are"),
        ("Tie-Break: name", "did you mean 'tie_break'?"),
        ("tie_break: lottery", "expected name, lottery:SEED"),
        ("priority: score", "expected lottery:SEED"),
        ("sides: projects,students", "expected words such as {firms: projects"),
        ("sides: {firms: [a]}", "column 9: sides.firms: expected a word in the plural"),
        ("sides: {firm: a}", "did you mean 'firms'?"),
    ],
)
def test_faults_of_the_heading(folder, line, message):
    assert message in folder.write(m_yaml=f"{line}\nfirms:\nworkers:").fault("m.yaml")


@pytest.mark.parametrize(
    ("slot", "message"),
    [
        ("{ranking: [a]}", "column 21: firms.n.slots[0]: this slot has no seats"),
        ("{seats: two, ranking: [a]}", "column 22: firms.n.slots[0].seats: seats must be a whole"),
        ("{seats: -1, ranking: [a]}", "column 22: firms.n.slots[0].seats: seats must be a whole"),
        ("{seats: 2, ranking: [a, a]}", "column 45: firms.n.slots[0].ranking[1]: 'a' is listed"),
    ],
)
def test_faults_of_counted_slots(folder, slot, message):
    folder.write(m_yaml=f"firms: {{n: {{slots: [{slot}]}}}}\nworkers: {{a: []}}")
    assert message in folder.fault("m.yaml")


def test_a_no_break_space_is_named_wherever_it_does_harm(folder):
    text = "name: x\nfirms:\n  n: {quota: 2, ranking: [a]}\n  s:\n    - a\nworkers:\n  a: [n, s]\n"
    whole, refused = folder.write(m_yaml=text).read("m.yaml").market.document(), 0
    damaged = [f"{text[:n]}\xa0{text[n + 1 :]}" for n in range(len(text)) if text[n] == " "]
    for each in [*damaged, text.replace(" ", "\xa0"), text.replace(":\n", ":\xa0\n", 1)]:
        try:
            read = folder.write(m_yaml=each).read("m.yaml").market.document()
            assert str(read).replace("\\xa0", "") == str(whole)
        except InputError as error:
            assert "no-break space" in str(error), each
            refused += 1
    assert refused > 10
    folder.write(m_yaml=text.replace("a: [", "a:\xa0[") + "  b: []\n")
    assert "line 7, column 5: this is the no-break space U+00A0" in folder.fault("m.yaml")
    folder.write(m_json='{"firms":\xa0{}}')
    assert "column 10: not valid JSON: this is the no-break space" in folder.fault("m.json")


def test_a_no_break_space_within_a_name_is_not_blamed(folder):
    text = "firms: {'Lot 1:\xa0bees': []}\nworkers: {}\n"
    assert list(folder.write(m_yaml=text).read("m.yaml").market.firms) == ["Lot 1:\xa0bees"]
    assert "no-break" not in folder.write(m_yaml=text + "name: [}").fault("m.yaml")


def test_ties_reach_the_arrays_with_their_tiers(folder, monkeypatch):
    monkeypatch.delattr("loaders.documents.entries.EntryReader")
    market, _ = loaders.read_submitted(folder.write(m_yaml=TIED).path / "m.yaml")
    assert market.firms["n"].submitted() == {"quota": 2, "ranking": [["w1", "w2", "w10"], "x"]}
