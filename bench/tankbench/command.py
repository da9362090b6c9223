"""The tankroute binary, as the benchmarks call it."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROBLEM_LIST = ROOT / "bench" / "problems.csv"
ANSWER_IS_NO = 3
Json = dict[str, Any]


class BenchError(Exception):
    """A reason to stop that needs no traceback."""


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="tankbench-") as folder:
        yield Path(folder)


@dataclass(frozen=True)
class Source:
    """A problem's file, with the rounding that its costs assume."""

    path: Path
    rounding: str | None = None

    def arguments(self) -> list[str]:
        return [str(self.path), *(["--round", self.rounding] if self.rounding else [])]


@dataclass(frozen=True)
class Solved:
    plan: Json
    seconds: float  # of the whole process
    peak_mib: float


class Tankroute:
    def __init__(self, binary: Path | None) -> None:
        self.binary = str(binary.resolve()) if binary else build()

    def call(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        words = [self.binary, *map(str, arguments)]
        done = subprocess.run(words, capture_output=True, text=True)
        if done.returncode not in (0, ANSWER_IS_NO):
            raise BenchError(f"{' '.join(words)}: {done.stderr.strip()}")
        return done

    def generate(self, path: Path, *options: object) -> Source:
        self.call("generate", *options, "-o", path)
        return Source(path)

    def convert(self, source: Source, path: Path) -> Path:
        self.call("convert", *source.arguments(), "-o", path)
        return path

    def violations(self, source: Source, plan: Path) -> str | None:
        done = self.call("check", *source.arguments(), plan)
        return (done.stdout + done.stderr).strip() if done.returncode else None

    def solve(self, source: Source, *options: object) -> Solved:
        """A checked plan. One of ours that breaks a rule is a fault, and ends the benchmark."""
        with scratch() as folder:
            plan = folder / "plan.json"
            words = [self.binary, "solve", *source.arguments(), *map(str, options), "-o", str(plan)]
            stopwatch = [sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py"))]
            done = subprocess.run([*stopwatch, *words], capture_output=True, text=True)
            if done.returncode or int(done.stdout.split()[0]) not in (0, ANSWER_IS_NO):
                raise BenchError(f"{' '.join(words)}: {done.stderr.strip()}")
            if violations := self.violations(source, plan):
                raise BenchError(f"{' '.join(words)} wrote a plan that breaks rules: {violations}")
            _, seconds, peak_mib = map(float, done.stdout.split())
            return Solved(json.loads(plan.read_text()), seconds, peak_mib)

    def solve_all(self, source: Source, *options: object) -> Solved:
        """A checked plan that serves every station."""
        solved = self.solve(source, *options)
        if solved.plan["unserved"]:
            raise BenchError(f"{source.path.name} {' '.join(map(str, options))}: stations are unserved")
        return solved


def build() -> str:
    words = ["cargo", "build", "--release", "--bin", "tankroute", "--message-format=json-render-diagnostics"]
    built = subprocess.run(words, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if built.returncode:
        raise BenchError("the release build failed")
    messages = map(json.loads, built.stdout.splitlines())
    return next(str(message["executable"]) for message in messages if message.get("executable"))
