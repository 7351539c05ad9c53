"""What the ties decide: the spread of lotteries, the other rules, and whose place is luck."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from math import ceil
from operator import attrgetter
from statistics import fmean

from dash import html

from graph.drawing.svg import FIRM_COLOUR, INK, WORKER_COLOUR
from pipeline.dashboard.opening import variants
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.opening.variants import Lotteries
from pipeline.dashboard.parts import agents, blocks, charts, origins, requests, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.charts import Spec
from pipeline.dashboard.parts.tables import Column, Listing
from stablelattice.answers.lotteries import Outcome, TieReport
from stablelattice.answers.provenance import guarantees
from stablelattice.base.names import counted
from stablelattice.markets.words import capital
from stablelattice.ties.breaking import IN_A_FEW_WORDS, TIE_BREAKS, TieBreak, recorded

Measure = Callable[[Outcome], int]

_MOST_BARS, _MOST_TIERS, _MOST_CHANCES = 24, 2, 3
_MARKS = {"improved-lottery": (FIRM_COLOUR, "dash"), "most-placed": (WORKER_COLOUR, "solid")}
_GAMING = (
    "Improved-lottery and most-placed are not strategy-proof: a shorter list can get a better "
    "place. Switching changes every view, but never the store."
)


def page(market: OpenMarket, here: Address) -> list[Part]:
    if not market.lattice.market.has_ties:
        return [_no_ties(market)]
    lotteries = variants.lotteries(market, *requests.draws(market, here))
    report = lotteries.report
    spreads = (("Seats filled", attrgetter("pairs")), ("First choices", _firsts))
    return [
        _headline(market, lotteries),
        blocks.columns(*(_spread(report, *spread) for spread in spreads)),
        _rules(market, here, report),
        _luck(market, here, lotteries),
    ]


def _no_ties(market: OpenMarket) -> Part:
    if market.stored.format_version == 1:
        return blocks.headline(
            "The store does not say where this market had ties.",
            "Rules can be compared only on the lists as they were submitted.",
        )
    if how := origins.how(market.lattice.market):
        return blocks.headline(
            "The stored lists have no ties.",
            f"Any were broken {how} before they were stored. To compare the rules, ingest the "
            "lists as they were submitted.",
        )
    return blocks.headline("This market has no ties.", "So no rule for ties changes anything.")


def _firsts(outcome: Outcome) -> int:
    return sum(outcome.tiers[:1])


def _span(values: list[int]) -> str:
    low, high = min(values), max(values)
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def _headline(market: OpenMarket, lotteries: Lotteries) -> Part:
    terms, report = market.terms, lotteries.report
    drawn, most = [draw.placed for draw in report.draws], report.rules["most-placed"].placed
    everyone = terms.counted(1, len(market.preferences[1]))
    tied = " and ".join(
        terms.counted(side, number)
        for side, number in enumerate((report.tied_firms, report.tied_workers))
        if number
    )
    return blocks.headline(
        f"Lotteries place {_span(drawn)} of {everyone}. Most-placed places {most:,}.",
        f"There are ties in the lists of {tied}. Over {_lotteries(report)}, luck decides the place "
        f"of {terms.counted(1, len(report.lucky))}, and for {len(report.lucky_tier):,} also how "
        f"good it is. Every figure is of the matching that is best for {terms.many[1]}.",
    )


def _lotteries(report: TieReport) -> str:
    return "one lottery" if len(report.draws) == 1 else f"{len(report.draws):,} lotteries"


def _spread(report: TieReport, title: str, measure: Measure) -> Part:
    values = list(map(measure, report.draws))
    marked = {rule: measure(report.rules[rule]) for rule in _MARKS}
    low, high = min(*values, *marked.values()), max(*values, *marked.values())
    width = ceil((high - low + 1) / _MOST_BARS)
    bins = Counter(value - (value - low) % width for value in values)
    bars = {"type": "bar", "name": "lotteries", "width": 0.9 * width, "hoverinfo": "text"} | {
        "x": [start + (width - 1) / 2 for start in bins],
        "y": list(bins.values()),
        "hovertext": [
            f"{_span([s, s + width - 1])}: {counted(n, 'draw')}" for s, n in bins.items()
        ],
        "marker": {"color": "#8fa3b8"},
    }
    tallest = max(bins.values())
    marks = [
        _mark(rule, at, tallest * (0.85 + 0.2 * n)) for n, (rule, at) in enumerate(marked.items())
    ]
    chart = charts.chart(
        [bars, *marks],
        charts.whole_axis(title, [low, high], showgrid=False),
        charts.counting_axis("Lotteries", tallest),
        f"Histogram of the {title.lower()} in {_lotteries(report)}, with two other rules marked",
        280,
    )
    said = f"Lotteries give {_span(values)}, and {fmean(values):,.1f} on average."
    said = said if min(values) < max(values) else f"Every lottery gives {values[0]:,}."
    return card(title, chart, name=f"spread-{title.split()[0].lower()}", note=said)


def _mark(rule: str, at: int, height: float) -> Spec:
    """A pin. The rules' pins differ in height, so that both show where they coincide."""
    colour, dash = _MARKS[rule]
    return {"type": "scatter", "name": f"{rule}: {at:,}", "x": [at, at], "y": [0, height]} | {
        "line": {"color": colour, "dash": dash, "width": 2.5},
        "marker": {"size": [0, 11], "opacity": 1, "line": {"color": INK, "width": 1}},
        "hoverinfo": "name",
    }


