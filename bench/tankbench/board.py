"""What the firmware finds within a number of emulated instructions."""

import socket
import subprocess
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import fmean

from .command import ROOT, BenchError, Source, Tankroute
from .markdown import hundredths, progress, publish, table
from .runs import find_problems

# With `-icount shift=0` an instruction takes a virtual nanosecond, and SysTick runs at 168 MHz.
INSTRUCTIONS_PER_CYCLE = 1000 / 168
TRIAL_ITERATIONS = 3000


@contextmanager
def emulator() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    qemu = subprocess.Popen([str(ROOT / "firmware-example" / "emulate"), str(port), "-icount", "shift=0"])
    try:
        while not is_open(port):
            if qemu.poll() is not None:
                raise BenchError("the emulator did not start")
            time.sleep(0.2)
        yield f"tcp:127.0.0.1:{port}"
    finally:
        qemu.kill()


def is_open(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def mean_gap(gaps: list[float | None]) -> str:
    """A run that leaves a station out has no gap, and is counted apart."""
    full = [gap for gap in gaps if gap is not None]
    parts = [f"{hundredths(fmean(full))}%"] if full else []
    if len(full) < len(gaps):
        parts.append(f"{len(gaps) - len(full)} of {len(gaps)} runs left a station out")
    return "; ".join(parts)


def run(options: Namespace) -> None:
    tankroute = Tankroute(options.binary)

    def on_board(source: Source, device: str, iterations: int, seed: int) -> tuple[float | None, float]:
        """The cost, unless a station is left out, and the instructions that it took."""
        plan = tankroute.solve(source, "--device", device, "--iterations", iterations, "--seed", seed).plan
        cost = None if plan["unserved"] else plan["cost"]
        return cost, plan["search"]["board"]["cycles"] * INSTRUCTIONS_PER_CYCLE

    rows: list[list[object]] = []
    all_gaps: list[float | None] = []
    with emulator() as device:
        for problem in find_problems(options):
            if problem.best_known is None:
                raise BenchError(f"{problem.source.path.name} has no best-known cost")
            progress(problem.source.path.name)
            trial = on_board(problem.source, device, TRIAL_ITERATIONS, 1)[1]
            iterations, gaps, most = int(TRIAL_ITERATIONS * options.instructions / trial), [], 0.0
            for seed in range(1, options.seeds + 1):
                cost, instructions = on_board(problem.source, device, iterations, seed)
                while instructions > options.instructions:
                    iterations = int(0.97 * iterations * options.instructions / instructions)
                    cost, instructions = on_board(problem.source, device, iterations, seed)
                gaps.append(None if cost is None else 100 * (cost / problem.best_known - 1))
                most = max(most, instructions)
            rows.append([problem.source.path.stem, f"{iterations:,}", f"{most:.2e}", mean_gap(gaps)])
            all_gaps += gaps
    rows.append(["Mean", "", "", mean_gap(all_gaps)])
    publish(
        options.out / "board.md",
        "# On the emulated board",
        f"At most {options.instructions:.0e} instructions a run, {options.seeds} seeds.",
        table(["Problem", "Iterations", "Most instructions", "Mean gap"], rows),
    )
