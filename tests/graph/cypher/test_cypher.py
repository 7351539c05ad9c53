"""Users' queries: the same plain values from both stores, and nothing but reading."""

import json
import time

import pytest

from graph.cypher import read_only
from graph.cypher.values import as_text
from stablelattice import InputError
from tests.graph.markets import contents, graph_of

ANN = {"labels": ["Admin", "Person"], "properties": {"age": 7, "name": "Ann"}}
BO = {"labels": ["Person"], "properties": {"name": "Bo"}}
KNOWS = {"type": "KNOWS", "properties": {"since": 1.5}, "start": ANN, "end": BO}


@pytest.fixture(scope="module")
def store(module_address):
    module_address.change(
        "CREATE (:Person:Admin {name: 'Ann', age: 7})-[:KNOWS {since: 1.5}]->(:Person {name: 'Bo'})"
    )
    with module_address.open() as opened:
        opened.write([graph_of("example-1")])
        yield opened


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("MATCH (a:Admin) RETURN a AS x", ANN),
        ("MATCH ()-[r:KNOWS]->() RETURN r AS x", KNOWS),
        ("MATCH p = ({name: 'Bo'})<--() RETURN p AS x", {"nodes": [BO, ANN], "edges": [KNOWS]}),
        ("MATCH p = (:Admin)-[*]->() RETURN p AS x", {"nodes": [ANN, BO], "edges": [KNOWS]}),
        (
            "MATCH (a:Admin), (b {name: 'Bo'}) MATCH p = shortestPath((a)-[*]->(b)) RETURN p AS x",
            {"nodes": [ANN, BO], "edges": [KNOWS]},
        ),
        ("MATCH (:Admin)-[r*]->() RETURN r AS x", [KNOWS]),
        ("MATCH (a:Admin) RETURN {b: [a], a: null} AS x", {"a": None, "b": [ANN]}),
        ("MATCH (a:Admin) RETURN a {.name} AS x", {"name": "Ann"}),
        (
            "RETURN [1, 1.0, 0.1, true, 'é', [], 9007199254740993] AS x",
            [1, 1.0, 0.1, True, "é", [], 2**53 + 1],
        ),
        ("RETURN [date('2020-01-02'), duration('P1DT2H')] AS x", ["2020-01-02", "P1DT2H"]),
        ("RETURN datetime('2020-01-02T03:04:05Z') AS x", "2020-01-02T03:04:05Z"),
        ("RETURN datetime('2020-01-02T03:04:00.120+01:00') AS x", "2020-01-02T03:04:00.120+01:00"),
        (
            "RETURN [localtime('03:04'), localdatetime('2020-01-02T03:04')] AS x",
            ["03:04", "2020-01-02T03:04"],
        ),
        ("RETURN localdatetime('2020-01-02T03:04:05.000001') AS x", "2020-01-02T03:04:05.000001"),
        ("RETURN {`\x01`: ['x', 0]} AS x", {"\x01": ["x", 0]}),
        ("RETURN point({x: 1, y: 2}) AS x", {"crs": "cartesian", "srid": 7203, "x": 1.0, "y": 2.0}),
        ("RETURN [0.0 / 0.0, -1.0 / 0.0] AS x", ["NaN", "-Infinity"]),
        ("RETURN 'LOAD CSV; CALL a.b()' AS x // CREATE (n)", "LOAD CSV; CALL a.b()"),
        ("CALL () { RETURN 1 AS x } RETURN x;", 1),
        (
            "CALL db.labels() YIELD label WITH label WHERE label = 'Cycle' RETURN label AS x",
            "Cycle",
        ),
    ],
)
def test_values_are_plain(store, text, expected):
    assert json.dumps(store.cypher(text)) == json.dumps([{"x": expected}])


def test_parameters_keep_their_types(store):
    value = ["007", 7, 0.1, 2.0, True, None, [], {"a": ["2020-01-02T03:04:05Z"]}, 2**62]
    assert json.dumps(store.cypher("RETURN $v AS v", {"v": value})) == json.dumps([{"v": value}])


def test_graph_values_print_as_cypher(store):
    [row] = store.cypher(
        "MATCH p = ({name: 'Bo'})<-[r]-() RETURN p, r, 'text' AS t, [null, 'a'] AS l"
    )
    ann, bo = '(:Admin:Person {age: 7, name: "Ann"})', '(:Person {name: "Bo"})'
    assert list(map(as_text, row.values())) == [
        f"{bo}<-[:KNOWS {{since: 1.5}}]-{ann}",
        f"{ann}-[:KNOWS {{since: 1.5}}]->{bo}",
        "text",
        '[null, "a"]',
    ]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("RETURN 1 AS z, null AS a", ["z", "a"]),
        ("MATCH (n:Nobody) RETURN n.name, count(*) AS `how many`", ["n.name", "how many"]),
        ("MATCH (z:Admin)-->(a) RETURN *", ["a", "z"]),
        ("MATCH (z:Admin) RETURN z", ["z"]),
        ("RETURN 1 AS `\x01`, 2 AS b", ["\x01", "b"]),
        ("MATCH (n:Nobody) RETURN n AS x UNION MATCH (n:Nobody) RETURN n AS x", ["x"]),
    ],
)
def test_columns_are_in_order_even_without_rows(store, text, columns):
    assert store.cypher(text).columns == columns


