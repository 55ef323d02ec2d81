"""`build_model` and `solve_model`, against hand calculations and against the same limit as a key of the study."""

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

from opfstudy import InputError, build_model, run_study, solve_model

UNITS = [
    {"id": "cheap", "p_mw": [0, 100], "cost": {"linear": 10}},
    {"id": "dear", "p_mw": [0, 100], "cost": {"linear": 30}},
]
TWO_UNITS = {"generators": UNITS, "demand": {"total_mw": 150}, "scenario": "economic"}
IEEE30 = {"case": "ieee30", "scenario": "economic"}
BATTERY = {"id": "battery", "bus": 5, "power_mw": 10, "energy_mwh": 20, "charge_efficiency": 0.9}
DAY = IEEE30 | {
    "demand": {"profile": [0.6, 1.0, 0.8], "period_h": 0.5},
    "storage": [BATTERY],
    "dc_lines": [{"id": "link", "between": [1, 30], "p_mw": [-8, 8], "loss_percent": 1}],
}
COMMITTED = {
    "generators": [
        {"id": "big", "p_mw": [40, 100], "cost": {"linear": 10}, "commitment": {"initial_h": -5, "startup_cost": 100}},
        {"id": "small", "p_mw": [0, 100], "cost": {"linear": 30}},
    ],
    "demand": {"total_mw": 100, "profile": [0.3, 0.8, 0.9]},
    "scenario": "economic",
}


def test_a_constraint_moves_the_dispatch_and_the_price():
    model = build_model(TWO_UNITS | {"demand": {"total_mw": 90}})
    model.cap = pyo.Constraint(expr=model.p_mw["cheap", 1] <= 60)
    result = solve_model(model)
    assert (result.runs[0].status, result.runs[0].cost) == ("optimal", pytest.approx(60 * 10 + 30 * 30))
    assert result.table("buses").price[0] == pytest.approx(30)
    assert model.dual[model.cap] == pytest.approx(-20)
    assert "The model has constraints of its user's own: cap." in result.notes
    model.cap.deactivate()
    assert solve_model(model).runs[0].cost == pytest.approx(900)


@pytest.mark.parametrize("formulation", ["ac", "dc"])
def test_every_name_is_the_column_of_that_name(formulation):
    study = DAY | {"formulation": formulation}
    model = build_model(study)
    result = solve_model(model)
    assert result.runs[0].status == "optimal"
    assert result.runs[0].cost == pytest.approx(run_study(study).runs[0].cost, rel=1e-6)
    columns = {
        "generators": ["p_mw", "q_mvar"],
        "buses": ["va_deg", "vm_pu"],
        "branches": ["p_from_mw", "p_to_mw"],
        "storage": ["charge_mw", "discharge_mw", "energy_mwh"],
    }
    for table, names in columns.items():
        for row in result.table(table).to_dict("records"):
            for name in (name for name in names if formulation == "ac" or name not in ("q_mvar", "vm_pu")):
                own = model.component(name)[row["bus" if table == "buses" else "id"], row["period"]]
                assert pyo.value(own) == pytest.approx(row[name], abs=1e-4), name
    flows = [pyo.value(model.dc_line_mw["link", t]) for t in model.periods]
    assert flows == pytest.approx(result.table("dc_lines").p_from_mw.tolist(), abs=1e-4)
    assert 0.5 * pyo.value(sum(model.cost.values())) == pytest.approx(result.runs[0].cost, rel=1e-6)
    assert pyo.value(sum(model.losses_mw.values())) == pytest.approx(result.runs[0].losses_mw, abs=1e-4)


def test_a_limit_of_the_users_own_equals_the_same_limit_as_a_key():
    model = build_model(IEEE30)
    model.corridor = pyo.Constraint(expr=model.p_mw[1, 1] + model.p_mw[2, 1] <= 170)
    interface = {"name": "west", "generators": [{"id": 1}, {"id": 2}], "mw": {"max": 170}}
    by_key = run_study(IEEE30 | {"limits": {"interfaces": [interface]}}).runs[0]
    assert by_key.cost > run_study(IEEE30).runs[0].cost + 1
    assert solve_model(model).runs[0].cost == pytest.approx(by_key.cost, rel=1e-7)


