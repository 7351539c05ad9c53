"""Checks of what a layout produced. Each stops where another reading fits as well or better."""

from __future__ import annotations

import math
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loaders.base.roster import Roster
from loaders.files.grid import Integers
from loaders.layouts.layout import Entries, Layout
from loaders.tables import cell_lists, terms
from loaders.tables.table import SAMPLE, Table
from loaders.tables.values import REFUSED, Floats, is_value, numbers
from loaders.tables.vocabulary import MAY_TICK, MERIT, PERIOD
from stablelattice.base.errors import InputError
from stablelattice.base.names import in_natural_order, some

PICK_ONE = "pick one with --ranking and a word of its heading, or leave one out with --ignore"
_LIST_THEM = "list the names in a file, and give it with --quotas"

_MAY_BE_ONE = "; if they are one, use --ranking all"
_MOST_ENTRIES = 5000
"""Of a larger table only so many are looked at."""
_MOST_CUTS = 60
_SURPRISE = 4
"""In bits: what happens by chance once in 16 times is taken to have a cause."""


def two_rankings(table: Table, parts: list[list[int]], advice: str = "") -> InputError:
    where = "; ".join(map(table.describe, parts))
    return table.refusal(f"there are separate rankings, each a market: {where}; {PICK_ONE}{advice}")


def check_matrix(layout: Layout, entries: Entries, questions: dict[int, str], cells: str) -> None:
    """A matrix may be two rankings side by side, or have its agents in columns."""
    first = _first(entries)
    if cells == "ranks" and not _ties(first.rows, first.keys):
        return
    if layout.options.ranking != "all" and (parts := _separate(first, questions, cells)):
        raise two_rankings(layout.table, parts, _MAY_BE_ONE)
    is_plain = cells == "ranks" and not any(questions.values()) and not layout.options.agents
    if is_plain and _fits_columns_better(entries):
        raise which_way(layout.table, "the rows have ties that the columns do not")


def _separate(entries: Entries, questions: dict[int, str], cells: str) -> list[list[int]]:
    """The columns of each question, or of each half in which the ranks start again."""
    columns, asked = list(questions), list(dict.fromkeys(questions.values()))
    if len(asked) > 1:
        blocks = np.array([asked.index(questions[column]) for column in entries.columns.tolist()])
        within = _ties(entries.rows * len(asked) + blocks, entries.keys)
        if cells != "ranks" or 2 * within < _ties(entries.rows, entries.keys):
            return [[column for column in columns if questions[column] == each] for each in asked]
    for cut in range(2, len(columns) - 1) if cells == "ranks" and len(columns) < _MOST_CUTS else ():
        if _starts_again(entries.rows, entries.columns >= columns[cut], entries.keys):
            return [columns[:cut], columns[cut:]]
    return []


def _fits_columns_better(entries: Entries) -> bool:
    if not _is_ranking(entries.keys[entries.columns == entries.columns[0]]):
        return False
    rows, columns, ranks = entries.rows, entries.columns, entries.keys
    across, down = _ties(rows, ranks), _ties(columns, ranks)
    is_odd = across > 3 or not all(map(_is_ranking, _lists(rows, ranks)))
    return 3 * down < across and is_odd and all(map(_is_ranking, _lists(columns, ranks)))


def which_way(table: Table, evidence: str) -> InputError:
    return table.refusal(
        f"{evidence}, so each column may be an agent's; say which with --agents columns or "
        "--agents rows (for one side alone, as in --agents workers=columns)"
    )


def check_long(layout: Layout, entries: Entries) -> None:
    """Ranks that start again for each value of another column are separate rankings."""
    table, codes = layout.table, layout.table.body.codes
    for column in table.unread() if layout.options.ranking is None else ():
        first = _first(entries)
        labels, blocks = np.unique(codes[first.rows, column], return_inverse=True)
        if _starts_again(codes[first.rows, table.having("agents")[0]], blocks, first.keys):
            cause = f"{some(table.body.spell(labels))} are separate rankings, each a market"
            raise table.refusal(f"{cause}; pick one with --ranking{_MAY_BE_ONE}", column)


