"""The swarm against the exact solver, and its power flow against pandapower's."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandapower
import pytest
from conftest import ROOT, column
from pandapower import networks
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.grid.powerflow import PowerFlow
from opfstudy.grid.problem import Problem
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.published.swarm.flight import Flight
from opfstudy.methods.published.swarm.space import Space

SIX = "case: alrashidi2007/six_unit\nscenario: economic\n"


@pytest.fixture
def fly(write):
    return lambda study, keys="": run_study(write(f"{study}solver: {{name: pso, {keys}}}"))


def test_many_power_flows_at_once_equal_pandapowers(write):
    unlimited = "generators: [{bus: 0, q_mvar: [-999, 999]}]"  # as pandapower's slack is
    network = load_study(write(f"case: pandapower:case30\nscenario: economic\n{unlimited}")).network
    net, random = networks.case30(), np.random.default_rng(1)
    points = flat_start(Problem(network, {})).rows([0] * 4)
    units = [[unit.bus for unit in network.generators].index(bus) for bus in net.gen.bus]
    points.p[:, units] = random.uniform(0.1, 0.3, (4, 5))
    points.vm[:, net.gen.bus] = random.uniform(0.97, 1.02, (4, 5))
    points.p[3] *= 500  # no solution, which must not spoil the others
    solved = PowerFlow(network).solve(points)
    assert np.isnan(solved.vm[3]).all()
    assert (abs(solved.vm - points.vm)[:3, net.gen.bus] > 1e-4).any(), "some unit should reach a reactive limit"
    for n in range(3):
        net.gen.p_mw, net.gen.vm_pu = 100 * points.p[n, units], points.vm[n, net.gen.bus]
        pandapower.runpp(net, enforce_q_lims=True, numba=False)
        assert solved.vm[n] == approx(net.res_bus.vm_pu, abs=1e-7)
        assert np.degrees(solved.va[n]) == approx(net.res_bus.va_degree, abs=1e-5)
        assert 100 * solved.q[n, units] == approx(net.res_gen.q_mvar, abs=1e-4)


@pytest.mark.parametrize(("case", "optimum"), [("ieee14", 8081.526), ("ieee30", 8906.144)])
def test_one_trial_with_the_defaults(fly, case, optimum):
    (run,) = fly(f"case: {case}\nscenario: economic\n").runs
    assert (run.status, run.max_violation_pu < 1e-6) == ("feasible", True)
    assert optimum - 0.01 < run.cost < optimum * 1.005
    assert run.details["gap"] == approx(run.cost / optimum - 1, abs=1e-6)


@pytest.mark.parametrize("at_limits", ["restore", "restore-each", "clamp"])
def test_trials_and_their_statistics(fly, at_limits):
    result = fly(SIX, f"trials: 5, particles: 20, iterations: 150, at_limits: {at_limits}")
    run, values = result.runs[0], column(result.runs[0].trials, "objective")
    assert run.cost == approx(600.1114, rel=1e-5) == result.run("economic, exact").cost
    assert run.history[0]["best"] < run.history[0]["worst"], "each trial has a seed of its own"
    found = [run.details[key] for key in ("best", "mean", "worst", "standard_deviation")]
    assert found == approx([min(values), np.mean(values), max(values), np.std(values, ddof=1)])
    assert (np.diff(column(run.history, "best")) <= 0).all()


def test_the_last_unit_closes_a_balance_with_losses(fly):
    run = fly("case: alrashidi2007/three_pollutants\nscenario: economic\n").runs[0]
    assert run.cost == approx(18527.336, rel=1e-6)
    assert sum(column(run.generators, "p_mw")) == approx(1800 + run.losses_mw, abs=1e-8)


def test_the_seed_decides_and_the_exact_result_does_not(fly):
    study = "case: ieee14\nscenario: economic\n"
    first, again, other = (fly(study, f"iterations: 10, {keys}").runs[0] for keys in ("", "compare: false", "seed: 1"))
    assert first.generators == again.generators != other.generators


@pytest.mark.parametrize(("at_limits", "expected"), [("restore", [2, 2]), ("restore-each", [2, 1]), ("clamp", [3, 1])])
def test_a_particle_that_leaves_its_range(write, at_limits, expected):
    """One control overshoots, and the other moves to a worse place."""
    units = "[{p_mw: [0, 300], cost: {linear: 2}}, {p_mw: [0, 300], cost: {linear: 1}}, {cost: {linear: 2}}]"
    keys = f"name: pso, particles: 2, inertia: 1, acceleration: 0, max_velocity_pu: 9, at_limits: {at_limits}"
    study = load_study(write(f"generators: {units}\ndemand: {{total_mw: 900}}\nscenario: economic\nsolver: {{{keys}}}"))
    problem = Problem(study.network, {"cost": 1.0})
    start = replace(flat_start(problem), p=np.array([[2.0, 2, 5]]))
    flight = Flight(Space(problem), study.settings.swarm, (0, 0), [start, start])
    flight._v[:] = 2, -1
    flight.step()
    assert flight._x[0] == approx(expected)


def test_steps_zones_fuels_and_valves_are_honoured_and_polished(fly):
    steps = "controls: {taps: [{between: [6, 9], ratio: [0.95, 1.05], step: 0.025}]}\n"
    result = fly(f"case: pourakbari2019/ieee30_valves\nscenario: economic\n{steps}", "iterations: 60, polish: true")
    swarm, polished = result.runs
    assert (polished.label, result.exact[0].cost - 1e-3 < polished.cost < swarm.cost) == ("economic, polished", True)
    assert swarm.details["polished_objective"] == approx(polished.cost)
    for run in result.runs:
        assert column(run.branches, "ratio", id="L6-9")[0] in [approx(0.95 + 0.025 * n) for n in range(5)]
        assert not 45 + 1e-6 < run.generators[1]["p_mw"] < 55 - 1e-6
    assert column(swarm.generators, "zone") == column(polished.generators, "zone")


def test_a_swarm_that_starts_with_no_feasible_particle(fly):
    run = fly("case: alrashidi2007/case30\nscenario: economic\n", "particles: 10, iterations: 150").runs[0]
    assert run.history[0]["iteration"] > 0
    assert run.status == "feasible" and max(column(run.branches, "loading_percent")) <= 100 + 1e-4
    assert run.cost >= 576.892


def test_emission_limits_and_starting_outputs_count(fly):
    keys = "limits: {emissions: [{max: 0.2}]}\ngenerators: [{id: 3, initial_mw: 20, ramp_mw: 10}]\n"
    run = fly(SIX + keys).runs[0]
    assert run.emission <= 0.2 + 1e-7 and run.generators[2]["p_mw"] <= 30 + 1e-6 and run.details["gap"] < 5e-3


def test_a_front_by_the_swarm(fly):
    result = fly("case: alrashidi2007/six_unit\nscenario: {kind: compromise, points: 4}\n", "particles: 20")
    assert result.ok and all(abs(run.details["gap"]) < 2e-3 for run in result.runs[:5])


def test_no_feasible_point_is_said_with_its_reason(fly):
    run = fly(SIX + "limits: {emissions: [{max: 0.1}]}\n", "iterations: 20").runs[0]
    assert (run.status, run.cost, "is exceeded by 0.0942 t/h" in run.message) == ("infeasible", None, True)


def test_a_time_limit_keeps_the_best_so_far(fly):
    run = fly(SIX, "iterations: 100000000, time_limit_s: 0.2").runs[0]
    assert (run.status, "time limit" in run.message) == ("feasible", True)


def test_the_files_of_a_swarm(cli):
    assert cli("run", ROOT / "configs/templates/swarm.yaml", "--out", ".").exit_code == 0
    for name in ("trials.csv", "history.csv", "tables/swarm.tex", "figures/convergence.pdf"):
        assert Path("swarm", name).read_bytes()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("scenario: economic\nsolver: pso\ndemand: {profile: [1, 0.9]}", "cannot honour a schedule of 2"),
        ("scenario: loadability\nsolver: pso", "'pso' cannot solve the scenario 'loadability'"),
        ("scenario: economic\nsolver: {particles: 9}", "solver.particles: belongs to the solver 'pso'"),
        ("scenario: economic\nsolver: {name: pso, starts: 3}", "repeated with 'trials'"),
        ("scenario: economic\nsolver: {name: pso, particles: 1}", "greater than or equal to 2"),
        ("scenario: economic\nsolver: {name: pso, options: {particles: 9}}", "stands beside 'name'"),
    ],
)
def test_what_a_swarm_refuses(refusal, keys, cause):
    assert cause in refusal(f"case: ieee14\n{keys}")


def test_a_unit_with_zones_does_not_close_the_balance(fly):
    units = "[{p_mw: [10, 99], cost: {linear: 13}}, {p_mw: [10, 80], cost: {linear: 10}, prohibited_mw: [[20, 39]]}]"
    expect = "expect: [{quantity: best, value: 520}]"
    assert fly(f"generators: {units}\ndemand: {{total_mw: 49}}\nscenario: economic\n{expect}\n", "polish: true").ok
