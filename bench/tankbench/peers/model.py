"""A problem as general routing solvers see it: a capacity for each product, and matrices."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..command import Json
from ..travel import Floats, Integers, due, places, roads, span

# Beyond this the peers' matrices take several gigabytes.
MOST_STATIONS = 6000
STATION_KEYS = {
    "id",
    "name",
    "x",
    "y",
    "lat",
    "lon",
    "order",
    "visit",
    "window",
    "service_minutes",
    "priority",
}
TRUCK_KEYS = {"id", "count", "compartments", "capacity", "max_trips", "shift", "max_minutes", "home"}
COST_KEYS = {"fixed_cost", "distance_cost"}


class CannotModel(Exception):
    """The problem has a rule that the solver lacks."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise CannotModel(otherwise)


@dataclass
class Kind:
    """Trucks that differ only in name."""

    capacity: list[float]  # for each column of `Model.demand`
    compartments: dict[str, int]  # each product's, from 1
    shift: tuple[float, float]
    max_minutes: float
    max_trips: int
    fixed_cost: float
    distance_cost: float
    home: int  # a node
    trucks: list[tuple[str, int]] = field(default_factory=list, compare=False)


class Tour(NamedTuple):
    """One truck's day: its kind's index, and its nodes with its home for each reload."""

    kind: int
    nodes: list[int]


class Model:
    """Node 0 is the depot. The stations that need a visit follow up to `size`, and then any further depots.

    Reads what `convert` writes.
    """

    def __init__(self, problem: Json) -> None:
        everywhere = places(problem)
        nodes = [0, *due(problem)]
        self.size = len(nodes)
        nodes += range(1 + len(problem["stations"]), len(everywhere))
        self.places: list[Json] = [everywhere[index] for index in nodes]
        self.depots = [0, *range(self.size, len(nodes))]
        require(not any("products" in self.places[node] for node in self.depots), "a depot's products")
        require(self.size - 1 <= MOST_STATIONS, f"a matrix for more than {MOST_STATIONS:,} stations")
        require("incompatible" not in problem, "incompatible")
        for entries, known in (
            (self.places[1 : self.size], STATION_KEYS),
            (problem["trucks"], TRUCK_KEYS | COST_KEYS),
        ):
            unknown = {key for entry in entries for key in entry} - known
            require(not unknown, ", ".join(sorted(unknown)))

        orders = [place.get("order", {}) for place in self.places]
        require(not any(isinstance(amount, dict) for order in orders for amount in order.values()), "ranges")
        products = sorted({product for order in orders for product in order})
        require(products, "no orders")
        has_total = any("capacity" in truck for truck in problem["trucks"])
        rows = [
            [order.get(each, 0) for each in products] + has_total * [sum(order.values())] for order in orders
        ]
        self.demand: Floats = np.array(rows, dtype=float)
        homes = {self.places[node].get("id", "depot"): node for node in self.depots}
        self.kinds = group(problem["trucks"], products, has_total, self.size - 1, homes)
        require(len(homes) == 1 or not self.has_reloads, "reloads with several depots")
        self.drop_repeated_columns()

        self.has_windows = any("window" in place for place in self.places)
        self.windows: Floats = np.array([span(place.get("window")) for place in self.places])
        self.service: Floats = np.array(
            [place.get("service_minutes", 0) for place in self.places], dtype=float
        )
        self.loading: float = problem["depot"].get("loading_minutes", 0)
        self.points, self.distance, self.duration = roads(problem, nodes)
        require(np.isfinite(self.distance + self.duration).all(), "missing roads")
        # Loading counts as part of each leg from the depot.
        self.duration[0, 1:] += self.loading
        loads_at_once = not any(self.places[node].get("loading_minutes") for node in self.depots)
        require(len(homes) == 1 or loads_at_once, "loading times with several depots")

    def drop_repeated_columns(self) -> None:
        """Columns in the same proportion everywhere are one limit, which any solver takes."""
        columns = np.vstack([self.demand, *(kind.capacity for kind in self.kinds)])
        shares = columns / np.maximum(columns.max(axis=0), 1e-9)
        kept = sorted(np.unique(shares, axis=1, return_index=True)[1])
        self.demand = self.demand[:, kept]
        for kind in self.kinds:
            kind.capacity = [kind.capacity[column] for column in kept]

    @property
    def limits_time(self) -> bool:
        return self.has_windows or any(min(kind.shift[1], kind.max_minutes) < math.inf for kind in self.kinds)

    @property
    def has_reloads(self) -> bool:
        return any(kind.max_trips > 1 for kind in self.kinds)

    def ample_trips(self, kind: Kind) -> int:
        """More trips than a good plan makes with this kind alone."""
        by_load = max(self.demand.sum(axis=0) / np.maximum(kind.capacity, 1e-9))
        least_work = self.service.sum() + np.partition(self.duration, 1, axis=1)[:, 1].sum()
        by_time = least_work / max(min(kind.max_minutes, kind.shift[1] - kind.shift[0]), 1e-9)
        return min(self.size - 1, math.ceil(max(1.3 * by_load, 2.5 * by_time)) + 3)

    def fleet(self) -> list[int]:
        """Each truck's kind, for the solvers that list trucks one by one and are slowed by idle ones."""
        counts = (
            len(kind.trucks) if self.has_windows else min(len(kind.trucks), self.ample_trips(kind))
            for kind in self.kinds
        )
        return [index for index, count in enumerate(counts) for _ in range(count)]


