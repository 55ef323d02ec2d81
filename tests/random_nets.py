"""Seeded pandapower nets with a little of everything, and pandapower's own power flow at a run's dispatch."""

import random
from copy import deepcopy
from functools import cache

import pandapower as pp
from conftest import cell

_empty = cache(pp.create_empty_network)


def empty_net(sn_mva=10):
    """pandapower takes a tenth of a second to make one, and much less to copy it."""
    return deepcopy(_empty(sn_mva=sn_mva))


def bus(net, kv):
    return pp.create_bus(net, kv, min_vm_pu=0.85, max_vm_pu=1.15)


def line(net, a, b, km=2.0, **keys):
    data = {"r_ohm_per_km": 0.15, "x_ohm_per_km": 0.3, "c_nf_per_km": 50, "max_i_ka": 0.9, "max_loading_percent": 100}
    return pp.create_line_from_parameters(net, a, b, km, **data | keys)


def trafo(net, hv, lv, **keys):
    data = {"sn_mva": 40, "vn_hv_kv": 110, "vn_lv_kv": 20, "vkr_percent": 0.3, "vk_percent": 12}
    data |= {"pfe_kw": 20, "i0_percent": 0.1, "max_loading_percent": 100}
    return pp.create_transformer_from_parameters(net, hv, lv, **data | keys)


def trafo3w(net, hv, mv, lv, **keys):
    data = {"vn_hv_kv": 112, "vn_mv_kv": 20.5, "vn_lv_kv": 10.3, "sn_hv_mva": 63, "sn_mv_mva": 40, "sn_lv_mva": 25}
    data |= {f"vk_{side}_percent": 10.4 for side in ("hv", "mv", "lv")}
    data |= {f"vkr_{side}_percent": 0.3 for side in ("hv", "mv", "lv")}
    data |= {"pfe_kw": 35, "i0_percent": 0.5, "max_loading_percent": 100}
    return pp.create_transformer3w_from_parameters(net, hv, mv, lv, **data | keys)


def priced(net, kind, index, price):
    pp.create_poly_cost(net, index, kind, price)
    return index


def random_net(seed):
    rng, net = random.Random(seed), empty_net(sn_mva=random.Random(seed).choice([1, 10, 100]))
    high = [bus(net, 110) for _ in range(3)]
    priced(net, "ext_grid", pp.create_ext_grid(net, high[0], vm_pu=1.02, va_degree=rng.choice([0, 20])), 50)
    if rng.random() < 0.4:
        priced(net, "ext_grid", pp.create_ext_grid(net, high[2], vm_pu=1.02, min_p_mw=-5, max_p_mw=5), 55)
    for a, b in ((0, 1), (1, 2), (0, 2))[: rng.choice([2, 3])]:
        line(net, high[a], high[b], km=rng.uniform(10, 30), parallel=rng.choice([1, 2]))

    medium, shift = [bus(net, 20) for _ in range(6)], rng.choice([0, 150])
    taps = {"tap_neutral": 0, "tap_step_percent": 1.5, "tap_changer_type": "Ratio"}
    ratings = {"vn_hv_kv": rng.choice([110, 115]), "vn_lv_kv": 21, "df": rng.choice([1, 0.9])}
    side = {"tap_side": rng.choice(["hv", "lv"]), "tap_pos": rng.randint(-2, 2)}
    trafo(net, high[1], medium[0], parallel=rng.choice([1, 2]), shift_degree=shift, **ratings, **side, **taps)
    tertiary = bus(net, 10)
    three = trafo3w(net, high[2], medium[5], tertiary, shift_mv_degree=shift, tap_side="mv", tap_pos=1, **taps)
    if rng.random() < 0.3:
        pp.create_switch(net, medium[5], three, "t3", closed=False)
    for n in range(1, 6):
        line(net, medium[rng.randrange(n)], medium[n], parallel=rng.choice([1, 1, 2, 3]), df=rng.choice([1, 0.8]))
    for _ in range(2):
        a, b = rng.sample(medium, 2)
        pp.create_switch(net, a, line(net, a, b), "l", closed=rng.random() < 0.5)
    for closed, ohm in ((True, 0), (True, 0.05), (False, 0)):
        pp.create_switch(net, rng.choice(medium[:6]), beyond := bus(net, 20), "b", closed=closed, z_ohm=ohm)
        medium.append(beyond)

    places = [*medium, tertiary]
    for place in places:
        pp.create_load(net, place, rng.uniform(0.2, 1.5), rng.uniform(0, 0.4), scaling=rng.choice([1, 0.7]))
    for _ in range(2):
        pp.create_sgen(net, rng.choice(places), rng.uniform(0.5, 3), 0.1)
    pp.create_motor(net, rng.choice(places), 0.8, 0.85, efficiency_percent=92, loading_percent=80, scaling=0.9)
    pp.create_ward(net, rng.choice(places), 0.4, 0.1, 0.3, 0.05)
    pp.create_xward(net, rng.choice(medium), 0.3, 0.1, 0.1, 0, 2, 40, 1.0)
    pp.create_asymmetric_load(net, rng.choice(places), 0.1, 0.2, 0.15, 0.02, 0, 0.01)
    pp.create_shunt(net, rng.choice(places), -0.5)
    flexible = {"controllable": True, "min_p_mw": 0, "max_p_mw": 2, "min_q_mvar": -0.6, "max_q_mvar": 0.6}
    priced(net, "gen", pp.create_gen(net, rng.choice(medium[:6]), 1, **flexible), 30)
    priced(net, "sgen", pp.create_sgen(net, rng.choice(places), 1, **flexible), 10)
    priced(net, "load", pp.create_load(net, rng.choice(places), 1, **flexible), -90)
    return net


def dispatched(net, run):
    """A copy of the net at the run's outputs and voltages, solved by pandapower."""
    net = deepcopy(net)
    for unit in run.generators:
        kind, index = unit["id"].split()
        sign = -1 if kind == "load" else 1
        if kind in ("gen", "ext_grid"):
            net[kind].at[int(index), "vm_pu"] = cell(run.buses, "vm_pu", bus=unit["bus"])
        if kind == "ext_grid":
            net[kind].at[int(index), "va_degree"] = cell(run.buses, "va_deg", bus=unit["bus"])
        if kind in ("gen", "sgen", "load"):
            net[kind].at[int(index), "p_mw"] = sign * unit["p_mw"]
        if kind in ("sgen", "load"):
            net[kind].at[int(index), "q_mvar"] = sign * unit["q_mvar"]
    return flowed(net)


def flowed(net):
    pp.runpp(net, numba=False, tolerance_mva=1e-9, max_iteration=30)
    return net


def without(net, label):
    """The net after the outage of this label, in which parallel circuits lose one."""
    net = deepcopy(net)
    *_, kind, index = label.split()
    if kind in ("line", "trafo") and net[kind].parallel[int(index)] > 1:
        net[kind].at[int(index), "parallel"] -= 1
    else:
        net[kind].at[int(index), "closed" if kind == "switch" else "in_service"] = False
    return net
