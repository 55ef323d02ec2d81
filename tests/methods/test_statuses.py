"""A status says only what was shown. The figures are hand calculations, or the least over a fine grid."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from conftest import column
from pytest import approx

from opfstudy import run_study
from opfstudy.grid.curves import Piecewise, Smooth
from opfstudy.methods.continuous import compiled_model as statements
from opfstudy.methods.discrete import plan_trials as switching
from opfstudy.methods.discrete.branching import relaxation
from opfstudy.methods.security import compiled_states, redispatch, written_states
from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.registry import bind

TWO = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.05, max_mw: 70}, {between: [1, 2], x_pu: 0.05, max_mw: 70}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
"""
ECONOMIC = "scenario: economic\n"
ONE_LINE = "outages: {branches: [{between: [1, 2], circuit: 1}]}"


@pytest.fixture
def tamper(monkeypatch):
    """Lets `change(model, outcome)` stand between the real solver and a method."""

    def tamper(change, *modules):
        class Tampered:
            def __init__(self, name, model, options):
                self.model, self.solver = model, bind(name, model, options)

            def solve(self, seconds, memory=None):
                return change(self.model, self.solver.solve(seconds, memory))

        for module in modules or (statements, redispatch, relaxation, written_states, switching):
            monkeypatch.setattr(module, "bind", Tampered)

    return tamper


def off_balance(model, outcome):
    model.period[0].p[0].set_value(model.period[0].p[0].value - 0.01, skip_validation=True)
    return outcome


@pytest.mark.parametrize(
    "study",
    [
        TWO + ECONOMIC,
        TWO + ECONOMIC + "formulation: dc",
        TWO.replace("[0, 200]", "[0, 200], prohibited_mw: [[5, 9]]") + ECONOMIC,
    ],
    ids=["ipopt", "highs", "branching"],
)
def test_a_solver_that_claims_success_is_not_believed(write, tamper, study):
    tamper(off_balance)
    (run,) = run_study(write(study)).runs
    assert (run.status, run.cost, run.generators) == ("failed", None, [])
    assert "Interval branching" in run.message or "misses the active power balance of bus 1 by 0.01 pu" in run.message


def test_nor_is_it_believed_after_an_outage(write, tamper):
    tamper(off_balance, redispatch)
    run = run_study(write(TWO + f"scenario: {{kind: contingency, {ONE_LINE}}}")).runs[-1]
    assert (run.status, run.cost) == ("optimal", approx(70 * 10 + 30 * 30))


def test_nor_is_it_believed_in_a_secure_dispatch(write, monkeypatch):
    solve = compiled_states.CompiledStates.solve

    def short_of_power(*arguments):
        outcome, joint = solve(*arguments)
        joint.point.p[0, 0] -= 0.01
        return outcome, joint

    monkeypatch.setattr(compiled_states.CompiledStates, "solve", short_of_power)
    run = run_study(write(TWO + f"scenario: {{kind: contingency, mode: secure, {ONE_LINE}}}")).runs[-1]
    assert (run.label, run.status) == ("secure", "failed") and "fails the check" in run.message


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        ("limit", "feasible"),
        ("stalled", "feasible"),
        ("infeasible", "feasible"),
        ("error", "failed"),
        ("unbounded", "failed"),
    ],
)
def test_a_checked_point_is_optimal_only_if_the_solver_says_so(write, tamper, ending, status):
    tamper(lambda _, outcome: replace(outcome, termination=ending, detail="said so"))
    (run,) = run_study(write(TWO + ECONOMIC)).runs
    assert run.status == status and "ipopt said so" in run.message
    assert not any(column(run.buses, "price"))


def test_a_start_that_the_solver_never_left_is_no_result(write, monkeypatch):
    class Idle:
        def solve(self, seconds, memory):
            return SolverResult("limit", "reached the time limit")

    monkeypatch.setattr(statements, "bind", lambda *_: Idle())
    units = "generators: [{p_mw: [0, 100], cost: {linear: 10}}, {p_mw: [0, 100], cost: {linear: 30}}]"
    (run,) = run_study(write(f"{units}\ndemand: {{total_mw: 100}}\n{ECONOMIC}")).runs  # its start meets the demand
    assert (run.status, run.cost) == ("failed", None) and "reached the time limit" in run.message


