"""Downloads the listed problems, and derives those that are not published in a form that tankroute reads."""

import csv
import json
import re
from argparse import Namespace
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.request import urlopen

from .command import BenchError, Json, Source, Tankroute, scratch
from .markdown import progress

GITHUB = "https://raw.githubusercontent.com"
PATIENCE_SECONDS = 60
# What Abdulkader's files give for a route without a limit on its time.
NO_LIMIT = 999_999
MOST_TRIPS = 8
PRODUCTS = ("p1", "p2")


def read(tankroute: Tankroute, text: str, name: str, rounding: str | None = None) -> Json:
    """The problem that tankroute makes of a file."""
    with scratch() as folder:
        (folder / name).write_text(text, encoding="utf-8")
        converted = tankroute.convert(Source(folder / name, rounding), folder / "converted.json")
        problem: Json = json.loads(converted.read_text(encoding="utf-8"))
        return problem


def as_published(_: Tankroute, text: str, __: str) -> str:
    return text


def from_cordeau(tankroute: Tankroute, text: str, name: str) -> str:
    return json.dumps(read(tankroute, text, f"{name}.txt", "none"))


def from_abdulkader(_: Tankroute, text: str, name: str) -> str:
    """The first row is the depot, two capacities, the stations, a route's time and a stop's."""
    first, *rows = [[float(word) for word in line.split()] for line in text.splitlines() if line.strip()]
    _number, depot_x, depot_y, *capacities, count, route_minutes, stop_minutes = first
    if len(rows) != count:
        raise ValueError(f"it has {len(rows)} of {count:g} stations")

    def by_product(quantities: list[float]) -> dict[str, float]:
        return dict(zip(PRODUCTS, quantities, strict=True))

    stations = [
        {"id": f"{number:g}", "x": x, "y": y, "order": by_product(order), "service_minutes": stop_minutes}
        for number, x, y, *order in rows
    ]
    truck = {
        "id": "truck",
        "count": "unlimited",
        "compartments": [
            {"capacity": size, "products": [kept]} for kept, size in by_product(capacities).items()
        ],
        "max_minutes": route_minutes if route_minutes < NO_LIMIT else None,
    }
    depot = {"x": depot_x, "y": depot_y}
    return json.dumps({"name": name, "depot": depot, "stations": stations, "trucks": [truck]})


def from_dimacs_splits(_: Tankroute, text: str, name: str) -> str:
    """The number of stations, the capacity, each order, and each position from the depot's on."""
    count, capacity, *rest = [int(word) for word in text.split()]
    if len(rest) != 3 * count + 2:
        raise ValueError(f"it has {len(rest)} numbers for {count} stations")
    depot, *places = [{"x": x, "y": y} for x, y in zip(rest[count::2], rest[count + 1 :: 2], strict=True)]
    stations = [
        {"id": str(number), **place, "order": {"p1": order}, "split": True}
        for number, (place, order) in enumerate(zip(places, rest[:count], strict=True), 1)
    ]
    truck = {"id": "truck", "count": "unlimited", "compartments": [capacity]}
    travel = {"rounding": "nearest"}
    return json.dumps(
        {"name": name, "depot": depot, "stations": stations, "trucks": [truck], "travel": travel}
    )


def from_yang(tankroute: Tankroute, text: str, name: str) -> str:
    """Without release dates, which tankroute does not have."""
    text = re.sub(r"(RELEASE_TIME|VEHICLES_RELOAD_DEPOT)_SECTION[\s\d.]*", "", text).replace(
        "MTVRPTWR", "VRPTW"
    )
    problem = read(tankroute, text, f"{name}.vrp", "dimacs")
    trucks = [truck | {"max_trips": MOST_TRIPS} for truck in problem["trucks"]]
    return json.dumps(problem | {"name": f"{name}, several trips", "trucks": trucks})


