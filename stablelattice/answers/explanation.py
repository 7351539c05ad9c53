"""Why two agents are matched always, sometimes or never, in sentences to pass on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Literal, NamedTuple

from stablelattice.answers.provenance import as_broken, stable
from stablelattice.answers.reasons import Holder, Wording, holder_for, is_absent
from stablelattice.base.names import Pair, count_in_words, natural_key, some
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Cycle
from stablelattice.markets.rules import Preference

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
    tied: bool = False
    """Whether the partners that are "better", in `reason`, are so only by a broken tie."""

    def __str__(self) -> str:
        return " ".join(self.sentences)


def explain(lattice: Lattice, firm: str, worker: str) -> Explanation:
    """Whether the two are matched in all, some or none of the stable matchings, and why."""
    [pair] = lattice.market.known_pairs([(firm, worker)])
    explainer = _Explainer(lattice, pair)
    if pair not in lattice.ranks:
        return explainer.never()
    return explainer.always() if pair in lattice.fixed_pairs else explainer.sometimes()


class _View(NamedTuple):
    """One of the two, looking at the other."""

    side: str
    other_side: str
    rule: Preference
    other: str
    who: str
    whom: str
    """The two names as a sentence has them."""


class _Explainer(Wording):
    def __init__(self, lattice: Lattice, pair: Pair) -> None:
        super().__init__(lattice)
        self.lattice, self.pair, self.stable = lattice, pair, stable(lattice)
        self.firm, self.worker = self._firm(pair[0]), self._worker(pair[1])
        of_firm, of_worker = self.market.firms[pair[0]], self.market.workers[pair[1]]
        self.views = (
            _View("firms", "workers", of_firm, pair[1], self.firm, self.worker),
            _View("workers", "firms", of_worker, pair[0], self.worker, self.firm),
        )

    def _firm(self, name: str) -> str:
        return self.sides.named("firms", name)

    def _worker(self, name: str) -> str:
        return self.sides.named("workers", name)

    def _sentences(self, verdict: str, detail: str, rest: Iterable[str]) -> tuple[str, ...]:
        opening = f"{self.firm} and {self.worker} are {verdict} matched: {detail}"
        return tuple(map(self.sides.sentence, (opening, *rest)))

    def _place(self, view: _View, name: str) -> str:
        """`choice 3`, or `tier 2` where the list has ties."""
        word = (
            "tier" if view.rule.tied else "lottery place" if view.side == self.drawn else "choice"
        )
        return f"{word} {view.rule.tier(name)}"

    def _places(self) -> str:
        return ", and ".join(
            f"{v.whom} {'is in' if v.rule.tied else 'is'} {self._place(v, v.other)} of {v.who}"
            for v in self.views
        )

    def always(self) -> Explanation:
        detail = f"{as_broken(self.lattice)}every {self.stable} matching has this pair"
        sentences = self._sentences("always", detail, [self._places()])
        return Explanation(*self.pair, "always", sentences, Fraction(1))

    def sometimes(self) -> Explanation:
        lattice, pair = self.lattice, self.pair
        share = None if lattice.shares is None else lattice.shares[pair]
        forming = next((cycle for cycle in lattice.cycles if pair in cycle.forms), None)
        breaking = next((cycle for cycle in lattice.cycles if pair in cycle.breaks), None)
        nearest = lattice.best("firm-optimal", force=[pair]).matching
        moved = set(nearest.varying).symmetric_difference(lattice.firm_optimal.varying)
        firms, workers = (_others((each[n] for each in moved), pair[n]) for n in (0, 1))
        rest = [self._places(), *self._ends(), *self._cycles(forming, breaking)]
        rest += [self._who_must_move(firms, workers)] if moved else []
        sentences = self._sentences("sometimes", self._how_often(share), rest)
        ids = forming.id if forming else None, breaking.id if breaking else None
        return Explanation(*pair, "sometimes", sentences, share, None, *ids, firms, workers)

    def _how_often(self, share: Fraction | None) -> str:
        count, matchings = self.lattice.count, f"{self.stable} matchings"
        if share is None or count is None:
            return f"how often is unknown, because counting the {matchings} ran out of budget"
        percent = f"{Decimal(100 * share.numerator) / share.denominator:.3g}%"
        if percent == "100%":
            percent = "over 99.9%"
        times, total = count_in_words(int(share * count)), count_in_words(count)
        return f"in {times} of {total} {matchings} ({percent})"

    def _ends(self) -> Iterator[str]:
        ends = self.lattice.firm_optimal, self.lattice.worker_optimal
        for side, end in zip((self.sides.firms, self.sides.workers), ends, strict=True):
            where = "together" if self.pair in end.varying else "apart"
            yield f"They are {where} in the matching that is best for the {side}"

    def _cycles(self, forming: Cycle | None, breaking: Cycle | None) -> Iterator[str]:
        firm, worker = self.pair
        if forming:
            place = forming.forms.index(self.pair)
            giver, given_up = forming.breaks[place]
            at = "" if giver == firm else f" at {self._firm(giver)}"
            yield (
                f"Cycle {forming.id} brings them together: {self.firm} takes {self.worker} in "
                f"place of {self._worker(given_up)}{at}, and {self.worker} leaves "
                f"{self._firm(forming.moves[place][1])}"
            )
        if breaking:
            new = next(to for mover, old, to in breaking.moves if (old, mover) == (firm, worker))
            taker, taken = breaking.forms[breaking.breaks.index(self.pair)]
            yield (
                f"Cycle {breaking.id} parts them: {self.worker} moves to {self._firm(new)}, and "
                f"{self._firm(taker)} takes {self._worker(taken)} instead"
            )

    def _who_must_move(self, firms: tuple[str, ...], workers: tuple[str, ...]) -> str:
        groups = [
            f"{self.sides.word(side, len(names))} {some(names, 12)}"
            for side, names in (("firms", firms), ("workers", workers))
            if names
        ]
        return (
            f"To get there from the matching that is best for the {self.sides.firms}, these must "
            f"change partners too: {'; '.join(groups) or 'nobody'}"
        )

    def never(self) -> Explanation:
        reason, why, tied = self._why_never()
        given = "" if reason in ("not-listed", "no-place") else as_broken(self.lattice)
        sentences = self._sentences("never", f"{given}no {self.stable} matching has this pair", why)
        return Explanation(*self.pair, "never", sentences, Fraction(0), reason, tied=tied)

    def _why_never(self) -> tuple[Reason | None, list[str], bool]:
        if unlisted := [v for v in self.views if v.other not in v.rule.partners]:
            why = [f"{v.who} does not list {v.whom}" for v in unlisted]
            return "not-listed", ["Neither lists the other"] if why[1:] else why, False
        if any(is_absent(v.rule) for v in self.views):
            return None, ["The reason depends on a choice function, which is not stored"], False
        if closed := [view for view, _ in self._refusing((), ())]:
            why = [
                f"{v.who} lists {v.whom}, but its rule leaves no place for {v.whom}" for v in closed
            ]
            return "no-place", why, False
        # An agent that turns the other down at its own worst end does so in every stable matching.
        ends = self.lattice.worker_optimal, self.lattice.firm_optimal
        refusing = self._refusing(*(chain(self.lattice.fixed_pairs, end.varying) for end in ends))
        ties = [holder.cause(view.other) == "tied" for view, holder in refusing]
        if self.lattice.stability:
            refusing = [each for each, tie in zip(refusing, ties, strict=True) if not tie]
        if not refusing:
            return "passed-over", [self._passed_over()], False
        why = [self._has_better(*each) for each in refusing]
        is_firm = refusing[0][0].side == "firms"
        return "firm-has-better" if is_firm else "worker-has-better", why, all(ties)

    def _refusing(self, its: Iterable[Pair], hers: Iterable[Pair]) -> list[tuple[_View, Holder]]:
        """Which of the two refuse the other, the firm in one matching and the worker in another."""
        (firm, worker), of_firm = self.pair, defaultdict(list)
        for employer, employee in its:
            of_firm[employer].append(employee)
        held = [f for f, w in hers if w == worker]
        holders = holder_for(self.market, firm, of_firm), Holder(self.views[1].rule, held)
        return [
            (v, each) for v, each in zip(self.views, holders, strict=True) if each.refuses(v.other)
        ]

    def _passed_over(self) -> str:
        theirs = self.views[1]
        ahead = self.ahead("workers", f"that {self.worker} prefers")
        if theirs.rule.tied and not self.lattice.stability:
            ahead += f", or with which {self.firm} {self.tied}"
        return (
            f"Each would take the other in some {self.stable} matchings, but never in the same "
            f"one: whenever {self.firm} would take {self.worker}, {self.worker} already holds "
            f"{self.sides.firms} {ahead}"
        )

    def _has_better(self, view: _View, holder: Holder) -> str:
        """`holder` has the partners of the matching that is worst for whoever chooses."""
        whom, held = f"{view.whom} ({self._place(view, view.other)})", self._held(view, holder)
        supervisor = self.market.supervisor_of.get(self.pair[0]) if view.side == "firms" else None
        chooser, cause = supervisor or view.who, holder.cause(view.other)
        who = f"The supervisor of {view.who}, {supervisor}," if holder.supervisor else view.who
        even = f", even in the {self.stable} matching that is worst for {chooser}"
        even = "" if self.lattice.count == 1 else even
        if cause == "tied":
            has = self.sides.sentence(f"{who} has {held}{even}").removesuffix(".")
            return f"In the list of {chooser}, {whom} {self.tied}. {has}"
        if cause == "rule":
            return f"Beside {held}, the rule of {chooser} leaves no place for {whom}{even}"
        plainly = f"that {chooser} prefers to {whom}"
        ahead = self.ahead(view.side, plainly)
        if supervisor is None and ahead == plainly:
            always = f"does at least that well in every {self.stable} matching"
            return f"{who} prefers {held} to {whom}, and {always}"
        return f"{who} is full with {self.sides.word(view.other_side, 2)} {ahead}{even}: {held}"

    def _held(self, view: _View, holder: Holder) -> str:
        ranked = sorted(holder.held, key=view.rule.rank)
        if len(ranked) > 4:
            others = self.sides.counted(view.other_side, len(ranked))
            return f"{others} ({self._place(view, ranked[-1])} or better)"
        named = self.sides.named
        return some([f"{named(view.other_side, p)} ({self._place(view, p)})" for p in ranked])


def _others(names: Iterable[str], own: str) -> tuple[str, ...]:
    return tuple(sorted(set(names) - {own}, key=natural_key))
