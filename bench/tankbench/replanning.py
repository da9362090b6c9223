"""Generated tanker days under way: what a breakdown changes, and what a long journal costs."""

import json
import shutil
import statistics
import time
from argparse import Namespace
from pathlib import Path

from .command import Json, Tankroute, scratch
from .markdown import machine, progress, publish, table

BREAKDOWN_MINUTE = 480
JOURNAL_LENGTH = 50
TIMINGS = 9


def run(options: Namespace) -> None:
    tankroute = Tankroute(options.binary)
    calm: list[list[int]] = []
    free: list[list[int]] = []
    with scratch() as folder:
        files = options.files or [
            tankroute.generate(folder / f"{seed}.json", "--tankers", "--stations", 100, "--seed", seed).path
            for seed in range(1, options.days + 1)
        ]
        for index, problem in enumerate(files):
            progress(problem.name)
            day = folder / f"{index}.day"
            plan = json.loads(tankroute.call("solve", problem, "-o", day, "--format", "json").stdout)
            busiest = max(
                plan["routes"], key=lambda route: sum(len(trip["stops"]) for trip in route["trips"])
            )
            down = f"{busiest['truck']}#{busiest['number']}"
            calm.append(after_breakdown(tankroute, day, "--down", down))
            free.append(after_breakdown(tankroute, day, "--down", down, "--reoptimise"))
        first, last = set_up_seconds(tankroute, folder)
    rows = [
        [name, *(f"{statistics.mean(column):.1f}" for column in zip(*runs, strict=True))]
        for name, runs in (("By default", calm), ("`--reoptimise`", free))
    ]
    publish(
        options.out / "replanning.md",
        "# Replanning",
        f"Machine: {machine()}.",
        f"## The busiest truck breaks down at 08:00, as the mean of {len(files)} days",
        table(["Replan", "Stations unserved", "Stops moved to another truck", "Stops changed in all"], rows),
        "## A replan of 200 stations without a search",
        f"The first takes {first:.3f} s, and the one after {JOURNAL_LENGTH} others {last:.3f} s.",
    )


def after_breakdown(tankroute: Tankroute, day: Path, *events: str) -> list[int]:
    now = ["--now", clock(BREAKDOWN_MINUTE), "--as-planned"]
    plan: Json = json.loads(
        tankroute.call("replan", day, *now, *events, "--preview", "--format", "json").stdout
    )
    changes = [change for change in plan["changes"] if change["after"]["status"] == "planned"]
    moved = [change for change in changes if change["before"].get("truck") != change["after"]["truck"]]
    return [len(plan["unserved"]), len(moved), len(changes)]


def set_up_seconds(tankroute: Tankroute, folder: Path) -> tuple[float, float]:
    """The two days are timed in turn, so that a busy machine slows both."""
    problem = tankroute.generate(folder / "long.json", "--tankers", "--stations", 200).path
    fresh, worn = folder / "fresh.day", folder / "worn.day"
    route = json.loads(tankroute.call("solve", problem, "-o", fresh, "--format", "json").stdout)["routes"][0]
    shutil.copy(fresh, worn)
    news = ["--as-planned", "--late", f"{route['truck']}#{route['number']}=1", "--iterations", "0"]
    for step in range(JOURNAL_LENGTH):
        tankroute.call("replan", worn, "--now", clock(300 + 3 * step), *news)

    def seconds(day: Path) -> float:
        copy = shutil.copy(day, folder / "copy.day")
        started = time.perf_counter()
        tankroute.call("replan", copy, "--now", clock(300 + 3 * JOURNAL_LENGTH), *news)
        return time.perf_counter() - started

    first, last = zip(*([seconds(fresh), seconds(worn)] for _ in range(TIMINGS)), strict=True)
    return statistics.median(first), statistics.median(last)


def clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
