"""A day with more points than one request allows, planned against each real server."""

import json
import os
import socket
import statistics
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from tankbench import roads

ROOT = Path(__file__).resolve().parents[2]
SERVERS = ROOT / "target/servers"
ENVIRONMENT = os.environ | {"PATH": f"{SERVERS / 'bin'}{os.pathsep}{os.environ['PATH']}"}
SIDE, POINTS = 61, 110


class Servers(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        roads.write_grid(self.folder / "grid.osm.pbf", SIDE)
        self.day = roads.day(SIDE, POINTS)
        (self.folder / "day.json").write_text(json.dumps(self.day))
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    def call(self, *words, status=0):
        environment = ENVIRONMENT | {"TANKROUTE_CACHE": str(self.folder / "cache")}
        done = subprocess.run(words, cwd=self.folder, env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def tankroute(self, line, status=0):
        return self.call(ROOT / "target/debug/tankroute", *line.split(), status=status)

    def start(self, *words):
        quiet = subprocess.DEVNULL
        server = subprocess.Popen(
            words, cwd=self.folder, env=ENVIRONMENT, stdout=quiet, start_new_session=True
        )
        self.addCleanup(server.wait)
        self.addCleanup(os.killpg, server.pid, 9)
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.1)
        self.fail("the server does not listen")

    def plans_a_day(self, source):
        self.tankroute(f"solve day.json --roads {source} --iterations 500 -o plan.json -o plan.geojson")
        self.tankroute(f"check day.json plan.json --roads {source}")
        theirs, ours = (
            json.loads(self.tankroute(f"convert day.json --roads {it} -o -").stdout)["travel"]["distances"]
            for it in (source, "grid.osm.pbf")
        )
        ratios = [
            a / b for rows in zip(theirs, ours, strict=True) for a, b in zip(*rows, strict=True) if b > 2
        ]
        self.assertAlmostEqual(statistics.median(ratios), 1, delta=0.1)
        features = json.loads((self.folder / "plan.geojson").read_text())["features"]
        lines = [it["geometry"]["coordinates"] for it in features if it["geometry"]["type"] == "LineString"]
        self.assertGreater(sum(map(len, lines)), 4 * POINTS)

        self.day["stations"][5] |= {"lat": 50.5}
        (self.folder / "day.json").write_text(json.dumps(self.day))
        question = self.tankroute(f"solve day.json --roads {source}", status=2).stderr
        self.assertIn('"S5" is over 5 km from the nearest road', question)

    def test_valhalla(self):
        config = json.loads(self.call("valhalla_build_config").stdout)
        config["mjolnir"] |= {"tile_dir": "tiles", "tile_extract": "", "traffic_extract": ""}
        config["httpd"]["service"]["listen"] = f"tcp://127.0.0.1:{self.port}"
        (self.folder / "config.json").write_text(
            json.dumps(config).replace("ipc:///tmp", f"ipc://{self.folder}")
        )
        self.call("valhalla_build_tiles", "-c", "config.json", "grid.osm.pbf")
        self.start("valhalla_service", "config.json", "2")
        self.plans_a_day(f"valhalla:http://127.0.0.1:{self.port}")

    def test_osrm(self):
        osrm = next(SERVERS.glob("lib/python3.12/site-packages/osrm"))
        self.call(osrm / "bin/osrm-extract", "-p", osrm / "share/profiles/car.lua", "grid.osm.pbf")
        self.call(osrm / "bin/osrm-partition", "grid.osrm")
        self.call(osrm / "bin/osrm-customize", "grid.osrm")
        self.start(
            osrm / "bin/osrm-routed", "-a", "MLD", "-i", "127.0.0.1", "-p", str(self.port), "grid.osrm"
        )
        self.plans_a_day(f"osrm:http://127.0.0.1:{self.port}")
