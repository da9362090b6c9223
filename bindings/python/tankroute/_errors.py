"""Exceptions, with the place and the cause as data."""

import json
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Answer:
    """One way to settle a question: pass `option`, with underscores for its dashes, and this value."""

    option: str
    value: str
    effect: str


@dataclass(frozen=True)
class Finding:
    """A fault, a question or a warning. `rows` and `column` are as a spreadsheet shows them."""

    gravity: Literal["fault", "question", "warning"]
    source: str
    rows: list[int]
    column: str | None
    cause: str
    answers: list[Answer]


def finding(data: dict[str, Any]) -> Finding:
    spot, answers = data["spot"], [Answer(**answer) for answer in data["answers"]]
    heading = spot["column"][1] if spot["column"] else None
    return Finding(data["gravity"], spot["source"], spot["rows"], heading, data["cause"], answers)


class Error(Exception):
    """Something could not be done. Unless it is an `InputError`, a disk or a device is at fault."""

    def __init__(self, message: str, findings: str = "[]") -> None:
        super().__init__(message, findings)
        self.findings = [finding(data) for data in json.loads(findings)]

    def __str__(self) -> str:
        return str(self.args[0])


class InputError(Error, ValueError):
    """The input has faults, or questions that need an answer."""
