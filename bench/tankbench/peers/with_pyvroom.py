"""VROOM. It has no reloads, so with them each order is a shipment from the depot."""

from datetime import timedelta

import vroom

from .model import Kind, Model, Scaled, Tour, require

# VROOM shares its time among more searches at a higher level of exploration, and searches cut short do badly.
# So it gets the highest level that can about finish: these are each level's seconds for 300 stations, taken
# to grow with the square of the size.
LEVEL_SECONDS = [1, 4, 9, 16, 28, 45]


def solve(model: Model, scaled: Scaled, seconds: float, _: int) -> list[Tour]:
    problem = vroom.Input()
    problem.set_durations_matrix("car", scaled.duration)
    problem.set_distances_matrix("car", scaled.distance)
    fleet = model.fleet()
    problem.add_vehicle(
        [vehicle(model, scaled, model.kinds[kind], number) for number, kind in enumerate(fleet)]
    )
    for node in range(1, model.size):
        visit = {
            "default_service": scaled.service[node],
            "time_windows": [vroom.TimeWindow(*scaled.windows[node])],
        }
        if not model.has_windows:
            del visit["time_windows"]
        amount = vroom.Amount(scaled.demand[node])
        if model.has_reloads:
            pickup, delivery = vroom.ShipmentStep(node, 0), vroom.ShipmentStep(node, node, **visit)
            problem.add_job(vroom.Shipment(pickup, delivery, amount=amount))
        else:
            problem.add_job(vroom.Job(node, node, delivery=amount, **visit))
    level = sum(needed * (model.size / 300) ** 2 <= seconds for needed in LEVEL_SECONDS[1:])
    steps = problem.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    return [
        Tour(fleet[number], route["location_index"].tolist()) for number, route in steps.groupby("vehicle_id")
    ]


def vehicle(model: Model, scaled: Scaled, kind: Kind, number: int) -> object:
    start, end = kind.shift
    require(not model.has_windows or kind.max_minutes >= end - start, "a working time together with windows")
    end = min(end, start + kind.max_minutes)
    # A kilometre is 1,000 units of the matrix. Costs stay in the problem's own unit, to fit VROOM's 32 bits.
    per_km = scaled.distance_cost(kind) * 1000 // scaled.scale
    return vroom.Vehicle(
        number,
        start=kind.home,
        end=kind.home,
        capacity=scaled.capacity(kind),
        time_window=vroom.TimeWindow(*scaled.span(start, end)) if model.limits_time else None,
        costs=vroom.VehicleCosts(fixed=round(kind.fixed_cost * scaled.cost_scale), per_hour=0, per_km=per_km),
    )
