"""A lattice goes in; a picture of it or of its order of cycles comes out, without Graphviz."""

from __future__ import annotations

from graph.drawing import diagrams
from graph.drawing.svg import svg
from stablelattice.lattices.lattice import Lattice

__all__ = ["lattice_svg"]

MOST_DRAWN = 300
"""The part that is drawn of a long order of cycles."""
_MOST_WHOLE = 1_000


def lattice_svg(lattice: Lattice) -> str:
    """The Hasse diagram as SVG. A picture that cannot show every matching says so."""
    return svg(legible_lattice(lattice))


def legible_lattice(lattice: Lattice) -> diagrams.Diagram:
    """The whole lattice if one picture can hold it, else the firm-optimal matching's part."""
    if fits_one_picture(lattice):
        return diagrams.hasse(lattice)
    return diagrams.neighbourhood(lattice, lattice.firm_optimal)


def fits_one_picture(lattice: Lattice) -> bool:
    return lattice.count is not None and lattice.count <= _MOST_WHOLE
