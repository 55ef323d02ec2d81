"""pandapower's networks and files in, and solved points back out, held against `runpp`."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandapower as pp
import pandapower.networks as pn
import pytest
from pytest import approx
from test_pandapower import feeder

from opfstudy.grid.islands import energised
from opfstudy.grid.powerflow import PowerFlow
from opfstudy.grid.problem import Problem
from opfstudy.grid.response import PostOutageFlow
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.readers.pandapower.net import convert
from opfstudy.readers.pandapower.sources import read_pandapower_excel, read_pandapower_json

SAMPLE = (
    *("create_cigre_network_hv", "create_cigre_network_mv", "create_cigre_network_lv", "mv_oberrhein"),
    *("example_simple", "example_multivoltage", "case14", "case57", "case89pegase", "case300", "case1354pegase"),
)


def voltage_error(net):
    """The largest difference between our power flow and pandapower's, at the net's own set points."""
    for kind in ("sgen", "load", "storage", "gen", "ext_grid"):
        net[kind]["controllable"] = False
    network = energised(convert(net))
    pp.runpp(net, calculate_voltage_angles=True, tolerance_mva=1e-8, numba=False, voltage_depend_loads=False)
    units = (replace(unit, q=type(unit.q)(-np.inf, np.inf)) for unit in network.generators)
    network = replace(network, generators=tuple(units))
    start = flat_start(Problem(network, {}))
    start.p[0] = [
        net.res_ext_grid.p_mw[int(unit.id.split()[1])] / net.sn_mva if "ext_grid" in unit.id else unit.set_point
        for unit in network.generators
    ]
    ours = PowerFlow(network).solve(start)
    numbers = net.res_bus.dropna().index
    theirs = net.res_bus.vm_pu[numbers] * np.exp(1j * np.radians(net.res_bus.va_degree[numbers]))
    return abs((ours.vm * np.exp(1j * ours.va))[0, [network.position[n] for n in numbers]] - theirs).max(skipna=False)


@pytest.mark.parametrize("name", SAMPLE)
def test_our_power_flow_equals_runpp(name):
    assert voltage_error(getattr(pn, name)()) < 1e-6


def near(ours, theirs):
    point = flat_start(Problem(theirs, {}))
    assert [each.id for each in (*ours.buses, *ours.branches)] == [
        each.id for each in (*theirs.buses, *theirs.branches)
    ]
    assert [(unit.id, unit.p, unit.cost) for unit in ours.generators] == [
        (u.id, u.p, u.cost) for u in theirs.generators
    ]
    assert PostOutageFlow("slack").solve(ours, point).vm == approx(
        PostOutageFlow("slack").solve(theirs, point).vm, abs=1e-9
    )


def test_excel_and_json_give_the_net_itself(tmp_path):
    pp.to_excel(net := feeder(), str(tmp_path / "net.xlsx"))
    pp.to_json(net, str(tmp_path / "net.json"))
    near(read_pandapower_excel(tmp_path / "net.xlsx"), convert(net))
    near(read_pandapower_json(tmp_path / "net.json"), convert(net))


def test_a_net_of_version_1_in_kilowatts(write):
    def table(**columns):
        return {name: dict(enumerate(values)) for name, values in columns.items()}

    on = {"in_service": [True], "name": [None], "type": [None]}
    line = {
        "r_ohm_per_km": [0.4],
        "x_ohm_per_km": [0.3],
        "c_nf_per_km": [0],
        "max_i_ka": [1],
        "df": [1],
        "parallel": [1],
    }
    net = {
        "version": 1.6,
        "sn_kva": 1000,
        "bus": table(vn_kv=[20, 20], in_service=[True, True], name=["a", "b"], type=["b", "b"], zone=[None, None]),
        "ext_grid": table(bus=[0], vm_pu=[1], va_degree=[0], **on),
        "load": table(bus=[1], p_kw=[2000], q_kvar=[500], scaling=[1], sn_kva=[None], **on),
        "sgen": table(bus=[1], p_kw=[-300], q_kvar=[0], scaling=[1], sn_kva=[None], **on),
        "gen": table(bus=[], p_kw=[], vm_pu=[], scaling=[], sn_kva=[], in_service=[]),
        "line": table(from_bus=[0], to_bus=[1], length_km=[10], **line, **on),
    }
    network = read_pandapower_json(write(json.dumps(net), "old.json"))
    assert network.net_demand[0, 1] * network.base_mva == approx(1.7 + 0.5j)
    assert network.branches[0].impedance * 400 / network.base_mva == approx(4 + 3j)


def test_a_file_cannot_import_or_call_anything(write, tmp_path, monkeypatch):
    write("open('imported', 'w')\nclass Trap: ...", "trap.py")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    trap = {"_module": "trap", "_class": "Trap", "_object": "{}"}
    net = json.loads(pp.to_json(pn.example_simple()))
    buses = json.loads(net["_object"]["bus"]["_object"])
    buses["data"][0][0] = trap
    net["_object"]["bus"]["_object"] = json.dumps(buses)
    net["_object"] |= {"name": trap, "more": {"_module": "trap", "_class": "function", "_object": "Trap"}}
    assert read_pandapower_json(write(json.dumps(net), "net.json")).buses
    book = pn.example_simple()
    book.controller.loc[0, "object"] = "placeholder"
    book.bus["geo"] = None
    pp.to_excel(book, "net.xlsx")
    from openpyxl import load_workbook

    sheets = load_workbook("net.xlsx")
    sheets["controller"]["B2"] = json.dumps(trap)
    sheets.save("net.xlsx")
    assert "controllers are not run" in " ".join(read_pandapower_excel(Path("net.xlsx")).notes)
    assert "trap" not in sys.modules and not Path("imported").exists()


def test_a_pickle_is_refused(refusal):
    assert "a pickle can run code" in refusal("case: net.p\nscenario: economic")


@pytest.mark.parametrize(
    "study",
    [
        "case: ieee14\ncontrols: {taps: [{between: [4, 7], ratio: [0.9, 1.1], shift_deg: [-9, 9]}]}",
        "case: ieee14\ncontrols: {shunts: [{bus: 9, mvar: [0, 30]}, {bus: 14, mvar: [0, 9], model: injection}]}",
        "case: net.json\nlimits: {ratings: none}",
        "case: DATA/tap_on_low_side.m",
        "case: DATA/zero_base_kv.m",
        "case: DATA/mixed_costs.m",
        "case: DATA/shared_bus.m\ndemand: {profile: [1, 0.8]}",
    ],
)
@pytest.mark.slow
def test_an_exported_point_gives_back_its_voltages(cli, write, study):
    pp.to_json(feeder(), "net.json")
    done = cli("run", write(f"{study}\nscenario: economic"), "--export", "--no-figures", "--json")
    name = "results/study/exports/economic" + "_period_2" * ("profile" in study)
    rows = [
        row
        for row in np.genfromtxt("results/study/buses.csv", delimiter=",", usecols=(1, 2, 3, 4))[1:]
        if row[0] == 1 + ("profile" in study)
    ]
    _, buses, vm, va = np.array(rows).T
    net = pp.from_json(f"{name}.json")
    pp.runpp(net, numba=False, tolerance_mva=1e-9)
    theirs = net.res_bus.loc[buses.astype(int)]
    assert theirs.vm_pu.tolist() == approx(vm, abs=1e-6)
    assert np.exp(1j * np.radians(theirs.va_degree.to_numpy() - va)) == approx(1, abs=1e-6)
    if "profile" not in study:
        again = cli("run", write(f"case: {name}.m\nscenario: economic", "again.yaml"), "--no-figures", "--json")
        first, second = (json.loads(each.stdout)["studies"][0]["runs"][0]["cost"] for each in (done, again))
        assert first == approx(second, rel=1e-6)