def check_choices(layout: Layout, entries: Entries, partners: Roster, is_guess: bool) -> None:
    """Choices may run down the columns, be a tick box to each column, or be two rankings."""
    table, options, first = layout.table, layout.options, _first(entries)
    repeats = _ties(first.rows, first.partners)
    labels = [cell for column in table.having("agents") for cell in table.sample(column)]
    may_turn = not options.agents and all(is_value(cell) or partners.find(cell) for cell in labels)
    is_named = any(terms.agent_heading_rank(heading) is not None for heading in table.headings)
    is_bare = is_guess and all(table.headings) and not is_named
    if may_turn and is_bare and not any(map(is_value, labels + table.headings)):
        raise which_way(table, f"the first column names {partners.kinds}, as the others do")
    if repeats > 1 and may_turn and not _ties(first.columns, first.partners):
        raise which_way(table, "the rows name a partner twice and the columns never do")
    named = [set(own.tolist()) for own in _lists(first.columns, first.partners)]
    columns = np.unique(first.columns).tolist()
    are_boxes = len(first.rows) > 2 * len(named) > 4 and all(len(own) == 1 for own in named)
    if are_boxes and not options.cells:
        cause = f"each of {table.describe(columns)} holds one name, as tick boxes do"
        raise table.refusal(f"{cause}; use --cells ticks, or --cells names if they are in order")
    if options.ranking or not 1 < len(named) < _MOST_CUTS:
        return
    times = 2 if is_guess and any(table.headings) else 4
    is_large = len(first.rows) >= times * sum(map(len, named)) and min(map(len, named)) > 1
    is_dense = len(first.rows) > 2 * len(set[int]().union(*named))
    for cut in range(1, len(named)):
        left, right = named[:cut], named[cut:]
        is_apart = set[int]().union(*left).isdisjoint(set[int]().union(*right))
        is_apart &= is_large or (1 < cut < len(named) - 1 and is_dense)
        if is_apart and all(a & b for half in (left, right) for a, b in pairwise(half)):
            raise two_rankings(table, [columns[:cut], columns[cut:]], _MAY_BE_ONE)


def check_periods(layout: Layout, is_sure: bool) -> None:
    """Choices for the morning and for the afternoon are not one list."""
    periods: dict[object, list[int]] = {}
    for column in layout.columns[:_MOST_CUTS]:
        said = terms.words(heading := layout.table.headings[column])
        own = PERIOD.intersection(said) if is_sure else terms.says(heading, PERIOD) and said
        periods.setdefault(own or None, []).append(column)
    if len(periods) > 1 and None not in periods and not layout.options.ranking:
        raise two_rankings(layout.table, list(periods.values()), _MAY_BE_ONE)


def are_ticked(table: Table, column: int, entries: Entries, partners: list[str]) -> bool:
    """A form writes ticked boxes in its own order, so their lists never disagree."""
    first, heading = _first(entries), table.headings[column]
    lists = {tuple(own.tolist()) for own in _lists(first.rows, first.partners)}
    pairs = {pair for own in lists for pair in pairwise(own)}
    if not pairs or min(map(len, lists)) == len(partners) or _ties(first.rows, first.keys):
        return False
    is_asked = terms.is_list_heading(heading)
    may_tick, bits = terms.says(heading, MAY_TICK) and not is_asked, 0.0
    if len({len(own) if is_asked else own for own in lists}) > 1 and _agree(pairs):
        letters = {name: n for n, name in enumerate(in_natural_order(partners))}
        is_alphabetical = all(letters[partners[a]] < letters[partners[b]] for a, b in pairs)
        compared = [pair for own in lists for pair in combinations(own[:20], 2)]
        bits = len(compared) - len(set(compared))
        if is_alphabetical or all(a < b for a, b in pairs):
            bits = sum(math.log2(math.factorial(len(own))) for own in lists)
    if not is_asked and (bits >= 2 * _SURPRISE or (may_tick and _agree(pairs))):
        return True
    if may_tick or bits >= (_SURPRISE if is_asked else _SURPRISE / 2):
        why = "are always in one order, as ticked boxes are" if bits else "may be ticked boxes"
        advice = "use --cells ticks if a cell is one tier, or --cells names if it is best first"
        raise table.refusal(f"the names in {table.label(column)} {why}; {advice}", column)
    return False


