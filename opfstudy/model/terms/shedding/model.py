"""What is shed at a bus is taken off its load, with the load's own Q/P."""

from pyomo.core import quicksum

from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter, point_variables
from opfstudy.model.terms.shedding.data import Shedding, loaded_buses


def add_variables(shedding: Shedding, block: PeriodBlock, network: Network) -> None:
    buses = loaded_buses(network)
    shed = point_variables(block, "shed", buses)
    ratio = parameter(block, "shed_ratio", buses, lambda problem: problem.network.load_ratios[:, buses])
    for i in buses:
        block.add_load(i, -shed[i], -ratio[i] * shed[i])
    block.rates["shed"] = [network.base_mva * quicksum(shed.values())]
