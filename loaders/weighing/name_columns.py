"""The ways to read a table whose cells name partners."""

from __future__ import annotations

from loaders.base.roster import OTHER
from loaders.layouts.choices import Choices, Places, WholeLists
from loaders.layouts.doubts import two_rankings
from loaders.tables import cell_lists, terms
from loaders.tables.values import answer, is_number, is_value
from loaders.tables.vocabulary import ANSWERS, FALLBACK, TICK
from loaders.weighing.clues import Candidate, Clues
from loaders.weighing.ledger import asks_for_no_wish

_MOST_COLUMNS = 2000


def candidates(clues: Clues, only_headed: bool) -> list[Candidate]:
    """Columns headed as choices or numbered alike; or else lists, or choices from left to right."""
    table, places = clues.table, _headed(clues)
    if any(table.filled[column] for column in places):
        return [_by_headings(clues, places)]
    if only_headed:
        return []
    families = terms.numbered_alike({column: table.headings[column] for column in clues.columns})
    is_named = 0 in map(terms.agent_heading_rank, table.headings[:200])
    numbered = [
        _choices(clues, family)
        for family in families
        if any(table.filled[column] for column in family)
        and (is_named or clues.first not in family)
    ]
    if any(candidate.support for candidate in numbered):
        return numbered
    naming = _naming(clues)
    are_tiers = all(answer(table.headings[column]) is not None for column in naming)
    filled = [column for column in naming if table.filled[column]]
    if not (filled and are_tiers) and (lists := _list_columns(clues, filled)):
        return [_lists(clues, column) for column in lists]
    naming.sort(key=lambda column: _lateness(table.headings[column]))
    in_order = _choices(clues, {column: n for n, column in enumerate(naming, 1)}, is_guess=True)
    if in_order.support:
        return [in_order]
    return [*numbered, _choices(clues, places) if places else in_order]


def _lateness(heading: str) -> float:
    """`Favourite` leads, `Maybe` follows `Yes`, and `Backup` ends, wherever their columns are."""
    if terms.is_first_wish(heading):
        return -1
    return len(ANSWERS) if terms.says(heading, FALLBACK) else answer(heading) or 0


def _choices(clues: Clues, places: Places, is_guess: bool = False) -> Candidate:
    support = sum(map(clues.names, list(places)[:60]))
    return Candidate(Choices(*clues.context, places, is_guess), support)


def _lists(clues: Clues, column: int) -> Candidate:
    is_said = terms.is_list_heading(clues.table.headings[column]) and not clues.options.has_numbers
    return Candidate(WholeLists(*clues.context, column), len(clues.cells(column)), is_said)


def _by_headings(clues: Clues, places: Places) -> Candidate:
    """A flag meant for the other side's matrix need not stop a table that is plainly of names."""
    first, *others = places
    heading = clues.table.headings[first]
    is_one_place = any(map(terms.place_in_words, (heading, terms.question_and_option(heading)[1])))
    if not others and not is_one_place and _with_several(clues, first):
        return _lists(clues, first)
    cells = [cell for column in list(places)[:5] for cell in clues.cells(column)]
    found = _choices(clues, places)
    if clues.options.has_numbers:
        return found._replace(is_said=any(map(clues.known.is_named_in, cells)))
    is_sure = any(terms.is_sure_choice(clues.table.headings[column]) for column in places)
    are_places = all(map(is_value, cells)) and not all(map(is_number, cells))
    return found._replace(is_said=bool(cells) and (is_sure or not are_places))


def _headed(clues: Clues) -> Places:
    """`Rank [2041]` is about a partner, unless the places begin where places do."""
    headings = clues.table.headings
    by_place: dict[int, list[int]] = {}
    for column in clues.columns:
        if found := terms.choice_heading(headings[column]):
            by_place.setdefault(found[0], []).append(column)
    first = min(by_place, default=0)
    if first > 2 and not terms.is_sure_choice(headings[by_place[first][0]]):
        return {}
    return {_one_of(clues, by_place[place]): place for place in sorted(by_place)}


def _one_of(clues: Clues, columns: list[int]) -> int:
    """`Why is it your first choice?` is headed as a choice too, but nobody is named in it."""
    table = clues.table
    columns = [column for column in columns if table.filled[column]] or columns[:1]
    if len(columns) > 1:
        columns = (
            [column for column in columns if clues.names(column)]
            or [column for column in columns if table.look(column) == "number"]
            or [min(columns, key=lambda column: len(table.headings[column]))]
        )
    if len(columns) > 1:
        raise two_rankings(table, [[column] for column in columns])
    return columns[0]


def _naming(clues: Clues) -> list[int]:
    """The columns after the agents' that name partners, or have no heading to say otherwise."""
    after = [column for column in clues.columns[:_MOST_COLUMNS] if column > clues.first]
    found = [column for column in after if _may_be_choice(clues, column)]
    if found and clues.is_open:
        between = (column for column in after if found[0] <= column <= found[-1])
        return [c for c in between if c in found or clues.table.look(c) == "text"]
    return found


def _may_be_choice(clues: Clues, column: int) -> bool:
    heading, look = clues.table.headings[column], clues.table.look(column)
    if not heading or heading.isdecimal():
        return look not in ("time", "address")
    is_of_agents = terms.agent_heading_rank(heading) is not None
    if is_of_agents and terms.side_named(heading) != OTHER[clues.side]:
        return False
    if asks_for_no_wish(heading):
        return False
    is_plain_wish = len(terms.words(heading)) == 1 and terms.is_list_heading(heading)
    is_plain_wish |= len(clues.columns) < 4 and clues.table.unread() == [clues.first, column]
    is_named = look == "text" or clues.options.cells == "names"
    return clues.names(column) > 0 or (is_plain_wish and clues.is_open and is_named)


def _list_columns(clues: Clues, naming: list[int]) -> list[int]:
    """Among several columns of names, a few cells with more than one are only ties."""
    if len(naming) > 1 and not any(clues.table.headings):
        return []
    found = []
    for column in clues.columns[:200]:
        if (is_asked := _asks_for_list(clues, column)) or column in naming:
            several = _with_several(clues, column)
            is_usual = 2 * several > len(clues.cells(column))
            found += [column] if is_usual or (several and (is_asked or len(naming) < 2)) else []
    return found


def _asks_for_list(clues: Clues, column: int) -> bool:
    """Microsoft Forms ends every ranking with a semicolon, whatever the question."""
    heading = clues.table.headings[column]
    is_from_form = all(cell.endswith(";") for cell in clues.table.sample(column, 20))
    is_asked = is_from_form or terms.is_list_heading(heading) or terms.says(heading, TICK)
    return is_asked and not terms.is_against_wish(heading)


def _with_several(clues: Clues, column: int) -> int:
    """How many of a column's first cells hold several names. `2,3` may be two ids."""
    cells = [c for c in clues.cells(column) if not is_value(c) or ("," in c and not clues.is_open)]
    if clues.is_open:
        cells = cell_lists.with_plain_mark(cells)
        marks = cell_lists.MARKS + " " * cell_lists.are_spaced(cells)
        return sum(cell_lists.items(cell, marks) != [cell] for cell in cells)
    strangers = (cell for cell in cells if cell not in clues.known)
    return sum(bool(clues.known.names_in(cell)) for cell in strangers)
