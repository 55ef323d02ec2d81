"""Exports into the user's own network, against pandapower's and PYPOWER's power flows from their own starts."""

import json

import numpy as np
import pandapower as pp
import pandapower.control
import pandapower.networks
import pandas as pd
import pytest
from pandapower.pypower.makeYbus import makeYbus

from opfstudy import InputError, run_study
from opfstudy.readers.matpower.case import case_fields


def planners_net():
    """Switches, a three-winding transformer, wards, a DC line, geodata, and what a planner adds of their own."""
    net = pandapower.networks.example_multivoltage()
    net.bus["geo"] = [json.dumps({"coordinates": [n, 1.5], "type": "Point"}) for n in net.bus.index]
    net.bus["min_vm_pu"], net.bus["max_vm_pu"] = 0.85, 1.15
    net.gen[["min_p_mw", "max_p_mw", "min_q_mvar", "max_q_mvar", "scaling"]] = 0.0, 120.0, -50.0, 50.0, 0.8
    net.sgen["controllable"] = net.sgen.index == 0
    net.sgen.loc[0, ["min_p_mw", "max_p_mw", "min_q_mvar", "max_q_mvar"]] = 0.0, 25.0, -3.0, 3.0
    pp.create_dcline(
        net,
        32,
        35,
        5,
        1,
        0.1,
        1.0,
        1.0,
        max_p_mw=10,
        **dict.fromkeys(DC_LIMITS[:2], -2),
        **dict.fromkeys(DC_LIMITS[2:], 2),
    )
    pp.create_storage(
        net, 33, 0, 20, soc_percent=50, controllable=True, min_p_mw=-5, max_p_mw=5, min_q_mvar=0, max_q_mvar=0
    )
    pp.create_motor(net, int(net.load.bus[0]), 1.0, 0.9)
    for kind, price in (("ext_grid", 30), ("gen", 20), ("sgen", 1)):
        pp.create_poly_cost(net, 0, kind, cp1_eur_per_mw=price, cp2_eur_per_mw2=0.1)
    net.line["owner"] = pd.Categorical(["north", "south"] * 12 + ["north"])
    net.load["read_on"] = pd.to_datetime(["2026-01-02 03:04"] * len(net.load))
    net.load["meters"] = [{"ids": [n]} for n in net.load.index]
    net["contracts"] = pd.DataFrame({"party": ["A"], "mw": [3.5]}, index=pd.Index([7], name="number"))
    pandapower.control.DiscreteTapControl(net, 1, 0.99, 1.01)
    pp.create_std_type(net, net.std_types["line"]["NAYY 4x50 SE"], "our cable")
    return net


DC_LIMITS = ("min_q_from_mvar", "min_q_to_mvar", "max_q_from_mvar", "max_q_to_mvar")


@pytest.fixture(scope="module")
def net():
    return planners_net()


def exported(case, **keys):
    result = run_study({"case": case, "scenario": "economic"} | keys, export=True)
    assert result.solved, result.runs[0].message
    assert not [each for each in result.warnings if "equivalent" in each]
    return result


def assert_flow_agrees(run, period=1, back=None):
    back = run.net(period) if back is None else back
    saved = back.res_bus.copy()
    ours = run.table("buses").query("period == @period").set_index("bus")
    is_ac = ours.s_injected_mva.notna().any()
    (pp.runpp if is_ac else pp.rundcpp)(back)
    for found in (back.res_bus, saved):
        np.testing.assert_allclose((found.va_degree[ours.index] - ours.va_deg + 180) % 360, 180, rtol=0, atol=1e-4)
        if is_ac:
            np.testing.assert_allclose(found.vm_pu[ours.index], ours.vm_pu, atol=1e-6)
    return back


def assert_nothing_is_lost(net, back):
    for name, table in net.items():
        if isinstance(table, pd.DataFrame) and not name.startswith("_"):
            assert set(table.columns) <= set(back[name].columns), name
            assert name.startswith("res_") or set(table.index) <= set(back[name].index), name


