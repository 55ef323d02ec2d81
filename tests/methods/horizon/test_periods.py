"""Schedules that are repeated from one period, and limits that join late, against the same problem written out."""

import json
import random
from dataclasses import replace

import numpy as np
import pandapower as pp
import pytest
from conftest import column
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.grid.check import check
from opfstudy.grid.loading import limit_shares
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.totals import objective_value, total
from opfstudy.methods import diagnosis
from opfstudy.methods.base import Settings
from opfstudy.methods.continuous import compiled_model as statements
from opfstudy.methods.continuous import lazy_limits as near_limits
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.horizon import independence, periods
from opfstudy.methods.plan import method_for
from opfstudy.model import build as statement
from opfstudy.model.terms.budgets.data import Budget, Budgets
from opfstudy.report.exports.pandapower import as_net
from opfstudy.report.exports.snapshot import snapshot
from opfstudy.solvers.repeated import lp as staged_lp

TWO = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1, max_mw: 70}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}}
  - {bus: 2, p_mw: [0, 60], cost: {linear: 30}}
scenario: economic
"""


def random_study(seed, formulation, linked):
    """A ring with chords, where cheap units lie behind weak lines. Every bus has a dear unit, so it is feasible."""
    rng, size, count = random.Random(seed), 7, 5
    pairs = [(n, n % size + 1) for n in range(1, size + 1)] + [(1, 4), (2, 6)]
    curved = {"quadratic": 0.02} if formulation == "ac" else {}
    cheap = [
        {"id": bus, "bus": bus, "p_mw": [0, rng.uniform(80, 200)], "cost": {"linear": rng.uniform(5, 25), **curved}}
        | {"emissions": {"nox": {"linear": rng.uniform(1, 3), "constant": 4}}}
        | ({"ramp_mw": rng.uniform(8, 20), "initial_mw": 20} if linked else {})
        for bus in (1, 3, 5)
    ]
    offer = {"points": [[0, 0], [20, 20 * rng.uniform(30, 40)], [90, 5000]]}
    dear = [
        {
            "id": 10 + bus,
            "bus": bus,
            "p_mw": [0, 90],
            "cost": offer if bus == 2 else {"linear": rng.uniform(50, 90), "constant": 7},
        }
        for bus in range(1, size + 1)
    ]
    return {
        "buses": [{"bus": bus, "load_mw": rng.uniform(20, 60), "shunt_mw": rng.random()} for bus in range(1, size + 1)],
        "branches": [
            {"between": list(pair), "r_pu": 0.01, "x_pu": rng.uniform(0.05, 0.3), "max_mw": rng.uniform(12, 50)}
            for pair in pairs
        ],
        "generators": [unit | {"q_mvar": [-60, 60]} for unit in cheap + dear],
        "demand": {"profile": [rng.uniform(0.6, 1.1) for _ in range(count)], "period_h": 2},
        "limits": {
            "branches": [{"between": [1, 4], "angle_deg": [-2, 3]}],
            "emissions": [{"buses": [1, 3], "max": [rng.uniform(150, 400) for _ in range(1 if seed % 2 else count)]}],
        },
        "reserves": [{"buses": [5], "min_mw": [rng.uniform(90, 150) for _ in range(count)]}],
        "controls": {"taps": [{"between": [2, 6], "shift_deg": [-1, 1]}]},
        "formulation": formulation,
        "scenario": "economic",
    }


def written_out(problem, solver):
    solved = statements.WrittenOut(problem, Settings(solver)).solve(flat_start(problem), np.inf)
    assert solved.result.termination == "optimal"
    return solved


def assert_as_written_out(problem, solver, prices=True):
    ours, whole = method_for(Settings(solver)).solve(problem), written_out(problem, solver)
    assert ours.status == "optimal" and check(problem, ours.point).passes
    assert objective_value(problem, ours.point) == approx(objective_value(problem, whole.point), rel=1e-7)
    if prices:
        assert ours.prices.buses.real == approx(whole.prices.buses.real, abs=0.5)  # of 500 to 9000 per unit
        for key, expected in whole.prices.limits.items():
            assert ours.prices.limits[key] == approx(expected, abs=0.5)
    return ours


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("linked", [False, True], ids=["apart", "ramps"])
@pytest.mark.parametrize(("formulation", "solver"), [("dc", "highs"), ("dc", "ipopt"), ("ac", "ipopt")])
def test_a_repeated_period_gives_the_costs_and_prices_of_the_whole(
    write, monkeypatch, formulation, solver, linked, seed
):
    if seed > 1:  # then the limits of branches join late in Ipopt too
        monkeypatch.setattr(statements, "MANY_BRANCHES", 0)
        monkeypatch.setattr(near_limits, "CONGESTED", 1)
    problem = Problem(load_study(write(json.dumps(random_study(seed, formulation, linked)))).network, {"cost": 1.0})
    solution = assert_as_written_out(problem, solver)
    assert (limit_shares(problem.network, solution.point) > 1 - 1e-5).any()
    assert ("Nothing links" in solution.message) != linked


@pytest.mark.parametrize(("formulation", "solver"), [("dc", "highs"), ("ac", "ipopt")])
@pytest.mark.parametrize("linked", [False, True], ids=["no ramps", "ramps"])
def test_a_budget_adds_up_over_the_periods(write, formulation, solver, linked):
    network = load_study(write(json.dumps(random_study(5, formulation, linked)))).network
    weights = np.linspace(1, 2, network.periods)[:, None]
    free = total(network, assert_as_written_out(Problem(network, {"cost": weights}), solver).point, "nox")
    tight = Problem(network.with_feature(Budgets({"nox": Budget(0.8 * free, free)})), {"cost": weights})
    assert total(network, assert_as_written_out(tight, solver).point, "nox") == approx(0.8 * free)


def test_only_one_or_two_periods_are_ever_written(write, monkeypatch):
    stated, add_period = [], statement.add_period
    monkeypatch.setattr(statement, "add_period", lambda *given: stated.append(1) or add_period(*given))
    for keys, count in (("", 1), (", ramp_mw: 50", 2)):
        for formulation in ("dc", "ac"):
            stated.clear()
            study = (
                TWO.replace("10}", f"10}}{keys}") + f"demand: {{profile: {[0.5, 1] * 15}}}\nformulation: {formulation}"
            )
            (run,) = run_study(write(study)).runs
            assert (len(stated), run.cost) == (count, approx(15 * (500 + 700 + 900)))
            assert column(run.buses, "price", bus=2) == approx([10, 30] * 15)


def test_a_large_network_has_the_optimum_and_the_prices_of_all_its_limits(write):
    """Few of its limits join. pandapower's flow at our point then breaks none of the others."""
    study = load_study(write("case: pglib:case500_goc\nscenario: economic"))
    problem = Problem(study.network, {"cost": 1.0})
    solution = assert_as_written_out(problem, "ipopt")
    assert objective_value(problem, solution.point) == approx(4.5495e5, rel=1e-4)
    net = as_net(snapshot(study.network, solution.point, 0, only_lines=True), "case")
    pp.runpp(net, numba=False)
    apparent = np.hypot(net.res_line.p_from_mw, net.res_line.q_from_mvar)
    assert (apparent / (net.line.max_i_ka * net.bus.vn_kv[net.line.to_bus].to_numpy() * 3**0.5)).max() < 1 + 1e-5


