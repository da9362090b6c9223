"""What tankroute aims for on the public sets, which are known by their folders' names."""

from collections.abc import Callable
from statistics import fmean

from .markdown import hundredths
from .peers import PEERS
from .runs import TANKROUTE
from .scores import Score, Scores, with_threads

PEER_SECONDS = 10
# In so many seconds, tankroute is no worse than any peer in PEER_SECONDS.
AGAINST_PEERS = {"x": 1, "abdulkader": 1, "mixed-fleet": 2, "time-windows": 2, "multi-trip": 2, "depots": 2}
# Set, threads, seconds, and the largest mean gap to the best known.
GAPS = [
    ("x", 1, 10, 0.6),
    ("x", 1, 60, 0.35),
    ("cmt", 1, 1, 0.2),
    ("xxl", 2, 30, 4.0),
    ("mixed-fleet", 1, 2, 0.7),
    ("depots", 1, 2, 0.5),
]
LARGE = "xxl"
MOST_MIB = 500
FIRST_PLAN_SECONDS = 2

# What was measured, and whether it meets the target; None where runs to compare with are missing.
Finding = tuple[str, bool] | None


def judge(scores: Scores) -> list[list[str]]:
    """A row for each target on a set that was run."""
    rows = []

    def add(family: str, solver: str, seconds: float, target: str, test: Callable[[Score], Finding]) -> None:
        if family not in scores.families:
            return
        ours, finding = scores.get(family, solver, seconds), None
        if ours and not ours.all_valid:
            finding = ("stations unserved", False)
        elif ours and len(ours.gaps) == len(scores.problems(family)):
            finding = test(ours)
        verdict = [finding[0], "met" if finding[1] else "**missed**"] if finding else ["", "not measured"]
        rows.append([family, f"{solver} at {seconds} s: {target}", *verdict])

    for family, seconds in AGAINST_PEERS.items():
        add(
            family,
            TANKROUTE,
            seconds,
            f"no worse than any peer at {PEER_SECONDS} s",
            beats_peers(scores, family),
        )
    for family, threads, seconds, most in GAPS:
        add(family, with_threads(threads), seconds, f"at most {most:g}%", gap_within(scores, family, most))
    add(LARGE, with_threads(2), 30, f"under {MOST_MIB} MiB", memory_within)
    add(LARGE, with_threads(2), FIRST_PLAN_SECONDS, "a valid plan, at most 5% late", on_time)
    return sorted(rows, key=lambda row: scores.families.index(row[0]))


def beats_peers(scores: Scores, family: str) -> Callable[[Score], Finding]:
    """Each peer is compared on the problems that it solved; the one that does best there is shown."""

    def test(ours: Score) -> Finding:
        contests = []
        for name, peer in PEERS.items():
            if (theirs := scores.get(family, name, PEER_SECONDS)) and theirs.gaps:
                gap = fmean(ours.gaps[problem] for problem in theirs.gaps)
                text = f"{hundredths(gap)}% against {hundredths(theirs.gap)}% for {peer.title}"
                if len(theirs.gaps) < len(ours.gaps):
                    text += f", on the {len(theirs.gaps)} that it solved"
                contests.append((theirs.gap - gap, text))
        return (min(contests)[1], min(contests)[0] >= -1e-9) if contests else None

    return test


def gap_within(scores: Scores, family: str, most: float) -> Callable[[Score], Finding]:
    return lambda ours: (
        (f"{hundredths(ours.gap)}%", ours.gap <= most) if scores.has_best_known(family) else None
    )


def memory_within(ours: Score) -> Finding:
    peak = max(outcome.peak_mib or 0 for outcome in ours.outcomes)
    return f"{peak:.0f} MiB", peak < MOST_MIB


def on_time(ours: Score) -> Finding:
    longest = max(outcome.seconds or 0 for outcome in ours.outcomes)
    return f"{longest:.2f} s", longest <= 1.05 * FIRST_PLAN_SECONDS
