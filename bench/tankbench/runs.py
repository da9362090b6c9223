"""Timed runs on folders of problems, kept in a file so that a benchmark can be resumed or extended."""

import csv
import json
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import fmean

from .command import BenchError, Source, Tankroute
from .markdown import machine, progress

TANKROUTE = "tankroute"
VALID = "valid"
CANNOT_MODEL = "cannot model"


@dataclass(frozen=True)
class Problem:
    family: str  # the name of its folder
    source: Source
    best_known: float | None


@dataclass(frozen=True)
class Key:
    family: str
    problem: str
    solver: str
    budget: float
    seed: int


@dataclass(frozen=True)
class Outcome:
    status: str  # VALID, CANNOT_MODEL, "unserved", "invalid" or "no plan"
    cost: float | None = None
    seconds: float | None = None
    peak_mib: float | None = None
    detail: str = ""
    machine: str = field(default_factory=machine)


@dataclass(frozen=True)
class Job:
    problem: Problem
    solver: str
    budget: float
    seed: int

    @property
    def key(self) -> Key:
        return Key(self.problem.family, self.problem.source.path.name, self.solver, self.budget, self.seed)


def find_problems(options: Namespace) -> list[Problem]:
    """The CSV names a file by its folder and its name, as in `x/X-n101-k25.vrp`, or by its name alone."""
    with options.best_known.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        if not {"file", "cost"} <= set(rows.fieldnames or []):
            raise BenchError(f"{options.best_known}: needs the columns file and cost")
        listed = {Path(row["file"]).parts[-2:]: row for row in rows}
    problems = []
    for path in files_in(options.folders):
        row = listed.get(path.parts[-2:]) or listed.get(path.parts[-1:]) or {}
        source = Source(path, row.get("round") or options.round)
        problems.append(Problem(path.parent.name, source, float(row["cost"]) if row.get("cost") else None))
    return problems


def files_in(folders: list[Path]) -> list[Path]:
    files = []
    for given in map(Path.resolve, folders):
        paths = [given] if given.is_file() else sorted([*given.glob("*.vrp"), *given.glob("*.json")])
        if not paths:
            raise BenchError(f"{given}: no .vrp or .json file")
        files += paths
    return files


def run_tankroute(tankroute: Tankroute, job: Job, *options: object) -> Outcome:
    solved = tankroute.solve(job.problem.source, "--time", job.budget, "--seed", job.seed, *options)
    status = "unserved" if solved.plan["unserved"] else VALID
    return Outcome(status, solved.plan["cost"], solved.seconds, solved.peak_mib)


class Results:
    """One line of JSON for each run. A later line replaces an earlier one with the same key."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes: dict[Key, Outcome] = {}
        self.best_known: dict[tuple[str, str], float] = {}
        for number, line in enumerate(path.read_text().splitlines() if path.exists() else [], 1):
            try:
                row = json.loads(line)
                self.remember(Key(**row["run"]), Outcome(**row["outcome"]), row["best_known"])
            except (ValueError, KeyError, TypeError) as error:
                raise BenchError(f"{path}: line {number} is not a run ({error})") from error

    def remember(self, key: Key, outcome: Outcome, best_known: float | None) -> None:
        self.outcomes[key] = outcome
        if best_known is not None:
            self.best_known[key.family, key.problem] = best_known

    def complete(
        self, jobs: Iterable[Job], run: Callable[[Job], Outcome], again: list[str], at_once: int
    ) -> None:
        """Runs the jobs that are not on file, and those of the solvers in `again`."""
        due = [job for job in jobs if job.key not in self.outcomes or job.solver in again]
        progress(
            f"{len(due)} runs to make, about {sum(job.budget for job in due) / at_once / 60:.1f} minutes"
        )
        pool = ThreadPoolExecutor(at_once)
        try:
            started = {pool.submit(run, job): job for job in due}
            for number, finished in enumerate(as_completed(started), 1):
                job, outcome = started[finished], finished.result()
                row = {
                    "run": asdict(job.key),
                    "outcome": asdict(outcome),
                    "best_known": job.problem.best_known,
                }
                with self.path.open("a") as file:
                    print(json.dumps(row), file=file)
                self.remember(job.key, outcome, job.problem.best_known)
                what = f"{job.key.problem} {job.solver} {job.budget:g} s seed {job.seed}"
                found = outcome.cost if outcome.status == VALID else f"{outcome.status} {outcome.detail}"
                progress(f"[{number}/{len(due)}] {what}: {found}")
        finally:
            pool.shutdown(cancel_futures=True)

    def gaps(self) -> dict[Key, float]:
        """Each valid run's percentage over the best known cost, or else over the best on file."""
        costs = {key: o.cost for key, o in self.outcomes.items() if o.status == VALID and o.cost is not None}
        found: dict[tuple[str, str], float] = {}
        for key, cost in costs.items():
            found[key.family, key.problem] = min(cost, found.get((key.family, key.problem), cost))
        best = found | self.best_known
        return {key: gap(cost, best[key.family, key.problem]) for key, cost in costs.items()}

    def machines(self) -> str:
        return "; ".join(sorted({outcome.machine for outcome in self.outcomes.values()}))


def gap(cost: float, reference: float) -> float:
    return 0 if cost == reference else 100 * (cost - reference) / reference


def mean_by_problem(values: Iterable[tuple[Key, float]]) -> dict[str, float]:
    grouped = defaultdict(list)
    for key, value in values:
        grouped[key.problem].append(value)
    return {problem: fmean(each) for problem, each in grouped.items()}
