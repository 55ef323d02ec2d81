"""A cascade in the cone relaxation. Each output lies between planes above and below its curve."""

import numpy as np

from opfstudy.features.hydro.data import DISCHARGE, SPILL, VOLUME, Hydro
from opfstudy.grid.network import Network
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.period import Periods

TANGENTS = (5, 21)  # over the volume, and over the discharge


def relax(hydro: Hydro, periods: Periods, network: Network) -> list[str]:
    program, count = periods[0].program, len(hydro.plants)
    releases = [period.feature_variables[DISCHARGE] + period.feature_variables[SPILL] for period in periods]
    before = Affine.constant(np.zeros(count))
    for t, (least, most) in enumerate(hydro.from_outside(network).transpose(1, 0, 2)):
        leaving, volume = releases[t], periods[t].feature_variables[VOLUME]
        for upper, lower, lag, share in (route for route in hydro.routes(network) if route[2] <= t):
            leaving -= (share * releases[t - lag][[upper]]).summed([lower], count)
        program.between(least, volume - before + network.period_hours * leaving, most)
        before = volume
    for n, g in hydro.units(network).items():
        curve, ranges = hydro.plants[n].output, (hydro.plants[n].volume, hydro.plants[n].discharge)
        for sign, planes in ((1.0, curve.planes_above(ranges, TANGENTS)), (-1.0, list(curve.planes_below(ranges)))):
            constants, by_volume, by_discharge = np.transpose([(constant, *slopes) for constant, slopes in planes])
            for period in (period for period in periods if not network.absent[period.row, g]):
                volume, discharge = (period.feature_variables[name][[n] * len(planes)] for name in (VOLUME, DISCHARGE))
                above = period.p[[g] * len(planes)] - by_volume * volume - by_discharge * discharge - constants
                program.at_most(sign * above, 0.0)
    return [] if all(plant.output.is_linear for plant in hydro.plants) else ["the output of the hydro plants"]
