"""The water of each reservoir, followed from period to period, and each plant's output against its formula."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from opfstudy.features.hydro.data import DISCHARGE, SPILL, VOLUME, Hydro
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short

_NAMES = {VOLUME: "volume", DISCHARGE: "discharge", SPILL: "spill"}


def residuals(hydro: Hydro, network: Network, point: Point) -> Iterator[Residuals]:
    plants, groups, volume = hydro.plants, network.variable_groups, point[VOLUME]

    def limit_words(name: str, period: int, n: int, size: float) -> Violation:
        low, high = groups[name].limits[:, period, n]
        side, limit = ("below", low) if point[name][period, n] < low else ("above", high)
        amount, limit = size * plants[n].size, limit * plants[n].size
        return Violation(amount, "water", f"{plants[n]} needs a {_NAMES[name]} {short(amount)} {side} its {limit:g}")

    def output_words(period: int, column: int, size: float) -> Violation:
        mw = size * network.base_mva
        return Violation(mw, "MW", f"{running[column]} is {short(mw)} MW off the output that its water gives")

    for name, word in _NAMES.items():
        sizes = outside(point[name], groups[name].limits)
        yield Residuals(f"{word} limit", plants, sizes, partial(limit_words, name))
    releases = point[DISCHARGE] + point[SPILL]
    gained = np.diff(volume, axis=0, prepend=0.0) + network.period_hours * (
        releases - hydro.arrivals(network, releases)
    )
    yield Residuals("water balance", plants, outside(gained, hydro.from_outside(network)))
    units = hydro.units(network)
    running, by_formula = [plants[n] for n in units], hydro.outputs(network, point)[:, list(units)]
    yield Residuals("output formula", running, abs(point.p[:, list(units.values())] - by_formula), output_words)
