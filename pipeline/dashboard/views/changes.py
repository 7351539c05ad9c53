"""The part of What if that changes the market: seats, withdrawals, and who moves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from dash import html

from pipeline.dashboard.opening import variants
from pipeline.dashboard.opening.jobs import PendingError
from pipeline.dashboard.opening.open_market import SIDES, OpenMarket
from pipeline.dashboard.parts import agents, blocks, panels, requests, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from stablelattice import InputError
from stablelattice.answers.allocation import Allocation, Change
from stablelattice.answers.seats import Seat
from stablelattice.answers.what_if import WhatIf
from stablelattice.markets.rules import stated_quota
from stablelattice.markets.words import capital


def headline(market: OpenMarket, after: Allocation, before: Allocation) -> Part:
    terms, moved = market.terms, sum(change.worker in after.workers for change in after.changes)
    who = terms.counted(1, moved) if moved else "Nobody else" if after.changes else "Nobody"
    placed = "as before" if after.placed == before.placed else f"against {before.placed:,} before"
    remain = f"The changed market has {words.matchings(market.lattice.count, terms)}."
    return blocks.headline(
        f"{who} {'change' if moved > 1 else 'changes'} place.",
        f"{after.placed:,} of {terms.counted(1, len(after.workers))} are placed, {placed}. "
        + " ".join([*after.effect(), remain]),
    )


def asked(market: OpenMarket, here: Address) -> Part:
    """The changes so far, and forms for more."""
    before = (market.unchanged or market).lattice.market
    items = [
        (one.sentences(before), requests.with_changes(here, rest))
        for one, rest in _each(market.what_if)
    ]
    listed = [html.Li([html.Span(list(said)), link("Remove", rest)]) for said, rest in items]
    seats = blocks.form(
        here,
        agents.field(market, 0, "seats-at"),
        blocks.field("Seats", "seats", required=True),
        blocks.button("Set seats", "button"),
    )
    withdrawals = [
        blocks.form(
            here,
            agents.field(market, side, f"without-{SIDES[side]}"),
            blocks.button(f"Withdraw {market.terms.one[side]}", "button"),
        )
        for side in (1, 0)
    ]
    made = html.Ul(listed, className="conditions") if listed else None
    return card("Seats and withdrawals", made, seats, *withdrawals, name="changes")


def _each(what_if: WhatIf) -> Iterator[tuple[WhatIf, WhatIf]]:
    """Each change alone, with all the others."""
    for firm, quota in what_if.seats.items():
        others = {name: seats for name, seats in what_if.seats.items() if name != firm}
        yield WhatIf({firm: quota}), replace(what_if, seats=others)
    for name in (workers := what_if.without_workers):
        rest = replace(what_if, without_workers=[other for other in workers if other != name])
        yield WhatIf(without_workers=[name]), rest
    for name in (firms := what_if.without_firms):
        rest = replace(what_if, without_firms=[other for other in firms if other != name])
        yield WhatIf(without_firms=[name]), rest


def moves(market: OpenMarket, here: Address, after: Allocation, before: Allocation) -> Part:
    """Names here are not links, since some of them may have withdrawn."""
    terms, lists = market.terms, before.market.workers

    def places(title: str, allocation: Allocation) -> Column[Change]:
        def text(change: Change) -> str:
            if change.worker not in allocation.workers:
                return "withdrawn"
            held, tier = allocation.workers[change.worker].names, lists[change.worker].tier
            named = (f"{terms.named((0, f))} ({terms.place}\u00a0{tier(f)})" for f in held)
            return ", ".join(named) or "unplaced"

        return tables.named(title, text)

    listed = Listing(here, "moved").of(
        after.changes,
        tables.named(capital(terms.one[1]), lambda change: terms.named((1, change.worker))),
        places("Before", before),
        places("After", after),
    )
    name = panels.objective_name(market, after.objective or "worker-optimal", after.proved)
    said = f"Between the two markets' matchings by the same rule: {name[0].lower()}{name[1:]}."
    if market.what_if.without_firms:
        said += f" Each {terms.place} is that in the list before the withdrawal."
    return card("Who moves", listed, name="moved", note=said) if after.changes else None


def worth(market: OpenMarket, here: Address) -> Part:
    """Worked out only when asked for, since it solves the market once for each firm."""
    if market.lattice.stability:
        return None
    content = blocks.row(link("Work it out", here.but(worth="seats"), "button"))
    try:
        if here.get("worth"):
            content = _helpful(market, here, variants.worth_of_seats(market))
    except PendingError as pending:
        content = blocks.working(pending.job)
    except InputError as error:
        content = blocks.notice(words.sentence(error), alert=True)
    said = f"In the matching that is best for {market.terms.many[1]}, with no conditions."
    return card("Where one more seat would help", content, name="worth", note=said)


def _helpful(market: OpenMarket, here: Address, seats: list[Seat]) -> Part:
    def add(seat: Seat) -> Part:
        quota = (stated_quota(market.preferences[0][seat.firm]) or 0) + 1
        more = replace(market.what_if, seats={**market.what_if.seats, seat.firm: quota})
        address = requests.with_changes(here.but(worth=None), more)
        return link("Add it", address, aria_label=f"Add a seat at {seat.firm}")

    helpful = [seat for seat in seats if seat.placed or seat.better]
    listed = Listing(here, "helpful", SHORT_PAGE).of(
        helpful,
        agents.column(market, here, 0, attrgetter("firm")),
        tables.number("More placed", attrgetter("placed")),
        tables.number(f"{capital(market.terms.many[1])} better off", attrgetter("better")),
        Column("", add),
    )
    return listed if helpful else blocks.note("One more seat would help nobody, wherever it went.")
