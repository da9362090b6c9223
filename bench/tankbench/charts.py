"""The charts, as SVG that is the same for the same figures."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from .peers import PEERS
from .runs import TANKROUTE
from .scores import Scores

# Okabe and Ito's colours, which the colour-blind can tell apart. The first is tankroute's.
COLOURS = ["#D55E00", "#0072B2", "#009E73", "#CC79A7", "#666666"]
MORE_THREADS = "#E69F00"
MARKERS = "osD^v"
GAP_TICKS = [-2, -1, -0.5, 0, 0.5, 1, 2, 5, 10, 20, 50, 100]
PLAIN = FuncFormatter(lambda value, _: f"{value:g}")

matplotlib.rc("svg", hashsalt="tankroute")
matplotlib.rc("font", size=9)
matplotlib.rc(
    "axes", edgecolor="#BBBBBB", grid=True, axisbelow=True, titlelocation="left", titleweight="bold"
)
matplotlib.rc("axes.spines", top=False, right=False)
matplotlib.rc("grid", color="#ECECEC")
matplotlib.rc("xtick", color="#BBBBBB", labelcolor="#444444")
matplotlib.rc("ytick", color="#BBBBBB", labelcolor="#444444")
matplotlib.rc("legend", frameon=False)


def gap_against_time(scores: Scores, path: Path) -> None:
    columns = min(3, len(scores.families))
    rows = math.ceil(len(scores.families) / columns)
    figure = Figure(figsize=(max(6.5, 3.3 * columns), 2.7 * rows + 0.9), layout="constrained")
    for number, family in enumerate(scores.families, 1):
        draw_family(figure.add_subplot(rows, columns, number), scores, family)
    figure.supxlabel("Seconds taken. A hollow mark leaves out runs without a full plan.", fontsize=9)
    figure.supylabel("Mean gap (lower is better)", fontsize=9)
    save(figure, path)


def draw_family(axes: Axes, scores: Scores, family: str) -> None:
    for solver in scores.solvers(family):
        points = [
            s for budget in scores.budgets(family) if (s := scores.get(family, solver, budget)) and s.gaps
        ]
        if not points:
            continue
        points.sort(key=lambda point: point.seconds)
        rank = 1 + list(PEERS).index(solver) if solver in PEERS else 0
        colour = COLOURS[rank] if rank or solver == TANKROUTE else MORE_THREADS
        (line,) = axes.plot(
            [point.seconds for point in points], [point.gap for point in points], color=colour
        )
        line.set(marker=MARKERS[rank], markersize=5, linewidth=1.4 if rank else 2.6, zorder=2 if rank else 3)
        line.set_label(PEERS[solver].title if rank else solver)
        for point in points:
            if not point.all_valid:
                axes.plot(point.seconds, point.gap, MARKERS[rank], color=colour, mfc="white", ms=5, zorder=4)
    axes.set_title(family if scores.has_best_known(family) else f"{family} (to the best found)")
    axes.set_xscale("log")
    (left, right), shortest = axes.get_xlim(), min(scores.budgets(family))
    axes.set_xlim(min(left, 0.8 * shortest), max(right, 2.5 * shortest))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(PLAIN)
    axes.xaxis.set_minor_locator(NullLocator())
    # Linear near zero, where the good solvers are, and logarithmic above.
    axes.set_yscale("symlog", linthresh=1, linscale=0.6)
    gaps = [score.gap for (name, *_), score in scores.scores.items() if name == family and score.gaps]
    axes.set_yticks(GAP_TICKS, [f"{tick:g}%" for tick in GAP_TICKS])
    axes.set_ylim(min([0, *gaps]) - 0.08, 1.25 * max([0.5, *gaps]))


def times_by_problem(seconds: Mapping[str, Sequence[float]], sizes: Sequence[int], path: Path) -> None:
    """The paper's Figure 1, on a logarithmic scale."""
    figure = Figure(figsize=(8.5, 4), layout="constrained")
    axes = figure.add_subplot()
    for (label, times), colour, marker in zip(seconds.items(), COLOURS, MARKERS, strict=False):
        axes.plot(range(1, len(times) + 1), times, marker=marker, ms=4, lw=1.2, color=colour, label=label)
    for size in sorted(set(sizes)):
        axes.axvline(sizes.index(size) + 0.5, color="#BBBBBB", linewidth=0.8)
        axes.text(sizes.index(size) + 0.8, 1.01, f"{size} stations", transform=axes.get_xaxis_transform())
    axes.set(yscale="log", xlabel="Problem", ylabel="Seconds", xlim=(0.5, len(sizes) + 0.5))
    axes.yaxis.set_major_formatter(PLAIN)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid(False, axis="x")
    save(figure, path)


def save(figure: Figure, path: Path) -> None:
    lines: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        lines |= dict(zip(labels, handles, strict=True))
    if lines:
        figure.legend(list(lines.values()), list(lines), loc="outside upper center", ncols=len(lines))
    figure.savefig(path, metadata={"Date": None, "Creator": None})
