"""Stage I cut into blocks for Dantzig-Wolfe decomposition (Ali 1990, section 6.5)."""

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import ConcreteModel

from opfstudy.grid.network import Network

USUAL_BLOCKS = 2


def bus_blocks(network: Network, count: int | None) -> list[int]:
    """The block of each bus: its area, unless a count is given or there are no areas.

    Otherwise the buses are cut, in their order, into runs of equal length. That is the thesis's cut of the
    staircase matrix into bands, for which it gives no places.
    """
    if count is None and network.areas:
        names = list(dict.fromkeys(network.area_of.values()))
        return [names.index(network.area_of[bus.id]) for bus in network.buses]
    size = len(network.buses)
    return (np.arange(size) * min(count or USUAL_BLOCKS, size) // size).tolist()


def variable_blocks(model: ConcreteModel, network: Network, count: int | None) -> ComponentMap:
    """Voltages, shunts and outputs are in the block of their bus, and taps in that of their branch's from end."""
    of_buses = np.array(bus_blocks(network, count))
    by_name = {
        **dict.fromkeys(("vm", "va", "susceptance"), of_buses),
        **dict.fromkeys(("p", "q"), of_buses[network.unit_buses]),
        **dict.fromkeys(("ratio", "shift"), of_buses[network.from_buses]),
    }
    return ComponentMap(
        (variable, int(blocks[index]))
        for period in model.period.values()
        for name, blocks in by_name.items()
        for index, variable in period.component(name).items()
    )
