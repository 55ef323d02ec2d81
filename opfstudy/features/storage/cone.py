"""Storage in the cone relaxation."""

import numpy as np

from opfstudy.features.storage.data import Storage
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import ends
from opfstudy.model.cone.period import Periods, share_periods_between_directions


def relax(storage: Storage, periods: Periods, network: Network) -> list[str]:
    program, stores, hours = periods[0].program, storage.at(network), network.period_hours
    retained = np.array([store.retained(hours) for store in stores.values()])
    charge_efficiency = np.array([store.charge_efficiency for store in stores.values()])
    discharge_efficiency = np.array([store.discharge_efficiency for store in stores.values()])
    values, before = (
        storage.values(network),
        program.variables(*ends(store.start or store.energy for store in stores.values())),
    )
    ends_as_it_began = [store.start is None for store in stores.values()]
    program.equal(before[ends_as_it_began], periods[-1].feature_variables["stored"][ends_as_it_began])
    for period, inflow in zip(periods, storage.inflows(network), strict=True):
        charge, discharge, spill, stored = (
            period.feature_variables[name] for name in ("charge", "discharge", "spill", "stored")
        )
        program.equal(period.p[list(stores)], discharge - charge)
        gain = charge_efficiency * charge - discharge * (1 / discharge_efficiency) + inflow - spill
        program.equal(stored, retained * before + hours * gain)
        before = stored
        period.penalties.append(-values[period.row] * stored)
    share_periods_between_directions(storage, periods, network)
    return ["the rule that a store does not charge and discharge at once"] if storage.exclusive_pairs(network) else []
