"""A store starts with its energy in an earlier run. Within that run's periods, it also ends with no less."""

from dataclasses import replace
from math import inf

import numpy as np

from opfstudy.features.earlier import Earlier
from opfstudy.features.storage.data import Storage
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range

TABLES = ("storage",)


def continued(storage: Storage, network: Network, earlier: Earlier) -> Network:
    for unit, store in storage.by_unit.items():
        if (energies := earlier.column("storage", "energy_mwh").get(str(unit))) is None:
            continue
        if earlier.first or store.start is None:  # a cyclic store began as it ended
            store = replace(
                store, start=Range.point(float(np.clip(energies[earlier.first - 1] / network.base_mva, *store.energy)))
            )
        if (mwh := earlier.at_the_end("storage", "energy_mwh", unit)) is not None:
            store = replace(store, final=Range(min(mwh / network.base_mva, store.energy.high) - TOLERANCE / 10, inf))
        storage = storage.with_unit(unit, store)
    return network.with_feature(storage)
