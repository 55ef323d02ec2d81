"""The result tables of units, buses and branches."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.check import BINDING
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Bus, Phasors
from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.flows import added_load, bus_power, injections
from opfstudy.grid.loading import loss_and_angle_shares, rating_shares
from opfstudy.grid.network import Network
from opfstudy.grid.point import Flows, Point
from opfstudy.grid.running import while_running
from opfstudy.grid.solution import Solution
from opfstudy.grid.tables import Elements
from opfstudy.grid.totals import rates
from opfstudy.results.columns import Column, Columns, Mask
from opfstudy.results.rows.base import NONE, is_at_limit, period_table
from opfstudy.results.rows.features import feature_unit_columns

IDLE = 1e-6  # a unit with less output than this is at zero
BOUND_RELAXATION = 1e-8
_NODE_TOTALS = ("load_mw", "load_mvar", "p_injected_mw", "q_injected_mvar", "s_injected_mva", "unserved_mw")


def unit_table(network: Network, point: Point, extra_columns: dict[str, Array], held: Mask | None) -> Columns:
    """The rows of generators.csv. A unit `held` at its pre-outage output does not count as at an active limit."""
    base, limits = network.base_mva, network.limits
    is_running = network.idle_constants | (abs(point.p) > IDLE)
    is_running[:, list(network.committable)] = True
    hours = np.where(is_running, network.period_hours, 0.0)
    (p_min, p_max), (q_min, q_max) = limits["p"] * base, limits["q"] * base
    columns: dict[str, ArrayLike] = {
        "p_mw": point.p * base,
        "q_mvar": point.q * base,
        "cost": hours * rates(network, point, "cost") if network.priced else NONE,
        "emission": hours * rates(network, point, "emission") if network.pollutants else NONE,
        "p_min_mw": p_min,
        "p_max_mw": p_max,
        "q_min_mvar": q_min,
        "q_max_mvar": q_max,
        **{f"emission_{name}": hours * rates(network, point, name) for name in network.pollutants},
        **extra_columns,
        **feature_unit_columns(network, point),
    }
    if network.unit_losses:
        columns["incremental_loss"] = network.unit_losses.slopes(point.p)
    columns["s_mva"] = np.hypot(point.p, point.q) * base
    labels = Columns.of_lists(id=network.unit_table.labels("id"), bus=network.unit_table.labels("bus"))
    at_p_limit = is_at_limit(point.p, while_running(network.ranges_when_on, network, point))
    at_limit = (at_p_limit if held is None else at_p_limit & ~held) | is_at_limit(point.q, limits["q"])
    if out := network.out_of_service:
        at_limit &= ~out.generators
    return _with_texts(period_table(network, labels, columns, at_limit), network.unit_table, name="name", kind="kind")


def _with_texts(table: Columns, elements: Elements[Any], **fields: str | Callable[[Any], str]) -> Columns:
    """The table with a text column for each of these fields that any element has filled."""
    filled = {name: field for name, field in fields.items() if elements.column(field, bool).any()}
    return table.with_cells({name: elements.labels(field) for name, field in filled.items()})


def bus_table(solution: Solution, point: Point, flows: Flows, extra_columns: dict[str, Array]) -> Columns:
    network, is_in_money = solution.problem.network, solution.problem.is_in_money
    base, voltage_limits = network.base_mva, network.voltage_limits
    marginals = solution.prices.buses / base if solution.prices else np.array(complex(NONE, NONE))
    load = network.demand + added_load(network, point)
    injected = base * (
        injections(network, point) if network.formulation == "balance" else bus_power(network, point, flows)
    )
    controlled = network.bus_table.column(_has_controlled_shunt, bool)
    vm = np.where(network.out_of_service.buses, NONE, point.vm) if network.out_of_service else point.vm
    columns: dict[str, ArrayLike] = {
        "vm_pu": _snapped_to_limits(vm, voltage_limits),
        "va_deg": np.degrees(point.va),
        "price": marginals.real if is_in_money else NONE,
        "reactive_price": marginals.imag if is_in_money else NONE,
        "marginal": marginals.real,
        "load_mw": load.real * base,
        "load_mvar": load.imag * base,
        "shunt_mvar": np.where(controlled, point.susceptance * base, NONE) if controlled.any() else NONE,
        "vm_min_pu": voltage_limits[0],
        "vm_max_pu": voltage_limits[1],
        "p_injected_mw": injected.real,
        "q_injected_mvar": injected.imag,
        "s_injected_mva": abs(injected) if network.formulation == "ac" else NONE,
        **extra_columns,
    }
    labels = Columns.of_lists(bus=network.bus_table.labels("id"))
    nodes = period_table(network, labels, columns, at_limit=is_at_limit(vm, voltage_limits))
    if network.areas:
        nodes = nodes.with_cells({"area": [network.area_of[bus.id] for bus in network.buses]})
    return _by_user_bus(nodes, network)


def _has_controlled_shunt(bus: Bus) -> bool:
    return bus.susceptance is not None


def _snapped_to_limits(voltage: Array, limits: Array) -> Array:
    """Clip voltages that are just outside their limits, since an interior-point solver relaxes each bound slightly.

    A voltage at its limit of 1.06 should not show above it.
    """
    within = voltage.clip(*limits)
    return np.where(abs(within - voltage) < BOUND_RELAXATION, within, voltage)


def _by_user_bus(nodes: Columns, network: Network) -> Columns:
    """The table by the user's buses. Fused buses each get a row, with the node's load on the first.

    Inner nodes, such as star points, get none.
    """
    if network.bus_table.column(_is_single_user_bus, bool).all():
        return nodes.with_cells({"name": network.bus_table.labels("name")})
    buses = [
        (i, *each) for i, bus in enumerate(network.buses) if bus.numbers for each in ((bus.id, bus.name), *bus.fused)
    ]
    positions, numbers, names = map(list, zip(*buses, strict=True))
    table = nodes if positions == list(range(nodes.elements)) else nodes.subset(elements=positions)
    cells: dict[str, Column] = {"bus": numbers, "name": names}
    if any(bus.own_ids for bus in network.buses):
        cells["case_id"] = [own for bus in network.buses for own in bus.own_ids or [""] * len(bus.numbers)]
    is_first = np.diff(positions, prepend=-1) > 0
    if not is_first.all():
        for name in (name for name in _NODE_TOTALS if name in table.cells):
            cells[name] = np.where(is_first | np.isnan(table.numbers(name)), table.numbers(name), 0.0)
        cells["shunt_mvar"] = np.where(is_first, table.numbers("shunt_mvar"), NONE)
    return table.with_cells(cells)


def _is_single_user_bus(bus: Bus) -> bool:
    return len(bus.numbers) == 1 and not bus.own_ids


def branch_table(
    network: Network, point: Point, flows: Flows, loadings: Array, *, keeps_all: bool, extra_columns: dict[str, Array]
) -> Columns:
    """The rows of branches.csv. Unless it `keeps_all`, only of branches that are at a limit in some period."""
    at_limit = (loadings > 100 * (1 - BINDING)) | (loss_and_angle_shares(network, point, flows) > 1 - BINDING)
    if out := network.out_of_service:
        at_limit &= ~out.branches
    is_kept = np.logical_or(at_limit.any(axis=0), keeps_all)
    branches, base = network.branch_table.only(is_kept), network.base_mva
    kept = slice(None) if keeps_all else np.flatnonzero(is_kept)
    power = flows.power[:, :, kept]
    columns: dict[str, ArrayLike] = {
        "p_from_mw": power[0].real * base,
        "q_from_mvar": power[0].imag * base,
        "p_to_mw": power[1].real * base,
        "q_to_mvar": power[1].imag * base,
        "loss_mw": power.real.sum(axis=0) * base,
        "loading_percent": loadings[:, kept],
        "ratio": point.ratio[:, kept],
        "shift_deg": np.degrees(point.shift[:, kept]),
        **_apparent_columns(network, power),
        **{name: values[:, kept] for name, values in extra_columns.items()},
    }
    if network.branch_schedule.absences:
        columns["in_service"] = ~network.branch_schedule.absent[:, kept]
    if group := network.variable_groups.get(COMPENSATION):
        columns[COMPENSATION] = np.where(group.limits.any(axis=0), point[COMPENSATION], NONE)[:, kept]
    labels = Columns.of_lists(**{name: branches.labels(name) for name in ("id", "from_bus", "to_bus")})
    table = period_table(network, labels, columns, at_limit[:, kept])
    return _with_texts(table, branches, controlled=_controls, name="name")


def branch_loadings(network: Network, flows: Flows) -> Array:
    """The loading in percent of the rating, by period and branch. It is NaN for a branch with no rating."""
    is_rated = np.isfinite(network.branch_table.column("rating"))
    if out := network.out_of_service:
        is_rated = is_rated & ~out.branches
    return np.where(is_rated, 100 * rating_shares(network, *flows), NONE)


def _apparent_columns(network: Network, power: Phasors) -> dict[str, ArrayLike]:
    names = "loss_mvar", "s_from_mva", "s_to_mva", "loss_mva"
    if network.formulation != "ac":
        return dict.fromkeys(names, NONE)
    at_from, at_to = power
    values = (at_from + at_to).imag, abs(at_from), abs(at_to), abs(at_from + at_to)
    return {name: column * network.base_mva for name, column in zip(names, values, strict=True)}


def _controls(branch: Branch) -> str:
    ranges = {"ratio": branch.ratio_range, "shift": branch.shift_range}
    return " ".join(name for name, limits in ranges.items() if limits)
