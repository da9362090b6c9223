"""Made-up networks whose tanks are kept filled for a month, by tankroute and by a reorder rule.

Each morning the planner is given the levels and the sales so far. Its plan is then driven against sales
that it has not seen. The floor is the cost if every litre went straight to its station in a full truck.
"""

import json
import math
import random
import statistics
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from .command import BenchError, Json, Source, Tankroute, scratch
from .markdown import machine, progress, publish, table

MONDAY = datetime(2027, 3, 1)
HISTORY_DAYS, WARM_UP_DAYS, MEASURED_DAYS = 21, 7, 28
READ_HOUR = 3
SPEED, LOADING, SERVICE, PUMP_RATE, SHIFT = 55, 25, 15, 900, (300, 1020)
TRUCKS: list[Json] = [
    {
        "id": "artic",
        "compartments": [8000, 7500, 7000, 5500, 5000, 3000],
        "metered": False,
        "distance_cost": 1.3,
    },
    {"id": "rigid", "compartments": [5500, 5000, 4000, 2500], "distance_cost": 1.0},
]
FIXED_COSTS, HOUR_COST = (180, 130), 26


@dataclass
class Tank:
    station: str
    product: str
    capacity: int
    level: float
    demand: list[float] = field(repr=False)  # in each hour from MONDAY on


@dataclass
class Tally:
    cost: float = 0
    floor: float = 0
    run_outs: int = 0  # days on which a tank turned customers away
    retains: int = 0  # drops that did not fit


Planner = Callable[[Tankroute, Path, Json, list[Tank], int], Json]


def demand(chance: random.Random, daily: float, week: list[float]) -> list[float]:
    peak = chance.uniform(11, 16)
    shape = [0.1 + math.exp(-(((hour - peak) / 5) ** 2)) for hour in range(24)]
    trend, hours = 1.0, []
    for day in range(HISTORY_DAYS + WARM_UP_DAYS + MEASURED_DAYS + 1):
        trend = trend**0.85 * chance.lognormvariate(0, 0.025)
        total = daily * week[day % 7] * trend * chance.lognormvariate(0, 0.09)
        total *= 1.35 if chance.random() < 0.015 else 1
        hours += [total * share / sum(shape) * chance.uniform(0.75, 1.25) for share in shape]
    return hours


def network(seed: int, size: int, fleet: float) -> tuple[Json, list[Tank]]:
    """Stations around a few towns, on a plane in kilometres."""
    chance, stations, tanks = random.Random(seed), [], []
    towns = [(chance.uniform(-55, 55), chance.uniform(-55, 55)) for _ in range(7)]
    for number in range(size):
        x, y = (round(chance.gauss(centre, 11), 2) for centre in chance.choice(towns))
        daily = chance.triangular(1000, 15000, 3000)
        station: Json = {"id": f"S{number}", "x": x, "y": y, "service_minutes": SERVICE}
        station |= {"trucks": ["rigid"]} if daily < 2500 else {}
        station |= {"window": [390, 840]} if chance.random() < 0.2 else {}
        stations.append(station)
        week = [1.0] * 5 + [chance.uniform(0.6, 1.15)] * 2
        for product, share in chance.choice(
            [[("diesel", 0.6), ("petrol", 0.4)], [("diesel", 0.55), ("petrol", 0.35), ("super", 0.1)]]
        ):
            capacity = min(5000 * math.ceil(daily * share * chance.uniform(5, 10) / 5000), 50000)
            level = capacity * chance.uniform(0.35, 0.9)
            tanks.append(Tank(station["id"], product, capacity, level, demand(chance, daily * share, week)))
    shared = {"max_trips": 5, "pump_rate": PUMP_RATE, "shift": SHIFT, "hour_cost": HOUR_COST}
    trucks = [
        truck | shared | {"fixed_cost": cost, "count": max(round(fleet * size / each), 1)}
        for truck, cost, each in zip(TRUCKS, FIXED_COSTS, (9, 30), strict=True)
    ]
    depot = {"x": 0, "y": 0, "loading_minutes": LOADING}
    return {"depot": depot, "stations": stations, "trucks": trucks, "travel": {"speed_kmh": SPEED}}, tanks


def floor_cost(station: Json) -> float:
    """Of a litre."""
    costs, there_and_back = [], 2 * math.hypot(station["x"], station["y"])
    for truck, fixed in zip(TRUCKS, FIXED_COSTS, strict=True):
        litres = sum(truck["compartments"])
        minutes = LOADING + SERVICE + 60 * there_and_back / SPEED + litres / PUMP_RATE
        cost = there_and_back * truck["distance_cost"] + minutes * (
            HOUR_COST / 60 + fixed / (SHIFT[1] - SHIFT[0])
        )
        costs += [cost / litres] * (truck["id"] in station.get("trucks", [truck["id"]]))
    return float(min(costs))


def write_gauges(folder: Path, tanks: list[Tank], day: int) -> list[object]:
    """Returns the options that name the files."""
    now = 24 * day + READ_HOUR
    times = {
        hour: f"{MONDAY + timedelta(hours=hour):%Y-%m-%d %H:%M}"
        for hour in range(max(now - 24 * 28, 0), now + 1)
    }
    levels = (f"{it.station},{it.product},{it.capacity},{it.level:.0f},{times[now]}\n" for it in tanks)
    sales = (
        f"{it.station},{it.product},{times[hour]},{it.demand[hour]:.0f}\n"
        for it in tanks
        for hour in times
        if hour < now
    )
    (folder / "tanks.csv").write_text("id,product,capacity,level,read_at\n" + "".join(levels))
    (folder / "sales.csv").write_text("id,product,time,litres\n" + "".join(sales))
    return ["--tanks", folder / "tanks.csv", "--sales", folder / "sales.csv", "--date", times[now][:10]]


