"""The files for Neo4j's importer, loaded by the real importer with the printed command."""

import json
import shlex

import pytest

from graph import write_import_files
from graph.model import schema
from pipeline.batch import BatchOptions, ingest
from stablelattice import InputError, Market
from tests.graph.markets import awkward_market, case, contents, graph_of
from tests.support import run_json

INDEXES = "SHOW INDEXES YIELD name WHERE name STARTS WITH 'stablelattice' RETURN name"


def test_an_import_equals_an_ingest(neo4j_address, neo4j_server, tmp_path):
    markets = [case(stem).market for stem in ("example-1", "no-lad-1", "xor-8")]
    markets += [awkward_market('a "name",\nof; two lines '), Market({}, {}, "nobody")]
    files = [tmp_path / f"{place}.json" for place in range(len(markets))]
    for file, market in zip(files, markets, strict=True):
        file.write_text(json.dumps(market.document()))
    options = BatchOptions(max_elements=1000)
    with neo4j_address.open() as store:
        results = ingest(files, store, options)
        assert [result.complete for result in results] == [True, True, False, True, True]
        ingested = contents(store)
        store.write([graph_of("example-2", "gone after the import")])

    folder = tmp_path / "for the importer"
    printed = run_json("export", *files, "--to", "neo4j", "-o", folder, "--max-elements", 1000)
    program, *arguments = shlex.split(printed["command"])
    assert program == "neo4j-admin"
    neo4j_server.stop()
    try:
        neo4j_server.admin(*arguments, "--overwrite-destination=true", folder=folder)
    finally:
        neo4j_server.start()

    with neo4j_address.open() as store, neo4j_server.driver() as driver:
        assert contents(store) == ingested
        indexes = {row["name"] for row in driver.execute_query(INDEXES).records}
        assert indexes == set(schema.server_indexes())

        # Opening the store finished the import. The file must do the same for other programs.
        neo4j_address.change("MATCH (m:Matching) WHERE m.cycles = [] REMOVE m.cycles")
        neo4j_address.change(*(folder / "indexes.cypher").read_text().splitlines())
        assert contents(store) == ingested
        assert {result.status for result in ingest(files, store, options)} == {"unchanged"}


def test_a_failed_export_leaves_the_earlier_files(tmp_path):
    write_import_files([graph_of("example-1")], tmp_path)
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(InputError, match="two markets are named 'm'"):
        write_import_files([graph_of("example-2"), graph_of("xor-4")], tmp_path)
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before
