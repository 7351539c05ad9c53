"""One agent's possible partners, and why another is not among them."""

from __future__ import annotations

from collections.abc import Sequence

from dash import html

from pipeline.dashboard.opening.open_market import SIDES, Agent, OpenMarket, pair_of
from pipeline.dashboard.parts import blocks, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, agent_link, card, link, table
from stablelattice import InputError, Pair, explain
from stablelattice.base.names import counted, nearest, some, unknown


def page(market: OpenMarket, here: Address) -> list[Part]:
    text = here.get("find").strip()
    search = blocks.form(
        here.view("agent"),
        blocks.field("Find a firm or a worker", "find", text, "Part of a name"),
        blocks.button("Search"),
    )
    found = market.search(text) if text else []
    agent = found[0] if len(found) == 1 else _named(market, here)
    if agent is None:
        return [
            blocks.headline("What can one agent get?", "Pick a firm or a worker."),
            search,
            _results(market, here, text, found),
        ]
    here = here.but(find=None, side=SIDES[agent[0]], agent=agent[1])
    return [
        _headline(market, agent),
        search,
        blocks.columns(
            html.Div([_possible(market, here, agent), _impossible(market, here, agent)]),
            _why(market, here, agent),
        ),
    ]


def _named(market: OpenMarket, here: Address) -> Agent | None:
    name, side = here.get("agent"), int(here.get("side") == "worker")
    if name and name not in market.preferences[side]:
        raise InputError(unknown(SIDES[side], name, market.preferences[side]))
    return (side, name) if name else None


def _results(market: OpenMarket, here: Address, text: str, found: Sequence[Agent]) -> Part:
    if text and not found:
        close = nearest(text, [name for _, name in market.agents])
        guess = (
            [" Did you mean ", link(close, here.view("agent", find=close)), "?"] if close else []
        )
        return blocks.notice(f"No name holds “{text}”.", *guess)
    title = "Agents whom the choice affects" if market.affected else "All agents"
    agents = found or market.affected or market.agents
    listed = blocks.paged(here, "found", agents, lambda some: blocks.agent_list(here, some), 40)
    return card(f"{len(found):,} names hold “{text}”" if text else title, listed, name="found")


def _headline(market: OpenMarket, agent: Agent) -> Part:
    side, name = agent
    partners = market.partners.get(agent, [])
    open_ones = [p for p in partners if pair_of(agent, p) not in market.fixed]
    who = f"{SIDES[side].title()} {name}"
    listed = (
        f"{who} lists {counted(len(market.preferences[side][name].partners), SIDES[1 - side])}."
    )
    if not partners:
        return blocks.headline(f"{who} has no partner in any stable matching.", listed)
    if not open_ones:
        whom = some(partners) if len(partners) < 3 else f"the same {len(partners):,} partners"
        return blocks.headline(f"{who} has {whom} in every stable matching.", listed)
    sure = len(partners) - len(open_ones)
    return blocks.headline(
        f"For {SIDES[side]} {name}, the choice of matching matters.",
        f"{listed} With {len(open_ones):,} of them, it depends on which stable matching is picked."
        + (f" {sure:,} more {'is' if sure == 1 else 'are'} certain." if sure else ""),
    )


def _possible(market: OpenMarket, here: Address, agent: Agent) -> Part:
    side, ranks = agent[0], market.lattice.ranks
    pairs = [pair_of(agent, partner) for partner in market.partners.get(agent, [])]
    pairs.sort(key=lambda pair: (pair in market.fixed, ranks[pair][side]))

    def cells(pair: Pair) -> list[Part]:
        partner = pair[1 - side]
        return [
            agent_link(here, (1 - side, partner)),
            *(f"{ranks[pair][whose]:,}" for whose in (side, 1 - side)),
            _share(market, pair),
            link("Explain", here.but(partner=partner), aria_label=f"Explain {partner}"),
        ]

    def show(some: Sequence[Pair]) -> Part:
        header = ["Partner", "Own rank", "Partner's rank", "Share of stable matchings", ""]
        return table(header, map(cells, some), (1, 2))

    listed = blocks.paged(here, "partners", pairs, show, 10)
    return card("Possible partners", listed, name="partners") if pairs else None


def _share(market: OpenMarket, pair: Pair) -> Part:
    if market.shares is None:
        return "100%" if pair in market.fixed else "some (not counted)"
    share = market.shares[pair]
    bar = html.Span(html.Span(style={"width": f"{float(share):.1%}"}), className="bar")
    return html.Span([bar, words.percent(share)], className="share")


def _impossible(market: OpenMarket, here: Address, agent: Agent) -> Part:
    side, name = agent
    rule, possible = market.preferences[side][name], set(market.partners.get(agent, []))
    never = sorted((p for p in rule.partners if p not in possible), key=rule.rank)

    def cells(partner: str) -> list[Part]:
        why = link("Why not?", here.but(partner=partner), aria_label=f"Why not {partner}?")
        return [agent_link(here, (1 - side, partner)), f"{rule.rank(partner):,}", why]

    def show(some: Sequence[str]) -> Part:
        return table(["Partner", "Own rank", ""], map(cells, some), [1])

    listed = blocks.paged(here, "never", never, show, 8)
    return card("Listed, but never matched", listed, name="never") if never else None


def _why(market: OpenMarket, here: Address, agent: Agent) -> Part:
    others, partner = market.preferences[1 - agent[0]], here.get("partner")
    partner = partner if partner in others else partner.strip()
    kind = SIDES[1 - agent[0]]
    ask = blocks.form(
        here.but(partner=None),
        blocks.field(f"A {kind}'s name", "partner", partner, required=True),
        blocks.button("Explain", "button"),
    )
    answer = blocks.note(f"Name any {kind}, or pick one from the lists.")
    if partner in others:
        firm, worker = pair_of(agent, partner)
        found = explain(market.lattice, firm, worker)
        forced = here.view("what-if", firm=firm, worker=worker, rule="force")
        action = blocks.row(link("What if they must be together?", forced, "button"))
        sentences = html.Div([html.P(text) for text in found.sentences], className="explanation")
        answer = html.Div([sentences, action if found.verdict == "sometimes" else None])
    elif partner:
        answer = blocks.notice(
            words.sentence(InputError(unknown(kind, partner, others))), alert=True
        )
    return card("Why this partner, or why not", ask, answer, name="why")
