"""What a page says of where its figures come from: the store, the ties and any changes."""

from __future__ import annotations

from dash import html

from graph import StoredMarket
from pipeline.dashboard.opening import variants
from pipeline.dashboard.opening.jobs import PendingError
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.parts import blocks
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, link
from stablelattice import InputError, Market
from stablelattice.answers.allocation import Allocation
from stablelattice.answers.provenance import tie_rule
from stablelattice.base.names import counted
from stablelattice.markets.words import capital

FORMAT_1 = (
    "This market was stored in format 1, which keeps no ties, no tiers and none of your words for "
    "the sides. Ingest its file again to bring it up to date."
)
_LUCK_IN_RANKS = " Until then a rank may be the luck of a tie, and not a preference."


def caveats(stored: StoredMarket, if_not_complete: str) -> list[str]:
    said = []
    if stored.format_version == 1:
        said.append(FORMAT_1 + _LUCK_IN_RANKS * bool(stored.tie_break))
    if not stored.complete:
        said.append(
            f"Not complete: the store lists only {stored.matchings:,} of the matchings one by "
            f"one. {if_not_complete}"
        )
    return said


def how(market: Market) -> str:
    """`by a lottery with seed 7`, or nothing if no tie was broken."""
    rule, seed = tie_rule(market)
    name = "a lottery" if rule == "lottery" else rule
    return f"by {name}" + f" with seed {seed}" * bool(seed) if rule else ""


def changes(market: OpenMarket) -> list[str]:
    """A sentence on any change of seats or agents."""
    if market.unchanged is None:
        return []
    return [" ".join(["What if:", *market.what_if.sentences(market.unchanged.lattice.market)])]


def variation(market: OpenMarket, here: Address) -> Part:
    """The notice over every page of a market that is not as the store holds it."""
    if market is market.original:
        return None
    said = []
    if (market.unchanged or market) is not market.original:
        stored = how(market.original.lattice.market)
        said.append(f"Ties are broken {how(market.lattice.market)} here")
        said[0] += f", and {stored} in the store." if stored else "."
    said += changes(market)
    back = link("Back to the stored market", here.as_stored().view(here.get("view")))
    return blocks.notice(" ".join(said), " The store is not changed. ", back)


def heads_with_ties(market: OpenMarket) -> bool:
    return market.lattice.market.has_ties and not (market.lattice.stability or market.what_if)


def headline(market: OpenMarket, here: Address, text: str, lead: str) -> Part:
    """A headline that goes on to say how any ties were broken, and what that cost."""
    strict = market.lattice.market
    if not heads_with_ties(market):
        return blocks.headline(text, lead)
    try:
        verdict, detail = _cost(market, here)
    except PendingError as pending:
        verdict, detail = "", [blocks.working(pending.job, "Working out what that cost")]
    except InputError as error:
        verdict, detail = "", [f"What that cost is not known: {error}. "]
    compare = link("Compare the rules", here.view("ties"))
    ties = html.Div(
        [html.B(f"Ties were broken {how(strict)}. "), *detail, compare], className="cost"
    )
    return blocks.headline(f"{text} {verdict}".strip(), lead, ties)


def _cost(market: OpenMarket, here: Address) -> tuple[str, list[Part]]:
    """Against most-placed, or for that rule against a lottery; at the workers' end of each."""
    rule, seed = tie_rule(market.lattice.market)
    other = f"{'lottery' if rule == 'most-placed' else 'most-placed'}:{seed or 0}"
    own, theirs = market.workers_best, variants.under_rule(market, other).workers_best
    ours, others = (
        f"{counted(len(each.pairs), 'seat')}, {_firsts(each):,} with a first choice"
        for each in (own, theirs)
    )
    that = "That" if market.lattice.count == 1 else f"At the {market.terms.whose[1]} best, that"
    detail = f"{that} fills {ours}. Breaking them {how(theirs.market)} fills {others}. "
    switch = link("See that allocation", here.view("allocation").but(ties=other))
    return _verdict(rule, own, theirs), [detail, switch, " · "]


def _firsts(allocation: Allocation) -> int:
    return allocation.tiers.get(1, 0)


def _verdict(rule: str, own: Allocation, theirs: Allocation) -> str:
    lost, firsts = len(theirs.pairs) - len(own.pairs), _firsts(theirs) - _firsts(own)
    if (placement := theirs.market.placement) is None:
        return f"Most-placed won {counted(-lost, 'place')} over a lottery." if lost < 0 else ""
    cause = {"name": "Breaking ties by name", "lottery": "The lottery"}.get(rule, capital(rule))
    if lost > 0:
        return f"{cause} cost {'at least ' * (not placement.proved)}{counted(lost, 'place')}."
    if firsts > 0:
        return f"{cause} cost {counted(firsts, 'first choice')}."
    return f"{cause} cost no places." if placement.proved else ""
