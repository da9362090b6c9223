"""Other open solvers. Each has a module `with_NAME` whose `solve` turns a model into tours."""

from typing import NamedTuple


class Peer(NamedTuple):
    title: str
    takes_seed: bool  # one that does not is run for the first seed only


PEERS = {
    "hygese": Peer("HGS-CVRP", takes_seed=True),
    "pyvrp": Peer("PyVRP", takes_seed=True),
    "pyvroom": Peer("VROOM", takes_seed=False),
    "ortools": Peer("OR-Tools", takes_seed=False),
}
