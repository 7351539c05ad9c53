"""Numbers and terms as a committee would hear them."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from unicodedata import normalize

from stablelattice import Objective, StableLatticeError

OBJECTIVES: dict[Objective, tuple[str, str]] = {
    "firm-optimal": ("Best for firms", "every firm likes it at least as much as any other"),
    "worker-optimal": ("Best for workers", "every worker likes it at least as much as any other"),
    "egalitarian": ("Least total cost", "the smallest sum of both sides' ranks"),
    "min-regret": ("Least regret", "the worst rank that anyone gets is as good as it can be"),
    "equal": ("Most even", "the smallest gap between the two sides' costs"),
    "median": ("Median", "the middle one, with the changes that most stable matchings make"),
    "rank-maximal": ("Most first choices", "then the most second choices, and so on"),
    "generous": ("Fewest low choices", "fewest of the worst rank, then of the next, and so on"),
}
COSTS = "Rank 1 is a first choice. A side's cost is the sum of its ranks, so lower is better."
END_NAMES = ("Best for firms", "Best for workers")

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


def matchings(count: int | None) -> str:
    if count is None:
        return "more stable matchings than could be counted"
    about = "about " * (count >= _LONG)
    return f"{about}{short_count(count)} stable matching{'s' * (count != 1)}"


def exactly(count: int | None) -> str:
    """All the digits of a count that `short_count` rounds, while a line can hold them."""
    return f"{count:,}" if count is not None and _LONG <= count < 10**30 else ""


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def percent(share: Fraction) -> str:
    """Never rounded to all or none."""
    if 0 < share < Fraction(1, 1000):
        return "under 0.1%"
    if Fraction(999, 1000) < share < 1:
        return "over 99.9%"
    return f"{float(share):.1%}".replace(".0%", "%")


def signed(number: int) -> str:
    return f"{number:+,}".replace("-", "−") if number else "0"


def tie_break(rule: str) -> str:
    kind, _, seed = rule.partition(":")
    return f"by a lottery with seed {seed}" if seed else f"by {kind}"


def sentence(error: StableLatticeError) -> str:
    text = str(error)
    return capital(text) + ("" if text.endswith(("?", ".")) else ".")
