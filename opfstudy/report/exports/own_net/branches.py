"""The study's outages, taps and impedances, in the net's own lines and transformers."""

from cmath import isclose
from collections import defaultdict
from math import degrees, pi
from typing import Any

from opfstudy.grid.elements import Branch, Id
from opfstudy.grid.network import Network
from opfstudy.readers.pandapower.cells import cell


def carry_branches(net: Any, original: Network, solved: Network) -> set[Id]:
    """Write the branches into the net, and return those that its elements can represent.

    The elements of the others go out of service.
    """
    current = {branch.id: branch for branch in solved.branches}
    devices = defaultdict(list)
    for branch in original.branches:
        devices[branch.device or str(branch.id)].append(branch)
    written: set[Id] = set()
    for device, branches in devices.items():
        kind, index = device.split()
        if all(
            each.id in current and _write_branch(net, kind, int(index), each, current[each.id]) for each in branches
        ):
            written |= {each.id for each in branches}
        elif any(bus in solved.position for each in branches for bus in (each.from_bus, each.to_bus)):
            net[kind].at[int(index), "closed" if kind == "switch" else "in_service"] = False
    return written


def _write_branch(net: Any, kind: str, index: int, original: Branch, current: Branch) -> bool:
    if (original.from_bus, original.to_bus) != (current.from_bus, current.to_bus):
        return False
    if current.circuits != original.circuits and kind in ("line", "trafo"):
        net[kind].at[index, "parallel"] = current.circuits
        original = original.scaled(current.circuits / original.circuits)
    has_same_impedance = _are_alike((original.impedance, *original.charging), (current.impedance, *current.charging))
    has_same_tap = _are_alike((original.ratio, original.shift), (current.ratio, current.shift))
    if has_same_impedance and has_same_tap:
        return True
    if kind == "trafo" and has_same_impedance:
        _set_ratio(net, index, current.ratio / original.ratio)
        net.trafo.at[index, "shift_degree"] += degrees(current.shift - original.shift)
        return True
    if kind == "line" and has_same_tap and not net.user_pf_options.get("consider_line_temperature"):
        return _set_line(net, index, current)
    return False


def _are_alike(ones: tuple[complex, ...], others: tuple[complex, ...]) -> bool:
    return all(isclose(one, other, rel_tol=1e-10, abs_tol=1e-14) for one, other in zip(ones, others, strict=True))


def _set_ratio(net: Any, index: int, factor: float) -> None:
    """Multiply a transformer's ratio by a factor, through its tap position or else its rated voltage.

    Only a plain tap on the high-voltage side leaves the impedance alone, as the study's control does.
    """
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


def _set_line(net: Any, index: int, current: Branch) -> bool:
    if current.charging[0] != current.charging[1]:
        return False
    row = net.line.loc[index]
    base_ohm = net.bus.vn_kv[row.from_bus] ** 2 / net.sn_mva
    impedance = current.impedance * base_ohm * row.parallel / row.length_km
    admittance = 2 * current.charging[0] / base_ohm / row.parallel / row.length_km
    net.line.loc[index, ["r_ohm_per_km", "x_ohm_per_km"]] = impedance.real, impedance.imag
    net.line.at[index, "g_us_per_km"] = admittance.real * 1e6
    net.line.at[index, "c_nf_per_km"] = admittance.imag / (2 * pi * net.f_hz) * 1e9
    return True
