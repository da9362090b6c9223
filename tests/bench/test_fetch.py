"""`bench/run fetch`, against a local server that has a tiny problem in each published format."""

import csv
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from harness import ROOT, BenchTest

VRPLIB = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
DEMAND_SECTION
1 0
2 7
3 6
DEPOT_SECTION
1
-1
EOF
"""
YANG = (
    VRPLIB.replace("CVRP", "MTVRPTWR\nVEHICLES: 1\nSERVICE_TIME: 9")
    .replace("-1\n", "")
    .replace(
        "DEPOT_SECTION",
        "TIME_WINDOW_SECTION\n1\t0\t99\n2\t0\t20\n3\t0\t50\nRELEASE_TIME_SECTION\n1\t0\n2\t0\n3\t12\n"
        "VEHICLES_RELOAD_DEPOT_SECTION\n1\t1\nDEPOT_SECTION",
    )
)
ABDULKADER = "0\t1\t2\t9.000000\t3.000000\t2\t{}\t5\r\n1\t4\t6\t5.25\t1.75\r\n2\t7\t9\t1.5\t0.5\r\n"
CORDEAU = "2 1 2 2\n0 10\n0 10\n1 0 3 0 7 1 2 1 2\n2 50 4 0 6 1 2 1 2\n3 0 0 0 0 0 0\n4 50 0 0 0 0 0\n"
PUBLISHED = {
    r"/Abdulkader/\w+a\.txt": ABDULKADER.format(999999),
    r"/Abdulkader/\w+b\.txt": ABDULKADER.format(70),
    r"/(SET-1/SD\d+\.txt|SET-2/S\d+D\d\.sd)": "2 100\n60 90\n  0  0\n -0 -10\n 7 7\n\n",
    r"/cordeau/\w+\.txt": CORDEAU,
    r"/MTVRPTWR/\w+R0\.25\.vrp": YANG,
    r"/(CVRP|XXL|HFVRP|VRPTW)/[\w-]+\.vrp": VRPLIB,
}


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answers = [text for pattern, text in self.server.files.items() if re.search(pattern + "$", self.path)]
        if not answers or answers[0] is None:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", len(answers[0]) + self.server.bytes_withheld)
        self.end_headers()
        self.wfile.write(answers[0].encode())

    def log_message(self, *_):
        pass


class Fetch(BenchTest):
    def setUp(self):
        super().setUp()
        self.server = self.enterContext(HTTPServer(("127.0.0.1", 0), StandIn))
        self.server.files, self.server.asked, self.server.bytes_withheld = PUBLISHED, [], 0
        threading.Thread(target=self.server.serve_forever, args=[0.01]).start()
        self.addCleanup(self.server.shutdown)

    def fetch(self, *arguments, exits=0):
        mirror = f"http://127.0.0.1:{self.server.server_port}"
        return self.bench("fetch", *arguments, "--mirror", mirror, "--into", "data", exits=exits)

    def files(self):
        return {"/".join(path.parts[-2:]) for path in self.folder.glob("data/*/*")}

    def problem(self, name):
        return json.loads((self.folder / "data" / name).read_text())

    def test_every_listed_problem_is_fetched_or_derived(self):
        self.fetch()
        listed = csv.DictReader((ROOT / "bench" / "problems.csv").read_text().splitlines())
        self.assertEqual(self.files(), {row["file"] for row in listed})
        self.assertEqual((self.folder / "data/cmt/CMT6.vrp").read_text(), VRPLIB)

        free, limited = (self.problem(f"abdulkader/vrpnc1{variant}.json") for variant in "ab")
        station = {"id": "1", "x": 4, "y": 6, "order": {"p1": 5.25, "p2": 1.75}, "service_minutes": 5}
        self.assertEqual((free["depot"], free["stations"][0]), ({"x": 1, "y": 2}, station))
        self.assertEqual([it["capacity"] for it in free["trucks"][0]["compartments"]], [9, 3])
        self.assertEqual([it["trucks"][0]["max_minutes"] for it in (free, limited)], [None, 70])

        halved = self.problem("table3/CMT1.json")
        self.assertEqual(halved["stations"][0]["order"], {"p1": 3.5, "p2": 3.5})
        self.assertEqual(halved["trucks"][0]["compartments"][1], {"capacity": 5, "products": ["p2"]})

        trips = self.problem("multi-trip/C201.json")
        self.assertEqual((trips["trucks"][0]["max_trips"], trips["travel"]["rounding"]), (8, "dimacs"))
        self.assertEqual(trips["stations"][1]["service_minutes"], 9)
        self.assertEqual(len(self.problem("depots/p01.json")["depots"]), 1)
        station = {"id": "1", "x": 0, "y": -10, "order": {"p1": 60}, "split": True}
        self.assertEqual(self.problem("splits/SD5.json")["stations"][0], station)

    def test_a_second_run_asks_only_for_what_failed(self):
        self.server.files = {r"Ghent1\.vrp": None, r"Leuven1\.vrp": "<html>Sign in</html>"} | PUBLISHED
        errors = self.fetch("xxl", exits=1).stderr
        self.assertRegex(errors, r"Ghent1\.vrp: HTTP Error 404")
        self.assertIn("2 of 3 problems are missing", errors)
        self.assertEqual(self.files(), {"xxl/Flanders1.vrp"})
        self.server.files, self.server.asked = PUBLISHED, []
        self.fetch("xxl")
        self.assertEqual((len(self.files()), len(self.server.asked)), (3, 2))

    def test_a_download_that_is_cut_short_leaves_no_file(self):
        self.server.bytes_withheld = 1
        self.fetch("xxl", exits=1)
        self.server.bytes_withheld, self.server.files = 0, {"txt": ABDULKADER.format(70).rsplit("2\t7", 1)[0]}
        self.assertIn("it has 1 of 2 stations", self.fetch("abdulkader", exits=1).stderr)
        self.assertEqual(self.files(), set())

    def test_an_unknown_set_is_named(self):
        self.assertIn("no set 'y'; there are x, cmt", self.fetch("y", exits=1).stderr)
