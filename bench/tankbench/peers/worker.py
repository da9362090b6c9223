"""Runs one peer on one problem, and writes its answer as a plan that `tankroute check` reads."""

import importlib
import json
import math
import sys
import time
from itertools import groupby, pairwise
from pathlib import Path

from ..command import Json
from .model import CannotModel, Kind, Model, Scaled, Tour


def drive(model: Model, kind: Kind, trips: list[list[int]], clock: float) -> tuple[list[Json], float]:
    """The timetable from `clock` on, and how much later the day can start to save waiting."""
    timed, waited, room = [], 0.0, math.inf
    for nodes in trips:
        departure, stops = clock + model.loading, []
        for here, node in pairwise([kind.home, *nodes]):
            clock += model.duration[here, node]
            place, (opens, closes) = model.places[node], model.windows[node]
            drops = [
                {"compartment": kind.compartments.get(product, 1), "product": product, "quantity": quantity}
                for product, quantity in place.get("order", {}).items()
            ]
            stops.append({"station": place["id"], "arrival": clock, "drops": drops})
            room = min(room, waited + closes - clock)
            waited += max(0, opens - clock)
            clock = max(clock, opens) + model.service[node]
        clock += model.duration[nodes[-1], kind.home]
        depot = {"depot": model.places[kind.home]["id"]} if kind.home else {}
        timed.append({**depot, "departure": departure, "return": clock, "stops": stops})
    return timed, max(0, min(waited, room))


def plan(model: Model, tours: list[Tour]) -> Json:
    idle = [iter(kind.trucks) for kind in model.kinds]
    routes: list[Json] = []
    cost = 0.0
    for index, nodes in tours:
        kind = model.kinds[index]
        trips = [list(trip) for away, trip in groupby(nodes, kind.home.__ne__) if away]
        if not trips:
            continue
        _, delay = drive(model, kind, trips, kind.shift[0])
        timed, _ = drive(model, kind, trips, kind.shift[0] + delay)
        distance = sum(model.distance[leg] for leg in pairwise([kind.home, *nodes, kind.home]))
        truck, number = next(idle[index])
        routes.append({"truck": truck, "number": number, "distance": distance, "trips": timed})
        cost += kind.fixed_cost + kind.distance_cost * distance
    left = sorted(set(range(1, model.size)) - {node for tour in tours for node in tour.nodes})
    return {
        "version": 1,
        "status": "partial" if left else "complete",
        "cost": round(cost, 3),
        "distance": sum(route["distance"] for route in routes),
        "routes": routes,
        "unserved": [{"station": model.places[node]["id"], "reason": "fleet_full"} for node in left],
    }


def answer(peer: str, problem: Path, seconds: float, seed: int) -> Json:
    # Only this peer is loaded: the native libraries of some clash.
    solver = importlib.import_module(f"{__package__}.with_{peer}")
    try:
        model = Model(json.loads(problem.read_text(encoding="utf-8")))
        scaled = Scaled(model)
        began = time.perf_counter()
        tours = solver.solve(model, scaled, seconds, seed)
        return {"seconds": time.perf_counter() - began, "plan": plan(model, tours)}
    except CannotModel as refusal:
        return {"refusal": str(refusal)}


if __name__ == "__main__":
    peer, problem, seconds, seed, output = sys.argv[1:]
    Path(output).write_text(json.dumps(answer(peer, Path(problem), float(seconds), int(seed))))
