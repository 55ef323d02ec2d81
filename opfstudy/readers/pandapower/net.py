"""A pandapower net as a network.

pandapower's own conversion resolves switches, transformers and fixed injections. What may move, its limits
and its costs follow the meaning that pandapower documents for its optimal power flow.
"""

from collections.abc import Iterator
from copy import copy, deepcopy
from dataclasses import replace
from math import radians
from typing import Any, NamedTuple

import numpy as np
from pandapower.auxiliary import _add_ppc_options
from pandapower.pd2ppc import _pd2ppc
from pandapower.pypower import idx_brch, idx_bus

from opfstudy.errors import enumerated
from opfstudy.grid.elements import Branch, Bus, Generator, Id, SavedZip, scaled
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.pandapower.cells import cell, coordinates, in_service, label, limits
from opfstudy.readers.pandapower.loads import consumers
from opfstudy.readers.pandapower.ratings import rated
from opfstudy.readers.pandapower.remarks import left_out
from opfstudy.readers.pandapower.units import (
    NO_BAND,
    SIGNS,
    Costs,
    enforce_p_limits,
    fixed_sgens,
    read_costs,
    spare_units,
    take_units,
)

_UNSUPPORTED = (
    *("svc", "ssc", "tcsc", "vsc", "vsc_stacked", "vsc_bipolar"),
    *("bus_dc", "line_dc", "load_dc", "source_dc"),
)
_OPTIONS = {  # those of `set_user_pf_options` that change the network, with their defaults
    "trafo_model": "t",
    "trafo3w_losses": "hv",
    "switch_rx_ratio": 2,
    "consider_line_temperature": False,
    "neglect_open_switch_branches": False,
}


def convert(net: Any) -> Network:
    """The net as a network. Raises `ValueError`, naming the element, for what cannot be modelled."""
    for kind in _UNSUPPORTED:
        if kind not in net:
            continue
        found = net[kind].index[net[kind].in_service.astype(bool)]
        if len(found) > 0:
            raise ValueError(f"{kind} {found[0]} is in service, and this kind of element is not supported")
    return _Conversion(_copy_for_conversion(net)).network()


def _copy_for_conversion(net: Any) -> Any:
    """A copy of the net without its DC lines, which are a feature, and its profiles, which are large."""
    lean = copy(net)
    lean["dcline"], lean["profiles"] = net.dcline.iloc[:0], {}
    return deepcopy(lean)


class _NetBranch(NamedTuple):
    """A branch in service: its element, which winding of that it is, and its converted row."""

    kind: str
    element: Any
    winding: str
    cells: list[float]

    @property
    def device(self) -> str:
        return f"{self.kind} {self.element.Index}"

    @property
    def name(self) -> str:
        return f"{self.device} {self.winding}".strip()

    @property
    def own_name(self) -> str:
        name = label(self.element, "name")
        return f"{name} {self.winding}".strip() if name else ""

    @property
    def ends(self) -> tuple[int, int]:
        return int(self.cells[idx_brch.F_BUS]), int(self.cells[idx_brch.T_BUS])


