"""`formulation: balance`, against hand calculations, equal incremental costs and AlRashidi (2007)."""

import numpy as np
import pytest
from conftest import ROOT, column
from pytest import approx
from scipy.optimize import brentq

from opfstudy import run_study

TWO = """
generators:
  - {p_mw: [0, 200], cost: {quadratic: 0.01, linear: 10}}
  - {p_mw: [0, 200], cost: {quadratic: 0.02, linear: 8}}
demand: {total_mw: 200}
formulation: balance
scenario: economic
"""


def test_two_units_share_at_equal_incremental_cost(solve):
    run = solve(TWO)  # 10 + 0.02 P1 = 8 + 0.04 P2
    assert column(run.generators, "p_mw") == approx([100, 100])
    assert (run.cost, run.losses_mw, run.buses[0]["price"]) == approx((2100, 0, 12))
    assert (run.generators[0]["q_mvar"], run.buses[0]["vm_pu"], run.branches) == (None, None, [])


@pytest.mark.parametrize("seed", range(5))
def test_the_coordination_equations_hold(solve, seed):
    random = np.random.default_rng(seed)
    a, b = random.uniform(0.01, 0.03, 4), random.uniform(9, 10, 4)
    root, b0 = random.uniform(-0.007, 0.007, (4, 4)), random.uniform(-0.01, 0.01, 4)
    matrix = root @ root.T

    def outputs(price):  # 2aP + b = price (1 - 2BP - B0)
        return np.linalg.solve(2 * np.diag(a) + 2 * price * matrix, price * (1 - b0) - b)

    price = brentq(lambda x: (p := outputs(x)).sum() - p @ matrix @ p - b0 @ p - 1.5 - 400, 10, 25)
    units = [{"cost": {"quadratic": x, "linear": y}} for x, y in zip(a.tolist(), b.tolist(), strict=True)]
    formula = f"loss_formula: {{b: {matrix.tolist()}, b0: {b0.tolist()}, b00: 1.5}}"
    run = solve(f"generators: {units}\n{formula}\ndemand: {{total_mw: 400}}\nscenario: economic")
    assert column(run.generators, "p_mw") == approx(outputs(price), abs=1e-4)
    assert (run.buses[0]["price"], run.losses_mw) == approx((price, outputs(price).sum() - 400))


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("{b: [[0.02, 0.005], [0.005, 0.01]], b0: [0.01, 0], b00: 0.02, base_mva: 100}", ""),
        ("{b: b.csv, b0: [0.01, 0], b00: 2}", "2e-4,5e-5\n5e-5,1e-4\n"),
        ("{b: b.csv, b0: [0.01, 0], b00: 2}", ",0,1\n0,2e-4,5e-5\n1,5e-5,1e-4\n"),
        ("b.csv", "term,one,two,origin\nB_1,2e-4,5e-5,x\nB_2,5e-5,1e-4,x\nB0,0.01,0,x\nB00,2,,x\n"),
    ],
)
def test_every_spelling_of_a_loss_formula(solve, write, formula, text):
    write(text, "b.csv")
    run = solve(f"{TWO}loss_formula: {formula}")
    p, q = column(run.generators, "p_mw")
    assert run.losses_mw == approx(2e-4 * p * p + 1e-4 * p * q + 1e-4 * q * q + 0.01 * p + 2) == approx(p + q - 200)


def test_a_matrix_with_its_labels_in_another_order_is_refused(refusal, write):
    write(",2,1\n2,2e-4,0\n1,0,1e-4\n", "b.csv")
    assert "in the order of the units" in refusal(f"{TWO}loss_formula: b.csv")


def test_an_outage_takes_its_row_out_of_the_formula(solve):
    formula = "loss_formula: {b: [[1e-4, 3e-5], [3e-5, 4e-4]]}\noutages: {generators: [{id: 1}]}"
    run = solve(TWO.replace("total_mw: 200", "total_mw: 96") + formula)
    assert column(run.generators, "p_mw") == approx([100])  # 100 - 4e-4 100² = 96


def test_a_network_can_be_reduced_to_one_balance(write):
    result = run_study(write("case: ieee14\nformulation: balance\nscenario: economic"))
    # Only the units at buses 1 and 2 run: 20 + 2 0.0430293 P1 = 20 + 0.5 P2, and P1 + P2 = 259.
    assert result.runs[0].generators[0]["p_mw"] == approx(259 * 0.5 / (0.5 + 2 * 0.0430293), abs=1e-3)
    assert "not against an AC flow" in result.notes[-1]


