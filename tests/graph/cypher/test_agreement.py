"""The embedded store gives Neo4j's answer, on generated queries and on written ones."""

import os
from importlib import metadata
from pathlib import Path

import pytest

from graph.cypher import functions
from graph.databases import embedded_queries
from tests.databases import KINDS, empty_address
from tests.graph.cypher import grammar
from tests.graph.cypher.comparing import Judge, Verdict, graphs, run
from tests.graph.cypher.generator import generate

WRITTEN = sorted(Path(__file__).with_name("queries").glob("*.cypher"))


@pytest.fixture(scope="module")
def judge(request):
    places = {kind: empty_address(kind, request) for kind in KINDS}
    with places["neo4j"].open() as neo4j, places["embedded"].open() as embedded:
        for store in (neo4j, embedded):
            store.write(graphs())
        yield Judge(neo4j, embedded)


def test_generated_queries_agree(judge):
    count = int(os.environ.get("SEEDS", 200))
    tally = run(judge, range(2000, 2000 + count))
    assert not tally[Verdict.DIFFERENT]
    assert tally[Verdict.REFUSED] < 0.02 * count
    assert tally[Verdict.SAME] > 0.6 * count


@pytest.mark.parametrize("file", WRITTEN, ids=lambda file: file.stem)
def test_written_queries_agree(judge, file):
    for text in file.read_text(encoding="utf-8").splitlines()[1:]:
        verdict = judge.verdict(text, ordered="ORDER BY" in text.rpartition("RETURN")[2])
        expected = (Verdict.REJECTED,) if file.stem == "mistakes" else (Verdict.SAME, Verdict.EMPTY)
        assert verdict in expected, judge.report(text)


NEO4J_IS_WRONG = {
    "a sorted COLLECT beside an aggregate": (
        "MATCH (m:Matching) RETURN m, true AS b, {} AS last, [min(m.level), 0][0] AS level",
        "(COLLECT { UNWIND [1, 2] AS v RETURN v ORDER BY v })[-1]",
        "2",
    ),
    "a path that is not found": (
        "MATCH a = (:Matching)-[:COVERS]->(p:Matching)<-[:COVERS]-+(:!Cycle) OPTIONAL MATCH "
        "x = (p) ((:Matching)<-[c:COVERS]-(m)<-[:COVERS]-(m)){{1,2}} (e:Matching) "
        "RETURN c, {} AS x",
        "x",
        "CASE WHEN e IS NOT NULL THEN x END",
    ),
    "a condition that always holds": (
        "MATCH (p:Pair) OPTIONAL MATCH (p)<--(n) WHERE p.fixed OR {} < 3 RETURN p.firm_rank",
        "size([(p)-[e:OF_FIRM]->(f:Firm) WHERE p.fixed | 1])",
        "1",
    ),
    "a node from a subquery with no rows": (
        "MATCH (m:Matching) OPTIONAL CALL (m) {{ MATCH (m)<-[e:COVERS]-(n) "
        "RETURN m AS own, e, n, collect(DISTINCT m.worker_cost) AS bag }} RETURN {} AS own, e",
        "own",
        "CASE WHEN e IS NOT NULL THEN m END",
    ),
}
"""Queries with a part that Neo4j 5.26 gets wrong, and an equal part that it gets right."""


@pytest.mark.parametrize("fault", NEO4J_IS_WRONG)
def test_where_neo4j_contradicts_itself_the_answer_is_the_right_one(judge, fault):
    text, part, equal = NEO4J_IS_WRONG[fault]
    right, _ = judge.answers(text.format(equal))
    _, found = judge.answers(text.format(part))
    assert right[1]
    assert sorted(found[1], key=repr) == sorted(right[1], key=repr)


def test_a_fault_is_caught_and_shrunk(judge, monkeypatch):
    """Here the fault is that DESC is not seen."""
    parse = embedded_queries.parse
    monkeypatch.setattr(embedded_queries, "parse", lambda text: parse(text.replace(" DESC", "")))
    queries = ((seed, generate(seed)) for seed in range(2000, 2200))
    seed, query = next(
        (seed, query)
        for seed, query in queries
        if 150 < len(query.text) < 250
        and " DESC" in query.text
        and judge.verdict(query.text, query.ordered) is Verdict.DIFFERENT
    )
    shrunk = judge.shrunk(seed)
    assert " DESC" in shrunk.text
    assert len(shrunk.text) < len(query.text)


def test_a_function_without_a_notice_is_compared():
    written = [file.read_text(encoding="utf-8") for file in WRITTEN]
    forms = repr([grammar.FORMS, grammar.AGGREGATES, written]).lower()
    assert [
        name for name in functions.TESTED | functions.AGGREGATES if f"{name}(" not in forms
    ] == []


def test_only_one_release_of_arcadedb_is_allowed():
    """Raise the pin once a long run of `comparing` has passed on a later release."""
    project = (Path(__file__).parents[3] / "pyproject.toml").read_text(encoding="utf-8")
    assert f"arcadedb-embedded=={metadata.version('arcadedb-embedded')};" in project