class _Conversion:
    def __init__(self, net: Any) -> None:
        self.net, self.base = net, float(net.sn_mva)
        self.live_buses = net.bus[net.bus.in_service.astype(bool)]

    def network(self) -> Network:
        net = self.net
        warnings = list(left_out(net))
        warnings += enforce_p_limits(net)
        costs = read_costs(net)
        spare = [*spare_units(net, costs), *fixed_sgens(net, costs)]
        units = take_units(net, costs)
        angles = {int(unit.bus): 0.0 for unit in units if unit.slack}
        angles |= {row.bus: radians(row.va_degree) for row in in_service(net, "ext_grid").itertuples()}
        self.ppc = self._to_ppc()
        branch_rows = list(self._branch_rows())
        buses = self._buses(angles, branch_rows)
        bus_ids = {number: bus.id for bus in buses.values() for number in bus.numbers}
        units = [replace(unit, bus=bus_ids[int(unit.bus)]) for unit in units]
        branches = tuple(self._branch(branch_row, buses) for branch_row in branch_rows)
        has_emergency_ratings = any(branch.emergency for branch in branches)
        has_emergency_voltages = any(bus.emergency_voltage for bus in buses.values())
        network = Network(
            self.base,
            buses=tuple(buses.values()),
            generators=(*units, *self._ward_sources(buses)),
            spare_units=tuple(replace(unit, bus=bus_ids[int(unit.bus)]) for unit in spare),
            branches=branches,
            n_minus_1_limits=has_emergency_ratings or has_emergency_voltages,
        )
        for warning in warnings:
            network = network.warned(warning)
        return self._with_remarks(_with_a_slack(network), costs)

    def _ward_sources(self, buses: dict[int, Bus]) -> Iterator[Generator]:
        lookups = self.net._pd2ppc_lookups
        for row in in_service(self.net, "xward").itertuples():
            inner = lookups["aux"]["xward"][self.net.xward.index.get_loc(row.Index)]
            bus = buses[lookups["bus"][inner]].id
            yield Generator(f"xward {row.Index}", bus, p=Range.point(0), q=FREE, held_voltage=row.vm_pu, slack=False)

    def _with_remarks(self, network: Network, costs: Costs) -> Network:
        net = self.net
        priced = {name for name, _ in costs}
        ids = {unit.id for unit in network.generators}
        names = (f"{kind} {index}" for kind in SIGNS for index in in_service(net, kind).index)
        if ignored := [name for name in names if name in priced and name not in ids]:
            network = network.warned(f"Not marked controllable, so their costs do not count: {enumerated(ignored)}.")
        if held := [unit.id for unit in network.generators if unit.id in priced and unit.p.low == unit.p.high]:
            network = network.noted(f"Priced, but with a fixed active output: {enumerated(held)}.")
        unserved = [each for each in consumers(net) if each.bus not in self.live_buses.index and each.power.real > 0]
        if unserved:
            numbers = enumerated(dict.fromkeys(each.bus for each in unserved))
            network = replace(network, detached_load=sum(each.power.real for each in unserved) / self.base)
            network = network.warned(f"Out of service, so its load is not served: bus {numbers}.")
        return network

    def _to_ppc(self) -> Any:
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
            check_connectivity=False,
            enforce_p_lims=False,
            enforce_q_lims=False,
            init_vm_pu="flat",
            init_va_degree="flat",
            recycle=None,
            **{name: net.user_pf_options.get(name, usual) for name, usual in _OPTIONS.items()},
        )
        return _pd2ppc(net)[0]

    def _buses(self, angles: dict[int, float], branch_rows: list[_NetBranch]) -> dict[int, Bus]:
        """The buses by row of the converted table. Fused buses share a row, and inner nodes have their own."""
        table, lookup = self.ppc["bus"].real, self.net._pd2ppc_lookups["bus"]
        members: dict[int, list[Any]] = {}
        for row in self.live_buses.itertuples():
            members.setdefault(int(lookup[row.Index]), []).append(row)
        loads, shunt_loads = np.zeros(len(table), dtype=complex), np.zeros(len(table))
        zip_parts = np.zeros((len(table), 2), dtype=complex)
        for consumer in consumers(self.net):
            if consumer.bus in self.live_buses.index:
                zip_parts[lookup[consumer.bus]] += [scaled(consumer.power / self.base, each) for each in consumer.zip]
                loads[lookup[consumer.bus]] += consumer.power / self.base
                shunt_loads[lookup[consumer.bus]] += consumer.shunt_mw / self.base
        gen_bands: dict[int, list[Range]] = {}
        for row in in_service(self.net, "gen").itertuples():
            band = limits(f"gen {row.Index}", row, "vm_pu", NO_BAND)
            gen_bands.setdefault(int(lookup[row.bus]), []).append(band)

        def node(i: int, name: Id, voltage: Range) -> Bus:
            net_load = complex(table[i, idx_bus.PD], table[i, idx_bus.QD]) / self.base
            if not np.isfinite(net_load):
                raise ValueError(f"a load or an injection at bus {name} is not a number")
            impedance, current = zip_parts[i].tolist()
            return Bus(
                name,
                voltage,
                load=complex(loads[i]),
                saved_zip=SavedZip.of(load=complex(loads[i]), impedance=impedance, current=current),
                injection=_without_rounding(complex(loads[i]) - net_load),
                shunt=complex(table[i, idx_bus.GS], table[i, idx_bus.BS]) / self.base,
                shunt_load=float(shunt_loads[i]),
                base_kv=float(table[i, idx_bus.BASE_KV]),
            )

        buses = {}
        for i, rows in members.items():
            numbers_and_names = [(int(row.Index), str(cell(row, "name", ""))) for row in rows]
            number, name = numbers_and_names[0]
            usual = [limits(f"bus {row.Index}", row, "vm_pu", NO_BAND) for row in rows]
            after_outage = [
                limits(f"bus {row.Index}", row, "vm_nminus1_pu", band) for row, band in zip(rows, usual, strict=True)
            ]
            band = _common_band(number, usual + gen_bands.get(i, []))
            emergency = _common_band(number, after_outage + gen_bands.get(i, []))
            buses[i] = replace(
                node(i, number, band),
                name=name,
                area=label(rows[0], "zone"),
                coordinates=coordinates(rows[0]),
                fused=tuple(numbers_and_names[1:]),
                reference=next((angles[row.Index] for row in rows if row.Index in angles), None),
                emergency_voltage=None if emergency == band else emergency,
            )
        for branch_row in branch_rows:
            for i in branch_row.ends:
                if i not in buses:
                    inner_count = len(buses) - len(members)
                    buses[i] = node(i, f"inner node {inner_count + 1} ({branch_row.device})", NO_BAND)
        return buses

    def _branch_rows(self) -> Iterator[_NetBranch]:
        net, ppc = self.net, self.ppc
        dead = ppc["bus"][:, idx_bus.BUS_TYPE] == idx_bus.NONE
        for kind, (start, stop) in net._pd2ppc_lookups["branch"].items():
            table = net[kind][net._impedance_bb_switches] if kind == "switch" else net[kind]
            windings = ("hv", "mv", "lv") if kind == "trafo3w" else ("",)
            sources = [(element, winding) for winding in windings for element in table.itertuples()]
            for (element, winding), cells in zip(sources, ppc["branch"][start:stop].real.tolist(), strict=True):
                branch_row = _NetBranch(kind, element, winding, cells)
                if cells[idx_brch.BR_STATUS] and not dead[list(branch_row.ends)].any():
                    yield branch_row

    def _branch(self, branch_row: _NetBranch, buses: dict[int, Bus]) -> Branch:
        row = branch_row.cells
        from_bus, to_bus = (buses[i] for i in branch_row.ends)
        impedance = complex(row[idx_brch.BR_R], row[idx_brch.BR_X])
        at_from = complex(row[idx_brch.BR_G], row[idx_brch.BR_B]) / 2
        at_to = at_from + complex(row[idx_brch.BR_G_ASYM], row[idx_brch.BR_B_ASYM]) / 2
        if row[idx_brch.BR_R_ASYM] or row[idx_brch.BR_X_ASYM]:
            raise ValueError(f"{branch_row.name} has a different impedance in each direction, which is not supported")
        if impedance == 0 or not np.isfinite([impedance, at_to, row[idx_brch.TAP]]).all():
            raise ValueError(f"{branch_row.name} has an impedance of zero, or a value that is not a number")
        branch = Branch(
            branch_row.name,
            from_bus=from_bus.id,
            to_bus=to_bus.id,
            impedance=impedance,
            charging=(at_from, at_to),
            ratio=row[idx_brch.TAP] or 1.0,
            shift=radians(row[idx_brch.SHIFT]),
            device=branch_row.device if branch_row.winding else "",
            name=branch_row.own_name,
        )
        return rated(
            branch,
            branch_row.kind,
            branch_row.element,
            winding=branch_row.winding,
            bus_kv=(from_bus.base_kv, to_bus.base_kv),
            base_mva=self.base,
            by_power=self.net.user_pf_options.get("trafo_loading") == "power",
        )


def _common_band(bus: int, bands: list[Range]) -> Range:
    low, high = max(band.low for band in bands), min(band.high for band in bands)
    if low > high:
        raise ValueError(f"the voltage limits that meet at bus {bus} leave no common range")
    return Range(low, high)


def _without_rounding(injection: complex) -> complex:
    """Zero in place of rounding error. An injection is found as the difference of two sums of the same loads."""
    return injection if abs(injection) > 1e-12 else 0j


def _with_a_slack(network: Network) -> Network:
    if any(unit.slack for unit in network.generators):
        return network
    units = tuple(replace(unit, slack=None) for unit in network.generators)
    warning = "The net has no ext_grid or slack gen in service, so any unit is taken to keep its island alive."
    return replace(network, generators=units).warned(warning)