def planned(tankroute: Tankroute, folder: Path, problem: Json, *options: object) -> Json:
    """A checked plan, with the minute at which each stop begins."""
    given, chosen, plan = (folder / name for name in ("given.json", "chosen.json", "plan.json"))
    given.write_text(json.dumps(problem))
    tankroute.call(
        "solve", given, *options, "--iterations", 5000, "--threads", 1, "--write-problem", chosen, "-o", plan
    )
    if violations := tankroute.violations(Source(chosen), plan):
        raise BenchError(violations)
    opening = {it["id"]: it.get("window", [0])[0] for it in json.loads(chosen.read_text())["stations"]}
    made: Json = json.loads(plan.read_text())
    made["stops"] = [stop for route in made["routes"] for trip in route["trips"] for stop in trip["stops"]]
    for stop in made["stops"]:
        stop["begins"] = max(stop["arrival"], opening[stop["station"]])
    return made


def from_levels(tankroute: Tankroute, folder: Path, base: Json, tanks: list[Tank], day: int) -> Json:
    return planned(tankroute, folder, base, *write_gauges(folder, tanks, day))


def by_rule(tankroute: Tankroute, folder: Path, base: Json, tanks: list[Tank], day: int) -> Json:
    """A station orders most of its room once a tank may not last until noon of the next working day."""
    days, stations = 2.4 if day % 7 == 5 else 1.4, []
    for station in base["stations"]:
        own = [tank for tank in tanks if tank.station == station["id"]]
        lasts = min(
            (it.level - 0.05 * it.capacity) / (sum(it.demand[24 * (day - 7) : 24 * day]) / 7) for it in own
        )
        rooms = {tank.product: int(0.95 * tank.capacity - tank.level) for tank in own}
        share = min(0.7, (13000 if "trucks" in station else 27000) / max(sum(rooms.values()), 1))
        order = {
            product: {"min": int(share * room), "max": room} for product, room in rooms.items() if room > 0
        }
        due = {"order": order, "priority": int(lasts < 1)} if lasts < 4 / 3 * days else {}
        early = {"window": [station.get("window", [0])[0], 600]} if lasts < 0.6 else {}
        stations.append(station | due | early)
    return planned(tankroute, folder, base | {"stations": stations})


def drive(tank: Tank, day: int, drops: list[tuple[float, float]], tally: Tally) -> float:
    """Returns what the tank has taken."""
    taken, is_dry = 0.0, False
    for minute in range(60 * READ_HOUR, 60 * (24 + READ_HOUR), 5):
        for litres in (litres for begins, litres in drops if minute - 5 < begins <= minute):
            fits = min(litres, 0.95 * tank.capacity - tank.level)
            tally.retains += fits < litres - 1
            tank.level, taken = tank.level + fits, taken + fits
        left = tank.level - tank.demand[24 * day + minute // 60] / 12
        tank.level, is_dry = max(left, 0.05 * tank.capacity), is_dry or left < 0.05 * tank.capacity
    tally.run_outs += is_dry
    return taken


def month(tankroute: Tankroute, planner: Planner, base: Json, tanks: list[Tank], days: int) -> Tally:
    tally, floors = Tally(), {station["id"]: floor_cost(station) for station in base["stations"]}
    for day in range(HISTORY_DAYS, HISTORY_DAYS + WARM_UP_DAYS + days):
        tally = Tally() if day == HISTORY_DAYS + WARM_UP_DAYS else tally
        with scratch() as folder:
            plan: Json = (
                {"cost": 0, "stops": []} if day % 7 == 6 else planner(tankroute, folder, base, tanks, day)
            )
        tally.cost += plan["cost"]
        for tank in tanks:
            stops = (stop for stop in plan["stops"] if stop["station"] == tank.station)
            drops = [
                (stop["begins"], it["quantity"])
                for stop in stops
                for it in stop["drops"]
                if it["product"] == tank.product
            ]
            tally.floor += floors[tank.station] * drive(tank, day, drops, tally)
    return tally


def run(options: Namespace) -> None:
    tankroute, rows = Tankroute(options.binary), []
    for fleet_name, fleet in (("Whole", 1), ("A third short", 2 / 3)):
        for name, planner in (("`--tanks`", from_levels), ("A reorder rule", by_rule)):
            progress(f"{fleet_name}: {name}")
            networks = (network(seed, options.stations, fleet) for seed in range(1, options.networks + 1))
            tallies = [
                month(tankroute, planner, *each, min(options.days, MEASURED_DAYS)) for each in networks
            ]
            above = statistics.mean(100 * (it.cost / it.floor - 1) for it in tallies)
            counts = [sum(it.run_outs for it in tallies), sum(it.retains for it in tallies)]
            rows.append([fleet_name, name, f"{above:.1f}%", *map(str, counts)])
    publish(
        options.out / "month.md",
        "# A month of keeping tanks filled",
        f"Machine: {machine()}. {options.networks} networks of {options.stations} stations.",
        table(["Fleet", "Orders chosen by", "Above the floor", "Run-outs", "Retains"], rows),
    )
