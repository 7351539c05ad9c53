"""The Hasse diagram, and what is picked in it: a matching `m`, a second one `pin`, or a `cycle`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from dash import html

from graph.drawing.diagrams import Diagram, Edge, Node
from pipeline.dashboard.opening.open_market import OpenMarket, partners_by_agent
from pipeline.dashboard.parts import blocks, panels, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link, table
from pipeline.dashboard.parts.canvas import Role, canvas
from stablelattice import Matching
from stablelattice.base.names import counted, natural_key

Step = tuple[str, Matching, int | None]

_KEY = " A gold ring marks what you picked, and a pale gold circle is best by some rule."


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
        head = blocks.headline(
            f"{words.capital(words.matchings(market.lattice.count))}, in order of whom they favour",
            "Click a circle for a matching's pairs, or a line for what that step changes.",
        )
    drawing = card(
        "The whole lattice" if market.hasse else "One neighbourhood of the lattice",
        blocks.notice(diagram.left_out) if diagram.left_out else None,
        _form(picked) if market.lattice.count != 1 else None,
        _canvas(picked, diagram),
        blocks.note(diagram.legend, _KEY) if diagram.edges else None,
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
            text = panels.objective_name(*next(iter(candidate.objectives.items())))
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

    return canvas(diagram, of_node, of_edge)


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
    claims = [panels.claims(c) for c in market.candidates if c.matching == matching]
    token = market.token(matching)
    compare = link("Compare…", here.view("lattice", m=token, pin=token), "button")
    if picked.pinned is not None:
        cancel = link("Cancel", here.view("lattice", m=token))
        compare = blocks.notice("Now pick the other matching. ", cancel)
    name = panels.name_of(market, matching)
    level = [] if "level" in name else [f"Level {matching.level:,}"]
    return card(
        name,
        panels.costs(matching),
        panels.pairs_of(market, here, matching),
        blocks.row(*panels.downloads(market, here, matching), compare if market.varying else None),
        name="matching",
        note=" · ".join(level + claims),
    )


def _comparison(picked: _Picked, second: Matching) -> Part:
    market, here, first = picked.market, picked.here, picked.matching
    join, meet = market.lattice.join(first, second), market.lattice.meet(first, second)
    verdict = "Neither is better for all firms, or for all workers."
    rings = " In the diagram they have double rings." if market.hasse else ""
    if join in (first, second):
        rings = ""
        better, worse = ("first", "second") if join == first else ("second", "first")
        verdict = f"No firm prefers the {worse}, and no worker prefers the {better}."
    rows = [
        [role, panels.matching_link(market, here, m), f"{m.firm_cost:,}", f"{m.worker_cost:,}"]
        for role, m in (("First", first), ("Second", second), ("Join", join), ("Meet", meet))
    ]
    return card(
        "Two matchings compared",
        html.Div(table(["", "", "Firms' cost", "Workers' cost"], rows, (2, 3)), className="bounds"),
        blocks.note(
            "The join is the nearest matching that the firms like as much as both, and the meet "
            f"is the nearest that the workers do.{rings}"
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
    agents = {*only[0], *only[1]}
    firms = sorted((name for side, name in agents if side == 0), key=natural_key)

    def cells(firm: str) -> list[Part]:
        partners = (panels.ranked(market, here, (0, firm), o.get((0, firm), [])) for o in only)
        return [blocks.agent_link(here, (0, firm)), *partners]

    def show(some: Sequence[str]) -> Part:
        return table(["Firm", "Only in the first", "Only in the second"], map(cells, some))

    differ = f"{counted(len(firms), 'firm')} and {counted(len(agents) - len(firms), 'worker')}"
    content = [html.H3(f"They differ for {differ}"), blocks.paged(here, "differ", firms, show, 8)]
    return html.Div(content, className="difference")


def _steps(picked: _Picked) -> Part:
    """The diagram's moves as links, which the keyboard can reach and which leave none out."""
    market, here, matching = picked.market, picked.here, picked.matching
    steps: list[Step] = [("Up", *step) for step in market.lattice.above(matching)]
    steps += [("Down", *step) for step in market.lattice.below(matching)]

    def cells(step: Step) -> list[Part]:
        way, near, cycle = step
        number = market.number(near)
        return [
            link(way if number is None else f"{way} to {number}", picked.go(near), data_key=way),
            "–" if cycle is None else link(f"Cycle {cycle}", picked.go_to_cycle(cycle)),
            words.signed(near.firm_cost - matching.firm_cost),
            words.signed(near.worker_cost - matching.worker_cost),
        ]

    def show(some: Sequence[Step]) -> Part:
        return table(["Step", "By", "Firms' cost", "Workers' cost"], map(cells, some), (2, 3))

    listed = blocks.paged(here, "steps", steps, show, 6)
    return card("One step away", listed, name="steps") if steps else None
