"""The energy of a pandapower net's controllable storage."""

from math import inf
from typing import Any

from opfstudy.errors import enumerated
from opfstudy.features.storage.data import Storage, Store
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range
from opfstudy.readers.pandapower.cells import cell, in_service
from opfstudy.readers.pandapower.sources import Source

SELF_DISCHARGE = "self-discharge_percent_per_day"


def from_pandapower(network: Network, source: Source) -> Network:
    """A store whose energy data make no sense stays a plain unit, as it is for pandapower itself."""
    stores: dict[Id, Store] = {}
    unlimited, fixed = [], []
    for index, row in in_service(source.net, "storage").iterrows():
        if (name := f"storage {index}") not in network.unit_position:
            fixed.append(name)
        elif store := _store(row, network.base_mva):
            stores[name] = store
        else:
            unlimited.append(name)
    if fixed:
        network = network.noted(
            f"Not controllable, so it keeps its power, whatever energy that takes: {enumerated(fixed)}."
        )
    if unable := [name for name in stores if network.generators[network.unit_position[name]].p.low >= 0]:
        network = network.noted(f"It cannot charge, since its max_p_mw is not above zero: {enumerated(unable)}.")
    if unlimited:
        cause = "No sound min_e_mwh, max_e_mwh, soc_percent and efficiency, so the energy is not limited"
        network = network.warned(f"{cause}: {enumerated(unlimited)}.")
    return network.with_feature(Storage(stores)) if stores else network


def _store(row: Any, base: float) -> Store | None:
    """SimBench adds an efficiency, which it writes as a share whatever the column's name says, and a self-discharge."""
    low, high, percent = cell(row, "min_e_mwh", 0.0), cell(row, "max_e_mwh", inf), cell(row, "soc_percent", None)
    initial = low if percent is None else high * percent / 100
    efficiency, daily_loss = cell(row, "efficiency_percent", 1.0), cell(row, SELF_DISCHARGE, 0.0) / 100
    efficiency = efficiency / 100 if efficiency > 1 else efficiency
    if not (0 <= low <= initial <= high < inf and 0 < efficiency <= 1 and 0 <= daily_loss < 1):
        return None
    return Store(
        Range(float(low / base), float(high / base)),
        charge_efficiency=float(efficiency),
        discharge_efficiency=float(efficiency),
        standing_loss=float(1 - (1 - daily_loss) ** (1 / 24)),
        start=None if percent is None else Range.point(float(initial / base)),
        needs_schedule=True,
    )


def to_pandapower(net: Any, network: Network, point: Point, t: int) -> dict[Id, complex]:
    """Set each state of charge to that at the period's end. Stores are units, so they inject nothing further."""
    for n, (g, store) in enumerate(Storage.of(network).at(network).items()):
        name, table = str(network.generators[g].id), net.storage
        added = table.index[(table.name == name) & table.max_e_mwh.isna()]
        table.loc[added, "min_e_mwh"], table.loc[added, "max_e_mwh"] = store.energy.times(network.base_mva)
        for index in added if len(added) else [each for each in table.index if f"storage {each}" == name]:
            if table.max_e_mwh[index]:
                table.at[index, "soc_percent"] = 100 * point["stored"][t, n] * network.base_mva / table.max_e_mwh[index]
    return {}
