"""Each solver says how it ended, leaves a point only if it has one, and keeps its time limit."""

import json

import pyomo.core as pyo
import pytest
from pyomo.opt import SolverResults, SolverStatus, TerminationCondition
from pytest import approx
from toys import endless, external, market_split, on_a_curve, two_units

from opfstudy import run_study
from opfstudy.solvers.external import once
from opfstudy.solvers.external.model import External
from opfstudy.solvers.registry import bind
from opfstudy.solvers.slp.successive import SingleLp, SuccessiveLp

QUADRATIC = ["ipopt", "bonmin", "highs", *external("highs", "pounce", "ipopt", "ipopt_v2", "appsi_ipopt")]
ONLY_LINEAR = external("appsi_highs", "cbc", "appsi_cbc", "glpk")
ALL = [*QUADRATIC, *ONLY_LINEAR]


def solver_for(name, model, options=None):
    return SuccessiveLp(model, {}, 200) if name == "successive" else bind(name, model, options or {})


def assert_unbounded(outcome, model):
    assert (outcome.termination, outcome.objective, len(model.dual)) == ("unbounded", None, 0)
    assert "unbounded" in outcome.detail


@pytest.mark.parametrize("name", [*ALL, "successive"])
def test_an_unbounded_linear_program(name):
    model = endless()
    assert_unbounded(solver_for(name, model).solve(60), model)


@pytest.mark.parametrize("name", [*QUADRATIC, "successive"])
def test_an_unbounded_quadratic_program(name):
    model = endless(quadratic=True)
    assert_unbounded(solver_for(name, model).solve(60), model)


@pytest.mark.parametrize("name", [*ALL, "successive"])
def test_a_falling_objective_does_not_hide_that_there_is_no_point(name):
    assert solver_for(name, endless(feasible=False)).solve(60).termination == "infeasible"


@pytest.mark.parametrize("name", [*ALL, "successive"])
def test_too_much_load_is_infeasible(name):
    model = two_units(load=401)
    assert (solver_for(name, model).solve(60).termination, len(model.dual)) == ("infeasible", 0)


@pytest.mark.parametrize(("feasible", "ending"), [(True, "unbounded"), (False, "infeasible")])
def test_highs_settles_unbounded_or_infeasible(feasible, ending):
    outcome = bind("highs", endless(feasible=feasible), {"allow_unbounded_or_infeasible": True}).solve(60)
    assert outcome.termination == ending


@pytest.mark.parametrize("name", ["ipopt", *external("ipopt")])
def test_ipopt_that_runs_off_until_its_limit_is_unbounded(name):
    model = endless(quadratic=True)
    assert_unbounded(bind(name, model, {"max_iter": 40, "diverging_iterates_tol": 1e300}).solve(60), model)


def test_an_early_limit_is_only_a_limit():
    model = on_a_curve()
    outcome = bind("ipopt", model, {"max_iter": 2}).solve()
    assert (outcome.termination, outcome.objective, len(model.dual)) == ("limit", approx(pyo.value(model.objective)), 0)


def test_ipopt_stalls_when_its_steps_are_too_small():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=2)
    model.objective = pyo.Objective(expr=1e30 * (model.x**2 - 2) ** 2)  # no float is near enough to the root of 2
    outcome = bind("ipopt", model, {"acceptable_iter": 0}).solve()
    assert (outcome.termination, outcome.objective) == ("stalled", approx(pyo.value(model.objective)))


def test_ipopt_leaves_no_point_where_the_model_has_no_value():
    model = two_units()
    model.objective.expr = pyo.log(model.x - 300)
    outcome = bind("ipopt", model, {}).solve()
    assert (outcome.termination, outcome.objective) == ("error", None)


def test_bonmin_does_not_call_a_model_infeasible_because_its_ipopt_ran_out():
    model = on_a_curve()
    model.x.domain = pyo.Integers
    assert bind("bonmin", model, {"max_iter": 1}).solve(60).termination == "limit"


