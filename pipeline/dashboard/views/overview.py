"""How much the choice among stable matchings matters, and to whom."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from graph.drawing.svg import FIRM_COLOUR, WORKER_COLOUR
from graph.drawing.terms import Agent
from pipeline.dashboard.opening.open_market import SIDES, OpenMarket, partners_by_agent
from pipeline.dashboard.parts import agents, blocks, charts, origins, panels, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from stablelattice.base.names import counted
from stablelattice.markets.words import capital

_HATCHING = {"shape": "/", "size": 6, "solidity": 0.15, "fillmode": "overlay", "fgcolor": "white"}


def page(market: OpenMarket, here: Address) -> list[Part]:
    single = market.lattice.count == 1
    return [
        _headline(market, here),
        _figures(market),
        _only_matching(market, here) if single else _affected(market, here),
        blocks.columns(_tiers(market, 0), _tiers(market, 1)),
        None if single else _choices(market, here),
        panels.supervisors(market, here),
        _never_matched(market, here),
    ]


def _headline(market: OpenMarket, here: Address) -> Part:
    terms, count = market.terms, market.lattice.count
    if count == 1:
        text = f"There is one {terms.stable} matching, so there is nothing to choose."
        if market.lattice.market.has_ties or terms.as_broken:
            text = capital(f"{terms.as_broken}there is one {terms.stable} matching.")
        lead = f"It is the best for the {terms.many[0]} and for the {terms.many[1]} alike."
        return origins.headline(market, here, text, lead)
    whom = " and ".join(_by_side(market, market.affected))
    everyone = len(market.affected) == sum(map(len, market.preferences))
    others = "" if everyone else "Everyone else has the same result whichever is picked. "
    moves = [
        f"the {cost} " + (f"stays at {a:,}" if a == b else f"goes from {a:,} to {b:,}")
        for cost, a, b in zip(terms.costs, *map(terms.costs_of, market.ends), strict=True)
    ]
    return origins.headline(
        market,
        here,
        f"There are {words.matchings(count, terms)}. The choice affects {whom}.",
        f"{others}From the matching that is best for {terms.many[0]} to the one that is best for "
        f"{terms.many[1]}, {' and '.join(moves)}. {words.costs(terms)}",
    )


def _figures(market: OpenMarket) -> Part:
    lattice = market.lattice
    cycles = f"from {counted(len(lattice.cycles), 'cycle')}" if lattice.cycles else "no cycles"
    varying = f"{len(market.varying):,} more in only some" if market.varying else "none varies"
    groups = {"Affected by the choice": market.affected, "Never matched": market.never_matched}
    return blocks.figures(
        (
            f"{capital(market.terms.stable)} matchings",
            words.short_count(lattice.count),
            words.exactly(lattice.count) or cycles,
        ),
        *((k, f"{len(some):,}", ", ".join(_by_side(market, some))) for k, some in groups.items()),
        ("Pairs in every matching", f"{len(lattice.fixed_pairs):,}", varying),
    )


def _by_side(market: OpenMarket, some: Sequence[Agent]) -> list[str]:
    workers = sum(side for side, _ in some)
    return [
        f"{n:,}\u00a0of\u00a0{market.terms.counted(side, len(market.preferences[side]))}"
        for side, n in enumerate((len(some) - workers, workers))
    ]


def _only_matching(market: OpenMarket, here: Address) -> Part:
    matching = market.lattice.firm_optimal
    files = blocks.row(*panels.downloads(market, here, matching))
    return card("The matching", panels.pairs_of(market, here, matching), files, name="matching")


def _choices(market: OpenMarket, here: Address) -> Part:
    listed = panels.candidates(market, here)
    return card("Which one to pick", listed, name="candidates", note=words.costs(market.terms))


def _affected(market: OpenMarket, here: Address) -> Part:
    terms, at_stake = market.terms, partners_by_agent(market.varying)

    def at_end(side: int) -> Column[Agent]:
        held = partners_by_agent(market.ends[side].varying)
        title = f"When best for {terms.many[side]}"
        return agents.partners(market, here, title, lambda agent: (agent, held.get(agent, [])))

    return card(
        "Who is affected",
        Listing(here, "affected").of(
            market.affected,
            agents.mixed(market, here),
            at_end(0),
            at_end(1),
            tables.number("Partners at stake", lambda agent: len(at_stake[agent])),
        ),
        _download(market, here, "affected"),
        name="affected",
        note=f"Their partners at the two ends, with their own {terms.place} of each. Partners "
        f"that they have in every {terms.stable} matching are left out.",
    )


def _download(market: OpenMarket, here: Address, query: str) -> Part:
    """A query's rows come from the store, so they are not those of a variant."""
    return blocks.query_download(here, query) if market is market.original else None


def _tiers(market: OpenMarket, side: int) -> Part:
    terms = market.terms
    title, name = f"The {terms.place}s that {terms.many[side]} get", f"ranks-{SIDES[side]}"
    labels = [f"The {terms.stable} matching"] if market.lattice.count == 1 else terms.ends
    ends = dict(zip(labels, market.tier_counts[side], strict=False))
    if not any(ends.values()):
        return card(title, blocks.note("Nobody is matched."), name=name)
    header = ["", terms.firsts, f"Average {terms.place}", f"Worst {terms.place}"]
    rows = [[label, *_summary(tiers)] for label, tiers in ends.items()]
    summary = tables.table([*header, capital(terms.cost)], rows, range(1, 5))
    return card(title, _bars(market, ends, side), summary, name=name)


def _summary(tiers: Counter[int]) -> list[str]:
    if not tiers:
        return ["0", "–", "–", "0"]
    cost = sum(tier * times for tier, times in tiers.items())
    return [f"{tiers[1]:,}", f"{cost / tiers.total():,.2f}", f"{max(tiers):,}", f"{cost:,}"]


def _bars(market: OpenMarket, ends: dict[str, Counter[int]], side: int) -> Part:
    place = market.terms.place
    bands, heights = charts.banded(list(ends.values()))
    colour = WORKER_COLOUR if side and len(ends) == 1 else FIRM_COLOUR
    looks = [{"color": colour}, {"color": WORKER_COLOUR, "pattern": _HATCHING}]
    traces = [
        {"type": "bar", "name": charts.plain(label), "x": bands, "y": bars, "marker": look}
        for label, bars, look in zip(ends, heights, looks, strict=False)
    ]
    x = charts.axis(f"{capital(place)} of the partner (1 is best)", type="category", showgrid=False)
    y = charts.counting_axis("Pairs", max(map(max, heights)))
    about = f"Bar chart of how many pairs give the {market.terms.one[side]} each {place}"
    return charts.chart(traces, x, y, about, 250, bargap=0.25)


def _never_matched(market: OpenMarket, here: Address) -> Part:
    if not market.never_matched:
        return None

    def listed(agent: Agent) -> int:
        return len(market.preferences[agent[0]][agent[1]].partners)

    said = f"{market.terms.as_broken}no {market.terms.stable} matching"
    columns = agents.mixed(market, here), tables.number("Names on their list", listed)
    return card(
        "Never matched",
        Listing(here, "unmatched", SHORT_PAGE).of(market.never_matched, *columns),
        _download(market, here, "unmatched"),
        name="unmatched",
        note=f"{capital(said)} gives them a partner. Open one to see why.",
    )
