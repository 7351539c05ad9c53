"""Options across: a row for each agent, a column for each partner, and ranks or scores."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container
from itertools import islice

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.grid import Integers
from loaders.layouts.layout import Entries, Layout, Log
from loaders.tables import terms
from loaders.tables.table import Known, Table
from loaders.tables.values import is_number, is_value, says_no_value
from stablelattice.base.names import some

Heading = tuple[str, str]
"""A question, perhaps empty, and the partner that it asks about."""


def option_columns(table: Table, partners: Container[str]) -> dict[int, Heading]:
    """The columns that ask about a partner, with any others under the same question."""
    readings = {column: terms.readings(table.headings[column]) for column in table.free()}
    found = {
        column: reading
        for column, ways in readings.items()
        if (reading := next((way for way in ways if way[1] in partners), None))
    }
    with_values: set[str] = set()
    for column, (question, _) in found.items():
        if question not in with_values and _has_values(table, column):
            with_values.add(question)
    if with_values:
        found = {column: way for column, way in found.items() if way[0] in with_values}
    questions = {question for question, _ in found.values() if question}
    for column, ways in readings.items():
        for way in ways:
            if way[0] in questions:
                found.setdefault(column, way)
    return dict(sorted(found.items()))


def _has_values(table: Table, column: int) -> bool:
    cells = [cell for cell in table.sample(column, 20) if not says_no_value(cell)]
    return 2 * sum(map(is_value, cells)) >= len(cells) > 0


class _Named:
    """The spellings that name a partner."""

    def __init__(self, partners: Roster) -> None:
        self.partners = partners

    def __contains__(self, text: object) -> bool:
        return self.partners.find(str(text)) is not None


class Matrix(Layout):
    def __init__(self, table: Table, options: ReadOptions, known: Known, log: Log) -> None:
        super().__init__(table, options, log)
        self.found = option_columns(table, known if known.grids else self._asked())
        self.found = {c: way for c, way in self.found.items() if way[0] or self._may_be_option(c)}
        self.columns = list(self.found)
        self.cells = options.cells or ""

    def _asked(self) -> set[str]:
        """With no list of the partners, they are whatever the table asks for a number about."""
        table = self.table
        headings = [table.headings[c] for c in table.free()[1:] if _has_values(table, c)]
        by_question: dict[str, set[str]] = {}
        for question, option in map(terms.question_and_option, headings):
            if option:
                by_question.setdefault(question, set()).add(option)
        asked = [q for q in by_question if len(by_question[q]) > 1] or list(by_question)
        asked = [q for q in asked if terms.is_list_heading(q)] or asked
        if len(asked) > 1:
            cause = f"the preferences could be under {some([repr(q) for q in asked])}"
            raise table.refusal(f"{cause}; leave out the wrong ones with --ignore")
        if asked:
            return by_question[asked[0]]
        return {heading for heading in headings if heading and not terms.is_about_agent(heading)}

    def _may_be_option(self, column: int) -> bool:
        """A corner may hold anything, even a partner's name."""
        is_corner = (
            column == 0 and self.table.free()[0] == 0 and len(self.found) == len(self.table.free())
        )
        return not is_corner or "agents" in self.table.roles.values()

    def describe(self) -> str:
        best = "1 is best" if self.cells == "ranks" else "higher is better"
        return f"a matrix of {self.cells} ({best})"

    def spellings(self) -> list[str]:
        return [partner for _, partner in self.found.values()]

    def entries(self, rows: Integers, partners: Roster) -> Entries:
        table = self.table
        found = option_columns(table, _Named(partners))
        if not found and partners.names and any(map(table.sample, table.free())):
            theirs, ours = ("columns", "rows") if table.body.turned else ("rows", "columns")
            raise table.refusal(
                f"no heading names a {partners.kind}; if the {partners.kind}s are in {theirs}, use "
                f"--agents {ours}, and if the cells are their names, use --cells names"
            )
        self.cells = self.cells or self._kind_of_cells(found)
        numbers = self._partner_numbers(found, partners)
        table.claim(found, self.cells)
        self._check_other_columns(partners, len(numbers))
        columns = np.array(list(numbers), np.int32)
        down, across = np.nonzero(table.body.codes[:, columns][rows])
        named = np.array(list(numbers.values()), np.int32)[across]
        rows, columns = rows[down], columns[across]
        return Entries(rows, columns, named, self.keys(rows, columns, self.cells)).valid()

    def _kind_of_cells(self, found: dict[int, Heading]) -> str:
        """Numbers alone cannot say which way is better, so only words decide it."""
        table = self.table
        cells = {cell for column in islice(found, 1000) for cell in table.sample(column)}
        labels = [cell for cell in cells if not is_number(cell)]
        questions = {question for question, _ in found.values()}
        if questions == {""}:
            questions = {table.headings[c] for c, role in table.roles.items() if role == "agents"}
            questions.add(table.body.sheet or "")
        said = {kind for text in (*questions, *labels) for kind in terms.scale_ends(text)}
        if not cells or (not said and any(map(terms.place_in_words, labels))):
            return "ranks"
        said = said or {kind for text in questions if (kind := terms.cells_named(text))}
        if len(said) == 1:
            self.cells = said.pop()
            self.notice(f"took this for {self.describe()}; if wrong, use --cells")
            if self.cells == "scores" and "0" in cells and self.options.unacceptable is None:
                self.notice("a score of 0 is acceptable; if it is not, use --unacceptable 0")
            return self.cells
        raise table.refusal(
            "numbers do not say what they are: use --cells ranks if 1 is best, --cells scores if "
            "higher is better, or --cells names if they are the partners' ids, best first"
        )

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
                cause = f"{twins} are about the same {partners.kind}; leave one out with --ignore"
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
            if is_index or not _has_values(table, column) or terms.is_about_agent(heading):
                continue
            may_be_missed = (
                covered < len(partners.names) or first < column < last or is_number(heading)
            )
            if not heading or (is_plain and may_be_missed):
                why = partners.why_not(heading) if heading else "these numbers have no heading"
                self.log.add([table.head.fault(f"{why} (--ignore leaves a column out)", 0, column)])
            else:
                self.notice(f"{table.label(column)} names no {partners.kind}, and is ignored")
