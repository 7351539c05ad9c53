"""How any view names an agent, lists some, and asks for one."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TypeVar

from dash import html

from graph.drawing.terms import Agent
from pipeline.dashboard.opening.open_market import SIDES, OpenMarket, pair_of
from pipeline.dashboard.parts import blocks, tables
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part
from pipeline.dashboard.parts.tables import Column
from stablelattice import Pair
from stablelattice.markets.words import capital

T = TypeVar("T")

_MOST_PARTNERS, _MOST_SUGGESTED = 4, 60
_LONG_NAME = 30
"""A narrow column may cut such a name short, so it has a tooltip."""


def link(market: OpenMarket, here: Address, agent: Agent) -> Part:
    name = market.terms.named(agent)
    address = here.view("agent", side=SIDES[agent[0]], agent=agent[1])
    return blocks.link(name, address, "name", title=name if len(name) > _LONG_NAME else None)


def column(
    market: OpenMarket, here: Address, side: int, name: Callable[[T], str], title: str = ""
) -> Column[T]:
    """The agents of one side."""
    named = market.terms.named
    return tables.named(
        title or capital(market.terms.one[side]),
        lambda item: named((side, name(item))),
        lambda item: link(market, here, (side, name(item))),
    )


def at(market: OpenMarket, here: Address, side: int) -> Column[Pair]:
    """One side of each pair."""
    return column(market, here, side, lambda pair: pair[side])


def mixed(market: OpenMarket, here: Address) -> Column[Agent]:
    """Agents of both sides, each with its side's word unless its name is shown with that."""

    def show(agent: Agent) -> Part:
        side, name = agent
        tag = html.Span(market.terms.one[side], className=f"tag {SIDES[side]}")
        return [link(market, here, agent), tag if market.terms.named(agent) == name else None]

    return tables.named("Name", market.terms.named, show)


def ranked(market: OpenMarket, here: Address, agent: Agent, partners: Collection[str]) -> Part:
    """Some partners of an agent, best first, each with its place in the agent's list."""
    side, word = agent[0], market.terms.place
    in_order = sorted((market.lattice.tiers[pair_of(agent, p)][side], p) for p in partners)
    shown = [
        html.Span([link(market, here, (1 - side, name)), html.Small(f" {word}\u00a0{place:,}")])
        for place, name in in_order[:_MOST_PARTNERS]
    ]
    return blocks.joined(shown, len(partners)) or html.Small("nobody")


def partners(
    market: OpenMarket,
    here: Address,
    title: str,
    held: Callable[[T], tuple[Agent, Collection[str]]],
) -> Column[T]:
    """The partners that `held` gives each row's agent."""

    def text(item: T) -> str:
        (side, _), names = held(item)
        return ", ".join([market.terms.named((1 - side, name)) for name in names])

    return tables.named(title, text, lambda item: ranked(market, here, *held(item)))


def field(market: OpenMarket, side: int, name: str, value: str = "") -> Part:
    """A box for the name of one side's agent, which suggests them if they are few."""
    names = market.preferences[side]
    options = names if len(names) <= _MOST_SUGGESTED else ()
    label = capital(market.terms.one[side])
    return blocks.field(label, name, value, required=True, options=options)
