"""One agent's possible partners, and why another is not among them."""

from __future__ import annotations

from collections.abc import Callable

from dash import html

from graph.drawing.terms import Agent
from pipeline.dashboard.opening import search
from pipeline.dashboard.opening.open_market import SIDES, OpenMarket, pair_of
from pipeline.dashboard.parts import agents, blocks, panels, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from stablelattice import InputError, Pair, explain
from stablelattice.answers.reasons import as_submitted
from stablelattice.base.names import nearest, some
from stablelattice.markets.words import capital


def page(market: OpenMarket, here: Address) -> list[Part]:
    terms, text = market.terms, here.get("find").strip()
    either = " or ".join(terms.one)
    form = blocks.form(
        here.view("agent"),
        blocks.field(f"Find any {either}", "find", text, "Part of a name"),
        blocks.button("Search"),
    )
    found = _found(market, text) if text else []
    agent = found[0] if len(found) == 1 else _named(market, here)
    if agent is None:
        head = blocks.headline(f"What can one {either} get?", "Search by name, or pick one below.")
        return [head, form, _results(market, here, text, found)]
    here = here.but(find=None, side=SIDES[agent[0]], agent=agent[1])
    lists = html.Div([_possible(market, here, agent), _impossible(market, here, agent)])
    return [_headline(market, agent), form, blocks.columns(lists, _why(market, here, agent))]


def _found(market: OpenMarket, text: str) -> list[Agent]:
    """A supervisor's name finds the firms."""
    texts: list[Callable[[Agent], str]] = [market.terms.named]
    if supervisor_of := market.lattice.market.supervisor_of:
        texts.append(lambda agent: "" if agent[0] else supervisor_of.get(agent[1], ""))
    return search.found(text, market.agents, texts)


def _named(market: OpenMarket, here: Address) -> Agent | None:
    name, side = here.get("agent"), int(here.get("side") == "worker")
    return (side, market.name(side, name)) if name else None


def _results(market: OpenMarket, here: Address, text: str, found: list[Agent]) -> Part:
    if text and not found:
        close = nearest(text, [name for _, name in market.agents])
        guess = (
            [" Did you mean ", link(close, here.view("agent", find=close)), "?"] if close else []
        )
        return blocks.notice(f"No name holds “{text}”.", *guess)
    title = "Those whom the choice affects" if market.affected else "Everyone"
    listed = Listing(here, "found", filter="").of(
        found or market.affected or market.agents,
        agents.mixed(market, here),
        tables.number("Possible partners", lambda agent: len(market.partners.get(agent, ()))),
    )
    return card(f"{len(found):,} found for “{text}”" if text else title, listed, name="found")


def _headline(market: OpenMarket, agent: Agent) -> Part:
    (side, name), terms = agent, market.terms
    partners = market.partners.get(agent, [])
    open_ones = [p for p in partners if pair_of(agent, p) in market.varying]
    who, matching = f"{terms.one[side]} {name}", f"{terms.stable} matching"
    length = len(market.preferences[side][name].partners)
    listed = f"{capital(who)} lists {terms.counted(1 - side, length)}."
    if side == 0 and (supervisor := market.lattice.market.supervisor_of.get(name)):
        load = market.loads[supervisor]
        listed = (
            f"It is under supervisor {supervisor}, who lists {terms.counted(1, length)} and has "
            f"{load.filled:,} of at most {load.quota:,}."
        )
    claim = f"{capital(terms.as_broken + who)} has"
    if not partners:
        why = market.workers_best.reason(name) if side else listed
        return blocks.headline(f"{claim} no {terms.one[1 - side]} in any {matching}.", why)
    if not open_ones:
        whom = f"the same {terms.counted(1 - side, len(partners))}"
        whom = some([terms.named((1 - side, p)) for p in partners]) if len(partners) < 3 else whom
        return blocks.headline(f"{claim} {whom} in every {matching}.", listed)
    sure = len(partners) - len(open_ones)
    return blocks.headline(
        f"For {who}, the choice of matching matters.",
        f"{listed} With {len(open_ones):,} of them, it depends on which {matching} is picked."
        + (f" {sure:,} more {'is' if sure == 1 else 'are'} certain." if sure else ""),
    )


def _possible(market: OpenMarket, here: Address, agent: Agent) -> Part:
    side, terms, lattice = agent[0], market.terms, market.lattice
    pairs = [pair_of(agent, partner) for partner in market.partners.get(agent, [])]
    pairs.sort(key=lambda pair: (pair not in market.varying, lattice.tiers[pair][side]))

    def share(pair: Pair) -> Part:
        if pair not in market.varying:
            return blocks.bar(1, "100%")
        if lattice.shares is None:
            return "some (not counted)"
        return blocks.bar(float(lattice.shares[pair]), words.percent(lattice.shares[pair]))

    def size(pair: Pair) -> float:
        return float(lattice.shares[pair]) if lattice.shares else pair not in market.varying

    listed = Listing(here, "partners", SHORT_PAGE).of(
        pairs,
        agents.at(market, here, 1 - side),
        panels.tier_column(market, side, f"Own {terms.place}"),
        panels.tier_column(market, 1 - side, capital(terms.places[1 - side])),
        Column(f"Share of {terms.stable} matchings", share, size),
        Column("", lambda pair: _ask(here, "Explain", pair[1 - side])),
    )
    return card("Possible partners", listed, name="partners") if pairs else None


def _impossible(market: OpenMarket, here: Address, agent: Agent) -> Part:
    side, name = agent
    rule, possible = market.preferences[side][name], set(market.partners.get(agent, []))
    never = [p for p in as_submitted(rule) if p not in possible]
    listed = Listing(here, "never", SHORT_PAGE).of(
        never,
        agents.column(market, here, 1 - side, str),
        tables.number(f"Own {market.terms.place}", rule.tier),
        Column("", lambda partner: _ask(here, "Why not", partner, "?")),
    )
    return card("Listed, but never matched", listed, name="never") if never else None


def _ask(here: Address, text: str, partner: str, mark: str = "") -> Part:
    return link(text + mark, here.but(partner=partner), aria_label=f"{text} {partner}{mark}")


def _why(market: OpenMarket, here: Address, agent: Agent) -> Part:
    other, typed = 1 - agent[0], here.get("partner")
    ask = blocks.form(
        here.but(partner=None),
        agents.field(market, other, "partner", typed),
        blocks.button("Explain", "button"),
    )
    answer = blocks.note(f"Name any {market.terms.one[other]}, or pick one from the lists.")
    try:
        if typed:
            answer = _explained(market, here, pair_of(agent, market.name(other, typed)))
    except InputError as error:
        answer = blocks.notice(words.sentence(error), alert=True)
    return card("Why this partner, or why not", ask, answer, name="why")


def _explained(market: OpenMarket, here: Address, pair: Pair) -> Part:
    found = explain(market.lattice, *pair)
    forced = here.view("what-if", firm=pair[0], worker=pair[1], rule="force")
    action = blocks.row(link("What if they must be together?", forced, "button"))
    sentences = html.Div([html.P(text) for text in found.sentences], className="explanation")
    return html.Div([sentences, action if found.verdict == "sometimes" else None])
