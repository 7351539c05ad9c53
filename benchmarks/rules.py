"""Every rule at the size of a city, against plain rankings: `python -m benchmarks.rules`.

Each figure is the best of three fresh processes, and algmatch's is one. The row on ties times the
whole command. The others time the lattice from plain lists in memory, with the market's checks.
An argument divides the numbers of students and schools.
"""

from __future__ import annotations

import json
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.engine import Entry, agree, entry, faster, solved, within
from benchmarks.measure import Row, print_table
from stablelattice import generate

School = dict[str, Any]
DRAW = random.Random(1)


def plain(school: School) -> School:
    return school


def reserves(school: School) -> School:
    """A third of the list has a claim on 40% of the seats."""
    members = DRAW.sample(school["ranking"], len(school["ranking"]) // 3)
    return school | {"reserves": [{"members": members, "seats": 2 * school["quota"] // 5}]}


def caps(school: School) -> School:
    """Neither of two halves may fill more than 60% of the seats."""
    mixed, most = DRAW.sample(school["ranking"], len(school["ranking"])), 3 * school["quota"] // 5
    return school | {"caps": [{"members": half, "max": most} for half in (mixed[::2], mixed[1::2])]}


def slots(school: School) -> School:
    """40% of the seats go by a list of their own."""
    ranking, seats = school["ranking"], 2 * school["quota"] // 5
    own = {"seats": seats, "ranking": DRAW.sample(ranking, len(ranking))}
    return {"slots": [own, {"seats": school["quota"] - seats, "ranking": ranking}]}


def ties(school: School) -> School:
    """Four priority classes."""
    ranking, size = school["ranking"], len(school["ranking"]) // 4 + 1
    return school | {"ranking": [ranking[at : at + size] for at in range(0, len(ranking), size)]}


class City:
    def __init__(self, folder: str, schools: int, students: int) -> None:
        self.title = f"{students:,} students, {schools} schools of {students // schools:,} seats"
        self._document = generate("city", schools, students, seed=1).document()
        self._file = Path(folder, "city.json")
        self._plain = self._lattice(plain)

    def _written(self, rule: Callable[[School], School]) -> Path:
        schools = {name: rule(school) for name, school in self._document["firms"].items()}
        self._file.write_text(json.dumps(self._document | {"firms": schools}))
        return self._file

    def _lattice(self, rule: Callable[[School], School]) -> Entry:
        file = self._written(rule)
        return min(entry(sys.executable, "ours-order", file) for _ in range(3))

    def rows(self, *rules: Callable[[School], School]) -> Iterator[Row]:
        for rule in rules:
            ours, other = self._lattice(rule), self._plain
            work = f"{self.title}, with {rule.__name__}"
            yield within(work, ours.seconds, "plain rankings", other.seconds, 3)
            if rule is slots:
                yield within("Its peak memory", ours.megabytes, "plain", other.megabytes, 3, "MB")

    def lottery(self) -> Row:
        strict = solved(self._written(plain))
        tied = solved(self._written(ties), "--tie-break", "lottery", "--seed", "1")
        work = f"{self.title}, four classes and a lottery, `solve --limit 0`"
        return within(work, tied.seconds, "strict", strict.seconds, 1.5)


def supervisors(folder: str, projects: int, students: int) -> Row:
    file = Path(folder, "supervised.json")
    market = generate("city", projects, students, seed=1, supervised=4)
    file.write_text(json.dumps(market.document()))
    ours = min(entry(sys.executable, "ours-order", file) for _ in range(3))
    theirs = entry(sys.executable, "algmatch-supervised", file)
    agree(ours.answer, theirs.answer, "algmatch with supervisors")
    sizes = f"{students:,} students, {projects} projects, {len(market.supervisors)} supervisors"
    work = f"{sizes}: the whole lattice, against one matching"
    return faster(work, ours.seconds, "algmatch", theirs.seconds, 20)


def rows(folder: str, share: int) -> Iterator[Row]:
    city = City(folder, 700 // share, 70_000 // share)
    yield from city.rows(reserves, caps)
    yield city.lottery()
    yield from City(folder, 70 // share, 70_000 // share).rows(reserves, caps)
    yield from City(folder, 70 // share, 7_000 // share).rows(slots)
    for projects in (100, 1_000):
        yield supervisors(folder, projects // share, 5_000 // share)


def main(share: int = 1) -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_table(rows(folder, share))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
