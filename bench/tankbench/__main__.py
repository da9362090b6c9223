"""The command line of `bench/run`."""

import argparse
import sys
from pathlib import Path

from . import (
    ablation,
    board,
    comparison,
    days,
    desk,
    fetch,
    month,
    paper,
    replanning,
    roads,
    runs,
    scale,
    settling,
)
from .command import PROBLEM_LIST, ROOT, BenchError
from .peers import PEERS

DATA = ROOT / "bench" / "data"


def numbers(text: str) -> list[float]:
    return [float(word) for word in text.split(",")]


def whole_numbers(text: str) -> list[int]:
    return [int(word) for word in text.split(",")]


def solvers(text: str) -> list[str]:
    known = [runs.TANKROUTE, *PEERS]
    if unknown := [name for name in text.split(",") if name not in known]:
        raise argparse.ArgumentTypeError(f"no solver {unknown[0]!r}; there are {', '.join(known)}")
    return text.split(",")


def add_problem_options(command: argparse.ArgumentParser, seeds: int) -> None:
    add = command.add_argument
    add(
        "folders",
        nargs="+",
        type=Path,
        metavar="FOLDER",
        help="a folder of .vrp or .json problems, or one file",
    )
    add(
        "--best-known",
        type=Path,
        default=PROBLEM_LIST,
        metavar="CSV",
        help="columns: file, round, cost (default: bench/problems.csv)",
    )
    add("--round", choices=["none", "nearest", "dimacs"], help="for the files that the CSV gives none")
    add("--seeds", type=int, default=seeds, metavar="N", help="seeds 1 to N (default: %(default)s)")


def add_run_options(command: argparse.ArgumentParser, times: str, seeds: int) -> None:
    add_problem_options(command, seeds)
    add = command.add_argument
    add("--times", type=numbers, default=times, metavar="S,S", help="seconds a run (default: %(default)s)")
    add("--jobs", type=int, default=1, metavar="N", help="runs at a time (default: 1)")


