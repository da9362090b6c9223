"""A plan's parts. Things go by their ids, and times are minutes after midnight."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Drop:
    """What a stop draws from one compartment, which counts from 1."""

    compartment: int
    product: str
    tank: str | None
    quantity: float


@dataclass(frozen=True)
class Stop:
    """A visit to a station. `rest` is the start and the end of a break there."""

    station: str
    arrival: float
    rest: list[float] | None
    drops: list[Drop]


@dataclass(frozen=True)
class Trip:
    """One load. A trip that is under way already has no `depot`."""

    depot: str | None
    rest: list[float] | None
    departure: float
    end: float
    is_locked: bool
    stops: list[Stop]


@dataclass(frozen=True)
class Route:
    """The day of one truck, such as `artic#2`."""

    truck: str
    distance: float
    is_locked: bool
    trips: list[Trip]


@dataclass(frozen=True)
class Unserved:
    """An order that is left out."""

    station: str
    reason: str
    detail: str
    can_wait: bool


@dataclass(frozen=True)
class Change:
    """A station that a replan has changed."""

    station: str
    before: str
    after: str


@dataclass(frozen=True)
class TankLevel:
    """A tank with a gauge. It would be empty at `runs_dry`, and is so at `shortage` in spite of the plan."""

    station: str
    tank: str | None
    product: str
    level: float
    forecast: float
    margin: float
    runs_dry: float | None
    verdict: str
    delivered: float
    shortage: float | None


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks."""

    rule: str
    truck: str | None
    trip: int | None
    place: str | None
    cause: str


@dataclass(frozen=True)
class Closing:
    """The report at the end of a day, and a sheet of the orders that are still due."""

    text: str
    report: dict[str, Any]
    carry_over: str


def route(data: dict[str, Any]) -> Route:
    def nested(kind: Callable[..., Any], key: str, part: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return lambda data: kind(**data | {key: [part(it) for it in data[key]]})

    stop = nested(Stop, "drops", lambda drop: Drop(**drop))
    whole: Route = nested(Route, "trips", nested(Trip, "stops", stop))(data)
    return whole
