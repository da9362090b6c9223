"""Reports as Markdown."""

import os
import platform
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def hundredths(value: float) -> str:
    """Two decimals, and never a negative zero."""
    return f"{value:z.2f}"


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}"


def publish(path: Path, *paragraphs: str) -> None:
    """Saves a report, and prints it."""
    text = "\n\n".join(paragraphs) + "\n"
    path.write_text(text, encoding="utf-8")
    print(text)
    progress(f"wrote {path}")


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
