"""A snapshot as a pandapower net. Each element's `name` is its id in the study."""

from collections import defaultdict
from math import copysign, degrees, inf, nan, pi, sqrt
from typing import Any

import pandapower as pp
import pandas as pd

from opfstudy.grid.curves import Curve, Piecewise
from opfstudy.report.exports.snapshot import Snapshot

NOMINAL_KV = 100.0  # where the case gives none


def as_pandapower(shot: Snapshot, name: str) -> str:
    return pp.to_json(as_net(shot, name))


def as_net(shot: Snapshot, name: str) -> Any:
    net = pp.create_empty_network(name, sn_mva=shot.network.base_mva)
    _buses(net, shot)
    _branches(net, shot)
    _units(net, shot)
    return net


def _create(net: Any, maker: Any, rows: list[dict[str, Any]], **same: Any) -> Any:
    """pandapower is fast only when it is given whole columns."""
    return maker(net, **pd.DataFrame(rows).replace([inf, -inf], nan).to_dict("list"), **same) if rows else []


def _buses(net: Any, shot: Snapshot) -> None:
    network, base, rows = shot.network, shot.network.base_mva, defaultdict(list)
    for bus, (low, high) in zip(network.buses, network.limits["vm"].T, strict=True):
        own, band = shot.numbers[bus.id], {"vn_kv": bus.base_kv or NOMINAL_KV, "min_vm_pu": low, "max_vm_pu": high}
        for number, label in ((own, bus.name if bus.numbers else str(bus.id)), *bus.fused):
            rows["bus"].append({"index": number, "name": label, **band})
        rows["switch"] += [{"buses": own, "elements": number} for number, _ in bus.fused]
        for kind, power in (("load", bus.load), ("sgen", bus.injection), ("shunt", bus.shunt.conjugate())):
            rows[kind] += [{"buses": own, "p_mw": power.real * base, "q_mvar": power.imag * base}] * bool(power)
    _create(net, pp.create_buses, rows["bus"], nr_buses=len(rows["bus"]))
    _create(net, pp.create_switches, rows["switch"], et="b")
    for kind in ("load", "sgen"):
        _create(net, getattr(pp, f"create_{kind}s"), rows[kind], controllable=False)
    _create(net, pp.create_shunts, [row | {"vn_kv": net.bus.vn_kv[row["buses"]]} for row in rows["shunt"]])


def _branches(net: Any, shot: Snapshot) -> None:
    base, lines, transformers = shot.network.base_mva, [], []
    for branch in shot.network.branches:
        f, t, z = shot.numbers[branch.from_bus], shot.numbers[branch.to_bus], branch.impedance
        near, far = net.bus.vn_kv[f], net.bus.vn_kv[t]
        mva = base * (branch.rating if branch.rating < inf else 1)
        common = {"name": str(branch.id), "max_loading_percent": 100.0 if branch.rating < inf else nan}
        if branch.ratio == 1 and not branch.shift and near == far:
            ohm = far**2 / base
            section = {
                "r_ohm_per_km": z.real * ohm,
                "x_ohm_per_km": z.imag * ohm,
                "c_nf_per_km": branch.charging[0].imag / ohm / pi / net.f_hz * 1e9,
            }
            lines.append({"from_buses": f, "to_buses": t, "max_i_ka": mva / sqrt(3) / far, **section, **common})
        else:
            percent = 100 * mva / base
            section = {
                "vkr_percent": z.real * percent,
                "vk_percent": copysign(abs(z), z.imag) * percent,
                "shift_degree": degrees(branch.shift),
            }
            sides = {"hv_buses": f, "lv_buses": t, "vn_hv_kv": near * branch.ratio, "vn_lv_kv": far}
            transformers.append({"sn_mva": mva, **sides, **section, **common})
    _create(net, pp.create_lines_from_parameters, lines, length_km=1.0)
    _create(net, pp.create_transformers_from_parameters, transformers, pfe_kw=0.0, i0_percent=0.0)


def _units(net: Any, shot: Snapshot) -> None:
    network, base = shot.network, shot.network.base_mva
    for g, (unit, i) in enumerate(zip(network.generators, network.unit_buses, strict=True)):
        ends = zip(("min_p_mw", "max_p_mw", "min_q_mvar", "max_q_mvar"), (*unit.p, *unit.q), strict=True)
        common = {
            "bus": shot.numbers[unit.bus],
            "name": str(unit.id),
            **{key: end * base for key, end in ends if abs(end) < inf},
        }
        if g in shot.slack:
            kind, state = (
                "ext_grid",
                {"vm_pu": shot.vm[i], "va_degree": degrees(shot.va[i]), "controllable": unit.held_voltage is None},
            )
        elif unit.holds_voltage:
            kind, state = "gen", {"p_mw": unit.set_point * base, "vm_pu": shot.vm[i], "controllable": True}
        else:
            kind, state = (
                "sgen",
                {"p_mw": unit.set_point * base, "q_mvar": shot.reactive[g] * base, "controllable": True},
            )
        _cost(
            net,
            kind,
            getattr(pp, f"create_{kind}")(net, **common, **state),
            unit.cost and unit.cost.stretched(1 / base),
        )


def _cost(net: Any, kind: str, index: int, curve: Curve | None) -> None:
    """Of active output, and only where pandapower has a form for it."""
    if isinstance(curve, Piecewise):
        spans = zip(curve.points, curve.points[1:], curve.lines, strict=False)
        pp.create_pwl_cost(net, index, kind, [[low[0], high[0], line[0]] for low, high, line in spans], check=False)
    elif curve and not any(curve.coefficients[3:]):
        c0, c1, c2 = (*curve.coefficients, 0, 0, 0)[:3]
        pp.create_poly_cost(net, index, kind, cp0_eur=c0, cp1_eur_per_mw=c1, cp2_eur_per_mw2=c2, check=False)