def test_all_rows_come_back(store):
    rows = store.cypher("UNWIND range(1, 25000) AS i RETURN i")
    assert [row["i"] for row in rows] == list(range(1, 25001))


def test_writes_are_refused(store):
    before = contents(store)
    for text in (
        "CREATE (:Person)",
        "MATCH (n) DETACH DELETE n",
        "MATCH (n:Firm) SET n.name = 'x' RETURN n",
        "MATCH (n:Firm) REMOVE n.name RETURN 1",
        "WITH 1 AS x MERGE (n:Person {name: 'Cy'}) RETURN n",
        "MATCH (n:Firm) CALL (n) { SET n.x = 1 } RETURN 1",
        "MATCH (n:Firm) FOREACH (i IN [1] | SET n.x = i)",
        "MATCH (n:Nobody) DELETE n",
        "RETURN 1 AS x UNION CREATE (n:Person) RETURN 2 AS x",
        "DROP INDEX stablelattice_firm",
    ):
        with pytest.raises(InputError, match="read-only"):
            store.cypher(text)
    for text in (
        "RETURN 1; CREATE (:Person)",
        "MATCH (n:Firm) CALL (n) { DETACH DELETE n } IN TRANSACTIONS",
        "RETURN COUNT { CREATE (n:Person) RETURN n }",
    ):
        with pytest.raises(InputError):
            store.cypher(text)
    assert contents(store) == before


def test_files_are_not_read(store, tmp_path):
    file = tmp_path / "private.csv"
    file.write_text("a,b\n")
    with pytest.raises(InputError, match="read no files"):
        store.cypher(f"LOAD CSV FROM '{file.as_uri()}' AS row RETURN row")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("WITH 1 AS x load /* a comment */\n Csv FROM $f AS r RETURN r", "read no files"),
        ("WITH 1 AS x \\u004cOAD CSV FROM $f AS r RETURN r", "read no files"),
        ("RETURN 1 AS `'` UNION LOAD CSV FROM $f AS r RETURN r AS `'`", "read no files"),
        ("CALL apoc.load.json($f)", "procedure apoc.load.json"),
        ("CALL `dbms` . listConfig", "procedure dbms.listconfig"),
        ("RETURN apoc.util.md5([1])", "function apoc.util.md5"),
        ("RETURN eval('1')", "function eval"),
        ("SHOW SETTINGS", "must start with"),
        ("WITH 'neo4j-transaction-1' AS id TERMINATE TRANSACTIONS id", "TERMINATE is refused"),
        ("WITH 1 AS show show /* */ SETTINGS YIELD name RETURN name", "SHOW is refused"),
        ("CALL () { SHOW ALL FUNCTIONS YIELD name RETURN name } RETURN name", "SHOW is refused"),
        (" // nothing", "empty"),
        ("RETURN '\udcff'", "not UTF-8"),
    ],
)
def test_what_reaches_beyond_the_graph_is_refused_from_the_text(text, cause):
    with pytest.raises(InputError, match=cause):
        read_only.check(text, {})


@pytest.mark.parametrize(
    "text",
    [
        "MATCH (call:Firm) WHERE NOT call.name IN (['csv']) RETURN date.truncate('day', date())",
        "MATCH (n) WITH n AS load RETURN load.csv, [1, 2][0..size([1])]",
        "WITH 1 AS show, 2 AS terminate WHERE show IN [1] RETURN terminate AS show ORDER BY show",
        "RETURN vector.similarity.cosine([1, 0], [0, 1])",
    ],
)
def test_ordinary_queries_pass_that_check(store, text):
    assert store.cypher(text)


@pytest.mark.parametrize(
    ("text", "parameters", "cause"),
    [
        ("MATCH (n RETURN n", {}, "query failed"),
        ("RETURN nobody", {}, "nobody"),
        ("RETURN 1 / 0", {}, "by zero"),
        ("MATCH (n:Firm {market: $market}) RETURN n", {}, "market"),
        ("RETURN $n", {"n": 2**63}, "64 bits"),
    ],
)
def test_a_wrong_query_is_bad_input(store, text, parameters, cause):
    with pytest.raises(InputError, match=cause):
        store.cypher(text, parameters)


@pytest.mark.parametrize(
    "text",
    [
        "UNWIND range(1, 99999) AS a UNWIND range(1, 99999) AS b "
        "WITH a WHERE a + b < 0 RETURN count(*)",
        "UNWIND range(1, 99999) AS a UNWIND range(1, 99999) AS b RETURN a, b",
    ],
)
def test_a_query_that_would_not_end_times_out(store, text):
    start = time.monotonic()
    with pytest.raises(InputError, match=r"timed out after 0\.3 s"):
        store.cypher(text, timeout=0.3)
    assert time.monotonic() - start < 30
    assert store.cypher("RETURN 1 AS x") == [{"x": 1}]