def test_successive_lps_go_as_far_as_a_row_that_is_cheap_to_miss():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=0)
    model.row = pyo.Constraint(expr=0.01 * model.x <= 1)
    model.objective = pyo.Objective(expr=-model.x)
    outcome = SuccessiveLp(model, {}, 50).solve()
    assert (outcome.termination, outcome.objective) == ("optimal", approx(-100))


def test_a_single_lp_speaks_only_of_itself():
    outcome = SingleLp(endless(), {}).solve()
    assert (outcome.termination, outcome.detail, outcome.objective) == ("unbounded", "found its one LP unbounded", None)


@pytest.mark.parametrize("name", [name for name in [*ALL, "successive"] if name != "ipopt"])
@pytest.mark.parametrize("seconds", [0, -1])
def test_no_time_left(name, seconds):
    outcome = solver_for(name, two_units()).solve(seconds)
    assert (outcome.termination, outcome.detail) == ("limit", "reached the time limit")
    assert outcome.objective is None or name == "successive"  # which stands at its start


@pytest.mark.parametrize("name", ["bonmin", "highs", *external("appsi_highs", "cbc", "appsi_cbc", "glpk")])
def test_a_search_of_days_ends_at_the_time_limit(name):
    outcome = bind(name, market_split(), {}).solve(1)
    assert (outcome.termination, outcome.detail) == ("limit", "reached the time limit")


@pytest.mark.parametrize(("name", "option"), [("bonmin", "bonmin.time_limit"), ("highs", "time_limit")])
@pytest.mark.parametrize(("seconds", "own"), [(0.3, 1e6), (1e6, 0.3)])
def test_the_shorter_of_two_time_limits_holds(name, option, seconds, own):
    assert bind(name, market_split(), {option: own}).solve(seconds).termination == "limit"


def test_bonmin_stops_inside_a_node_that_never_ends():
    model = pyo.ConcreteModel()
    model.x, model.n = pyo.Var(initialize=1), pyo.Var(domain=pyo.Binary, initialize=0)
    model.row = pyo.Constraint(expr=model.n**2 <= 2)
    model.objective = pyo.Objective(expr=(model.x**2) ** 0.75 + model.n)  # full Newton steps go from x to -x
    options = {"max_iter": 10**9, "max_cpu_time": 1e6, "accept_every_trial_step": True}
    outcome = bind("bonmin", model, options).solve(0.3)
    assert (outcome.termination, outcome.detail) == ("limit", "reached the time limit")


def test_bonmin_keeps_its_best_point_at_the_time_limit():
    model = market_split()
    outcome = bind("bonmin", model, {}).solve(3)
    assert (outcome.termination, outcome.objective) == ("limit", approx(pyo.value(model.objective)))
    assert [x.value for x in model.x.values()] == approx([round(x.value) for x in model.x.values()], abs=1e-6)
    assert [pyo.value(row.body) for row in model.rows.values()] == approx([row.ub for row in model.rows.values()])


@pytest.mark.parametrize("name", ONLY_LINEAR)
def test_a_linear_solver_refuses_a_quadratic_objective_every_time(name):
    solver = bind(name, two_units(quadratic=0.1), {})
    for outcome in (solver.solve(60), solver.solve(60)):
        assert (outcome.termination, outcome.objective) == ("error", None)
        assert "takes no nonlinear model, and this one has a quadratic objective" in outcome.detail


@pytest.mark.parametrize("name", ["highs", *external("highs"), *ONLY_LINEAR])
def test_a_linear_solver_refuses_a_nonlinear_row(name):
    outcome = bind(name, on_a_curve(), {}).solve(60)
    assert (outcome.termination, outcome.objective) == ("error", None)
    assert outcome.detail.startswith("takes no nonlinear model")


def test_highs_refuses_a_concave_objective():
    outcome = bind("highs", two_units(quadratic=-0.1), {}).solve(60)
    assert (outcome.termination, "not convex" in outcome.detail) == ("error", True)


