"""Σ P(t) of the new units = capacity, or export(t) ≥ capacity, in every period."""

from pyomo.core import ConstraintList, is_potentially_variable, quicksum

from opfstudy.grid.elements import Area
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock, Value
from opfstudy.model.build import active_flows
from opfstudy.model.limits import RULE, limit_rows
from opfstudy.model.parameters import shared_variables
from opfstudy.model.terms.capacity.data import CAPACITY, FirmCapacity


def add_constraints(firm: FirmCapacity, block: PeriodBlock, network: Network) -> None:
    capacity = shared_variables(block, CAPACITY, [0])[0]
    block.rates[CAPACITY], block.carried = [capacity], ConstraintList()
    if firm.exporter:
        block.carried.add(_export(firm.exporter, block, network) - capacity >= 0)
    else:
        block.carried.add(quicksum(block.p[g] for g in firm.positions(network)) - capacity == 0)
    rows = limit_rows(block, "bystanders", RULE)
    for export in (_export(area, block, network) for area in firm.bystanders):
        if is_potentially_variable(export):
            rows.add((0.0, export, 0.0))


def _export(area: Area, block: PeriodBlock, network: Network) -> Value:
    branches = (
        ((each.from_bus, each.to_bus), active_flows(block, network, k)) for k, each in enumerate(network.branches)
    )
    links = (((link.from_bus, link.to_bus), flows) for link, flows in zip(network.links, block.link_flows, strict=True))
    return quicksum(
        flows[end]
        for buses, flows in (*branches, *links)
        for end in (0, 1)
        if buses[end] in area.buses and buses[1 - end] not in area.buses
    )
