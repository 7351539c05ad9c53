"""The order of cycles. Ticking them builds the matching `m`, without listing any other."""

from __future__ import annotations

from collections.abc import Sequence

from dash import html

from graph.drawing import diagrams
from graph.drawing.diagrams import Node
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.parts import blocks, panels, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link, table
from pipeline.dashboard.parts.canvas import Role, canvas
from stablelattice import Matching
from stablelattice.base.names import counted

_MOST_DRAWN, _MOST_NEAR, _MOST_NAMED, _ROWS = 120, 10, 4, 10


def page(market: OpenMarket, here: Address) -> list[Part]:
    lattice = market.lattice
    if not lattice.cycles:
        target = "the matching" if lattice.count == 1 else f"all {words.matchings(lattice.count)}"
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
    return [
        blocks.headline(
            f"{counted(len(lattice.cycles), 'cycle')} {verb} from the firms' end to the workers'.",
            "A cycle is an exchange of partners that keeps the matching stable. It suits the "
            "workers in it better and the firms in it less. Tick cycles to build any stable "
            "matching: the cycles that must come first are ticked with them.",
        ),
        blocks.columns(
            html.Div([_list(market, here, built, focus), _order(market, here, built, focus)]),
            html.Div(
                [
                    _built(market, here, built),
                    card(f"Cycle {focus}", *detail, blocks.row(tick), name="cycle"),
                ]
            ),
            shape="sidebar",
        ),
    ]


def _toggled(market: OpenMarket, here: Address, built: Matching, cycle: int) -> Address:
    ticked = cycle in built.cycles
    cycles = market.without(built, cycle) if ticked else {*built.cycles, cycle}
    return here.but(m=market.cycles_token(cycles), cycle=cycle, moves=None, pairs=None)


def _focused(here: Address, cycle: int | None) -> Address:
    return here.but(cycle=cycle, cycles=None, moves=None)


def _list(market: OpenMarket, here: Address, built: Matching, focus: int) -> Part:
    lattice, ticked = market.lattice, set(built.cycles)
    here = here.but(cycles=here.get("cycles") or focus // _ROWS + 1)

    def cells(id: int) -> list[Part]:
        cycle, before = lattice.cycles[id], market.before[id]
        state = {"aria_checked": str(id in ticked).lower(), "aria_label": f"Apply cycle {id}"}
        box = _toggled(market, here, built, id)
        moves = [
            f"{firm}: {old} → {new}"
            for (firm, old), (_, new) in zip(cycle.breaks[:2], cycle.forms, strict=False)
        ]
        return [
            link("", box, "tick", role="checkbox", data_key=f"tick {id}", **state),
            link(f"Cycle\u00a0{id}", _focused(here, id), "current" * (id == focus)),
            blocks.joined([html.Span(m, className="move") for m in moves], cycle.size, " "),
            *map(words.signed, diagrams.cost_change(lattice, cycle)),
            "".join(blocks.joined(list(map(str, before[:_MOST_NAMED])), len(before))) or "–",
        ]

    def show(ids: Sequence[int]) -> Part:
        header = ["Tick", "", "Firm: gives up → takes", "Firms' cost", "Workers' cost", "After"]
        return table(header, map(cells, ids), (3, 4))

    listed = blocks.paged(here, "cycles", range(len(lattice.cycles)), show, _ROWS)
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

    find = blocks.field("Cycle", "cycle", str(focus), f"0 to {total - 1}")
    return card(
        "Their order",
        blocks.notice(diagram.left_out) if diagram.left_out else None,
        blocks.form(_focused(here, None), find, blocks.button("Show", "button"))
        if total > _ROWS
        else None,
        canvas(diagram, of_node, lambda _: (None, "")),
        blocks.note(diagram.legend, " Ticked cycles are dark, and the one shown has a gold ring."),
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
        panels.costs(built),
        panels.pairs_of(market, here, built),
        blocks.row(*panels.downloads(market, here, built)),
        name="matching",
        note=[
            f"{len(built.cycles):,} of {total:,} ticked · ",
            *blocks.joined([*ends, there], separator=" · "),
        ],
    )
