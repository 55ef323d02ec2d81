"""Fuels, heat rates and prices on emission, against hand calculations and enumeration."""

from itertools import product

import numpy as np
import pytest
from conftest import column
from pytest import approx

from opfstudy import run_study

ONE_UNIT = """
fuel_types: {gas: {price: 4, emissions: {co2: 0.05}}}
demand: {total_mw: 80}
scenario: economic
generators:
  - {id: turbine, p_mw: [40, 100], fuel: gas, cost: {linear: 2}, fuel_use: {linear: 10}}
"""
TWO_UNITS = """
generators:
  - {id: coal, p_mw: [0, 100], cost: {linear: 10}, emissions: {co2: {points: [[0, 0], [50, 50], [100, 150]]}}}
  - {id: gas, p_mw: [0, 100], cost: {linear: 40}, emissions: {co2: {linear: 0.5}}}
demand: {total_mw: 100, profile: [1, 1], period_h: 0.5}
"""


@pytest.mark.parametrize(
    ("keys", "burnt"),
    [
        ("fuel_use: {constant: 60, linear: 10, quadratic: 0.01}", 60 + 800 + 64),
        ("fuel_use: {points: [[40, 500], [60, 660], [100, 1060]]}", 860),
        ("heat_rate: 9", 720),
        ("heat_rate: {average: 13, increments: [8, 9], shares: [0.6, 1]}", 520 + 160 + 180),
        ("heat_rate: {average: 13, increments: [9, 8], shares: [0.5, 0.7, 1]}", 650 + 180 + 80),
    ],
)
@pytest.mark.parametrize("more", ["", "base_mva: 7\nemission_prices: {co2: 30}"])
def test_fuel_adds_to_the_cost_and_the_emission(solve, keys, burnt, more):
    run = solve(ONE_UNIT.replace("fuel_use: {linear: 10}", keys) + more)
    of_emission = 30 * 0.05 * burnt * bool(more)
    assert (run.cost, run.emission) == approx((160 + 4 * burnt + of_emission, 0.05 * burnt))
    assert (run.details["fuel_use"], run.details["fuel_cost"]) == ({"gas": approx(burnt)}, approx(4 * burnt))
    assert run.generators[0]["emission_cost"] == approx(of_emission)


@pytest.mark.parametrize(("seed", "hours"), [(0, 1), (1, 0.25), (2, 2)])
@pytest.mark.parametrize("scenario", ["economic", "emission"])
def test_a_commitment_with_start_up_fuel_and_prices_by_period_equals_enumeration(seed, hours, scenario):
    """Outputs in steps of 10 MW hold every corner of these curves."""
    rng = np.random.default_rng(seed)
    loads, prices, start_fuel = rng.integers(3, 9, 4) * 10, rng.uniform(2, 9, 4), rng.uniform(50, 200) * hours
    knots, burnt = [20, 40, 60], np.cumsum([250, *rng.uniform(100, 220, 2)])  # it is not always convex
    turbine = {"p_mw": [20, 60], "fuel": "gas", "fuel_use": {"points": np.transpose([knots, burnt]).tolist()}}
    study = {
        "fuel_types": {"gas": {"price": prices.tolist(), "emissions": {"co2": 0.05}}},
        "emission_prices": {"co2": 20},
        "generators": [
            turbine | {"commitment": {"startup_fuel": start_fuel, "startup_cost": 30, "initial_h": -5}},
            {"p_mw": [0, 90], "cost": {"linear": 50}, "emissions": {"co2": {"linear": 0.6}}},
        ],
        "demand": {"total_mw": 1, "profile": loads.tolist(), "period_h": hours},
        "scenario": scenario,
    }

    def totals(p):
        starts = np.diff(np.append(0, p > 0)) > 0
        fuel = hours * np.interp(p, knots, burnt) * (p > 0) + start_fuel * starts
        emission = (0.05 * fuel + hours * 0.6 * (loads - p)).sum()
        return (prices * fuel + 30 * starts + hours * 50 * (loads - p)).sum() + 20 * emission, emission

    choices = [totals(np.array(p)) for p in product((0, 20, 30, 40, 50, 60), repeat=4) if (p <= loads).all()]
    (run,) = run_study(study).runs
    assert run.status == "optimal", run.message
    assert run.details["objective"] == approx(min(each[scenario == "emission"] for each in choices), rel=1e-6)
    assert (run.cost, run.emission) == approx(totals(np.round(column(run.generators, "p_mw", id=1), 6)), rel=1e-6)


