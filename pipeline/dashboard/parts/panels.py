"""How any view shows a matching, a cycle, or the difference between two matchings."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from dash import html

from graph.drawing.diagrams import cost_change
from pipeline.dashboard.opening.open_market import Agent, Candidate, OpenMarket, pair_of
from pipeline.dashboard.parts import blocks, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, agent_link, link, table
from stablelattice import Cycle, Matching, Objective, Pair
from stablelattice.base.names import counted

_MOST_PARTNERS = 4


def name_of(market: OpenMarket, matching: Matching) -> str:
    if (number := market.number(matching)) is not None:
        return f"Matching {number}"
    letters = [c.letter for c in market.candidates if c.matching == matching]
    return f"Candidate {letters[0]}" if letters else f"A matching at level {matching.level:,}"


def matching_link(market: OpenMarket, here: Address, matching: Matching, text: str = "") -> Part:
    address = here.view("lattice", m=market.token(matching))
    return link(text or name_of(market, matching), address)


def objective_name(objective: Objective, proved: bool) -> str:
    return words.OBJECTIVES[objective][0] + ("" if proved else " (not proved)")


def claims(candidate: Candidate) -> str:
    if len(candidate.objectives) == len(words.OBJECTIVES) and all(candidate.objectives.values()):
        return "Best by every rule"
    return " · ".join(objective_name(*claim) for claim in candidate.objectives.items())


def ranked(market: OpenMarket, here: Address, agent: Agent, partners: Collection[str]) -> Part:
    """Some partners of an agent, best first, each with the agent's rank of it."""
    side = agent[0]
    in_order = sorted((market.lattice.ranks[pair_of(agent, p)][side], p) for p in partners)
    shown = [
        html.Span(
            [agent_link(here, (1 - side, name)), html.Small(f" rank\u00a0{rank:,}")],
            className="ranked",
        )
        for rank, name in in_order[:_MOST_PARTNERS]
    ]
    return blocks.joined(shown, len(partners)) or html.Small("nobody")


def costs(matching: Matching) -> Part:
    return blocks.figures(
        ("Firms' cost", f"{matching.firm_cost:,}", ""),
        ("Workers' cost", f"{matching.worker_cost:,}", ""),
        ("Worst rank", f"{matching.regret:,}", ""),
        small=True,
    )


def downloads(market: OpenMarket, here: Address, matching: Matching) -> list[Part]:
    address = here.view("lattice", m=market.token(matching))
    return [
        blocks.download("Download CSV", "matching.csv", address),
        blocks.download("Download Excel", "matching.xlsx", address),
    ]


def pairs_of(market: OpenMarket, here: Address, matching: Matching) -> Part:
    """The pairs that set a matching apart, and after them those that all matchings share."""
    fixed, varying = market.lattice.fixed_pairs, matching.varying
    said = "Nobody is matched."
    if varying and fixed:
        said = (
            f"{counted(len(varying) + len(fixed), 'pair')}. The {len(fixed):,} marked “fixed” "
            "come last, and are in every stable matching."
        )
    elif varying or fixed:
        said = f"{counted(len(varying or fixed), 'pair')}."

    def show(pairs: Sequence[Pair]) -> Part:
        return table(["Firm", "Worker", "Firm's rank", "Worker's rank"], map(cells, pairs), (2, 3))

    def cells(pair: Pair) -> list[Part]:
        tag = html.Span("fixed", className="tag") if varying and pair in market.fixed else None
        worker = [agent_link(here, (1, pair[1])), tag]
        return [agent_link(here, (0, pair[0])), worker, *market.lattice.ranks[pair]]

    listed = blocks.paged(here, "pairs", varying + fixed, show, 8) if varying or fixed else None
    return html.Div([blocks.note(said), listed], className="pairs")


def cycle_detail(market: OpenMarket, here: Address, cycle: Cycle) -> list[Part]:
    firms, workers = cost_change(market.lattice, cycle)
    ranks = market.lattice.ranks

    def show(places: Sequence[int]) -> Part:
        return table(
            ["Firm", "Gives up", "Takes", "Firm's rank", "Worker's rank"],
            map(cells, places),
            (3, 4),
        )

    def cells(place: int) -> list[Part]:
        old, new = cycle.breaks[place], cycle.forms[place]
        left = cycle.breaks[(place + 1) % cycle.size]
        names = (agent_link(here, agent) for agent in ((0, old[0]), (1, old[1]), (1, new[1])))
        return [*names, f"{ranks[old][0]} → {ranks[new][0]}", f"{ranks[left][1]} → {ranks[new][1]}"]

    return [
        blocks.figures(
            ("Firms' cost", words.signed(firms), ""),
            ("Workers' cost", words.signed(workers), ""),
            ("Pairs changed", f"{cycle.size:,}", ""),
            small=True,
        ),
        blocks.paged(here, "moves", range(cycle.size), show, 8),
        blocks.note("The worker's rank is that of the worker taken, before and after the move."),
    ]


def candidates(market: OpenMarket, here: Address) -> Part:
    """The matchings that are best by some rule, from the firms' end to the workers'."""
    header = ["", "Chosen by", "Firms' cost", "Workers' cost", "Worst rank", "Download"]
    rows = []
    for candidate in market.candidates:
        matching = candidate.matching
        address = here.view("lattice", m=market.token(matching))
        files = (("CSV", "matching.csv"), ("Excel", "matching.xlsx"))
        rows.append(
            [
                html.Span(candidate.letter, className="letter"),
                link(claims(candidate), address),
                *(f"{n:,}" for n in (matching.firm_cost, matching.worker_cost, matching.regret)),
                blocks.joined(
                    [blocks.download(*file, address, "") for file in files], separator=" · "
                ),
            ]
        )
    meanings = [html.Li([html.B(name), f": {text}."]) for name, text in words.OBJECTIVES.values()]
    tied = blocks.note("Where several matchings are equally good by a rule, one of them is shown.")
    explained = html.Details([html.Summary("What the rules mean"), html.Ul(meanings), tied])
    unproved = any(not all(candidate.objectives.values()) for candidate in market.candidates)
    doubt = "“Not proved” is the best found within the budget of work; a better one may exist."
    return html.Div(
        [table(header, rows, (2, 3, 4)), blocks.note(doubt) if unproved else None, explained]
    )
