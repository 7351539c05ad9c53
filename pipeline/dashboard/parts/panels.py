"""How any view shows a matching, a cycle, or the difference between two matchings."""

from __future__ import annotations

from operator import attrgetter

from dash import html

from graph.drawing.terms import signed
from pipeline.dashboard.opening.open_market import Candidate, OpenMarket
from pipeline.dashboard.parts import agents, blocks, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, link
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from stablelattice import Cycle, Matching, Objective, Pair, Sides
from stablelattice.answers.allocation import Load
from stablelattice.base.names import counted
from stablelattice.markets.words import capital

Move = tuple[str, str, str]

_SUPERVISORS = Sides("supervisors")


def name_of(market: OpenMarket, matching: Matching) -> str:
    if (number := market.number(matching)) is not None:
        return f"Matching {number}"
    letters = [c.letter for c in market.candidates if c.matching == matching]
    return f"Candidate {letters[0]}" if letters else f"A matching at level {matching.level:,}"


def matching_link(market: OpenMarket, here: Address, matching: Matching, text: str = "") -> Part:
    address = here.view("lattice", m=market.token(matching))
    return link(text or name_of(market, matching), address)


def objective_name(market: OpenMarket, objective: Objective, proved: bool) -> str:
    return words.objectives(market.terms)[objective][0] + ("" if proved else " (not proved)")


def claims(market: OpenMarket, candidate: Candidate) -> str:
    won = candidate.objectives
    if len(won) == len(words.objectives(market.terms)) and all(won.values()):
        return "Best by every rule"
    return " · ".join(objective_name(market, *claim) for claim in won.items())


def objective_form(market: OpenMarket, here: Address, chosen: str) -> Part:
    """`chosen` is an objective, or the name of a matching that was picked some other way."""
    options = {str(key): text for key, (text, _) in words.objectives(market.terms).items()}
    options = options if chosen in options else {"": chosen} | options
    menu = blocks.choice("Best by", "objective", options, chosen)
    return blocks.form(here.but(objective=None, pairs=None), menu, blocks.button("Apply", "button"))


def workbook(here: Address) -> Part:
    """Of the allocation that the address asks for."""
    return blocks.download("Download the workbook", "allocation.xlsx", here, "button primary")


def cost_titles(market: OpenMarket) -> list[str]:
    """The titles of `cost_figures`."""
    return [*map(capital, market.terms.costs), f"Worst {market.terms.place}"]


def cost_figures(market: OpenMarket, matching: Matching) -> list[str]:
    return [f"{n:,}" for n in (*market.terms.costs_of(matching), market.terms.worst(matching))]


def costs(market: OpenMarket, matching: Matching) -> Part:
    entries = zip(cost_titles(market), cost_figures(market, matching), strict=True)
    return blocks.figures(*((title, figure, "") for title, figure in entries), small=True)


def downloads(market: OpenMarket, here: Address, matching: Matching) -> list[Part]:
    address = here.view("lattice", m=market.token(matching))
    return [
        blocks.download("Download CSV", "matching.csv", address),
        blocks.download("Download Excel", "matching.xlsx", address),
    ]


def pairs_of(market: OpenMarket, here: Address, matching: Matching) -> Part:
    """The pairs that set a matching apart, and after them those that all matchings share."""
    fixed, varying, terms = market.lattice.fixed_pairs, matching.varying, market.terms
    said = (
        f"{counted(len(varying or fixed), 'pair')}." if varying or fixed else "Nobody is matched."
    )
    if varying and fixed:
        said = (
            f"{counted(len(varying) + len(fixed), 'pair')}. Those marked “fixed”, {len(fixed):,} "
            f"in all, are in every {terms.stable} matching."
        )

    def worker(pair: Pair) -> Part:
        tag = (
            html.Span("fixed", className="tag") if varying and pair not in market.varying else None
        )
        return [agents.link(market, here, (1, pair[1])), tag]

    listed = Listing(here, "pairs", SHORT_PAGE).of(
        varying + fixed,
        agents.at(market, here, 0),
        tables.named(capital(terms.one[1]), lambda pair: terms.named((1, pair[1])), worker),
        *(tier_column(market, side, capital(terms.places[side])) for side in (0, 1)),
    )
    return html.Div([blocks.note(said), listed], className="pairs")


