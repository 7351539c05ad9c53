"""Each export is read back by another program, and compared with the recorded answers."""

import csv
import json
import shutil
import subprocess
from functools import partial
from itertools import combinations
from math import dist
from xml.etree import ElementTree

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from graph.drawing import legible_lattice
from graph.drawing.diagrams import first_cycles
from graph.drawing.layout import lay_out
from graph.exports import export, to_frame, to_networkx
from loaders import load
from stablelattice import InputError, Market, generate, solve
from tests.support import cases, unavailable

SVG = "{http://www.w3.org/2000/svg}"
NAMES = ["=SUM(A1)", "+1", "-2", "@x", "007", 'a"b\\N', "<r>&</r>", "é\nü", "x\x01y", "http://a.b"]

read_excel = partial(pd.read_excel, engine="openpyxl")


@pytest.fixture(scope="module")
def huge():
    return solve(generate("xor", firms=32))


@pytest.fixture(scope="module")
def odd():
    """Each firm takes the worker of its own name, or else the next."""
    after = dict(zip(NAMES, NAMES[1:] + NAMES[:1], strict=True))
    firms = {name: [name, after[name]] for name in NAMES}
    workers = {after[name]: [name, after[name]] for name in NAMES}
    return solve(Market(firms, workers, '<b>"a\\N" &amp; b'))


def case(name):
    market, answer = cases()[name]
    return solve(load(market)), json.loads(answer.read_text())


def as_set(pairs):
    return frozenset(map(tuple, pairs))


def svg_parts(text):
    root = ElementTree.fromstring(text)
    kinds = [element.get("class") for element in root.iter()]
    words = " ".join(element.text or "" for element in root.iter(f"{SVG}text"))
    return kinds.count("node"), kinds.count("edge"), words


@pytest.mark.parametrize("name", cases())
def test_graphs_hold_the_recorded_matchings_and_covers(name, tmp_path):
    lattice, answer = case(name)
    recorded = list(map(as_set, answer["matchings"]))
    covers = {(recorded[a], recorded[b]) for a, b in answer["covers"]}
    assert export(lattice, tmp_path / "l.graphml") == []
    for graph in (to_networkx(lattice), nx.read_graphml(tmp_path / "l.graphml")):
        fixed = json.loads(graph.graph["fixed_pairs"])
        pairs = {n: as_set(json.loads(own) + fixed) for n, own in graph.nodes(data="pairs")}
        assert len(pairs) == len(recorded) and set(pairs.values()) == set(recorded)
        assert {(pairs[a], pairs[b]) for a, b in graph.edges} == covers
        assert graph.graph["complete"] is True
    assert svg_parts(lattice._repr_svg_())[:2] == (len(recorded), len(covers))
    if lattice.aggregate_demand:
        assert len(list(nx.antichains(to_networkx(lattice, "cycles")))) == len(recorded)


def side_by_side(copies):
    """Markets of two a side that have nothing to do with each other: their lattice is a cube."""
    names = [(f"a{copy}", f"b{copy}") for copy in range(copies)]
    lists = {first: [first, second] for pair in names for first, second in (pair, pair[::-1])}
    return solve(Market(lists, {name: listed[::-1] for name, listed in lists.items()}))


@pytest.mark.parametrize("name", [*cases(), "cube"])
def test_pictures_run_downward_and_nothing_in_them_overlaps(name):
    lattice = side_by_side(4) if name == "cube" else case(name)[0]
    for diagram in (legible_lattice(lattice), first_cycles(lattice)):
        layout = lay_out(diagram)
        points = layout.points
        assert len(points) == len(diagram.nodes)
        assert all(points[edge.upper][1] < points[edge.lower][1] for edge in diagram.edges)
        assert all(dist(a, b) > 2 * layout.radius for a, b in combinations(points.values(), 2))
        assert all(0 < x < layout.width and 0 < y < layout.height for x, y in points.values())
        labels = layout.label_points(diagram).values()
        assert len(labels) == len(diagram.edges) * diagram.labelled
        assert all(dist(a, b) >= 16 for a, b in combinations(labels, 2))
        assert all(dist(a, b) >= layout.radius + 8 for a in labels for b in points.values())


@pytest.mark.parametrize("name", ["example-1", "caps-1", "no-lad-1"])
def test_tables_agree_with_the_answer_in_every_form(name, tmp_path):
    lattice, answer = case(name)
    recorded = list(map(as_set, answer["matchings"]))
    groups = to_frame(lattice, "assignments").groupby("matching")
    assert {as_set(rows[["firm", "worker"]].values) for _, rows in groups} == set(recorded)
    matchings, cycles = to_frame(lattice), to_frame(lattice, "cycles")
    assert list(groups.firm_rank.sum()) == list(matchings.firm_cost)
    assert list(groups.worker_rank.sum()) == list(matchings.worker_cost)
    for row in to_frame(lattice, "pairs").itertuples():
        assert row.share == sum((row.firm, row.worker) in m for m in recorded) / len(recorded)
    for row in matchings.itertuples() if lattice.cycles else ():
        change = cycles.worker_cost_change[json.loads(row.cycles)].sum()
        assert row.worker_cost == matchings.worker_cost[0] + change
    export(lattice, tmp_path / "all.xlsx")
    for what in ("matchings", "assignments", "pairs", "cycles"):
        frame = to_frame(lattice, what)
        export(lattice, tmp_path / "one.csv", what)
        for read in (pd.read_csv(tmp_path / "one.csv"), read_excel(tmp_path / "all.xlsx", what)):
            pd.testing.assert_frame_equal(read.astype(frame.dtypes), frame)


