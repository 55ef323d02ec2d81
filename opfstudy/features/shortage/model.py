"""What is not served is taken off a bus's load, and an overload is added to a branch's ratings. Each has its price."""

import numpy as np
from pyomo.core import NonNegativeReals, Var, quicksum

from opfstudy.features.shortage.data import Shortage
from opfstudy.grid.feature import UNSERVED
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.names import Names
from opfstudy.model.parameters import parameter, point_variables


def add_variables(shortage: Shortage, block: PeriodBlock, network: Network) -> None:
    if buses := shortage.loaded_buses(network):
        unserved = point_variables(block, UNSERVED, buses)
        ratios = dict.fromkeys(buses, 0.0)
        if network.formulation == "ac":
            ratios = parameter(block, "load_ratio", buses, lambda problem: problem.network.load_ratios[:, buses])
        for i in buses:
            block.add_load(i, -unserved[i], -ratios[i] * unserved[i])
        block.penalties.append(shortage.load_price * quicksum(unserved.values()))
    rated = np.flatnonzero(np.isfinite(network.branch_table.column("rating"))).tolist()
    if rated and network.branch_schedule.may_overload:
        block.overload = Var(rated, domain=NonNegativeReals)
        block.helpers.append(block.overload)
        block.overloads.update(block.overload.items())
        block.penalties.append(shortage.overload_price * quicksum(block.overload.values()))


def names(shortage: Shortage, block: PeriodBlock, network: Network) -> Names:
    buses = shortage.loaded_buses(network)
    return {"unserved_mw": {network.buses[i].id: network.base_mva * block.unserved[i] for i in buses}}
