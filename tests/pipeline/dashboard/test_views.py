"""Each view in Chromium, on each store, against the engine. No market here has a source file."""

import io
from collections import Counter
from functools import cache
from itertools import combinations

import openpyxl
import pytest

from graph import DEFAULT_MAX_ELEMENTS, MarketGraph
from loaders import load
from pipeline.dashboard.pages import VIEWS
from stablelattice import Market, explain, generate, solve
from tests.pipeline.dashboard.browser import Tab, dashboard, number
from tests.support import ROOT

FORMULA, MARKUP = "=SUM(A1)", '<img src=x onerror="throw 1">'
ODD = "<b>odd</b> & 'é'?#"
NAMES = ("example-1", "mixed-2", "no-lad-1", "one", ODD, "uncounted", "xor-8", "xor-64")
NAMES += ("hundreds",)

on_one_store = pytest.mark.parametrize("module_address", ["embedded"], indirect=True)


def chains(*sizes):
    """Latin squares side by side, whose lattice is a product of chains of those lengths."""
    rings = [
        [f"{letter}{n}" for n in range(size)] for letter, size in zip("abc", sizes, strict=True)
    ]
    firms = {name: ring[n:] + ring[:n] for ring in rings for n, name in enumerate(ring)}
    return Market(firms, {name: listed[1:] + listed[:1] for name, listed in firms.items()})


@cache
def solved(name):
    if name == "one":
        firms = {"north": ["ana", "bo"], "south": []}
        return solve(Market(firms, {"ana": ["north"], "bo": ["north"]}, name, "lottery:7"))
    if name == ODD:
        firms = {FORMULA: ["007", MARKUP], "007": [MARKUP, "007"]}
        return solve(Market(firms, {"007": ["007", FORMULA], MARKUP: [FORMULA, "007"]}, name))
    if name == "uncounted":
        return solve(generate("xor", firms=8).renamed(name), budget=5)
    if name == "hundreds":
        return solve(chains(7, 7, 8).renamed(name))
    if name == "xor-64":
        return solve(generate("xor", firms=64).renamed(name))
    return solve(load(ROOT / f"tests/cases/markets/{name}.json").renamed(name))


@cache
def graph(name):
    return MarketGraph.of(solved(name), 0 if name == "uncounted" else DEFAULT_MAX_ELEMENTS)


@pytest.fixture(scope="module")
def shared_tab(browser, module_address):
    with module_address.open() as store:
        store.write(map(graph, NAMES))
    with dashboard("--store", module_address.store, "--timeout", 5, env=module_address.env) as run:
        tab = Tab(browser, run.url)
        yield tab
        tab.page.close()


def costs(matching):
    return [matching.firm_cost, matching.worker_cost, matching.regret]


def assert_shows(tab, name, matching):
    assert tab.figures(".matching") == costs(matching)
    rows = tab.download_rows(".matching")
    assert [(row["firm"], row["worker"]) for row in rows] == list(matching.pairs)
    ranks, shown = solved(name).ranks, tab.rows(".matching")
    first = (matching.varying + solved(name).fixed_pairs)[:15]
    assert [(f, w.removesuffix("fixed"), int(a), int(b)) for f, w, a, b in shown] == [
        (*pair, *ranks[pair]) for pair in first
    ]


def test_markets_are_listed_sorted_and_plotted(tab):
    rows = {row[0]: row[1:] for row in tab.open(view="markets").rows(".markets")}
    lattice = solved("mixed-2")
    top, bottom = lattice.firm_optimal, lattice.worker_optimal
    assert len(rows) == len(NAMES)
    assert list(map(number, rows["mixed-2"])) == [
        *(8, 8, lattice.count, len(lattice.cycles), 16),
        *(bottom.firm_cost - top.firm_cost, top.worker_cost - bottom.worker_cost),
    ]
    tab.click("Stable matchings")
    counts = [row[3] for row in tab.rows(".markets")]
    assert counts == ["not counted", "2.97 × 10²²", "392", "268", "42", "19", "4", "2", "1"]
    assert "Left out for want of a count: 1 market" in tab.text(".plot")
    tab.choose("y", "cycles")
    [dots] = tab.traces(".plot")
    assert set(zip(dots["x"], dots["y"], strict=True)) == {
        (len(each.affected_firms + each.affected_workers), len(each.cycles))
        for each in map(solved, NAMES)
    }
    tab.choose("y", "workers")
    [dots] = tab.traces(".plot")
    tab.click_point(dots["y"].index(8))
    assert tab.text(".markets .name") == "uncounted xor-8 mixed-2 no-lad-1"  # Still sorted.
    assert len(tab.download_rows()) == len(NAMES)
    tab.click_point(dots["y"].index(64))
    assert tab.text(".brand b") == "xor-64"


