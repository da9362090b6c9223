"""OR-Tools' routing library under guided local search, with matrices in place of Python callbacks."""

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .model import Model, Scaled, Tour


def solve(model: Model, scaled: Scaled, seconds: float, _: int) -> list[Tour]:
    routing = Routing(model, scaled)
    routing.add_costs()
    routing.add_loads()
    if model.limits_time:
        routing.add_times()
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    first = routing_enums_pb2.FirstSolutionStrategy
    # The strategy that did best on each family, in short trials.
    if model.has_windows or model.has_reloads:
        parameters.first_solution_strategy = first.PARALLEL_CHEAPEST_INSERTION
    elif len(model.kinds) > 1:
        parameters.first_solution_strategy = first.PATH_CHEAPEST_ARC
    else:
        parameters.first_solution_strategy = first.PARALLEL_SAVINGS
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    return routing.tours(parameters)


class Routing:
    """A reload is a visit to a copy of the depot, which empties the truck."""

    def __init__(self, model: Model, scaled: Scaled) -> None:
        self.model, self.scaled, self.fleet = model, scaled, model.fleet()
        self.trucks = [model.kinds[kind] for kind in self.fleet]
        self.reloads = min(
            sum(truck.max_trips - 1 for truck in self.trucks), 2 * max(map(model.ample_trips, model.kinds))
        )
        self.nodes = [*range(len(model.places)), *[0] * self.reloads]
        homes = [truck.home for truck in self.trucks]
        self.manager = pywrapcp.RoutingIndexManager(len(self.nodes), len(self.fleet), homes, homes)
        options = pywrapcp.DefaultRoutingModelParameters()
        options.reduce_vehicle_cost_model = len(model.kinds) == 1
        self.routing = pywrapcp.RoutingModel(self.manager, options)
        self.stations = [self.manager.NodeToIndex(node) for node in range(1, model.size)]

    def add_costs(self) -> None:
        routing, scaled = self.routing, self.scaled
        distance = scaled.distance[np.ix_(self.nodes, self.nodes)]
        rates = {scaled.distance_cost(truck) for truck in self.trucks}
        arcs = {rate: routing.RegisterTransitMatrix((rate * distance).tolist()) for rate in rates}
        for number, truck in enumerate(self.trucks):
            routing.SetArcCostEvaluatorOfVehicle(arcs[scaled.distance_cost(truck)], number)
            routing.SetFixedCostOfVehicle(scaled.fixed_cost(truck), number)
        # The search seldom uses an optional reload, and a needless one is free unless it takes a truck.
        if any(truck.fixed_cost for truck in self.trucks):
            for node in range(len(self.model.places), len(self.nodes)):
                routing.AddDisjunction([self.manager.NodeToIndex(node)], 0)
        if sum(len(kind.trucks) for kind in self.model.kinds) < len(self.stations):
            # On a tight fleet it finds no first plan unless it may leave stations out, at a price.
            dearest_trip = 2 * max(rates) * int(distance.max()) + max(map(scaled.fixed_cost, self.trucks))
            for station in self.stations:
                routing.AddDisjunction([station], 100 * dearest_trip)

    def add_loads(self) -> None:
        capacities = zip(*map(self.scaled.capacity, self.trucks), strict=True)
        for column, sizes in enumerate(capacities):
            refill = max(sizes) if self.reloads else 0
            demands = [row[column] for row in self.scaled.demand] + [-refill] * self.reloads
            transit, name = self.routing.RegisterUnaryTransitVector(demands), f"load {column}"
            self.routing.AddDimensionWithVehicleCapacity(transit, refill, list(sizes), True, name)
            for station in self.stations:
                self.routing.GetDimensionOrDie(name).SlackVar(station).SetValue(0)
        if self.reloads:
            counter = self.routing.RegisterUnaryTransitVector([0] * self.model.size + [1] * self.reloads)
            most = [truck.max_trips - 1 for truck in self.trucks]
            self.routing.AddDimensionWithVehicleCapacity(counter, 0, most, True, "reloads")

    def add_times(self) -> None:
        routing, scaled, waits = self.routing, self.scaled, self.model.has_windows
        legs = (scaled.duration + np.array(scaled.service)[:, None])[np.ix_(self.nodes, self.nodes)]
        transit = routing.RegisterTransitMatrix(legs.tolist())
        routing.AddDimension(transit, scaled.NEVER if waits else 0, scaled.NEVER, False, "time")
        clock = routing.GetDimensionOrDie("time")
        for station, window in zip(self.stations, scaled.windows[1 : self.model.size], strict=True):
            clock.CumulVar(station).SetRange(*window)
        for number, truck in enumerate(self.trucks):
            start, end = truck.shift
            if not waits:
                # With nothing to wait for the day starts at once, and an end is quicker to test than a span.
                end = min(end, start + truck.max_minutes)
            elif truck.max_minutes < end - start:
                clock.SetSpanUpperBoundForVehicle(scaled.limit(truck.max_minutes), number)
            for index in (routing.Start(number), routing.End(number)):
                clock.CumulVar(index).SetRange(*scaled.span(start, end))

    def tours(self, parameters: object) -> list[Tour]:
        solution = self.routing.SolveWithParameters(parameters)
        tours = []
        for number, kind in enumerate(self.fleet if solution else []):
            index, nodes = self.routing.Start(number), []
            while not self.routing.IsEnd(index):
                nodes.append(self.nodes[self.manager.IndexToNode(index)])
                index = solution.Value(self.routing.NextVar(index))
            tours.append(Tour(kind, nodes))
        return tours