@pytest.mark.parametrize("form", ["net", "json", "xlsx"])
def test_a_net_comes_back_whole(net, form, tmp_path):
    if form != "net":
        (pp.to_json if form == "json" else pp.to_excel)(net, str(tmp_path / f"net.{form}"))
    (run,) = exported(net if form == "net" else tmp_path / f"net.{form}").runs
    back = assert_flow_agrees(run)
    assert_nothing_is_lost(net, back)
    saved = net if form == "net" else pp.from_json_string(pp.to_json(net))
    assert form == "xlsx" or back.load.read_on[0] == pd.Timestamp("2026-01-02 03:04")
    for name in ("bus", "line", "switch", "trafo", "trafo3w", "load", "ward", "xward", "shunt", "contracts"):
        columns = [
            each
            for each in net[name]
            if each not in {"json": ["read_on"], "xlsx": ["owner", "meters", "read_on"]}.get(form, [])
        ]
        found, own = (table[columns].mask(table[columns].isna()) for table in (back[name], saved[name]))
        pd.testing.assert_frame_equal(found, own, check_dtype=form != "xlsx", check_names=form != "xlsx")
    assert len(back.sgen) == len(net.sgen)
    assert back.controller.object[0].vm_upper_pu == 1.01
    assert "our cable" in back.std_types["line"]
    units = run.table("generators").set_index("id").p_mw
    assert back.gen.p_mw[0] * 0.8 == pytest.approx(units["gen 0"])
    assert back.dcline.p_mw[0] == pytest.approx(run.table("dc_lines").p_from_mw[0], abs=1e-9)
    assert run.net().res_bus.lam_p[0] == pytest.approx(run.table("buses").price[0])


CHANGES = {
    "loads": {"demand": {"scale_p": 1.1, "scale_q": 0.7}, "buses": [{"bus": 36, "load_mw": 2}]},
    "outages": {"outages": {"branches": [{"id": "line 1"}], "generators": [{"id": "sgen 0"}]}},
    "impedances": {"branches": [{"id": "line 2", "x_pu": 1e-4}, {"id": "trafo 0", "x_pu": 4e-4}]},
    "a winding": {"branches": [{"id": "trafo3w 0 mv", "ratio": 1.02}]},
    "taps and shunts": {
        "scenario": "losses",
        "controls": {"taps": [{"id": "trafo 0", "ratio": [0.95, 1.05]}], "shunts": [{"bus": 32, "mvar": [-2, 5]}]},
    },
    "new elements": {
        "buses": [{"bus": 99, "new": True, "load_mw": 3, "base_kv": 110}],
        "branches": [{"between": [34, 99], "new": True, "r_pu": 1e-4, "x_pu": 4e-4, "b_pu": 0.5}],
        "generators": [{"id": "PV", "new": True, "bus": 99, "p_mw": [0, 8], "q_mvar": [-1, 1], "cost": {"linear": 0}}],
        "dc_lines": [{"between": [33, 99], "p_mw": [1, 2]}],
    },
    "dc": {"formulation": "dc", "demand": {"scale": 1.2}},
}


@pytest.mark.parametrize("keys", CHANGES.values(), ids=CHANGES)
def test_the_studys_changes_are_in_the_net(net, keys):
    (run,) = exported(net, **keys).runs
    assert_nothing_is_lost(net, assert_flow_agrees(run, back=pp.from_json_string(run.exports[1]["text"])))


def test_loads_and_taps_change_in_their_own_rows(net):
    branches = [{"id": "trafo 0", "ratio": 0.995}, {"id": "trafo 1", "ratio": 1.025}]
    back = exported(net, scenario="power-flow", demand={"scale": 1.1}, branches=branches).runs[0].net()
    np.testing.assert_allclose(back.load[["p_mw", "q_mvar"]], 1.1 * net.load[["p_mw", "q_mvar"]])
    assert back.motor.scaling[0] == pytest.approx(1.1)
    assert back.trafo.vn_hv_kv[0] == pytest.approx(0.995 * net.trafo.vn_hv_kv[0])
    assert back.trafo.tap_pos[1] == pytest.approx(2.5 / net.trafo.tap_step_percent[1])


