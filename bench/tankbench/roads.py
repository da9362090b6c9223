"""A made-up road network, and the time and memory that a matrix on it takes."""

import json
import math
import os
import random
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

import osmium

from .command import BenchError, Json, Tankroute, scratch
from .markdown import machine, progress, publish, table

# The south-western corner, and the degrees between two junctions: some 200 metres.
CORNER, STEP = (9.0, 48.0), (0.0027, 0.0018)
# Of every so many streets, one is of this sort.
SORTS = [(200, "trunk"), (50, "primary"), (10, "tertiary"), (1, "residential")]
RULES = [{"oneway": "yes"}, {"maxweight": "7.5"}, {"maxheight": "3.2"}, {"hazmat": "no"}]
BLOCKS_A_WAY = 10


def position(column: float, row: float) -> tuple[float, float]:
    return round(CORNER[0] + STEP[0] * column, 7), round(CORNER[1] + STEP[1] * row, 7)


def write_grid(path: Path, side: int) -> None:
    """A square of streets, in which every fifth residential one has a rule."""
    chance, number = random.Random(1), 0
    with osmium.SimpleWriter(str(path)) as writer:
        for node in range(side * side):
            place = position(
                node % side + chance.uniform(-0.2, 0.2), node // side + chance.uniform(-0.2, 0.2)
            )
            writer.add_node(osmium.osm.mutable.Node(id=node + 1, location=place))
        for across, along in ((side, 1), (1, side)):
            for street in range(side):
                sort = next(sort for every, sort in SORTS if street % every == 0)
                for first in range(0, side - 1, BLOCKS_A_WAY):
                    steps = range(first, min(first + BLOCKS_A_WAY + 1, side))
                    rule = chance.choice(RULES) if sort == "residential" and chance.random() < 0.2 else {}
                    nodes, number = [1 + street * across + step * along for step in steps], number + 1
                    writer.add_way(
                        osmium.osm.mutable.Way(id=number, nodes=nodes, tags={"highway": sort, **rule})
                    )


def day(side: int, points: int) -> Json:
    """The depot and the stations lie on roads that have no rule."""
    chance = random.Random(2)
    spots = [position(chance.uniform(1, side - 2), chance.randrange(0, side, 10)) for _ in range(points)]
    depot, *places = ({"lon": lon, "lat": lat} for lon, lat in spots)
    stations = [{"id": f"S{number}", **it, "order": {"diesel": 3000}} for number, it in enumerate(places)]
    return {
        "depot": depot,
        "stations": stations,
        "trucks": [{"id": "t", "count": points, "compartments": [30000]}],
    }


def run(options: Namespace) -> None:
    tankroute, side, rows = Tankroute(options.binary), math.ceil(math.sqrt(options.junctions)), []
    with scratch() as folder:
        progress("writing the map")
        write_grid(folder / "grid.osm.pbf", side)
        problem = day(side, options.points + 1)
        fewer = problem | {"stations": problem["stations"][:-1]}
        stopwatch = [sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py"))]
        words = [tankroute.binary, "convert", "day.json", "--roads", "grid.osm.pbf", "-o", "out.json"]
        environment = os.environ | {"TANKROUTE_CACHE": str(folder / "cache")}
        for name, content in (("The first time", fewer), ("Again", fewer), ("With a new station", problem)):
            progress(name)
            (folder / "day.json").write_text(json.dumps(content))
            done = subprocess.run(
                [*stopwatch, *words], cwd=folder, env=environment, capture_output=True, text=True
            )
            status, seconds, peak_mib = map(float, done.stdout.split())
            if status or any(
                None in row for row in json.loads((folder / "out.json").read_text())["travel"]["distances"]
            ):
                raise BenchError(f"the matrix is not whole: {done.stderr.strip()}")
            rows.append([name, f"{seconds:.2f}", f"{peak_mib:.0f}"])
    publish(
        options.out / "roads.md",
        "# A matrix from a map",
        f"Machine: {machine()}. {options.points} points among {side * side:,} junctions.",
        table(["Run", "Seconds", "Peak MiB"], rows),
    )