def halved(tankroute: Tankroute, text: str, name: str) -> str:
    """Two equal products, as in the paper's Table 3. The best cost stays that of one."""
    problem = read(tankroute, text, f"{name}.vrp", "none")
    for station in problem["stations"]:
        station["order"] = dict.fromkeys(PRODUCTS, sum(station["order"].values()) / 2)
    for truck in problem["trucks"]:
        truck["capacity"] = truck["compartments"][0]["capacity"]
        truck["compartments"] = [{"capacity": truck["capacity"] / 2, "products": [kept]} for kept in PRODUCTS]
    return json.dumps(problem | {"name": f"{name}, two equal products", "products": PRODUCTS})


class Origin(NamedTuple):
    path: str  # on GitHub, with a commit so that the files stay those that the costs are for
    derive: Callable[[Tankroute, str, str], str] = as_published
    file: Callable[[str], str] = str  # what stands in the path for a problem's name


HGS = "vidalt/HGS-CVRP/a4ca56d9ff14e8cc090b0db70cca7e003117d69d/Instances/CVRP/{}.vrp"
ORIGINS = {
    "x": Origin(HGS),
    "cmt": Origin(HGS),
    "table3": Origin(HGS, halved),
    "abdulkader": Origin(
        "csolsona/mcvrp/83ed3310c0fef451e5227ff75a954c0529ec3a25/instances/Abdulkader/{}.txt", from_abdulkader
    ),
    "mixed-fleet": Origin("PyVRP/Instances/d0d14fe3fc266e08b6014a4792a3af14e12db19c/HFVRP/{}.vrp"),
    "time-windows": Origin("PyVRP/Instances/74369a9b22f1290a418f05a27b8e9e87396633d3/VRPTW/{}.vrp"),
    "multi-trip": Origin(
        "PyVRP/Instances/f32fba2c95ca6f7c0dc48133d4c579049442eb57/MTVRPTWR/{}R0.25.vrp", from_yang
    ),
    "depots": Origin(
        "VROOM-Project/vroom-scripts/7db4c6627c2bc5eedc1381510d0ff8ab9ef35848/benchmarks/MDVRP/cordeau/{}.txt",
        from_cordeau,
    ),
    "xxl": Origin("PyVRP/Instances/72a1e8f0807ddc64e124e80a0a248a9c18ecb2db/CVRP/XXL/{}.vrp"),
    "splits": Origin(
        "HUST-Smart/Alkaid-SDVRP/de814df0b862997932ff03ea025bbd06531865e5/data/{}",
        from_dimacs_splits,
        lambda name: f"SET-1/{name}.txt" if name.startswith("SD") else f"SET-2/{name}.sd",
    ),
}


def run(options: Namespace) -> None:
    with options.list.open(newline="", encoding="utf-8-sig") as listed:
        files = [Path(row.get("file") or "") for row in csv.DictReader(listed)]
    sets = options.sets or [str(file.parent) for file in files]
    if unknown := [name for name in sets if name not in ORIGINS]:
        raise BenchError(f"no set {unknown[0]!r}; there are {', '.join(ORIGINS)}")
    wanted = [options.into / file for file in files if str(file.parent) in sets]
    tankroute, failures = Tankroute(options.binary), 0
    for path in (path for path in wanted if not path.exists()):
        origin = ORIGINS[path.parent.name]
        url = f"{options.mirror.rstrip('/')}/{origin.path.format(origin.file(path.stem))}"
        try:
            fetch(tankroute, url, origin, path)
            progress(f"wrote {path}")
        except (BenchError, OSError, HTTPException, ValueError) as error:
            progress(f"{url}: {error}")
            failures += 1
    if failures:
        raise BenchError(f"{failures} of {len(wanted)} problems are missing; another run tries only those")
    print(f"{len(wanted)} problems are in {options.into}")


def fetch(tankroute: Tankroute, url: str, origin: Origin, path: Path) -> None:
    """A file appears only once tankroute has read it, so one that exists is whole."""
    with urlopen(url, timeout=PATIENCE_SECONDS) as response:
        text = origin.derive(tankroute, response.read().decode(), path.stem)
    read(tankroute, text, path.name)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".part")
    partial.write_text(text, encoding="utf-8", newline="")
    partial.replace(path)