def add_day_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "folders", nargs="*", type=Path, metavar="FOLDER", help="days of your own, in place of generated ones"
    )
    add("--into", type=Path, default=DATA / "days", metavar="DIR", help="default: bench/data/days")
    add("--stations", type=whole_numbers, default="50,100,200", metavar="N,N", help="default: %(default)s")
    add("--days", type=int, default=3, metavar="N", help="generated days 1 to N of each kind (default: 3)")
    add("--times", type=numbers, default="1,10", metavar="S,S", help="seconds a run (default: %(default)s)")
    add("--seeds", type=int, default=3, metavar="N", help="seeds 1 to N (default: 3)")
    add("--jobs", type=int, default=1, metavar="N", help="runs at a time (default: 1)")
    add("--cap", type=float, default=20, metavar="S", help="seconds for each integer program (default: 20)")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="bench/run", description="Benchmarks of tankroute.")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, purpose: str, run: object) -> argparse.ArgumentParser:
        made = commands.add_parser(name, help=purpose, description=purpose)
        made.set_defaults(run=run)
        if name != "fetch":
            results = ROOT / "bench" / "results"
            made.add_argument(
                "--out", type=Path, default=results, metavar="DIR", help="default: bench/results"
            )
        if name != "report":
            made.add_argument("--binary", type=Path, metavar="FILE", help="default: build the release binary")
        return made

    add = command("fetch", "download the public sets, and derive the others", fetch.run).add_argument
    add("sets", nargs="*", metavar="SET", help="default: all of them")
    add("--into", type=Path, default=DATA, metavar="DIR", help="default: bench/data")
    add("--list", type=Path, default=PROBLEM_LIST, metavar="CSV", help="default: bench/problems.csv")
    add("--mirror", default=fetch.GITHUB, metavar="URL", help="default: %(default)s")

    add_day_options(command("days", "measure the gap to a lower bound on tanker days", days.run))

    peers = command(
        "peers", "run tankroute beside other solvers; runs on file are not repeated", comparison.run
    )
    add_run_options(peers, times="1,2,10", seeds=3)
    add = peers.add_argument
    add("--solvers", type=solvers, default=",".join([runs.TANKROUTE, *PEERS]), help="default: %(default)s")
    add("--rerun", type=solvers, default=[], metavar="SOLVERS", help="repeat these solvers' runs on file")
    add("--threads", type=int, default=1, metavar="N", help="for tankroute only (default: 1)")

    command("report", "write the table and chart of the runs of `peers` on file", comparison.report)

    add = command("paper", "repeat the paper's Table 2, Figure 1 and Table 3", paper.run).add_argument
    add("--cmt", type=Path, metavar="FOLDER", help="CMT1.vrp and so on; without it, no Table 3")
    add("--seeds", type=int, default=5, metavar="N", help="seeds 1 to N (default: 5)")
    add("--cap", type=float, default=30, metavar="S", help="seconds for the integer solver (default: 30)")
    add("--time", type=float, default=5, metavar="S", help="seconds a run in Table 3 (default: 5)")

    parts = command("ablation", "measure what each part of `mga` earns", ablation.run)
    add_run_options(parts, times="1", seeds=5)
    parts.add_argument(
        "--parts",
        default=ablation.PARTS,
        metavar="PART,PART+PART",
        help="to switch off (default: each in turn)",
    )
    parts.add_argument("--rerun", action="store_true", help="repeat the runs on file")

    add = command("scale", "measure set-up, memory, the time limit and threads", scale.run).add_argument
    add("--stations", type=whole_numbers, default="1000,10000", metavar="N,N", help="default: %(default)s")
    add("--times", type=numbers, default="0.5,2,5", metavar="S,S", help="default: %(default)s")
    add("--repeats", type=int, default=3, metavar="N", help="runs of each measurement (default: 3)")

    add = command("settling", "measure how soon the search settles", settling.run).add_argument
    add(
        "--generate",
        default="--stations 200",
        metavar="OPTIONS",
        help="for `generate --tankers` (default: %(default)s)",
    )
    add("--seeds", type=int, default=3, metavar="N", help="days 1 to N (default: 3)")
    add("--short", type=float, default=2, metavar="S", help="seconds for the short run (default: 2)")
    add("--time", type=float, default=60, metavar="S", help="seconds for the long run (default: 60)")

    add = command("replanning", "measure what a breakdown changes", replanning.run).add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="problems, in place of generated days")
    add("--days", type=int, default=10, metavar="N", help="how many to generate (default: 10)")

    add = command("month", "keep made-up networks' tanks filled for a month", month.run).add_argument
    add("--networks", type=int, default=3, metavar="N", help="networks 1 to N (default: 3)")
    add("--stations", type=int, default=60, metavar="N", help="in each (default: 60)")
    add("--days", type=int, default=28, metavar="N", help="measured after the first week, up to 28 (default)")

    add = command("roads", "measure a matrix on a made-up road network", roads.run).add_argument
    add("--junctions", type=int, default=2_000_000, metavar="N", help="default: %(default)s")
    add("--points", type=int, default=200, metavar="N", help="default: %(default)s")

    add = command("desk", "measure the dispatch page's answer to a move", desk.run).add_argument
    add("--stations", type=whole_numbers, default="200,1000", metavar="N,N", help="default: %(default)s")
    add("--moves", type=int, default=100, metavar="N", help="default: %(default)s")

    emulated = command("board", "measure the firmware in instructions, in QEMU", board.run)
    add_problem_options(emulated, seeds=3)
    emulated.add_argument("--instructions", type=float, default=1e9, metavar="N", help="default: 1e9")
    return top


def main() -> int:
    options = parser().parse_args()
    try:
        if "out" in options:
            options.out.mkdir(parents=True, exist_ok=True)
        options.run(options)
    except (BenchError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
