"""The L-index: a variable that is at least |1 - U/V| at each load bus, where U is the voltage with no load.

Each bus with no unit has the complex variable drop = (1 - U/V)*, which is zero at the others. With no load, no current
leaves the bus. Each term of its power balance is then multiplied by 1 - drop, at the bus whose voltage drives it.
"""

import numpy as np
from pyomo.core import ConstraintList, Var, quicksum

from opfstudy.grid.network import Network
from opfstudy.grid.voltage_indices import has_unit, load_buses
from opfstudy.model.block import PeriodBlock, Value
from opfstudy.model.branches import pi_section

RANGE = (1e-7, 10.0)  # of the index, which divides its rows. The voltages collapse at about 1.


def rates(block: PeriodBlock, network: Network) -> list[Value]:
    buses = np.flatnonzero(~has_unit(network)).tolist()
    block.drop_real, block.drop_imaginary = real, imaginary = Var(buses), Var(buses)
    block.l_index = index = Var([0], bounds=RANGE)
    block.l_index_rows = rows = ConstraintList()
    block.helpers += [real, imaginary, index]
    for terms in _balance_terms(block, network, buses):
        active, reactive = [p for _, p, _ in terms], [q for _, _, q in terms]
        for k, p, q in (term for term in terms if term[0] in real):
            active += [-p * real[k], q * imaginary[k]]
            reactive += [-q * real[k], -p * imaginary[k]]
        rows.add(quicksum(active) == 0)
        rows.add(quicksum(reactive) == 0)
    for i in np.flatnonzero(load_buses(network)).tolist():
        rows.add((real[i] ** 2 + imaginary[i] ** 2) / index[0] - index[0] <= 0)
    return [index[0]]


def _balance_terms(block: PeriodBlock, network: Network, buses: list[int]) -> list[list[tuple[int, Value, Value]]]:
    """For each of these buses, the terms of the P and Q that enter the network, each with the bus that drives it."""
    terms = {}
    for i in buses:
        bus, square = network.buses[i], block.vm[i] ** 2
        controlled = block.susceptance[i] if bus.susceptance and not bus.injecting else 0.0
        terms[i] = [(i, bus.shunt.real * square, -(bus.shunt.imag + controlled) * square)]
    for k, ends in enumerate(zip(network.from_buses.tolist(), network.to_buses.tolist(), strict=True)):
        if terms.keys() & ends:
            for near, far, (own, mutual) in zip(ends, ends[::-1], pi_section(block, network, k).terms(), strict=True):
                if near in terms:
                    terms[near] += [(near, *own), (far, *mutual)]
    return list(terms.values())