def test_names_stay_text_in_spreadsheets(odd, tmp_path):
    export(odd, tmp_path / "odd.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "odd.xlsx")["pairs"]["A"][1:]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert {cell.value.replace("_x0001_", "\x01") for cell in cells} == set(NAMES)
    export(odd, tmp_path / "odd.csv", "pairs")
    assert (tmp_path / "odd.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "odd.csv").open(encoding="utf-8-sig", newline="") as file:
        firms = {row["firm"] for row in csv.DictReader(file)}
    assert firms == {f"'{name}" for name in NAMES[:4]} | set(NAMES[4:])
    assert set(to_frame(odd, "pairs").firm) == set(NAMES)


def test_names_stay_text_in_xml(odd, tmp_path):
    assert f"{odd.market.name}: 2 stable matchings" in svg_parts(odd._repr_svg_())[2]
    export(odd, tmp_path / "odd.graphml", "cycles")
    breaks = nx.read_graphml(tmp_path / "odd.graphml").nodes["0"]["breaks"]
    assert as_set(json.loads(breaks)) == {(name, name) for name in NAMES}


def test_graphviz_reads_dot(odd, tmp_path):
    def drawn(lattice, what, form):
        export(lattice, tmp_path / "l.dot", what)
        command = ["dot", f"-T{form}", tmp_path / "l.dot"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert done.stderr == ""
        return done.stdout

    if not shutil.which("dot"):
        unavailable("Graphviz is not installed, so nothing here can read DOT")
    lattice, _ = case("mixed-2")
    for what, edges in (("lattice", lattice.covers()), ("cycles", lattice.precedes)):
        lines = [line.split() for line in drawn(lattice, what, "plain").splitlines()]
        found = {(int(line[1]), int(line[2])) for line in lines if line[0] == "edge"}
        assert found == {edge[:2] for edge in edges}
    assert f"{odd.market.name}: 2 stable matchings" in svg_parts(drawn(odd, "lattice", "svg"))[2]


def test_a_picture_says_what_it_leaves_out(huge, tmp_path):
    words = svg_parts(huge._repr_svg_())[2]
    assert "104,310,534,400" in words and "Too large to draw whole" in words
    [notice] = export(huge, tmp_path / "c.svg", "cycles")
    nodes, _, words = svg_parts((tmp_path / "c.svg").read_text())
    assert nodes == 300 and notice == "Only the first 300 of 496 cycles." and notice in words
    assert export(huge, tmp_path / "c.svg", "cycles", limit=496) == []


@pytest.mark.parametrize("suffix", ["dot", "graphml", "csv", "xlsx"])
def test_a_huge_lattice_is_listed_only_up_to_a_limit(huge, tmp_path, suffix):
    path = tmp_path / f"l.{suffix}"
    path.write_text("kept")
    with pytest.raises(InputError, match="--limit"):
        export(huge, path)
    assert path.read_text() == "kept"
    assert export(huge, path, limit=7) == ["Only the first 7 of 104,310,534,400 stable matchings."]
    assert list(tmp_path.iterdir()) == [path]


def test_objects_of_a_huge_lattice(huge):
    with pytest.raises(InputError, match="limit"):
        to_frame(huge)
    assert len(to_frame(huge, limit=7)) == 7 and len(to_frame(huge, "pairs")) == 32 * 32
    graph = to_networkx(huge, limit=7)
    assert len(graph) == 7 and graph.graph["complete"] is False


def test_a_market_without_aggregate_demand_says_why_it_has_no_cycles(tmp_path):
    [notice] = export(case("no-lad-1")[0], tmp_path / "c.csv", "cycles")
    assert "aggregate demand" in notice and pd.read_csv(tmp_path / "c.csv").empty


def test_a_cell_too_long_for_excel_says_so(tmp_path):
    a, b = "a" * 20_000, "b" * 20_000
    lattice = solve(Market({a: [a, b], b: [b, a]}, {a: [b, a], b: [a, b]}))
    [notice] = export(lattice, tmp_path / "l.xlsx", "cycles")
    assert "cut" in notice and "(cut:" in read_excel(tmp_path / "l.xlsx").breaks[0]


@pytest.mark.parametrize("suffix", ["svg", "dot", "graphml", "csv", "xlsx"])
def test_an_empty_market_is_exported(tmp_path, suffix):
    for what in (None, "cycles"):
        assert export(solve(Market({}, {})), tmp_path / f"e.{suffix}", what) == []
        assert (tmp_path / f"e.{suffix}").stat().st_size > 0


@pytest.mark.parametrize("suffix", ["csv", "svg", "graphml"])
def test_a_limit_may_be_any_size(odd, tmp_path, suffix):
    assert export(odd, tmp_path / f"all.{suffix}", limit=10**22) == []
    assert len(to_frame(odd, limit=10**22)) == odd.count
