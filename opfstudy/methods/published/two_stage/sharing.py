"""Stage II: each station's output shared among its units at least cost, by three methods that agree."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from opfstudy.grid.curves import Array
from opfstudy.methods.base import Sharing
from opfstudy.solvers.compiler.linear import LinearProgram
from opfstudy.solvers.highs import TIGHT, Highs
from opfstudy.solvers.slp.decomposition import DantzigWolfe


class Station(NamedTuple):
    """Blocks of output on offer, and how much must be taken from them."""

    widths: Array
    prices: Array
    output: float


def share(stations: list[Station], method: Sharing) -> list[Array]:
    """How much is taken of each block, by station."""
    if not stations or (method == "by-station" and len(stations) > 1):
        return [share([station], method)[0] for station in stations]
    sizes = [len(station.widths) for station in stations]
    owners = np.repeat(np.arange(len(stations)), sizes)
    widths = np.concatenate([station.widths for station in stations])
    outputs = np.array([station.output for station in stations])
    program = LinearProgram(
        matrix=csr_array((np.ones(len(owners)), (owners, np.arange(len(owners))))),
        bounds=np.array([np.zeros_like(widths), widths]),
        limits=np.array([outputs, outputs]),
        costs=np.concatenate([station.prices for station in stations]),
    )
    if method == "dantzig-wolfe":
        result, taken, _ = DantzigWolfe({}).solve(_with_the_balance(program), owners)
    else:
        result, taken = (highs := Highs(TIGHT).load(program)).run(), highs.x
    if result.termination != "optimal":
        raise ArithmeticError(f"stage II is always feasible, but HiGHS {result.detail}")
    return np.split(taken, np.cumsum(sizes)[:-1])


def _with_the_balance(program: LinearProgram) -> LinearProgram:
    """The stations are the blocks, and the system's balance couples them (Ali 1990, figure 6.9).

    The stations' own rows imply the balance, so it is given the room that rounding needs.
    """
    balance = program.limits[0].sum() + np.array([[-1e-7], [1e-7]])
    matrix = csr_array(vstack([program.matrix, np.ones((1, len(program.costs)))]))
    return program._replace(matrix=matrix, limits=np.hstack([program.limits, balance]))
