"""Numbers and terms as a committee would hear them."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from unicodedata import normalize

from graph.drawing.terms import Terms
from stablelattice import Objective, StableLatticeError
from stablelattice.markets.words import capital

_LONG = 10**12
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


def exponents_apart(text: str) -> list[str]:
    """The text in pieces, of which every second one is an exponent in ordinary digits."""
    pieces = re.split("(?<=×\u00a010)([⁰¹²³⁴⁵⁶⁷⁸⁹]+)", text)
    return [normalize("NFKC", piece) if at % 2 else piece for at, piece in enumerate(pieces)]


def short_count(count: int | str | None) -> str:
    """`268`, `2.97 × 10²²`."""
    if count is None:
        return "not counted"
    number = Decimal(count)
    if number < _LONG:
        return f"{number:,}".replace("-", "−")
    digits, exponent = f"{number:.2e}".split("e+")
    return f"{digits}\u00a0×\u00a0{power_of_ten(int(exponent))}"


def matchings(count: int | None, terms: Terms) -> str:
    if count is None:
        return f"more {terms.stable} matchings than could be counted"
    about = "about " * (count >= _LONG)
    return f"{about}{short_count(count)} {terms.stable} matching{'s' * (count != 1)}"


def objectives(terms: Terms) -> dict[Objective, tuple[str, str]]:
    """Each one's name and meaning."""
    firm, worker = terms.one
    return {
        "firm-optimal": (terms.ends[0], f"every {firm} likes it at least as much as any other"),
        "worker-optimal": (terms.ends[1], f"every {worker} likes it at least as much as any other"),
        "egalitarian": ("Least total cost", "the smallest sum of both sides' ranks"),
        "min-regret": ("Least regret", "the worst rank that anyone gets is as good as it can be"),
        "equal": ("Most even", "the smallest gap between the two sides' costs"),
        "median": ("Median", "the middle one, with the changes that most stable matchings make"),
        "rank-maximal": ("Most first choices", "then the most second choices, and so on"),
        "generous": ("Fewest low choices", "fewest of the worst rank, then of the next, and so on"),
    }


def costs(terms: Terms) -> str:
    return (
        f"{capital(terms.place)} 1 is a first choice. A side's {terms.cost} is the sum of its "
        f"{terms.place}s, so lower is better."
    )


def exactly(count: int | None) -> str:
    """All the digits of a count that `short_count` rounds, while a line can hold them."""
    return f"{count:,}" if count is not None and _LONG <= count < 10**30 else ""


def percent(share: Fraction | float) -> str:
    """Never rounded to all or none."""
    if 0 < share < Fraction(1, 1000):
        return "under 0.1%"
    if Fraction(999, 1000) < share < 1:
        return "over 99.9%"
    return f"{float(share):.1%}".replace(".0%", "%")


def sentence(error: StableLatticeError | str) -> str:
    text = str(error)
    return capital(text) + ("" if text.endswith(("?", ".")) else ".")
