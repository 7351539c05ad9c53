"""Change seats, withdraw agents, and force or forbid pairs."""

from __future__ import annotations

from fractions import Fraction

from dash import html

from pipeline.dashboard.opening.open_market import SIDES, OpenMarket
from pipeline.dashboard.parts import agents, blocks, panels, requests, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.requests import RULES, Condition, with_conditions
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from pipeline.dashboard.views import changes
from stablelattice import NoSuchMatchingError, Objective, Pair, Selection
from stablelattice.answers.allocation import Allocation
from stablelattice.markets.words import capital


def page(market: OpenMarket, here: Address) -> list[Part]:
    conditions, faults = requests.conditions(market, here)
    typed = [here.get(side) if faults else "" for side in SIDES]
    here = with_conditions(here, conditions)
    try:
        head, results = _answer(market, here, conditions)
    except NoSuchMatchingError as error:
        none = f"No {market.terms.stable} matching meets these conditions."
        head, results = blocks.headline(none, "Remove one to go on."), [_clash(market, here, error)]
    asked = [changes.asked(market, here), _asked(market, here, conditions, faults, typed)]
    results.append(panels.supervisors(market, here))
    offered = [changes.worth(market, here), _offered(market, here, conditions)]
    return [head, blocks.columns(*map(html.Div, (asked, results, offered)), shape="asking")]


def _answer(
    market: OpenMarket, here: Address, conditions: list[Condition]
) -> tuple[Part, list[Part]]:
    constraints = requests.constraints(conditions)
    usual: Objective = "worker-optimal" if market.what_if else "egalitarian"
    objective = requests.objective(market, here, usual)
    after = market.allocation(objective, *constraints)
    best = _best(market, here, objective, after)
    if after.before is None:
        return _headline(market, market.where(*constraints), conditions), [best]
    moves = changes.moves(market, here, after, after.before)
    return changes.headline(market, after, after.before), [moves, best]


def _headline(market: OpenMarket, selection: Selection, conditions: list[Condition]) -> Part:
    total, left, terms = market.lattice.count, selection.count, market.terms
    if not conditions:
        return blocks.headline(
            "What if seats change, someone withdraws, or a pair is decided?",
            f"As it stands the market has {words.matchings(total, terms)}. Change it to see who "
            "moves. Force or forbid a pair to see how many remain, and the best of them.",
        )
    share = ""
    if total is not None and left is not None:
        share = (
            f"That is {words.percent(Fraction(left, total))} of {words.matchings(total, terms)}."
        )
    remain = f"{words.matchings(left, terms)} {'remains' if left == 1 else 'remain'}."
    exact = f"The exact number is {words.exactly(left)}. " if words.exactly(left) else ""
    return blocks.headline(capital(remain), exact + share)


def _item(market: OpenMarket, condition: Condition, action: Part) -> Part:
    firm, worker = (html.B(market.terms.named(agent)) for agent in enumerate(condition[:2]))
    return html.Li([html.Span([firm, f" {RULES[condition[2]]} ", worker]), action])


def _asked(
    market: OpenMarket,
    here: Address,
    conditions: list[Condition],
    faults: list[str],
    typed: list[str],
) -> Part:
    """`typed` holds the names of a refused condition, which stay in the form to be corrected."""
    others = {one: [other for other in conditions if other != one] for one in conditions}
    items = [_item(market, c, link("Remove", with_conditions(here, others[c]))) for c in others]
    add = blocks.form(
        here.but(pairs=None),
        *(agents.field(market, at, side, typed[at]) for at, side in enumerate(SIDES)),
        *(blocks.button(rule.title(), "button", name="rule", value=rule) for rule in RULES),
    )
    return card(
        "Pairs that must, or must not, be",
        html.Ul(items, className="conditions") if items else None,
        *(blocks.notice(fault, alert=True) for fault in faults),
        add,
        name="asked",
    )


def _offered(market: OpenMarket, here: Address, conditions: list[Condition]) -> Part:
    if not market.varying:
        return blocks.notice("No pair varies here: a condition keeps the one matching, or none.")
    shares = market.lattice.shares

    def action(pair: Pair, rule: str) -> Part:
        if (*pair, rule) in conditions:
            return html.B("Forced" if rule == "force" else "Forbidden")
        others = [condition for condition in conditions if condition[:2] != pair]
        address = with_conditions(here, [*others, (*pair, rule)])
        return link(rule.title(), address, aria_label=f"{rule.title()} {pair[0]} with {pair[1]}")

    def actions(pair: Pair) -> Part:
        return blocks.joined([action(pair, rule) for rule in RULES], separator=" · ")

    listed = Listing(here, "offered", SHORT_PAGE, prefix="").of(
        market.lattice.stable.varying,
        *(agents.at(market, here, side) for side in (0, 1)),
        tables.number("Share", lambda pair: shares[pair] if shares else None, words.percent),
        Column("", actions, numeric=True),
    )
    said = f"The share is of all {market.terms.stable} matchings, before any condition."
    return card("Pairs that depend on the choice", listed, name="offered", note=said)


def _best(market: OpenMarket, here: Address, objective: Objective, best: Allocation) -> Part:
    name, meaning = words.objectives(market.terms)[objective]
    doubt = "This is the best found within the budget of work. It is not proved best."
    asked = here.but(objective=objective)
    places = [
        link("See who goes where", asked.but(view="allocation")),
        panels.matching_link(market, here, best.matching, "See it in the lattice"),
    ]
    is_only = market.lattice.count == 1
    which = None if is_only else f"{name}: {meaning}. "
    return card(
        "The matching" if is_only else "The best of them",
        None if is_only else panels.objective_form(market, here, objective),
        blocks.note(which, *blocks.joined(places, separator=" · ")),
        None if best.proved else blocks.notice(doubt),
        panels.costs(market, best.matching),
        blocks.row(panels.workbook(asked)),
        panels.pairs_of(market, here, best.matching),
        blocks.row(*panels.downloads(market, here, best.matching)),
        name="matching",
    )


def _clash(market: OpenMarket, here: Address, error: NoSuchMatchingError) -> Part:
    clashing = [(*pair, "force") for pair in error.force]
    clashing += [(*pair, "forbid") for pair in error.forbid]
    items = [
        _item(market, c, link("Why?", here.view("agent", side="firm", agent=c[0], partner=c[1])))
        for c in clashing
    ]
    title = "These conditions clash" if len(items) > 1 else "This condition cannot be met"
    return card(title, html.Ul(items, className="conditions"), name="clash")
