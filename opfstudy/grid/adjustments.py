"""Taps and switched shunts that keep a voltage within a band, and the steps that bring it nearer."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, floor
from typing import Literal, NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Adjustable
from opfstudy.grid.factorised import Factorised
from opfstudy.grid.flows import branch_admittances, branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range

BAND_TOLERANCE = 1e-7  # per unit: a voltage so near to its band is within it
LEAST_EFFECT = 1e-4  # per unit: a device whose whole range moves its voltage by less stays where it is
DAMPING = 0.9  # so that a device with no steps nears the edge of its band from outside, and does not pass it
_SAME_STEP = 1e-3  # of a step: a setting so near to a position is at it, since files round their numbers


class BandControl(NamedTuple):
    name: str
    variable: Literal["ratio", "susceptance"]
    place: int  # of its branch or its bus
    device: Adjustable
    bus: int  # the position of the regulated one
    band: Range

    def excess(self, voltage: float) -> float:
        """How far the voltage lies above the band, or below zero how far beneath it."""
        excess = voltage - min(max(voltage, self.band.low), self.band.high)
        return excess if abs(excess) > BAND_TOLERANCE else 0.0

    def next_setting(self, setting: float, voltage: float, slope: float) -> float:
        """One step on, if that brings the voltage nearer to the band. Without steps it goes to the band's edge."""
        (low, high), excess = self.device.limits, self.excess(voltage)
        if not excess or abs(slope) * (high - low) < LEAST_EFFECT:
            return setting
        if self.device.steps or self.device.positions:
            moved = _neighbour(self.device, setting, is_up=excess * slope < 0)
        else:
            moved = min(max(setting - DAMPING * excess / slope, low), high)
        return moved if abs(self.excess(voltage + slope * (moved - setting))) < abs(excess) else setting


def _neighbour(device: Adjustable, setting: float, is_up: bool) -> float:
    low, high = device.limits
    if device.positions:
        margin = _SAME_STEP * min(device.steps, default=0.0)
        if is_up:
            return min((each for each in device.positions if each > setting + margin), default=setting)
        return max((each for each in device.positions if each < setting - margin), default=setting)
    step = min(device.steps)
    count = (setting - low) / step
    count = floor(count + _SAME_STEP) + 1 if is_up else ceil(count - _SAME_STEP) - 1
    return min(max(low + count * step, low), high)


def band_controls(network: Network, variables: tuple[str, ...]) -> Iterator[BandControl]:
    """Those that are controls within the case's own range, and whose regulated bus is in service."""
    devices: list[tuple[str, Literal["ratio", "susceptance"], int, Adjustable | None, Range | None]] = [
        (str(each), "ratio", k, each.tap_changer, each.ratio_range) for k, each in enumerate(network.branches)
    ]
    for i, bus in enumerate(network.buses):
        devices.append((f"the shunt at {bus}", "susceptance", i, bus.switched_shunt, bus.susceptance))
    for name, variable, place, device, limits in devices:
        if variable not in variables or not device or device.limits != limits or device.regulated_bus is None:
            continue
        if device.band and device.regulated_bus in network.position:
            yield BandControl(name, variable, place, device, network.position[device.regulated_bus], device.band)


def stepped(network: Network, point: Point, controls: list[BandControl], jacobian: Factorised) -> Point | None:
    """The solved point of one period with each control's next setting, or None if none moves.

    The controls take turns, and each sees what those before it will do to its voltage.
    """
    if jacobian.factors is None:
        return None
    causes = _power_slopes(network, point, controls)
    causes[jacobian.fixed] = 0.0
    slopes = -jacobian.factors.solve(causes)[jacobian.size :]
    if jacobian.remote:
        slopes[jacobian.remote.targets] = 0.0
    vm, moved = point.vm[0].copy(), replace(point, ratio=point.ratio.copy(), susceptance=point.susceptance.copy())
    for control, slope in zip(controls, slopes.T, strict=True):
        setting = point[control.variable].item(0, control.place)
        new = control.next_setting(setting, vm.item(control.bus), slope.item(control.bus))
        moved[control.variable][0, control.place] = new
        vm += slope * (new - setting)
    has_moved = (moved.ratio != point.ratio).any() or (moved.susceptance != point.susceptance).any()
    return moved if has_moved else None


def _power_slopes(network: Network, point: Point, controls: list[BandControl]) -> Array:
    """How the active and then the reactive power that leaves each bus rises with each control, at fixed voltages."""
    vm, slopes = point.vm[0], np.zeros((len(network.buses), len(controls)), dtype=complex)
    at_from, at_to = branch_flows(network, point).power[:, 0]
    yff, _, _, ytt = (each[0] for each in branch_admittances(network, point))
    for n, (_, variable, k, *_) in enumerate(controls):
        if variable == "susceptance":
            slopes[k, n] = -1j * vm[k] ** 2
        else:
            f, t, ratio = network.from_buses[k], network.to_buses[k], point.ratio[0, k]
            slopes[f, n] = -(at_from[k] + vm[f] ** 2 * yff[k].conjugate()) / ratio
            slopes[t, n] = -(at_to[k] - vm[t] ** 2 * ytt[k].conjugate()) / ratio
    return np.vstack([slopes.real, slopes.imag])