def test_each_period_has_its_net_with_its_profiles():
    net = planners_net()
    net.load["profile"] = ["home"] + [None] * (len(net.load) - 1)
    times = ["01.01.2016 00:00", "01.01.2016 01:00"]
    net["profiles"] = {"load": pd.DataFrame({"time": times, "home_pload": [0.2, 1.5], "home_qload": [0.5, 1.0]})}
    (run,) = exported(net, horizon={"periods": 2}).runs
    stored = run.table("storage").energy_mwh
    for period, factor in ((1, 0.2), (2, 1.5)):
        back = assert_flow_agrees(run, period)
        assert back.load.p_mw.tolist() == pytest.approx([factor * net.load.p_mw[0], *net.load.p_mw[1:]])
        assert back.storage.soc_percent[0] == pytest.approx(100 * stored[period - 1] / 20)
    with pytest.raises(InputError, match="has nets for the periods 1, 2, and not 3"):
        run.net(3)


def test_a_net_in_memory_keeps_what_json_would_spoil_and_gains_the_studys_elements():
    net = pandapower.networks.create_cigre_network_mv(with_der="pv_wind")
    net.line["number"], net.line["span"] = 10**17 + net.line.index, [(1, np.inf)] * len(net.line)
    net["readings"] = pd.DataFrame({"mw": [np.inf]}, index=pd.DatetimeIndex(["2026-01-02"]))
    keys = {
        "scenario": "losses",
        "demand": {"profile": [0.3, 1.0, 0.5]},
        "output": {"export_periods": 2},
        "buses": [{"bus": 99, "new": True}],
        "branches": [{"between": [7, 99], "new": True, "r_pu": 1e-4, "x_pu": 1e-4}],
        "generators": [{"id": "WKA 7", "availability": [1, 0.5, 0]}],
        "storage": [{"id": "battery", "bus": 99, "power_mw": 1, "energy_mwh": 4}],
    }
    (run,) = exported(net, **keys).runs
    back = assert_flow_agrees(run, 2)
    assert len(run.exports) == 2
    pd.testing.assert_frame_equal(back.readings, net.readings)
    assert (back.line.number[14], back.line.span[14]) == (10**17 + 14, (1, np.inf))
    assert (back.bus.vn_kv[99], len(back.line), len(back.trafo), len(back.sgen)) == (20, 16, 2, 9)
    assert back.sgen.p_mw[8] == pytest.approx(0.75, abs=1e-5)
    store = run.table("storage").query("period == 2").iloc[0]
    assert back.storage.loc[0, ["name", "max_e_mwh"]].tolist() == ["battery", pytest.approx(4)]
    assert back.storage.soc_percent[0] == pytest.approx(25 * store.energy_mwh)


def test_every_outage_of_a_screen_comes_back():
    scenario = {
        "kind": "contingency",
        "mode": "screen",
        "outages": {"branches": [{"id": "line 4"}, {"id": "line 6"}], "generators": [{"id": "gen 0"}]},
    }
    runs = exported("pandapower:case9", scenario=scenario).runs
    assert len(runs) == 4
    for run in runs:
        assert_flow_agrees(run)


def test_an_export_runs_no_code_that_a_file_names(tmp_path):
    document = json.loads(pp.to_json(pandapower.networks.case9()))
    document["_object"]["plan"] = {"_module": "no_such_module", "_class": "Plan", "_object": "{}"}
    (tmp_path / "net.json").write_text(json.dumps(document))
    text = exported(tmp_path / "net.json").runs[0].exports[1]["text"]
    assert json.loads(text)["_object"]["plan"] == document["_object"]["plan"]


def test_a_net_that_disagrees_gives_way_to_an_equivalent(monkeypatch):
    monkeypatch.setattr("opfstudy.report.exports.own_net.periods.carry_loads", lambda *_: None)
    result = run_study({"case": "pandapower:case9", "scenario": "economic", "demand": {"scale": 1.1}}, export=True)
    assert "an equivalent network is in economic.json" in result.warnings[0]
    assert result.runs[0].net().line.name[0] == "line 0"


def test_a_change_that_only_the_export_shows_is_not_kept_from_before(tmp_path):
    net = pandapower.networks.case9()
    for owner in ("north", "south"):
        net.line["owner"] = owner
        result = run_study({"case": net, "scenario": "economic"}, out=tmp_path, figures=False, export=True)
        assert pp.from_json(str(result.folder / "exports" / "economic.json")).line.owner[0] == owner


