"""The paper's experiments: Table 2 and Figure 1 on generated problems, and Table 3 on the CMT problems."""

import json
import math
import re
import time
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median

import highspy

from . import charts
from .command import BenchError, Source, Tankroute, scratch
from .markdown import hundredths, machine, progress, publish, table
from .published import TABLE_2, TABLE_3, Shape
from .runs import gap

METHODS = ["paper", "mga"]
# A plan's times have three decimals, and a logarithmic scale has no zero.
SHORTEST_SECONDS = 0.0005


@dataclass(frozen=True)
class Search:
    """One method on one problem, seed by seed."""

    costs: list[float]  # of the plans that serve every station
    seconds_to_best: list[float]

    def cells(self, *references: float) -> list[str]:
        """The mean cost, its gap to each reference, and the median milliseconds to the best plan."""
        milliseconds = f"{1000 * median(self.seconds_to_best):,.1f}"
        if not self.costs:
            return ["no full plan", *[""] * len(references), milliseconds]
        cost, runs = fmean(self.costs), len(self.seconds_to_best)
        remark = f" ({len(self.costs)} of {runs} runs)" if len(self.costs) < runs else ""
        return [f"{cost:.2f}{remark}", *(hundredths(gap(cost, each)) for each in references), milliseconds]


@dataclass(frozen=True)
class Proof:
    cost: float
    seconds: float
    proven: bool = True

    def cells(self) -> list[str]:
        cost = f"{self.cost:.2f}" if math.isfinite(self.cost) else "none"
        return [cost + ("" if self.proven else "†"), f"{self.seconds:.3f}"]


@dataclass(frozen=True)
class SmallProblem:
    shape: Shape
    exact: Proof
    integer: Proof
    searches: dict[str, Search]


def run(options: Namespace) -> None:
    files = cmt_files(options.cmt) if options.cmt else None
    tankroute = Tankroute(options.binary)
    problems = [small_problem(tankroute, number, shape, options) for number, shape in enumerate(TABLE_2, 1)]
    figure_1(problems, options.cap, options.out / "figure1.svg")
    publish(
        options.out / "paper.md",
        "# The paper's experiments",
        f"One thread. Costs are means over {options.seeds} seeds, and times to the best plan are medians. "
        f"Machine: {machine()}.",
        "## Table 2",
        *table_2(problems, options.cap),
        "## Figure 1",
        "![Seconds for each problem](figure1.svg)",
        "## Table 3",
        *(table_3(tankroute, files, options) if files else ["Not run: it needs `--cmt FOLDER`."]),
    )


def search(tankroute: Tankroute, source: Source, method: str, seeds: int, *budget: object) -> Search:
    options = ["--method", method, "--threads", 1, *budget]
    plans = [tankroute.solve(source, *options, "--seed", seed + 1).plan for seed in range(seeds)]
    costs = [plan["cost"] for plan in plans if not plan["unserved"]]
    return Search(costs, [plan["search"]["seconds_to_best"] for plan in plans])


def small_problem(tankroute: Tankroute, number: int, shape: Shape, options: Namespace) -> SmallProblem:
    progress(f"Table 2: problem {number} of {len(TABLE_2)}")
    with scratch() as folder:
        flags = [f"--{name}={value}" for name, value in shape._asdict().items()]
        source = tankroute.generate(folder / "problem.json", *flags, "--seed", number)
        solved = tankroute.solve_all(source, "--method", "exact")
        exact = Proof(solved.plan["cost"], solved.seconds)
        integer = solve_integer_model(tankroute.convert(source, folder / "model.lp"), options.cap)
        if integer.cost < exact.cost - 0.01 or (integer.proven and integer.cost > exact.cost + 0.01):
            raise BenchError(f"problem {number}: the exact method gives {exact.cost}, HiGHS {integer.cost}")
        searches = {method: search(tankroute, source, method, options.seeds) for method in METHODS}
        return SmallProblem(shape, exact, integer, searches)


def solve_integer_model(model: Path, cap: float) -> Proof:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("time_limit", float(cap))
    solver.setOptionValue("mip_rel_gap", 0.0)
    began = time.perf_counter()
    if solver.readModel(str(model)) == highspy.HighsStatus.kError:
        raise BenchError("HiGHS cannot read the exported model")
    solver.run()
    proven = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Proof(solver.getInfo().objective_function_value, time.perf_counter() - began, proven)