def _agree(pairs: set[tuple[int, int]]) -> bool:
    order = TopologicalSorter[int]()
    for before, after in pairs:
        order.add(after, before)
    try:
        order.prepare()
    except CycleError:
        return False
    return True


def check_halves(table: Table, column: int, texts: list[str]) -> None:
    """With only commas to go by, `Okafor, Ada` may be one name if its halves are never apart."""
    lists = [cell_lists.items(text, ",") for text in texts[:SAMPLE]]
    if not cell_lists.has_only("".join(texts), ",") or not any(own[1:] for own in lists):
        return
    times = Counter(name for own in lists for name in own)
    is_cased = all(own[0][:1].isupper() for own in lists if own)
    whole = [
        (a, b)
        for (a, b), count in Counter(pair for own in lists for pair in pairwise(own)).items()
        if times[a] == times[b] == count and (count > 5 or (is_cased and b[:1].islower()))
    ]
    if not any(len(own) % 2 for own in lists):
        pairs = [pair for own in lists for pair in zip(own[::2], own[1::2], strict=True)]
        family, given = map(set, zip(*pairs, strict=True))
        is_long = len(pairs) > len(lists) + 1
        if family.isdisjoint(given) and (is_long or len(family) == len(given) == len(set(pairs))):
            whole += pairs
    # With a line for each name, `Okafor, Ada` and `Lind, Per` leave the piece `Ada Lind`.
    inner = [(a, b) for own in lists for a, b in pairwise(own[:-1])]
    ends = {own[-1] for own in lists if own}.isdisjoint(b for _, b in inner)
    if inner[1:] and ends and all(" " in b and b.split()[-1] in times for _, b in inner):
        whole += [(a, b.split()[0]) for a, b in inner]
    if whole:
        raise table.refusal(f"{', '.join(whole[0])!r} may be one name or two; {_LIST_THEM}", column)


def check_words(table: Table, column: int, texts: list[str]) -> None:
    """With only spaces to go by, cells may be lists if the same few words change places."""
    lists = [text.split() for text in texts[:SAMPLE]]
    if cell_lists.has_mark("".join(texts)) or cell_lists.are_spaced(texts):
        return
    places = Counter(word for _, word in {placed for own in lists for placed in enumerate(own)})
    moving = sum(count > 1 for count in places.values())
    if moving and (len(places) <= len(lists) or 4 * moving >= len(places)):
        cause = f"{max(texts[:SAMPLE], key=len)!r} may be one name or several"
        raise table.refusal(f"{cause}; {_LIST_THEM}", column)


