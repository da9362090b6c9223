"""Positions, distances and times of a problem as `convert` writes it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .command import Json

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

EARTH_RADIUS_KM = 6371.0088


class Roads(NamedTuple):
    """A missing road is infinitely long."""

    points: Floats
    distance: Floats
    duration: Floats


def places(problem: Json) -> list[Json]:
    """In the order of the matrices."""
    return [problem["depot"], *problem["stations"], *problem.get("depots", [])]


def due(problem: Json) -> list[int]:
    """The places that need a visit."""
    return [index for index, place in enumerate(places(problem)) if place.get("order") or place.get("visit")]


def roads(problem: Json, chosen: list[int]) -> Roads:
    """Between the chosen places."""

    def matrix(key: str) -> Floats:
        cells = np.array(travel[key], dtype=float)[np.ix_(chosen, chosen)]
        return np.where(np.isnan(cells), math.inf, cells)

    travel, everywhere = problem.get("travel", {}), places(problem)
    on_globe = "lat" in everywhere[0]
    axes = ("lon", "lat") if on_globe else ("x", "y")
    points = np.array([[everywhere[index].get(axis, 0) for axis in axes] for index in chosen], float)
    distance = matrix("distances") if "distances" in travel else measure(points, on_globe, travel)
    duration = matrix("durations") if "durations" in travel else distance * (60 / travel.get("speed_kmh", 60))
    return Roads(points, distance, duration)


def measure(points: Floats, on_globe: bool, travel: Json) -> Floats:
    x, y = points.T
    if on_globe:
        lon, lat = np.radians(x), np.radians(y)
        across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
        angle = 2 * np.arcsin(np.sqrt(np.sin((lat[:, None] - lat) / 2) ** 2 + across))
        exact = angle * EARTH_RADIUS_KM * travel.get("road_factor", 1.3)
    else:
        exact = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
    if travel.get("rounding") == "nearest":
        exact = np.floor(exact + 0.5)
    elif travel.get("rounding") == "dimacs":
        exact = np.floor(exact * 10) / 10
    return np.asarray(exact)


def span(pair: list[float | str | None] | None) -> tuple[float, float]:
    """A window or a shift, in minutes."""

    def minutes(time: float | str | None, otherwise: float) -> float:
        if isinstance(time, str):
            hours, rest = time.split(":")
            return 60 * float(hours) + float(rest)
        return otherwise if time is None else time

    return (minutes(pair[0], 0), minutes(pair[1], math.inf)) if pair else (0, math.inf)
