"""What pandapower's `to_mpc` puts into a MATPOWER case, beside what MATPOWER knows."""

from dataclasses import replace

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.matpower.matlab.fields import Field

SHUNT_FIELDS = ("branch_g", "branch_g_asym", "branch_b_asym")
_VOLTAGE_DEPENDENCE = [13, 14, 16, 17]  # the columns of a bus with its load's shares of constant current and impedance


def with_pandapower_fields(network: Network, fields: dict[str, Field]) -> Network:
    if fields.keys() & SHUNT_FIELDS:
        network = _with_branch_shunts(network, fields)
    if "internal.ref_gens" in fields:
        network = _with_free_slacks(_with_zip_load_warning(network, fields["bus"].numbers))
    return network


def _with_branch_shunts(network: Network, fields: dict[str, Field]) -> Network:
    """A branch's conductance, such as a transformer's iron losses, and what its to end has more than its from end."""
    conductance, more_conductance, more_susceptance = (_by_branch(fields, name) for name in SHUNT_FIELDS)
    at_from = (conductance / 2).tolist()
    at_to = ((conductance + more_conductance + 1j * more_susceptance) / 2).tolist()
    branches = []
    for branch in network.branches:
        row = int(branch.id) - 1
        branches.append(replace(branch, charging=(branch.charging[0] + at_from[row], branch.charging[1] + at_to[row])))
    return replace(network, branches=tuple(branches))


def _by_branch(fields: dict[str, Field], name: str) -> Array:
    """A field's value for each branch. It may also cover branches out of service, which the case leaves out."""
    count = len(fields["branch"].numbers)
    if name not in fields:
        return np.zeros(count)
    values = np.ravel([row for _, row in fields[name].rows()])
    if (in_service := fields.get("internal.branch_is")) and in_service.numbers.size == len(values) > count:
        values = values[in_service.numbers.ravel() != 0]
    if len(values) != count or not np.isfinite(values).all():
        raise fields[name].error(f"needs one finite number for each of the {count} branches")
    return values


def _with_zip_load_warning(network: Network, buses: Array) -> Network:
    if buses.shape[1] <= max(_VOLTAGE_DEPENDENCE):
        return network
    if numbers := [int(row[0]) for row in buses if row[_VOLTAGE_DEPENDENCE].any()]:
        return network.warned(f"A load that depends on the voltage is taken as constant at bus {enumerated(numbers)}.")
    return network


def _with_free_slacks(network: Network) -> Network:
    """Lift the reactive limits of external grids, which `to_mpc` leaves at zero for a net with no costs."""
    references = {bus.id for bus in network.buses if bus.reference is not None}
    if network.priced or not (
        ids := [unit.id for unit in network.generators if unit.bus in references and unit.q == Range.point(0.0)]
    ):
        return network
    units = tuple(replace(unit, q=FREE) if unit.id in ids else unit for unit in network.generators)
    warning = f"pandapower has written no reactive limits for the slack, so it has none: unit {enumerated(ids)}."
    return replace(network, generators=units).warned(warning)