def group(
    trucks: list[Json], products: list[str], has_total: bool, stations: int, homes: dict[str, int]
) -> list[Kind]:
    kinds: list[Kind] = []
    for truck in trucks:
        sizes: dict[str, float] = {}
        numbers = {}
        for number, entry in enumerate(truck["compartments"], 1):
            compartment = entry if isinstance(entry, dict) else {"capacity": entry, "products": products}
            taken = [product for product in compartment["products"] if product in products]
            require(
                len(taken) <= 1 and not sizes.keys() & taken, "other than one compartment for each product"
            )
            for product in taken:
                sizes[product], numbers[product] = compartment["capacity"], number
        capacity = [sizes.get(product, 0) for product in products]
        kind = Kind(
            capacity=capacity + has_total * [truck.get("capacity", sum(capacity))],
            compartments=numbers,
            shift=span(truck.get("shift")),
            max_minutes=truck.get("max_minutes", math.inf),
            max_trips=truck.get("max_trips", 1),
            fixed_cost=truck.get("fixed_cost", 0),
            distance_cost=truck.get("distance_cost", 1),
            home=homes[truck["home"]] if "home" in truck else 0,
        )
        if kind not in kinds:
            kinds.append(kind)
        count = stations if truck.get("count") == "unlimited" else truck.get("count", 1)
        kinds[kinds.index(kind)].trucks += [(truck["id"], number + 1) for number in range(count)]
    return [kind for kind in kinds if kind.trucks]


def whole_at(values: Iterable[ArrayLike], most: int = 1000) -> int:
    """The least power of ten that makes all the values whole, or `most`."""
    finite = [array[np.isfinite(array)] for array in (np.asarray(each, dtype=float) for each in values)]
    scale = 1
    while scale < most and any(
        (abs(array * scale - np.rint(array * scale)) > 1e-6).any() for array in finite
    ):
        scale *= 10
    return scale


class Scaled:
    """The model in whole numbers, rounded so that what is feasible here is feasible in the problem's own."""

    NEVER = 2**31 - 1

    def __init__(self, model: Model) -> None:
        hours = [[*kind.shift, kind.max_minutes] for kind in model.kinds]
        self.scale = whole_at([model.distance, model.duration, model.service, model.windows, hours])
        # Loads grow with the distances, which keeps a solver's penalties in the range that it was tuned for.
        loads = whole_at([model.demand, [kind.capacity for kind in model.kinds]], most=10**6)
        self.load_scale = max(self.scale, loads)
        self.cost_scale = whole_at([[kind.distance_cost for kind in model.kinds]])
        self.distance: Integers = np.rint(model.distance * self.scale).astype(np.int64)
        self.duration = round_up(model.duration * self.scale)
        self.service: list[int] = round_up(model.service * self.scale).tolist()
        self.demand: list[list[int]] = round_up(model.demand * self.load_scale).tolist()
        self.windows = [self.span(start, end) for start, end in model.windows]

    def limit(self, minutes: float) -> int:
        return math.floor(min(minutes * self.scale + 1e-6, self.NEVER))

    def span(self, start: float, end: float) -> tuple[int, int]:
        return math.ceil(start * self.scale - 1e-6), self.limit(end)

    def capacity(self, kind: Kind) -> list[int]:
        return [math.floor(size * self.load_scale + 1e-6) for size in kind.capacity]

    def distance_cost(self, kind: Kind) -> int:
        return round(kind.distance_cost * self.cost_scale)

    def fixed_cost(self, kind: Kind) -> int:
        return round(kind.fixed_cost * self.cost_scale * self.scale)


def round_up(values: Floats) -> Integers:
    return np.ceil(values - 1e-6).astype(np.int64)
