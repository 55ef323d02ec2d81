"""Loads that follow the voltage, against pandapower's power flow and hand calculations."""

import numpy as np
import pandapower
import pytest
from conftest import cell, column
from pandapower import networks
from pytest import approx
from raw_files import line, machine, raw

from opfstudy import run_study

SHARES = {"impedance": 0.4, "current": 0.3, "power": 0.3}
TWO_BUSES = """
buses: [{bus: 1}, {bus: 2, load_mw: 100, load_mvar: 20}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators: [{bus: 1, p_mw: [0, 95], cost: {linear: 10}}]
limits: {voltage_pu: [0.9, 1.1]}
scenario: economic
"""


def zip_net(seed):
    """pandapower lets the shares of a bus's loads stand for all that the bus has, so each bus has one load alone."""
    net, rng = networks.case_ieee30(), np.random.default_rng(seed)
    for name in ("z_p", "z_q", "i_p", "i_q"):
        net.load[f"const_{name}_percent"] = rng.uniform(0, 50, len(net.load))
    net.gen[["min_q_mvar", "max_q_mvar"]] = -999.0, 999.0
    return net


def flowed(net):
    pandapower.runpp(net, numba=False, tolerance_mva=1e-10, max_iteration=60, trafo_model="pi")
    return net


def saved(net, folder):
    pandapower.to_json(net, folder / "net.json")
    return {"case": str(folder / "net.json"), "demand": {"zip": "case"}}


def assert_same_flow(run, net):
    assert column(run.buses, "vm_pu") == approx(list(net.res_bus.vm_pu), abs=1e-8)
    assert np.radians(column(run.buses, "va_deg")) == approx(np.radians(net.res_bus.va_degree).to_numpy(), abs=1e-8)


def test_the_optimum_on_thirty_buses():
    (run,) = run_study({"case": "literature/opf_30", "demand": {"zip": SHARES}, "scenario": "economic"}).runs
    assert (run.status, run.cost) == ("optimal", approx(756.941168, abs=1e-5))
    assert sum(column(run.generators, "p_mw")) == approx(sum(column(run.buses, "load_mw")) + run.losses_mw)


@pytest.mark.parametrize("seed", range(3))
def test_a_flow_agrees_with_pandapower(tmp_path, seed):
    net = zip_net(seed)
    result = run_study(saved(net, tmp_path) | {"scenario": "power-flow"})
    assert_same_flow(result.runs[0], flowed(net))
    assert not any("constant power" in each for each in (*result.warnings, *result.notes))


def test_a_case_keeps_constant_power_unless_the_study_asks(tmp_path):
    net = zip_net(0)
    result = run_study({"case": saved(net, tmp_path)["case"], "scenario": "power-flow"})
    assert any("zip: case" in each for each in (*result.warnings, *result.notes))
    net.load[[name for name in net.load if name.startswith("const_")]] = 0.0
    assert_same_flow(result.runs[0], flowed(net))


def at_set_points_of(run, net):
    voltages = dict(zip(column(run.buses, "bus"), column(run.buses, "vm_pu"), strict=True))
    net.gen.p_mw = [cell(run.generators, "p_mw", id=f"gen {n}") for n in net.gen.index]
    for table in (net.gen, net.ext_grid):
        table.vm_pu = table.bus.map(voltages)
    return net


@pytest.mark.parametrize("mode", ["screen", "secure"])
def test_the_flows_after_outages_agree_with_pandapower(tmp_path, mode):
    net, lines = zip_net(1), (1, 4, 5) if mode == "secure" else range(12)
    net.ext_grid[["min_q_mvar", "max_q_mvar"]] = -999.0, 999.0
    net.bus[["min_vm_pu", "max_vm_pu"]] = 0.93, 1.1
    scenario = {"kind": "contingency", "mode": mode, "outages": {"branches": [{"id": f"line {n}"} for n in lines]}}
    runs = run_study(saved(net, tmp_path) | {"scenario": scenario}).runs
    base, after = runs[-len(lines) - 1], runs[-len(lines) :]
    assert base.status == "optimal"
    assert_same_flow(base, flowed(at_set_points_of(base, net)))
    for n, run in zip(lines, after, strict=True):
        net.line.in_service = net.line.index != n
        assert_same_flow(run, flowed(net))
        assert mode == "screen" or run.status == "feasible"


@pytest.mark.parametrize("keys", ["", "base_mva: 10"])
def test_a_lower_voltage_lets_a_small_unit_serve_an_impedance(solve, keys):
    """At 0.9 pu it takes 81 of its 100 MW, and the line has no losses."""
    run = solve(TWO_BUSES.replace("x_pu: 0.1", "x_pu: 0.01") + f"demand: {{zip: {{impedance: 1}}}}\n{keys}")
    assert (run.cost, cell(run.buses, "load_mw", bus=2)) == approx((810, 81))


def test_a_bus_has_its_own_shares_for_p_and_q_in_every_period(solve):
    own = "load_mvar: 20, zip: {p: {current: 1}, q: {impedance: 0.5}}"
    run = solve(TWO_BUSES.replace("load_mvar: 20", own) + "demand: {profile: [1, 0.5], period_h: 0.25}")
    assert column(run.buses, "load_mw", bus=2) == approx([90, 45])
    assert (cell(run.buses, "load_mvar", bus=2, period=1), run.cost) == approx((10 + 8.1, 10 * 135 / 4))


def test_the_bounds_lie_below_the_optimum(write):
    for keys in ("solver: {bound: soc}", ""):
        text = TWO_BUSES.replace("cost: {linear: 10}", "cost: {linear: 10}" + ", commitment: {}" * (not keys))
        (run,) = run_study(write(text + "demand: {zip: {impedance: 0.5, current: 0.5}}\n" + keys)).runs
        assert run.cost == approx(855) and 845 < run.details["bound"] <= 855 * (1 + 1e-6)


def test_a_psse_load_of_constant_current_and_admittance(write):
    sections = {
        "bus": ["1,'A',100,3,1,1,1,1.0,0", "2,'B',100,1,1,1,1,0.98,0"],
        "load": ["2,'1',1,1,1,30,5,20,10,40,-15,1"],
        "gen": [machine(1)],
        "branch": [line(1, 2)],
    }
    write("", "grid.raw").write_text(raw(**sections))
    (run,) = run_study(write("case: grid.raw\ndemand: {zip: case, scale: 2}\nscenario: power-flow")).runs
    (bus,), v = [row for row in run.buses if row["bus"] == 2], cell(run.buses, "vm_pu", bus=2)
    assert (bus["load_mw"], bus["load_mvar"]) == approx((2 * (30 + 20 * v + 40 * v**2), 2 * (5 + 10 * v + 15 * v**2)))
    assert run.generators[0]["p_mw"] == approx(bus["load_mw"] + run.losses_mw)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("demand: {zip: {impedance: 0.5, power: 0.7}}", "the shares add up to 1.2"),
        ("demand: {zip: {impedance: 40}}", "is a share, so 0.4 is 40 %"),
        ("demand: {zip: yes please}", "should be shares"),
        ("demand: {zip: {impedance: 0.5}}\nformulation: dc", "demand.zip"),
    ],
)
def test_bad_input_is_named(refusal, keys, message):
    assert message in refusal(TWO_BUSES + keys)
