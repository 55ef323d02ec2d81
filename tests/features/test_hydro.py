"""Hydro cascades, against hand calculations and a program for SCIP that shares no code with ours."""

import random
from dataclasses import replace

import numpy as np
import pytest
from conftest import cell, column
from pyscipopt import Model, quicksum, sin
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.grid.check import check
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Settings
from opfstudy.methods.plan import method_for

SPILLING = {"hydro": [{"id": n, "spill": True} for n in (1, 2, 3, 4)]}
ONE_DAM = """
generators: [{id: gas, p_mw: [0, 200], cost: {linear: 10, quadratic: 0.1}}]
demand: {profile: [1, 2], total_mw: 50}
scenario: economic
hydro:
  - {id: dam, p_mw: [0, 90], volume: [0, 50], initial_volume: 30, final_volume: 5, discharge: [0, 40], power: {q: 2}}
"""


def cascade(seed, hours=1.0, periods=8, water=1.0):
    """Two plants that feed a third. `water` is how many of the study's units of water make one of the plain ones."""
    between = random.Random(seed).uniform
    plants = []
    for name, below in (("left", "low"), ("right", "low"), ("low", None)):
        start = between(30, 50)
        power = {"vv": -between(0, 0.004), "qq": -between(0.1, 0.3), "vq": between(0, 0.01), "v": 0.4, "q": 9}
        plant = {"id": name, "bus": 2, "p_mw": [0, 120], "volume": [10 * water, 60 * water]}
        plant |= {"initial_volume": start * water, "final_volume": (start - between(0, 8)) * water}
        plant |= {"discharge": [water, (14 if below else 19) * water], "spill": seed % 2 == 0 or not below}
        plant |= {"inflow": [between(2, 6) * water for _ in range(periods)]}
        plant |= {"power": {key: value / water ** len(key) for key, value in power.items()} | {"constant": -4}}
        plants.append(plant | ({"flows_to": below, "delay_h": round(between(0, 3)) * hours} if below else {}))
    thermal = {"id": "coal", "bus": 1, "p_mw": [20, 500], "cost": {"linear": 20, "quadratic": 0.05}}
    return {
        "buses": [{"bus": 1, "load_mw": 400}, {"bus": 2}],
        "branches": [{"between": [1, 2], "x_pu": 0.02}],
        "formulation": "dc",
        "generators": [thermal | {"emissions": {"co2": {"linear": 0.5, "quadratic": 0.004}}}],
        "demand": {"profile": [between(0.8, 1.2) for _ in range(periods)], "period_h": hours},
        "hydro": plants,
        "scenario": "economic",
    }


def output(plant, v, q):
    power = plant["power"]
    quadratic = power["vv"] * v * v + power["qq"] * q * q + power["vq"] * v * q
    return quadratic + power["v"] * v + power["q"] * q + power["constant"]


def arriving(study, plant, released, t):
    above = [each for each in study["hydro"] if each.get("flows_to") == plant["id"]]
    sent = [(each["id"], t - round(each["delay_h"] / study["demand"]["period_h"])) for each in above]
    return sum(released[name][when] for name, when in sent if when >= 0)


