"""`markets` and `remove`, and the pages that describe the graph."""

import json
import re
from dataclasses import fields

import pytest

from graph import Store, StoredMarket
from graph.model import schema
from stablelattice import solve
from tests.graph.markets import InterruptedLoadError, case, contents, graph_of, interrupt
from tests.support import ROOT, run


def test_markets_lists_and_remove_takes_out(neo4j_address, small_batches):
    def command(*arguments):
        return run(*arguments, "--store", neo4j_address.store, env=neo4j_address.env)

    with neo4j_address.open() as store:
        store.write([graph_of("example-2", "d10"), graph_of("xor-8", "d2", max_elements=0)])
        store.ingest(solve(case("xor-4").market.renamed("\x1b[31m")))
        with pytest.raises(InterruptedLoadError):
            store.write([graph_of("xor-4", "cut")], interrupt)

        done = command("markets")
        header, _, escaped, *rows = (line.split() for line in done.stdout.splitlines())
        shown = [dict(zip(header, row, strict=True)) for row in rows]
        assert [(r["market"], r["matchings"], r["complete"], r["source"]) for r in shown] == [
            ("d2", "268", "no", "xor-8"),
            ("d10", "3", "yes", "example-2"),
        ]
        assert shown[1]["elements"] == str(graph_of("example-2").elements)
        assert re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:]{8}Z", shown[1]["time"])
        assert "\x1b" not in done.stdout and "31m" in escaped[0]
        assert "cut" in done.stderr and "was cut short" in done.stderr

        done = command("remove", "\x1b[31m", "d11", "d2", "cut", "--format", "json")
        assert [row["market"] for row in json.loads(done.stdout)] == ["\x1b[31m", "d2", "cut"]
        assert done.returncode == 2 and "unknown market 'd11'" in done.stderr
        assert list(contents(store)) == ["d10"]

    [row] = json.loads(command("markets", "--format", "json").stdout)
    assert (row["market"], row["count"], row["format_version"]) == ("d10", "3", 2)


def test_markets_without_a_store_says_so_and_creates_none(tmp_path):
    done = run("markets", "--format", "json", cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (0, "[]\n", [])
    assert "does not exist yet" in done.stderr


def test_the_schema_page_is_the_declaration():
    page = (ROOT / "docs" / "graph.md").read_text()
    assert schema.page() in page, "paste the result of graph.model.schema.page()"
    assert tuple(field.name for field in fields(StoredMarket)) == schema.MARKET.names


def test_every_member_of_a_store_is_documented():
    page = (ROOT / "docs" / "stores.md").read_text()
    public = [name for name in dir(Store) if not name.startswith("_")]
    assert [name for name in public if not re.search(rf"[`.]{name}[`(]", page)] == []
