"""A snapshot as a pandapower net. Each element's `name` is its id in the study."""

from collections.abc import Iterable
from copy import deepcopy
from functools import cache
from itertools import pairwise
from math import copysign, degrees, inf, nan, pi, sqrt
from typing import Any

import pandapower as pp
import pandas as pd

from opfstudy.grid.curves import Curve, Piecewise
from opfstudy.grid.elements import Branch
from opfstudy.report.exports.snapshot import Snapshot

NOMINAL_KV = 100.0  # where the case gives none


def as_pandapower(snapshot: Snapshot, name: str) -> str:
    return pp.to_json(as_net(snapshot, name))


def as_net(snapshot: Snapshot, name: str) -> Any:
    net = deepcopy(_empty_net())
    net.name, net.sn_mva = name, snapshot.network.base_mva
    _add_buses(net, snapshot)
    add_branches(net, snapshot, snapshot.network.branches)
    for g in range(len(snapshot.network.generators)):
        add_unit(net, snapshot, g)
    return net


@cache
def _empty_net() -> Any:
    """An empty net to copy, since making one takes ten times as long."""
    return pp.create_empty_network()


def _create_all(net: Any, create: Any, rows: list[dict[str, Any]], **shared: Any) -> None:
    """Create an element for each row in a single call, since pandapower is fast only when given whole columns."""
    if rows:
        columns = pd.DataFrame(rows).replace([inf, -inf], nan).to_dict("list")
        create(net, **columns, **shared)


def _add_buses(net: Any, snapshot: Snapshot) -> None:
    """The buses, the switches between fused ones, and each bus's load, fixed injection and shunt."""
    network, base = snapshot.network, snapshot.network.base_mva
    buses, switches, loads, injections, shunts = [], [], [], [], []

    def power_at(number: int, power: complex) -> dict[str, Any]:
        return {"buses": number, "p_mw": power.real * base, "q_mvar": power.imag * base}

    for bus, (vm_min, vm_max) in zip(network.buses, network.limits["vm"].T, strict=True):
        number = snapshot.numbers[bus.id]
        voltages = {"vn_kv": bus.base_kv or NOMINAL_KV, "min_vm_pu": vm_min, "max_vm_pu": vm_max}
        buses.append({"index": number, "name": bus.name if bus.numbers else str(bus.id), **voltages})
        for fused_number, fused_name in bus.fused:
            buses.append({"index": fused_number, "name": fused_name, **voltages})
            switches.append({"buses": number, "elements": fused_number})
        if bus.load:
            loads.append(power_at(number, bus.load))
        if bus.injection:
            injections.append(power_at(number, bus.injection))
        if bus.shunt:
            shunts.append(power_at(number, bus.shunt.conjugate()))
    _create_all(net, pp.create_buses, buses, nr_buses=len(buses))
    _create_all(net, pp.create_switches, switches, et="b")
    _create_all(net, pp.create_loads, loads, controllable=False)
    _create_all(net, pp.create_sgens, injections, controllable=False)
    _create_all(net, pp.create_shunts, [row | {"vn_kv": net.bus.vn_kv[row["buses"]]} for row in shunts])


def add_branches(net: Any, snapshot: Snapshot, branches: Iterable[Branch]) -> None:
    base = snapshot.network.base_mva
    lines, transformers = [], []
    for branch in branches:
        from_bus, to_bus = snapshot.numbers[branch.from_bus], snapshot.numbers[branch.to_bus]
        from_kv, to_kv = net.bus.vn_kv[from_bus], net.bus.vn_kv[to_bus]
        impedance = branch.impedance
        is_rated = branch.rating < inf
        mva = base * branch.rating if is_rated else base
        common = {"name": str(branch.id), "max_loading_percent": 100.0 if is_rated else nan}
        if branch.ratio == 1 and not branch.shift and from_kv == to_kv:
            base_ohm = to_kv**2 / base
            line = {
                "from_buses": from_bus,
                "to_buses": to_bus,
                "max_i_ka": mva / sqrt(3) / to_kv,
                "r_ohm_per_km": impedance.real * base_ohm,
                "x_ohm_per_km": impedance.imag * base_ohm,
                "c_nf_per_km": branch.charging[0].imag / base_ohm / pi / net.f_hz * 1e9,
            }
            lines.append(line | common)
        else:
            to_percent = 100 * mva / base
            transformer = {
                "sn_mva": mva,
                "hv_buses": from_bus,
                "lv_buses": to_bus,
                "vn_hv_kv": from_kv * branch.ratio,
                "vn_lv_kv": to_kv,
                "vkr_percent": impedance.real * to_percent,
                "vk_percent": copysign(abs(impedance), impedance.imag) * to_percent,
                "shift_degree": degrees(branch.shift),
            }
            transformers.append(transformer | common)
    _create_all(net, pp.create_lines_from_parameters, lines, length_km=1.0)
    _create_all(net, pp.create_transformers_from_parameters, transformers, pfe_kw=0.0, i0_percent=0.0)


def add_unit(net: Any, snapshot: Snapshot, g: int) -> None:
    network, base = snapshot.network, snapshot.network.base_mva
    unit, i = network.generators[g], network.unit_buses[g]
    limits = {"min_p_mw": unit.p.low, "max_p_mw": unit.p.high, "min_q_mvar": unit.q.low, "max_q_mvar": unit.q.high}
    finite_limits = {key: limit * base for key, limit in limits.items() if abs(limit) < inf}
    common = {
        "bus": snapshot.numbers[unit.bus],
        "name": str(unit.id),
        "in_service": g not in snapshot.off,
        **finite_limits,
    }
    if g in snapshot.slack:
        kind = "ext_grid"
        voltage = {"vm_pu": snapshot.vm[i], "va_degree": degrees(snapshot.va[i])}
        index = pp.create_ext_grid(net, **common, **voltage, controllable=unit.held_voltage is None)
    elif unit.holds_voltage:
        kind = "gen"
        index = pp.create_gen(net, **common, p_mw=unit.set_point * base, vm_pu=snapshot.vm[i], controllable=True)
    else:
        kind = "sgen"
        q_mvar = snapshot.reactive[g] * base
        index = pp.create_sgen(net, **common, p_mw=unit.set_point * base, q_mvar=q_mvar, controllable=True)
    if unit.cost is not None:
        _add_cost(net, kind, index, unit.cost.stretched(1 / base))


def _add_cost(net: Any, kind: str, index: int, curve: Curve) -> None:
    """The cost of a unit's active output. A polynomial above degree 2 is left out: pandapower has none."""
    if isinstance(curve, Piecewise):
        outputs = [output for output, _ in curve.points]
        segments = [
            [start, end, slope] for (start, end), (slope, _) in zip(pairwise(outputs), curve.lines, strict=True)
        ]
        pp.create_pwl_cost(net, index, kind, segments, check=False)
    elif not any(curve.coefficients[3:]):
        c0, c1, c2 = (*curve.coefficients, 0, 0, 0)[:3]
        pp.create_poly_cost(net, index, kind, cp0_eur=c0, cp1_eur_per_mw=c1, cp2_eur_per_mw2=c2, check=False)