def by_scip(study, most_hydro_mw=1e4):
    model, hours, times = Model(), study["demand"]["period_h"], range(len(study["demand"]["profile"]))
    model.hideOutput()
    new, released, outputs = model.addVar, {}, []
    for plant in study["hydro"]:
        q = [new(lb=plant["discharge"][0], ub=plant["discharge"][1]) for _ in times]
        released[plant["id"]] = [q[t] + new(ub=1e3 * plant["spill"]) for t in times]
        before, p = plant["initial_volume"], [new(ub=plant["p_mw"][1]) for _ in times]
        for t in times:
            v = new(lb=plant["volume"][0], ub=plant["volume"][1])
            flows = plant["inflow"][t] + arriving(study, plant, released, t) - released[plant["id"]][t]
            model.addCons(v == before + hours * flows)
            model.addCons(p[t] == output(plant, v, q[t]))
            before = v
        model.addCons(before == plant["final_volume"])
        outputs.append(p)
    (unit,), rates = study["generators"], [new() for _ in times]
    curve = unit["emissions"]["co2"] if study["scenario"] == "emission" else unit["cost"]
    for t, share in enumerate(study["demand"]["profile"]):
        coal, ripple = new(lb=20, ub=500), new()
        model.addCons(coal + quicksum(p[t] for p in outputs) == 400 * share)
        model.addCons(400 * share - coal <= most_hydro_mw)
        for sign in (1, -1) if "valve_rate" in curve else ():
            model.addCons(ripple >= sign * curve["valve_amplitude"] * sin(curve["valve_rate"] * (coal - 20)))
        model.addCons(rates[t] >= curve["linear"] * coal + curve["quadratic"] * coal * coal + ripple)
    model.setObjective(hours * quicksum(rates))
    model.setParams({"limits/gap": 1e-6, "limits/time": 60})
    model.optimize()
    assert model.getStatus() in ("optimal", "gaplimit")
    return model.getObjVal()


def assert_water_is_followed(study, run):
    rows, hours = run.columns("hydro").rows, study["demand"]["period_h"]
    own = {plant["id"]: [row for row in rows if row["id"] == plant["id"]] for plant in study["hydro"]}
    released = {name: [row["discharge"] + row["spill"] for row in each] for name, each in own.items()}
    for plant in study["hydro"]:
        volume, close = plant["initial_volume"], 1e-5 * plant["discharge"][1]
        for t, row in enumerate(own[plant["id"]]):
            volume += hours * (plant["inflow"][t] + arriving(study, plant, released, t) - released[plant["id"]][t])
            assert row["volume"] == approx(volume, abs=close)
            assert row["p_mw"] == approx(output(plant, row["volume"], row["discharge"]), abs=1e-4)
        assert volume == approx(plant["final_volume"], abs=close)


def only_run(study, status="optimal"):
    (run,) = run_study(study).runs
    assert run.status == status, run.message
    return run


@pytest.mark.parametrize(("keys", "cost"), [({}, 925866.413), (SPILLING, 913550.817)])
def test_the_four_reservoirs_of_the_literature(keys, cost):
    assert only_run({"case": "literature/hydro_4", "scenario": "economic"} | keys).cost == approx(cost, abs=0.002)


@pytest.mark.parametrize(("seed", "hours"), [(0, 1), (1, 0.5), (2, 2), (3, 1)])
@pytest.mark.parametrize("scenario", ["economic", "emission"])
def test_a_seeded_cascade_equals_a_separate_program(seed, hours, scenario):
    study = cascade(seed, hours, periods=5) | {"scenario": scenario, "formulation": "balance"}
    del study["branches"]
    run = only_run(study)
    assert (run.cost if scenario == "economic" else run.emission) == approx(by_scip(study), rel=3e-6)
    assert_water_is_followed(study, run)


@pytest.mark.parametrize("formulation", ["dc", "ac"])
def test_a_line_limits_a_cascade(formulation):
    """The line has no losses, and the plants give the reactive power that it needs."""
    study = cascade(0, periods=5) | {"formulation": formulation}
    study["branches"][0]["max_mw"] = 215
    for plant in study["hydro"] if formulation == "ac" else ():
        plant["q_mvar"] = [-50, 50]
    run, limited = only_run(study), by_scip(study, most_hydro_mw=215)
    assert run.cost == approx(limited, rel=3e-6) and limited > 1.0001 * by_scip(study)
    assert_water_is_followed(study, run)


