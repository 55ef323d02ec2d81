"""A pandapower net as a network.

pandapower's own conversion resolves switches, transformers and fixed injections. What may move, its limits
and its costs follow the meaning that pandapower documents for its optimal power flow.
"""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from math import inf, radians
from typing import Any

import numpy as np
import pandas as pd
from pandapower.auxiliary import _add_ppc_options
from pandapower.pd2ppc import _pd2ppc
from pandapower.pypower import idx_brch, idx_bus

from opfstudy.errors import enumerated
from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.elements import Branch, Bus, Generator, Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range

_UNSUPPORTED = (
    *("dcline", "svc", "ssc", "tcsc", "vsc", "vsc_stacked", "vsc_bipolar"),
    *("bus_dc", "line_dc", "load_dc", "source_dc"),
)
_SIGNS = {"ext_grid": 1, "gen": 1, "sgen": 1, "load": -1, "storage": -1}
_NO_BAND = Range(0.0, 2.0)  # what pandapower assumes for a missing voltage limit


def convert(net: Any) -> Network:
    """Raises `ValueError`, naming the element, for what cannot be modelled."""
    for kind in _UNSUPPORTED:
        if kind in net and len(running := net[kind].index[net[kind].in_service.astype(bool)]):
            raise ValueError(f"{kind} {running[0]} is in service, and this kind of element is not supported")
    return _Conversion(deepcopy(net)).network()


