"""The installed package, and the command that comes with it."""

import _thread
import json
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

import tankroute

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
DAY = {
    "depot": {"x": 0, "y": 0, "loading_minutes": 20},
    "stations": [{"id": "<A>", "x": 3, "y": 4, "order": {"diesel": 4000}}],
    "trucks": [{"id": "rigid", "count": 2, "compartments": [5000], "shift": ["06:00", "16:00"]}],
}


class Wheel(unittest.TestCase):
    def test_python_and_the_command_give_the_same_plan(self):
        files = {name: EXAMPLES / f"{name}.csv" for name in ["stations", "fleet"]}
        plan = tankroute.solve(EXAMPLES / "orders.csv", **files, iterations=800, seed=3, drivers_hours="eu")
        command = [
            Path(sys.executable).with_name("tankroute"),
            "solve",
            EXAMPLES / "orders.csv",
            "--format=json",
        ]
        options = [f"--{name}={path}" for name, path in files.items()]
        run = subprocess.run(
            [*command, *options, "--iterations=800", "--seed=3", "--drivers-hours=eu"], capture_output=True
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual(json.loads(run.stdout) | {"search": 0}, json.loads(plan.to_json()) | {"search": 0})
        self.assertEqual(tankroute.check(plan.problem, plan), [])

    def test_a_dict_gives_typed_routes_a_picture_and_typed_violations(self):
        plan = tankroute.solve(DAY, iterations=10)
        self.assertEqual((plan.cost, plan.is_complete, plan.routes[0].truck), (10, True, "rigid#1"))
        self.assertEqual(plan.routes[0].trips[0].stops[0].drops, [tankroute.Drop(1, "diesel", None, 4000)])
        self.assertIn("&amp;lt;A&amp;gt;", plan._repr_html_())
        (violation,) = tankroute.check(DAY | {"trucks": [DAY["trucks"][0] | {"compartments": [3000]}]}, plan)
        self.assertEqual((violation.rule, violation.truck, violation.trip), ("load", "rigid#1", 1))

    def test_a_question_has_its_place_and_its_answers(self):
        orders = b"id,x,y,diesel,status\ndepot,0,0,,\nA,3,4,4000,open\nB,6,8,2000,kept back\n"
        fleet = b"id,compartments\nrigid,9000\n"
        with self.assertRaises(tankroute.InputError) as caught:
            tankroute.read(orders, fleet=fleet)
        (question,) = pickle.loads(pickle.dumps(caught.exception)).findings
        self.assertEqual((question.gravity, question.rows, question.column), ("question", [4], "status"))
        answer = {question.answers[0].option: question.answers[0].value}
        self.assertEqual(tankroute.solve(orders, fleet=fleet, iterations=10, **answer).cost, 10)
        with self.assertRaisesRegex(tankroute.InputError, "drivers-hours"):
            tankroute.solve(DAY, driver_hours="eu")

    def test_a_day_is_replanned_saved_taken_back_and_closed(self):
        day = tankroute.Day(tankroute.solve(DAY, iterations=10))
        plan = day.replan("06:10", down="rigid#1", iterations=10)
        self.assertEqual(plan.changes[0].before, "on rigid#1")
        with tempfile.TemporaryDirectory() as folder:
            day.save(Path(folder) / "monday.day")
            day = tankroute.Day.open(Path(folder) / "monday.day")
        self.assertEqual(day.plan.routes[0].truck, "rigid#2")
        self.assertIn("4000", day.close().carry_over)
        self.assertEqual(day.undo(), ["the replan of 06:10, with down rigid#1"])
        self.assertNotIn("4000", day.close(as_planned=True).carry_over)

    def test_other_threads_run_during_a_search_and_ctrl_c_stops_it(self):
        # A shell starts its background jobs with Ctrl-C ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        has_begun = threading.Event()
        threading.Thread(target=lambda: has_begun.wait() and _thread.interrupt_main()).start()
        with self.assertRaises(KeyboardInterrupt):
            tankroute.solve(EXAMPLES / "day.json", time=100_000, progress=lambda *_: has_begun.set())