def test_a_series_sets_the_price_of_a_fuel_in_ac(write, solve):
    write("Gas ($/MMBtu)\n4\n7\n", "gas.csv")
    network = "buses: [{bus: 1}, {bus: 2, load_mw: 80}]\nbranches: [{between: [1, 2], x_pu: 0.1}]\n"
    text = ONE_UNIT.replace("demand: {total_mw: 80}", network).replace("turbine,", "turbine, bus: 1,")
    run = solve(text.replace("linear: 10}", "quadratic: 0.1}") + "series: [{file: gas.csv, sets: fuel_price}]")
    assert column(run.generators, "cost") == approx([160 + 4 * 640, 160 + 7 * 640])
    assert column(run.buses, "price", bus=2) == approx([2 + 4 * 16, 2 + 7 * 16], rel=1e-5)


def test_a_study_changes_the_price_and_the_fuel_of_its_case(write, solve):
    write(ONE_UNIT.replace("scenario: economic", ""), "case.yaml")
    assert solve("case: case.yaml\nfuel_types: {gas: {price: 6}}\nscenario: economic").emission == approx(40)
    keys = "fuel_types: {oil: {price: 9}}\ngenerators: [{id: turbine, fuel: oil}]"
    assert solve(f"case: case.yaml\n{keys}\nscenario: economic").cost == approx(160 + 7200)


def test_a_price_on_emission_reaches_each_of_a_units_own_fuels(solve):
    run = solve("""
        generators:
          - p_mw: [0, 100]
            fuels:
              - {p_mw: [0, 100], cost: {linear: 10}, emissions: {co2: {linear: 1}}}
              - {p_mw: [0, 100], cost: {linear: 20}, emissions: {co2: {linear: 0.5}}}
        emission_prices: {co2: 30}
        demand: {total_mw: 50}
        scenario: economic
        """)
    assert (run.cost, run.emission) == approx((50 * 35, 25))


def test_an_emission_curve_takes_points(solve):
    """Coal's first 50 MW cost 10 + 30, and its next 10 + 60. Gas costs 55."""
    assert solve(TWO_UNITS + "emission_prices: {co2: 30}\nscenario: economic").cost == approx(50 * 40 + 50 * 55)
    assert solve(TWO_UNITS + "scenario: emission").emission == approx(50)


@pytest.mark.parametrize("solver", ["highs", "ipopt", "pyomo:appsi_highs"])
def test_a_cap_over_the_horizon_has_a_price(solve, solver):
    """Each MWh that gas takes over saves 1.5 and costs 30."""
    run = solve(TWO_UNITS + f"limits: {{emissions: [{{max_total: 120}}]}}\nscenario: economic\nsolver: {solver}")
    assert (run.cost, run.emission) == approx((1000 + 20 * 30, 120), rel=1e-6)
    assert column(run.emission_limits, "shadow_price") == approx([20, 20], rel=1e-5)


def test_rolling_windows_share_a_cap(write):
    text = TWO_UNITS.replace("[1, 1]", "[1, 1, 1, 1, 1, 1]") + "limits: {emissions: [{max_total: 360}]}\n"
    (run,) = run_study(write(text + "scenario: economic\nhorizon: {window: 2}")).runs
    assert (run.status, run.cost, run.emission) == ("feasible", approx(3 * 1600), approx(360))


def test_a_cap_that_cannot_be_met_is_named(write):
    (run,) = run_study(write(TWO_UNITS + "limits: {emissions: [{max_total: 40}]}\nscenario: economic")).runs
    assert run.status == "infeasible" and "the total of emission 'system' is exceeded by 10" in run.message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fuel: gas", "fuel: gaz", "there is no fuel 'gaz' under 'fuel_types'; did you mean"),
        ("fuel: gas, ", "", "it needs a 'fuel' to burn"),
        (", cost: {linear: 2}, fuel_use: {linear: 10}", "", "needs a 'fuel_use' or a 'heat_rate'"),
        ("fuel_use: {linear: 10}", "heat_rate: {average: 9, increments: [1, 2], shares: [1]}", "needs as many shares"),
        ("fuel_use: {linear: 10}", "heat_rate: {average: 9, increments: 8, shares: 60}", "so 0.4 is 40 %"),
        (
            "{linear: 2}, fuel_use: {linear: 10}",
            "{quadratic: 2}, fuel_use: {points: [[0, 0], [1, 1]]}",
            "give both as points",
        ),
        ("price: 4", "price: [4, 5, 6]}, oil: {price: [1, 2]", "has 2 values, but the study has 3 periods"),
        ("scenario:", "emission_prices: {c02: 5}\nscenario:", "no unit emits 'c02'"),
    ],
)
def test_bad_input_is_named(refusal, old, new, message):
    assert message in refusal(ONE_UNIT.replace(old, new))
