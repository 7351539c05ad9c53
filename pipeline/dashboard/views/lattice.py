"""The Hasse diagram, and what is picked in it: a matching `m`, a second one `pin`, or a `cycle`."""

from __future__ import annotations

from dataclasses import dataclass

from dash import html

from graph.drawing.diagrams import Diagram, Edge, Node
from graph.drawing.terms import Agent, signed
from pipeline.dashboard.opening.open_market import OpenMarket, partners_by_agent
from pipeline.dashboard.parts import agents, blocks, panels, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.canvas import Role, canvas
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from stablelattice import Matching
from stablelattice.base.names import natural_key
from stablelattice.markets.words import capital

Step = tuple[str, Matching, int | None]

_KEY = "A gold ring marks what you picked, and a pale gold node is best by some rule."


@dataclass(frozen=True)
class _Picked:
    market: OpenMarket
    here: Address
    matching: Matching
    pinned: Matching | None
    cycle: int | None

    def go(self, matching: Matching) -> Address:
        """The same comparison, if any, with another matching."""
        pin = self.here.get("pin") or None
        return self.here.view("lattice", m=self.market.token(matching), pin=pin)

    def go_to_cycle(self, cycle: int) -> Address:
        return self.here.view("lattice", m=self.market.token(self.matching), cycle=cycle)


def page(market: OpenMarket, here: Address) -> list[Part]:
    picked = _Picked(
        market,
        here,
        market.matching(here.get("m")),
        market.matching(here.get("pin")) if here.get("pin") else None,
        market.cycle(here.get("cycle")) if here.get("cycle") else None,
    )
    diagram = market.diagram(picked.matching)
    if market.lattice.count == 1:
        head = blocks.headline("The lattice is a single matching.", "Here are its pairs.")
    else:
        all_of_them = capital(words.matchings(market.lattice.count, market.terms))
        head = blocks.headline(
            f"{all_of_them}, in order of whom they favour",
            "Click a node for a matching's pairs, or a line for what that step changes.",
        )
    drawing = card(
        "The whole lattice" if market.hasse else "One neighbourhood of the lattice",
        blocks.notice(diagram.left_out) if diagram.left_out else None,
        _form(picked) if market.lattice.count != 1 else None,
        _canvas(picked, diagram),
        blocks.row(blocks.download("Download the picture", "lattice.svg", here)),
        name="diagram",
    )
    return [head, blocks.columns(drawing, html.Div(_panels(picked)), shape="sidebar")]


def _form(picked: _Picked) -> Part:
    market, here = picked.market, picked.here
    first = market.token(picked.matching)
    second = "" if picked.pinned is None else market.token(picked.pinned)
    if market.listed:
        numbers = f"0 to {len(market.listed) - 1}"
        controls = [
            blocks.field("Matching", "m", first, numbers),
            blocks.field("Compare with", "pin", second, numbers),
        ]
    else:
        named = [picked.matching, picked.pinned or picked.matching]
        options = {market.token(m): panels.name_of(market, m) for m in named}
        for candidate in market.candidates:
            text = panels.objective_name(market, *next(iter(candidate.objectives.items())))
            options[market.token(candidate.matching)] = f"{candidate.letter}: {text}"
        controls = [
            blocks.choice("Matching", "m", options, first),
            blocks.choice("Compare with", "pin", {"": "Nothing"} | options, second),
        ]
    return blocks.form(here.view("lattice"), *controls, blocks.button("Show", "button"))


def _canvas(picked: _Picked, diagram: Diagram) -> Part:
    market, lattice = picked.market, picked.market.lattice
    marks = {}
    if picked.pinned is not None:
        marks[lattice.join(picked.matching, picked.pinned)] = "join"
        marks[lattice.meet(picked.matching, picked.pinned)] = "meet"
        marks[picked.pinned] = "chosen"
    marks[picked.matching] = "chosen"
    matchings = {node.key: node.matching for node in diagram.nodes if node.matching is not None}
    best = {candidate.matching for candidate in market.candidates}
    alone = market.hasse is not None and picked.pinned is None and picked.cycle is None

    def of_node(node: Node) -> Role:
        matching = matchings[node.key]
        return picked.go(matching), marks.get(matching, "") + " best" * (matching in best)

    def of_edge(edge: Edge) -> Role:
        if edge.dotted:
            return None, ""
        ends = matchings[edge.upper], matchings[edge.lower]
        look = "near" * (alone and picked.matching in ends)
        if edge.cycle is not None:
            return picked.go_to_cycle(edge.cycle), "chosen" if edge.cycle == picked.cycle else look
        upper, lower = map(market.token, ends)
        return picked.here.view("lattice", m=upper, pin=lower), look

    shown = next(node for node in diagram.nodes if node.matching == picked.matching)
    return canvas(diagram, of_node, of_edge, shown, _KEY if diagram.edges else "")


