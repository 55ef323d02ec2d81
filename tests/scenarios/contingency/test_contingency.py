"""Outages, against runs one at a time, hand calculations and pandapower's power flow."""

from copy import deepcopy
from functools import cache

import pandapower
import pytest
from conftest import cell, column
from pandapower import networks
from pytest import approx

from opfstudy import run_study
from opfstudy.methods.security import scopf as security
from opfstudy.methods.security.written_states import WrittenStates

case30 = cache(networks.case30)
TWIN = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}, {bus: 3, load_mw: 10}]
branches: [{between: [1, 2], x_pu: 0.1}, {between: [1, 2], x_pu: 0.1}, {between: [2, 3], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 300], cost: {linear: 10}}
  - {bus: 2, p_mw: [0, 45], cost: {linear: 30}}
limits: {branches: [{between: [1, 2], circuit: all, max_mw: 70%s}]}
"""
LINES = "outages: {every: branch}"


@pytest.fixture
def study(write):
    return lambda case, keys="": run_study(write(f"{case}\nscenario: {{kind: contingency, {keys}}}"))


@pytest.mark.parametrize(("case", "count"), [("ieee14", 25), ("ieee30", 47)])
def test_every_outage_ends_as_it_does_by_itself(study, write, case, count):
    result = study(f"case: {case}")
    assert result.ok and len(result.runs) == count + 1
    assert all(run.status == "optimal" or (run.status == "infeasible" and run.obstacles) for run in result.runs)
    for run in result.runs[1::3]:
        _, kind, name = run.label.split()
        table = "branches" if kind == "branch" else "generators"
        (alone,) = run_study(write(f"case: {case}\nscenario: economic\noutages: {{{table}: [{{id: {name}}}]}}")).runs
        assert (run.status, run.details["lost_load_mw"]) == (alone.status, alone.details["lost_load_mw"])
        if alone.solved:
            assert run.cost == approx(alone.cost, rel=1e-7)
            assert column(run.buses, "price") == approx(column(alone.buses, "price"), abs=1e-2)


@pytest.mark.parametrize("formulation", ["ac", "dc"])
def test_redispatch_by_hand(study, formulation):
    result = study(f"{TWIN % ''}formulation: {formulation}")
    line, spur, unit = (result.run(f"without {name}") for name in ("branch L1-2", "branch L2-3", "unit 1"))
    assert (
        result.ok
        and line.details["added_cost"] == approx(800)
        and "MW limit of branch 1-2 (id L1-2#2)" in line.details["binding"]
    )
    assert (spur.status, spur.details["lost_load_mw"]) == ("optimal", approx(10))
    assert (unit.status, unit.details["shed_mw"], unit.cost) == (
        "infeasible",
        approx(65, abs=1e-3),
        approx(1350, abs=0.01),
    )
    assert "demand exceeds capacity by 65 MW" in unit.message


def test_the_ranking_and_its_files(cli, write, tmp_path):
    assert cli("run", write(TWIN % "" + "scenario: contingency")).exit_code == 0
    ranking = (tmp_path / "results/study/tables/ranking.csv").read_text().splitlines()
    assert [line.split(",")[1] for line in ranking[1:4]] == ["unit 1", "branch L2-3", "branch L1-2"]
    assert (tmp_path / "results/study/figures/outages.svg").exists()


def test_an_island_with_generation_gets_its_own_reference(study):
    both = "outages: {together: [{name: both, branches: [{between: [1, 2], circuit: all}]}]}"
    run = study((TWIN % "").replace("[0, 45]", "[0, 200]").replace("{bus: 1}", "{bus: 1, load_mw: 5}"), both).runs[-1]
    assert (run.label, run.cost, column(run.buses, "va_deg")[:2]) == ("without both", approx(3350), [0, 0])


def flow_after(label, before, scale=1.0, **options):
    """pandapower's power flow on case30 at a run's outputs and voltages, without one element."""
    net = deepcopy(case30())
    net.load[["p_mw", "q_mvar"]] *= scale
    net.gen.p_mw = [cell(before.generators, "p_mw", id=f"gen {g}") for g in net.gen.index]
    for table in (net.gen, net.ext_grid):
        table.vm_pu = [cell(before.buses, "vm_pu", bus=bus) for bus in table.bus]
    *_, table, index = label.split()
    net[table].loc[int(index), "in_service"] = False
    pandapower.runpp(net, numba=False, **options)
    return net


@pytest.mark.parametrize("limits", [False, True])
def test_screening_agrees_with_pandapower(study, limits):
    base, *runs = study("case: pandapower:case30", f"mode: screen, reactive_limits: {limits}").runs
    for run in (run for run in runs[:: 1 + 3 * limits] if "ext_grid" not in run.label):
        net, buses = flow_after(run.label, base, enforce_q_lims=limits), column(run.buses, "bus")
        assert column(run.buses, "vm_pu") == approx(net.res_bus.vm_pu[buses].tolist(), abs=1e-7), run.label
        assert max(column(run.branches, "loading_percent")) == approx(net.res_line.loading_percent.max(), abs=1e-4)
        assert run.status == "infeasible" or net.res_line.loading_percent.max() < 100.001


@pytest.mark.parametrize("formulation", ["ac", "dc"])
def test_units_cover_a_lost_one_by_capacity(study, formulation):
    third = "  - {bus: 3, p_mw: [0, 100], cost: {linear: 99}}\nlimits"
    case = (TWIN % "").replace("linear: 30", "linear: 1").replace("limits", third) + f"formulation: {formulation}"
    run = study(case, "mode: screen, cover: capacity, outages: {generators: [{id: 2}]}").runs[-1]
    assert column(run.generators, "p_mw") == approx([65 + 45 * 0.75, 45 * 0.25], abs=1e-4)


@pytest.mark.parametrize("formulation", ["ac", "dc"])
@pytest.mark.parametrize(
    ("rating", "keys", "price"),
    [
        ("", "", 800),
        ("", "correction_mw: 15", 500),
        ("", "correction_mw: 15, corrections: [{bus: 2, mw: 5}]", 700),
        (", emergency_mva: 90", "", 400),
        (", emergency_mva: 90", "ratings: normal", 800),
    ],
)
def test_the_price_of_security_by_hand(study, formulation, rating, keys, price):
    """One line can carry 70 of the 110 MW, and each MW that moves to bus 2 costs 20."""
    one = "outages: {branches: [{between: [1, 2], circuit: 1}]}"
    secure = study(f"{TWIN % rating}formulation: {formulation}", f"mode: secure, {one}, {keys}").run("secure")
    assert (secure.details["price_of_security"], secure.details["unsurvived"]) == (approx(price, abs=1e-2), 0)


def test_a_secure_dispatch_survives_pandapowers_flows(study):
    case = "case: pandapower:case30\ndemand: {scale: 0.9}"
    lines = [{"id": f"line {k}"} for k in (8, 9, 10, 15, 27, 40)]
    listed = f"outages: {{branches: {lines}, generators: [{{bus: 0}}]}}"
    (base, secure, *states), whole = (
        study(case, f"mode: secure, {listed}").runs,
        study(case, f"mode: secure, {listed}, all_at_once: true"),
    )
    assert secure.cost > base.cost + 0.1 and secure.cost == approx(whole.run("secure").cost, rel=1e-6)
    assert secure.details["outages_in_model"] < whole.run("secure").details["outages_in_model"] == 6
    assert secure.details["unsurvivable"] == ["without branch line 9"] and "more current" in states[1].message
    for run in (run for run in states[:-1] if run.solved):
        net = flow_after(run.label, secure, 0.9)
        assert net.res_line.loading_percent.max() < 100.001
        assert (net.res_bus.vm_pu.dropna() - 1e-6 < net.bus.max_vm_pu[net.res_bus.vm_pu.notna()]).all()
        assert net.res_bus.vm_pu.min() > 0.95 - 1e-6 and (net.res_gen.q_mvar < net.gen.max_q_mvar + 1e-3).all()


def test_outages_in_conflict(study):
    """Losing a line needs 40 MW at bus 2, and losing that unit allows it no more than 20."""
    result = study(
        TWIN % "" + "formulation: dc",
        "mode: secure, correction_mw: 20, corrections: [{bus: 2, mw: 0}, {bus: 1, mw: 20}]",
    )
    secure = result.run("secure")
    assert result.ok and secure.details["unsurvivable"] == ["without unit 1"] and secure.details["conflicting"]


@pytest.mark.parametrize("ratings", ["60 70 80", "60 80 0", "0 0 80", "90 0 80"])
def test_matpowers_emergency_ratings(study, write, ratings):
    bus, gen = "0 0 0 1 1 0 0 1 1.1 0.9", "0 0 99 -99 1 100 1 300 0"
    write(
        f"mpc.baseMVA = 100; mpc.bus = [1 3 0 {bus}; 2 1 100 {bus}]; mpc.gen = [1 {gen}; 2 {gen}];\n"
        f"mpc.branch = [1 2 0 0.1 0 {ratings} 0 0 1; 1 2 0 0.1 0 {ratings} 0 0 1];\n"
        "mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0];",
        "case.m",
    )
    assert study("case: case.m\nformulation: dc", f"mode: secure, {LINES}").run("secure").cost == approx(800 + 600)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("correction_mw: 5", "belongs to the mode 'secure'"),
        ("mode: secure, cover: capacity, correction_mw: 5", "belongs to a dispatch with no correction"),
        ("outages: {}", "names no element"),
        ("outages: {branches: [{between: [1, 9]}]}", "no branch in service joins buses 1 and 9"),
        ("objective: emission", "has no emission data"),
    ],
)
def test_refusals(refusal, keys, cause):
    assert cause in refusal(f"case: ieee14\nscenario: {{kind: contingency, {keys}}}")


SCHEDULE = """, profile: [1, 0.9, 1.04], period_h: 0.5}
generators: [{bus: 1, ramp_mw: 6}]
storage: [{bus: 7, power_mw: 4, energy_mwh: 2, charge_efficiency: 0.9}]"""


@pytest.mark.parametrize("demand", ["}", pytest.param(SCHEDULE, marks=pytest.mark.slow, id="schedule")])
@pytest.mark.parametrize("keys", ["cover: slack", "cover: capacity", "correction_mw: 2"])
def test_copies_of_one_block_give_what_states_written_out_give(study, monkeypatch, keys, demand):
    """Among the outages are a unit, and a line that cuts one off."""
    case = f"case: pandapower:case30\ndemand: {{scale: 0.9{demand}\nsolver: {{options: {{tol: 1.0e-10}}}}"
    listed = f"outages: {{branches: {[{'id': f'line {k}'} for k in (8, 9, 15, 27)]}, generators: [{{bus: 21}}]}}"
    base, compiled, *_ = study(case, f"mode: secure, {listed}, {keys}").runs
    monkeypatch.setattr(security, "CompiledStates", lambda *given: WrittenStates(*given[:4]))
    written = study(case, f"mode: secure, {listed}, {keys}").run("secure")
    assert compiled.details["unsurvivable"] == written.details["unsurvivable"]
    assert compiled.cost == approx(written.cost, rel=1e-6) and compiled.cost > base.cost + 0.01