def test_schedules_limits_and_zones_work_on_a_balance(solve):
    study = TWO.replace("total_mw: 200", "total_mw: 200, profile: [0.5, 1]")
    run = solve(study.replace("linear: 10}", "linear: 10}, ramp_mw: 0, prohibited_mw: [[50, 80]]"))
    assert column(run.generators, "p_mw") == approx([80, 20, 80, 120])  # free, unit 1 would take 66.7
    capped = solve("case: alrashidi2007/six_unit\nscenario: economic\nlimits: {emissions: [{max: 0.2}]}")
    assert capped.emission == approx(0.2) and capped.emission_limits[0]["shadow_price"] > 0


@pytest.mark.parametrize(
    ("case", "scenario", "value", "tolerance"),
    [
        ("six_unit", "economic", 600.1114, 5e-5),
        ("six_unit", "emission", 0.194203, 5e-7),
        ("three_pollutants", "economic", 18527.336, 5e-4),
        ("three_pollutants", "{kind: emission, pollutant: nox}", 2031.287103, 1e-4),
        ("case30", "economic", 576.892, 5e-4),
        ("case30_stepped", "economic", 574.688, 1e-3),
        ("case30_stepped", "emission", 282.104, 1e-3),
        ("case30_stepped", "losses", 1.557, 5e-4),
    ],
)
def test_the_exact_results_of_the_thesis(solve, case, scenario, value, tolerance):
    assert solve(f"case: alrashidi2007/{case}\nscenario: {scenario}").details["objective"] == approx(
        value, abs=tolerance
    )


def test_four_objectives_at_once_give_table_5_13(solve):
    scenario = "{kind: compromise, method: weighted, weights: {cost: 40, nox: 30, so2: 20, co2: 10}}"
    run = solve(f"case: alrashidi2007/three_pollutants\nscenario: {scenario}")
    assert run.details["objective"] == approx(1741489.39, abs=0.02)


@pytest.mark.parametrize("method", ["mopcc", "unbp", "weighted", "price-penalty", "pareto"])
def test_every_compromise_lies_between_the_extremes(write, tmp_path, method):
    study = f"case: alrashidi2007/six_unit_literature\nscenario: {{kind: compromise, method: {method}}}"
    cheapest, cleanest, *_, point = run_study(write(study), tmp_path, figures=method == "pareto").runs
    assert cheapest.cost == approx(605.998370) and cheapest.cost < point.cost < cleanest.cost


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("loss_formula: {b: [[1e-4]]}", "line 7: loss_formula.b: has 1 rows, but the case has 2 units"),
        ("loss_formula: {b: [[1e-4, 0], [0]]}", "row 2 has 1 numbers, but the case has 2 units"),
        ("loss_formula: {b: [[0, 0], [0, 0]], b0: [0]}", "b0: has 1 numbers"),
        ("loss_formula: {b: [[0, 0], [0, 0]], b00: 250}", "50 MW above the most that the units can give after losses"),
        ("loss_formula: {b: [[0.02, 0], [0, 0.02]]}", "if it is per unit, add 'base_mva'"),
        ("limits: {voltage_pu: [0.9, 1.1]}", "limits.voltage_pu: the formulation 'balance' cannot honour it"),
        ("controls: {shunts: [{bus: 1, mvar: [0, 5]}]}", "cannot honour it"),
    ],
)
def test_bad_keys(refusal, keys, cause):
    assert cause in refusal(TWO + keys)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("total_mw: 200", "total_mw: 534", "demand: the demand of 534 MW is 134 MW above the most"),
        ("[0, 200]", "[110, 200]", "is 20 MW below the least that the units can give, 220 MW"),
        ("total_mw: 200", "total_mw: 200, profile: [1, 3]", "600 MW in period 2"),
        ("balance", "ac", "only units and a demand"),
        ("economic", "reactive", "has no reactive power"),
        ("economic", "losses", "there are no losses"),
        ("economic", "loadability", "needs the formulation 'ac'"),
    ],
)
def test_what_a_balance_cannot_do(refusal, old, new, cause):
    assert cause in refusal(TWO.replace(old, new))


def test_a_loss_formula_is_never_dropped_silently(refusal):
    assert "add 'formulation: balance'" in refusal(
        f"case: ieee14\nscenario: economic\nloss_formula: {{b: {np.zeros((5, 5)).tolist()}}}"
    )
    added = "generators: [{new: true, cost: {linear: 1}}]"
    assert "unit 6 (bus 1) is not in the case's loss formula" in refusal(
        f"case: {ROOT}/cases/alrashidi2007/five_unit.yaml\nscenario: economic\n{added}"
    )
