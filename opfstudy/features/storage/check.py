"""The residuals of each store's power limits, state of charge and energy balance."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.storage.data import Storage
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short


def residuals(storage: Storage, network: Network, point: Point) -> Iterator[Residuals]:
    by_position, groups, base = storage.at(network), storage.variable_groups(network), network.base_mva
    units, stores = [network.generators[g] for g in by_position], list(by_position.values())
    stored = point["stored"]

    def energy_words(period: int, n: int, size: float) -> Violation:
        low, high = groups["stored"].limits[:, period, n]
        mwh = size * base
        if stored[period, n] > high and high < stores[n].energy.high:
            text = f"holds {short(mwh)} MWh more than the {high * base:g} that it may end with"
        elif stored[period, n] > high:
            text = f"needs room for {short(mwh)} MWh more than the {high * base:g} that it may hold"
        elif low > stores[n].energy.low:
            text = f"is {short(mwh)} MWh short of the {low * base:g} that it must end with"
        else:
            text = f"needs {short(mwh)} MWh more than it holds"
        return Violation(mwh, "MWh", f"{units[n]} {text}")

    yield Residuals("energy limit", units, outside(stored, groups["stored"].limits), energy_words)
    for name in ("charge", "discharge", "spill"):
        yield Residuals(f"{name} limit", units, outside(point[name], groups[name].limits))
    yield Residuals("net output", units, abs(point.p[:, list(by_position)] - point["discharge"] + point["charge"]))
    starts = np.transpose([store.start or (last, last) for store, last in zip(stores, stored[-1], strict=True)])
    before = np.array([np.vstack([start, stored[:-1]]) for start in starts])
    retained = [store.retained(network.period_hours) for store in stores]
    yield Residuals("energy balance", units, outside(storage.energy_left(network, point), before * retained))