def test_a_price_that_the_solver_leaves_out_is_an_empty_cell(write, tamper):
    def forgetful(model, outcome):
        del model.dual[model.period[0].active_balance[1]]
        return outcome

    tamper(forgetful)
    (run,) = run_study(write(TWO + ECONOMIC + "formulation: dc")).runs
    assert column(run.buses, "price") == [approx(10), None]


ENDLESS = TWO.replace("[0, 200]", "[-.inf, .inf]").replace(", max_mw: 70", "")


@pytest.mark.parametrize(
    "keys",
    [
        "formulation: dc",
        "formulation: dc\nsolver: ipopt",
        "  - {bus: 2, p_mw: [0, 50], prohibited_mw: [[5, 9]], cost: {linear: 1}}\nformulation: dc",
        "  - {bus: 2, p_mw: [-.inf, .inf], cost: {linear: 1}}",
    ],
)
def test_an_unbounded_study_is_called_so(cli, write, keys):
    done = cli("run", write(f"{ENDLESS}{keys}\n{ECONOMIC}"), "--quiet", "--no-figures")
    assert done.exit_code == 1 and ": failed: " in done.stderr and "unbounded" in done.stderr
    assert "No limit holds the output of unit 1 (bus 1)" in done.stderr


def test_a_failed_solve_after_an_outage_sheds_no_load(write, tamper):
    def fails_on_cost(model, outcome):
        after_outage = model.period[0].closed or len(model.period[0].flows) == 1
        return SolverResult("error", "broke down") if after_outage and "cost" in model.period[0].rates else outcome

    tamper(fails_on_cost)
    result = run_study(write(TWO + f"scenario: {{kind: contingency, {ONE_LINE}}}"))
    run = result.runs[-1]
    assert (run.status, result.ok) == ("failed", False) and "shed_mw" not in run.details
    assert "can be served with no load shed" in run.message and "broke down" in run.message


def test_load_that_an_unfinished_solve_sheds_is_not_called_the_least(write, tamper):
    def gives_up(model, outcome):
        if "shed" in model.period[0].rates:
            block = model.period[0]
            for each in (*block.p.values(), *block.q.values(), *block.va.values()):
                each.set_value(0)
            block.shed[1].set_value(1)
            return replace(outcome, termination="limit")
        return SolverResult("error", "broke down") if len(model.period[0].flow_limits) == 1 else outcome

    tamper(gives_up)
    run = run_study(write(TWO + f"scenario: {{kind: contingency, {ONE_LINE}}}\nformulation: dc")).runs[-1]
    assert run.status == "failed" and "shed_mw" not in run.details


@pytest.mark.parametrize(
    ("case", "outage", "status", "words"),
    [
        (TWO, ONE_LINE, "optimal", "passes the check"),
        (TWO.replace("[0, 200], cost: {linear: 10}", "[90, 200], cost: {linear: 10}"), ONE_LINE, "infeasible", "20 MW"),
        (
            "buses: [{bus: 1, load_mw: 50}]\ngenerators: [{bus: 1, p_mw: [0, 200], cost: {linear: 10}}]\n",
            "outages: {generators: [{bus: 1}]}",
            "infeasible",
            "No unit is left",
        ),
    ],
    ids=["an optimum", "too much power", "no unit"],
)
def test_no_load_is_shed_where_that_is_not_needed_or_cannot_help(write, case, outage, status, words):
    run = run_study(write(f"{case}scenario: {{kind: contingency, {outage}}}\nformulation: dc")).runs[-1]
    assert (run.status, words in run.message, "shed_mw" in run.details) == (status, True, False)


def test_an_outage_with_an_optimum_is_solved_only_for_its_cost(write, tamper):
    goals = set()

    def watched(model, outcome):
        goals.update(model.period[0].rates)
        return outcome

    tamper(watched)
    assert run_study(write(TWO + f"scenario: {{kind: contingency, {ONE_LINE}}}")).ok
    assert goals == {"cost"}


def test_an_outage_that_the_solver_fails_on_is_not_called_unsurvivable(write, tamper, monkeypatch):
    solve, broken = compiled_states.CompiledStates.solve, SolverResult("error", "broke down")
    tamper(lambda *_: broken, written_states)
    monkeypatch.setattr(
        compiled_states.CompiledStates,
        "solve",
        lambda self, states, *rest: (broken, None) if states else solve(self, states, *rest),
    )
    result = run_study(write(TWO + f"scenario: {{kind: contingency, mode: secure, {ONE_LINE}}}"))
    _, secure, state = result.runs
    assert (secure.status, secure.details["unsurvivable"], secure.details["unsurvived"]) == ("feasible", [], 1)
    assert (state.status, result.ok) == ("failed", False) and "not known whether" in state.message


