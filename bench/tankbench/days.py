"""Tanker days: the gap between the plans and a lower bound."""

import csv
import hashlib
import json
import math
from argparse import Namespace
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from .bound import lower_bound
from .command import BenchError, Source, Tankroute, scratch
from .markdown import hundredths, machine, progress, publish, table
from .runs import TANKROUTE, VALID, Job, Problem, Results, files_in, gap, run_tankroute
from .trips import NoBound

KINDS = ["plain", "windows", "loose"]
# Plans give their cost to three decimals.
ROUNDING = 0.002


def run(options: Namespace) -> None:
    tankroute = Tankroute(options.binary)
    groups = own_days(options.folders) if options.folders else generated_days(tankroute, options)
    bounds = Bounds(options.out / "bounds.csv", tankroute, options.cap)
    days = [Problem(group, Source(path), bounds.of(path)) for group in groups for path in groups[group]]
    jobs = [
        Job(day, TANKROUTE, budget, seed)
        for seed in range(1, options.seeds + 1)
        for day in days
        for budget in options.times
    ]
    results = Results(options.out / "days.jsonl")
    results.complete(
        jobs, lambda job: run_tankroute(tankroute, job, "--threads", 1), [TANKROUTE], options.jobs
    )

    def cells(chosen: list[Problem]) -> list[str]:
        runs = [job for job in jobs if job.problem in chosen]
        return [cell(results, [job for job in runs if job.budget == budget]) for budget in options.times]

    def bounded(group: str | None = None) -> list[Problem]:
        return [day for day in days if day.best_known is not None and group in (None, day.family)]

    times = [f"{budget:g} s" for budget in options.times]
    by_group = [[group, len(bounded(group)), *cells(bounded(group))] for group in groups if bounded(group)]
    by_day = [[day.source.path.stem, bounds.shown(day.source.path), *cells([day])] for day in days]
    publish(
        options.out / "days.md",
        "# Tanker days",
        f"The mean gap to a lower bound over {options.seeds} seeds on one thread, and the worst in brackets. "
        f"The gap to the optimum is at most this. Machine: {machine()}.",
        table(["Days", "How many", *times], [*by_group, ["All", len(bounded()), *cells(bounded())]]),
        "A day without a bound is not counted above, and shows its mean cost.",
        table(["Day", "Lower bound", *times], by_day),
    )


def own_days(folders: list[Path]) -> dict[str, list[Path]]:
    groups = defaultdict(list)
    for path in files_in(folders):
        groups[path.parent.name].append(path)
    return groups


def generated_days(tankroute: Tankroute, options: Namespace) -> dict[str, list[Path]]:
    def generate(kind: str, stations: int, seed: int) -> Path:
        path: Path = options.into / f"{kind}-{stations}-{seed}.json"
        return tankroute.generate(
            path, "--tankers", "--day", kind, "--stations", stations, "--seed", seed
        ).path

    options.into.mkdir(parents=True, exist_ok=True)
    return {
        f"{kind}, {stations} stations": [generate(kind, stations, seed + 1) for seed in range(options.days)]
        for kind in KINDS
        for stations in options.stations
    }


def cell(results: Results, jobs: list[Job]) -> str:
    outcomes = [(job, results.outcomes[job.key]) for job in jobs]
    costs = [(job, it.cost) for job, it in outcomes if it.status == VALID and it.cost is not None]
    gaps = []
    for job, cost in costs:
        if (bound := job.problem.best_known) is not None:
            if cost < bound - ROUNDING:
                raise BenchError(f"{job.key.problem}: a valid plan costs {cost}, below the bound of {bound}")
            gaps.append(gap(cost, bound))
    parts = []
    if gaps:
        parts.append(f"{hundredths(fmean(gaps))}% ({hundredths(max(gaps))}%)")
    elif costs:
        parts.append(f"{fmean(cost for _, cost in costs):,.2f}")
    if len(costs) < len(jobs):
        parts.append(f"{len(jobs) - len(costs)} of {len(jobs)} runs left stations out")
    return "; ".join(parts)


class Bounds:
    """Kept in a file that `--best-known` reads too, and worked out again when a day or the cap changes."""

    def __init__(self, path: Path, tankroute: Tankroute, cap: float) -> None:
        self.path, self.tankroute, self.cap = path, tankroute, cap
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        self.rows = {row["file"]: row for row in csv.DictReader(lines)}

    def of(self, day: Path) -> float | None:
        key = {
            "file": name(day),
            "sha256": hashlib.sha256(day.read_bytes()).hexdigest(),
            "cap": f"{self.cap:g}",
        }
        if not key.items() <= self.rows.get(name(day), {}).items():
            progress(f"the lower bound of {day.name}")
            self.rows[name(day)] = key | self.work_out(day)
            with self.path.open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, ["file", "cost", "obstacle", "cap", "sha256"])
                writer.writeheader()
                writer.writerows(self.rows.values())
        cost = self.rows[name(day)]["cost"]
        return float(cost) if cost else None

    def work_out(self, day: Path) -> dict[str, str]:
        with scratch() as folder:
            problem = json.loads(self.tankroute.convert(Source(day), folder / "day.json").read_bytes())
        try:
            return {"cost": f"{math.floor(100 * lower_bound(problem, self.cap)) / 100:.2f}", "obstacle": ""}
        except NoBound as obstacle:
            return {"cost": "", "obstacle": str(obstacle)}

    def shown(self, day: Path) -> str:
        row = self.rows[name(day)]
        return row["cost"] or f"none: {row['obstacle']}"


def name(day: Path) -> str:
    return "/".join(day.resolve().parts[-2:])