class _Conversion:
    def __init__(self, net: Any) -> None:
        self.net, self.base = net, float(net.sn_mva)
        self.live = net.bus[net.bus.in_service.astype(bool)]
        self.notes = list(_left_out(net))

    def network(self) -> Network:
        net = self.net
        units = self._priced([unit for kind in _SIGNS for unit in self._units(kind)])
        angles = {row.bus: 0.0 for row in self._running("gen").itertuples() if row.slack}
        angles |= {row.bus: radians(row.va_degree) for row in self._running("ext_grid").itertuples()}
        self.ppc = self._resolve()
        buses = self._buses(angles)
        at = {number: bus.id for bus in buses.values() for number in bus.numbers}
        units = [replace(unit, bus=at[int(unit.bus)]) for unit in units]
        for row in self._running("xward").itertuples():
            inner = net._pd2ppc_lookups["aux"]["xward"][net.xward.index.get_loc(row.Index)]
            source = buses[net._pd2ppc_lookups["bus"][inner]].id
            units.append(Generator(f"xward {row.Index}", source, Range.point(0), FREE, held_voltage=row.vm_pu))
        branches = tuple(self._branches(buses))
        return Network(self.base, tuple(buses.values()), tuple(units), branches, notes=tuple(self.notes))

    def _running(self, kind: str) -> pd.DataFrame:
        table = self.net[kind]
        return table[table.in_service.astype(bool) & table.bus.isin(self.live.index)]

    def _units(self, kind: str) -> Iterator[Generator]:
        """Every ext_grid and gen, and the other elements that are marked controllable."""
        for row in self._running(kind).itertuples():
            name, sign = f"{kind} {row.Index}", _SIGNS[kind]
            controllable = bool(_cell(row, "controllable", kind == "gen"))
            holds_voltage = kind in ("ext_grid", "gen")
            if not (controllable or holds_voltage):
                continue
            saved = sign * _cell(row, "p_mw", 0.0) * _cell(row, "scaling", 1.0) / self.base
            p = _limits(name, row, "p_mw", FREE).times(sign / self.base)
            yield Generator(
                name,
                int(row.bus),
                Range.point(saved) if kind == "gen" and not controllable else p,
                _limits(name, row, "q_mvar", FREE).times(sign / self.base),
                held_voltage=None if controllable else float(row.vm_pu),
                set_point=saved,
            )
            if not holds_voltage:
                self.net[kind].at[row.Index, "in_service"] = False  # no longer a fixed injection

    def _priced(self, units: list[Generator]) -> list[Generator]:
        """Costs are functions of an element's own power, which for loads and storage is consumption."""
        costs: dict[tuple[Id, str], Curve] = {}
        for kind, index, power, curve in _costs(self.net):
            if (key := (f"{kind} {index}", power)) in costs:
                raise ValueError(f"{kind} {index} has two costs")
            costs[key] = curve.stretched(_SIGNS.get(kind, 1) * self.base)
        priced = {name for name, _ in costs}
        fixed = (f"{kind} {index}" for kind in _SIGNS for index in self._running(kind).index)
        ids = {unit.id for unit in units}
        if ignored := [name for name in fixed if name in priced and name not in ids]:
            self.notes.append(f"Not marked controllable, so their costs do not count: {enumerated(ignored)}.")
        if held := [unit.id for unit in units if unit.id in priced and unit.p.low == unit.p.high]:
            self.notes.append(f"Priced, but with a fixed active output: {enumerated(held)}.")
        return [replace(u, cost=costs.get((u.id, "p")), reactive_cost=costs.get((u.id, "q"))) for u in units]

    def _resolve(self) -> Any:
        """pandapower's conversion for a power flow, clear of what only a power flow would object to.

        The public `to_ppc` drops the rows out of service, and with them the way back to the user's ids.
        """
        net = self.net
        net.gen["vm_pu"] = net.ext_grid["vm_pu"] = 1.0
        net.ext_grid["va_degree"] = 0.0
        net.gen["slack"] = True
        for kind in ("line", "trafo", "trafo3w"):
            if "max_loading_percent" not in net[kind]:
                net[kind]["max_loading_percent"] = np.nan
        net._options = {}
        _add_ppc_options(
            net,
            mode="pf",
            calculate_voltage_angles=True,
            trafo_model="t",
            switch_rx_ratio=2,
            check_connectivity=False,
            enforce_p_lims=False,
            enforce_q_lims=False,
            init_vm_pu="flat",
            init_va_degree="flat",
            recycle=None,
        )
        return _pd2ppc(net)[0]

    def _buses(self, angles: dict[int, float]) -> dict[int, Bus]:
        """By row of the converted table. Fused buses share a row, and inner nodes have rows of their own."""
        table, lookup = self.ppc["bus"].real, self.net._pd2ppc_lookups["bus"]
        members: dict[int, list[Any]] = {}
        for row in self.live.itertuples():
            members.setdefault(int(lookup[row.Index]), []).append(row)
        loads = np.zeros(len(table), dtype=complex)
        for row in self._running("load").itertuples():
            loads[lookup[row.bus]] += complex(row.p_mw, row.q_mvar) * row.scaling / self.base
        bands = {row.Index: [_limits(f"bus {row.Index}", row, "vm_pu", _NO_BAND)] for row in self.live.itertuples()}
        for row in self._running("gen").itertuples():
            bands[row.bus].append(_limits(f"gen {row.Index}", row, "vm_pu", _NO_BAND))

        def node(i: int, name: Id, voltage: Range, **known: Any) -> Bus:
            net_load = complex(table[i, idx_bus.PD], table[i, idx_bus.QD]) / self.base
            if not np.isfinite(net_load):
                raise ValueError(f"a load or an injection at bus {name} is not a number")
            shunt = complex(table[i, idx_bus.GS], table[i, idx_bus.BS]) / self.base
            load, base_kv = complex(loads[i]), float(table[i, idx_bus.BASE_KV])
            return Bus(name, voltage, load, injection=load - net_load, shunt=shunt, base_kv=base_kv, **known)

        buses = {}
        for i, rows in members.items():
            lows, highs = zip(*(band for row in rows for band in bands[row.Index]), strict=True)
            first, *fused = ((int(row.Index), str(_cell(row, "name", ""))) for row in rows)
            if max(lows) > min(highs):
                raise ValueError(f"the voltage limits that meet at bus {first[0]} leave no common range")
            angle = next((angles[row.Index] for row in rows if row.Index in angles), None)
            bus = node(i, first[0], Range(max(lows), min(highs)), reference=angle, fused=tuple(fused))
            buses[i] = replace(bus, name=first[1])
        for name, row in self._closed_rows():
            for i in (int(row[idx_brch.F_BUS]), int(row[idx_brch.T_BUS])):
                if i not in buses:
                    inner = f"inner node {len(buses) - len(members) + 1} ({name.removesuffix(' hv')})"
                    buses[i] = node(i, inner, _NO_BAND)
        return buses

    def _closed_rows(self) -> Iterator[tuple[str, Any]]:
        """The name and the converted row of each branch in service."""
        net, ppc = self.net, self.ppc
        dead = ppc["bus"][:, idx_bus.BUS_TYPE] == idx_bus.NONE
        for kind, (start, stop) in net._pd2ppc_lookups["branch"].items():
            index = net[kind].index[net._impedance_bb_switches] if kind == "switch" else net[kind].index
            sides = (" hv", " mv", " lv") if kind == "trafo3w" else ("",)
            names = [f"{kind} {i}{side}" for side in sides for i in index]
            for name, row in zip(names, ppc["branch"][start:stop].real, strict=True):
                f, t = int(row[idx_brch.F_BUS]), int(row[idx_brch.T_BUS])
                if row[idx_brch.BR_STATUS] and not (dead[f] or dead[t]):
                    yield name, row

    def _branches(self, buses: dict[int, Bus]) -> Iterator[Branch]:
        for name, cells in self._closed_rows():
            row = cells.tolist()
            impedance = complex(row[idx_brch.BR_R], row[idx_brch.BR_X])
            at_from = complex(row[idx_brch.BR_G], row[idx_brch.BR_B]) / 2
            at_to = at_from + complex(row[idx_brch.BR_G_ASYM], row[idx_brch.BR_B_ASYM]) / 2
            if row[idx_brch.BR_R_ASYM] or row[idx_brch.BR_X_ASYM]:
                raise ValueError(f"{name} has a different impedance in each direction, which is not supported")
            if impedance == 0 or not np.isfinite([impedance, at_to, row[idx_brch.TAP]]).all():
                raise ValueError(f"{name} has an impedance of zero, or a value that is not a number")
            rated = name.startswith(("line", "trafo")) and row[idx_brch.RATE_A] > 0
            current = row[idx_brch.RATE_A] / self.base if rated else inf
            yield Branch(
                name,
                buses[int(row[idx_brch.F_BUS])].id,
                buses[int(row[idx_brch.T_BUS])].id,
                impedance,
                charging=(at_from, at_to),
                ratio=row[idx_brch.TAP] or 1.0,
                shift=radians(row[idx_brch.SHIFT]),
                max_current=(current, current),
            )