def test_overview_says_who_is_affected(tab):
    lattice = solved("example-1")
    affected = [f"{name}firm" for name in lattice.affected_firms]
    affected += [f"{name}worker" for name in lattice.affected_workers]
    tab.open(market="example-1", view="overview")
    assert tab.text("h1") == (
        "There are 4 stable matchings. The choice affects 3 of 3 firms and 4 of 6 workers."
    )
    assert tab.figures() == [lattice.count, len(affected), 1, len(lattice.fixed_pairs)]
    assert [row[0] for row in tab.rows(".affected")] == affected
    assert tab.rows(".affected")[0][1:3] == ["w1 rank 1, w2 rank 4", "w4 rank 2, w3 rank 3"]
    assert tab.text(".unmatched .name") == "w6"
    assert [row["agent"] + row["side"] for row in tab.download_rows(".affected")] == affected
    assert tab.download_rows(".unmatched") == [{"side": "worker", "agent": "w6"}]
    assert "Costs are only a rough guide" in tab.text(".caveats")
    for side, card in enumerate((".ranks-firm", ".ranks-worker")):
        ends = lattice.firm_optimal, lattice.worker_optimal
        for end, bars, row in zip(ends, tab.traces(card), tab.rows(card), strict=True):
            ranks = [lattice.ranks[pair][side] for pair in end]
            assert +Counter(dict(zip(map(int, bars["x"]), bars["y"], strict=True))) == Counter(
                ranks
            )
            mean = f"{sum(ranks) / len(ranks):.2f}"
            assert row[1:] == list(map(str, [ranks.count(1), mean, max(ranks), sum(ranks)]))


def test_lattice_is_drawn_by_level_and_answers_clicks(tab):
    lattice = solved("mixed-2")
    listed = list(lattice.matchings())
    nodes = tab.open(market="mixed-2", view="lattice").drawn("matching")
    heights = sorted({round(node["y"] + node["height"] / 2) for node in nodes.values()})
    assert {id: heights.index(round(n["y"] + n["height"] / 2)) for id, n in nodes.items()} == {
        str(matching.id): matching.level for matching in listed
    }
    assert set(tab.drawn("edges")) == {f"{a}>{b}" for a, b, _ in lattice.covers()}
    best = {optimum.matching for optimum in lattice.landmarks().values()}
    assert set(tab.drawn("best")) == {str(listed.index(matching)) for matching in best}
    assert tab.download("Download the picture").decode() == lattice._repr_svg_()
    first, second = next(
        (a, b) for a in listed[5:] for b in listed[::-1] if lattice.join(a, b) not in (a, b)
    )
    tab.tap(second.id)
    assert_shows(tab, "mixed-2", second)
    tab.click("Compare…")
    tab.tap(first.id)
    join, meet = lattice.join(first, second), lattice.meet(first, second)
    for _ in ("as clicked", "as shared"):
        named = [f"Matching {listed.index(m)}" for m in (first, second, join, meet)]
        assert [row[1] for row in tab.rows(".bounds")] == named
        assert set(tab.drawn("join")) == {str(listed.index(join))}
        for column, only in ((1, set(first) - set(second)), (2, set(second) - set(first))):
            assert only == {
                (row[0], partner.split()[0])
                for row in tab.rows(".difference")
                for partner in row[column].split(", ")
            }
        tab.load(tab.page.url)


@on_one_store
def test_an_edge_shows_its_cycle_and_back_returns(tab):
    lattice = solved("example-1")
    upper, lower, id = list(lattice.covers())[-1]
    cycle, listed = lattice.cycles[id], list(lattice.matchings())
    tab.open(market="example-1", view="lattice").tap(f"{upper}>{lower}")
    assert tab.text(".cycle h2") == f"Cycle {id}"
    changes = [costs(listed[lower])[side] - costs(listed[upper])[side] for side in (0, 1)]
    assert tab.figures(".cycle") == [*changes, cycle.size]
    rows = tab.rows(".cycle")
    assert {(old, worker) for worker, old, *_ in rows} == set(cycle.breaks)
    assert tuple((new, worker) for worker, _, new, *_ in rows) == cycle.forms
    for (worker, old, new, own, firms), lost in zip(rows, cycle.breaks, strict=True):
        assert own == f"{lattice.ranks[old, worker][1]} → {lattice.ranks[new, worker][1]}"
        assert firms == f"{lattice.ranks[lost][0]} → {lattice.ranks[new, worker][0]}"
    with tab.turning():
        tab.page.go_back()
    assert tab.text(".matching h2") == "Matching 0"


