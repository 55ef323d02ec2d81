"""Solved set points, pushed through pandapower's own power flow."""

import numpy as np
import pandapower as pp
import pandapower.networks as pn
import pytest
from conftest import cell
from pytest import approx

from opfstudy import load_study


def feeder():
    """A net with most of what pandapower has: switches, three windings, 150 degrees, wards, flexible units."""
    net = pp.create_empty_network(sn_mva=10)
    kv = {3: 110, 10: 20, 11: 20, 12: 20, 13: 20, 20: 10, 30: 0.4, 40: 20}
    for index, vn in kv.items():
        pp.create_bus(net, vn, index=index, min_vm_pu=0.9, max_vm_pu=1.1, in_service=index != 40)
    pp.create_ext_grid(net, 3, vm_pu=1.02, va_degree=10)
    pp.create_transformer3w(net, 3, 10, 20, "63/25/38 MVA 110/20/10 kV", tap_pos=2)
    pp.create_transformer(net, 13, 30, "0.63 MVA 20/0.4 kV", tap_pos=-1)
    cable = "NA2XS2Y 1x185 RM/25 12/20 kV"
    pp.create_line(net, 10, 11, 3, cable, parallel=2)
    pp.create_line(net, 12, 13, 2, cable)
    pp.create_switch(net, 13, pp.create_line(net, 10, 13, 6, cable), "l", closed=False)
    pp.create_line(net, 13, 40, 1, cable)
    pp.create_switch(net, 11, 12, "b")
    pp.create_impedance(net, 10, 13, 0.05, 0.2, 10)
    pp.create_load(net, 12, 4, 1, scaling=0.8)
    pp.create_load(net, 20, 9, 2)
    pp.create_load(net, 30, 0.3, 0.1)
    pp.create_load(net, 40, 5, 1)
    pp.create_sgen(net, 11, 0.7, 0.1)
    pp.create_shunt(net, 20, -1.5, 0.02)
    pp.create_ward(net, 13, 0.2, 0.1, 0.1, 0.05)
    pp.create_xward(net, 11, 0.1, 0.1, 0, 0, 1, 8, 1.0)
    flexible = {"controllable": True, "min_p_mw": 0, "max_p_mw": 3, "min_q_mvar": 0, "max_q_mvar": 0}
    pp.create_poly_cost(net, 0, "ext_grid", 50)
    pp.create_pwl_cost(net, pp.create_sgen(net, 13, 0, **flexible), "sgen", [[0, 1, 20], [1, 3, 80]])
    pp.create_poly_cost(net, pp.create_load(net, 10, 0, **flexible), "load", -70, cp2_eur_per_mw2=5)
    return net


def with_voltage_band(net):
    net.bus["min_vm_pu"], net.bus["max_vm_pu"] = 0.85, 1.1
    return net


def assert_same_power_flow(net, run):
    for unit in run.generators:
        kind, index = unit["id"].split()
        at = int(index)
        if kind in ("gen", "ext_grid"):
            net[kind].at[at, "vm_pu"] = cell(run.buses, "vm_pu", bus=unit["bus"])
        if kind in ("gen", "sgen", "load"):
            net[kind].at[at, "p_mw"] = unit["p_mw"] * (-1 if kind == "load" else 1)
        if kind in ("sgen", "load"):
            net[kind].at[at, "q_mvar"] = unit["q_mvar"] * (-1 if kind == "load" else 1)
    pp.runpp(net, calculate_voltage_angles=True, tolerance_mva=1e-9, numba=False)

    assert sorted(row["bus"] for row in run.buses) == list(net.res_bus.dropna().index)
    for row in run.buses:
        theirs = net.res_bus.loc[row["bus"]]
        assert row["vm_pu"] == approx(theirs.vm_pu, abs=1e-6)
        assert np.exp(1j * np.radians(row["va_deg"] - theirs.va_degree)) == approx(1, abs=1e-6)
    sides = {"line": ("from", "to"), "trafo": ("hv", "lv")}
    for row in run.branches:
        kind, index = row["id"].split()[:2]
        for ours, side in zip(("from", "to"), sides.get(kind, ()), strict=False):
            theirs = net[f"res_{kind}"].loc[int(index)]
            assert row[f"p_{ours}_mw"] == approx(theirs[f"p_{side}_mw"], abs=1e-3)
            assert row[f"q_{ours}_mvar"] == approx(theirs[f"q_{side}_mvar"], abs=1e-3)
    assert cell(run.generators, "p_mw", id="ext_grid 0") == approx(net.res_ext_grid.p_mw[0], abs=1e-3)


