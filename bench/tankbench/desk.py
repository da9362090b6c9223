"""How long the dispatch page's server takes to answer a move, on generated days with road matrices."""

import html
import json
import random
import re
import statistics
import subprocess
import time
from argparse import Namespace
from http.client import HTTPConnection
from typing import Any

from .command import BenchError, Json, Tankroute, scratch
from .markdown import machine, progress, publish, table

PARTS = re.compile(r'data-(truck|trip|station)="([^"]*)"')


def stops(view: Json) -> list[tuple[str, int, str]]:
    """The truck, the trip and the station of each stop in the page's lanes."""
    last, found = {}, []
    for part, value in PARTS.findall(view["html"].split('id="drawing"')[0]):
        last[part] = html.unescape(value)
        if part == "station":
            found.append((last["truck"], int(last["trip"]), last["station"]))
    return found


def moves(port: int, count: int) -> tuple[list[float], list[float]]:
    """The milliseconds to try each move, and to save and draw those that break no rule."""
    connection, chance, tried, saved = HTTPConnection("127.0.0.1", port), random.Random(1), [], []

    def ask(version: str, action: Json) -> tuple[Any, float]:
        body = json.dumps({"about": "day", "seen": {"day": "day", "version": version}, "action": action})
        began = time.perf_counter()
        connection.request("POST", "/api", body, {"content-type": "application/json"})
        answer = json.load(connection.getresponse())
        if "error" in answer:
            raise BenchError(answer["error"])
        return answer, 1000 * (time.perf_counter() - began)

    view, _ = ask("", {"do": "show"})
    for number in range(count):
        (truck, trip, station), (to, _, _) = chance.sample(stops(view), 2)
        # Few other trucks have room on a full day, and a move that is refused is not saved.
        to = truck if number % 4 == 0 else to
        change = {"edit": "stop", "station": station, "from": [truck, trip], "truck": to}
        answer, taken = ask(view["version"], {"do": "try", "change": change})
        tried.append(taken)
        if "violations" not in answer:
            answer, taken = ask(view["version"], {"do": "edit", "change": change})
            view = answer["view"]
            saved.append(taken)
    return tried, saved


def run(options: Namespace) -> None:
    tankroute, rows = Tankroute(options.binary), []
    for stations in options.stations:
        progress(f"{stations} stations")
        with scratch() as folder:
            source = tankroute.generate(folder / "day.json", "--tankers", "--roads", "--stations", stations)
            tankroute.call(
                "solve", source.path, "--drivers-hours", "eu", "--time", 2, "-o", folder / "day.day"
            )
            words = [tankroute.binary, "serve", str(folder), "--no-open", "--port", "0"]
            with subprocess.Popen(
                words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
            ) as server:
                try:
                    address = server.stdout.readline() if server.stdout else ""
                    times = moves(int(address.split(":")[-1].strip("/\n")), options.moves)
                finally:
                    server.kill()
        rows.append(
            [stations, *(f"{statistics.median(it):.0f}, at most {max(it):.0f}" if it else "" for it in times)]
        )
    publish(
        options.out / "desk.md",
        "# The answer to a move",
        f"Machine: {machine()}. {options.moves} moves of a stop to its best place on a truck.",
        table(["Stations", "Milliseconds to try it", "To save and draw it"], rows),
    )
