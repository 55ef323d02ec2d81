"""Hosting capacity and transfer capability, against hand calculations, ordinary studies and pandapower's power flow."""

import pandapower
import pytest
from conftest import cell, column
from pandapower import networks
from pytest import approx

from opfstudy import run_study
from opfstudy.methods.continuous import direct

TRIANGLE = """
buses: [{bus: 1}, {bus: 2, load_mw: 20}, {bus: 3, load_mw: 400}]
branches:
  - {id: a, between: [1, 2], x_pu: 0.1, max_mw: 90}
  - {id: b, between: [1, 3], x_pu: 0.1, max_mw: 100}
  - {id: c, between: [2, 3], x_pu: 0.1, max_mw: 120}
generators: [{id: west, bus: 1, p_mw: [0, 300]}, {id: east, bus: 3, p_mw: [50, 500]}]
areas: [{name: west, buses: [1, 2]}, {name: east, buses: [3]}]
formulation: dc
"""


def capacities(result):
    return [run.details["capacity_mw"] for run in result.runs]


@pytest.mark.parametrize(
    ("keys", "least"), [("", 1), ("demand: {profile: [1, 0.9], period_h: 0.25}\nbase_mva: 30", 0.9)]
)
def test_hosting_by_hand(write, keys, least):
    """Two thirds of an injection take the direct line."""
    result = run_study(write(TRIANGLE + "scenario: hosting\n" + keys))
    assert capacities(result) == approx([150 + 10 * least, 180 + 20 * least, 420 * least - 50])
    limits = [["MW limit of branch 1-3"], ["MW limit of branch 2-3"], ["the least outputs of the other units"]]
    assert [run.details["binding"] for run in result.runs] == limits
    assert column(result.runs[1].generators, "id", period=1) == ["west", "east", "new at bus 2"]


@pytest.mark.slow
def test_all_buses_share_one_compiled_model_and_workers_change_nothing(write, cli, monkeypatch, tmp_path):
    path, built, build = write(TRIANGLE + "scenario: hosting"), [], direct.compiled_model_of
    for jobs in "12":
        assert cli("run", str(path), "--jobs", jobs, "--out", jobs).exit_code == 0
    assert len({(tmp_path / jobs / "study/tables/capacity.csv").read_text() for jobs in "12"}) == 1
    monkeypatch.setattr(direct, "compiled_model_of", lambda *given: built.append(1) or build(*given))
    assert len(run_study(path).runs) == 3 and len(built) == 1


@pytest.mark.parametrize("formulation", ["ac", "dc"])
def test_secure_hosting_by_hand(write, formulation):
    """Without line b all of it takes line a. At bus 2, the load stays, and line a takes the rest without line c."""
    keys = "scenario: {kind: hosting, buses: [1, 2], outages: {every: branch}}"
    result = run_study(write(TRIANGLE.replace("dc", formulation) + keys))
    assert capacities(result) == approx([90, 110], rel=1e-5) and result.runs[0].details["unsurvived"] == 0
    assert "MW limit of branch 1-2 without branch b" in result.runs[0].details["binding"]


@pytest.mark.parametrize("formulation", ["ac", "dc"])
@pytest.mark.parametrize(
    ("scenario", "keys", "mw"),
    [("", "", 140), (", outages: {every: branch}", "", 70), ("", "dc_lines: [{between: [3, 1], p_mw: [-30, 0]}]", 170)],
)
def test_transfer_by_hand(write, formulation, scenario, keys, mw):
    text = TRIANGLE.replace("dc", formulation) + f"scenario: {{kind: transfer, from: west, to: east{scenario}}}\n"
    (run,) = run_study(write(text + keys)).runs
    assert (run.label, run.status) == ("west to east", "optimal")
    assert run.details["capacity_mw"] == approx(cell(run.areas, "net_export_mw", area="west"))
    assert run.details["capacity_mw"] == approx(mw, rel=1e-5) or (
        formulation == "ac" and mw < run.details["capacity_mw"] < 1.2 * mw
    )


def test_a_third_area_only_lets_power_through(solve):
    text = TRIANGLE.replace("[1, 2]}, {name: east", "[1]}, {name: middle, buses: [2]}, {name: east")
    text = (
        text.replace("500]}]", "500]}, {bus: 2, p_mw: [0, 99]}]") + "scenario: {kind: transfer, from: west, to: east}"
    )
    assert solve(text).details["capacity_mw"] == approx(150)


def test_pandapower_confirms_a_hosting_capacity_and_more_has_no_feasible_point(tmp_path):
    net, bus = networks.case30(), 25
    net.line.max_loading_percent = 120.0
    pandapower.to_json(net, tmp_path / "net.json")
    case = {"case": str(tmp_path / "net.json")}
    (run,) = run_study(case | {"scenario": {"kind": "hosting", "buses": [bus]}}).runs
    mw, voltages = (
        run.details["capacity_mw"],
        dict(zip(column(run.buses, "bus"), column(run.buses, "vm_pu"), strict=True)),
    )
    net.gen.p_mw = [cell(run.generators, "p_mw", id=f"gen {n}") for n in net.gen.index]
    net.gen.vm_pu, net.ext_grid.vm_pu = net.gen.bus.map(voltages), net.ext_grid.bus.map(voltages)
    pandapower.create_sgen(net, bus, p_mw=mw)
    pandapower.runpp(net, tolerance_mva=1e-9)
    assert net.res_line.loading_percent.max() == approx(120, abs=1e-3)
    assert (net.res_bus.vm_pu < net.bus.max_vm_pu + 1e-6).all() and (net.res_bus.vm_pu > net.bus.min_vm_pu - 1e-6).all()
    for share, status in ((0.99, "optimal"), (1.01, "infeasible")):
        unit = {"new": True, "bus": bus, "p_mw": share * mw, "q_mvar": 0}
        assert run_study(case | {"generators": [unit], "scenario": "economic"}).runs[0].status == status


def test_a_capacity_with_no_limit_says_so(write):
    text = TRIANGLE.replace("[50, 500]", "[-.inf, 500]") + "scenario: {kind: hosting, buses: [3]}"
    (run,) = run_study(write(text)).runs
    assert run.status == "failed" and "Nothing limits the capacity" in run.message


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("{kind: hosting, buses: [9]}", "there is no bus 9"),
        ("{kind: hosting, buses: [1, 1]}", "names a bus twice"),
        ("{kind: hosting, cover: capacity}", "belongs with 'outages'"),
        ("{kind: transfer, to: east}", "needs the key 'from'"),
        ("{kind: transfer, from: wset, to: east}", "there is no area or sub-area 'wset'"),
        ("{kind: transfer, from: east, to: east}", "have buses in common"),
        ("hosting\nshortage: {load_price: 9}", "cannot honour priced shortage"),
    ],
)
def test_bad_input_is_named(refusal, keys, message):
    assert message in refusal(f"{TRIANGLE}scenario: {keys}")
