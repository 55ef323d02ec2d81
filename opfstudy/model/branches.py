"""The AC flows at both ends of each branch: stated once, and then written out for each or repeated."""

import cmath
from collections.abc import Iterator
from math import copysign, pi
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import atan, cos, sin, sqrt

from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock, Value
from opfstudy.solvers.compiler.stencils import Instance, Stencil


class Flow(NamedTuple):
    """The power that enters a branch at the bus in this position."""

    bus: int
    p: Value
    q: Value
    squared: Value  # p² + q²


class PiSection(NamedTuple):
    """A branch's variables and data. Each pair is of its from end and its to end."""

    vm: tuple[Value, Value]
    va: tuple[Value, Value]
    size: Value  # of the series admittance
    phase: Value
    own_conductance: tuple[Value, Value]  # of the series admittance and the charging together
    own_susceptance: tuple[Value, Value]
    ratio: Value
    shift: Value
    closed: Value = 1

    def flows(self) -> list[tuple[Value, Value, Value]]:
        """P, Q and P² + Q² at each end (Pourakbari-Kasmaei 2015, 109-112, with a = 1/ratio).

        With series admittance y and charging c, S = (y + c)* u² - y* u w exp(jθ). Here u and w are the
        voltages at the near and the far end of the pi section, and θ is the angle between them.
        A switch multiplies the flows (200-203), so an open branch carries nothing, and its limits hold by themselves.
        """
        flows = []
        for square, mutual, angle, g, b in self._by_end():
            p, q = self.closed * (g * square - mutual * cos(angle)), self.closed * (-b * square - mutual * sin(angle))
            flows.append((p, q, p**2 + q**2))
        return flows

    def terms(self) -> list[tuple[tuple[Value, Value], tuple[Value, Value]]]:
        """At each end, the P and Q of those two terms apart."""
        return [
            (
                (self.closed * g * square, -self.closed * b * square),
                (-self.closed * mutual * cos(angle), -self.closed * mutual * sin(angle)),
            )
            for square, mutual, angle, g, b in self._by_end()
        ]

    def _by_end(self) -> Iterator[tuple[Value, Value, Value, Value, Value]]:
        (at_from, at_to), voltages = self.va, (self.vm[0] / self.ratio, self.vm[1])
        angles = at_from - at_to - (self.shift + self.phase), at_to - at_from + (self.shift - self.phase)
        mutual = self.size * (voltages[0] * voltages[1])
        for near, angle, g, b in zip(voltages, angles, self.own_conductance, self.own_susceptance, strict=True):
            yield near**2, mutual, angle, g, b


def branch_flows(block: PeriodBlock, network: Network) -> list[tuple[Flow, Flow]]:
    """By branch. One with a tap, a phase shifter, a reactance or a switch to decide is always written out."""
    stencil, repeated = _of_every_branch(block, network) if block.model().takes_stencils else (None, [])
    pairs = []
    for k, (branch, f, t) in enumerate(
        zip(network.branches, network.from_buses.tolist(), network.to_buses.tolist(), strict=True)
    ):
        if stencil and not (branch.ratio_range or branch.shift_range or k in block.closed or k in block.reactances):
            at_from, at_to = [[Instance(stencil, each, k) for each in end] for end in repeated]
        else:
            at_from, at_to = map(list, pi_section(block, network, k).flows())
        pairs.append((Flow(f, *at_from), Flow(t, *at_to)))
    return pairs


def pi_section(block: PeriodBlock, network: Network, k: int) -> PiSection:
    branch, f, t = network.branches[k], int(network.from_buses[k]), int(network.to_buses[k])
    size, phase, g, b = _series_admittance(branch.impedance, block.reactances.get(k))
    at_from, at_to = branch.charging
    return PiSection(
        (block.vm[f], block.vm[t]),
        (block.va[f], block.va[t]),
        size=size,
        phase=phase,
        own_conductance=(g + at_from.real, g + at_to.real),
        own_susceptance=(b + at_from.imag, b + at_to.imag),
        ratio=block.ratio[k] if branch.ratio_range else branch.ratio,
        shift=block.shift[k] if branch.shift_range else branch.shift,
        closed=block.closed.get(k, 1),
    )


def _series_admittance(impedance: complex, reactance: Value | None) -> tuple[Value, Value, Value, Value]:
    """Its size, phase, conductance and susceptance. A `reactance` that can change keeps the sign of the branch's."""
    if reactance is None:
        admittance = 1 / impedance
        return *cmath.polar(admittance), admittance.real, admittance.imag
    squared = impedance.real**2 + reactance**2
    phase = atan(impedance.real / reactance) - copysign(pi / 2, impedance.imag)
    return 1 / sqrt(squared), phase, impedance.real / squared, -reactance / squared


def _of_every_branch(block: PeriodBlock, network: Network) -> tuple[Stencil, list[tuple[Any, Any, Any]]]:
    stencil, table, f, t = Stencil(), network.branch_table, network.from_buses, network.to_buses
    series = 1 / table.column("impedance", complex)
    at_from, at_to = series + table.ends("charging", complex)
    section = PiSection(
        vm=(stencil.variable(block.vm, f), stencil.variable(block.vm, t)),
        va=(stencil.variable(block.va, f), stencil.variable(block.va, t)),
        size=stencil.number(abs(series)),
        phase=stencil.number(np.angle(series)),
        own_conductance=(stencil.number(at_from.real), stencil.number(at_to.real)),
        own_susceptance=(stencil.number(at_from.imag), stencil.number(at_to.imag)),
        ratio=stencil.number(table.column("ratio")),
        shift=stencil.number(table.column("shift")),
    )
    return stencil, section.flows()
