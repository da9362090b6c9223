"""How tankroute bears size: set-up, memory, the time limit and threads, on generated problems."""

from argparse import Namespace
from statistics import median

from .command import Solved, Source, Tankroute, scratch
from .markdown import machine, progress, publish, table

KINDS = {"The paper's": [], "Tankers": ["--tankers"]}
LEAST_SPEEDUP = 1.7


def run(options: Namespace) -> None:
    tankroute = Tankroute(options.binary)

    def repeat(source: Source, *arguments: object) -> list[Solved]:
        return [tankroute.solve(source, *arguments, "--seed", seed + 1) for seed in range(options.repeats)]

    set_up, limits, threads = [], [], []
    for kind, flags in KINDS.items():
        for stations in options.stations:
            progress(f"{kind}, {stations} stations")
            label: list[object] = [kind, f"{stations:,}"]
            with scratch() as folder:
                source = tankroute.generate(folder / "problem.json", "--stations", stations, *flags)
                first = repeat(source, "--iterations", 0, "--threads", 1)
                timed = {time: repeat(source, "--time", time, "--threads", 1) for time in options.times}
                two = repeat(source, "--time", max(timed), "--threads", 2)
            one = timed[max(timed)]
            seconds = median(solved.seconds for solved in first)
            set_up.append([*label, f"{seconds:.3f}", peak(first), peak(one), peak(two)])
            limits += [[*label, *punctuality(time, solves)] for time, solves in timed.items()]
            threads.append([*label, *speedup(one, two)])
    label_header = ["Kind", "Stations"]
    publish(
        options.out / "scale.md",
        "# Scale",
        f"Generated problems, {options.repeats} runs each. Times are of the whole process. "
        f"Machine: {machine()}.",
        "## Set-up and peak memory",
        "Set-up is a run with `--iterations 0`: reading, the first plan and writing it.",
        table([*label_header, "Set-up, s", "Set-up, MiB", "One thread, MiB", "Two threads, MiB"], set_up),
        "## The time limit",
        table([*label_header, "`--time`", "Furthest off, s", "Within 5% or 50 ms"], limits),
        f"## Threads, at {max(options.times):g} s",
        table(
            [
                *label_header,
                "Iterations on one",
                "On two",
                "Ratio",
                f"At least {LEAST_SPEEDUP}",
                "Cost on two",
            ],
            threads,
        ),
    )


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def peak(solves: list[Solved]) -> str:
    return f"{max(solved.peak_mib for solved in solves):.0f}"


def punctuality(limit: float, solves: list[Solved]) -> list[str]:
    off = max((solved.seconds - limit for solved in solves), key=abs)
    return [f"{limit:g}", f"{off:+.3f}", verdict(abs(off) <= max(0.05 * limit, 0.05))]


def speedup(one: list[Solved], two: list[Solved]) -> list[str]:
    slow, fast = (median(solved.plan["search"]["iterations"] for solved in each) for each in (one, two))
    before, after = (median(solved.plan["cost"] for solved in each) for each in (one, two))
    ratio = fast / max(slow, 1)
    change = f"{100 * (after / before - 1):+z.2f}%"
    return [f"{slow:,.0f}", f"{fast:,.0f}", f"{ratio:.2f}", verdict(ratio >= LEAST_SPEEDUP), change]