@on_one_store
@pytest.mark.parametrize("width", [1366, 390])
def test_hundreds_of_matchings_fit_the_window_and_a_zoom_keeps_the_selection_in_view(tab, width):
    def within(nodes, frame):
        across = all(0 < node["x"] - frame["x"] < frame["width"] for node in nodes)
        return across and all(0 < node["y"] - frame["y"] < frame["height"] for node in nodes)

    tab.page.set_viewport_size({"width": width, "height": 800})
    nodes = tab.load(f"{tab.url}?market=hundreds&view=lattice").drawn("matching")
    assert len(nodes) == 392
    assert within(nodes.values(), {"x": 0, "y": 0, "width": width, "height": 800})
    for _ in range(3):
        tab.page.get_by_role("button", name="Zoom in").click()
    tab.submit("Show", m=300)
    frame = tab.page.locator(".canvas").bounding_box()
    assert within(tab.drawn("chosen").values(), frame) and set(tab.drawn("chosen")) == {"300"}
    assert not within(tab.drawn("matching").values(), frame)


@on_one_store
@pytest.mark.parametrize("width", [1366, 390])
def test_no_labels_overlap_on_the_trade_off(tab, width):
    tab.page.set_viewport_size({"width": width, "height": 800})
    for name in ("mixed-2", "xor-64"):
        labels = tab.open(market=name, view="trade-off").page.locator(".annotation-text").all()
        boxes = [label.bounding_box() for label in labels]
        assert len(boxes) > 2
        assert all(abs(a["y"] - b["y"]) >= a["height"] for a, b in combinations(boxes, 2))


def test_a_huge_lattice_shows_a_neighbourhood_and_says_so(tab):
    lattice = solved("xor-64")
    tab.open(market="xor-64", view="lattice")
    assert "Not complete" in tab.text(".caveats")
    assert "Too large to draw whole" in tab.text(".diagram .notice")
    assert "10 of the 32 one step below" in tab.text(".diagram .notice")
    below, cycle = lattice.below(lattice.firm_optimal)[3]
    assert tab.drawn("matching")["below-3"]["label"] == f"+{cycle}"
    tab.tap("below-3")
    assert_shows(tab, "xor-64", below)


@on_one_store
def test_ticking_cycles_builds_a_matching_of_a_huge_lattice(tab):
    lattice = solved("xor-64")
    tab.open(market="xor-64", view="cycles").submit("Show", cycle=1500)
    tab.click("Apply cycle 1503", role="checkbox")
    built = lattice.matching([1503])
    assert f"{len(built.cycles):,} of 2,016 ticked" in tab.text(".matching")
    assert_shows(tab, "xor-64", built)
    earlier = next(a for a, b in lattice.precedes if b == 1503)
    tab.tap(earlier)
    tab.click("Untick it")
    assert_shows(tab, "xor-64", lattice.matching(set(built.cycles) - {earlier, 1503}))


@on_one_store
def test_cycles_are_listed_with_their_order_and_costs(tab):
    lattice = solved("mixed-2")
    tab.open(market="mixed-2", view="cycles")
    assert set(tab.drawn("edges")) == {f"{a}>{b}" for a, b in lattice.precedes}
    for cycle, row in zip(lattice.cycles, tab.all_rows(".cycles"), strict=True):
        after = lattice.matching([cycle.id])
        before = lattice.matching(set(after.cycles) - {cycle.id})
        assert list(map(number, row[3:5])) == [costs(after)[s] - costs(before)[s] for s in (0, 1)]
    tab.click("Tick all")
    assert_shows(tab, "mixed-2", lattice.worker_optimal)


@on_one_store
def test_trade_off_plots_every_matching_and_marks_the_best(tab):
    lattice = solved("mixed-2")
    dots, marks = tab.open(market="mixed-2", view="trade-off").traces(".plot")
    plotted = zip(dots["x"], dots["y"], dots["text"], strict=True)
    assert {(x, y): int(text.split()[0]) for x, y, text in plotted} == Counter(
        (m.firm_cost, m.worker_cost) for m in lattice.matchings()
    )
    best = {optimum.matching for optimum in lattice.landmarks().values()}
    assert sorted(zip(marks["x"], marks["y"], strict=True)) == sorted(
        (m.firm_cost, m.worker_cost) for m in best
    )
    [row] = [row for row in tab.rows(".candidates") if "Most even" in row[1]]
    assert list(map(number, row[2:5])) == costs(lattice.best("equal").matching)
    tab.click(row[1])
    assert_shows(tab, "mixed-2", lattice.best("equal").matching)
    assert "drawn at random" in tab.open(market="xor-64", view="trade-off").text(".plot")


