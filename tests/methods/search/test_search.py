"""The one search and its verdict: other solvers, the clock, fronts, windows, and commitments in AC."""

import itertools
import json
import time
from dataclasses import replace

import highspy
import numpy as np
import pandapower as pp
import pytest
import yaml
from conftest import cell, column
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.grid.check import check
from opfstudy.grid.problem import Problem
from opfstudy.methods.horizon import rolling
from opfstudy.methods.plan import method_for
from opfstudy.methods.search.incumbent import FINISHED, Bound, Incumbent
from opfstudy.solvers import milp
from opfstudy.solvers.external import milp as external_milp

COMMITTED = """
    generators:
      - {id: a, p_mw: [40, 100], cost: {constant: 90, linear: 10, quadratic: 0.01}, commitment: {min_up_h: 1}}
      - {id: b, p_mw: [0, 100], cost: {linear: 30}, prohibited_mw: ZONES}
    demand: {total_mw: 100, profile: [1.2, 0.3], period_h: 0.25}
    scenario: economic
"""
BY_HAND = {"[]": (1190 + 600 + 900) / 4, "[[10, 25]]": (1130.25 + 750 + 900) / 4}


def solved(write, text):
    study = load_study(write(text))
    problem = Problem(study.network, {"cost": 1.0})
    return problem, method_for(study.settings).solve(problem)


@pytest.mark.parametrize("zones", BY_HAND)
def test_a_bound_is_a_total_over_periods_of_any_length(solve, zones):
    run = solve(COMMITTED.replace("ZONES", zones))
    assert (run.cost, run.details["bound"], run.details["bound_proven"]) == (approx(BY_HAND[zones]),) * 2 + (True,)


def test_the_bounds_of_periods_that_are_solved_apart_add_up(solve):
    run = solve(
        COMMITTED.replace("ZONES", "[[10, 25]]").replace(", commitment: {min_up_h: 1}", "").replace("0.3]", "1.2]")
    )
    assert run.details["bound"] == approx(2 * (1130.25 + 750) / 4)


@pytest.mark.parametrize("zones", BY_HAND)
@pytest.mark.parametrize("name", ["scip_direct", "gurobi"])
def test_a_solver_that_takes_integers_gets_them(solve, monkeypatch, name, zones):
    pytest.importorskip({"scip_direct": "pyscipopt", "gurobi": "gurobipy"}[name])
    monkeypatch.setattr(milp, "Highs", lambda *_: pytest.fail("HiGHS made the choices"))
    run = solve(COMMITTED.replace("ZONES", zones) + f"    solver: pyomo:{name}")
    assert (run.cost, run.details["bound_proven"]) == (approx(BY_HAND[zones]), True)


def test_a_solver_that_takes_none_only_dispatches(solve):
    assert not external_milp.takes_integers("pounce")
    assert solve(COMMITTED.replace("ZONES", "[]") + "    solver: pyomo:pounce").cost == approx(BY_HAND["[]"])


def test_a_solver_with_no_duals_gives_no_prices(solve):
    run = solve("""
        generators: [{p_mw: [0, 99], cost: {linear: 10}}]
        demand: {total_mw: 80}
        scenario: economic
        solver: pyomo:scip_direct
    """)
    assert (run.cost, column(run.buses, "price")) == (approx(800), [None])


def test_only_a_checked_point_and_a_closed_gap_are_optimal(write):
    problem, solution = solved(write, COMMITTED.replace("ZONES", "[]"))
    incumbent, value = Incumbent(problem, "It", gap=1e-3, seconds=9), 4 * BY_HAND["[]"]
    assert not incumbent.offer(replace(solution.point, p=solution.point.p * 0.9))
    assert incumbent.result(FINISHED).status == "failed"
    assert incumbent.offer(solution.point)
    incumbent.raise_bound(Bound(0.99 * value, proven=True))
    assert incumbent.result(FINISHED).status == "feasible"
    incumbent.raise_bound(Bound(0.9999 * value, proven=False))
    found = incumbent.result(FINISHED)
    assert (found.status, found.stats["gap"], found.stats["bound_proven"]) == ("optimal", approx(0.01), True)


def test_the_shorter_time_limit_reaches_every_solve_of_the_master(write, monkeypatch):
    limits, run = [], highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda lp: limits.append(lp.getOptionValue("time_limit")[1]) or run(lp))
    solver = "    solver: {name: milp, time_limit_s: 30, options: {time_limit: 200}}"
    run_study(write(COMMITTED.replace("ZONES", "[[10, 25]]") + solver))
    assert limits and max(limits) <= 30