OWN_CASE = """function mpc = own
% Data of the Valley Utility; cite it.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
 10 3 0 0 0 0 7 1 0 110 2 1.1 0.9;
 20 2 50 10 0 5 7 1 0 110 2 1.1 0.9;
 30 1 80 20 0 0 8 1 0 110 2 1.1 0.9;
 40 4 0 0 0 0 8 1 0 110 2 1.1 0.9];
mpc.gen = [
 10 0 0 90 -90 1 250 1 200 0;
 30 7 0 90 -90 1 100 0 200 0;
 20 0 0 90 -90 1 100 1 200 0];
mpc.branch = [
 10 20 0.01 0.1 0.02 150 160 170 0 0 1 -30 30;
 10 30 0.01 0.1 0.02 150 160 170 0 0 0 -30 30;
 20 30 0.01 0.1 0 150 160 170 1 0 1 -30 30;
 10 30 0.02 0.2 0.02 150 160 170 0 0 1 -30 30;
 10 20 0.02 0.2 0.02 150 160 170 0 0 1 -30 30];
mpc.gencost = [2 500 0 3 0.1 10 0; 2 0 0 3 0 99 0; 2 0 0 3 0.1 20 0];
mpc.dcline = [10 30 1 0 0 0 0 1 1 5 10 -5 5 -5 5 0.1 0.01];
mpc.bus_name = {'O''Hare'; 'Mill'; 'Town'; 'Ruin'};
mpc.gen_name = {'Hydro'; 'Old'; 'Gas'};
mpc.owner.name = 'Valley';
mpc.owner.shares = [0.25 0.75];
"""


def test_a_matpower_case_comes_back_with_its_other_fields(tmp_path):
    (tmp_path / "own.m").write_text(OWN_CASE)
    keys = {
        "demand": {"scale": 1.1},
        "outages": {"branches": [{"id": 5}]},
        "controls": {"taps": [{"id": 3, "ratio": [0.9, 1.1]}]},
        "generators": [{"id": "PV", "new": True, "bus": 30, "p_mw": [0, 8], "cost": {"linear": 1}}],
    }
    (run,) = exported(tmp_path / "own.m", **keys).runs
    (tmp_path / "back.m").write_text(run.exports[0]["text"])
    own, back = case_fields(tmp_path / "own.m"), case_fields(tmp_path / "back.m")
    assert "% Data of the Valley Utility; cite it." in run.exports[0]["text"]
    assert back["bus_name"].tolist() == own["bus_name"].tolist()
    assert back["gen_name"].ravel().tolist() == ["Hydro", "Old", "Gas", "PV"]
    assert (back["owner"]["name"], back["owner"]["shares"].tolist()) == ("Valley", [[0.25, 0.75]])
    for table, columns in {
        "bus": [0, 1, 6, 9, 10],
        "gen": [0, 6, 7, 8],
        "branch": [5, 6, 7, 11],
        "gencost": [1, 5],
    }.items():
        assert (back[table][: len(own[table]), columns] == own[table][:, columns]).all()
    assert back["branch"][:, 10].tolist() == [1, 0, 1, 1, 0]
    assert back["bus"][:, 2].tolist() == pytest.approx([0, 55, 88, 0])
    assert abs(mismatch_mva(back)).max() < 1e-4


def mismatch_mva(case):
    """Of the saved voltages, by PYPOWER's admittance matrix."""
    bus, branch = case["bus"].copy(), np.zeros((len(case["branch"]), 30))
    place = {number: n for n, number in enumerate(bus[:, 0])}
    branch[:, :13] = case["branch"][:, :13]
    branch[:, :2] = np.vectorize(place.get)(branch[:, :2])
    voltages = bus[:, 7] * np.exp(1j * np.radians(bus[:, 8]))
    rest = 100 * voltages * (makeYbus(100, bus, branch)[0] @ voltages).conj() + bus[:, 2] + 1j * bus[:, 3]
    for unit in case["gen"]:
        rest[place[unit[0]]] -= unit[7] * (unit[1] + 1j * unit[2])
    for line in case["dcline"]:
        rest[[place[line[0]], place[line[1]]]] -= line[2] * np.array([-line[3] + 1j * line[5], line[4] + 1j * line[6]])
    return rest
