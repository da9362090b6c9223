"""Runs summed up by set, solver and budget."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from .peers import PEERS
from .runs import TANKROUTE, VALID, Key, Outcome, Results, mean_by_problem


def with_threads(threads: int) -> str:
    """The name under which tankroute's runs are filed."""
    return TANKROUTE if threads == 1 else f"{TANKROUTE}, {threads} threads"


@dataclass(frozen=True)
class Score:
    outcomes: list[Outcome]
    gaps: dict[str, float]  # by problem, the mean over its valid runs

    @property
    def valid(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.status == VALID]

    @property
    def all_valid(self) -> bool:
        return len(self.valid) == len(self.outcomes)

    @property
    def gap(self) -> float:
        return fmean(self.gaps.values())

    @property
    def seconds(self) -> float:
        return fmean(outcome.seconds or 0 for outcome in self.valid)


class Scores:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.families = list(dict.fromkeys(key.family for key in results.outcomes))
        groups: dict[tuple[str, str, float], list[Key]] = defaultdict(list)
        for key in results.outcomes:
            groups[key.family, key.solver, key.budget].append(key)
        gaps = results.gaps()
        self.scores = {
            group: Score(
                [results.outcomes[key] for key in keys],
                mean_by_problem((key, gaps[key]) for key in keys if key in gaps),
            )
            for group, keys in groups.items()
        }

    def get(self, family: str, solver: str, budget: float) -> Score | None:
        return self.scores.get((family, solver, budget))

    def problems(self, family: str) -> set[str]:
        return {key.problem for key in self.results.outcomes if key.family == family}

    def has_best_known(self, family: str) -> bool:
        return all((family, problem) in self.results.best_known for problem in self.problems(family))

    def budgets(self, family: str) -> list[float]:
        return sorted({budget for name, _, budget in self.scores if name == family})

    def solvers(self, family: str) -> list[str]:
        """tankroute first."""
        present = {solver for name, solver, _ in self.scores if name == family}
        return sorted(present - PEERS.keys()) + [peer for peer in PEERS if peer in present]