def _cell(row: Any, column: str, default: Any) -> Any:
    value = getattr(row, column, None)
    return default if pd.isna(value) else value


def _limits(name: str, row: Any, column: str, default: Range) -> Range:
    low, high = (
        float(_cell(row, f"min_{column}", default.low)),
        float(_cell(row, f"max_{column}", default.high)),
    )
    if low > high:
        raise ValueError(f"{name}: min_{column} {low:g} is above max_{column} {high:g}")
    return Range(low, high)


def _costs(net: Any) -> Iterator[tuple[str, int, str, Curve]]:
    """The element's kind and index, the power that is priced ('p' or 'q'), and the curve in MW or Mvar."""
    for row in net.poly_cost.itertuples():
        for power, unit in (("p", "mw"), ("q", "mvar")):
            columns = (f"c{power}0_eur", f"c{power}1_eur_per_{unit}", f"c{power}2_eur_per_{unit}2")
            if any(coefficients := tuple(float(_cell(row, column, 0.0)) for column in columns)):
                yield row.et, int(row.element), power, Smooth(coefficients)
    for row in net.pwl_cost.itertuples():
        start, _, slope = row.points[0]
        points = [(float(start), float(start * slope))]
        for low, high, slope in row.points:
            if low != points[-1][0] or high <= low:
                raise ValueError(f"pwl_cost {row.Index}: each range must start where the one before ends")
            points.append((float(high), points[-1][1] + (high - low) * slope))
        yield row.et, int(row.element), row.power_type, Piecewise(tuple(points))


def _left_out(net: Any) -> Iterator[str]:
    if net.storage.get("controllable", pd.Series()).eq(True).any():
        yield "Controllable storage has its power limits only; its energy is not limited, in a schedule either."
    if len(net.controller):
        yield "The net's controllers are not run; their elements stay as saved."
    if net.load.filter(regex="^const_[zi]").fillna(0).to_numpy().any():
        yield "Voltage-dependent loads count as constant power, as in pandapower's optimal power flow."
    if any(net[kind].get("reactive_capability_curve", pd.Series()).eq(True).any() for kind in ("gen", "sgen")):
        yield "Reactive capability curves are left out; min_q_mvar and max_q_mvar apply."
    if "max_vm_pu" not in net.bus or net.bus.max_vm_pu.isna().any():
        yield "Buses without voltage limits may lie between 0 and 2 pu, unless limits.voltage_pu is set."