def test_a_large_dc_network_with_few_rows_joining_at_a_time(write, monkeypatch):
    monkeypatch.setattr(staged_lp, "AT_A_TIME", 3)
    study = load_study(write("case: pglib:case588_sdet\nscenario: economic\nformulation: dc"))
    assert_as_written_out(Problem(study.network, {"cost": 1.0}), "highs")


@pytest.mark.parametrize("solver", ["highs", "ipopt"])
@pytest.mark.parametrize("ramp", ["", ", ramp_mw: 500"])
def test_a_limit_that_alone_bounds_the_cost_is_not_missed(write, monkeypatch, solver, ramp):
    """Without the line's limit, the two units would trade without end."""
    monkeypatch.setattr(statements, "MANY_BRANCHES", 0)
    endless = TWO.replace("[0, 200]", f"[-.inf, .inf]{ramp}").replace("[0, 60]", "[-.inf, .inf]")
    keys = f"demand: {{profile: [0.5, 1]}}\nformulation: dc\nsolver: {solver}"
    (run,) = run_study(write(endless + keys)).runs
    assert (run.status, run.cost) == ("optimal", approx(700 - 600 + 700 + 900))
    (run,) = run_study(write(endless.replace(", max_mw: 70", "") + keys)).runs
    assert run.status == "failed" and "unbounded" in run.message


@pytest.mark.parametrize("formulation", ["dc", "ac"])
def test_workers_give_the_very_answer_of_one_process(cli, write, tmp_path, monkeypatch, formulation):
    monkeypatch.setattr(independence, "LINEAR_STRETCH", 0)
    profile = [round(random.Random(n).uniform(0.4, 1.2), 3) for n in range(60)]
    path = write(TWO + f"demand: {{profile: {profile}}}\nformulation: {formulation}")
    assert len(independence.stretches(load_study(path).network, Settings())) == 3
    for jobs in (1, 2):
        assert cli("run", path, "--no-figures", "--jobs", jobs, "--out", jobs).exit_code == 0
    for name in ("generators.csv", "buses.csv"):
        assert (tmp_path / "1/study" / name).read_bytes() == (tmp_path / "2/study" / name).read_bytes()


def test_a_fault_in_cutting_the_schedule_fails_the_check(write, monkeypatch):
    cut = periods.windowed_problem
    monkeypatch.setattr(periods, "windowed_problem", lambda problem, _: cut(problem, slice(None, None, -1)))
    (run,) = run_study(write(TWO + "demand: {profile: [0.5, 1]}\nformulation: dc")).runs
    assert (run.status, run.cost) == ("failed", None) and "together they miss" in run.message


