"""The study's outages, taps and impedances, in the net's own lines and transformers."""

from cmath import isclose
from collections import defaultdict
from math import degrees, pi
from typing import Any

from opfstudy.grid.elements import Branch, Id
from opfstudy.grid.network import Network
from opfstudy.readers.pandapower.cells import cell


def carry_branches(net: Any, read: Network, solved: Network) -> set[Id]:
    """Returns the branches that the net's elements now stand for. The elements of the others go out of service."""
    now = {branch.id: branch for branch in solved.branches}
    devices = defaultdict(list)
    for branch in read.branches:
        devices[branch.device or str(branch.id)].append(branch)
    carried: set[Id] = set()
    for device, branches in devices.items():
        kind, index = device.split()
        if all(each.id in now and _carry(net, kind, int(index), each, now[each.id]) for each in branches):
            carried |= {each.id for each in branches}
        elif any(bus in solved.position for each in branches for bus in (each.from_bus, each.to_bus)):
            net[kind].at[int(index), "closed" if kind == "switch" else "in_service"] = False
    return carried


def _carry(net: Any, kind: str, index: int, read: Branch, now: Branch) -> bool:
    if (read.from_bus, read.to_bus) != (now.from_bus, now.to_bus):
        return False
    if now.circuits != read.circuits and kind in ("line", "trafo"):
        net[kind].at[index, "parallel"] = now.circuits
        read = read.scaled(now.circuits / read.circuits)
    has_same_impedance = _are_alike((read.impedance, *read.charging), (now.impedance, *now.charging))
    has_same_tap = _are_alike((read.ratio, read.shift), (now.ratio, now.shift))
    if has_same_impedance and has_same_tap:
        return True
    if kind == "trafo" and has_same_impedance:
        _set_ratio(net, index, now.ratio / read.ratio)
        net.trafo.at[index, "shift_degree"] += degrees(now.shift - read.shift)
        return True
    if kind == "line" and has_same_tap and not net.user_pf_options.get("consider_line_temperature"):
        return _set_line(net, index, now)
    return False


def _are_alike(ones: tuple[complex, ...], others: tuple[complex, ...]) -> bool:
    return all(isclose(one, other, rel_tol=1e-10, abs_tol=1e-14) for one, other in zip(ones, others, strict=True))


def _set_ratio(net: Any, index: int, factor: float) -> None:
    """Only a plain tap on the high-voltage side leaves the impedance alone, as the study's control does."""
    row = net.trafo.loc[index]
    step, position, neutral = (cell(row, f"tap_{name}", None) for name in ("step_percent", "pos", "neutral"))
    is_plain = cell(row, "tap_changer_type", "") == "Ratio" and cell(row, "tap_side", "") == "hv"
    has_more = cell(row, "tap_step_degree", 0.0) or cell(row, "tap_dependency_table", False)
    if is_plain and not has_more and step and position is not None and neutral is not None:
        ratio = factor * (1 + (position - neutral) * step / 100)
        net.trafo["tap_pos"] = net.trafo.tap_pos.astype(float)
        net.trafo.at[index, "tap_pos"] = round(neutral + (ratio - 1) * 100 / step, 10)
    else:
        net.trafo.at[index, "vn_hv_kv"] *= factor


def _set_line(net: Any, index: int, now: Branch) -> bool:
    if now.charging[0] != now.charging[1]:
        return False
    row = net.line.loc[index]
    base_ohm = net.bus.vn_kv[row.from_bus] ** 2 / net.sn_mva
    impedance = now.impedance * base_ohm * row.parallel / row.length_km
    admittance = 2 * now.charging[0] / base_ohm / row.parallel / row.length_km
    net.line.loc[index, ["r_ohm_per_km", "x_ohm_per_km"]] = impedance.real, impedance.imag
    net.line.at[index, "g_us_per_km"] = admittance.real * 1e6
    net.line.at[index, "c_nf_per_km"] = admittance.imag / (2 * pi * net.f_hz) * 1e9
    return True
