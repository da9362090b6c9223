"""Every trip that a kind of truck can load and drive, for the lower bound."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations

import numpy as np

from .command import Json
from .travel import Floats, Integers, due, places, roads, span

# For one kind of truck. More would take gigabytes.
MOST_TRIPS = 4_000_000
# Every order of visit is tried.
MOST_STOPS = 7
HAIR = 1e-6

# What a trip carries: the quantity of each product or, without a meter, of each tank.
Load = tuple[float, ...]


class NoBound(Exception):
    """Why a day has no lower bound."""


@dataclass(frozen=True)
class Trips:
    """Those with one number of stops."""

    stations: Integers  # a row for each trip
    distance: Floats  # of the shortest order of visit
    minutes: Floats  # of the quickest, with loading


class Day:
    """Node 0 is the depot, and the stations that need a visit follow. Reads what `convert` writes.

    A rule that can only make a plan dearer may be left out; one that can make it cheaper is refused.
    """

    def __init__(self, problem: Json) -> None:
        nodes, everywhere = [0, *due(problem)], places(problem)
        self.places = [everywhere[index] for index in nodes]
        self.trucks: list[Json] = problem["trucks"]
        self.orders = [least_by_tank(place) for place in self.places]
        refused = {
            "further depots": "depots" in problem,
            "trucks on the road": any("start" in truck for truck in self.trucks),
            "split orders": any(place.get("split") for place in self.places),
            "optional orders": any(
                place.get("order") and not it for place, it in zip(self.places, self.orders, strict=True)
            ),
        }
        if any(refused.values()):
            raise NoBound(", ".join(rule for rule, is_used in refused.items() if is_used))
        _, self.distance, self.duration = roads(problem, nodes)
        self.loading: float = problem["depot"].get("loading_minutes", 0)
        self.products = sorted({product for order in self.orders for product, _ in order})
        density = {
            it["id"]: it.get("density", 0) for it in problem.get("products", []) if isinstance(it, dict)
        }
        self.litres = np.array([sum(least for _, least in order) for order in self.orders])
        self.kg = np.array([sum(density.get(it, 0) * least for it, least in order) for order in self.orders])
        self.service = np.array([place.get("service_minutes", 0) for place in self.places])
        self.opens, self.closes = np.array([span(place.get("window")) for place in self.places]).T

    def trips(self, truck: Json) -> list[Trips]:
        """Any part of a load fits too, so each set of stations grows from one that is a stop shorter."""
        admits = [truck["id"] in place.get("trucks", [truck["id"]]) for place in self.places]
        admitted = 1 + np.flatnonzero(admits[1:])
        sets, loads, count = np.zeros((1, 0), np.int64), Loads(self, truck), 0
        numbers, found = np.zeros(1, np.int64), []
        while sets.shape[1] < truck.get("max_stops", math.inf):
            last = sets.max(axis=1, initial=0)
            litres_left = truck.get("capacity", math.inf) - self.litres[sets].sum(axis=1) + HAIR
            kg_left = truck.get("payload_kg", math.inf) - self.kg[sets].sum(axis=1) + HAIR
            longer, longer_numbers = [], []
            for station in admitted.tolist():
                has_room = (self.litres[station] <= litres_left) & (self.kg[station] <= kg_left)
                rows = np.flatnonzero((last < station) & has_room)
                grown = loads.with_order(numbers[rows], station)
                rows = rows[grown >= 0]
                longer.append(np.column_stack([sets[rows], np.full(len(rows), station)]))
                longer_numbers.append(grown[grown >= 0])
                count += len(rows)
                if count > MOST_TRIPS or (len(rows) and sets.shape[1] == MOST_STOPS):
                    raise NoBound(f"too many trips for {truck['id']}")
            if not any(map(len, longer)):
                break
            sets, numbers = np.concatenate(longer), np.concatenate(longer_numbers)
            found.append(self.driven(truck, sets))
        return found

    def driven(self, truck: Json, sets: Integers) -> Trips:
        """The sets that some order of visit serves in time, were it the truck's only trip."""
        start, end = span(truck.get("shift"))
        stay = self.service + self.litres / truck.get("pump_rate", math.inf)
        shortest, quickest = np.full((2, len(sets)), math.inf)
        depot = np.zeros(len(sets), np.int64)
        for order in permutations(sets.T):
            here, distance, busy = depot, np.zeros(len(sets)), np.full(len(sets), float(self.loading))
            clock, latest_start, in_time = start + busy, np.full(len(sets), math.inf), depot == 0
            for there in (*order, depot):
                distance, leg = distance + self.distance[here, there], self.duration[here, there]
                in_time &= np.isfinite(distance + leg) & (clock + leg <= self.closes[there] + HAIR)
                leg[~in_time] = 0
                latest_start = np.minimum(latest_start, self.closes[there] - busy - leg)
                clock = np.maximum(clock + leg, self.opens[there]) + stay[there]
                here, busy = there, busy + leg + stay[there]
            minutes = np.maximum(busy, clock - latest_start)
            in_time &= (clock <= end + HAIR) & (minutes <= working_time(truck) + HAIR)
            np.minimum(shortest, distance, out=shortest, where=in_time)
            np.minimum(quickest, minutes, out=quickest, where=in_time)
        kept = np.isfinite(shortest)
        return Trips(sets[kept], shortest[kept], quickest[kept])


