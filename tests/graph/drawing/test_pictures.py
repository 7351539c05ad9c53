"""What a picture says, and how much of a lattice it shows."""

from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from graph.drawing import lattice_svg
from graph.drawing.diagrams import first_cycles, hasse, neighbourhood
from graph.drawing.layout import lay_out
from graph.drawing.svg import svg
from stablelattice import Ranking, Sides, SubmittedMarket, break_ties, generate, solve


def figures(picture):
    """The visible text of each node."""
    nodes = ElementTree.fromstring(picture).findall(".//{*}g[@class='node']")
    return [[text.text for text in node.findall("{*}text")] for node in nodes]


def test_a_picture_gives_each_matching_s_costs_and_each_cycle_s_change():
    lattice = solve(generate("xor", 4))
    assert figures(lattice_svg(lattice)) == [
        [str(m.id), str(m.firm_cost), str(m.worker_cost)] for m in lattice.matchings()
    ]
    assert figures(svg(first_cycles(lattice))) == [[str(id), "+2", "−2"] for id in range(6)]


def test_a_picture_of_a_tied_market_counts_tiers_in_its_own_words():
    projects = {"1": Ranking([["1", "2"]]), "2": ["2", "1"]}
    students = {"1": ["2", "1"], "2": ["1", "2"]}
    market = SubmittedMarket(projects, students, sides=Sides("projects", "students"))
    picture = lattice_svg(solve(break_ties(market, "name")))
    assert figures(picture) == [["0", "2", "4"], ["1", "3", "2"]]
    assert "Best for students" in picture and "project 1–student 2" in picture


@pytest.mark.parametrize("market", [("xor", 8), ("xor", 16), ("opposed", 40)])
def test_a_picture_squeezed_into_a_frame_fits_it_with_no_overlap(market):
    layout = lay_out(hasse(solve(generate(*market, seed=1)), 500), (700, 500))
    assert layout.width <= 700 and layout.height <= 500
    assert all(
        abs(x1 - x2) > 2 * layout.grid.reach or abs(y1 - y2) > 2 * layout.radius
        for (x1, y1), (x2, y2) in combinations(layout.points.values(), 2)
    )


@pytest.mark.parametrize("picture", [hasse, first_cycles])
def test_a_tall_picture_is_folded_and_its_edges_carry_on_from_strip_to_strip(picture):
    diagram = picture(solve(generate("opposed", 40, seed=1)))
    layout, carried_on = lay_out(diagram, (760, 520)), 0
    across, down = layout.fold
    assert layout.grid.font > 7
    for edge in diagram.edges:
        curves = layout.course(edge)
        assert curves[0][0] == pytest.approx(layout.points[edge.upper])
        assert curves[-1][-1] == pytest.approx(layout.points[edge.lower])
        assert all(0 < start[1] < end[1] < layout.height for start, _, end in curves)
        for (*_, (x, y)), (start, *_) in pairwise(curves):
            assert start == pytest.approx((x + across, y - down))
            carried_on += 1
    assert carried_on > 2


def test_a_narrow_neighbourhood_goes_on_for_several_true_steps():
    lattice = solve(generate("xor", 4))
    diagram = neighbourhood(lattice, lattice.firm_optimal)
    matchings = {node.key: node.matching for node in diagram.nodes}
    assert sorted(m.level for m in matchings.values()) == [0, 1, 1, 2, 3, 3, 6]
    for edge in diagram.edges:
        step = matchings[edge.lower], edge.cycle
        assert (step in lattice.below(matchings[edge.upper])) != edge.dotted
