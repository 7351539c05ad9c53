"""Each view of two large markets beside the same view of xor-8: `python -m benchmarks.dashboard`.

A time runs in Chromium, from the change of address until the page and its pictures are painted,
once the market is open. Each figure is the median of `--turns` turns. The markets take turns, and
each turn picks another matching, agent or pair, so that no answer is remembered from the last.
Every page is checked against the engine, and a disagreement stops the run.
"""

from __future__ import annotations

import argparse
import contextlib
import random
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple
from urllib.parse import urlencode

from benchmarks.measure import Row, print_table
from stablelattice import Lattice, Matching, explain, generate, solve
from tests.databases import KINDS, Address
from tests.pipeline.dashboard.browser import CHROMIUM, Tab, chromium, dashboard
from tests.servers import temporary_server

TARGET = 3
SMALL = "xor-8"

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


def _token(lattice: Lattice, matching: Matching) -> str:
    """As the page's links name a matching: by its last cycles."""
    return "c" + ".".join(str(cycle) for _, cycle in lattice.above(matching))


def _showing(matching: Matching, **fields: Any) -> Visit:
    costs = [matching.firm_cost, matching.worker_cost, matching.regret]
    return Visit(fields, lambda tab: tab.figures(".matching"), costs)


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
        "Markets": Visit({"view": "markets"}, lambda tab: len(tab.rows(".markets")), 3),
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
    query = urlencode({"market": market} | visit.fields, doseq=True)
    seconds = tab.page.evaluate(_TIMED, f"?{query}")
    if tab.faults or visit.read(tab) != visit.expected:
        sys.exit(f"the page disagrees with the engine: {view} of {market} {tab.faults}")
    return seconds


def measure(tab: Tab, store: str, lattices: list[Lattice], turns: int) -> Iterator[Row]:
    """The first turn opens the markets and loads the scripts, and is left out."""
    times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    tab.open(view="markets")
    for turn in range(turns + 1):
        for lattice in lattices:
            name = lattice.market.name
            for view, visit in visits(lattice, turn):
                times[view][name].append(_seconds(tab, name, view, visit))
    opening = (f"{name} {seconds[0]:.1f} s" for name, seconds in times["Overview"].items())
    print(f"Opening each market, {store}: {', '.join(opening)}", file=sys.stderr)
    for view, by_market in times.items():
        large = {name: median(seconds[1:]) for name, seconds in by_market.items()}
        small = large.pop(SMALL)
        yield Row(
            f"{view} ({store})",
            ", ".join(f"{name}: {seconds:.2f} s" for name, seconds in large.items()),
            f"{SMALL}: {small:.2f} s",
            " and ".join(f"{seconds / small:.1f}" for seconds in large.values()) + " times",
            f"within {TARGET}",
            max(large.values()) <= TARGET * small,
        )


def rows(stores: list[str], turns: int) -> Iterator[Row]:
    city = generate("city", 700, 70_000, seed=0).renamed("city")
    lattices = [solve(market) for market in (generate("xor", 8), generate("xor", 64), city)]
    for kind in stores:
        with _empty_store(kind) as address:
            with address.open() as store:
                for lattice in lattices:
                    store.ingest(lattice)
            with dashboard("--store", address.store, env=address.env) as run, chromium() as browser:
                yield from measure(Tab(browser, run.url), kind, lattices, turns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=KINDS, nargs="+", default=KINDS)
    parser.add_argument("--turns", type=int, default=5)
    arguments = parser.parse_args()
    if not CHROMIUM:
        sys.exit("this benchmark needs Chromium, and there is none on PATH")
    print_table(list(rows(arguments.only, arguments.turns)))


if __name__ == "__main__":
    main()
