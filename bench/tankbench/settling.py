"""Generated tanker days: how soon the search settles."""

from argparse import Namespace

from .command import Json, Tankroute, scratch
from .markdown import machine, progress, publish, table


def run(options: Namespace) -> None:
    tankroute = Tankroute(options.binary)
    settling = []
    for seed in range(1, options.seeds + 1):
        progress(f"day {seed}")
        with scratch() as folder:
            day = tankroute.generate(
                folder / "day.json", "--tankers", *options.generate.split(), "--seed", seed
            )
            short, long = (
                tankroute.solve(day, "--time", seconds, "--threads", 1).plan
                for seconds in (options.short, options.time)
            )
            settling.append([seed, *compared(short, long)])
    publish(
        options.out / "settling.md",
        "# Settling",
        f"Machine: {machine()}.",
        f"## `generate --tankers {options.generate}`, on one thread",
        table(["Day", f"{options.short:g} s", f"{options.time:g} s", "Difference"], settling),
    )


def compared(plan: Json, reference: Json) -> list[str]:
    def cost(it: Json) -> str:
        return f"{it['cost']:,.1f}" + (f", {len(it['unserved'])} unserved" if it["unserved"] else "")

    return [cost(plan), cost(reference), f"{100 * (plan['cost'] / reference['cost'] - 1):+z.2f}%"]
