"""Why two agents are matched always, sometimes or never, in sentences to pass on."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from stablelattice.base.names import Pair, count_in_words, natural_key, some
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Matching
from stablelattice.markets.rules import AbsentFunction, ChoiceFunction, Preference

Reason = Literal["not-listed", "no-place", "firm-has-better", "worker-has-better", "passed-over"]


@dataclass(frozen=True)
class Explanation:
    firm: str
    worker: str
    verdict: Literal["always", "sometimes", "never"]
    sentences: tuple[str, ...]
    share: Fraction | None
    """The fraction of stable matchings that hold the pair; None if the count is unknown."""
    reason: Reason | None = None
    """Why never."""
    formed_by: int | None = None
    broken_by: int | None = None
    moved_firms: tuple[str, ...] = ()
    """The other firms that must leave their firm-optimal partners for the pair to form."""
    moved_workers: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " ".join(self.sentences)


def explain(lattice: Lattice, firm: str, worker: str) -> Explanation:
    """Whether the two are matched in all, some or none of the stable matchings, and why."""
    [pair] = lattice.market.known_pairs([(firm, worker)])
    if pair not in lattice.ranks:
        reason, why = _why_never(lattice, firm, worker)
        opening = f"{firm} and {worker} are never matched: no stable matching has this pair."
        return Explanation(firm, worker, "never", (opening, *why), Fraction(0), reason)
    if pair in lattice.fixed_pairs:
        sentences = (
            f"{firm} and {worker} are always matched: every stable matching has this pair.",
            _ranks(lattice, pair),
        )
        return Explanation(firm, worker, "always", sentences, Fraction(1))
    return _sometimes(lattice, pair)


def _ranks(lattice: Lattice, pair: Pair) -> str:
    (firm, worker), (firm_rank, worker_rank) = pair, lattice.ranks[pair]
    return (
        f"{worker} is choice {firm_rank} of {firm}, and {firm} is choice {worker_rank} of {worker}."
    )


def _sometimes(lattice: Lattice, pair: Pair) -> Explanation:
    firm, worker = pair
    share = None if lattice.shares is None else lattice.shares[pair]
    formed_by = next((cycle.id for cycle in lattice.cycles if pair in cycle.forms), None)
    broken_by = next((cycle.id for cycle in lattice.cycles if pair in cycle.breaks), None)
    nearest = lattice.best("firm-optimal", force=[pair]).matching
    moved = set(nearest.varying).symmetric_difference(lattice.firm_optimal.varying)
    firms, workers = _others((f for f, _ in moved), firm), _others((w for _, w in moved), worker)
    sentences = [
        f"{firm} and {worker} are sometimes matched: {_how_often(lattice, share)}.",
        _ranks(lattice, pair),
        *_ends(lattice, pair, formed_by, broken_by),
    ]
    if moved:
        groups = [
            f"{kind}{'s' * (len(names) > 1)} {some(names, 12)}"
            for kind, names in (("firm", firms), ("worker", workers))
            if names
        ]
        sentences.append(
            "To get there from the matching that is best for the firms, these must change "
            f"partners too: {'; '.join(groups) or 'nobody'}."
        )
    return Explanation(
        *pair, "sometimes", tuple(sentences), share, None, formed_by, broken_by, firms, workers
    )


def _others(names: Iterable[str], own: str) -> tuple[str, ...]:
    return tuple(sorted(set(names) - {own}, key=natural_key))


def _how_often(lattice: Lattice, share: Fraction | None) -> str:
    if share is None or lattice.count is None:
        return "how often is unknown, because counting the stable matchings ran out of budget"
    percent = f"{Decimal(100 * share.numerator) / share.denominator:.3g}%"
    if percent == "100%":
        percent = "over 99.9%"
    times, total = count_in_words(int(share * lattice.count)), count_in_words(lattice.count)
    return f"in {times} of {total} stable matchings ({percent})"


def _ends(lattice: Lattice, pair: Pair, formed_by: int | None, broken_by: int | None) -> list[str]:
    ends = (("firms", lattice.firm_optimal), ("workers", lattice.worker_optimal))
    sentences = [
        f"They are {'together' if pair in end.varying else 'apart'} in the matching that is best "
        f"for the {side}."
        for side, end in ends
    ]
    if formed_by is not None:
        cycle = lattice.cycles[formed_by]
        place = cycle.forms.index(pair)
        given_up, left = cycle.breaks[place][1], cycle.breaks[(place + 1) % cycle.size][0]
        sentences.append(
            f"Cycle {cycle.id} brings them together: {pair[0]} takes {pair[1]} in place of "
            f"{given_up}, and {pair[1]} leaves {left}."
        )
    if broken_by is not None:
        cycle = lattice.cycles[broken_by]
        place = cycle.breaks.index(pair)
        sentences.append(
            f"Cycle {cycle.id} parts them: {pair[1]} moves to {cycle.forms[place - 1][0]}, and "
            f"{pair[0]} takes {cycle.forms[place][1]} instead."
        )
    return sentences


def _why_never(lattice: Lattice, firm: str, worker: str) -> tuple[Reason | None, list[str]]:
    views = [
        (firm, worker, lattice.market.firms[firm]),
        (worker, firm, lattice.market.workers[worker]),
    ]
    if unlisted := [f"{a} does not list {b}." for a, b, rule in views if b not in rule.partners]:
        return "not-listed", unlisted
    if any(_is_absent(rule) for _, _, rule in views):
        return None, ["The reason depends on a choice function, which is not stored."]
    if full := [(a, b) for a, b, rule in views if not rule.wants(b, ())]:
        return "no-place", [
            f"{a} lists {b}, but its rule leaves no place for {b}." for a, b in full
        ]
    # An agent that turns the other down at its own worst end does so in every stable matching.
    worst = (_partners(lattice.worker_optimal, firm, 0), _partners(lattice.firm_optimal, worker, 1))
    refusing = [side for side, (_, b, rule) in enumerate(views) if not rule.wants(b, worst[side])]
    if not refusing:
        return "passed-over", [
            f"Each would take the other in some stable matchings, but never in the same one: "
            f"whenever {firm} would take {worker}, {worker} already holds partners that "
            f"{worker} prefers."
        ]
    return "worker-has-better" if refusing == [1] else "firm-has-better", [
        f"{a} always holds partners that {a} prefers to {b} (choice {rule.rank(b)}). Even in the "
        f"stable matching that is worst for {a}, {a} has {_held(rule, worst[side])}."
        for side, (a, b, rule) in enumerate(views)
        if side in refusing
    ]


def _is_absent(rule: Preference) -> bool:
    return isinstance(rule, ChoiceFunction) and isinstance(rule.function, AbsentFunction)


def _partners(matching: Matching, agent: str, side: int) -> list[str]:
    pairs = (*matching.stable.fixed, *matching.varying)
    return [pair[1 - side] for pair in pairs if pair[side] == agent]


def _held(rule: Preference, partners: list[str]) -> str:
    ranked = sorted(partners, key=rule.rank)
    if len(ranked) > 4:
        return f"{len(ranked)} partners, the lowest of them choice {rule.rank(ranked[-1])}"
    return some([f"{partner} (choice {rule.rank(partner)})" for partner in ranked])
