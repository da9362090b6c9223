"""`bench/run days`: the bound never passes the optimum, and reaches it where trucks make one trip."""

import csv
import json
import random
import subprocess

from harness import BINARY, BenchTest

PRODUCTS = [{"id": "diesel", "density": 0.84}, {"id": "petrol", "density": 0.75}]


def tiny_day(seed, max_trips):
    dice = random.Random(seed)

    def station(number):
        products = dice.sample(["diesel", "petrol"], dice.randint(1, 2))
        opens = dice.randint(0, 60)
        return {
            "id": f"S{number}",
            "x": dice.randint(-20, 20),
            "y": dice.randint(-20, 20),
            "order": {product: dice.choice([2, 3, 4, {"min": 1, "max": 9}]) for product in products},
            "service_minutes": 5,
            "window": dice.choice([None, [opens, opens + 50]]),
            "trucks": dice.choice([None, None, ["small"]]),
        }

    alike = {"max_trips": max_trips, "pump_rate": 1, "shift": [5, 200], "max_minutes": 120}
    large = {"id": "large", "compartments": [6, 5, 3, 3], "metered": False, "count": 2, "distance_cost": 1.2}
    small = {"id": "small", "compartments": [5, 4, 4], "payload_kg": 9, "count": "unlimited", "max_stops": 3}
    return {
        "products": PRODUCTS,
        "depot": {"x": 0, "y": 0, "loading_minutes": 10},
        "stations": [station(number) for number in range(7)],
        "trucks": [truck | alike | {"fixed_cost": dice.choice([0, 20, 45])} for truck in (large, small)],
    }


class Days(BenchTest):
    def days(self, *arguments):
        return self.bench("days", *arguments, "--out", "out", "--times", 0.1, "--seeds", 1).stdout

    def cost(self, file):
        """Of a search that is long enough to find the optimum, however slow the machine."""
        words = [BINARY, "solve", self.folder / file, "--iterations", "20000", "--format", "json"]
        return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["cost"]

    def own(self, problems):
        (self.folder / "own").mkdir(exist_ok=True)
        for number, problem in enumerate(problems):
            (self.folder / f"own/{number}.json").write_text(json.dumps(problem))
        self.days("own")
        rows = csv.DictReader((self.folder / "out/bounds.csv").read_text().splitlines())
        return {row["file"]: row for row in rows}

    def bounds_and_costs(self, max_trips):
        problems = [tiny_day(seed, max_trips) for seed in range(15)]
        rows = self.own(problems)
        return [(float(row["cost"]), self.cost(file)) for file, row in rows.items()]

    def test_with_one_trip_to_a_truck_the_bound_is_the_optimum(self):
        for bound, cost in self.bounds_and_costs(max_trips=1):
            self.assertAlmostEqual(bound, cost - 0.005, delta=0.006)

    def test_with_reloads_the_bound_is_at_most_the_optimum_and_near_it(self):
        pairs = self.bounds_and_costs(max_trips=3)
        self.assertEqual([(bound, cost) for bound, cost in pairs if bound > cost + 0.001], [])
        self.assertGreater(sum(bound for bound, _ in pairs), 0.95 * sum(cost for _, cost in pairs))

    def test_a_day_without_a_bound_says_why_and_a_changed_day_gets_a_new_one(self):
        day = tiny_day(1, max_trips=1)
        self.assertNotEqual(self.own([day])["own/0.json"]["cost"], "")
        day["stations"][0]["order"] = {"diesel": 99}
        self.assertEqual(self.own([day])["own/0.json"]["obstacle"], "not every station can be served")
        day["stations"][0]["order"] = {"diesel": {"min": 0, "max": 9}}
        self.assertEqual(self.own([day])["own/0.json"]["obstacle"], "optional orders")

    def test_generated_days_of_each_kind_have_a_bound(self):
        report = self.days("--into", "days", "--stations", 12, "--days", 1)
        for kind in ("plain", "windows", "loose"):
            self.assertRegex(report, rf"\| {kind}, 12 stations \| 1 \| \d+\.\d\d% ")