def test_a_plan_tries_no_further_outage_once_its_time_is_up(write, monkeypatch):
    from opfstudy.methods.expansion.plans import Plans

    tried, after, now = [], Plans.after, time.perf_counter
    monkeypatch.setattr(time, "perf_counter", lambda: now() + 100 * len(tried))
    monkeypatch.setattr(Plans, "after", lambda *given: tried.append(1) or after(*given))
    (run,) = run_study(
        write(f"""
        buses: [{{bus: 1}}, {{bus: 2, load_mw: 50}}]
        branches: {[{"between": [1, 2], "x_pu": 0.1 * n, "max_mw": 90} for n in range(1, 6)]}
        generators: [{{bus: 1, p_mw: [0, 99], cost: {{linear: 10}}}}]
        formulation: dc
        scenario:
          {{kind: expansion, outages: {{every: branch}}, candidates: [{{between: [1, 2], x_pu: 1, investment: 9}}]}}
        solver: {{time_limit_s: 150}}
        """)
    ).runs
    assert (len(tried), run.status) == (2, "failed") and "reached the time limit" in run.message


STORE = """
    generators: [{p_mw: [0, 60], cost: {linear: 10}}, {p_mw: [0, 99], cost: {linear: 50}}]
    storage: [{power_mw: 20, energy_mwh: 40, initial_mwh: 0}]
    demand: {total_mw: 40, profile: [1, 2, 1, 2]}
    scenario: economic
"""


def test_the_check_holds_a_store_to_its_charge_and_discharge(write):
    """The store seems to give 10 MW more than it discharges, and every balance still holds."""
    problem, solution = solved(write, STORE)
    p = solution.point.p.copy()
    p[0] += [-0.1, 0, 0.1]
    assert check(problem, solution.point).passes and not check(problem, replace(solution.point, p=p)).passes


def test_windows_that_do_not_fit_together_fail(write, monkeypatch):
    """Each window is told that the store is full, whatever the last one left."""
    windowed = rolling.windowed_problem

    def forgetful(problem, periods, before):
        full = [
            replace(each, feature_variables={**each.feature_variables, "stored": np.full_like(each["stored"], 0.4)})
            for each in before
        ]
        return windowed(problem, periods, before=full)

    monkeypatch.setattr(rolling, "windowed_problem", forgetful)
    _, solution = solved(write, STORE + "    horizon: {window: 2}")
    assert solution.status == "failed" and "together miss" in solution.message


def test_each_window_reports_its_gap(cli, write):
    write("{case: literature/commitment_10, scenario: economic, horizon: {window: 16, step: 8}, solver: {gap: 0.02}}")
    (run,) = json.loads(cli("run", "study.yaml", "--json", "--no-figures").stdout)["studies"][0]["runs"]
    assert len(run["window_gaps"]) == 2 and 0 <= min(run["window_gaps"]) <= max(run["window_gaps"]) <= 0.02


@pytest.mark.parametrize("formulation", ["balance", "ac"])
def test_a_front_has_no_dominated_point(write, formulation):
    """Beside 20 MW of coal, gas and the clean unit cost the same. The middle of the front takes only the clean one."""
    units = [("coal", 10, 1.0), ("gas", 30, 0.5), ("clean", 30, 0.1), ("zero", 100, 0)]
    rows = [
        {"id": n, "bus": 1, "p_mw": [0, 100], "cost": {"linear": c}, "emissions": {"co2": {"linear": e}}}
        for n, c, e in units
    ]
    rows[0]["prohibited_mw"] = [[20, 90]]
    keys = {"buses": [{"bus": 1, "load_mw": 100}], "generators": rows, "formulation": formulation}
    run = run_study(write(yaml.safe_dump(keys | {"scenario": {"kind": "compromise", "points": 3}}))).run("pareto 2")
    assert (run.cost, run.emission) == approx((2600, 28), rel=1e-4)


def test_a_commitment_that_no_emission_limit_allows_names_it(write):
    (run,) = run_study(
        write("""
        generators:
          - {p_mw: [50, 100], cost: {linear: 20, quadratic: 0.05}, emissions: {co2: {linear: 0.9}}, commitment: true}
          - {p_mw: [0, 90], cost: {linear: 50}, emissions: {co2: {linear: 0.1}}}
        demand: {total_mw: 100}
        limits: {emissions: [{max: 40}]}
        scenario: compromise
        """)
    ).runs
    assert run.status == "infeasible" and "the emission limit 'system' is exceeded by 10 per hour" in run.message


FEEDER = {
    "buses": [{"bus": 1}, {"bus": 2, "load_mw": 80, "load_mvar": 40}],
    "branches": [{"id": n, "between": [1, 2], "r_pu": 0.1, "x_pu": 0.2} for n in "ab"],
    "limits": {"voltage_pu": [0.97, 1.03]},
    "generators": [
        {"id": "far", "bus": 1, "p_mw": [0, 200], "q_mvar": [-100, 100], "cost": {"linear": 10}},
        {"id": "near", "bus": 2, "p_mw": [20, 100], "q_mvar": [-50, 80], "cost": {"constant": 40, "linear": 30}},
        {"id": "last", "bus": 2, "p_mw": [0, 100], "q_mvar": 0, "cost": {"linear": 1000}},
    ],
    "demand": {"profile": [1, 0.3], "period_h": 0.5},
}


