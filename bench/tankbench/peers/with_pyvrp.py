"""PyVRP, with its default parameters."""

import math
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from .model import Kind, Model, Scaled, Tour

# PyVRP takes this for "no limit", and then skips the work that a limit needs.
UNLIMITED = np.iinfo(np.int64).max


def solve(model: Model, scaled: Scaled, seconds: float, seed: int) -> list[Tour]:
    def limit(minutes: float) -> int:
        return scaled.limit(minutes) if minutes < math.inf else UNLIMITED

    def client(node: int) -> pyvrp.Client:
        return pyvrp.Client(
            location=node,
            delivery=scaled.demand[node],
            service_duration=scaled.service[node],
            tw_early=scaled.windows[node][0],
            tw_late=limit(model.windows[node, 1]),
        )

    def vehicle_type(kind: Kind) -> pyvrp.VehicleType:
        return pyvrp.VehicleType(
            num_available=len(kind.trucks),
            capacity=scaled.capacity(kind),
            start_depot=model.depots.index(kind.home),
            end_depot=model.depots.index(kind.home),
            fixed_cost=scaled.fixed_cost(kind),
            unit_distance_cost=scaled.distance_cost(kind),
            tw_early=scaled.span(*kind.shift)[0],
            tw_late=limit(kind.shift[1]),
            shift_duration=limit(kind.max_minutes),
            reload_depots=[0] if kind.max_trips > 1 else [],
            max_reloads=kind.max_trips - 1,
        )

    # PyVRP's type stubs misdescribe its matrices.
    distance: Any = scaled.distance
    duration: Any = scaled.duration if model.limits_time else np.zeros_like(scaled.duration)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in model.points],
        clients=[client(node) for node in range(1, model.size)],
        depots=[pyvrp.Depot(location=node) for node in model.depots],
        vehicle_types=[vehicle_type(kind) for kind in model.kinds],
        distance_matrices=[distance],
        duration_matrices=[duration],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return [
        Tour(
            route.vehicle_type(),
            [step.idx + 1 if step.is_client() else model.depots[step.idx] for step in route],
        )
        for route in best.routes()
    ]