def test_a_constraint_on_the_commitment():
    model = build_model(COMMITTED)
    assert solve_model(model).runs[0].cost == pytest.approx(30 * 30 + 100 + 170 * 10)
    model.one_hour = pyo.Constraint(expr=sum(model.on["big", t] for t in model.periods) <= 1)
    result = solve_model(model)
    run = result.runs[0]
    assert (run.status, run.cost) == ("optimal", pytest.approx(110 * 30 + 100 + 90 * 10))
    assert run.details["bound"] == pytest.approx(run.cost)
    assert result.table("buses").price.tolist() == pytest.approx([30, 30, 10])
    assert [pyo.value(model.starts["big", t]) for t in model.periods] == pytest.approx([0, 0, 1])


def test_the_model_is_whole_for_pyomos_own_interface():
    model = build_model(COMMITTED)
    pyo.SolverFactory("highs").solve(model)
    assert pyo.value(model.objective) == pytest.approx(2700)


def test_a_store_does_not_burn_power_at_a_negative_price():
    study = {
        "generators": [{"id": "paid", "p_mw": [0, 100], "cost": {"linear": -10}}],
        "demand": {"total_mw": 50},
        "storage": [{"id": "s", "power_mw": 10, "energy_mwh": 20, "charge_efficiency": 0.5}],
        "scenario": "economic",
    }
    run = solve_model(build_model(study)).runs[0]
    assert (run.status, run.cost) == ("optimal", pytest.approx(-500))


def test_a_prohibited_zone_holds_and_is_no_proof():
    units = [UNITS[0] | {"prohibited_mw": [[50, 70]]}, UNITS[1]]
    model = build_model(TWO_UNITS | {"generators": units, "demand": {"total_mw": 90}})
    model.cap = pyo.Constraint(expr=model.p_mw["cheap", 1] <= 60)
    run = solve_model(model).runs[0]
    assert (run.status, run.cost) == ("feasible", pytest.approx(50 * 10 + 40 * 30))


def test_an_objective_and_an_integer_of_the_users_own():
    model = build_model(TWO_UNITS)
    model.blocks = pyo.Var(domain=pyo.Integers)
    model.whole = pyo.Constraint(expr=model.p_mw["dear", 1] == 30 * model.blocks)
    model.most = pyo.Objective(expr=model.p_mw["dear", 1], sense=pyo.maximize)
    with pytest.raises(InputError, match="has the objectives objective, most"):
        solve_model(model)
    model.objective.deactivate()
    result = solve_model(model)
    assert (result.runs[0].details["objective"], model.blocks.value) == (pytest.approx(90), 3)
    assert result.table("buses").price.isna().all()
    model.blocks.fix(2)
    assert solve_model(model).runs[0].details["objective"] == pytest.approx(60)


def test_a_nonlinear_constraint_changes_the_solver():
    model = build_model(TWO_UNITS)
    model.circle = pyo.Constraint(expr=model.p_mw["cheap", 1] ** 2 + model.p_mw["dear", 1] ** 2 <= 90**2 + 60**2)
    assert solve_model(model).runs[0].cost == pytest.approx(90 * 10 + 60 * 30)


def test_a_clone_is_solved_apart_from_its_model():
    model = build_model(TWO_UNITS)
    twin = model.clone()
    twin.cap = pyo.Constraint(expr=twin.p_mw["cheap", 1] <= 60)
    assert [solve_model(each).runs[0].cost for each in (twin, model)] == pytest.approx([3300, 2500])


def test_the_check_catches_a_model_that_was_weakened():
    model = build_model(TWO_UNITS)
    model.period[0].balance.deactivate()
    run = solve_model(model).runs[0]
    assert (run.status, run.cost) == ("failed", None)
    assert "balance" in run.message


def test_the_check_covers_the_users_constraints():
    model = build_model(TWO_UNITS | {"solver": {"options": {"bound_relax_factor": 1e-3, "constr_viol_tol": 1.0}}})
    model.cap = pyo.Constraint(expr=model.p_mw["cheap", 1] <= 60)
    assert "misses your constraint cap" in solve_model(model).runs[0].message