def feeder(scenario, **near):
    far, own, last = FEEDER["generators"]
    return yaml.safe_dump(FEEDER | {"generators": [far, own | near, last], "scenario": scenario})


@pytest.mark.parametrize(("scenario", "quantity"), [("economic", "cost"), ("losses", "losses_mw")])
@pytest.mark.parametrize("zones", [[], [[15, 30]]])
def test_an_ac_commitment_improves_to_the_best_of_all_schedules(write, scenario, quantity, zones):
    """In DC the near unit stays off, and the last resort then holds the voltage at great cost."""
    own = {"prohibited_mw": zones, "cost": {"constant": 40, "linear": 30}}
    schedules = (feeder(scenario, availability=list(on), **own) for on in itertools.product([0, 1], repeat=2))
    best = min(getattr(run_study(write(each)).runs[0], quantity) or np.inf for each in schedules)
    run = run_study(write(feeder(scenario, commitment=True, **own))).runs[0]
    assert getattr(run, quantity) == approx(best, rel=1e-4, abs=1e-5)
    assert run.details["bound_proven"] and run.details["bound"] <= run.details["objective"]


def test_a_screen_of_a_committed_schedule_has_a_unit_that_is_off_hold_no_voltage(write):
    screen = {"kind": "contingency", "mode": "screen", "outages": {"branches": [{"id": "a"}]}}
    base, after = run_study(write(feeder(screen, commitment=True))).runs
    assert column(base.generators, "on", id="near") == [1, 0]
    net = pp.create_empty_network(sn_mva=100)
    pp.create_buses(net, 2, 100)
    pp.create_ext_grid(net, 0, cell(base.buses, "vm_pu", bus=1, period=2))
    pp.create_line_from_parameters(net, 0, 1, 1, 10, 20, 0, 9)
    pp.create_load(net, 1, 24, 12)
    pp.runpp(net, numba=False)
    near = [cell(base.buses, "vm_pu", bus=2, period=1), net.res_bus.vm_pu[1]]
    assert column(after.buses, "vm_pu", bus=2) == approx(near, abs=1e-6)
    assert cell(after.generators, "q_mvar", id="near", period=2) == approx(0)


@pytest.mark.parametrize("correction", ["", "correction_mw: 5"])
def test_a_secure_ac_schedule_with_ramps_and_a_store(write, correction):
    """Either line may carry 60 MW. The store shifts 20 MW, and the dear unit ramps up early for what is left."""
    allowance = 5 if correction else 0
    run = run_study(
        write(f"""
        buses: [{{bus: 1}}, {{bus: 2, load_mw: 100}}]
        branches: [{{between: [1, 2], x_pu: 0.01, max_mw: 60}}, {{between: [1, 2], x_pu: 0.01, max_mw: 60}}]
        generators:
          - {{id: cheap, bus: 1, p_mw: [0, 200], cost: {{linear: 10}}}}
          - {{id: dear, bus: 2, p_mw: [0, 200], cost: {{linear: 50}}, ramp_mw: 20}}
        storage: [{{bus: 2, power_mw: 20, energy_mwh: 10, initial_mwh: 0}}]
        demand: {{profile: [0.4, 1], period_h: 0.5}}
        scenario: {{kind: contingency, mode: secure, outages: {{every: branch}}, {correction}}}
        """)
    ).run("secure")
    dear = np.array([10, 20]) - allowance
    assert run.status == "optimal" and column(run.generators, "p_mw", id="dear") == approx(dear, abs=1e-3)
    assert run.cost == approx(0.5 * (10 * 140 + 40 * dear.sum()), rel=1e-5)


@pytest.mark.parametrize(
    ("device", "built"),
    [
        ("storage: [{bus: 2, power_mw: 100, energy_mwh: 10, charge_efficiency: 0.9, discharge_efficiency: 0.9}]", 0),
        ("exchanges: [{bus: 2, export_mw: [0, 90], price: 0}]", 1),
    ],
)
def test_an_ac_plan_builds_for_power_that_is_taken_and_not_for_power_that_a_store_would_waste(write, device, built):
    (run,) = run_study(
        write(f"""
        buses: [{{bus: 1}}, {{bus: 2, load_mw: 10}}]
        branches: [{{between: [1, 2], x_pu: 0.1, max_mva: 20}}]
        generators: [{{id: market, bus: 1, p_mw: [0, 100], q_mvar: [-100, 100], cost: {{linear: -50}}}}]
        {device}
        scenario: {{kind: expansion, candidates: [{{between: [1, 2], x_pu: 0.02, max_mva: 100, investment: 100000}}]}}
        """)
    ).runs
    assert (run.status, len(run.branches)) == ("optimal", 1 + built)
