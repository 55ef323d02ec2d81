"""The user's net in each period, with the results of pandapower's own power flow, which must agree with the run."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
import pandapower as pp

from opfstudy.case.origin import Origin
from opfstudy.features.catalogue import functions
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.service import freed
from opfstudy.grid.solution import Solution
from opfstudy.readers.pandapower.net import convert
from opfstudy.readers.pandapower.profiles import at_times, has_profiles
from opfstudy.readers.pandapower.remarks import UNFOLLOWED_OPTIONS
from opfstudy.readers.pandapower.saved_net import SavedNet
from opfstudy.readers.pandapower.sources import quietly
from opfstudy.report.exports.own_net.branches import carry_branches
from opfstudy.report.exports.own_net.loads import carry_loads
from opfstudy.report.exports.own_net.units import carry_units
from opfstudy.report.exports.pandapower import NOMINAL_KV, add_branches
from opfstudy.report.exports.snapshot import Snapshot, snapshot

VOLTAGE_TOLERANCE = 1e-5
"""In per unit and radians. A point within the check's tolerance can be this far from a power flow on a weak network."""


def own_nets(origin: Origin, solution: Solution, point: Point, periods: list[int]) -> Iterator[str | None]:
    """For each of the periods the net as JSON, or None if it does not give back the run's voltages."""
    network = solution.problem.network
    with quietly():
        saved = SavedNet.of_json(origin.content) if origin.format == "json" else SavedNet.of_excel(origin.content)
    if origin.has_horizon and has_profiles(saved.net):
        nets = at_times(saved.net, tuple(network.times[t] for t in periods), network.period_hours)
    else:
        nets = (deepcopy(saved.net) for _ in periods)
    for t, net in zip(periods, nets, strict=True):
        with quietly():
            solved = _write_period(net, network, point, t)
            agrees = _flow_agrees(net, solved)
            if agrees and solution.prices and solution.problem.is_in_money:
                _write_prices(net, solved, solution.prices.buses[t] / network.base_mva)
            text = saved.to_json(net) if agrees else None
        yield text


def _write_period(net: Any, network: Network, point: Point, t: int) -> Snapshot:
    original = convert(net)
    original = freed(original, (unit for unit in original.spare_units if unit.id in network.unit_position))
    as_solved = snapshot(network, point, t, only_lines=True, unchanged=network.branch_position).network
    carried = carry_branches(net, original, as_solved)
    solved = snapshot(_with_base_voltages(network), point, t, only_lines=True, unchanged=carried)
    added = [branch for branch in solved.network.branches if branch.id not in carried]
    solved = _with_buses(net, solved, needed={bus for each in added for bus in (each.from_bus, each.to_bus)})
    add_branches(net, solved, added)
    carry_units(net, original, solved)
    dc_line_injections: dict[Id, complex] = {}
    for to_pandapower in functions("pandapower", "to_pandapower"):
        dc_line_injections |= to_pandapower(net, network, point, t)
    carry_loads(net, original, solved, dc_line_injections)
    _align_options(net)
    return solved


def _with_buses(net: Any, solved: Snapshot, needed: set[Id]) -> Snapshot:
    """Add the study's new buses, and the inner nodes that are `needed`. The other inner nodes get no place."""
    numbers = dict(solved.numbers)
    free = max(int(net.bus.index.max()), *numbers.values()) + 1
    for bus in solved.network.buses:
        if not bus.numbers:
            numbers[bus.id], free = free, free + 1
        if numbers[bus.id] in net.bus.index:
            net.bus.at[numbers[bus.id], "in_service"] = True
        elif bus.numbers or bus.id in needed:
            pp.create_bus(net, bus.base_kv, name=bus.name or str(bus.id), index=numbers[bus.id])
    return solved._replace(numbers=numbers)


def _with_base_voltages(network: Network) -> Network:
    if all(bus.base_kv for bus in network.buses):
        return network
    buses = (replace(bus, base_kv=bus.base_kv or _nearest_base_kv(network, bus.id)) for bus in network.buses)
    return replace(network, buses=tuple(buses))


def _nearest_base_kv(network: Network, bus: Id) -> float:
    """The base voltage of the nearest bus that has one, along lines with no tap or shift."""
    lines = [(each.from_bus, each.to_bus) for each in network.branches if each.ratio == 1 and not each.shift]
    reached, count = {bus}, 0
    while count < len(reached):
        count = len(reached)
        reached |= {end for ends in lines if reached & set(ends) for end in ends}
        if known := [kv for each in sorted(reached, key=str) if (kv := network.buses[network.position[each]].base_kv)]:
            return known[0]
    return NOMINAL_KV


def _align_options(net: Any) -> None:
    """Reset the power flow options that the study did not follow. It has warned of each."""
    options = net.user_pf_options
    options |= {option: False for option in UNFOLLOWED_OPTIONS if options.get(option)}
    if options.get("calculate_voltage_angles") is False:
        options["calculate_voltage_angles"] = True
    if net.load.filter(regex="^const_[zi]").fillna(0).to_numpy().any():
        options["voltage_depend_loads"] = False


def _flow_agrees(net: Any, solved: Snapshot) -> bool:
    """Whether pandapower's power flow gives the run's voltages. Angles count from one bus of each island."""
    network = solved.network
    positions = [i for i, bus in enumerate(network.buses) if bus.numbers]
    numbers = [network.buses[i].id for i in positions]
    if not _run_power_flow(net, solved, positions):
        return False
    found = net.res_bus.loc[numbers]
    angle_errors = np.exp(1j * (np.radians(found.va_degree.to_numpy()) - solved.va[positions]))
    _, firsts, islands = np.unique(network.island_of[positions], return_index=True, return_inverse=True)
    magnitude_errors = abs(found.vm_pu.to_numpy() - solved.vm[positions]) if solved.is_ac else 0.0
    return bool(
        np.all(magnitude_errors <= VOLTAGE_TOLERANCE)
        and np.all(abs(angle_errors - angle_errors[firsts][islands]) <= VOLTAGE_TOLERANCE)
    )


def _run_power_flow(net: Any, solved: Snapshot, positions: list[int]) -> bool:
    """Run the power flow, and return whether it converged. If its own start fails, it starts from the run's."""
    try:
        power_flow = pp.runpp if solved.is_ac else pp.rundcpp
        power_flow(net, numba=False)
    except pp.LoadflowNotConverged:
        by_number = {n: i for i in positions for n in solved.network.buses[i].numbers}
        at_buses = [by_number.get(number, positions[0]) for number in net.bus.index]
        try:
            pp.runpp(net, numba=False, init_vm_pu=solved.vm[at_buses], init_va_degree=np.degrees(solved.va[at_buses]))
        except pp.LoadflowNotConverged:
            return False
    except (UserWarning, ValueError, NotImplementedError):  # pandapower's ways of refusing a net
        return False
    return True


def _write_prices(net: Any, solved: Snapshot, prices: np.ndarray) -> None:
    """Write the locational marginal prices (LMPs), under the names that pandapower's OPF gives them."""
    by_number = {n: prices[i] for i, bus in enumerate(solved.network.buses) for n in bus.numbers}
    at_buses = np.array([by_number.get(number, complex(np.nan, np.nan)) for number in net.res_bus.index])
    net.res_bus["lam_p"], net.res_bus["lam_q"] = at_buses.real, at_buses.imag
