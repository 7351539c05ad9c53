"""What only the embedded store does: its refusals, its notices and its way of stopping a query."""

import re
import time

import pytest

from graph.cypher.repair import repair
from graph.databases.embedded_parser import parse
from stablelattice import InputError
from tests.databases import empty_address
from tests.graph.markets import graph_of
from tests.support import ROOT, run

START = "`stablelattice neo4j start`"


@pytest.fixture(scope="module")
def store(request):
    with empty_address("embedded", request).open() as opened:
        opened.write([graph_of("xor-8")])
        yield opened


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        ("RETURN valueType([1])", "valueType() of a list (line 1, column 8)"),
        ("UNWIND [{a: 1}] AS x RETURN max(x)", "max() of maps"),
        ("UNWIND [{a: 1}] AS x RETURN x ORDER BY [x]", "ORDER BY a map within"),
        ("RETURN {a: 1} < {a: 2}", "< between maps"),
        ("UNWIND [1] AS x RETURN percentileDisc(DISTINCT x, 0.5)", "DISTINCT in percentileDisc()"),
        ("MATCH (m:Matching)\nRETURN median(m.id)", "median(), which Neo4j 5.26 does not have"),
        ("MATCH REPEATABLE ELEMENTS (a)-->(b) RETURN a", "REPEATABLE ELEMENTS"),
        ("MATCH ACYCLIC (a)-->(b) RETURN a", "ACYCLIC"),
        ("RETURN 1 AS x NEXT RETURN x", "NEXT"),
        ("RETURN split('a,b;c', [',', ';'])", "split()"),
    ],
)
def test_a_refusal_names_the_construct_and_the_way_out(store, text, construct):
    with pytest.raises(InputError) as refusal:
        store.cypher(text)
    assert construct in str(refusal.value)
    assert START in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("MATCH (m:Matching)\nWHERE m.id = = 1 RETURN m", "line 2:13"),
        ("MATCH (m)-->(p)\nRETURN '🎓', q.id", "line 2, column 13: the variable q is not"),
        ("MATCH (m:Matching)\n  WHERE m.id RETURN m", "line 2, column 9: a condition must be"),
        ("MATCH (m:Matching)-[m]->() RETURN 1", "Variable 'm' already"),
        ("RETURN " + "[" * 2000 + "]" * 2000, "nested too deeply"),
    ],
    ids=["syntax", "variable", "type", "kind", "depth"],
)
def test_an_error_points_into_the_users_text(store, text, said):
    with pytest.raises(InputError, match=said):
        store.cypher(text)


@pytest.mark.parametrize(
    ("text", "construct", "value"),
    [
        ("RETURN rand() < 2 AND rand() < 2 AS x", "rand()", True),
        ("RETURN date('2020-01-02').day AS x", "date()", 2),
        ("LET a = 1, x = a + 1 FILTER x > 1 RETURN x", "LET and FILTER", 2),
        (
            "CALL db.propertyKeys() YIELD propertyKey AS x WHERE x = 'cycle' RETURN x",
            "db.",
            "cycle",
        ),
    ],
)
def test_what_is_untested_gets_one_line(store, caplog, text, construct, value):
    rows = store.cypher(f"WITH 0 AS zero {text}")
    [notice] = rows.notices
    assert rows == [{"x": value}]
    assert f" on {construct}" in notice and START in notice and "\n" not in notice
    assert caplog.messages == [f"note: {notice}"]


def test_a_random_condition_is_drawn_for_each_row(store):
    [row] = store.cypher("MATCH (m:Matching) WHERE rand() < 0.5 RETURN count(*) AS n")
    assert 0 < row["n"] < 268


def test_what_is_tested_gets_none(store):
    assert store.cypher("MATCH (m:Matching) RETURN abs(max(m.id))").notices == ()


def test_a_walk_does_not_follow_every_chain_when_only_its_ends_count(store):
    text = "MATCH (:Matching {id: 0})-[:COVERS*]-(m) RETURN count(DISTINCT m) AS n"
    assert store.cypher(text) == [{"n": 268}]


@pytest.mark.parametrize(
    ("clause", "scan"),
    [
        ("MATCH (p:Pair {market: w.market, worker: w.name})", r"\(\w+:Pair \{worker: \S+\}"),
        ("OPTIONAL MATCH (p:Pair) WHERE p.worker = w.name", r"OPTIONAL MATCH \(\w+:Pair \{worker"),
        ("MATCH (p:Pair {market: 'm', worker: 'w1'})", r":Pair \{market: "),
        ("MATCH (p:Firm {market: w.market, name: w.name})", r":Firm \{market: \S+, name: "),
    ],
)
def test_a_join_is_hashed_and_other_look_ups_keep_their_index(store, clause, scan):
    assert re.search(scan, repair(parse(f"MATCH (w:Worker) {clause} RETURN p"), {}).text)


@pytest.mark.parametrize(
    "text",
    [
        "RETURN reduce(s = 0, a IN $l | s + reduce(t = 0, b IN $l | t + size($l + b)))",
        "RETURN size([a IN $l WHERE all(b IN $l WHERE a + b >= 0)])",
        "UNWIND $l AS a UNWIND $l AS b WITH a WHERE a + b < 0 RETURN count(*)",
        "UNWIND $l AS a RETURN sum(COUNT { UNWIND $l AS b })",
        "MATCH (:Matching {id: 0})-[:COVERS*]-(m:Nobody) RETURN count(*)",
        "MATCH (:Matching {id: 0}) ((a)-[:COVERS]-(b))+ (:Nobody) RETURN count(*)",
        "MATCH (a), (b), (c), (d) WHERE a.id + b.id + c.id + d.id < 0 RETURN count(*)",
    ],
)
def test_a_query_that_timed_out_stops_working(store, text):
    with pytest.raises(InputError, match="timed out"):
        store.cypher(text, {"l": list(range(30_000))}, timeout=0.5)
    before = time.process_time()
    time.sleep(0.5)
    assert time.process_time() - before < 0.1


def test_the_command_shows_a_notice_once_and_takes_any_path_in_the_c_locale(tmp_path):
    place = {"cwd": tmp_path, "env": {"LC_ALL": "C"}}
    stored = run("ingest", ROOT / "examples" / "example-2.json", "--store", "Zoë 北京", **place)
    assert stored.returncode == 0, stored.stderr
    text = "MATCH (m:Matching) WHERE rand() < 2 RETURN count(*) AS n"
    asked = run("query", "--cypher", text, "--store", "Zoë 北京", **place)
    assert asked.stdout.split() == ["n", "-", "3"]
    assert asked.stderr.count("note: the embedded store is not tested") == 1
    assert [each.name for each in tmp_path.iterdir()] == ["Zoë 北京"]
