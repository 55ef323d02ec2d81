"""Each unit ramps from its output in an earlier run."""

from dataclasses import replace

from opfstudy.features.earlier import Earlier
from opfstudy.features.ramps.data import Ramps
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE


def continued(ramps: Ramps, network: Network, earlier: Earlier) -> Network:
    for g, ramp in ramps.at(network).items():
        unit = network.generators[g]
        if (mw := earlier.before("generators", "p_mw", unit.id)) is None or ramp.per_hour == FREE:
            continue
        output, on = mw / network.base_mva, earlier.before("generators", "on", unit.id)
        is_off = on == 0 or (abs(output) < TOLERANCE and unit.p.low > 0)
        ramps = ramps.with_unit(unit.id, replace(ramp, initial=None if is_off else min(output, unit.p.high)))
    return network.with_feature(ramps)
