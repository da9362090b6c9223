"""What each part of `mga` earns: the whole against each part switched off, at equal time."""

from argparse import Namespace
from dataclasses import replace
from math import sqrt
from statistics import fmean, stdev

from .command import Tankroute
from .markdown import publish, table
from .runs import Job, Key, Outcome, Results, find_problems, run_tankroute

WHOLE = "whole"
# The values of `tankroute solve --without`.
PARTS = (
    "pmx,one-point,inversion,exchange,savings,draft,survey,partition,regions,penalties,"
    "landmarks,splices,dismissals,noise,upsizing,loose-trips,trades,cuts,last-resort,restarts,"
    "violator-seeds,split-strings"
)


def run(options: Namespace) -> None:
    tankroute, problems = Tankroute(options.binary), find_problems(options)
    variants = [WHOLE, *options.parts.split(",")]

    def run_job(job: Job) -> Outcome:
        without = [] if job.solver == WHOLE else job.solver.split("+")
        return run_tankroute(tankroute, job, "--threads", 1, *(f"--without={part}" for part in without))

    # The variants take turns, so that a slow spell of the machine falls on them all.
    jobs = [
        Job(problem, variant, budget, seed)
        for seed in range(1, options.seeds + 1)
        for problem in problems
        for budget in options.times
        for variant in variants
    ]
    results = Results(options.out / "ablation.jsonl")
    results.complete(jobs, run_job, variants if options.rerun else [], options.jobs)
    paragraphs = [
        "# What each part earns",
        "One thread. A change is the mean difference in gap from the whole on the same problem and seed, in "
        "percentage points, with its standard error. Above zero, the part earns something; within two "
        "standard errors, the runs cannot tell.",
        f"Machine: {results.machines()}.",
    ]
    gaps = results.gaps()
    for family, budget in dict.fromkeys((key.family, key.budget) for key in results.outcomes):
        group = {key: gap for key, gap in gaps.items() if (key.family, key.budget) == (family, budget)}
        on_file = (key.solver for key in results.outcomes if (key.family, key.budget) == (family, budget))
        rows = [row(variant, group) for variant in dict.fromkeys([WHOLE, *on_file])]
        paragraphs += [
            f"## {family}, {budget:g} s",
            table(["Without", "Full plans", "Mean gap", "Change"], rows),
        ]
    publish(options.out / "ablation.md", *paragraphs)


def row(variant: str, gaps: dict[Key, float]) -> list[object]:
    own = {replace(key, solver=WHOLE): gap for key, gap in gaps.items() if key.solver == variant}
    changes = [gap - gaps[whole] for whole, gap in own.items() if whole in gaps]
    change = ""
    if variant != WHOLE and len(changes) > 1:
        change = f"{fmean(changes):+z.3f} ± {stdev(changes) / sqrt(len(changes)):.3f}"
    return [variant, len(own), f"{fmean(own.values()):z.3f}%" if own else "", change]