@pytest.mark.parametrize("keys", ["formulation: dc", "formulation: ac"])
@pytest.mark.parametrize("ramp", ["", ", ramp_mw: 90"])
def test_a_long_schedule_names_the_period_that_fails(write, monkeypatch, keys, ramp):
    monkeypatch.setattr(diagnosis, "MOST_SOFTENED", 30)
    profile = [1.4 if period == 31 else 0.8 for period in range(1, 41)]
    (run,) = run_study(write(TWO.replace("10}", f"10}}{ramp}") + f"demand: {{profile: {profile}}}\n{keys}")).runs
    assert run.status == "infeasible" and "in period 31" in run.message and "Only periods" in run.message
    assert [(each["period"], each["amount"]) for each in run.obstacles] == [(31, approx(10, abs=1e-3))]


def test_a_ramp_across_two_windows_is_found(write, monkeypatch):
    monkeypatch.setattr(diagnosis, "MOST_SOFTENED", 30)
    slow = TWO.replace("10}", "10}, ramp_mw: 10").replace("30}", "30}, ramp_mw: 10")
    (run,) = run_study(write(slow + f"demand: {{profile: {[0.3] * 6 + [0.6] * 20}}}\nformulation: dc")).runs
    assert run.status == "infeasible" and "needs a ramp of" in run.message and "in period 7" in run.message


def test_units_with_zones_are_searched_period_by_period(write):
    """Thirty periods of three choices each would be too many for one search."""
    zoned = TWO.replace("10}", "10}, prohibited_mw: [[20, 30], [55, 80]]")
    (run,) = run_study(write(zoned + f"demand: {{profile: {[0.25, 1] * 15}}}\nformulation: dc")).runs
    assert (run.status, run.cost) == ("optimal", approx(15 * (200 + 150 + 550 + 1350)))
    assert run.details["bound"] == approx(run.cost) and column(run.generators, "zone", id=1) == [1, 2] * 15


@pytest.mark.parametrize("solver", ["highs", "ipopt"])
def test_one_time_limit_covers_all_periods(write, solver):
    study = load_study(write(TWO + "demand: {periods: 50}\nformulation: dc"))
    solution = method_for(replace(Settings(solver), time_limit=0.0)).solve(Problem(study.network, {"cost": 1.0}))
    assert solution.status == "failed" and "time limit" in solution.message


def test_a_period_that_needs_more_than_its_share_of_the_time_gets_it(write, monkeypatch):
    """The search of the second period finds no point in under 3 s, and finishes in 10. The others take no time."""
    solve = periods.DiscreteSearch.solve

    def slow_at_first(self, problem, *starts):
        seconds, solution = self.settings.time_limit, solve(self, problem, *starts)
        if problem.network.window_start != 1 or seconds >= 10:
            return solution
        unfinished = replace(solution, status="feasible", solve_seconds=seconds)
        return unfinished if seconds >= 3 else replace(unfinished, status="failed", point=None)

    monkeypatch.setattr(periods.DiscreteSearch, "solve", slow_at_first)
    zoned = TWO.replace("10}", "10}, prohibited_mw: [[55, 80]]")
    (run,) = run_study(write(zoned + "demand: {periods: 24}\nformulation: dc\nsolver: {time_limit_s: 50}")).runs
    assert (run.status, run.cost) == ("optimal", approx(24 * (550 + 1350)))


def test_a_long_schedule_blames_its_zones(write, monkeypatch):
    monkeypatch.setattr(diagnosis, "MOST_SOFTENED", 6)
    unit = "generators: [{p_mw: [0, 100], cost: {linear: 10}, prohibited_mw: [[30, 50]]}]\n"
    (run,) = run_study(write(unit + "demand: {total_mw: 40, profile: [2, 2, 2, 1, 2]}\nscenario: economic")).runs
    assert run.status == "infeasible" and run.message.startswith("In period 4: ")
    assert "so they stand in the way. Only period 4 was examined." in run.message


def test_highs_takes_a_number_of_threads_after_another_solve(solve):
    for threads in (2, 1):
        keys = f"demand: {{periods: 2}}\nformulation: dc\nsolver: {{name: highs, options: {{threads: {threads}}}}}"
        assert solve(TWO + keys).cost == approx(2 * 1600)


@pytest.mark.parametrize(("load", "status"), [(0, "optimal"), (-10, "infeasible")])
def test_linked_periods_with_nothing_to_decide(write, load, status):
    unit = "{id: 2, bus: 1, p_mw: 0, ramp_mw: 5, cost: {linear: 10, constant: 3}}"
    study = f"buses: [{{bus: 1, load_mw: {load}}}]\ngenerators: [{unit}]\ndemand: {{periods: 3}}\nscenario: economic\n"
    network = load_study(write(study.replace("p_mw: 0", "p_mw: [0, 9]") + "formulation: dc")).network
    idle = replace(network, generators=(replace(network.generators[0], p=Range.point(0.0)),))
    assert method_for(Settings("highs")).solve(Problem(idle, {"cost": 1.0})).status == status