def tier_column(market: OpenMarket, side: int, title: str) -> Column[Pair]:
    tiers = market.lattice.tiers
    return tables.number(title, lambda pair: tiers[pair][side])


def supervisors(market: OpenMarket, here: Address) -> Part:
    """Their loads, which are the same in every stable matching."""
    if not market.lattice.market.supervisors:
        return None

    def firms(load: Load) -> Part:
        return blocks.joined([agents.link(market, here, (0, firm)) for firm in load.firms])

    listed = Listing(here, "loads", SHORT_PAGE).of(
        list(market.loads.values()),
        tables.named("Supervisor", lambda load: _SUPERVISORS.named("firms", load.name)),
        tables.named(capital(market.terms.many[0]), lambda load: ", ".join(load.firms), firms),
        tables.filled("Load", attrgetter("filled", "quota")),
        tables.number("Limit", attrgetter("quota")),
    )
    said = f"A full supervisor takes nobody more, even where {market.terms.many[0]} have seats."
    return blocks.card("Supervisors' loads", listed, name="supervisors", note=said)


def cycle_detail(market: OpenMarket, here: Address, cycle: Cycle) -> list[Part]:
    terms, tiers = market.terms, market.lattice.tiers
    given_up = dict(zip(cycle.forms, cycle.breaks, strict=True))

    def change(side: int) -> Column[Move]:
        def before_and_after(move: Move) -> tuple[int, int]:
            worker, old, new = move
            lost = (old, worker) if side else given_up[new, worker]
            return tiers[lost][side], tiers[new, worker][side]

        title = capital(terms.places[side])
        return tables.number(title, before_and_after, lambda both: "{:,} → {:,}".format(*both))

    changes = zip(terms.costs, market.changes[cycle.id], strict=True)
    return [
        blocks.figures(
            *((capital(title), signed(added), "") for title, added in changes),
            ("Pairs changed", f"{cycle.size:,}", ""),
            small=True,
        ),
        Listing(here, "moves", SHORT_PAGE).of(
            cycle.moves,
            agents.column(market, here, 1, lambda move: move[0]),
            agents.column(market, here, 0, lambda move: move[1], "Leaves"),
            agents.column(market, here, 0, lambda move: move[2], "Joins"),
            change(1),
            change(0),
        ),
        blocks.note(
            f"The {terms.places[0]} is that of the {terms.one[1]} who makes room, and then of "
            "the one who joins."
        ),
    ]


def candidates(market: OpenMarket, here: Address) -> Part:
    """The matchings that are best by some rule, from the firms' end to the workers'."""
    rows = []
    for candidate in market.candidates:
        address = here.view("lattice", m=market.token(candidate.matching))
        files = (("CSV", "matching.csv"), ("Excel", "matching.xlsx"))
        rows.append(
            [
                html.Span(candidate.letter, className="letter"),
                link(claims(market, candidate), address),
                *cost_figures(market, candidate.matching),
                blocks.joined([blocks.download(*f, address, "") for f in files], separator=" · "),
            ]
        )
    meanings = [
        html.Li([html.B(name), f": {text}."])
        for name, text in words.objectives(market.terms).values()
    ]
    said = "Where several matchings are equally good by a rule, one of them is shown."
    if market.lattice.market.has_ties:
        said += " The rules weigh ranks in the lists after ties were broken, and not tiers."
    explained = [html.Summary("What the rules mean"), html.Ul(meanings), blocks.note(said)]
    unproved = any(not all(candidate.objectives.values()) for candidate in market.candidates)
    doubt = "“Not proved” is the best found within the budget of work; a better one may exist."
    listed = tables.table(["", "Chosen by", *cost_titles(market), "Download"], rows, (2, 3, 4))
    return html.Div([listed, blocks.note(doubt) if unproved else None, html.Details(explained)])
