"""Force or forbid pairs. The address holds each condition as a `firm`, a `worker` and a `rule`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from dash import html

from pipeline.dashboard.opening.open_market import SIDES, OpenMarket
from pipeline.dashboard.parts import blocks, panels, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, agent_link, card, link, table
from stablelattice import InputError, NoSuchMatchingError, Objective, Pair, Selection
from stablelattice.base.names import unknown

Condition = tuple[str, str, str]

_RULES = {"force": "must be with", "forbid": "must not be with"}


def page(market: OpenMarket, here: Address) -> list[Part]:
    conditions, faults = _conditions(market, here)
    typed = [here.get(side) if faults else "" for side in SIDES]
    here = _holding(here, conditions)
    force, forbid = (tuple((f, w) for f, w, r in conditions if r == rule) for rule in _RULES)
    try:
        selection = market.where(force, forbid)
    except NoSuchMatchingError as error:
        head = blocks.headline("No stable matching meets these conditions.", "Remove one to go on.")
        result = _clash(here, error)
    else:
        head, result = _headline(market, selection, conditions), _best(market, here, selection)
    asked = [_asked(here, conditions, faults, typed), _offered(market, here, conditions)]
    return [head, blocks.columns(html.Div(asked), result)]


def _conditions(market: OpenMarket, here: Address) -> tuple[list[Condition], list[str]]:
    """The conditions in the address, and what is wrong with those that cannot be used."""
    firms, workers, rules = map(here.all, (*SIDES, "rule"))
    if not len(firms) == len(workers) == len(rules) or set(rules).difference(_RULES):
        raise InputError("each condition needs a firm, a worker and the rule force or forbid")
    conditions, faults = [], []
    for *typed, rule in zip(firms, workers, rules, strict=True):
        names = [n if n in market.preferences[s] else n.strip() for s, n in enumerate(typed)]
        wrong = [
            f"That condition was not added: {unknown(SIDES[side], name, market.preferences[side])}"
            for side, name in enumerate(names)
            if name not in market.preferences[side]
        ]
        faults += wrong
        conditions += [] if wrong else [(names[0], names[1], rule)]
    return list(dict.fromkeys(conditions)), faults


def _holding(here: Address, conditions: Sequence[Condition]) -> Address:
    firms, workers, rules = ([condition[at] for condition in conditions] for at in range(3))
    return here.but(firm=firms, worker=workers, rule=rules)


def _headline(market: OpenMarket, selection: Selection, conditions: list[Condition]) -> Part:
    total, left = market.lattice.count, selection.count
    if not conditions:
        return blocks.headline(
            "What if some pairs must, or must not, be together?",
            f"With no conditions the market has {words.matchings(total)}. Force or forbid a pair "
            "to see how many remain, and the best of them.",
        )
    share = ""
    if total is not None and left is not None:
        share = f"That is {words.percent(Fraction(left, total))} of {words.matchings(total)}."
    remain = f"{words.matchings(left)} {'remains' if left == 1 else 'remain'}."
    exact = f"The exact number is {words.exactly(left)}. " if words.exactly(left) else ""
    return blocks.headline(words.capital(remain), exact + share)


def _said(condition: Condition) -> list[Part]:
    firm, worker, rule = condition
    return [html.B(firm), f" {_RULES[rule]} ", html.B(worker)]


def _asked(here: Address, conditions: list[Condition], faults: list[str], typed: list[str]) -> Part:
    """`typed` holds the names of a refused condition, which stay in the form to be corrected."""
    items = [
        html.Li(
            [
                html.Span(_said(condition)),
                link("Remove", _holding(here, [c for c in conditions if c != condition])),
            ]
        )
        for condition in conditions
    ]
    add = blocks.form(
        here.but(pairs=None),
        *(
            blocks.field(side.title(), side, typed[at], required=True)
            for at, side in enumerate(SIDES)
        ),
        *(blocks.button(rule.title(), "button", name="rule", value=rule) for rule in _RULES),
    )
    return card(
        "Conditions",
        html.Ul(items, className="conditions") if items else None,
        *(blocks.notice(fault, alert=True) for fault in faults),
        add,
        name="asked",
    )


def _offered(market: OpenMarket, here: Address, conditions: list[Condition]) -> Part:
    if not market.varying:
        return blocks.notice("No pair varies here: a condition keeps the one matching, or none.")
    text = here.get("find").strip()
    wanted = text.casefold()
    pairs = market.varying
    if wanted:
        pairs = [pair for pair in pairs if any(wanted in name.casefold() for name in pair)]

    def action(pair: Pair, rule: str) -> Part:
        if (*pair, rule) in conditions:
            return html.B("Forced" if rule == "force" else "Forbidden")
        others = [condition for condition in conditions if condition[:2] != pair]
        address = _holding(here, [*others, (*pair, rule)])
        return link(rule.title(), address, aria_label=f"{rule.title()} {pair[0]} with {pair[1]}")

    def cells(pair: Pair) -> list[Part]:
        share = "–" if market.shares is None else words.percent(market.shares[pair])
        actions = blocks.joined([action(pair, rule) for rule in _RULES], separator=" · ")
        return [*(agent_link(here, agent) for agent in enumerate(pair)), share, actions]

    def show(some: Sequence[Pair]) -> Part:
        return table(["Firm", "Worker", "Share", ""], map(cells, some), (2, 3))

    narrow = blocks.form(
        here.but(find=None, offered=None),
        blocks.field("Narrow by name", "find", text),
        blocks.button("Search", "button"),
    )
    return card(
        "Pairs that depend on the choice",
        narrow if len(market.varying) > 8 else None,
        blocks.paged(here, "offered", pairs, show, 8) if pairs else blocks.note("No such name."),
        name="offered",
        note="The share is of all stable matchings, before any condition.",
    )


def _best(market: OpenMarket, here: Address, selection: Selection) -> Part:
    objective = _objective(here)
    optimum = selection.best(objective)
    matching, (name, meaning) = optimum.matching, words.OBJECTIVES[objective]
    options = {str(key): text for key, (text, _) in words.OBJECTIVES.items()}
    doubt = "This is the best found within the budget of work. It is not proved best."
    return card(
        "The best of them",
        blocks.form(
            here.but(objective=None, pairs=None),
            blocks.choice("Best by", "objective", options, objective),
            blocks.button("Apply", "button"),
        ),
        blocks.note(
            f"{name}: {meaning}. ",
            panels.matching_link(market, here, matching, "See it in the lattice"),
        ),
        None if optimum.proved else blocks.notice(doubt),
        panels.costs(matching),
        panels.pairs_of(market, here, matching),
        blocks.row(*panels.downloads(market, here, matching)),
        name="matching",
    )


def _objective(here: Address) -> Objective:
    asked = here.get("objective", "egalitarian")
    for objective in words.OBJECTIVES:
        if objective == asked:
            return objective
    raise InputError(unknown("objective", asked, words.OBJECTIVES))


def _clash(here: Address, error: NoSuchMatchingError) -> Part:
    clashing = [(*pair, "force") for pair in error.force]
    clashing += [(*pair, "forbid") for pair in error.forbid]
    items = [
        html.Li(
            [
                html.Span(_said(c)),
                link("Why?", here.view("agent", side="firm", agent=c[0], partner=c[1])),
            ]
        )
        for c in clashing
    ]
    title = "These conditions clash" if len(items) > 1 else "This condition cannot be met"
    return card(title, html.Ul(items, className="conditions"), name="clash")
