"""Figures from Kaabachi, Yahyaoui, Dekdouk and Krichen's tables."""

from typing import NamedTuple


class Shape(NamedTuple):
    stations: int
    qmax: int
    products: int
    ratio: float


# Table 2: stations, Qmax and products, then the ratio L of each problem. Qc is always Qmax over the products.
_RATIOS = {
    (5, 1800, 2): [89.4, 107.2],
    (5, 2100, 2): [101.1, 98.6],
    (5, 2400, 3): [106.0, 86.1, 111.9, 92.6],
    (5, 1800, 3): [82.8, 84.3],
    (5, 2100, 3): [90.4, 85.9],
    (10, 1800, 2): [20.1, 20.1],
    (10, 2100, 2): [23.3, 23.3],
    (10, 2400, 3): [26.7, 25.7, 26.7, 26.7],
    (10, 1800, 3): [22.2, 22.2],
    (10, 2100, 3): [25.9, 25.9],
    (15, 1800, 2): [20.0, 20.1],
    (15, 2100, 2): [20.1, 23.3],
    (15, 2400, 2): [26.7, 26.7],
    (15, 2400, 3): [25.7, 25.5],
    (15, 1800, 3): [20.0, 20.1],
    (15, 2100, 3): [22.5, 22.4],
}
TABLE_2 = [Shape(*sizes, ratio) for sizes, ratios in _RATIOS.items() for ratio in ratios]


class Costs(NamedTuple):
    memetic: float
    tabu: float
    genetic: float
    best_known: float


# Table 3 by the number of the CMT problem, with the best known cost of the classic problem.
TABLE_3 = {
    1: Costs(524.6, 524.6, 548.284, 524.61),
    2: Costs(842.7, 851.8, 879.026, 835.26),
    3: Costs(853.2, 835.2, 847.190, 826.14),
    4: Costs(1070.9, 1055.1, 1079.730, 1028.42),
    5: Costs(1330.3, 1348.8, 1345.200, 1291.29),
    7: Costs(928.1, 937.1, 990.923, 909.68),
    8: Costs(892.2, 894.5, 892.292, 865.94),
    9: Costs(1199.86, 1184.2, 1199.872, 1162.55),
    11: Costs(1044.65, 1043.8, 1043.741, 1042.11),
    12: Costs(819.6, 822.0, 819.652, 819.56),
}
