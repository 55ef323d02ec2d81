"""Ramp limits in the cone relaxation."""

from itertools import pairwise

from opfstudy.features.ramps.data import Ramps
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import ends
from opfstudy.model.cone.period import Periods


def relax(ramps: Ramps, periods: Periods, network: Network) -> list[str]:
    program, by_unit = periods[0].program, ramps.at(network)
    first_outputs = network.unit_schedule.first_outputs
    least, most = ends(first_outputs.values())
    program.between(least, periods[0].p[list(first_outputs)], most)
    fall, rise = ramps.changes(network)
    for before, period in pairwise(periods):
        program.between(fall[period.row], (period.p - before.p)[list(by_unit)], rise[period.row])
    return []
