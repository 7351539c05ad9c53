"""Each view of two large markets beside the same view of xor-8: `python -m benchmarks.dashboard`.

A time runs in Chromium, from the change of address until the page and its pictures are painted,
once the market is open. Each figure is the median of `--turns` turns. The markets take turns, and
each turn picks another matching, agent or pair, so that no answer is remembered from the last.
Every page is checked against the engine, and a disagreement stops the run.

Ties, another rule and a changed market are timed once their work is done. Those need ties, so for
them the firms' lists of all three markets are cut into four tiers. The city's first page is timed
against release f355ceb's, each in a new process that has shown xor-8.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple
from urllib.parse import urlencode

from benchmarks.measure import COMMAND, Row, print_table
from benchmarks.release import released
from stablelattice import Lattice, Matching, WhatIf, allocate, break_ties, explain, generate, solve
from tests.databases import KINDS, Address
from tests.pipeline.dashboard.browser import CHROMIUM, Tab, chromium, dashboard, number
from tests.servers import temporary_server
from tests.support import environment

TARGET, OPENING_TARGET = 3, 0.5
TIERS, DRAWS, OPENINGS = 4, 10, 2

_COUNT = "MATCH (m:Market {market: $market}) RETURN m.count AS count"
_TIMED = """async query => {
    const frame = () => new Promise(requestAnimationFrame);
    const count = (selector) => document.querySelectorAll(selector).length;
    const start = performance.now();
    history.pushState(null, "", query);
    dispatchEvent(new Event("popstate"));
    while (document.body.dataset.state === "busy" || count(".chart") > count(".chart .xtitle"))
        await frame();
    await frame();
    return (performance.now() - start) / 1000;
}"""


class Visit(NamedTuple):
    """An address, how to read an answer off its page, and the engine's answer."""

    fields: dict[str, Any]
    read: Callable[[Tab], object]
    expected: object
    aside: bool = False
    """Whether the page waits for work, which is done before it is timed."""


Visits = Callable[[Lattice, int], Iterator[tuple[str, Visit]]]


def _token(lattice: Lattice, matching: Matching) -> str:
    """As the page's links name a matching: by its last cycles."""
    return "c" + ".".join(str(cycle) for _, cycle in lattice.above(matching))


def _showing(matching: Matching, **fields: Any) -> Visit:
    costs = [matching.firm_cost, matching.worker_cost, matching.regret]
    return Visit(fields, lambda tab: tab.figures(".matching"), costs)


def _placing(lattice: Lattice, aside: bool = False, **fields: Any) -> Visit:
    placed = len({worker for _, worker in lattice.worker_optimal})
    return Visit({"view": "allocation"} | fields, lambda tab: tab.figures()[0], placed, aside)


@cache
def _varied(lattice: Lattice) -> dict[str, Visit]:
    market = lattice.market
    firm, worker = lattice.worker_optimal.pairs[0]
    changes = allocate(lattice, what_if=WhatIf({firm: 0}, [worker])).changes
    changed = {"view": "what-if", "seats-at": firm, "seats": 0, "without-worker": worker}
    lottery = solve(break_ties(market, "lottery", 0))
    return {
        "Allocation, with what the ties cost": _placing(lattice, True),
        "Allocation, by another rule": _placing(lottery, True, ties="lottery:0"),
        "Ties": Visit(
            {"view": "ties", "draws": DRAWS},
            lambda tab: number(tab.rows(".rules")[1][1]),
            len(lottery.worker_optimal.pairs),
            True,
        ),
        "What if, seats and a withdrawal": Visit(
            changed, lambda tab: tab.rows(".moved")[0][0], changes[0].worker, True
        ),
    }


def tied_visits(lattice: Lattice, _: int) -> Iterator[tuple[str, Visit]]:
    yield from _varied(lattice).items()


def visits(lattice: Lattice, turn: int) -> Iterator[tuple[str, Visit]]:
    draw = random.Random(turn)
    one, other = lattice.sample(2, seed=turn)
    while one == other:
        [other] = lattice.sample(seed=draw.getrandbits(32))
    firm, worker = pair = draw.choice(one.varying)
    affected = len(lattice.affected_firms) + len(lattice.affected_workers)
    first, second = _token(lattice, one), _token(lattice, other)
    barred = [p for p in lattice.ranks if lattice.shares[p] < 1 and p not in one.varying]
    barred = draw.sample(barred, 3)
    firms, workers = zip(*barred, strict=True)
    cycle = draw.randrange(len(lattice.cycles))
    bounds = [f"{m.firm_cost:,}" for m in (lattice.join(one, other), lattice.meet(one, other))]
    best = {optimum.matching for optimum in lattice.landmarks().values()}
    agent = {"view": "agent", "side": "firm", "agent": firm, "partner": worker}
    yield from {
        "Markets": Visit({"view": "markets"}, lambda tab: len(tab.rows(".markets")), 6),
        "Allocation": _placing(lattice, places=turn + 1),
        "Allocation, sorted": _placing(lattice, **{"places-sort": turn % 3}),
        "Allocation, filtered": Visit(
            {"view": "allocation", "places-find": worker},
            lambda tab: tab.rows(".places")[0][0],
            worker,
        ),
        "Overview": Visit({"view": "overview"}, lambda tab: tab.figures()[1], affected),
        "Lattice": _showing(one, view="lattice", m=first),
        "Lattice, two compared": Visit(
            {"view": "lattice", "m": first, "pin": second},
            lambda tab: [row[2] for row in tab.rows(".bounds")[2:]],
            bounds,
        ),
        "Cycles": _showing(one, view="cycles", m=first, cycle=cycle),
        "Trade-off": Visit(
            {"view": "trade-off"}, lambda tab: len(tab.traces(".plot")[-1]["x"]), len(best)
        ),
        "Agent, search": Visit(
            {"view": "agent", "find": worker[:-1]},
            lambda tab: worker[:-1] in tab.text(".found .name"),
            True,
        ),
        "Agent, explained": Visit(
            agent, lambda tab: tab.text(".explanation p"), str(explain(lattice, *pair))
        ),
        "What if, one pair forced": _showing(
            lattice.best("egalitarian", force=[pair]).matching,
            view="what-if",
            firm=firm,
            worker=worker,
            rule="force",
        ),
        "What if, three forbidden": _showing(
            lattice.best("egalitarian", forbid=barred).matching,
            view="what-if",
            firm=firms,
            worker=workers,
            rule=["forbid"] * 3,
        ),
        "Cypher, the console": Visit(
            {"view": "cypher", "cypher": _COUNT},
            lambda tab: tab.rows(".rows"),
            [[lattice.count_text]],
        ),
        "Cypher, the query `partners`": Visit(
            {"view": "cypher", "query": "partners", "p-agent": worker},
            lambda tab: tab.text(".rows h2").split()[0],
            str(sum(w == worker for _, w in lattice.ranks)),
        ),
    }.items()


