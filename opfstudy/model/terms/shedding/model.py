"""What is shed at a bus counts as an injection there, with the load's own Q/P."""

from pyomo.core import quicksum

from opfstudy.grid.network import Network
from opfstudy.model.block import Injection, PeriodBlock
from opfstudy.model.parameters import parameter, point_variables
from opfstudy.model.terms.shedding.data import Shedding, loaded_buses


def add_variables(shedding: Shedding, block: PeriodBlock, network: Network) -> None:
    buses = loaded_buses(network)
    shed = point_variables(block, "shed", buses)
    ratio = parameter(block, "shed_ratio", buses, lambda problem: problem.network.load_ratios[:, buses])
    block.injections += [Injection(i, shed[i], ratio[i] * shed[i]) for i in buses]
    block.rates["shed"] = [network.base_mva * quicksum(shed.values())]