def _panels(picked: _Picked) -> list[Part]:
    market, here = picked.market, picked.here
    if picked.cycle is not None:
        actions = blocks.row(
            link("See it among the cycles", here.view("cycles", cycle=picked.cycle), "button"),
            link("Back to the matching", picked.go(picked.matching), "button"),
        )
        detail = panels.cycle_detail(market, here, market.lattice.cycles[picked.cycle])
        return [card(f"Cycle {picked.cycle}", *detail, actions, name="cycle")]
    if picked.pinned is not None and picked.pinned != picked.matching:
        return [_comparison(picked, picked.pinned), _steps(picked)]
    return [_matching(picked), _steps(picked)]


def _matching(picked: _Picked) -> Part:
    market, here, matching = picked.market, picked.here, picked.matching
    claims = [panels.claims(market, c) for c in market.candidates if c.matching == matching]
    token = market.token(matching)
    compare = link("Compare…", here.view("lattice", m=token, pin=token), "button")
    if picked.pinned is not None:
        cancel = link("Cancel", here.view("lattice", m=token))
        compare = blocks.notice("Now pick the other matching. ", cancel)
    name = panels.name_of(market, matching)
    allocation = link("See who goes where", here.view("allocation", m=token))
    level = [] if "level" in name else [f"Level {matching.level:,}"]
    return card(
        name,
        panels.costs(market, matching),
        blocks.row(*panels.downloads(market, here, matching), compare if market.varying else None),
        panels.pairs_of(market, here, matching),
        name="matching",
        note=blocks.joined([*level, *claims, allocation], separator=" · "),
    )


def _comparison(picked: _Picked, second: Matching) -> Part:
    market, here, first = picked.market, picked.here, picked.matching
    join, meet = market.lattice.join(first, second), market.lattice.meet(first, second)
    (firm, worker), (firms, workers) = market.terms.one, market.terms.many
    verdict = f"Neither is better for all {firms}, or for all {workers}."
    rings = " In the diagram they have heavy rings." if market.hasse else ""
    if join in (first, second):
        rings = ""
        better, worse = ("first", "second") if join == first else ("second", "first")
        verdict = f"No {firm} prefers the {worse}, and no {worker} prefers the {better}."
    rows = [
        [role, panels.matching_link(market, here, m), *panels.cost_figures(market, m)[:2]]
        for role, m in (("First", first), ("Second", second), ("Join", join), ("Meet", meet))
    ]
    header = ["", "", *panels.cost_titles(market)[:2]]
    return card(
        "Two matchings compared",
        html.Div(tables.table(header, rows, (2, 3)), className="bounds"),
        blocks.note(
            f"The join is the nearest matching that the {firms} like as much as both, and the "
            f"meet is the nearest that the {workers} do.{rings}"
        ),
        _difference(picked, first, second),
        blocks.row(link("Stop comparing", here.view("lattice", m=market.token(first)), "button")),
        name="comparison",
        note=verdict,
    )


def _difference(picked: _Picked, first: Matching, second: Matching) -> Part:
    market, here = picked.market, picked.here
    one, other = set(first.varying), set(second.varying)
    only = partners_by_agent(one - other), partners_by_agent(other - one)
    moved = {*only[0], *only[1]}
    firms = sorted((name for side, name in moved if side == 0), key=natural_key)

    def only_in(which: str, held: dict[Agent, list[str]]) -> Column[str]:
        title = f"Only in the {which}"
        return agents.partners(market, here, title, lambda f: ((0, f), held.get((0, f), [])))

    columns = map(only_in, ("first", "second"), only)
    differ = map(market.terms.counted, (0, 1), (len(firms), len(moved) - len(firms)))
    listed = Listing(here, "differ", SHORT_PAGE).of(
        firms, agents.column(market, here, 0, str), *columns
    )
    content = [html.H3(f"They differ for {' and '.join(differ)}"), listed]
    return html.Div(content, className="difference")


def _steps(picked: _Picked) -> Part:
    """The diagram's moves as links, which the keyboard can reach and which leave none out."""
    market, here, matching = picked.market, picked.here, picked.matching
    steps: list[Step] = [("Up", *step) for step in market.lattice.above(matching)]
    steps += [("Down", *step) for step in market.lattice.below(matching)]

    costs = market.terms.costs_of

    def move(step: Step) -> Part:
        way, near, _ = step
        number = market.number(near)
        return link(way if number is None else f"{way} to {number}", picked.go(near), data_key=way)

    def by(step: Step) -> Part:
        return "–" if step[2] is None else link(f"Cycle {step[2]}", picked.go_to_cycle(step[2]))

    def change(side: int) -> Column[Step]:
        title, now = capital(market.terms.costs[side]), costs(matching)[side]
        return tables.number(title, lambda step: costs(step[1])[side] - now, signed)

    columns = Column("Step", move), Column("By", by), change(0), change(1)
    listed = Listing(here, "steps", SHORT_PAGE).of(steps, *columns)
    return card("One step away", listed, name="steps") if steps else None
