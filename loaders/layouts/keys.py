"""Cells of ranks, scores, answers or ticks, as keys of which the lowest is best."""

from __future__ import annotations

import numpy as np

from loaders.files.grid import Integers
from loaders.layouts.layout import Layout
from loaders.tables import terms
from loaders.tables.table import cell_faults
from loaders.tables.values import (
    REFUSED,
    Floats,
    answer,
    is_number,
    is_value,
    numbers,
    says_no_value,
    with_mark,
)
from loaders.tables.vocabulary import folded
from stablelattice.base.names import some

CELLS = {
    "ranks": "ranks (1 is best)",
    "scores": "scores (higher is better)",
    "answers": "answers in words",
    "ticks": "ticks",
}
WHAT_NUMBERS = (
    "numbers do not say what they are: use --cells ranks if 1 is best, --cells scores if higher "
    "is better"
)
_UNREAD = {
    "ranks": "{!r} is not a rank; if it means unacceptable, use --unacceptable",
    "scores": "{!r} is not a score; if it means unacceptable, use --unacceptable",
    "answers": "how good is {!r}? List the acceptable answers, best first, as in --scale yes,maybe",
}
_NO_RANK = (
    "{0!r} is not a rank, which is a whole number from 1; use --unacceptable {0} if it marks "
    "that, or --cells scores if higher is better"
)


def kind_of_cells(layout: Layout, columns: list[int], questions: set[str]) -> str | None:
    """What flags or words say that some columns hold. Numbers alone cannot say."""
    given = layout.options.cells
    filled = [column for column in columns if layout.table.filled[column]]
    cells = {cell for column in filled[:60] for cell in layout.table.sample(column, 60)}
    labels = [cell for cell in cells if not is_number(cell) and not says_no_value(cell)]
    is_worded = bool(labels) and not any(map(is_value, cells))
    are_answers = is_worded and any(answer(label) is not None for label in labels)
    if layout.options.scale or (are_answers and given != "ticks"):
        return "answers"
    if given in CELLS:
        return given
    said = {kind for text in (*questions, *labels) for kind in terms.scale_ends(text)}
    if not cells or (not said and any(map(terms.place_in_words, labels))):
        return "ranks"
    said = said or {kind for text in questions if (kind := terms.cells_named(text))}
    return said.pop() if len(said) == 1 else "answers" if is_worded else None


def keys(layout: Layout, rows: Integers, columns: Integers, cells: str) -> Floats:
    """The key of each of some cells: NaN for no entry, and `REFUSED` for one marked so."""
    body = layout.table.body
    codes = body.codes[rows, columns]
    used = body.distinct(codes)
    if cells in ("ranks", "scores"):
        values = numbers(body, codes, layout.options.decimal, ranks=cells == "ranks")
        values[values == _number(layout.options.unacceptable)] = REFUSED
    else:
        values = np.full(len(body.texts), np.nan)
        values[used] = _answers(layout, body.spell(used), cells)
    unread = {code: body.texts[code] for code in used[np.isnan(values[used])].tolist()}
    refused = {code for code, text in unread.items() if _is_refusal(layout, text)}
    blank = {code for code, text in unread.items() if code in refused or says_no_value(text)}
    values[list(refused)] = REFUSED
    layout.tell_blanks([unread[code] for code in sorted(blank)])
    causes = {c: _UNREAD[cells].format(text) for c, text in unread.items() if c not in blank}
    if cells == "ranks":
        _clear_zeros(layout, values, codes, rows)
        _check_padding(layout, values[used])
        causes |= {c: _NO_RANK.format(body.texts[c]) for c in _no_ranks(values, codes, used)}
    layout.log.add(cell_faults(body, rows, columns, codes, causes.items()))
    values[list(causes)] = np.nan
    if cells == "scores":
        np.negative(values, out=values, where=values != REFUSED)
    return values[codes]


def _number(given: object) -> float:
    text = str(given).strip()
    return float(with_mark(text, ".") or with_mark(text, ",") or "nan")


def _is_refusal(layout: Layout, text: str) -> bool:
    return layout.is_unacceptable(text) or (len(text) > 1 and answer(text) == REFUSED)


def _answers(layout: Layout, texts: list[str], cells: str) -> list[float]:
    found = {text: _answer(layout, text, cells) for text in texts}
    best_first = sorted((text for text in texts if found[text] < REFUSED), key=found.__getitem__)
    if cells == "answers" and best_first:
        refused = [repr(text) for text in texts if found[text] == REFUSED]
        told = f"read {some(list(map(repr, best_first)))} as acceptable, best first"
        told += f", and {some(refused)} as unacceptable" if refused else ""
        layout.notice(f"{told}; if wrong, use --scale")
    return list(found.values())


def _answer(layout: Layout, text: str, cells: str) -> float:
    """By `--scale`, or else by the word's usual meaning."""
    scale, usual = list(map(folded, layout.options.answers)), answer(text)
    if folded(text) in scale:
        return scale.index(folded(text))
    if says_no_value(text) or layout.is_unacceptable(text):
        return np.nan
    if scale or usual == REFUSED:
        return REFUSED
    if cells == "ticks":
        return REFUSED if text == "0" else 0
    return np.nan if usual is None else usual


def _clear_zeros(layout: Layout, values: Floats, codes: Integers, rows: Integers) -> None:
    """Among ranks 0 is for no rank, unless it may as well be the best of ranks from 0."""
    if not (values == 0).any():
        return
    table = layout.table
    owners = rows if layout.one_row_each else table.body.codes[rows, table.having("agents")[0]]
    zeros = np.bincount(owners, values[codes] == 0)[np.unique(owners)]
    has_gaps = layout.one_row_each and len(codes) < len(zeros) * len(layout.columns)
    if zeros.min() >= 1 and (zeros.max() == 1 or has_gaps):
        scale = ",".join(f"{rank:g}" for rank in np.unique(values[np.isfinite(values)])[:50])
        raise table.refusal(
            "every list has a 0, which may be its best rank or mean no rank; "
            f"say which with --scale {scale} or --unacceptable 0"
        )
    values[values == 0] = np.nan
    layout.notice("read the rank 0 as an empty cell")


def _check_padding(layout: Layout, ranks: Floats) -> None:
    """Surveys write 99 for no answer."""
    used: list[float] = np.unique(ranks[ranks < REFUSED]).tolist()
    *others, last = [0.0, *used]
    if last in (99, 999, 9999) and len(others) > 1 and 3 * others[-1] < last:
        scale = ",".join(f"{rank:g}" for rank in [*others[1:], last])
        raise layout.table.refusal(
            f"{last:g} may mean no rank, or be the worst; "
            f"say which with --unacceptable {last:g} or --scale {scale}"
        )


def _no_ranks(values: Floats, codes: Integers, used: Integers) -> list[int]:
    """Ranks are whole and start at 1. A tie may also share the mean of its places, such as 2.5."""
    used = used[np.isfinite(values[used])]
    odd = used[(values[used] < 1) | (values[used] % 1 > 0)]
    if not odd.size:
        return []
    is_shared = np.bincount(codes, minlength=len(values))[odd] > 1
    return list(odd[~(is_shared & (values[odd] > 1) & (values[odd] % 1 == 0.5))].tolist())