@on_one_store
def test_agent_gives_shares_and_reasons(tab):
    lattice = solved("example-1")
    tab.open(market="example-1", view="agent").submit("Search", find="F3")
    assert {row[0]: row[3] for row in tab.rows(".partners")} == {
        worker: f"{float(share):.0%}" for (f, worker), share in lattice.shares.items() if f == "f3"
    }
    tab.click("Why not w3?")
    assert tab.text(".explanation p") == str(explain(lattice, "f3", "w3"))
    tab.submit("Explain", partner="w4")
    assert tab.text(".explanation p") == str(explain(lattice, "f3", "w4"))
    tab.submit("Explain", partner="w44")
    assert "did you mean 'w4'" in tab.text(".why .alert")
    tab.submit("Search", find="w")
    assert tab.text(".found .name") == "w1 w2 w3 w4 w5 w6"


@on_one_store
@pytest.mark.parametrize("name", ["mixed-2", "no-lad-1"])
def test_what_if_counts_and_optimises_what_remains(tab, name):
    lattice = solved(name)
    middling = sorted(lattice.ranks, key=lambda pair: abs(lattice.shares[pair] - 0.5))
    forced = middling[0]
    left = [m for m in lattice.matchings() if forced in m.pairs]
    barred = next(p for p in middling if 0 < sum(p in m.pairs for m in left) < len(left) - 1)
    tab.open(market=name, view="what-if").submit("Force", firm=forced[0], worker=forced[1])
    assert tab.text("h1") == f"{len(left)} stable matchings remain."
    tab.submit("Forbid", firm=barred[0], worker=barred[1])
    assert tab.text("h1").startswith(f"{sum(barred not in m.pairs for m in left)} stable")
    tab.choose("objective", "worker-optimal")
    assert_shows(tab, name, lattice.best("worker-optimal", [forced], [barred]).matching)
    tab.submit("Forbid", firm=forced[0], worker=forced[1])
    assert tab.text("h1") == "No stable matching meets these conditions."
    assert tab.text(".clash li span") == "{0} must be with {1} {0} must not be with {1}".format(
        *forced
    )
    tab.submit("Force", firm="nobody", worker=forced[1])
    assert "unknown firm 'nobody'" in tab.text(".asked .alert")
    assert tab.page.locator("[name=worker]").input_value() == forced[1]


@on_one_store
def test_what_if_counts_a_huge_lattice_exactly(tab):
    tab.open(market="xor-64", view="what-if").click("Forbid f0 with w3")
    assert f"{solved('xor-64').where(forbid=[('f0', 'w3')]).count:,}" in tab.text(".lead")


def test_named_queries_run_and_warn(tab):
    tab.open(market="example-1", view="cypher").click("matching", ".catalogue")
    tab.submit("Run", **{"p-id": 3})
    pairs = {(firm, worker) for firm, worker, *_ in tab.rows(".rows")}
    assert pairs == set(solved("example-1").worker_optimal)
    tab.open(market="xor-64", view="cypher", query="trade-off")
    assert "not complete" in tab.text(".rows .notice")


def test_console_only_reads_times_out_and_downloads_every_row(tab):
    text = "MATCH (m:Matching {market: $market})\nRETURN m.id AS id, m.regret AS regret ORDER BY id"
    tab.open(market="xor-8", view="cypher").submit("Run", cypher=text)
    assert tab.text(".rows h2") == "268 rows"
    assert tab.download_rows() == [
        {"id": str(m.id), "regret": str(m.regret)} for m in solved("xor-8").matchings()
    ]
    tab.submit("Run", cypher="MATCH (m:Matching) DETACH DELETE m")
    assert "read" in tab.text(".alert")
    endless = "MATCH (a:Pair), (b:Pair), (c:Pair) RETURN sum(a.share * b.share * c.share) AS s"
    tab.submit("Run", cypher=endless)
    assert "5 s" in tab.text(".alert")
    tab.submit("Run", cypher=text)
    assert tab.text(".rows h2") == "268 rows"


