"""Generated tanker days: how soon the search settles, and what a replan saves."""

import json
from argparse import Namespace
from pathlib import Path

from .command import Json, Source, Tankroute, scratch
from .markdown import machine, progress, publish, table

REPLAN_BUDGET = 400_000
REPLAN_SHARE = 20


def run(options: Namespace) -> None:
    tankroute = Tankroute(options.binary)
    settling, replanning = [], []
    for seed in range(1, options.seeds + 1):
        progress(f"day {seed}")
        with scratch() as folder:
            day = tankroute.generate(
                folder / "day.json", "--tankers", *options.generate.split(), "--seed", seed
            )
            short, long = (
                tankroute.solve(day, "--time", seconds, "--threads", 1).plan
                for seconds in (options.short, options.time)
            )
            settling.append([seed, *compared(short, long)])
            replanning.append([seed, *compared(*replan_and_afresh(tankroute, folder, seed))])
    publish(
        options.out / "settling.md",
        "# Settling and replanning",
        f"Machine: {machine()}.",
        f"## `generate --tankers {options.generate}`, on one thread",
        table(["Day", f"{options.short:g} s", f"{options.time:g} s", "Difference"], settling),
        "## 100 stations, after one cancellation and one new order",
        table(
            ["Day", f"Replan, {REPLAN_BUDGET // REPLAN_SHARE:,}", f"Afresh, {REPLAN_BUDGET:,}", "Difference"],
            replanning,
        ),
    )


def compared(plan: Json, reference: Json) -> list[str]:
    def cost(it: Json) -> str:
        return f"{it['cost']:,.1f}" + (f", {len(it['unserved'])} unserved" if it["unserved"] else "")

    return [cost(plan), cost(reference), f"{100 * (plan['cost'] / reference['cost'] - 1):+z.2f}%"]


def replan_and_afresh(tankroute: Tankroute, folder: Path, seed: int) -> tuple[Json, Json]:
    """The news comes before any truck has left, so that the whole day is still to plan."""
    day, old, events, left = (folder / f"{name}.json" for name in ("day", "old", "events", "left"))
    tankroute.generate(day, "--tankers", "--stations", 101, "--seed", seed)
    problem = json.loads(day.read_text())
    newcomer = problem["stations"].pop()
    day.write_text(json.dumps(problem))
    tankroute.call("solve", day, "--iterations", REPLAN_BUDGET, "-o", old)
    news = {"now": 0, "cancelled": [problem["stations"][0]["id"]], "orders": [newcomer]}
    events.write_text(json.dumps(news))
    budget = ["--iterations", REPLAN_BUDGET // REPLAN_SHARE]
    replanned = tankroute.call(
        "replan", day, old, events, *budget, "--write-problem", left, "--format", "json"
    )
    return json.loads(replanned.stdout), tankroute.solve(Source(left), "--iterations", REPLAN_BUDGET).plan
