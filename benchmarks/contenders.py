"""One timed run of one program on one market: `contenders.py NAME FILE` prints JSON.

The clock starts with the market in memory as plain lists, and each contender's imports done. The
peers run this file in an environment of their own, so it imports nothing else of the project's.
"""

from __future__ import annotations

import json
import sys
import threading
import time
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

Document = dict[str, Any]
Matchings = Iterable[Iterable[tuple[str, str]]]
Result = tuple[float, Matchings]


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def ours(document: Document, worker_optimal_only: bool = False, listed: bool = True) -> Result:
    """Check the market, solve it, and make every stable matching as pairs of names if `listed`."""
    from stablelattice import Lattice, Market, Supervisor, solve
    from stablelattice.markets.rules import from_entry

    def work() -> Lattice:
        sides = ({a: from_entry(e) for a, e in document[s].items()} for s in ("firms", "workers"))
        over = {a: Supervisor.from_entry(e) for a, e in document.get("supervisors", {}).items()}
        lattice = solve(Market(*sides, supervisors=over))
        if listed:
            assert sum(1 for matching in lattice.matchings() if matching.pairs) == lattice.count
        return lattice

    seconds, lattice = timed(work)
    return seconds, [lattice.worker_optimal] if worker_optimal_only else lattice.matchings()


def matching(document: Document) -> Result:
    from matching.games import HospitalResident

    residents = {w: entry["ranking"] for w, entry in document["workers"].items()}
    hospitals = {f: entry["ranking"] for f, entry in document["firms"].items()}
    quotas = {f: entry["quota"] for f, entry in document["firms"].items()}
    seconds, found = timed(
        lambda: HospitalResident.create_from_dictionaries(residents, hospitals, quotas).solve()
    )
    return seconds, [[(f.name, w.name) for f, held in found.items() for w in held]]


def algmatch(document: Document) -> Result:
    from algmatch import HospitalResidentsProblem

    given = {
        "residents": {int(w[1:]): numbers(e) for w, e in document["workers"].items()},
        "hospitals": {
            int(f[1:]): {"capacity": e["quota"], "preferences": numbers(e)}
            for f, e in document["firms"].items()
        },
    }
    seconds, found = timed(lambda: HospitalResidentsProblem(dictionary=given).get_stable_matching())
    return seconds, [[(f"f{h[1:]}", f"w{r[1:]}") for r, h in found["resident_sided"].items() if h]]


def algmatch_supervised(document: Document, side: str = "students") -> Result:
    from algmatch import StudentProjectAllocation

    supervisors = document["supervisors"].items()
    given = {
        "students": {int(w[1:]): numbers(e) for w, e in document["workers"].items()},
        "projects": {
            int(f[1:]): {"capacity": document["firms"][f]["quota"], "lecturer": int(s[1:])}
            for s, e in supervisors
            for f in e["firms"]
        },
        "lecturers": {
            int(s[1:]): {"capacity": e["quota"], "preferences": numbers(e)} for s, e in supervisors
        },
    }
    seconds, found = timed(
        lambda: StudentProjectAllocation(None, given, side).get_stable_matching()
    )
    return seconds, [[(f"f{p[1:]}", f"w{s[1:]}") for s, p in found["student_sided"].items() if p]]


def gale_shapley_algorithm(document: Document) -> Result:
    import numpy as np
    from gale_shapley_algorithm.numeric import enumerate_stable_matchings

    men, women = (
        (np.argsort([numbers(entry) for entry in document[side].values()]) + 1).astype(np.int16)
        for side in ("firms", "workers")
    )
    seconds, rows = timed(lambda: enumerate_stable_matchings(men, women))
    return seconds, ([(f"f{f}", f"w{w}") for f, w in enumerate(row)] for row in rows.tolist())


def numbers(entry: Document) -> list[int]:
    return [int(name[1:]) for name in entry["ranking"]]


CONTENDERS: dict[str, Callable[[Document], Result]] = {
    "ours": ours,
    "ours-one": lambda document: ours(document, worker_optimal_only=True),
    "ours-order": lambda document: ours(document, worker_optimal_only=True, listed=False),
    "matching": matching,
    "algmatch": algmatch,
    "algmatch-supervised": algmatch_supervised,
    "gale-shapley-algorithm": gale_shapley_algorithm,
}


def report(name: str, file: str) -> None:
    seconds, matchings = CONTENDERS[name](json.loads(Path(file).read_text()))
    answer = sum(1 << 64 | zlib.crc32(repr(sorted(pairs)).encode()) for pairs in matchings)
    print(json.dumps({"seconds": seconds, "count": answer >> 64, "answer": answer}))


if __name__ == "__main__":
    # `matching` copies its players recursively, and overflows the usual stack on a large market.
    sys.setrecursionlimit(1_000_000)
    threading.stack_size(512 * 2**20)
    thread = threading.Thread(target=report, args=sys.argv[1:])
    thread.start()
    thread.join()
