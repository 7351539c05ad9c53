"""The two searching rules, as whole processes: `python -m benchmarks.ties [ROW...]`."""

from __future__ import annotations

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import COMMAND, ROOT, Row, Run, best_run, print_table
from stablelattice import SubmittedMarket, compare_rules, generate

WPI = ROOT.parent / "shared" / "real" / "wpi-2018" / "market.yaml"
HARD = {
    "ties on both sides": {"firms": 200, "list_length": 3, "firm_tiers": 4, "worker_tiers": 2},
    "ties in the students' lists": {"firms": 100, "list_length": 3, "worker_tiers": 2},
    "ties in the schools' lists": {"firms": 125, "list_length": 4, "firm_tiers": 3},
}


def allocate(file: Path, rule: str, runs: int = 1) -> tuple[Run, dict[str, Any]]:
    flags = ["--tie-break", rule, "--seed", "0", "--format", "json"]
    run = best_run([*COMMAND, "allocate", file, *flags], runs)
    return run, json.loads(run.output)


def saved(market: SubmittedMarket, folder: Path) -> Path:
    (folder / "market.json").write_text(json.dumps(market.document()))
    return folder / "market.json"


def placed(result: dict[str, Any]) -> str:
    found = result["placement"]
    return f"{found['pairs']:,} " + ("proved" if found["proved"] else f"of {found['bound']:,}")


def real(folder: Path) -> Iterator[Row]:
    if WPI.exists():
        (lottery, _), (ours, result) = allocate(WPI, "lottery", 3), allocate(WPI, "most-placed", 3)
        firsts = sum(p["tier"] == 1 for row in result["workers"] for p in row["partners"])
        ratio = ours.seconds / lottery.seconds
        yield Row(
            "wpi-2018, `most-placed`",
            f"{placed(result)}, {firsts} in their first tier, {ours.seconds:.2f} s",
            f"One lottery: {lottery.seconds:.2f} s",
            f"{ratio:.1f}×",
            "927 in the first tier, proved, within 5×",
            ratio <= 5 and firsts == 927 and result["placement"]["proved"],
        )


def hard(folder: Path) -> Iterator[Row]:
    for kind, shape in HARD.items():
        market = generate("city", workers=1_000, seed=7, **shape).submitted
        mean = sum(each.pairs for each in compare_rules(market, 20, budget=0).draws) / 20
        ours, result = allocate(saved(market, folder), "most-placed")
        theirs = cp_sat_alone(market, 10 * ours.seconds)
        yield Row(
            f"1,000 students, {kind}; lotteries place {mean:.0f}",
            f"{placed(result)}, {ours.seconds:.0f} s",
            f"CP-SAT alone, given ten times as long: {theirs}",
            f"{result['placement']['pairs'] - theirs:+} placed",
            "No fewer, under 60 s",
            result["placement"]["pairs"] >= theirs and ours.seconds < 60,
        )


def cp_sat_alone(market: SubmittedMarket, seconds: float) -> int:
    """The textbook model (Kwanashie and Manlove 2014) with running sums, on every core."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    held = {
        (f, w): model.new_bool_var("") for w, own in market.workers.items() for f in own.partners
    }
    as_good = []
    for side, agents in enumerate((market.firms, market.workers)):
        sums = {}
        for agent, rule in agents.items():
            total = 0
            for tie in rule.submitted()["ranking"]:
                names = [tie] if isinstance(tie, str) else tie
                pairs = [(other, agent) if side else (agent, other) for other in names]
                before, total = total, model.new_int_var(0, rule.quota, "")
                model.add(total == before + sum(held[pair] for pair in pairs))
                sums |= dict.fromkeys(pairs, total)
        as_good.append(sums)
    for pair in held:
        model.add(market.firms[pair[0]].quota * (1 - as_good[1][pair]) <= as_good[0][pair])
    model.maximize(sum(held.values()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if solved else 0


def one_to_one(folder: Path) -> Iterator[Row]:
    shape = {"list_length": 20, "firm_tiers": 12, "worker_tiers": 12}
    markets = [
        generate(family, 100, 100, seed=seed, **shape).submitted
        for family in ("uniform", "correlated", "city")
        for seed in range(2)
    ]
    found = [allocate(saved(market, folder), "most-placed") for market in markets]
    proved = sum(result["placement"]["proved"] for _, result in found)
    yield Row(
        "One-to-one, 100 a side, lists of 20: six markets",
        f"{proved} proved, the slowest in {max(run.seconds for run, _ in found):.0f} s",
        "",
        "",
        "Every optimum proved",
        proved == len(found),
    )


def city(folder: Path) -> Iterator[Row]:
    file = saved(generate("city", 700, seed=1, firm_tiers=4).submitted, folder)
    lottery, _ = allocate(file, "lottery", 2)
    for rule, target in (("improved-lottery", 3), ("most-placed", 10)):
        ours, result = allocate(file, rule)
        gain = placed(result) if "placement" in result else f"{result['gained']:,} gained"
        yield Row(
            f"70,000 students, 700 schools, four classes, `{rule}`",
            f"{gain}, {ours.seconds:.1f} s, {ours.megabytes:.0f} MB",
            f"One lottery: {lottery.seconds:.1f} s",
            f"{ours.seconds / lottery.seconds:.1f}×",
            f"Within {target}×, under 2 GB",
            ours.seconds <= target * lottery.seconds and ours.megabytes < 2048,
        )


def main() -> None:
    groups = {group.__name__: group for group in (real, one_to_one, city, hard)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"some of {', '.join(groups)}")
    with tempfile.TemporaryDirectory() as folder:
        chosen = parser.parse_args().rows or groups
        print_table(row for name in chosen for row in groups[name](Path(folder)))


if __name__ == "__main__":
    main()