@pytest.mark.parametrize("more", ["", "  - {p_mw: [0, 1], prohibited_mw: [[0.2, 0.4]], cost: {linear: 99}}\n"])
def test_like_units_with_concave_costs_do_not_end_on_the_maximum(solve, more):
    unit = "  - {p_mw: [0, 100], cost: {linear: 20, quadratic: -0.05}}\n"
    run = solve(f"generators:\n{unit}{unit}{more}demand: {{total_mw: 100}}\n{ECONOMIC}")
    assert run.cost == approx(2000 - 500)


@pytest.mark.parametrize("demand", [250, 450, 525, 700])
def test_bonmin_calls_only_a_local_optimum_optimal(write, demand):
    units = [(100, 600, 0.001562, 7.92, 561, 300, 0.0315), (50, 200, 0.00482, 7.97, 78, 150, 0.063)]
    names = ("quadratic", "linear", "constant", "valve_amplitude", "valve_rate")
    rows = [{"p_mw": list(unit[:2]), "cost": dict(zip(names, unit[2:], strict=True))} for unit in units]
    (run,) = run_study(write(f"generators: {rows}\ndemand: {{total_mw: {demand}}}\n{ECONOMIC}solver: bonmin")).runs
    second = np.clip(run.generators[1]["p_mw"] + np.linspace(-0.05, 0.05, 101), 50, 200)
    near = sum(
        a * p**2 + b * p + c + abs(e * np.sin(f * (p - low)))
        for p, (low, _, a, b, c, e, f) in zip((demand - second, second), units, strict=True)
    )
    assert run.status == "optimal" and run.cost <= near.min() + 1e-3


STATION = TWO.replace(", max_mw: 70", "") + "  - {bus: 1, p_mw: [0, 200], cost: {linear: %s}}\n" + ECONOMIC


@pytest.mark.parametrize(
    ("third", "price", "status", "cost"),
    [
        ("90", "average", "feasible", 3000),
        ("90", "merit-order", "optimal", 1000),
        ("10", "average", "optimal", 1000),
        ("90, quadratic: 0.1", "merit-order", "feasible", 1000),
    ],
)
def test_the_two_stage_method_is_optimal_only_at_true_station_costs(write, third, price, status, cost):
    (run,) = run_study(write(STATION % third + f"solver: {{name: two-stage-lp, station_price: {price}}}")).runs
    assert (run.status, run.cost) == (status, approx(cost))


def test_areas_that_stop_early_show_no_optimum(write, tamper):
    tamper(lambda _, outcome: replace(outcome, termination="limit"))
    areas = "areas: [{name: a, buses: [1]}, {name: b, buses: [2]}]\nsolver: {name: area-by-area, precision: 1e-7}"
    (run,) = run_study(write(TWO.replace("linear", "quadratic: 0.1, linear") + ECONOMIC + areas)).runs
    assert run.status == "feasible"


PLAN = """
buses: [{bus: 1}, {bus: 2, load_mw: 10}, {bus: 3}]
branches: [{between: [1, 2], x_pu: 0.05, max_mw: 20}]
generators:
  - {bus: 1, p_mw: [0, 300], cost: {linear: 10}}
  - {bus: 3, p_mw: [%s], cost: {linear: %s}}
areas: [{name: a, buses: [1, 2]}, {name: b, buses: [3]}]
scenario:
  kind: tie-line-planning
  starts: 2
  min_between_areas: 0
  candidates: [{between: [1, 3], x_pu: 0.05, investment: %s, circuits: 1}]
  loadings: []
"""


@pytest.mark.parametrize(("investment", "ties", "cost"), [(8900, ["1-3"], 200 - 9000), (9100, [], 200)])
def test_a_tie_is_built_when_its_sales_pay_for_it(solve, investment, ties, cost):
    """100 MW bought at 10 and sold at 100 earn 9000."""
    run = solve(PLAN % ("-100, 1", 100, investment))
    assert (run.details["ties"], run.cost) == (ties, approx(cost, abs=0.05))


