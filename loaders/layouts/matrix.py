"""Options across: a row for each agent, a column for each partner, and ranks or scores."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Integers
from loaders.layouts import doubts
from loaders.layouts.keys import CELLS, WHAT_NUMBERS, keys, kind_of_cells
from loaders.layouts.layout import Entries, Layout, Log
from loaders.tables import terms
from loaders.tables.table import Table
from loaders.tables.values import is_number, is_value, says_no_value

Heading = tuple[str, str]
"""A question, perhaps empty, and the partner that it asks about."""


def option_columns(
    table: Table, columns: list[int], partners: Container[str]
) -> dict[int, Heading]:
    """The columns that ask about a partner, with any others under the same question."""
    readings = {column: terms.readings(table.headings[column]) for column in columns}
    found = {
        column: reading
        for column, ways in readings.items()
        if (reading := next((way for way in ways if way[1] in partners), None))
    }
    for holds in (has_values, has_answers):
        answered: set[str] = set()
        for column, (question, _) in found.items():
            if question not in answered and holds(table, column):
                answered.add(question)
        if answered:
            found = {column: way for column, way in found.items() if way[0] in answered}
            break
    questions = {question for question, _ in found.values() if question}
    for column, ways in readings.items():
        for way in ways:
            if way[0] in questions:
                found.setdefault(column, way)
    return dict(sorted(found.items()))


def has_values(table: Table, column: int) -> bool:
    cells = [cell for cell in table.sample(column, 20) if not says_no_value(cell)]
    return 2 * sum(map(is_value, cells)) >= len(cells) > 0


def has_answers(table: Table, column: int) -> bool:
    return table.look(column) == "answer" or _repeats_heading(table, column)


def _repeats_heading(table: Table, column: int) -> bool:
    """Some forms write a ticked box as its option."""
    options = [option for _, option in terms.readings(table.headings[column])]
    return bool(table.filled[column]) and all(cell in options for cell in table.sample(column, 20))


def _is_for_names(heading: str) -> bool:
    return terms.agent_heading_rank(heading) == 0


class _Named:
    """The spellings that name a partner."""

    def __init__(self, partners: Roster) -> None:
        self.partners = partners

    def __contains__(self, text: object) -> bool:
        return self.partners.find(str(text)) is not None


class Matrix(Layout):
    """`found` has its columns as far as they are known, among those that are `allowed`.

    Where there is no list of partners, `questions` are what it asks about them.
    """

    flag = "--cells ranks or --cells scores"

    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        log: Log,
        allowed: list[int],
        found: dict[int, Heading],
        questions: list[str],
    ) -> None:
        super().__init__(table, options, log)
        self.allowed, self.found, self.questions = allowed, found, questions
        self.columns, self.cells = list(found), ""

    def take(self) -> None:
        """A header has a word or nothing in its corner, so a row of numbers alone is data."""
        table, headings = self.table, self.table.headings
        is_bare = all(is_number(cell) or says_no_value(cell) for cell in headings if cell)
        counts_from_corner = headings[0] == "0" and terms.is_run(headings)
        if not any(headings) or (is_bare and headings[0] and not counts_from_corner):
            raise table.refusal(
                "a table of numbers with no header: use --cells names if each row is an agent "
                "and its choices, or --layout r if each column is an agent's (each row: add "
                "--agents rows)"
            )
        if self.questions == [""]:
            for column in doubts.on_another_scale(table, self.columns, self.options.cells):
                self.columns.remove(column)
                del self.found[column]
                if [c for c in table.free() if _is_for_names(table.headings[c])] == [column]:
                    continue
                self.notice(f"left out {table.label(column)}, whose numbers are on another scale")
                table.leave_out([column], "numbers on another scale")

    def describe(self) -> str:
        return f"a matrix of {CELLS.get(self.cells, 'ranks or scores')}"

    def spellings(self) -> list[str]:
        return [partner for _, partner in self.found.values()]

    def entries(self, rows: Integers, partners: Roster) -> Entries:
        table = self.table
        allowed = [column for column in self.allowed if column not in table.roles]
        found = option_columns(table, allowed, _Named(partners))
        if not found and partners.names and any(map(table.sample, table.free())):
            theirs, ours = ("columns", "rows") if table.body.turned else ("rows", "columns")
            raise table.refusal(
                f"no heading names a {partners.kind}; if the {partners.kinds} are in {theirs}, use "
                f"--agents {ours}, and if the cells are their names, use --cells names"
            )
        self.cells = self._kind_of_cells(found)
        numbers = self._partner_numbers(found, partners)
        table.claim(found, self.cells)
        self._check_other_columns(partners, len(numbers))
        columns = np.array(list(numbers), np.int32)
        down, across = np.nonzero(table.body.codes[:, columns][rows])
        named = np.array(list(numbers.values()), np.int32)[across]
        rows, columns = rows[down], columns[across]
        entries = Entries(rows, columns, named, keys(self, rows, columns, self.cells)).valid()
        questions = {column: found[column][0] for column in numbers}
        doubts.check_matrix(self, entries, questions, self.cells)
        return entries

    def _kind_of_cells(self, found: dict[int, Heading]) -> str:
        table = self.table
        questions = {question for question, _ in found.values()}
        if questions == {""}:
            questions = {table.headings[column] for column in table.having("agents")}
            questions.add(table.body.sheet or "")
        filled = [column for column in found if table.filled[column]][:20]
        if filled and all(_repeats_heading(table, c) and not has_values(table, c) for c in filled):
            return "ticks"
        cells = kind_of_cells(self, list(found), questions)
        if cells is None:
            raise table.refusal(f"{WHAT_NUMBERS}, or --cells names if they are ids, best first")
        if cells in ("ranks", "scores") and not self.options.cells and filled:
            self.notice(f"took this for a matrix of {CELLS[cells]}; if wrong, use --cells")
        if cells == "scores" and self.options.unacceptable is None:
            texts = {cell for column in filled for cell in table.sample(column)}
            if "0" in texts and (not self.options.cells or texts <= {"0", "1"}):
                self.notice("a score of 0 is acceptable; if it is not, use --unacceptable 0")
        return cells

    def _partner_numbers(self, found: dict[int, Heading], partners: Roster) -> dict[int, int]:
        table = self.table
        numbers = dict(
            zip(found, partners.numbers([way[1] for way in found.values()]), strict=True)
        )
        times = Counter(number for column, number in numbers.items() if table.filled[column])
        for column, number in numbers.items():
            if not table.filled[column]:
                continue
            if number < 0:
                self.log.add([table.head.fault(partners.why_not(found[column][1]), 0, column)])
            elif times.pop(number, 0) > 1:
                twins = table.describe([c for c in numbers if numbers[c] == number])
                cause = f"{twins} are about the same {partners.kind}; {doubts.PICK_ONE}"
                self.log.add([table.head.fault(cause, 0, column)])
        return {column: n for column, n in numbers.items() if n >= 0}

    def _check_other_columns(self, partners: Roster, covered: int) -> None:
        """A column of numbers under an unknown heading may be a partner's, misspelt or missing."""
        table = self.table
        options = [column for column, role in table.roles.items() if role == self.cells]
        first, last = min(options, default=0), max(options, default=0)
        is_plain = not any(question for question, _ in self.found.values())
        for column in table.free():
            heading = table.headings[column]
            is_index = terms.is_index_heading(heading) and column < first
            is_fact = terms.is_about_agent(heading)
            if is_fact and self.questions == [""] and len(terms.words(heading)) > 1:
                self.notice(f"took {table.label(column)} for no {partners.kind}, by its heading")
            if is_index or is_fact or not has_values(table, column):
                continue
            may_be_missed = (
                covered < len(partners.names) or first < column < last or is_number(heading)
            )
            if self.cells == "ranks" and not may_be_missed:
                may_be_missed = doubts.complete_rankings(table, options, [column])
            if not heading or (is_plain and may_be_missed):
                why = partners.why_not(heading) if heading else "these numbers have no heading"
                self.log.add([table.head.fault(f"{why} (--ignore leaves a column out)", 0, column)])
            else:
                self.notice(f"{table.label(column)} names no {partners.kind}, and is ignored")
