"""pandapower's power flow at a run's set points, as an independent check of what follows from them.

The set points themselves are not checked: the outputs of all units but the slack, the voltages of PV buses, taps and
shunts. Their cells stay empty.
"""

from dataclasses import replace
from math import hypot
from typing import Any

import numpy as np
import pandapower as pp

from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.report.exports.pandapower import as_net
from opfstudy.report.exports.snapshot import snapshot
from opfstudy.results.records import Row, Run


def by_power_flow(run: Run, network: Network) -> Run | None:
    """The run as pandapower finds it. None unless it is one AC period of this network, and the flow converges."""
    pairs = (
        (run.generators, "id", network.generators),
        (run.branches, "id", network.branches),
        (run.buses, "bus", network.buses),
    )
    is_same = all([row[key] for row in rows] == [each.id for each in elements] for rows, key, elements in pairs)
    if network.formulation != "ac" or not is_same:
        return None
    net = as_net(snapshot(network, _set_points(run, network), 0, only_lines=True), run.label)
    try:
        pp.runpp(net, numba=False, tolerance_mva=1e-9, max_iteration=50)
    except pp.LoadflowNotConverged:
        return None
    stations, branches = _stations(net, network), _branches(net, network)
    alone = {row["bus"]: row for row in stations if row["units"] == 1}
    return replace(
        run,
        details={key: value for key, value in run.details.items() if key == "run"},  # its label in a sweep
        max_violation_pu=None,
        generators=[alone.get(unit.bus, {"period": 1}) | {"id": unit.id} for unit in network.generators],
        buses=_buses(net, network, stations),
        branches=branches,
        stations=stations,
        system=[_system(net, network)],
        areas=[],
    )


def _set_points(run: Run, network: Network) -> Point:
    def column(rows: list[Row], name: str, unit: float = 1.0) -> Any:
        return np.array([[row.get(name) or 0.0 for row in rows]]) / unit

    base, degrees = network.base_mva, np.degrees(1)
    return Point(
        vm=column(run.buses, "vm_pu"),
        va=column(run.buses, "va_deg", degrees),
        susceptance=column(run.buses, "shunt_mvar", base),
        p=column(run.generators, "p_mw", base),
        q=column(run.generators, "q_mvar", base),
        ratio=column(run.branches, "ratio"),
        shift=column(run.branches, "shift_deg", degrees),
        feature_variables={COMPENSATION: column(run.branches, COMPENSATION)},
    )


def _outputs(net: Any, network: Network) -> list[complex]:
    """The complex output of each unit, in MVA. The net's other sgens are fixed injections, and have no name."""
    found = {}
    for kind in ("ext_grid", "gen", "sgen"):
        for name, result in zip(net[kind].name, net[f"res_{kind}"].itertuples(), strict=True):
            found[name] = complex(result.p_mw, result.q_mvar)
    return [found[str(unit.id)] for unit in network.generators]


def _stations(net: Any, network: Network) -> list[Row]:
    outputs, slack, rows = _outputs(net, network), set(network.slack_units.tolist()), []
    for bus in dict.fromkeys(unit.bus for unit in network.generators):
        members = network.units_in(frozenset([bus]))
        output = sum(outputs[g] for g in members)
        has_slack = not slack.isdisjoint(members)
        holds_voltage = has_slack or any(network.generators[g].holds_voltage for g in members)
        p, q = output.real if has_slack else None, output.imag if holds_voltage else None
        rows.append({"period": 1, "bus": bus, "units": len(members), "p_mw": p, "q_mvar": q})
    return rows


def _buses(net: Any, network: Network, stations: list[Row]) -> list[Row]:
    station_at, rows = {row["bus"]: row for row in stations}, []
    for bus, load in zip(network.buses, network.net_demand[0] * network.base_mva, strict=True):
        station = station_at.get(bus.id, {"p_mw": 0.0, "q_mvar": 0.0})
        is_pv_or_slack = bus.id in station_at and station["q_mvar"] is not None
        rows.append(
            {
                "period": 1,
                "bus": bus.id,
                "vm_pu": None if is_pv_or_slack else float(net.res_bus.vm_pu[bus.id]),
                "va_deg": None if bus.id in net.ext_grid.bus.array else float(net.res_bus.va_degree[bus.id]),
                "p_injected_mw": None if station["p_mw"] is None else station["p_mw"] - load.real,
                "q_injected_mvar": None if station["q_mvar"] is None else station["q_mvar"] - load.imag,
                "s_injected_mva": None if bus.id in station_at else abs(load),
            }
        )
    return rows


def _branches(net: Any, network: Network) -> list[Row]:
    """The flows of each branch. A transformer with charging has none, since the net holds that at its buses."""
    entering = {}  # by name, at the from end and at the to end
    for name, flow in zip(net.line.name, net.res_line.itertuples(), strict=True):
        entering[name] = complex(flow.p_from_mw, flow.q_from_mvar), complex(flow.p_to_mw, flow.q_to_mvar)
    uncharged = {str(branch.id) for branch in network.branches if not any(branch.charging)}
    for name, flow in zip(net.trafo.name, net.res_trafo.itertuples(), strict=True):
        if name in uncharged:
            entering[name] = complex(flow.p_hv_mw, flow.q_hv_mvar), complex(flow.p_lv_mw, flow.q_lv_mvar)
    rows = []
    for branch in network.branches:
        row: Row = {"period": 1, "id": branch.id}
        if ends := entering.get(str(branch.id)):
            for name, power in zip(("from", "to"), ends, strict=True):
                row |= {f"p_{name}_mw": power.real, f"q_{name}_mvar": power.imag, f"s_{name}_mva": abs(power)}
            loss = sum(ends)
            row |= {"loss_mw": loss.real, "loss_mvar": loss.imag, "loss_mva": abs(loss)}
        rows.append(row)
    return rows


def _system(net: Any, network: Network) -> Row:
    output = sum(_outputs(net, network))
    loss = sum(complex(table.pl_mw.sum(), table.ql_mvar.sum()) for table in (net.res_line, net.res_trafo))
    row = {"period": 1, "p_mw": output.real, "q_mvar": output.imag, "s_mva": abs(output), "losses_mw": loss.real}
    row["power_factor"] = output.real / abs(output)
    if net.trafo.empty:
        row |= {"losses_mvar": loss.imag, "losses_mva": hypot(loss.real, loss.imag)}
    return row
