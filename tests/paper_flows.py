"""The 30-bus system of the papers as a pandapower net, set to a control vector, and what follows from its flow."""

import numpy as np
import pandapower
from pandapower import networks

UNITS = {1: (-20, 150), 2: (-20, 60), 5: (-15, 62.5), 8: (-15, 48.7), 11: (-10, 40), 13: (-15, 44.7)}  # Mvar by bus
LOAD_BUSES = [bus - 1 for bus in range(1, 31) if bus not in UNITS]


def flow_at(controls):
    """pandapower's own copy of the network, whose buses count from zero."""
    net = networks.case_ieee30()
    net.shunt.in_service = False
    for name, value in controls.items():
        kind, element = name.removesuffix("]").split("[")
        ends = [int(bus) - 1 for bus in element.removeprefix("L").split("-")]
        if kind == "p_mw":
            net.gen.loc[net.gen.bus == list(UNITS)[ends[0]] - 1, "p_mw"] = value
        elif kind == "vm_pu":
            for table in (net.gen, net.ext_grid):
                table.loc[table.bus == ends[0], "vm_pu"] = value
        elif kind == "shunt_mvar":
            pandapower.create_shunt(net, ends[0], q_mvar=-value)
        elif kind == "ratio":
            which = (net.trafo.hv_bus == ends[0]) & (net.trafo.lv_bus == ends[1])
            net.trafo.loc[which, ["tap_pos", "tap_step_percent"]] = 1, 100 * (value - 1)
        else:
            net.line.loc[(net.line.from_bus == ends[0]) & (net.line.to_bus == ends[1]), "x_ohm_per_km"] *= 1 - value
    pandapower.runpp(net, numba=False, tolerance_mva=1e-9, trafo_model="pi")
    return net


def losses_of(net):
    return net.res_line.pl_mw.sum() + net.res_trafo.pl_mw.sum()


def deviation_of(net):
    return abs(net.res_bus.vm_pu[LOAD_BUSES] - 1).sum()


def l_index_of(net):
    """As Kessel and Glavitsch write it, with a dense matrix F."""
    ybus, units = net._ppc["internal"]["Ybus"].toarray(), [bus - 1 for bus in UNITS]
    v = (net.res_bus.vm_pu * np.exp(1j * np.radians(net.res_bus.va_degree))).to_numpy()
    f = -np.linalg.solve(ybus[np.ix_(LOAD_BUSES, LOAD_BUSES)], ybus[np.ix_(LOAD_BUSES, units)])
    return abs(1 - f @ v[units] / v[LOAD_BUSES]).max()


def violations_of(net):
    """In per unit, by the kind of limit and the element, as results name them."""
    found = {
        ("active limit", "unit 1 (bus 1)"): max(50 - net.res_ext_grid.p_mw[0], net.res_ext_grid.p_mw[0] - 200) / 100
    }
    mvar = {1: net.res_ext_grid.q_mvar[0]} | dict(zip(net.gen.bus + 1, net.res_gen.q_mvar, strict=True))
    for number, (bus, (low, high)) in enumerate(UNITS.items(), start=1):
        found["reactive limit", f"unit {number} (bus {bus})"] = max(low - mvar[bus], mvar[bus] - high) / 100
    for i in LOAD_BUSES:
        found["voltage limit", f"bus {i + 1}"] = abs(net.res_bus.vm_pu[i] - 1) - 0.05
    return {key: size for key, size in found.items() if size > 1e-6}