def test_an_infeasible_model_names_the_users_constraints(tmp_path):
    model = build_model(TWO_UNITS)
    model.cap = pyo.Constraint(expr=model.p_mw["cheap", 1] <= 10)
    result = solve_model(model, out=tmp_path, figures=False)
    assert result.runs[0].status == "infeasible"
    assert "Your constraints are cap" in (result.folder / "summary.json").read_text()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"scenario": "contingency"}, "study: scenario: 'contingency' is not one model"),
        ({"sweep": {"demand.scale": [1, 2]}}, "study: sweep: has a model for each point"),
        (DAY | {"horizon": {"window": 2}}, "study: horizon.window: takes a model for each window"),
        ({"solver": "pso"}, "study: solver: 'pso' cannot solve this model"),
        ({"solver": {"bound": "soc"}}, "study: solver.bound: is of the study's own model"),
    ],
)
def test_what_is_not_one_model_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        solve_model(build_model(IEEE30 | changes))


def test_a_commitment_with_curved_costs_is_proven():
    units = [unit | {"cost": unit["cost"] | {"quadratic": 0.2}} for unit in COMMITTED["generators"]]
    model = build_model(COMMITTED | {"generators": units})
    model.one_hour = pyo.Constraint(expr=sum(model.on["big", t] for t in model.periods) <= 1)
    run = solve_model(model).runs[0]
    alone = sum(30 * p + 0.2 * p**2 for p in (30, 80))
    shared = 10 * 70 + 0.2 * 70**2 + 30 * 20 + 0.2 * 20**2  # at equal marginal costs of 38
    assert (run.status, run.cost) == ("optimal", pytest.approx(alone + 100 + shared))
    assert run.details["bound"] == pytest.approx(run.cost, rel=1e-6)


def _curve(model, how):
    model.x, model.y = pyo.Var(bounds=(0, 100)), pyo.Var()
    model.link = pyo.Constraint(expr=model.x == model.p_mw["cheap", 1])
    points = {"pw_pts": [0, 50, 70, 100], "f_rule": [0, 0, 9, 9], "pw_constr_type": "EQ"}
    model.own = pyo.Piecewise(model.y, model.x, pw_repn=how, **points)
    model.cap = pyo.Constraint(expr=model.y <= 4.5)


def _either(model):
    model.own = Disjunction(expr=[[model.p_mw["cheap", 1] <= 60], [model.p_mw["cheap", 1] >= 110]])


def _constraint(rule):
    return lambda model: model.add_component("own", pyo.Constraint(expr=rule(model.p_mw["cheap", 1])))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda model: _curve(model, "SOS2"), "is a SOSConstraint"),
        (_either, "own is a Disjunction"),
        (_constraint(lambda _: build_model(TWO_UNITS).p_mw["cheap", 1] <= 60), "own has a variable of another model"),
        (_constraint(lambda p: p <= float("nan")), "own holds NaN"),
        (_constraint(lambda p: float("nan") * p <= 60), "own holds NaN"),
        (_constraint(lambda p: pyo.Expr_if(p >= 1, p, 0) <= 60), "own: the built-in solvers cannot compile"),
        (lambda model: model.p_mw.__setitem__(("cheap", 1), 60), r"p_mw\[cheap,1\] was assigned to"),
        (lambda model: setattr(model, "period", pyo.Var()), "'period' is the name of a part"),
    ],
)
def test_what_a_solve_would_pass_over_is_refused(slip, message):
    model = build_model(TWO_UNITS)
    slip(model)
    with pytest.raises(InputError, match=message):
        solve_model(model)


@pytest.mark.parametrize("is_curve", [True, False])
def test_pyomos_own_reformulations_are_honoured(is_curve):
    model = build_model(TWO_UNITS)
    if is_curve:
        _curve(model, "INC")
    else:
        _either(model)
        pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert solve_model(model).runs[0].cost == pytest.approx(60 * 10 + 90 * 30)


@pytest.mark.parametrize(("constant", "cost"), [(400, 2 * (0.2 * 50**2) + 400), (1100, 0.2 * 100**2)])
def test_the_squares_decide_whether_a_second_unit_pays(constant, cost):
    first = {"p_mw": [0, 200], "cost": {"quadratic": 0.2}}
    second = {"p_mw": [10, 200], "cost": {"quadratic": 0.2, "constant": constant}, "commitment": True}
    run = solve_model(build_model(TWO_UNITS | {"generators": [first, second], "demand": {"total_mw": 100}})).runs[0]
    assert (run.status, run.cost) == ("optimal", pytest.approx(cost))
