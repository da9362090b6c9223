"""Plans fuel deliveries: which tanker visits which stations, in what order, with what in each compartment.

>>> plan = tankroute.solve("orders.csv", stations="stations.csv", fleet="fleet.csv", time=5)
>>> plan.cost, plan.routes[0].truck

Every option of the command is a keyword, with underscores for its dashes.
"""

import html
import json
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, Literal

from . import _data, _errors, _native
from ._data import Change, Closing, Drop, Route, Stop, TankLevel, Trip, Unserved, Violation
from ._errors import Answer, Error, Finding, InputError
from ._search import Search

__all__ = [
    "Answer", "Change", "Closing", "Day", "Drop", "Error", "Finding", "InputError", "Plan", "Problem",
    "Route", "Stop", "TankLevel", "Trip", "Unserved", "Violation", "check", "read", "solve",
]  # fmt: skip

Path = str | PathLike[str]
Source = Path | bytes | Mapping[str, Any]
"""A file's path, its content, or its JSON as a dict."""


def _as_json(value: object) -> str:
    def plain(value: Any) -> object:
        # NumPy's and pandas' numbers and arrays.
        if hasattr(value, "tolist"):
            return value.tolist()
        raise TypeError(f"a {type(value).__name__} cannot be written as JSON")

    return json.dumps(value, default=plain)


def _source(name: str, given: "Source | Plan") -> Path | tuple[str, bytes]:
    if isinstance(given, Plan):
        return name, given.to_json().encode()
    if isinstance(given, Mapping):
        return name, _as_json(dict(given)).encode()
    return (name, given) if isinstance(given, bytes) else given


def _named(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    def texts(value: object) -> list[str]:
        if isinstance(value, Mapping):
            return [f"{key}={text}" for key, item in value.items() for text in texts(item)]
        if isinstance(value, list | tuple):
            return [text for item in value for text in texts(item)]
        return [] if value is None else [str(value).lower() if isinstance(value, bool) else str(value)]

    return [(name.replace("_", "-"), text) for name, value in options.items() for text in texts(value)]


class Problem:
    """A day's orders, fleet and roads, from `read`."""

    def __init__(self, native: _native.Problem) -> None:
        self._native, notes = native, json.loads(native.notes())
        self.summary: list[str] = notes["summary"]
        self.warnings: list[Finding] = [_errors.finding(it) for it in notes["warnings"]]

    def to_json(self) -> str:
        return self._native.to_json()


class Plan:
    """A verified plan. In a notebook, it shows its map, its timeline and its load sheets."""

    def __init__(self, native: _native.Solution) -> None:
        self._native, data = native, json.loads(native.data())
        self.cost: float = data["cost"]
        self.distance: float = data["distance"]
        self.is_complete: bool = data["is_complete"]
        self.routes: list[Route] = [_data.route(it) for it in data["routes"]]
        self.unserved: list[Unserved] = [Unserved(**it) for it in data["unserved"]]
        self.changes: list[Change] = [Change(**it) for it in data["changes"]]
        self.tanks: list[TankLevel] = [TankLevel(**it) for it in data["tanks"]]
        self.notes: list[str] = data["notes"]

    @property
    def problem(self) -> Problem:
        """The problem that it is for. After a replan, that is the problem that remains."""
        return Problem(self._native.problem())

    def render(self, format: Literal["table", "json", "csv", "geojson", "sol", "html"]) -> str:
        return self._native.render(format)

    def to_json(self) -> str:
        return self.render("json")

    def __str__(self) -> str:
        return self.render("table")

    def __repr__(self) -> str:
        return f"<Plan of cost {self.cost:.2f}: {len(self.routes)} routes, {len(self.unserved)} unserved>"

    def _repr_html_(self) -> str:
        page = html.escape(self.render("html"))
        style = "width:100%;height:720px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


def read(problem: Source | Problem, **options: Any) -> Problem:
    """Reads a problem in any format. A doubt raises `InputError`, with the answers that settle it."""
    if isinstance(problem, Problem):
        if options:
            raise TypeError(f"the problem has been read already, so {', '.join(options)} can have no effect")
        return problem
    given = [(name, options.pop(name, None)) for name in _native.FILES]
    files = [(name, _source(name, file)) for name, file in given if file is not None]
    return Problem(_native.Problem(_source("problem", problem), files, _named(options)))


def solve(
    problem: Source | Problem,
    *,
    time: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    start_from: Source | Plan | None = None,
    progress: Callable[[float, float, int], object] | None = None,
    **options: Any,
) -> Plan:
    """Plans a day. Other threads run meanwhile, and Ctrl-C stops it.

    `progress` is told the share of the budget that is spent, the best cost, and the orders left out.
    """
    options |= {"time": time, "iterations": iterations, "seed": seed, "progress": progress}
    search, start = Search.taken_from(options), None if start_from is None else _source("plan", start_from)
    return Plan(read(problem, **options)._native.solve(search, start))


def check(problem: Source | Problem, plan: Source | Plan, **options: Any) -> list[Violation]:
    """Every rule that a plan breaks."""
    found = read(problem, **options)._native.violations(_source("plan", plan))
    return [Violation(**it) for it in json.loads(found)]


class Day:
    """A day under way: its first plan, and a journal of what has happened since."""

    def __init__(self, plan: Plan) -> None:
        self._native = _native.Day(plan._native)

    @classmethod
    def _of(cls, native: _native.Day) -> "Day":
        day = cls.__new__(cls)
        day._native = native
        return day

    @classmethod
    def open(cls, path: Path) -> "Day":
        """Reads a day file."""
        return cls._of(_native.Day.open(path))

    @classmethod
    def fetch(cls, device: str) -> "Day":
        """Brings back the day that a board keeps, from a serial port or `tcp:HOST:PORT`."""
        return cls._of(_native.Day.fetch(device))

    def save(self, path: Path) -> None:
        """Writes a day file, unless that would lose a part of the journal that is there."""
        self._native.save(path)

    @property
    def plan(self) -> Plan:
        """The plan that the trucks are following."""
        return Plan(self._native.solution())

    def replan(
        self,
        now: str | float,
        *,
        add_orders: Iterable[Source] | Source = (),
        reading: Mapping[str, Any] | None = None,
        **events: Any,
    ) -> Plan:
        """Records events and replans. The keywords are an events file's keys, and the search's in `solve`.

        `add_orders` are sheets of further orders, and `reading` has the options that they are read with.
        """
        search = Search.taken_from(events)
        sheets = [add_orders] if isinstance(add_orders, str | PathLike | bytes | Mapping) else add_orders
        orders = [_source("add_orders", sheet) for sheet in sheets]
        return Plan(
            self._native.replan(search, _as_json(events | {"now": now}), orders, _named(reading or {}))
        )

    def undo(self) -> list[str]:
        """Takes back the last replan with its events, and says what those were."""
        return self._native.undo()

    def close(self, *, as_planned: bool = False, actuals: Source | None = None) -> Closing:
        """Sets planned against delivered. The day stays as it is."""
        text, report, carry_over = self._native.close(
            as_planned, None if actuals is None else _source("actuals", actuals)
        )
        return Closing(text, json.loads(report), carry_over)
