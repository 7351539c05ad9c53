"""How much the choice among stable matchings matters, and to whom."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from graph.drawing.svg import FIRM_COLOUR, WORKER_COLOUR
from pipeline.dashboard.opening.open_market import SIDES, Agent, OpenMarket, pair_of
from pipeline.dashboard.parts import blocks, charts, panels, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, agent_link, card, table
from stablelattice.base.names import counted

_FEWEST_BARS, _MOST_BARS = 4, 8
_HATCHING = {"shape": "/", "size": 6, "solidity": 0.15, "fillmode": "overlay", "fgcolor": "white"}


def page(market: OpenMarket, here: Address) -> list[Part]:
    single = market.lattice.count == 1
    return [
        _headline(market),
        _figures(market),
        _only_matching(market, here) if single else _affected(market, here),
        blocks.columns(_ranks(market, 0), _ranks(market, 1)),
        None if single else _choices(market, here),
        _never_matched(market, here),
    ]


def _headline(market: OpenMarket) -> Part:
    count, affected, agents = market.lattice.count, len(market.affected), len(market.agents)
    if count == 1:
        return blocks.headline(
            "There is one stable matching, so there is nothing to choose.",
            "It is the best stable matching for the firms and for the workers alike. In any other "
            "matching someone would rather drop a partner, or a firm and a worker would both "
            "rather be together.",
        )
    whom = f"all {agents:,}" if affected == agents else f"{affected:,} of {agents:,}"
    others = "" if affected == agents else "Everyone else has the same result whichever is picked. "
    moves = [
        f"the {SIDES[side]}s' cost goes from {_cost(ends[0]):,} to {_cost(ends[1]):,}"
        for side, ends in enumerate(market.rank_counts)
    ]
    return blocks.headline(
        f"There are {words.matchings(count)}. The choice affects {whom} agents.",
        f"{others}From the matching that is best for firms to the one that is best for workers, "
        f"{' and '.join(moves)}. A side's cost is the sum of the ranks that it gets.",
    )


def _cost(ranks: Counter[int]) -> int:
    return sum(rank * times for rank, times in ranks.items())


def _figures(market: OpenMarket) -> Part:
    lattice = market.lattice
    cycles = f"from {counted(len(lattice.cycles), 'cycle')}" if lattice.cycles else "no cycles"
    varying = f"{len(market.varying):,} more in only some" if market.varying else "none varies"
    return blocks.figures(
        (
            "Stable matchings",
            words.short_count(lattice.count),
            words.exactly(lattice.count) or cycles,
        ),
        ("Agents affected", f"{len(market.affected):,}", _by_side(market, market.affected)),
        ("Never matched", f"{len(market.never_matched):,}", _by_side(market, market.never_matched)),
        ("Pairs in every matching", f"{len(market.fixed):,}", varying),
    )


def _by_side(market: OpenMarket, agents: Sequence[Agent]) -> str:
    workers = sum(side for side, _ in agents)
    return ", ".join(
        f"{n:,} of {counted(len(market.preferences[side]), SIDES[side])}".replace(" ", "\u00a0")
        for side, n in enumerate((len(agents) - workers, workers))
    )


def _only_matching(market: OpenMarket, here: Address) -> Part:
    matching = market.lattice.firm_optimal
    files = blocks.row(*panels.downloads(market, here, matching))
    return card("The matching", panels.pairs_of(market, here, matching), files, name="matching")


def _choices(market: OpenMarket, here: Address) -> Part:
    listed = panels.candidates(market, here)
    return card("Which one to pick", listed, name="candidates", note=words.COSTS)


def _affected(market: OpenMarket, here: Address) -> Part:
    def cells(agent: Agent) -> list[Part]:
        top, bottom = (ends.get(agent, []) for ends in market.partners_at_ends)
        options = sum(pair_of(agent, p) not in market.fixed for p in market.partners[agent])
        return [
            [agent_link(here, agent), blocks.side_tag(agent[0])],
            *(panels.ranked(market, here, agent, partners) for partners in (top, bottom)),
            f"{options:,}",
        ]

    def show(agents: Sequence[Agent]) -> Part:
        header = ["Agent", *(f"When {end.lower()}" for end in words.END_NAMES), "Partners at stake"]
        return table(header, map(cells, agents), [3])

    return card(
        "Who is affected",
        blocks.paged(here, "affected", market.affected, show, 10),
        blocks.query_download(here, "affected"),
        name="affected",
        note="Their partners at the two ends, with the agent's own rank of each. Partners that "
        "an agent has in every stable matching are left out.",
    )


def _ranks(market: OpenMarket, side: int) -> Part:
    title, name = f"The ranks that {SIDES[side]}s get", f"ranks-{SIDES[side]}"
    single = market.lattice.count == 1
    labels = ["The stable matching"] if single else words.END_NAMES
    ends = dict(zip(labels, market.rank_counts[side], strict=False))
    if not any(ends.values()):
        return card(title, blocks.note("Nobody is matched."), name=name)
    rows = [
        [
            label,
            f"{ranks[1]:,}",
            f"{_cost(ranks) / ranks.total():,.2f}",
            f"{max(ranks):,}",
            f"{_cost(ranks):,}",
        ]
        if ranks
        else [label, "0", "–", "–", "0"]
        for label, ranks in ends.items()
    ]
    summary = table(["", "First choices", "Average rank", "Worst rank", "Cost"], rows, range(1, 5))
    return card(title, _bars(ends, side), summary, name=name)


def _bars(ends: dict[str, Counter[int]], side: int) -> Part:
    tops = _bands(max(max(ranks, default=1) for ranks in ends.values()))
    bands = [
        f"{low + 1}" if low + 1 == top else f"{low + 1}–{top}"
        for low, top in zip([0, *tops], tops, strict=False)
    ]
    looks = [{"color": FIRM_COLOUR}, {"color": WORKER_COLOUR, "pattern": _HATCHING}]
    traces, tallest = [], 0
    for (label, ranks), look in zip(ends.items(), looks, strict=False):
        heights = [0] * len(tops)
        for rank, times in ranks.items():
            heights[bisect_left(tops, rank)] += times
        tallest = max(tallest, *heights)
        traces.append({"type": "bar", "name": label, "x": bands, "y": heights, "marker": look})
    banded = ", in widening bands" * (len(tops) < tops[-1])
    x = charts.axis(f"Rank of the partner (1 is best){banded}", type="category", showgrid=False)
    y = charts.whole_axis("Pairs", [0, tallest], range=[0, tallest * 1.05])
    about = f"Bar chart of how many pairs give the {SIDES[side]} each rank"
    return charts.chart(traces, x, y, about, 250, bargap=0.25)


def _bands(worst: int) -> list[int]:
    """The last rank of each bar: one rank to a bar if they fit, else bands that widen."""
    if worst <= 12:
        return list(range(1, max(worst, _FEWEST_BARS) + 1))
    steps = [step * 10**power for power in range(9) for step in (1, 2, 5)]
    tops = [top for top in steps if top < worst]
    if len(tops) >= _MOST_BARS:
        tops = [1, *tops[2 - _MOST_BARS :]]
    return [*tops, worst]


def _never_matched(market: OpenMarket, here: Address) -> Part:
    if not market.never_matched:
        return None

    def show(agents: Sequence[Agent]) -> Part:
        return blocks.agent_list(here, agents)

    return card(
        "Never matched",
        blocks.paged(here, "unmatched", market.never_matched, show, 40),
        blocks.query_download(here, "unmatched"),
        name="unmatched",
        note="No stable matching gives them a partner, whichever is picked. Open one to see why.",
    )