@pytest.mark.parametrize("name", ["case9", "case30", "case39", "case118", "case24_ieee_rts"])
@pytest.mark.slow
def test_named_networks_agree_with_runpp(solve, name):
    run = solve(f"case: pandapower:{name}\nscenario: economic")
    assert_same_power_flow(getattr(pn, name)(), run)


@pytest.mark.parametrize("make", [feeder, lambda: with_voltage_band(pn.create_cigre_network_mv("pv_wind"))])
def test_json_files_agree_with_runpp(solve, tmp_path, make):
    pp.to_json(net := make(), str(tmp_path / "net.json"))
    assert_same_power_flow(net, solve("case: net.json\nscenario: losses"))


def test_costs_follow_each_elements_own_sign(solve, tmp_path):
    pp.to_json(net := feeder(), str(tmp_path / "net.json"))
    run = solve("case: net.json\nscenario: economic")
    assert_same_power_flow(net, run)
    # The second block of the offer, at 80, is too dear. The load takes power while 70 - 10 P > price.
    assert cell(run.generators, "p_mw", id="sgen 1") == approx(1, abs=1e-5)
    taken = (70 - cell(run.buses, "price", bus=10)) / 10
    assert cell(run.generators, "p_mw", id="load 4") == approx(-taken, abs=1e-5)
    assert run.cost == approx(50 * net.res_ext_grid.p_mw[0] + 20 - 70 * taken + 5 * taken**2, abs=1e-3)
    assert cell(run.buses, "vm_pu", bus=3) == approx(1.02)


def test_a_loading_limit_is_a_current_as_in_runopp(solve, tmp_path):
    net = pn.case9()
    net.line.loc[6, "max_loading_percent"] = 40
    pp.to_json(net, str(tmp_path / "net.json"))
    run = solve("case: net.json\nscenario: economic")
    pp.runopp(net, numba=False)
    assert run.cost == approx(net.res_cost, rel=1e-5)
    assert_same_power_flow(net, run)
    assert net.res_line.loading_percent[6] == approx(40, abs=1e-3)


def test_controls_agree_with_runpp(solve):
    run = solve("""
        case: pandapower:case14
        scenario: losses
        controls:
          taps: [{between: [3, 6], ratio: [0.9, 1.1], shift_deg: [-10, 10]}]
          shunts: [{bus: 13, mvar: [0, 20]}]
        """)
    net = pn.case14()
    ratio, shift = (cell(run.branches, name, id="trafo 0") for name in ("ratio", "shift_deg"))
    assert abs(shift) > 0.01 and abs(ratio - 0.978) > 0.001
    net.trafo.loc[0, ["tap_pos", "vn_hv_kv", "shift_degree"]] = 0, 135 * ratio, shift
    pp.create_shunt(net, 13, -cell(run.buses, "shunt_mvar", bus=13))
    assert_same_power_flow(net, run)
    assert run.losses_mw < solve("case: pandapower:case14\nscenario: losses").losses_mw


def test_scaling_demand_leaves_fixed_generation_alone(solve, tmp_path):
    pp.to_json(net := feeder(), str(tmp_path / "net.json"))
    run = solve("case: net.json\nscenario: economic\ndemand: {scale: 1.2}")
    net.load.loc[:3, "scaling"] *= 1.2
    for wards in (net.ward, net.xward):
        wards[["ps_mw", "qs_mvar"]] *= 1.2
    assert_same_power_flow(net, run)


def test_an_unsupported_element_is_refused_by_name(refusal, tmp_path):
    net = pn.case9()
    pp.create_svc(net, 3, x_l_ohm=1, x_cvar_ohm=-10, set_vm_pu=1, thyristor_firing_angle_degree=90)
    pp.to_json(net, str(tmp_path / "net.json"))
    assert "net.json: svc 0 is in service" in refusal("case: net.json\nscenario: economic")


@pytest.mark.parametrize("text", ["{}", '{"bus": 3', '{"_class": "pandapowerNet", "_object": 4}'])
def test_other_json_is_refused(refusal, write, text):
    write(text, "net.json")
    assert "net.json: " in refusal("case: net.json\nscenario: economic")


def test_the_cache_gives_back_the_same_network_and_survives_damage(write, tmp_path, monkeypatch):
    monkeypatch.setenv("OPFSTUDY_CACHE", str(tmp_path / "cache"))
    study = write("case: pandapower:create_cigre_network_mv\nscenario: losses")
    fresh = load_study(study).network
    assert load_study(study).network == fresh
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_text('{"base_mva": ')
    assert load_study(study).network == fresh


def test_a_load_that_shares_its_node_is_not_replaced_unseen(refusal, tmp_path):
    pp.to_json(feeder(), str(tmp_path / "net.json"))
    assert "closed switches join bus 11, 12" in refusal(
        "case: net.json\nscenario: losses\nbuses: [{bus: 11, load_mw: 1}]"
    )
