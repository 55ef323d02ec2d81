"""Fronts of many objectives, fronts with gaps, and their indicators, against enumeration and hand calculations."""

import json
import random
from itertools import groupby, pairwise, product

import numpy as np
import pytest
from conftest import on_workers
from pytest import approx
from scipy.optimize import linprog

from opfstudy import run_study

THREE = ["cost", "co2", "nox"]
CORNERS = """
generators:
  - {p_mw: [0, 100], cost: {linear: 1}, emissions: {co2: {linear: 2}, nox: {linear: 2}}}
  - {p_mw: [0, 100], cost: {linear: 2}, emissions: {co2: {linear: 1}, nox: {linear: 2}}}
  - {p_mw: [0, 100], cost: {linear: 2}, emissions: {co2: {linear: 2}, nox: {linear: 1}}}
  - {p_mw: [0, 100], cost: {linear: 2}, emissions: {co2: {linear: 2}, nox: {linear: 2}}}
demand: {total_mw: 100}
"""


def front_of(result, names):
    return np.array([[run.total(name) for name in names] for run in result.runs if run.label.startswith("pareto")])


def undominated(points):
    points = np.unique(np.round(points, 6), axis=0)
    return points[[not ((points <= each).all(axis=1) & (points < each).any(axis=1)).any() for each in points]]


def test_the_points_spread_over_a_triangle_and_fill_its_volume(write):
    """The front is cost + co2 + nox = 500. Up to 210 in each, the whole of it dominates 100³/6 + 3 x 10 x 100²/2
    + 3 x 10² x 100 + 10³."""
    result = run_study(write(CORNERS + "scenario: {kind: compromise, objectives: [cost, co2, nox], points: 45}"))
    front = front_of(result, THREE)
    assert front.sum(axis=1) == approx([500] * 45)
    anywhere = 200 - 100 * np.random.default_rng(0).dirichlet([1, 1, 1], 2000)
    assert np.linalg.norm(anywhere[:, None] - front, axis=2).min(axis=1).max() < 14  # a perfect lattice has 10.2
    best, whole = result.run("best compromise").details, 100**3 / 6 + 150_000 + 30_000 + 1000
    assert best["reference_point"] == approx(dict.fromkeys(THREE, 210), rel=1e-6)
    samples = np.random.default_rng(1).uniform(100, 210, (100_000, 1, 3))
    assert best["hypervolume"] == approx((front <= samples).all(axis=2).any(axis=1).mean() * 110**3, rel=0.02)
    assert 0.75 * whole < best["hypervolume"] < whole


def test_another_front_is_compared(write, tmp_path):
    """Ours is (100, 200), (150, 150) and (200, 100), and the reference point is (210, 210)."""
    write("Cost,CO2,x1\n160,160,7\n120,170,8\n", "other.csv")
    keys = "scenario: {kind: compromise, objectives: [cost, co2], points: 3, against: other.csv}"
    summary = json.loads((run_study(write(CORNERS + keys), out=tmp_path).folder / "summary.json").read_text())
    assert summary["hypervolume"] == approx(50 * 10 + 50 * 60 + 10 * 110, rel=1e-5)
    theirs = summary["against"]
    assert theirs["hypervolume"] == approx(40 * 40 + 50 * 50, rel=1e-5)
    assert (theirs["points"], theirs["dominated_by_ours"], theirs["ours_dominated"]) == (2, 1, 0)
    assert theirs["igd"] == approx((np.hypot(20, 30) + np.hypot(10, 10) + np.hypot(40, 60)) / 300, rel=1e-5)


@pytest.mark.slow
def test_a_front_of_four_objectives_in_ac_has_no_dominated_point_and_is_the_same_on_two_workers():
    names = ["cost", "emission", "losses", "voltage_deviation"]
    study = {"case": "literature/opf_30", "scenario": {"kind": "compromise", "objectives": names, "points": 40}}
    alone, spread = (front_of(on_workers(study, jobs), names) for jobs in (1, 2))
    assert len(undominated(alone)) == 40
    assert spread == approx(alone, rel=1e-6)
    assert alone.min(axis=0)[:3] == approx([800.411101, 0.204817, 3.083883], rel=1e-4)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2))])
def test_a_front_of_separate_points_equals_enumeration(seed):
    """Each unit is off or gives 10 MW."""
    rates = np.random.default_rng(seed).integers(1, 30, (7, 3))
    units = [
        {"p_mw": 10, "commitment": {}, "cost": {"linear": cost}}
        | {"emissions": {"co2": {"linear": co2}, "nox": {"linear": nox}}}
        for cost, co2, nox in rates.tolist()
    ]
    scenario = {"kind": "compromise", "objectives": THREE, "points": 40}
    front = front_of(run_study({"generators": units, "demand": {"total_mw": 30}, "scenario": scenario}), THREE)
    expected = undominated([10 * np.array(on) @ rates for on in product((0, 1), repeat=7) if sum(on) == 3])
    assert len(expected) > 3 and np.array(sorted(np.round(front, 3).tolist())) == approx(expected, abs=1e-3)


