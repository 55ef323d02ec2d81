"""shortage.csv, the totals of a run, and the warnings that they give."""

from collections.abc import Iterator
from math import inf

import numpy as np

from opfstudy.errors import counted
from opfstudy.features.reserves.data import Reserves
from opfstudy.features.shortage.data import Shortage
from opfstudy.features.tables import Cells, Plot, Row
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import short
from opfstudy.grid.solution import Solution

TOTALS = (
    ("unserved_mwh", "Unserved (MWh)"),
    ("reserve_short_mwh", "Reserve short (MWh)"),
    ("overload_mwh", "Overload (MWh)"),
    ("shortage_cost", "Cost of shortage"),
)
PLOTS = (Plot("unserved", "Unserved load", table="shortage", column="unserved_mw", unit="MW"),)
_WORDS = {"unserved": "of load are not served", "reserve_short": "of reserve are not held", "overload": "pass ratings"}


def _amounts(shortage: Shortage, network: Network, point: Point) -> dict[str, tuple[Array, list[object]]]:
    """In MW, by period and by the elements that are listed beside them."""
    reserves, unserved = Reserves.of(network), shortage.unserved(point)
    lacking = reserves.shortfalls(network, point) if reserves.short_price < inf else np.zeros((len(point.p), 0))
    found: dict[str, tuple[Array, list[object]]] = {
        "unserved": (np.where(unserved > TOLERANCE, unserved, 0.0), list(network.buses)),
        "reserve_short": (lacking, [f"'{each}'" for each in reserves.in_order(network)]),
        "overload": (shortage.overloaded(network, point), list(network.branches)),
    }
    return {name: (network.base_mva * amounts, elements) for name, (amounts, elements) in found.items()}


def table(shortage: Shortage, solution: Solution, point: Point) -> Cells:
    amounts = _amounts(shortage, solution.problem.network, point)
    sums = {f"{name}_mw": mw.sum(axis=1, keepdims=True) for name, (mw, _) in amounts.items()}
    return Cells([{"id": "system"}], {**sums, "binding": sum(sums.values()) > 0})


def bus_columns(shortage: Shortage, network: Network, point: Point) -> dict[str, Array]:
    return {"unserved_mw": _amounts(shortage, network, point)["unserved"][0]} if shortage.load_price < inf else {}


def totals(shortage: Shortage, network: Network, point: Point) -> Row:
    amounts = _amounts(shortage, network, point).items()
    energies = {f"{name}_mwh": network.period_hours * float(mw.sum()) for name, (mw, _) in amounts}
    prices = shortage.load_price, shortage.reserve_price, shortage.overload_price
    cost = sum(price * mwh for price, mwh in zip(prices, energies.values(), strict=True) if mwh) / network.base_mva
    return energies | {"shortage_cost": cost}


def warnings(shortage: Shortage, network: Network, point: Point) -> Iterator[str]:
    for name, (mw, elements) in _amounts(shortage, network, point).items():
        if mw.any():
            period, n = divmod(int(mw.argmax()), mw.shape[1])
            how_often = f", in {counted(int(mw.any(axis=1).sum()), 'period')}" if network.periods > 1 else ""
            worst = f"The most is {short(mw.max())} MW, at {elements[n]}{network.in_period(period)}."
            yield f"{short(network.period_hours * mw.sum())} MWh {_WORDS[name]}{how_often}. {worst}"


def assumptions(shortage: Shortage, network: Network) -> Iterator[tuple[str, str]]:
    titles = ("Unserved load", "Reserve that is short", "Overload")
    for title, price in zip(titles, vars(shortage).values(), strict=True):
        yield title, f"costs {price / network.base_mva:,.6g} per MWh" if price < inf else "is not allowed"