def _rules(market: OpenMarket, here: Address, report: TieReport) -> Part:
    outcomes = {"name": report.by_name, "lottery": report.draws[0], **report.rules}
    rows = [_rule(market, here, rule, report.seed, outcomes[rule]) for rule in TIE_BREAKS]
    header = ["Rule", "Placed", *(f"Tier\u00a0{n + 1}" for n in range(_MOST_TIERS)), "Lower"]
    again = blocks.form(
        here.but(seed=None, draws=None),
        blocks.field("Seed", "seed", str(report.seed), required=True),
        blocks.field("Lotteries", "draws", str(len(report.draws)), required=True),
        blocks.button("Draw again", "button"),
    )
    said = [f"{capital(r)}: {' '.join(guarantees(made))}" for r, made in report.markets.items()]
    listed = tables.table(header, rows, range(1, len(header)))
    return card("Choose a rule", listed, *map(blocks.note, [*said, _GAMING]), again, name="rules")


def _rule(
    market: OpenMarket, here: Address, name: TieBreak, seed: int, outcome: Outcome
) -> list[Part]:
    rule = recorded(name, seed)
    in_use = rule == market.lattice.market.tie_break
    there = here.view("allocation").but(ties=rule)
    switch = link("Switch to it", there, aria_label=f"Switch to {name}")
    actions = [html.B("In use") if in_use else switch, " · "]
    actions.append(blocks.download("Workbook", "allocation.xlsx", there, ""))
    about = html.Small(f" with seed {seed}" * (rule != name) + f": {IN_A_FEW_WORDS[name]}")
    return [[html.B(name), about, html.Div(actions)], *_figures(outcome)]


def _figures(outcome: Outcome) -> list[str]:
    best = (outcome.tiers + (0,) * _MOST_TIERS)[:_MOST_TIERS]
    return [f"{n:,}" for n in (outcome.placed, *best, sum(outcome.tiers[_MOST_TIERS:]))]


def _luck(market: OpenMarket, here: Address, lotteries: Lotteries) -> Part:
    terms, report = market.terms, lotteries.report
    if not lotteries.lucky:
        said = f"Nobody's. Every draw gave each {terms.one[1]} the same result."
        return card("Whose place is luck", blocks.note(said), name="luck")

    def chances(worker: str) -> Part:
        likely, rule = lotteries.chances[worker], market.preferences[1][worker]
        shown = [
            html.Span(
                [
                    agents.link(market, here, (0, firm)),
                    html.Small(f" tier\u00a0{rule.tier(firm)}, {words.percent(share)}"),
                ],
                className="chance",
            )
            for share, firm in likely[:_MOST_CHANCES]
        ]
        return blocks.joined(shown, len(likely), " ")

    def placed(worker: str) -> Part:
        return blocks.bar(report.placed[worker], words.percent(report.placed[worker]))

    listed = Listing(here, "lucky").of(
        lotteries.lucky,
        agents.column(market, here, 1, str),
        Column("Chance of a place", placed, report.placed.__getitem__),
        Column(f"Likeliest {terms.many[0]}", chances),
    )
    return card(
        "Whose place is luck",
        listed,
        blocks.row(blocks.download("Download CSV", "chances.csv", here)),
        name="luck",
        note=f"{capital(terms.counted(1, len(lotteries.lucky)))}, the least sure first.",
    )
