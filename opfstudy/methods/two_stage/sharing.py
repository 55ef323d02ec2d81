"""Stage II: each station's output shared among its units at least cost, in three ways that agree."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Var, quicksum
from scipy.sparse import csc_array, vstack

from opfstudy.grid.curves import Array
from opfstudy.methods.base import Sharing
from opfstudy.solvers.base import Outcome
from opfstudy.solvers.decomposition import DantzigWolfe, LinearProgram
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
    _require_optimum(Highs(lp, {}).solve())
    return [np.array([x.value for x in row]) for row in rows]


def _by_station(stations: list[Station]) -> list[Array]:
    return [_one_lp([station])[0] for station in stations]


def _dantzig_wolfe(stations: list[Station]) -> list[Array]:
    """The stations are the blocks, and the system's balance couples them (Ali 1990, figure 6.9)."""
    sizes = [len(station.widths) for station in stations]
    owners = np.repeat(np.arange(len(stations)), sizes)
    widths = np.concatenate([station.widths for station in stations])
    outputs = np.array([station.output for station in stations])
    # The stations' own rows imply the balance, so it is given the room that rounding needs.
    balance = outputs.sum() + np.array([[-1e-7], [1e-7]])
    own_rows = csc_array((np.ones(len(owners)), (owners, np.arange(len(owners)))))
    program = LinearProgram(
        cost=np.concatenate([station.prices for station in stations]),
        matrix=csc_array(vstack([own_rows, np.ones((1, len(owners)))])),
        rows=np.hstack([[outputs, outputs], balance]),
        bounds=np.array([np.zeros_like(widths), widths]),
    )
    answer = DantzigWolfe({}).solve(program, owners)
    _require_optimum(answer.outcome)
    return np.split(answer.x, np.cumsum(sizes)[:-1])


def _require_optimum(outcome: Outcome) -> None:
    if outcome.ending != "optimal":
        raise ArithmeticError(f"stage II is always feasible, but HiGHS {outcome.detail}")


_WAYS: dict[Sharing, Callable[[list[Station]], list[Array]]] = {
    "one-lp": _one_lp,
    "by-station": _by_station,
    "dantzig-wolfe": _dantzig_wolfe,
}