@contextlib.contextmanager
def _empty_store(kind: str) -> Iterator[Address]:
    if kind == "neo4j":
        with temporary_server("2g") as server:
            yield Address(kind, server.address, server.env)
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield Address(kind, str(Path(folder) / "store.db"))


def _seconds(tab: Tab, market: str, view: str, visit: Visit) -> float:
    if visit.aside:
        tab.open(market=market, **visit.fields)
    query = urlencode({"market": market} | visit.fields, doseq=True)
    seconds = tab.page.evaluate(_TIMED, f"?{query}")
    if tab.faults or visit.read(tab) != visit.expected:
        sys.exit(f"the page disagrees with the engine: {view} of {market} {tab.faults}")
    return seconds


def measure(
    tab: Tab, store: str, lattices: list[Lattice], visits: Visits, turns: int
) -> Iterator[Row]:
    """The first turn opens the markets and loads the scripts, and is left out."""
    times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    tab.open(view="markets").page.set_default_timeout(0)
    for turn in range(turns + 1):
        for lattice in lattices:
            name = lattice.market.name
            for view, visit in visits(lattice, turn):
                times[view][name].append(_seconds(tab, name, view, visit))
    smallest = lattices[0].market.name
    for view, by_market in times.items():
        large = {name: median(seconds[1:]) for name, seconds in by_market.items()}
        small = large.pop(smallest)
        yield Row(
            f"{view} ({store})",
            ", ".join(f"{name}: {seconds:.2f} s" for name, seconds in large.items()),
            f"{smallest}: {small:.2f} s",
            " and ".join(f"{seconds / small:.1f}" for seconds in large.values()) + " times",
            f"within {TARGET}",
            max(large.values()) <= TARGET * small,
        )


def _first_page(browser: Any, address: Address, program: list[str]) -> float:
    with dashboard("--store", address.store, env=address.env, program=program) as run:
        tab = Tab(browser, run.url).open(market="xor-8")
        seconds: float = tab.page.evaluate(_TIMED, "?market=city")
        if tab.faults or not tab.figures():
            sys.exit(f"the city did not open: {tab.text()} {tab.faults}")
        tab.page.close()
    return seconds


def opening(browser: Any, address: Address, small: Lattice, city: Lattice) -> Row:
    """`address` has the markets already. The release stores them for itself."""
    with released() as python, _empty_store(address.kind) as old:
        release = [*python, "-m", "pipeline"]
        with tempfile.TemporaryDirectory() as folder:
            for market in (small.market, city.market):
                Path(folder, f"{market.name}.json").write_text(json.dumps(market.document()))
            ingest = [*release, "ingest", folder, "--store", old.store]
            subprocess.run(ingest, env=environment(**old.env), check=True, capture_output=True)
        sides = (address, COMMAND), (old, release)
        turns = [[_first_page(browser, *side) for side in sides] for _ in range(OPENINGS)]
    ours, theirs = map(min, zip(*turns, strict=True))
    return Row(
        f"Opening the city ({address.kind})",
        f"{ours:.2f} s",
        f"release f355ceb: {theirs:.2f} s",
        f"{ours / theirs:.2f} times",
        f"within {OPENING_TARGET}",
        ours <= OPENING_TARGET * theirs,
    )


def _lattices(schools: int, tiers: int | None) -> list[Lattice]:
    sizes = {"xor-8": ("xor", 8), "xor-64": ("xor", 64), "city": ("city", schools)}
    return [
        solve(generate(*size, firm_tiers=tiers).renamed(name + " with ties" * bool(tiers)))
        for name, size in sizes.items()
    ]


def rows(stores: list[str], turns: int, schools: int) -> Iterator[Row]:
    strict, tied = _lattices(schools, None), _lattices(schools, TIERS)
    for kind in stores:
        with _empty_store(kind) as address, chromium() as browser:
            with address.open() as store:
                for lattice in strict + tied:
                    store.ingest(lattice)
            with dashboard("--store", address.store, env=address.env) as run:
                tab = Tab(browser, run.url)
                yield from measure(tab, kind, strict, visits, turns)
                yield from measure(tab, kind, tied, tied_visits, turns)
            yield opening(browser, address, strict[0], strict[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=KINDS, nargs="+", default=KINDS)
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--schools", type=int, default=700, help="each has 100 students")
    arguments = parser.parse_args()
    if not CHROMIUM:
        sys.exit("this benchmark needs Chromium, and there is none on PATH")
    print_table(rows(arguments.only, arguments.turns, arguments.schools))


if __name__ == "__main__":
    main()
