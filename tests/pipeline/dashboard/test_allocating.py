"""The organiser's views in Chromium: who goes where, ties, changed markets, and their tables."""

import io
import random
from collections import Counter
from functools import cache

import openpyxl
import pytest

from graph import open_store
from pipeline.dashboard.pages import VIEWS
from stablelattice import (
    Market,
    Ranking,
    Sides,
    SubmittedMarket,
    break_ties,
    compare_rules,
    solve,
    super_stable,
)
from stablelattice.markets.rules import Supervised, Supervisor
from tests.databases import Address
from tests.graph.stores.releases import unpack
from tests.pipeline.dashboard.browser import Tab, dashboard, number

SIDES = Sides("projects", "students")
JOSE = "José García-Fernández de la Torre y Wolfeschlegelsteinhausenbergerdorffwelchevoralternwaren"
STUDENTS = [JOSE, "Émile", "Zoë", "Bjørn", *map(str, range(250, 286))]
PROJECTS = ["Étude des écosystèmes côtiers " * 4 + "(suite)", *map(str, range(1, 12))]


def form(seats=None, without=()):
    """Just too few seats, short lists with a tie, and projects that see only two classes."""
    draw = random.Random(1)
    lists = {student: draw.sample(PROJECTS, 3) for student in STUDENTS}
    classes = {p: [draw.sample(STUDENTS, 15), STUDENTS] for p in PROJECTS}

    def kept(*ties):
        return [tie for tie in ([n for n in tie if n not in without] for tie in ties) if tie]

    projects = {
        p: Ranking(kept(first, set(rest) - set(first)), (seats or {}).get(p, 3 + (p < "4")))
        for p, (first, rest) in classes.items()
        if p not in without
    }
    students = {s: kept(own[:2], own[2:]) for s, own in lists.items() if s not in without}
    return SubmittedMarket(projects, students, "form", sides=SIDES)