@on_one_store
def test_console_says_when_a_query_is_beyond_what_was_compared(tab):
    tab.open(view="cypher", cypher="RETURN rand() < 2 AS x")
    assert "not tested against Neo4j" in tab.text(".rows .notice")


def test_markets_with_no_cycles_say_why(tab):
    tab.open(market="one", view="overview")
    assert tab.text("h1") == "With the ties broken as they were, there is one stable matching."
    assert tab.figures() == [1, 0, 2, 1]
    assert tab.rows(".matching") == [["north", "ana", "1", "1"]]
    assert "lottery with seed 7" in tab.text(".caveats")
    assert "only one stable matching" in tab.open(market="one", view="cycles").text()
    assert "aggregate demand" in tab.open(market="no-lad-1", view="cycles").text()
    tab.click("See all 19 stable matchings")
    assert set(tab.drawn("edges")) == {f"{a}>{b}" for a, b, _ in solved("no-lad-1").covers()}
    tab.tap(18)
    assert_shows(tab, "no-lad-1", solved("no-lad-1").worker_optimal)


def test_what_could_not_be_counted_is_not_guessed(tab):
    assert tab.open(market="uncounted").figures()[0] == "not counted"
    assert "Median (not proved)" in tab.text(".candidates")
    tab.open(market="uncounted", view="agent", side="firm", agent="f1")
    assert {row[3] for row in tab.rows(".partners")} == {"some (not counted)"}


def test_names_stay_text(tab):
    tab.open(view="markets").click(ODD)
    tab.click("Overview", "nav")
    assert tab.text(".brand b") == ODD
    tab.click(MARKUP, ".affected")
    assert MARKUP in tab.text("h1")
    tab.click(f"Explain {FORMULA}")
    tab.click("What if they must be together?")
    assert tab.text(".conditions span") == f"{FORMULA} must be with {MARKUP}"
    assert tab.page.locator("#page img").count() == 0
    assert {(r["firm"], r["worker"]) for r in tab.download_rows()} == {
        (f"'{FORMULA}", MARKUP),
        ("007", "007"),
    }
    sheet = openpyxl.load_workbook(io.BytesIO(tab.download("Download Excel"))).active
    assert [(c.value, c.data_type) for c in sheet["A"][1:]] == [("007", "s"), (FORMULA, "s")]
    [dots] = tab.open(view="markets", find="<B>").traces(".plot")
    tab.page.locator(".plot .point").hover(force=True)
    tab.page.locator(".hovertext").wait_for()
    assert len(dots["x"]) == 1 and ODD in tab.text(".hovertext")


@on_one_store
def test_a_faulty_address_is_explained(tab):
    for fields, said in (
        ({"market": "example-2"}, "did you mean 'example-1'"),
        ({"market": "example-1", "view": "latice"}, "did you mean 'lattice'"),
        ({"market": "example-1", "view": "lattice", "m": 4}, "numbered from 0 to 3"),
        ({"market": "example-1", "view": "cycles", "m": "c2"}, "No cycle 2"),
        ({"market": "example-1", "view": "what-if", "firm": "f1"}, "a firm, a worker"),
    ):
        assert said in tab.open(**fields).text(".lead")


@on_one_store
def test_the_keyboard_is_enough(tab):
    def tab_to(name):
        for _ in range(80):
            tab.page.keyboard.press("Tab")
            if focused() == name:
                return
        pytest.fail(f"Tab never reaches {name}")

    def focused():
        return tab.page.evaluate(
            "() => document.activeElement.ariaLabel ?? document.activeElement.text"
        )

    lattice = solved("example-1")
    tab.load(f"{tab.url}?market=example-1")
    tab_to("Cycles")
    tab.press("Enter")
    tab_to("Apply cycle 1")
    tab.press("Space")
    assert focused() == "Apply cycle 1"
    assert tab.figures(".matching") == costs(lattice.matching([1]))
    tab_to("See it in the lattice")
    tab.press("Enter")
    tab_to("Down to 3")
    tab.press("Enter")
    assert tab.figures(".matching") == costs(lattice.worker_optimal)


@on_one_store
def test_every_view_fits_a_narrow_window(tab):
    tab.page.set_viewport_size({"width": 390, "height": 800})
    for view in VIEWS:
        tab.open(market="xor-64", view=view)
        assert tab.text("nav [aria-current]").lower().replace(" ", "-") == view
        assert tab.page.evaluate("() => document.documentElement.scrollWidth") <= 390, view
        for chart in tab.page.locator(".chart").all():
            assert (
                chart.locator(".xtitle").text_content() and chart.locator(".ytitle").text_content()
            )