def test_the_answer_is_the_same_in_cubic_metres_in_rupiah_and_on_another_base():
    plain, other = only_run(cascade(1)), cascade(1, water=1e4) | {"base_mva": 7}
    other["generators"][0]["cost"] = {"linear": 20 * 16000, "quadratic": 0.05 * 16000}
    run = only_run(other)
    assert run.cost == approx(16000 * plain.cost, rel=1e-7)
    for name, factor in (("volume", 1e4), ("p_mw", 1), ("water_value", 1.6)):
        assert np.array(column(run.columns("hydro").rows, name)) / factor == approx(
            column(plain.columns("hydro").rows, name), rel=1e-3, abs=1e-3
        )


@pytest.mark.parametrize("hours", [1, 0.25])
def test_the_value_of_water_is_what_more_of_it_saves(hours):
    study, wetter = cascade(2, hours), cascade(2, hours)
    wetter["hydro"][0]["initial_volume"] += 0.01
    run = only_run(study)
    saved = (run.cost - only_run(wetter).cost) / 0.01
    assert cell(run.columns("hydro").rows, "water_value", id="left", period=1) == approx(saved, rel=2e-3)


def test_one_dam_shaves_the_peak(solve):
    """25 units of water give 50 MWh, which level the gas unit at 50 MW. A MWh then costs 20, and a unit 40."""
    run = solve(ONE_DAM)
    assert (run.cost, column(run.columns("hydro").rows, "p_mw")) == (approx(1500), approx([0, 50], abs=0.02))
    assert column(run.columns("hydro").rows, "water_value") == approx([40, 40], abs=0.01)


def test_a_delay_that_ends_within_a_period_is_shared_between_two():
    study = cascade(0, periods=4)
    study["hydro"][0]["delay_h"], study["hydro"][1]["delay_h"] = 1.25, 9
    rows = only_run(study).columns("hydro").rows
    sent = np.add(column(rows, "discharge", id="left"), column(rows, "spill", id="left"))
    assert column(rows, "arriving", id="low") == approx(np.convolve(sent, [0, 0.75, 0.25])[:4], abs=1e-6)


def test_valve_points_beside_a_cascade_equal_scip():
    study = cascade(1, periods=3) | {"solver": {"time_limit_s": 30}}
    study["generators"][0]["cost"] |= {"valve_amplitude": 200, "valve_rate": 0.08}
    (run,) = run_study(study).runs
    best = by_scip(study)
    assert run.cost == approx(best, rel=1e-4) and run.details["bound"] <= best * (1 + 1e-6)
    assert_water_is_followed(study, run)


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_rolling_windows_hand_on_the_water_that_is_under_way(seed):
    study = cascade(seed, hours=0.5, periods=16)
    whole, rolled = only_run(study), only_run(study | {"horizon": {"window": 8, "step": 3}}, "feasible")
    assert whole.cost * (1 - 1e-7) <= rolled.cost <= 1.02 * whole.cost
    assert_water_is_followed(study, rolled)


def test_the_check_follows_the_water_without_the_model():
    problem = Problem(load_study(cascade(3)).network, {"cost": 1.0})
    point = method_for(Settings(solver="ipopt")).solve(problem).point
    assert check(problem, point).size < 1e-6
    for name in ("water_volume", "water_discharge", "water_spill"):
        moved = point[name].copy()
        moved[2, 2] += 1e-3
        tampered = replace(point, feature_variables={**point.feature_variables, name: moved})
        assert check(problem, tampered).size > 5e-4


def test_a_dry_reservoir_is_named(write):
    (run,) = run_study(write(ONE_DAM.replace("final_volume: 5", "final_volume: 45, inflow: 2"))).runs
    assert run.status == "infeasible" and "plant dam" in run.message and "11" in run.message


def test_a_series_sets_the_inflow(write, solve):
    write("dam\n0\n5\n", "rain.csv")
    run = solve(ONE_DAM + "series: [{file: rain.csv, sets: inflow}]")
    assert (column(run.columns("hydro").rows, "inflow"), run.cost) == (approx([0, 5]), approx(2 * (450 + 202.5)))