def table_2(problems: list[SmallProblem], cap: float) -> list[str]:
    header = ["", "n", "Qmax", "Qc", "P", "L", "Exact", "s", "HiGHS", "s"]
    header += [title for method in METHODS for title in (f"`{method}`", "ARPD", "ms")]
    rows = []
    for number, problem in enumerate(problems, 1):
        stations, qmax, products, ratio = problem.shape
        found = [cell for each in problem.searches.values() for cell in each.cells(problem.exact.cost)]
        proofs = problem.exact.cells() + problem.integer.cells()
        rows.append([number, stations, qmax, qmax // products, products, ratio, *proofs, *found])
    summary = [f"- HiGHS proved {sum(problem.integer.proven for problem in problems)} of {len(problems)}."]
    for method in METHODS:
        gaps = [gap(cost, each.exact.cost) for each in problems for cost in each.searches[method].costs]
        seconds = [value for each in problems for value in each.searches[method].seconds_to_best]
        summary.append(
            f"- `{method}`: ARPD 0.00 in {sum(value < 0.005 for value in gaps)} of {len(seconds)} runs, "
            f"{hundredths(fmean(gaps))} on average; median time to best {1000 * median(seconds):.1f} ms."
        )
    return [
        "The paper's files are not published, so these problems are generated in its shapes, with the row's "
        f"number as the seed. The searches have their default budgets. HiGHS solves the exported model for "
        f"at most {cap:g} s; † marks a cost that it had not proved by then.",
        table(header, rows),
        "\n".join(summary),
    ]


def figure_1(problems: list[SmallProblem], cap: float, path: Path) -> None:
    seconds = {
        f"{method}, to its best plan": [
            max(median(problem.searches[method].seconds_to_best), SHORTEST_SECONDS) for problem in problems
        ]
        for method in reversed(METHODS)
    }
    seconds["exact, whole process"] = [problem.exact.seconds for problem in problems]
    seconds[f"HiGHS, at most {cap:g} s"] = [problem.integer.seconds for problem in problems]
    charts.times_by_problem(seconds, [problem.shape.stations for problem in problems], path)


def cmt_files(folder: Path) -> dict[int, Path]:
    names = (
        (re.fullmatch(r"(?i)(?:cmt|vrpnc)0?(\d+)\.(?:vrp|json)", path.name), path)
        for path in folder.iterdir()
    )
    files = {int(name[1]): path for name, path in names if name}
    if missing := [f"CMT{number}.vrp" for number in TABLE_3 if number not in files]:
        raise BenchError(f"{folder}: no {', '.join(missing)}")
    return files


def in_two_products(tankroute: Tankroute, path: Path, folder: Path) -> Source:
    """The problem with each demand and the capacity halved into two products, unless it has two already."""
    converted = tankroute.convert(Source(path, "none"), folder / "problem.json")
    problem = json.loads(converted.read_text())
    if len(problem["products"]) == 1:
        products = problem["products"] = ["p1", "p2"]
        for station in problem["stations"]:
            station["order"] = dict.fromkeys(products, sum(station.get("order", {}).values()) / 2)
        for truck in problem["trucks"]:
            half = truck["compartments"][0]["capacity"] / 2
            truck["compartments"] = [{"capacity": half, "products": [product]} for product in products]
        converted.write_text(json.dumps(problem))
    return Source(converted)


def table_3(tankroute: Tankroute, files: dict[int, Path], options: Namespace) -> list[str]:
    header = ["Problem", "Best known", "MA", "TS", "MGA as published"]
    header += [title for method in METHODS for title in (f"`{method}`", "To MA", "To TS", "To best", "ms")]
    rows = []
    for number, (memetic, tabu, genetic, best_known) in TABLE_3.items():
        progress(f"Table 3: vrpnc{number}")
        row: list[object] = [f"vrpnc{number}", best_known, memetic, tabu, genetic]
        with scratch() as folder:
            source = in_two_products(tankroute, files[number], folder)
            for method in METHODS:
                found = search(tankroute, source, method, options.seeds, "--time", options.time)
                row += found.cells(memetic, tabu, best_known)
        rows.append(row)
    return [
        f"Each demand is halved into two products, and each run has {options.time:g} s. MA and TS are the "
        "memetic algorithm and tabu search of El Fallahi, Prins and Wolfler Calvo, as the paper quotes them. "
        "Gaps are percentages, negative where ours is cheaper.",
        table(header, rows),
    ]
