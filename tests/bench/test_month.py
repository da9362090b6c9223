"""`bench/run month`: chosen orders keep the tanks filled, for less than a reorder rule."""

from harness import BenchTest


class Month(BenchTest):
    def test_chosen_orders_cost_less_than_the_rule_and_always_fit(self):
        self.bench("month", "--networks", 1, "--stations", 14, "--days", 7, "--out", "out")
        lines = (self.folder / "out/month.md").read_text().splitlines()
        chosen, rule = (line.replace("%", "").split("|")[3:6] for line in lines if line.startswith("| Whole"))
        self.assertEqual([int(count) for count in chosen[1:]], [0, 0])
        self.assertLess(float(chosen[0]), float(rule[0]))
