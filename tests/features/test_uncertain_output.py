"""The expected cost of wind and sun, against numerical integration."""

import json

import numpy as np
import pytest
from conftest import ROOT, cell
from pytest import approx
from scipy import stats
from scipy.optimize import minimize_scalar

from opfstudy import load_study, run_study

RATING, SHORTFALL, SURPLUS = 75, 30, 4


def drawn(seed):
    """The keys, the distribution of the weather, and the output that follows from it."""
    between = np.random.default_rng(seed).uniform
    if seed % 2:
        mu, sigma, knee = between(5.5, 6.5), between(0.05, 1), between(80, 400)
        keys = {"solar": {"mu": mu, "sigma": sigma, "standard_w_m2": 800, "knee_w_m2": knee}}
        return keys, stats.lognorm(sigma, scale=np.exp(mu)), lambda g: RATING * g / 800 * np.minimum(g / knee, 1)
    scale, shape, cut_in = between(7, 13), between(0.7, 4), between(0, 4)
    keys = {"wind": {"scale": scale, "shape": shape, "speeds": [cut_in, 14, 22]}}
    return (
        keys,
        stats.weibull_min(shape, scale=scale),
        lambda v: RATING * np.clip((v - cut_in) / (14 - cut_in), 0, 1) * (v < 22),
    )


def means(weather, output):
    """The shortfall and the surplus as a function of the schedule, by the midpoint rule."""
    edges = np.union1d(np.linspace(0, weather.isf(1e-12) ** 0.5, 200_001) ** 2, [22])
    available = output((edges[1:] + edges[:-1]) / 2)
    weights = np.diff(weather.cdf(edges))
    return lambda mw: (weights @ (mw - available).clip(0), weights @ (available - mw).clip(0))


def study_of(keys, **others):
    farm = {"id": "farm", "p_mw": [0, RATING], "cost": {"linear": 2}}
    farm["uncertain_output"] = keys | {"shortfall_price": SHORTFALL, "surplus_price": SURPLUS}
    gas = {"id": "gas", "p_mw": [0, 200], "cost": {"linear": 14, "quadratic": 0.02}}
    return {"generators": [farm, gas], "demand": {"total_mw": 100, "period_h": 0.5}, "scenario": "economic"} | others


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_equals_that_of_numerical_integration(seed):
    keys, weather, output = drawn(seed)
    shortfall_and_surplus = means(weather, output)

    def cost(mw):
        return (
            2 * mw + np.dot([SHORTFALL, SURPLUS], shortfall_and_surplus(mw)) + 14 * (100 - mw) + 0.02 * (100 - mw) ** 2
        )

    best = minimize_scalar(cost, bounds=(0, RATING), options={"xatol": 1e-6})
    (run,) = run_study(study_of(keys, base_mva=(1, 100, 1000)[seed % 3])).runs
    mw = cell(run.generators, "p_mw", id="farm")
    assert (run.status, run.cost, mw) == ("optimal", approx(best.fun / 2, rel=1e-8), approx(best.x, abs=5e-3))
    shortfall, surplus = shortfall_and_surplus(mw)
    assert cell(run.generators, "expected_shortfall_mw", id="farm") == approx(shortfall, abs=1e-6)
    assert (run.details["shortfall_cost"], run.details["surplus_cost"]) == approx(
        (SHORTFALL * shortfall / 2, SURPLUS * surplus / 2), abs=1e-5
    )
    assert not 0.1 < mw < RATING - 0.1 or run.buses[0]["price"] == approx(14 + 0.04 * (100 - mw))


def test_the_unit_is_rated_at_its_last_maximum(write):
    keys, _, _ = drawn(0)
    study = study_of(keys)
    case = {key: study[key] for key in ("generators", "demand")}
    case["generators"] = [study["generators"][0] | {"p_mw": [0, 10]}, study["generators"][1]]
    layered = {"case": str(write(json.dumps(case), "case.yaml")), "generators": [{"id": "farm", "p_mw": [0, RATING]}]}
    assert run_study(layered | {"scenario": "economic"}).runs[0].cost == approx(run_study(study).runs[0].cost)


def test_the_cone_bound_lies_just_below_the_optimum():
    study = load_study(ROOT / "configs/templates/wind-and-sun.yaml", {"solver.bound": "soc"})
    result = run_study(study)
    assert not result.warnings and result.runs[0].details["bound_proven"] and 0 < result.runs[0].details["gap"] < 1e-3


WIND = "wind: {scale: 9, shape: 2, speeds: [3, 16, 25]}"


@pytest.mark.parametrize(
    ("unit", "uncertain", "message"),
    [
        ("p_mw: [0, 50]", "shortfall_price: 3", "needs either 'wind' or 'solar'"),
        ("p_mw: [0, 50]", WIND, "has no effect without"),
        ("p_mw: [0, 50]", WIND.replace("3, 16", "16, 3") + ", surplus_price: 1", "the cut-in, the rated and"),
        ("p_mw: [-5, 50]", WIND + ", surplus_price: 1", "from zero or more up to its rating"),
        ("p_mw: [0, 50], cost: {points: [[0, 0], [9, 9], [50, 99]]}", WIND + ", surplus_price: 1", "convex polynomial"),
        (
            "p_mw: [0, 50], cost: {valve_amplitude: 1, valve_rate: 0.1}",
            WIND + ", surplus_price: 1",
            "convex polynomial",
        ),
    ],
)
def test_bad_keys_are_refused(refusal, unit, uncertain, message):
    units = f"generators: [{{id: A, {unit}, uncertain_output: {{{uncertain}}}}}]"
    assert message in refusal(units + "\ndemand: {total_mw: 9}\nscenario: economic")