def working_time(truck: Json) -> float:
    start, end = span(truck.get("shift"))
    return float(min(end - start, truck.get("max_minutes", math.inf)))


def least_by_tank(place: Json) -> list[tuple[str, float]]:
    def least(tank: Json | float) -> float:
        return float(tank.get("min") or tank.get("quantity") or 0) if isinstance(tank, dict) else tank

    lines = [
        (product, it if isinstance(it, list) else [it]) for product, it in place.get("order", {}).items()
    ]
    return [(product, least(tank)) for product, tanks in lines for tank in tanks if least(tank)]


class Loads:
    """Numbers the different loads of a truck, of which there are far fewer than sets of stations."""

    def __init__(self, day: Day, truck: Json) -> None:
        self.day, self.metered = day, truck.get("metered", True)
        sizes = (it["capacity"] if isinstance(it, dict) else it for it in truck["compartments"])
        self.compartments = tuple(sorted(sizes))
        self.loads: list[Load] = [(0,) * len(day.products) if self.metered else ()]
        self.numbers = {self.loads[0]: 0}

    def with_order(self, numbers: Integers, station: int) -> Integers:
        """Each load's number with this station's order added, or -1 if that does not fit."""
        different, positions = np.unique(numbers, return_inverse=True)
        grown = [self.number(self.added(self.loads[number], station)) for number in different]
        return np.array(grown, np.int64)[positions]

    def added(self, load: Load, station: int) -> Load:
        order = self.day.orders[station]
        if not self.metered:
            return tuple(sorted([*load, *(least for _, least in order)]))
        totals = list(load)
        for product, least in order:
            totals[self.day.products.index(product)] += least
        return tuple(totals)

    def number(self, load: Load) -> int:
        if load not in self.numbers:
            fits = packs(tuple(sorted(filter(None, load))), self.compartments)
            self.numbers[load] = len(self.loads) if fits else -1
            self.loads += [load] * fits
        return self.numbers[load]


@cache
def packs(quantities: Load, compartments: Load) -> bool:
    """Whether each quantity can have compartments of its own. Both are in ascending order."""
    if not quantities:
        return True
    if len(quantities) > len(compartments) or sum(quantities) > sum(compartments) + HAIR:
        return False
    return any(packs(quantities[:-1], rest) for rest in remainders(quantities[-1], compartments))


@cache
def remainders(quantity: float, compartments: Load) -> set[Load]:
    """The compartments that are left, for each way to hold a quantity in no more of them than it needs."""
    found = set()
    for count in range(1, len(compartments) + 1):
        for taken in combinations(range(len(compartments)), count):
            room = sum(compartments[index] for index in taken)
            if room - compartments[taken[0]] < quantity - HAIR <= room:
                found.add(tuple(size for index, size in enumerate(compartments) if index not in taken))
    return found
