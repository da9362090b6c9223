"""tankroute beside other solvers: the runs, and their report."""

import json
import os
import subprocess
import sys
from argparse import Namespace

from . import charts, targets
from .command import BenchError, Tankroute, scratch
from .markdown import hundredths, publish, table
from .peers import PEERS
from .runs import CANNOT_MODEL, TANKROUTE, VALID, Job, Outcome, Results, find_problems, run_tankroute
from .scores import Score, Scores, with_threads

RESULTS = "peers.jsonl"


def run(options: Namespace) -> None:
    tankroute, ours = Tankroute(options.binary), with_threads(options.threads)

    def labels(solvers: list[str]) -> list[str]:
        return [ours if solver == TANKROUTE else solver for solver in solvers]

    def run_job(job: Job) -> Outcome:
        if job.solver == ours:
            return run_tankroute(tankroute, job, "--threads", options.threads)
        return run_peer(tankroute, job)

    problems = find_problems(options)
    jobs = [
        Job(problem, solver, budget, seed)
        for seed in range(1, options.seeds + 1)
        for problem in problems
        for budget in options.times
        for solver in labels(options.solvers)
        if seed == 1 or solver == ours or PEERS[solver].takes_seed
    ]
    Results(options.out / RESULTS).complete(jobs, run_job, labels(options.rerun), options.jobs)
    report(options)


def run_peer(tankroute: Tankroute, job: Job) -> Outcome:
    """In a process of its own, since a peer may crash, or overrun its time many times over."""
    patience = 60 + 10 * job.budget
    with scratch() as folder:
        problem = tankroute.convert(job.problem.source, folder / "problem.json")
        arguments = map(str, [job.solver, problem, job.budget, job.seed, folder / "answer.json"])
        words = [sys.executable, "-m", "tankbench.peers.worker", *arguments]
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        try:
            done = subprocess.run(words, capture_output=True, text=True, timeout=patience, env=one_thread)
        except subprocess.TimeoutExpired:
            return Outcome("no plan", detail=f"stopped after {patience:g} s")
        if done.returncode:
            last_words = (done.stdout + done.stderr).strip().splitlines()[-1:]
            return Outcome("no plan", detail=" ".join([f"exit status {done.returncode}", *last_words]))
        answer = json.loads((folder / "answer.json").read_text())
        if "refusal" in answer:
            return Outcome(CANNOT_MODEL, detail=answer["refusal"])
        plan, seconds = answer["plan"], answer["seconds"]
        if plan["unserved"]:
            return Outcome("unserved", seconds=seconds, detail=f"{len(plan['unserved'])} stations")
        (folder / "plan.json").write_text(json.dumps(plan))
        if violations := tankroute.violations(job.problem.source, folder / "plan.json"):
            return Outcome("invalid", seconds=seconds, detail=violations.splitlines()[0])
        return Outcome(VALID, plan["cost"], seconds)


def report(options: Namespace) -> None:
    results = Results(options.out / RESULTS)
    if not results.outcomes:
        raise BenchError(f"{results.path}: no runs; `bench/run peers` makes them")
    scores = Scores(results)
    paragraphs = [
        "# Against other solvers",
        "The mean gap over problems and seeds, on one thread unless stated. Every plan counted has passed "
        "`tankroute check`. tankroute's time is its whole process; a peer's leaves out starting Python, "
        "reading and the distance matrix. Brackets give the time really taken where it is over a tenth off "
        "the budget, and the runs that served every station where not all did; the mean is of those.",
        f"Machine: {results.machines()}.",
        "![Gap against time](peers.svg)",
    ]
    for family in scores.families:
        paragraphs += family_section(results, scores, family)
    if verdicts := targets.judge(scores):
        paragraphs += ["## Targets", table(["Set", "Target", "Measured", "Verdict"], verdicts)]
    charts.gap_against_time(scores, options.out / "peers.svg")
    publish(options.out / "peers.md", *paragraphs)


def family_section(results: Results, scores: Scores, family: str) -> list[str]:
    problems = scores.problems(family)
    known = sum((family, problem) in results.best_known for problem in problems)
    budgets = scores.budgets(family)
    rows = [
        [PEERS[solver].title if solver in PEERS else solver]
        + [cell(scores.get(family, solver, budget), budget, len(problems)) for budget in budgets]
        for solver in scores.solvers(family)
    ]
    return [
        f"## {family}",
        f"Problems: {len(problems)}. Gaps are to the best known cost for {known}"
        + (f", and to the best of these runs for {len(problems) - known}." if known < len(problems) else "."),
        table(["Solver", *(f"{budget:g} s" for budget in budgets)], rows),
    ]


def cell(score: Score | None, budget: float, problems: int) -> str:
    if score is None:
        return ""
    if not score.gaps:
        return ", ".join(sorted({outcome.status for outcome in score.outcomes}))
    remarks = []
    if abs(score.seconds - budget) > budget / 10:
        remarks.append(f"took {score.seconds:.3g} s")
    if not score.all_valid:
        remarks.append(f"{len(score.valid)} of {len(score.outcomes)} runs")
    if len(score.gaps) < problems:
        remarks.append(f"{len(score.gaps)} of {problems} problems")
    return f"{hundredths(score.gap)}%" + (f" ({'; '.join(remarks)})" if remarks else "")