def system(seed, hours):
    between = random.Random(seed).uniform
    units = [
        {"p_mw": [20, 100], "prohibited_mw": [[between(35, 45), between(65, 80)]], "rates": (between(8, 12), 1.0)},
        {"p_mw": [15, 70], "commitment": {"min_up_h": 2 * hours, "initial_h": -9}, "rates": (between(15, 20), 0.6)},
        {"p_mw": [10, 60], "commitment": {"min_down_h": 2 * hours, "initial_h": 9}, "rates": (between(25, 40), 0.2)},
    ]
    return units, [between(70, 100), between(110, 140), between(50, 90)], between(25, 45)


def schedules(units, loads, reserve):
    """The bounds of the outputs, by period and unit, for every choice of zones and states that keeps the rules."""
    (zone,), times = units[0]["prohibited_mw"], range(len(loads))
    for sides, second, third in product(product((0, 1), repeat=len(loads)), repeat=3):
        is_short = (0, 1, 0) in zip((0, *second), second, second[1:], strict=False)
        is_short |= (1, 0, 1) in zip((1, *third), third, third[1:], strict=False)
        if not is_short and all(100 + 70 * second[t] + 60 * third[t] - loads[t] >= reserve for t in times):
            first = [((20, zone[0]), (zone[1], 100))[side] for side in sides]
            yield [
                each
                for t in times
                for each in (first[t], np.multiply((15, 70), second[t]), np.multiply((10, 60), third[t]))
            ]


def least(choices, loads, objective, other, most):
    balance = np.kron(np.eye(len(loads)), np.ones(3))
    found = (linprog(objective, [other], [most], balance, loads, bounds) for bounds in choices)
    return min(each.fun for each in found if each.success)


@pytest.mark.parametrize(
    ("seed", "hours"), [(0, 1), *(pytest.param(seed, 0.5, marks=pytest.mark.slow) for seed in range(1, 7))]
)
def test_a_front_with_zones_reserve_and_minimum_times_equals_enumeration(seed, hours):
    units, loads, reserve = system(seed, hours)
    choices, (costs, emits) = (
        list(schedules(units, loads, reserve)),
        hours * np.tile(np.transpose([unit.pop("rates") for unit in units]), len(loads)),
    )
    for unit, cost, emitted in zip(units, costs / hours, emits / hours, strict=False):
        unit |= {"cost": {"linear": float(cost)}, "emissions": {"co2": {"linear": float(emitted)}}}
    demand = {"total_mw": 1, "profile": loads, "period_h": hours}
    study = {"generators": units, "demand": demand, "reserves": [{"min_mw": reserve}]}
    result = run_study(study | {"scenario": {"kind": "compromise", "points": 7}})
    front = front_of(result, ["cost", "emission"])
    cheapest = least(choices, loads, costs, emits, 1e9)
    ends = least(choices, loads, emits, costs, cheapest + 1e-6), least(choices, loads, emits, costs, 1e9)
    for (cost, emission), most in zip(front, np.linspace(*ends, 7), strict=True):
        assert cost == approx(least(choices, loads, costs, emits, most + 1e-5), rel=1e-5)
        assert emission == approx(least(choices, loads, emits, costs, cost + 1e-4), rel=1e-5)
    assert {run.status for run in result.runs} == {"optimal"}


def test_a_zone_leaves_a_gap_that_the_figure_does_not_bridge(write, tmp_path):
    text = CORNERS.replace("cost: {linear: 1}", "cost: {linear: 1}, prohibited_mw: [[25, 65]]")
    result = run_study(write(text + "scenario: {kind: compromise, objectives: [cost, co2]}"), out=tmp_path)
    front = [run for run in result.runs if run.label.startswith("pareto")]
    pieces = [[run.cost for run in own] for _, own in groupby(front, key=lambda run: run.details["piece"])]
    assert max(after - before for piece in pieces for before, after in pairwise(piece)) < 10.001
    assert (pieces[0][-1], pieces[1][0]) == approx((130, 175), abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("objectives: [cost, co2, nox], spacing: length", "spacing: is for two objectives only"),
        ("method: weighted, against: [{cost: 1, emission: 2}]", "against: belongs to the method 'pareto'"),
        ("against: [{cost: 1}]", "has no 'emission'"),
        ("against: [{cost: 1, emission: low}]", "should be a number"),
    ],
)
def test_bad_input_is_named(refusal, keys, message):
    assert message in refusal(CORNERS + f"scenario: {{kind: compromise, {keys}}}")
