"""The solved outputs and voltages, as the set points of the net's own units."""

from math import degrees, isfinite, nan
from typing import Any

import pandapower as pp

from opfstudy.grid.curves import Smooth
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.readers.pandapower.cells import cell
from opfstudy.readers.pandapower.units import SIGNS
from opfstudy.report.exports.pandapower import add_unit
from opfstudy.report.exports.snapshot import Snapshot


def carry_units(net: Any, original: Network, snapshot: Snapshot) -> None:
    """Write the units into the net. One that the study added, or a slack that is an sgen, becomes a new element."""
    solved = snapshot.network
    own = {
        unit.id: unit
        for unit in (*original.generators, *original.spare_units)
        if not (unit.is_equivalent or unit.is_injection)
    }
    for unit in own.values():
        if unit.bus in solved.position or unit.slack:
            kind, index = _element(unit)
            net[kind].at[index, "in_service"] = False
    islands = solved.island_of[solved.unit_buses].tolist()
    running = [(g, unit) for g, unit in enumerate(solved.generators) if g not in snapshot.off]
    with_slack = {islands[g] for g, unit in running if unit.id in own and _element(unit)[0] == "ext_grid"}
    for g, unit in running:
        is_slack = g in snapshot.slack and islands[g] not in with_slack
        with_slack |= {islands[g]} if is_slack else set()
        if unit.id in own and (_element(unit)[0] in ("ext_grid", "gen") or not is_slack):
            _set(net, snapshot, g, is_slack)
        elif unit.stores and not is_slack:
            _add_store(net, snapshot, g)
        elif not (unit.is_equivalent and unit.id in original.unit_position):
            add_unit(net, snapshot, g)


def _add_store(net: Any, snapshot: Snapshot, g: int) -> None:
    """Add a storage element. The storage feature fills in its energy and its state of charge."""
    unit, base = snapshot.network.generators[g], snapshot.network.base_mva
    powers = {"p_mw": unit.set_point, "q_mvar": snapshot.reactive[g], "min_p_mw": unit.p.high, "max_p_mw": unit.p.low}
    consumed = {column: -base * power for column, power in powers.items()}
    pp.create_storage(net, snapshot.numbers[unit.bus], max_e_mwh=nan, name=str(unit.id), **consumed)


def _element(unit: Generator) -> tuple[str, int]:
    kind, index = str(unit.id).split()
    return kind, int(index)


def _set(net: Any, snapshot: Snapshot, g: int, is_slack: bool) -> None:
    network = snapshot.network
    unit, i = network.generators[g], network.unit_buses[g]
    kind, index = _element(unit)
    cells: dict[str, Any] = {"in_service": True}
    if kind == "ext_grid":
        cells["va_degree"] = degrees(snapshot.va[i])
    else:
        cells["scaling"] = scaling = cell(net[kind].loc[index], "scaling", 1.0) or 1.0
        to_own_power = SIGNS[kind] * network.base_mva / scaling
        cells["p_mw"] = unit.set_point * to_own_power
        if kind == "gen":
            cells["slack"] = is_slack
        elif snapshot.is_ac:
            cells["q_mvar"] = snapshot.reactive[g] * to_own_power
    if kind in ("ext_grid", "gen") and snapshot.is_ac:
        cells["vm_pu"] = snapshot.vm[i]
    to_mw = SIGNS[kind] * network.base_mva
    if g in snapshot.with_own_range:
        ends = zip(("min_p_mw", "max_p_mw"), unit.p.times(to_mw), strict=True)
        cells |= {column: end if isfinite(end) else nan for column, end in ends}
    for column, value in cells.items():
        net[kind].at[index, column] = value
    if g in snapshot.with_own_price and isinstance(unit.cost, Smooth):
        _set_price(net, kind, index, unit.cost.coefficients[1] / to_mw)


def _set_price(net: Any, kind: str, index: int, price: float) -> None:
    is_its = (net.poly_cost.et == kind) & (net.poly_cost.element == index)
    if is_its.any():
        net.poly_cost.loc[is_its, "cp1_eur_per_mw"] = price
    else:
        is_offer = (net.pwl_cost.et == kind) & (net.pwl_cost.element == index) & (net.pwl_cost.power_type == "p")
        net.pwl_cost = net.pwl_cost[~is_offer]
        pp.create_poly_cost(net, index, kind, cp1_eur_per_mw=price, check=False)
