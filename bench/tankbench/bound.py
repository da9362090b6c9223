"""A lower bound on the cost of serving a whole day: set partitioning over all trips, with HiGHS.

Each station is on one trip. The trips of a kind of truck fit into the hours and the trips of its trucks
taken together, which is less strict than dealing them out. A best-first search fixes the number of trucks
of each kind, and only the fleets that the linear relaxation cannot rule out get an integer program.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from .command import Json
from .travel import Floats, Integers
from .trips import Day, NoBound, Trips, working_time

TRIPS_ADDED_AT_ONCE = 500
TRIPS_IN_INTEGER_PROGRAM = 4000
TOLERANCE = 1e-6

# The least and the most trucks of each kind.
Fleet = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Block:
    """The trips of one kind with one number of stops, from index `first` on among all trips."""

    kind: int
    first: int
    trips: Trips
    costs: Floats


def lower_bound(problem: Json, seconds: float) -> float:
    """`seconds` limits each integer program; one that is cut short gives a weaker bound, not a wrong one."""
    day = Day(problem)
    stations = len(day.places) - 1

    def choices(truck: Json) -> tuple[int, int]:
        count = truck.get("count", 1)
        most = stations if count == "unlimited" else min(count, stations)
        return (0 if truck.get("fixed_cost") else most, most)

    model = Partitioning(day)
    queue: list[tuple[float, bool, Fleet]] = [(0, True, tuple(map(choices, day.trucks)))]
    solved: dict[Fleet, list[float]] = {}
    while True:
        bound, is_open, fleet = heapq.heappop(queue)
        if not is_open:
            break
        if fleet not in solved:
            bound, solved[fleet], _ = model.relax(fleet)
            heapq.heappush(queue, (bound, True, fleet))
        elif all(least == most for least, most in fleet):
            heapq.heappush(queue, (model.integer_bound(fleet, seconds), False, fleet))
        else:
            for part in parts(fleet, solved[fleet]):
                heapq.heappush(queue, (bound, True, part))
    if bound >= model.penalty:
        raise NoBound("not every station can be served")
    return bound


def parts(fleet: Fleet, trucks: list[float]) -> Iterator[Fleet]:
    """Divides the choices for the kind whose number is furthest from whole, at that number."""
    undecided = [kind for kind, (least, most) in enumerate(fleet) if least < most]
    kind = max(undecided, key=lambda kind: abs(trucks[kind] - round(trucks[kind])))
    least, most = fleet[kind]
    cut = min(max(math.floor(trucks[kind] + TOLERANCE), least), most - 1)
    for choices in ((least, cut), (cut + 1, most)):
        yield (*fleet[:kind], choices, *fleet[kind + 1 :])


class Partitioning:
    """Rows: the stations, then each kind's minutes and trips. Columns: the kinds, the stations, the trips."""

    def __init__(self, day: Day) -> None:
        self.trucks, self.stations = day.trucks, len(day.places) - 1
        self.blocks: list[Block] = []
        count = 0
        for kind, truck in enumerate(day.trucks):
            for trips in day.trips(truck):
                self.blocks.append(Block(kind, count, trips, truck.get("distance_cost", 1) * trips.distance))
                count += len(trips.distance)
        if not count:
            raise NoBound("no station can be served")
        # A station may be left out at the price of more than any plan, so that every program has a solution.
        dearest = max(block.costs.max(initial=0) for block in self.blocks)
        self.penalty = float(
            1 + self.stations * (dearest + max(it.get("fixed_cost", 0) for it in day.trucks))
        )
        self.relaxation = self.without_trips()
        self.is_added = np.zeros(count, bool)

    def without_trips(self) -> Any:
        solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)
        for least, most in [(1, 1)] * self.stations + [(-math.inf, 0)] * 2 * len(self.trucks):
            solver.addRow(least, most, 0, [], [])
        for kind, truck in enumerate(self.trucks):
            trips = truck.get("max_trips", 1)
            longest = max(
                (it.trips.minutes.max(initial=0) for it in self.blocks if it.kind == kind), default=0
            )
            minutes, row = min(working_time(truck), trips * longest), self.stations + 2 * kind
            solver.addCol(truck.get("fixed_cost", 0), 0, 0, 2, [row, row + 1], [-minutes, -trips])
        for station in range(self.stations):
            solver.addCol(self.penalty, 0, math.inf, 1, [station], [1])
        return solver

    def add(self, solver: Any, chosen: Integers) -> None:
        for block in self.blocks:
            row, own = self.stations + 2 * block.kind, chosen - block.first
            for trip in own[(own >= 0) & (own < len(block.costs))]:
                rows = [*(block.trips.stations[trip] - 1), row, row + 1]
                values = [*[1] * (len(rows) - 2), block.trips.minutes[trip], 1]
                solver.addCol(block.costs[trip], 0, math.inf, len(rows), rows, values)

    def relax(self, fleet: Fleet) -> tuple[float, list[float], Floats]:
        """The linear optimum, its numbers of trucks, and every trip's reduced cost."""
        solver = limited(self.relaxation, fleet)
        while True:
            solver.run()
            if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                raise NoBound(f"HiGHS ended with {solver.getModelStatus().name}")
            solution = solver.getSolution()
            reduced = self.reduced_costs(np.array(solution.row_dual))
            gaining = np.flatnonzero((reduced < -TOLERANCE) & ~self.is_added)
            if not len(gaining):
                return solver.getObjectiveValue(), solution.col_value[: len(fleet)], reduced
            chosen = gaining[smallest(reduced[gaining], TRIPS_ADDED_AT_ONCE)]
            self.is_added[chosen] = True
            self.add(solver, chosen)

    def reduced_costs(self, duals: Floats) -> Floats:
        by_node, by_kind = (
            np.concatenate([[0], duals[: self.stations]]),
            duals[self.stations :].reshape(-1, 2),
        )

        def reduced(block: Block) -> Floats:
            rent = by_kind[block.kind, 0] * block.trips.minutes + by_kind[block.kind, 1]
            return np.asarray(block.costs - by_node[block.trips.stations].sum(axis=1) - rent)

        return np.concatenate([reduced(block) for block in self.blocks])

    def integer_bound(self, fleet: Fleet, seconds: float) -> float:
        """A plan is made of the most promising trips, or pays the reduced cost of another on top."""
        linear, _, reduced = self.relax(fleet)
        chosen = smallest(reduced, TRIPS_IN_INTEGER_PROGRAM)
        with_another = linear + np.delete(reduced, chosen).min(initial=math.inf)
        solver = limited(self.without_trips(), fleet)
        self.add(solver, chosen)
        columns = solver.getNumCol()
        solver.changeColsIntegrality(columns, np.arange(columns), np.ones(columns, np.uint8))
        solver.setOptionValue("time_limit", float(seconds))
        solver.setOptionValue("mip_rel_gap", TOLERANCE)
        solver.run()
        return float(max(linear, min(solver.getInfo().mip_dual_bound, with_another)))


def limited(solver: Any, fleet: Fleet) -> Any:
    for kind, (least, most) in enumerate(fleet):
        solver.changeColBounds(kind, least, most)
    return solver


def smallest(values: Floats, count: int) -> Integers:
    """Their indices."""
    return np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))
