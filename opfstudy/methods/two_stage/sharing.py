"""Stage II: each station's output shared among its units at least cost, in three ways that agree."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Objective, Suffix, Var, quicksum

from opfstudy.grid.curves import Array
from opfstudy.methods.base import Sharing
from opfstudy.solvers.highs import Highs


class Station(NamedTuple):
    """Blocks of output on offer, and how much must be taken from them."""

    widths: Array
    prices: Array
    output: float


def share(stations: list[Station], way: Sharing) -> list[Array]:
    """How much is taken of each block, by station."""
    return _WAYS[way](stations) if stations else []


def _one_lp(stations: list[Station]) -> list[Array]:
    lp = ConcreteModel()
    widths = {(s, k): width for s, station in enumerate(stations) for k, width in enumerate(station.widths.tolist())}
    lp.taken = Var(list(widths), bounds=lambda _, s, k: (0, widths[s, k]))
    rows = [[lp.taken[s, k] for k in range(len(station.widths))] for s, station in enumerate(stations)]
    lp.output = Constraint(range(len(stations)), rule=lambda _, s: quicksum(rows[s]) == stations[s].output)
    lp.cost = Objective(expr=quicksum(float(stations[s].prices[k]) * x for (s, k), x in lp.taken.items()))
    _solve(lp)
    return [np.array([x.value for x in row]) for row in rows]


def _by_station(stations: list[Station]) -> list[Array]:
    return [_one_lp([station])[0] for station in stations]


def _dantzig_wolfe(stations: list[Station]) -> list[Array]:
    """Column generation (Ali 1990, section 6.4): the stations are the blocks, and the system's balance couples them.

    The first columns load all blocks alike. The master's prices then ask each station for a better one.
    """
    columns = [[station.widths * station.output / station.widths.sum()] for station in stations]
    while True:
        weights, balance, convexity = _master(stations, columns)
        found = False
        for station, own, known in zip(stations, columns, convexity, strict=True):
            (offer,) = _one_lp([station._replace(prices=station.prices - balance)])
            reduced_cost = (station.prices - balance) @ offer - known
            if reduced_cost < -1e-11 * (1 + abs(station.prices @ offer)) and not any(
                np.array_equal(offer, c) for c in own
            ):
                own.append(offer)
                found = True
        if not found:
            return [mix @ np.array(own) for mix, own in zip(weights, columns, strict=True)]


def _master(stations: list[Station], columns: list[list[Array]]) -> tuple[list[Array], float, list[float]]:
    """The best mix of each station's columns, with the prices of the balance and of the mixes (6.8-6.11)."""
    lp = ConcreteModel()
    lp.dual = Suffix(direction=Suffix.IMPORT)
    lp.weight = Var([(s, j) for s, own in enumerate(columns) for j in range(len(own))], domain=NonNegativeReals)
    mixes = [[lp.weight[s, j] for j in range(len(own))] for s, own in enumerate(columns)]
    generated = quicksum(float(columns[s][j].sum()) * weight for (s, j), weight in lp.weight.items())
    # The stations' own rows imply the balance, so it is given the room that rounding needs.
    total = sum(station.output for station in stations)
    lp.balance = Constraint(expr=(total - 1e-7, generated, total + 1e-7))
    lp.mix = Constraint(range(len(stations)), rule=lambda _, s: quicksum(mixes[s]) == 1)
    lp.cost = Objective(expr=quicksum(float(stations[s].prices @ columns[s][j]) * w for (s, j), w in lp.weight.items()))
    _solve(lp)
    weights = [np.array([weight.value for weight in mix]) for mix in mixes]
    return weights, lp.dual.get(lp.balance, 0.0), [lp.dual[row] for row in lp.mix.values()]


def _solve(lp: ConcreteModel) -> None:
    if (outcome := Highs(lp, {}).solve()).ending != "optimal":
        raise ArithmeticError(f"stage II is always feasible, but HiGHS {outcome.detail}")


_WAYS: dict[Sharing, Callable[[list[Station]], list[Array]]] = {
    "one-lp": _one_lp,
    "by-station": _by_station,
    "dantzig-wolfe": _dantzig_wolfe,
}