@cache
def solved(name):
    if name == "form":
        return solve(break_ties(form(), "lottery", 3))
    if name == "super":
        students = {"ana": ["south", "north"], "bo": ["north"], "cy": ["north", "south"]}
        projects = {"north": Ranking([["ana", "bo"], "cy"], 2), "south": ["cy", "ana"]}
        return super_stable(SubmittedMarket(projects, students, name, sides=SIDES))
    projects = {"ice": Supervised(2), "lava": Supervised(2), "tides": ["ana", "cy", "bo"]}
    students = {"ana": ["ice", "tides"], "bo": ["tides", "lava"], "cy": ["ice"], "di": ["lava"]}
    kim = {"kim": Supervisor(["cy", "bo", "ana", "di"], ["ice", "lava"], 2)}
    return solve(Market(projects, students, name, sides=SIDES, supervisors=kim))


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Markets of format 1, and newer ones beside them."""
    address = Address("embedded", str(tmp_path_factory.mktemp("store")))
    unpack(1, address)
    with address.open() as opened:
        for name in ("form", "super", "supervised"):
            opened.ingest(solved(name))
    return address.store


@pytest.fixture(scope="module")
def shared_tab(browser, store):
    with open_store(store) as opened:
        before = opened.markets()
    with dashboard("--store", store) as running:
        tab = Tab(browser, running.url)
        yield tab
        tab.page.close()
    with open_store(store) as opened:
        assert opened.markets() == before


def places(lattice):
    """Each student's project in the students' best matching, as a page writes them."""
    named = lattice.market.sides.named
    held = {worker: named("firms", firm) for firm, worker in lattice.worker_optimal}
    return {named("workers", w): held.get(w, "unplaced") for w in lattice.market.workers}


def shown_places(tab):
    return {student: project for student, project, _ in tab.all_rows(".places")}


def workbook_pairs(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content))["Students"]
    return {(row[1], row[0]) for row in sheet.iter_rows(min_row=2, values_only=True) if row[1]}


def test_a_small_lattice_opens_on_who_goes_where(tab):
    lattice = solved("form")
    pairs = lattice.worker_optimal.pairs
    tiers, filled = Counter(lattice.tiers[p][1] for p in pairs), Counter(f for f, _ in pairs)
    seats = sum(rule.quota for rule in lattice.market.firms.values())
    tab.open(market="form")
    assert tab.figures() == [len(pairs), 40 - len(pairs), tiers[1], seats - len(pairs)]
    [bars] = tab.traces(".tiers")
    assert bars["y"] == [tiers[1], tiers[2], 0, 0, 40 - len(pairs)]
    assert [list(map(number, row[1:])) for row in tab.rows(".seats")] == [
        [filled[firm], rule.quota, rule.quota - filled[firm]]
        for firm, rule in lattice.market.firms.items()
    ]
    unplaced = [student for student, project in places(lattice).items() if project == "unplaced"]
    assert {row[0] for row in tab.rows(".unplaced")} == set(unplaced) != set()
    assert "lost the lottery" in tab.text(".unplaced")
    assert workbook_pairs(tab.download("Download the workbook")) == set(pairs)
    assert len(tab.download_rows()) == 40
    assert shown_places(tab) == places(lattice) and "student 254" in places(lattice)
    student, reason = tab.rows(".unplaced")[0]
    tab.click(student, ".unplaced")
    assert tab.text(".lead") == reason


def test_tables_sort_filter_and_turn(tab):
    def students():
        return [row[0] for row in tab.rows(".places")]

    assert len(tab.open(market="form").rows(".places")) == 25
    tab.click("100 a page", ".places")
    tab.click("Student", ".places")
    assert students() == ["Bjørn", "Émile", JOSE, *(f"student {n}" for n in range(250, 286)), "Zoë"]
    tab.click("Student", ".places")
    assert students()[0] == "Zoë"
    tab.click("Tier", ".places")
    tiers = [row[2] for row in tab.rows(".places")]
    assert tiers == sorted(tiers, reverse=True) and len(set(tiers)) == 3
    for typed, found in (("GARCIA jose", [JOSE]), ("bjorn", ["Bjørn"]), ("nobody", [])):
        tab.submit("Search", ".places", **{"places-find": typed})
        assert students() == found
    assert "0 of 40 rows" in tab.text(".places")
    assert JOSE in tab.open(market="form", view="agent", find="jose").text("h1")
    tab.submit("Search", find="student 254")
    assert tab.text("h1").startswith("With the ties broken as they were, student 254 has")


def test_the_headline_counts_what_the_lottery_cost_and_the_rule_can_be_switched(tab):
    best = solve(break_ties(form(), "most-placed", 3))
    lost = len(best.worker_optimal.pairs) - len(solved("form").worker_optimal.pairs)
    for view in ("overview", "allocation"):
        assert lost > 1 and tab.open(market="form", view=view).text("h1").endswith(
            f"The lottery cost {lost} places."
        )
        assert "Ties were broken by a lottery with seed 3" in tab.text("main > header")
    tab.click("See that allocation")
    assert f"won {lost} places over a lottery" in tab.text("h1")
    assert "by a lottery with seed 3 in the store" in tab.text(".notice")
    assert workbook_pairs(tab.download("Download the workbook")) == set(best.worker_optimal)
    assert shown_places(tab) == places(best)
    tab.click("Overview", "nav")
    assert "Download CSV" not in tab.text(".unmatched"), "those rows would be the store's"
    tab.click("Allocation", "nav")
    tab.click("Back to the stored market")
    assert shown_places(tab) == places(solved("form"))


def test_ties_shows_the_spread_of_lotteries_and_the_other_rules(tab):
    report = compare_rules(form(), 20, 5)
    tab.open(market="form", view="ties").submit("Draw again", seed=5, draws=20)
    bars, *marks = tab.traces(".spread-seats")
    assert dict(zip(bars["x"], bars["y"], strict=True)) == Counter(d.pairs for d in report.draws)
    by_name = solve(break_ties(form(), "name")).worker_optimal
    placed = [len(by_name.pairs), report.draws[0].pairs, *(o.pairs for o in report.rules.values())]
    assert [int(row[1]) for row in tab.rows(".rules")] == placed
    assert [mark["name"] for mark in marks] == [f"{r}: {o.pairs}" for r, o in report.rules.items()]
    assert {row[0]: row[1] for row in tab.all_rows(".luck")} == {
        SIDES.named("workers", worker): f"{report.placed[worker]:.0%}" for worker in report.lucky
    }
    assert {row["student"] for row in tab.download_rows(".luck")} == set(STUDENTS)
    tab.click("Switch to improved-lottery")
    assert shown_places(tab) == places(solve(break_ties(form(), "improved-lottery", 5)))


def test_what_if_equals_solving_the_changed_market_afresh(tab):
    tab.open(market="form", view="what-if")
    tab.submit("Set seats", **{"seats-at": "project 7", "seats": 6})
    tab.submit("Withdraw student", **{"without-worker": "emile"})
    tab.submit("Withdraw project", **{"without-firm": "2"})
    fresh = solve(break_ties(form({"7": 6}, ("Émile", "2")), "lottery", 3))
    before, after = places(solved("form")), {"Émile": "withdrawn"} | places(fresh)
    moves = {row[0]: [cell.split(" (tier")[0] for cell in row[1:]] for row in tab.rows(".moved")}
    assert moves == {s: [before[s], after[s]] for s in before if before[s] != after[s]}
    assert tab.text("h1") == f"{len(moves) - 1} students change place."
    assert workbook_pairs(tab.download("Download the workbook")) == set(fresh.worker_optimal)
    tab.submit("Set seats", **{"seats-at": "7", "seats": "many"})
    assert "whole number" in tab.text(".alert") and "6 seats" in tab.text(".changes")
    tab.click("Remove", ".changes")
    tab.click("See who goes where")
    assert shown_places(tab) == places(solve(break_ties(form({}, ("Émile", "2")), "lottery", 3)))


def test_seats_that_a_rule_cannot_have_are_refused_beside_the_form(tab):
    tab.open(market="no-lad-1", view="what-if").submit(
        "Set seats", **{"seats-at": "f0", "seats": 3}
    )
    assert "not made: 'f0' has no quota" in tab.text(".alert") and tab.text(".changes")


def test_one_more_seat_places_as_many_as_was_promised(tab):
    tab.open(market="form", view="what-if").click("Work it out")
    project, more, *_ = tab.rows(".worth")[0]
    tab.click(f"Add a seat at {project.removeprefix('project ')}")
    placed = len(solved("form").worker_optimal.pairs)
    assert int(more) > 0 and tab.text(".lead").startswith(f"{placed + int(more)} of 40 students")


def test_supervisors_have_their_load_shown(tab):
    assert tab.open(market="supervised").rows(".supervisors") == [["kim", "ice, lava", "2", "2"]]
    assert shown_places(tab) == places(solved("supervised"))
    tab.click("ice", ".seats")
    assert "kim" in tab.text(".lead")
    assert tab.open(market="supervised", view="cycles").rows(".cycle") == [
        ["ana", "tides", "ice", "2 → 1", "2 → 3"],
        ["bo", "lava", "tides", "2 → 1", "1 → 3"],
    ]


def test_a_super_stable_lattice_stays_so_when_it_is_changed(tab):
    assert "super-stable" in tab.open(market="super").text(".lead")
    tab.open(market="super", view="what-if", **{"seats-at": "north", "seats": 3})
    assert "1 super-stable matching" in tab.text(".lead")


@pytest.mark.parametrize("name", ["form", "super", "supervised", "example-2"])
def test_every_view_opens_fits_a_narrow_window_and_speaks_the_market_s_words(tab, name):
    tab.page.set_viewport_size({"width": 390, "height": 800})
    for view in VIEWS[1:]:
        text = tab.open(market=name, view=view).text()
        assert "cannot be shown" not in text, view
        assert tab.page.evaluate("() => document.documentElement.scrollWidth") <= 390, view
        if name == "example-2":
            assert "stored in format 1" in tab.text(".caveats"), view
        elif view != "cypher":
            assert "firm" not in text.lower() and "worker" not in text.lower(), view


def test_long_work_shows_progress_and_holds_up_no_other_view(tab):
    tab.patient = False
    tab.open(market="form", view="ties", draws=10_000)
    job = tab.page.locator(".working").get_attribute("data-job")
    tab.page.locator(".working progress[value]").wait_for()
    tab.click("Agent", "nav")
    assert tab.page.request.get(f"{tab.url}progress/{job}").json()["running"]
