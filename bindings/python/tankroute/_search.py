"""How long and how to search."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Literal


@dataclass(frozen=True)
class Search:
    time: float | None = None
    iterations: int | None = None
    seed: int = 1
    threads: int | None = None
    population: int | None = None
    method: Literal["mga", "paper", "exact"] = "mga"
    device: str | None = None
    progress: Callable[[float, float, int], object] | None = None

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> "Search":
        return cls(**{field.name: options.pop(field.name) for field in fields(cls) if field.name in options})
