"""The order of cycles. Ticking them builds the matching `m`, without listing any other."""

from __future__ import annotations

from dash import html

from graph.drawing import diagrams
from graph.drawing.diagrams import Node
from graph.drawing.terms import signed
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.parts import blocks, panels, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.canvas import Role, canvas
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from stablelattice import Matching
from stablelattice.base.names import counted
from stablelattice.markets.words import capital

_MOST_DRAWN, _MOST_NEAR, _MOST_NAMED = 300, 10, 4
_KEY = "Ticked cycles are dark, and the one shown has a gold ring."


def page(market: OpenMarket, here: Address) -> list[Part]:
    lattice, terms = market.lattice, market.terms
    if not lattice.cycles:
        every = f"all {words.matchings(lattice.count, terms)}"
        target = "the matching" if lattice.count == 1 else every
        return [
            blocks.headline("This market has no cycles.", diagrams.why_no_cycles(lattice)),
            blocks.row(link(f"See {target}", here.view("lattice"), "button primary")),
        ]
    built = market.matching(here.get("m"))
    focus = market.cycle(here.get("cycle", "0"))
    verb = "lead" if len(lattice.cycles) > 1 else "leads"
    detail = panels.cycle_detail(market, here, lattice.cycles[focus])
    text = "Untick it" if focus in built.cycles else "Tick it"
    tick = link(text, _toggled(market, here, built, focus), "button", data_key="tick")
    cycles = [
        _list(market, here, built, focus),
        card(f"Cycle {focus}", *detail, blocks.row(tick), name="cycle"),
        _order(market, here, built, focus),
    ]
    return [
        blocks.headline(
            f"{counted(len(lattice.cycles), 'cycle')} {verb} from the {terms.whose[0]} end to the "
            f"{terms.whose[1]}.",
            f"A cycle is an exchange of partners that keeps the matching {terms.stable}. It "
            f"favours the {terms.many[1]} in it over the {terms.many[0]}. Tick cycles to build any "
            f"{terms.stable} matching: the cycles that must come first are ticked with them.",
        ),
        blocks.columns(html.Div(cycles), _built(market, here, built), shape="sidebar"),
    ]


def _toggled(market: OpenMarket, here: Address, built: Matching, cycle: int) -> Address:
    ticked = cycle in built.cycles
    cycles = market.without(built, cycle) if ticked else {*built.cycles, cycle}
    return here.but(m=market.cycles_token(cycles), cycle=cycle, moves=None, pairs=None)


def _focused(here: Address, cycle: int | None) -> Address:
    return here.but(cycle=cycle, cycles=None, moves=None)


def _list(market: OpenMarket, here: Address, built: Matching, focus: int) -> Part:
    cycles, terms, ticked = market.lattice.cycles, market.terms, set(built.cycles)

    def box(id: int) -> Part:
        state = {"aria_checked": str(id in ticked).lower(), "aria_label": f"Apply cycle {id}"}
        toggled = _toggled(market, here, built, id)
        return link("", toggled, "tick", role="checkbox", data_key=f"tick {id}", **state)

    def name(id: int) -> Part:
        return link(f"Cycle\u00a0{id}", _focused(here, id), "current" * (id == focus))

    def moves(id: int) -> list[str]:
        return [
            f"{terms.named((1, worker))}: {terms.named((0, old))} → {terms.named((0, new))}"
            for worker, old, new in cycles[id].moves
        ]

    def first_moves(id: int) -> Part:
        shown = [html.Span(move, className="move") for move in moves(id)[:2]]
        return blocks.joined(shown, cycles[id].size, " ")

    def change(side: int) -> Column[int]:
        title = capital(terms.costs[side])
        return tables.number(title, lambda id: market.changes[id][side], signed)

    def after(id: int) -> str:
        before = market.before[id]
        return "".join(blocks.joined(list(map(str, before[:_MOST_NAMED])), len(before))) or "–"

    listed = Listing(here, "cycles", SHORT_PAGE).of(
        range(len(cycles)),
        Column("Tick", box),
        Column("Cycle", name, int),
        tables.named("Who moves, from → to", lambda id: " ".join(moves(id)), first_moves),
        change(0),
        change(1),
        Column("After", after),
        at=focus,
    )
    return card("What each cycle changes and costs", listed, name="cycles")


def _order(market: OpenMarket, here: Address, built: Matching, focus: int) -> Part:
    lattice, ticked = market.lattice, set(built.cycles)
    total = len(lattice.cycles)
    if total <= _MOST_DRAWN:
        diagram = diagrams.first_cycles(lattice)
    else:
        near = _near(market, focus)
        said = f"Too large to draw whole: this is cycle {focus} and {len(near) - 1} of the cycles "
        diagram = diagrams.cycle_order(lattice, near, said + f"nearest to it, of {total:,} in all.")

    def of_node(node: Node) -> Role:
        id = int(node.key)
        return _focused(here, id), "ticked " * (id in ticked) + "chosen" * (id == focus)

    shown = next(node for node in diagram.nodes if node.key == str(focus))
    find = blocks.field("Cycle", "cycle", str(focus), f"0 to {total - 1}")
    return card(
        "Their order",
        blocks.notice(diagram.left_out) if diagram.left_out else None,
        blocks.form(_focused(here, None), find, blocks.button("Show", "button"))
        if total > SHORT_PAGE
        else None,
        canvas(diagram, of_node, lambda _: (None, ""), shown, _KEY),
        name="diagram",
    )


def _near(market: OpenMarket, focus: int) -> set[int]:
    """A few rows of cycles before the focus and after it."""
    near = {focus}
    for links in (market.before, market.after):
        row = [focus]
        for _ in range(2):
            row = sorted({other for cycle in row for other in links[cycle]} - near)[:_MOST_NEAR]
            near.update(row)
    return near


def _built(market: OpenMarket, here: Address, built: Matching) -> Part:
    total = len(market.lattice.cycles)
    ends = [
        link(text, here.but(m=market.token(end), pairs=None), data_key=text)
        for text, end in zip(("Clear", "Tick all"), market.ends, strict=True)
    ]
    there = panels.matching_link(market, here, built, "See it in the lattice")
    return card(
        "The matching you have built",
        panels.costs(market, built),
        panels.pairs_of(market, here, built),
        blocks.row(*panels.downloads(market, here, built)),
        name="matching",
        note=[
            f"{len(built.cycles):,} of {total:,} ticked · ",
            *blocks.joined([*ends, there], separator=" · "),
        ],
    )