def test_a_plan_is_not_ruled_out_because_its_last_unit_is_dear(solve):
    """Bus 3 must draw 0.01 MW, at 50,000 from its own unit. That is 500, and less than the tie's 900."""
    drawing = (PLAN % ("0, 0.01", 50_000, 900)).replace(
        "areas", "exchanges: [{bus: 3, export_mw: 0.01, price: 0}]\nareas", 1
    )
    run = solve(drawing)
    assert (run.details["ties"], run.cost) == ([], approx(700, abs=0.05))


def test_a_search_whose_solves_fail_has_shown_no_infeasibility(write, tamper):
    def fails(model, outcome):
        return SolverResult("error", "broke down") if len(model.totals) else outcome

    tamper(fails)
    run = run_study(write(PLAN % ("-100, 1", 100, 10))).runs[-1]
    assert (run.label, run.status) == ("plan", "failed") and "the solver failed on some plans" in run.message


@pytest.mark.parametrize("seed", range(20))
def test_the_least_value_of_a_curve_is_that_on_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    low, high = np.sort(rng.uniform(-2, 2, 2))
    points = tuple(zip(np.sort(rng.uniform(-2, 2, 4)), rng.normal(size=4), strict=True))
    for curve in (Smooth(tuple(rng.normal(size=seed % 5))), Piecewise(points)):
        sampled = curve(np.linspace(low, high, 200_001)).min()
        assert sampled - 1e-2 < curve.least(low, high) <= sampled + 1e-9
    assert Smooth((0, 1)).least(-np.inf, 0) == Smooth((0, -1)).least(0, np.inf) == -np.inf
    assert Smooth((3, -2, 1)).least(-np.inf, np.inf) == approx(2)


FUELS = """
generators:
  - p_mw: [0, 150]
    fuels:
      - {p_mw: [0, 150], cost: {linear: 10}, emissions: {nox: {linear: 1.0}}}
      - {p_mw: [50, 150], cost: {linear: 20}, emissions: {nox: {linear: 0.2}}}
limits: {emissions: [{max: 15}]}
"""


@pytest.mark.parametrize(("demand", "amount"), [(100, 20 - 15), (40, 40 - 15)])
def test_an_emission_limit_is_held_against_the_cleanest_fuel_that_can_burn(write, demand, amount):
    (run,) = run_study(write(f"{FUELS}demand: {{total_mw: {demand}}}\n{ECONOMIC}")).runs
    assert (run.status, column(run.obstacles, "amount")) == ("infeasible", [approx(amount)])


@pytest.mark.parametrize(("demand", "reserve", "amount"), [(100, 50, 40), (130, 0, 20)])
def test_output_inside_a_zone_is_no_capacity(write, demand, reserve, amount):
    units = "[{p_mw: [0, 100], prohibited_mw: [[60, 120]], cost: {linear: 10}}, {p_mw: [0, 50], cost: {linear: 30}}]"
    keys = f"generators: {units}\ndemand: {{total_mw: {demand}}}\nreserves: [{{min_mw: {reserve}}}]\n"
    (run,) = run_study(write(keys + ECONOMIC)).runs
    assert (run.status, column(run.obstacles, "amount")) == ("infeasible", [approx(amount)])


@pytest.mark.parametrize("formulation", ["ac", "dc"])
@pytest.mark.parametrize("reactance", [1e-8, 1e-10, 1e-15])
def test_a_tiny_reactance_is_a_closed_switch(solve, formulation, reactance):
    study = f"case: ieee14\n{ECONOMIC}formulation: {formulation}\n"
    split = "buses: [{bus: 3, load_mw: 0}, {bus: 15, new: true, load_mw: 94.2}]\n"
    split += f"branches: [{{between: [3, 15], new: true, x_pu: {reactance}}}]"
    assert solve(study + split).cost == approx(solve(study).cost, rel=1e-7)


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs the program cbc")
def test_linear_fuels_with_a_linear_solver(solve):
    run = solve(f"{FUELS.replace('15}', '50}')}demand: {{total_mw: 100}}\n{ECONOMIC}solver: pyomo:cbc")
    assert run.cost == approx(2000)


def test_the_gap_of_an_optimum_of_zero(solve):
    units = "[{p_mw: [0, 100], prohibited_mw: [[5, 9]], cost: {linear: 0}}, {p_mw: [0, 50], cost: {linear: 30}}]"
    run = solve(f"generators: {units}\ndemand: {{total_mw: 50}}\n{ECONOMIC}")
    assert run.cost == approx(0, abs=1e-4) and run.details["gap"] < 1e-5