def test_the_controls_of_an_optimum_give_it_again(tmp_path):
    result = run_study(cascade(0), out=tmp_path, figures=False)
    points = str(result.folder / "controls.csv")
    run = only_run(cascade(0) | {"scenario": {"kind": "evaluate", "points": points}}, "feasible")
    assert run.cost == approx(result.runs[0].cost)
    assert_water_is_followed(cascade(0), run)


def test_the_cone_bound_lies_just_below_the_optimum():
    study = cascade(0, periods=4) | {"formulation": "ac", "solver": {"bound": "soc"}}
    run = only_run(study)
    assert 0.995 * run.cost < run.details["bound"] <= run.cost * (1 + 1e-6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("power: {q: 2}", "power: {q: 2}, flows_to: dam", "flows_to: the water would flow in a circle"),
        ("power: {q: 2}", "power: {q: 2}, flows_to: sea", "flows_to: there is no plant 'sea'"),
        ("power: {q: 2}", "power: {q: 2}, delay_h: 1", "delay_h: has no effect without 'flows_to'"),
        ("power: {q: 2}", "power: {v: 2}", "power: does not rise with the discharge"),
        ("power: {q: 2}", "inflow: 2", "a new plant needs 'power'"),
        ("power: {q: 2}", "power: {q: 2}, inflow: [1, 2, 3]", "has 3 values, but the study has 2 periods"),
        ("initial_volume: 30", "initial_volume: 70", "initial_volume: lies outside the 0 to 50"),
    ],
)
def test_bad_input_is_named(refusal, old, new, message):
    assert message in refusal(ONE_DAM.replace(old, new))


@pytest.mark.parametrize("wide", ["discharge: [0, 1e9]", "volume: [0, 1e12]"])
def test_a_range_that_stands_for_no_limit_makes_no_water(solve, wide):
    narrow = {"discharge": "discharge: [0, 40]", "volume": "volume: [0, 50]"}[wide.partition(":")[0]]
    assert solve(ONE_DAM.replace(narrow, wide)).cost == approx(1500, rel=1e-6)


def test_a_vast_reservoir_is_followed_too(solve):
    vast = "volume: [0, 6e9], initial_volume: 5000000030, final_volume: 5000000005"
    assert solve(ONE_DAM.replace("volume: [0, 50], initial_volume: 30, final_volume: 5", vast)).cost == approx(
        1500, rel=1e-4
    )


def test_one_term_of_the_power_leaves_the_others():
    study = {"case": "literature/hydro_4", "scenario": "economic", "hydro": [{"id": 1, "power": {"q": 10}}]}
    assert only_run(study).cost == approx(925866.413, abs=0.002)


def test_a_plant_with_nothing_available_only_keeps_or_spills():
    study = cascade(0, periods=4)
    study["generators"].append({"id": "left", "bus": 2, "p_mw": [0, 120], "availability": [1, 0, 1, 1]})
    rows = only_run(study).columns("hydro").rows
    assert (cell(rows, "p_mw", id="left", period=2), cell(rows, "discharge", id="left", period=2)) == (0, 0)


@pytest.mark.parametrize(("old", "new"), [("p_mw: [0, 90]", "p_mw: [0, 10]"), ("total_mw: 50", "total_mw: 8")])
def test_a_window_spills_what_the_plant_or_the_load_cannot_take(write, old, new):
    below = "  - {id: weir, p_mw: [0, 1], volume: 0, initial_volume: 0, discharge: [0, 1], power: {q: 1}}\n"
    text = ONE_DAM.replace("power: {q: 2}", "power: {q: 2}, inflow: 12, flows_to: weir, delay_h: 1") + below
    (run,) = run_study(write(text.replace("[1, 2]", "[1, 2, 1, 2]").replace(old, new) + "horizon: {window: 2}")).runs
    assert run.status == "feasible", run.message


def test_a_plant_is_no_store(refusal):
    assert "stands under 'storage' too" in refusal(ONE_DAM + "storage: [{id: dam, energy_mwh: 5}]")