@pytest.mark.parametrize("name", external("ipopt", "pounce"))
def test_a_bad_option_is_not_blamed_on_the_model(name):
    outcome = bind(name, on_a_curve(), {"mu_strategy": "nonesuch"}).solve(60)
    assert (outcome.termination, outcome.objective) == ("error", None)
    assert "option" in outcome.detail.lower() and "takes no" not in outcome.detail


def answering(monkeypatch, run):
    monkeypatch.setattr(once, "run", run)
    monkeypatch.setattr(External, "_refusals", {("stub", "nonlinear"): False})
    return External("stub", on_a_curve(), {}).solve(60)


@pytest.mark.parametrize(("status", "ending"), [(SolverStatus.warning, "stalled"), (SolverStatus.ok, "error")])
def test_an_optimum_with_a_warning_or_no_point_is_none(monkeypatch, status, ending):
    results = SolverResults()
    results.solver.termination_condition, results.solver.status = TerminationCondition.optimal, status
    outcome = answering(monkeypatch, lambda *_: results)
    assert (outcome.termination, outcome.objective) == (ending, None)


def test_any_exception_becomes_one_line(monkeypatch):
    def broken(*_):
        raise OSError("no licence\n  found")

    outcome = answering(monkeypatch, broken)
    assert (outcome.termination, outcome.detail) == ("error", "failed: no licence found")


@pytest.mark.parametrize("name", [name for name in QUADRATIC if name != "bonmin"])
def test_duals_are_the_models_own(name):
    model = two_units(quadratic=0.1)
    outcome = bind(name, model, {}).solve(60)
    assert (outcome.termination, outcome.objective, model.dual[model.balance]) == (
        "optimal",
        approx(1875),
        approx(25, 1e-5),
    )


@pytest.mark.parametrize("name", external("cbc", "appsi_cbc"))
def test_cbcs_eight_digits_are_made_exact(name):
    model = two_units()
    model.tie = pyo.Constraint(expr=1e4 * model.x - 2e4 * model.y <= 0)
    outcome = bind(name, model, {}).solve(60)
    assert (outcome.termination, model.x.value, model.y.value) == (
        "optimal",
        approx(200 / 3, 1e-12),
        approx(100 / 3, 1e-12),
    )
    assert (model.x.bounds, model.dual[model.balance]) == ((0, 200), approx(40 / 3))


def test_ipopt_takes_over_where_the_quadratic_method_fails():
    model = two_units(quadratic=0.1)
    outcome = bind("highs", model, {"qp_nullspace_limit": 0}).solve(60)
    assert (outcome.termination, outcome.objective, model.dual[model.balance]) == ("optimal", approx(1875), approx(25))
    assert "Ipopt took over" in outcome.detail


def test_a_secure_dispatch_on_which_the_quadratic_method_cycles(write):
    pairs = [(1, 2), (2, 3), (1, 3), (4, 5), (3, 4), (2, 5)]
    units = [(1, 150, 10, 0.02), (3, 100, 25, 0.03), (4, 120, 18, 0.025)]
    case = {
        "buses": [{"bus": 1, "reference": True}]
        + [{"bus": bus, "load_mw": load} for bus, load in ((2, 60), (3, 30), (4, 0), (5, 70))],
        "branches": [{"between": list(pair), "r_pu": 0.01, "x_pu": 0.1} for pair in pairs],
        "limits": {"branches": [{"between": list(pair), "max_mva": 90} for pair in pairs]},
        "generators": [
            {"bus": bus, "p_mw": [0, most], "cost": {"constant": 5, "linear": linear, "quadratic": quadratic}}
            for bus, most, linear, quadratic in units
        ],
    }
    study = {"scenario": {"kind": "contingency", "mode": "secure", "correction_mw": 20}, "formulation": "dc"}
    secure = run_study(write(json.dumps(case | study | {"solver": "highs"}))).runs[1]
    assert (secure.status, secure.cost) == ("optimal", approx(2370, abs=1e-3))
