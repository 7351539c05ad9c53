"""What a cell looks like, and its value: `2.0`, `2nd`, `0,5`, `1 234,5`, `85%`, `maybe`."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from loaders.files.grid import Grid, Integers
from loaders.tables.terms import place_in_words, words
from loaders.tables.times import is_time
from loaders.tables.vocabulary import ANSWERS, BLANKS, REFUSALS, folded
from stablelattice.base.errors import InputError

Floats = NDArray[np.float64]

REFUSED = math.inf
"""The key of a partner who was marked unacceptable, and not just left out."""

_DECLINED = re.compile(r"no (\w+ )?choice|not (interested|acceptable)|unacceptable")
_ANSWERS = {word: float(n) for n, level in enumerate(ANSWERS) for word in level}
_ANSWERS |= dict.fromkeys(REFUSALS, REFUSED)
_LABELLED = re.compile(r"([0-9]+) ?[-–=:(] ?[^\W\d]\D*")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{others}]\d{{3}})+([{mark}]\d*)?")
    for mark, others in ((".", ", '’"), (",", ". '’"))
}
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")
_DIGITS = re.compile(r"\d\D{0,12}\d")
_BROKEN = re.compile(r"#(N/A|[A-Z/0_]+[!?]|FORMULA-WITH-NO-VALUE)")
_NOT_PLAIN = re.compile(r"[^-+.eE0-9\0]")


@lru_cache(maxsize=4096)
def says_no_value(text: str) -> bool:
    """Whether this is a usual way to write an empty cell. It may be a name all the same."""
    return folded(text) in BLANKS or bool(_DECLINED.fullmatch(text.casefold()))


def answer(text: str) -> float | None:
    """The key of an answer such as `yes`, `maybe` or `conflict`; the lowest is best."""
    if text.casefold() in ("(ok)", "(yes)"):  # As polls write `if need be`.
        text = "if need be"
    return _ANSWERS.get(" ".join(words(text)) or text)


def is_broken(text: str) -> bool:
    """Whether this is a spreadsheet's error, such as `#N/A`."""
    return bool(_BROKEN.fullmatch(text))


def with_mark(text: str, mark: str) -> str | None:
    """The number in Python's spelling, if `text` is one where `mark` is the decimal mark."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if text.endswith("%"):
        number = with_mark(text.rstrip("% "), mark)
        return f"{number}e-2" if number and "e" not in number.lower() else None
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-+\d{mark}]", "", text)
    elif {".": ",", ",": "."}[mark] in text:
        return None
    text = text.replace(mark, ".")
    return text if _PLAIN.fullmatch(text) else None


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    if text[:1].isalpha():
        return False
    return bool(_PLAIN.fullmatch(text) or with_mark(text, ".") or with_mark(text, ","))


def is_value(text: str) -> bool:
    """Whether this could be a rank or a score."""
    return is_number(text) or best_place(text) is not None


def best_place(text: str) -> int | None:
    """The rank in `2nd`, or in `1st, 3rd` for a partner who was ticked twice."""
    parts = re.split(r"[,;] ?(?=.)", text) if not place_in_words(text) else [text]
    places = [place_in_words(part) or 0 for part in parts]
    return min(places) or None if parts == [text] or not all(map(is_number, parts)) else None


@lru_cache(maxsize=4096)
def look(text: str) -> str:
    """One of number, time, place, address, blank, answer and text."""
    if is_number(text):
        return "number"
    if _DIGITS.search(text) and is_time(text):
        return "time"
    if place_in_words(text) is not None:
        return "place"
    if _ADDRESS.fullmatch(text):
        return "address"
    return "blank" if says_no_value(text) else "text" if answer(text) is None else "answer"


def shape(text: str) -> str:
    """What codes such as S014 and S7 have in common: the text, with 0 for each number."""
    return re.sub(r"\d+", "0", text)


def usual_look(cells: Iterable[str]) -> str:
    """The look of most of the cells that say anything."""
    looks = Counter(look(cell) for cell in cells)
    del looks["blank"]
    return looks.most_common(1)[0][0] if looks else "blank"


def numbers(grid: Grid, codes: Integers, decimal: str | None, ranks: bool = False) -> Floats:
    """The number for each code of the grid that is among `codes`; NaN if it is none.

    `1,234` is read as the other numbers show. If they do not, and it matters, the user must say.
    """
    used = grid.distinct(codes)
    texts = grid.spell(used)
    table = np.full(len(grid.texts), np.nan)
    mark = {"point": ".", "comma": ","}.get(decimal or "")
    plain = _all_plain(texts, mark, grid.separator)
    table[used] = _each(grid, texts, mark, ranks) if plain is None else plain
    table[np.isinf(table)] = np.nan
    return table


def _all_plain(texts: list[str], mark: str | None, separator: str | None) -> Floats | None:
    """The quick way, for texts that are all plain numbers whose point is surely decimal."""
    if mark == "," or (mark is None and separator == ";") or _NOT_PLAIN.search("\0".join(texts)):
        return None
    try:
        return np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None


def _each(grid: Grid, texts: list[str], mark: str | None, ranks: bool) -> Floats:
    marks = mark or _likely_marks(grid, texts)
    readings = [np.array([float(_read(text, m, mark) or "nan") for text in texts]) for m in marks]
    orders = [np.unique(values, return_inverse=True)[1] for values in readings]
    if not np.array_equal(orders[0], orders[-1]):
        raise _doubt(grid, texts, "say which with --decimal point or --decimal comma")
    values = readings[0]
    for index in np.flatnonzero(np.isnan(values)):
        if ranks:
            values[index] = best_place(texts[index]) or np.nan
        elif labelled := _LABELLED.fullmatch(texts[index]):
            values[index] = float(labelled[1])
    return values


def spelt_plainly(grid: Grid, texts: list[str]) -> list[str]:
    """Numbers in Python's spelling, for where their values matter and not just their order."""
    marks = _likely_marks(grid, texts)
    if len(marks) > 1:
        raise _doubt(grid, texts, "write it with no thousands mark, or with one more decimal")
    return [_read(text, marks) or text for text in texts]


def _read(text: str, mark: str, only: str | None = None) -> str | None:
    """People who fill in one form may each use their own mark."""
    return with_mark(text, mark) or (None if only else with_mark(text, ",."[mark == ","]))


def _doubtful(texts: list[str]) -> list[str]:
    marked = (text for text in texts if "," in text or "." in text)
    return [text for text in marked if with_mark(text, ".") and with_mark(text, ",")]


def _likely_marks(grid: Grid, texts: list[str]) -> str:
    """The decimal mark that the texts show, or both if they do not and it could be either."""
    doubtful = _doubtful(texts)
    if not doubtful:
        return "."
    shown = [
        m for m, o in (".,", ",.") if any(with_mark(t, m) and not with_mark(t, o) for t in texts)
    ]
    if len(shown) == 1:
        return shown[0]
    return ".," if grid.separator == ";" or any("," in text for text in doubtful) else "."


def _doubt(grid: Grid, texts: list[str], advice: str) -> InputError:
    text = _doubtful(texts)[0]
    row, column = np.argwhere(grid.codes == grid.texts.index(text))[0]
    return grid.refusal(f"{text!r} may be a decimal or be in thousands; {advice}", row, column)
