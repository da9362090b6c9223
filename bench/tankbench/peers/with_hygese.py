"""HGS-CVRP, which takes one capacity and a limit on a route's duration, in floating point."""

import math

import hygese
import numpy as np

from .model import Model, Scaled, Tour, require


def solve(model: Model, _: Scaled, seconds: float, seed: int) -> list[Tour]:
    kind = model.kinds[0]
    require(len(model.depots) == 1, "several depots")
    require(len(model.kinds) == 1 and not kind.fixed_cost, "a mixed fleet or fixed costs")
    require(len(kind.capacity) == 1, "several products")
    require(not model.has_windows and not model.has_reloads, "windows or reloads")
    require(np.array_equal(model.distance, model.distance.T), "one-way distances")
    # The coordinates only steer its SWAP* search.
    x, y = (model.points - model.points.min(axis=0)).T
    data = {
        "x_coordinates": x,
        "y_coordinates": y,
        "distance_matrix": model.distance,
        "demands": model.demand[:, 0],
        "vehicle_capacity": kind.capacity[0],
    }
    if len(kind.trucks) < model.size - 1:
        data["num_vehicles"] = len(kind.trucks)
    if (limit := min(kind.max_minutes, kind.shift[1] - kind.shift[0])) < math.inf:
        require(np.array_equal(model.distance, model.duration), "durations other than the distances")
        data |= {"duration_limit": limit, "service_times": model.service}
    parameters = hygese.AlgorithmParameters(timeLimit=seconds, seed=seed)
    return [Tour(0, route) for route in hygese.Solver(parameters, verbose=False).solve_cvrp(data).routes]
