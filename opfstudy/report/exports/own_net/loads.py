"""Each bus's load, fixed injection and shunt as the study had them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandapower as pp

from opfstudy.grid.elements import Bus, Id
from opfstudy.grid.network import Network
from opfstudy.readers.pandapower.cells import cell, in_service
from opfstudy.readers.pandapower.loads import consumers
from opfstudy.report.exports.snapshot import Snapshot

ADDED = "added by opfstudy"
NEGLIGIBLE = 1e-11  # per unit

_POWERS = {  # the columns of each kind of consumer that follow its bus's active load, and its reactive load
    "load": (["p_mw"], ["q_mvar"]),
    "ward": (["ps_mw"], ["qs_mvar"]),
    "xward": (["ps_mw"], ["qs_mvar"]),
    "asymmetric_load": (["p_a_mw", "p_b_mw", "p_c_mw"], ["q_a_mvar", "q_b_mvar", "q_c_mvar"]),
    "motor": (["scaling"], []),
}


def carry_loads(net: Any, original: Network, snapshot: Snapshot, dc_line_injections: Mapping[Id, complex]) -> None:
    """Write the loads, fixed injections and shunts into the net.

    A bus's consumers share its change in proportion, and any remainder becomes a new element. `dc_line_injections` is
    what the net's own DC lines inject, by bus.
    """
    solved, base = snapshot.network, snapshot.network.base_mva
    before = {bus.id: bus for bus in original.buses}
    factors = {
        number: _factors(before[bus.id], bus, snapshot.is_ac)
        for bus in solved.buses
        if bus.id in before
        for number in bus.numbers
    }
    dispatchable = [int(str(unit.id).split()[1]) for unit in original.generators if str(unit.id).startswith("load ")]
    _scale(net, factors, dispatchable)
    consumed = _consumed(net, original, dispatchable)
    for bus in (bus for bus in solved.buses if snapshot.numbers[bus.id] in net.bus.index):
        number, saved = snapshot.numbers[bus.id], before.get(bus.id) if bus.numbers else None
        load = bus.load - consumed[bus.id] / base
        injection = bus.injection - (saved.injection if saved else 0j) - dc_line_injections.get(bus.id, 0j)
        shunt = (bus.shunt - (saved.shunt if saved else 0j)).conjugate()
        for create, remainder in ((pp.create_load, load), (pp.create_sgen, injection), (_add_to_shunt, shunt)):
            power = complex(remainder if snapshot.is_ac else remainder.real) * base
            if abs(power) > NEGLIGIBLE * base:
                create(net, number, p_mw=power.real, q_mvar=power.imag, name=ADDED)


def _factors(original: Bus, current: Bus, is_ac: bool) -> tuple[float, float]:
    """The factors on a bus's P and Q. A DC study has no reactive loads, so they keep their power factors."""
    active = _factor(original.load.real, current.load.real)
    return active, _factor(original.load.imag, current.load.imag) if is_ac else active


def _factor(original: float, current: float) -> float:
    return current / original if abs(original) > NEGLIGIBLE and abs(current - original) > NEGLIGIBLE else 1.0


def _scale(net: Any, factors: Mapping[int, tuple[float, float]], dispatchable: list[int]) -> None:
    for kind, by_power in _POWERS.items():
        table = in_service(net, kind).drop(dispatchable if kind == "load" else [], errors="ignore")
        own = np.array([factors.get(bus, (1.0, 1.0)) for bus in table.bus]).reshape(-1, 2)
        for columns, factor in zip(by_power, own.T, strict=True):
            for column in columns:
                net[kind].loc[table.index, column] = table[column] * factor


def _consumed(net: Any, original: Network, dispatchable: list[int]) -> dict[Id, complex]:
    """The consumption by bus, in MVA, without the dispatchable loads, which are units."""
    fixed = pp.pandapowerNet(dict(net) | {"load": net.load.drop(dispatchable)})
    consumed: dict[Id, complex] = defaultdict(complex)
    for consumer in consumers(fixed):
        if consumer.bus in original.position:
            consumed[original.buses[original.position[consumer.bus]].id] += consumer.power
    return consumed


def _add_to_shunt(net: Any, bus: int, *, p_mw: float, q_mvar: float, name: str) -> None:
    """Add this power to the bus's shunt if it has just one, and otherwise create a shunt."""
    own = in_service(net, "shunt").loc[lambda table: table.bus == bus]
    row = next(own.itertuples(), None)
    if row is None or len(own) > 1 or not row.step or cell(row, "step_dependency_table", False):
        pp.create_shunt(net, bus, p_mw=p_mw, q_mvar=q_mvar, name=name)
        return
    at_bus = row.step * (net.bus.vn_kv[bus] / cell(row, "vn_kv", net.bus.vn_kv[bus])) ** 2
    net.shunt.at[row.Index, "p_mw"] += p_mw / at_bus
    net.shunt.at[row.Index, "q_mvar"] += q_mvar / at_bus