def on_another_scale(table: Table, columns: list[int], cells: str | None) -> list[int]:
    """The columns of a matrix whose numbers are unlike the rest, as an age or a sum is."""
    if len(columns) < 3:
        return []
    values, count = _values(table, columns), len(columns)
    ends = [range(at, at + n) for n in range(min(4, count // 2), 0, -1) for at in (0, count - n)]
    between = range(1, count - 1 if count < _MOST_CUTS else 0)
    for odd in (*ends, *(range(n, n + 1) for n in between)):
        rest = np.delete(values, odd, axis=1)
        if all(_is_off_scale(values[:, n], rest, cells) for n in odd):
            kept = [column for n, column in enumerate(columns) if n not in odd]
            return [columns[n] for n in odd] + on_another_scale(table, kept, cells)
    for n in (0, count - 1, *between):
        own, rest = values[:, n], np.delete(values, n, axis=1)
        is_new = not np.isin(own[~np.isnan(own)], rest).all()
        is_headed = is_new and terms.says(table.headings[columns[n]], MERIT)
        if is_headed or _may_be_off_scale(own, rest, "ranks" if n in between else cells):
            cause = f"{table.label(columns[n])} has numbers unlike the rest; if it is no partner's,"
            raise table.refusal(f"{cause} use --ignore, or else list them all with --quotas FILE")
    return []


def complete_rankings(table: Table, columns: list[int], more: list[int]) -> bool:
    """Whether the rows are rankings with some `more` columns, and have gaps without them."""
    values = _values(table, columns + more)
    return all(map(_is_strict, values)) and not all(map(_is_strict, values[:, : len(columns)]))


def is_like_neighbours(table: Table, columns: list[int], column: int) -> bool:
    """Whether a column is among those of scores, and has no number that they lack."""
    if not min(columns, default=column) < column < max(columns, default=column):
        return False
    values = _values(table, [column, *columns])
    own, rest = values[:, 0], values[:, 1:]
    return bool(np.isin(own[~np.isnan(own)], rest).all()) and not all(map(_is_strict, rest))


def _values(table: Table, columns: list[int]) -> Floats:
    codes = table.body.codes[:SAMPLE, columns]
    return numbers(table.body, codes.ravel(), None, ranks=True)[codes]


def _is_off_scale(column: Floats, rest: Floats, cells: str | None) -> bool:
    """Fractions among whole numbers and halves, numbers far past the rest, or the rest's sums."""
    own, others = column[~np.isnan(column)], rest[~np.isnan(rest)]
    if len(own) < 3 or len(others) < 6:
        return False
    is_fractional = 2 * np.count_nonzero(own * 2 % 1) > len(own) and not (others * 2 % 1).any()
    is_sum = len(others) > 2 * len(rest) and np.allclose(column, np.nansum(rest, axis=1))
    most = max(others.max(), rest.shape[1] + 1 if cells == "ranks" else 0)
    return bool(is_fractional or is_sum or own.min() > 2 * most > 0)


def _may_be_off_scale(column: Floats, rest: Floats, cells: str | None) -> bool:
    """Numbers that spoil rows which are rankings without them, or are mostly unlike the rest."""
    own, others = column[~np.isnan(column)], rest[~np.isnan(rest)]
    if len(own) < 3 or not others.size:
        return False
    if all(map(_is_strict, rest)):
        spoilt = sum(not _is_strict(row) for row in np.column_stack([rest, column]))
        return 2 * spoilt >= len(rest)
    odd = (own > others.max(), own < others.min(), own % 1 > (others % 1).any())
    return cells != "ranks" and 4 * int(max(map(np.count_nonzero, odd))) >= 3 * len(own)


def _first(entries: Entries) -> Entries:
    """The acceptable entries of the first rows."""
    return entries.where(np.flatnonzero(entries.keys[:_MOST_ENTRIES] < REFUSED))


def _lists(owners: Integers, values: NDArray[Any]) -> list[NDArray[Any]]:
    order = np.argsort(owners, kind="stable")
    return np.split(values[order], np.flatnonzero(np.diff(owners[order])) + 1)


def _ties(owners: Integers, values: NDArray[Any]) -> int:
    """How many of the values their owner has had before."""
    is_given = values < REFUSED
    return int(is_given.sum()) - len(np.unique(owners[is_given] + 1j * values[is_given]))


def _is_ranking(ranks: Floats) -> bool:
    """Whether these could be places from 1, with or without gaps after ties."""
    ranks = np.sort(ranks[ranks < REFUSED])
    return bool(np.all(ranks <= np.arange(1, len(ranks) + 1)))


def _is_strict(ranks: Floats) -> bool:
    ranks = np.sort(ranks[ranks > 0])
    return np.array_equal(ranks, np.arange(1, len(ranks) + 1))


def _starts_again(owners: Integers, blocks: NDArray[Any], ranks: Floats) -> bool:
    """Whether nearly every owner has a strict ranking from 1 in each of several blocks."""
    groups = owners.astype(np.int64) * (int(blocks.max(initial=0)) + 1) + blocks
    count, people = len(np.unique(groups)), len(np.unique(owners))
    is_split = people > 2 and len(ranks) > count >= 1.8 * people
    return is_split and all(map(_is_strict, _lists(groups, ranks)))
