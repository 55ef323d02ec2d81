"""Sizes against PyPSA, hand calculations, and ordinary studies of the network as built."""

import csv
import json
from copy import deepcopy
from itertools import product
from math import inf

import numpy as np
import pytest
from conftest import DATA, cell, column
from pytest import approx
from random_plans import PLAN_HOURS, SEEDS, random_plan
from scipy.optimize import minimize_scalar

from opfstudy import run_study
from opfstudy.solvers.repeated import lp as repeated_lp
from opfstudy.solvers.repeated import shared_columns

BY_PYPSA = json.loads((DATA / "pypsa_plans.json").read_text())["by_seed"]
WIND = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{id: a, between: [1, 2], x_pu: 0.1, max_mw: 60}]
generators:
  - {id: wind, bus: 1, cost: {linear: 0}, availability: [1, 0.25], build: {investment_per_mw: 30}}
  - {id: gas, bus: 2, p_mw: [0, 200], cost: {linear: 50}, emissions: {co2: {linear: 0.5}}}
demand: {profile: [1, 1]}
formulation: dc
scenario: {kind: expansion, hours: 2}
"""


def built(run):
    return {row["id"]: row["mw"] for row in run.details["sizes"]}


@pytest.mark.parametrize("seed", SEEDS)
def test_seeded_plans_equal_pypsa(seed):
    (run,) = run_study(random_plan(seed)).runs
    assert (run.status, run.details["bound_proven"]) == ("optimal", True)
    assert [run.details["objective"], run.details["bound"]] == approx([BY_PYPSA[seed]] * 2, rel=1e-6)
    assert run.details["investment"] == approx(sum(run.table("built").investment))


@pytest.mark.parametrize(("seed", "keys"), [(0, {"solver": "ipopt"}), (1, {"solver": "ipopt"}), (2, {"base_mva": 7})])
def test_neither_the_solver_nor_the_base_matters(seed, keys):
    assert run_study(random_plan(seed) | keys).runs[0].details["objective"] == approx(BY_PYPSA[seed], rel=1e-6)


@pytest.mark.parametrize("seed", [0, 4, 8])
def test_cutting_planes_come_near_the_sizes_of_a_long_horizon(seed, monkeypatch):
    found, search = [], shared_columns._by_cutting_planes

    def recorded(lp, columns, bounds, solve):
        if (best := search(lp, columns, bounds, solve)) is not None:
            lp.set_bounds(np.array([best, best]), columns)
            near = solve().objective
            lp.set_bounds(bounds, columns)
            found.append((near, solve().objective))
        return best

    monkeypatch.setattr(repeated_lp, "LONG", 1)
    monkeypatch.setattr(shared_columns, "_by_cutting_planes", recorded)
    assert run_study(random_plan(seed) | {"limits": {}}).ok
    ((near, least),) = found
    assert near == approx(least, rel=1e-3)
    assert run_study(random_plan(seed)).runs[0].details["objective"] == approx(BY_PYPSA[seed], rel=1e-6)


def test_at_the_prices_what_is_built_just_earns_its_investment():
    study = random_plan(1)
    (run,) = run_study(study).runs
    chances = {row["name"]: row["probability"] for row in study["uncertainty"]["outcomes"]}
    profit = sum(chances[row["outcome"]] * row["profit"] for row in run.generators if row["id"] == "battery")
    hours = run.periods * run.details["period_h"]
    assert profit * PLAN_HOURS / hours == approx(cell(run.details["sizes"], "investment", id="battery"), rel=1e-6)


def test_the_results_are_those_of_the_network_as_built(write, tmp_path):
    """A MW of wind and line saves 62.5, and costs 40."""
    result = run_study(write(WIND.replace("60}", "60, build: {investment_per_mw: 10}}")), out=tmp_path / "results")
    (run,) = result.runs
    assert (built(run), run.details["objective"]) == (approx({"wind": 100, "a": 40}), approx(3400 + 3750))
    assert column(run.generators, "available_mw", id="wind") == approx([100, 25])
    assert column(run.branches, "loading_percent") == approx([100, 25])
    with (result.folder / "built.csv").open(encoding="utf-8") as file:
        assert next(csv.reader(file))[:5] == ["run", "id", "mw", "mwh", "investment"]
    assert (result.folder / "figures/plan.svg").is_file()


@pytest.mark.parametrize("formulation", ["ac", "dc"])
@pytest.mark.parametrize(
    ("keys", "mw"), [("step_mw: 35", 70), ("step_mw: 50", 50), ("min_mw: 80", 80), ("max_mw: 20", 20)]
)
def test_limits_and_whole_steps(solve, formulation, keys, mw):
    run = solve(WIND.replace("30}", f"30, {keys}}}").replace("dc", formulation))
    assert (run.status, built(run)["wind"]) == ("optimal", approx(mw, rel=1e-6))
    assert run.details["objective"] == approx(30 * mw + 50 * (200 - min(mw, 60) - mw / 4), rel=1e-6)


def test_power_and_energy_are_sized_apart(solve):
    """The dear two hours take 200 MWh, which are stored in one cheap hour at 80 %."""
    run = solve("""
        generators:
          - {id: sun, p_mw: [0, 900], cost: {linear: 0}, availability: [1, 0, 0]}
          - {id: oil, p_mw: [0, 200], cost: {linear: 100}}
        storage: [{id: cell, charge_efficiency: 0.8, build: {investment_per_mw: 10, investment_per_mwh: 20}}]
        demand: {total_mw: 100, profile: [1, 1, 1]}
        scenario: {kind: expansion, hours: 3}
        """)
    (row,) = run.table("built").to_dict("records")
    assert (row["mw"], row["mwh"], row["investment"]) == approx((250, 200, 6500))


@pytest.mark.parametrize("direction", ["up", "down"])
def test_a_reserve_counts_only_what_is_built(solve, direction):
    run = solve(f"""
        generators: [{{id: gas, p_mw: [0, 100], cost: {{linear: 10}}}}]
        storage: [{{id: cell, build: {{investment_per_mw: 10, investment_per_mwh: 20}}}}]
        reserves: [{{min_mw: 30, kinds: [storage], duration_h: 2, direction: {direction}}}]
        demand: {{total_mw: 100}}
        scenario: {{kind: expansion, hours: 1}}
        """)
    assert run.details["investment"] == approx(10 * 30 + 20 * 60)


def test_a_two_way_line_is_sized_by_its_larger_flow(solve):
    run = solve("""
        buses: [{bus: 1, load_mw: 80}, {bus: 2, load_mw: 50}]
        generators:
          - {bus: 1, p_mw: [0, 200], cost: {linear: 0}, availability: [1, 0]}
          - {bus: 2, p_mw: [0, 200], cost: {linear: 0}, availability: [0, 1]}
        dc_lines: [{id: link, between: [1, 2], loss_percent: 4, build: {investment_per_mw: 10}}]
        formulation: dc
        scenario: expansion
        """)
    assert built(run) == approx({"link": 80})


AC = {
    "buses": [{"bus": 1}, {"bus": 2, "load_mw": 30, "load_mvar": 10}, {"bus": 3}],
    "branches": [{"between": [1, 2], "r_pu": 0.05, "x_pu": 0.2}, {"between": [2, 3], "r_pu": 0.3, "x_pu": 0.2}],
    "generators": [
        {"id": "grid", "bus": 1, "p_mw": [-200, 200], "vm_pu": 1, "cost": {"linear": 50}},
        {"id": "sun", "bus": 3, "cost": {"linear": 0}, "availability": [1, 0.5], "build": {"investment_per_mw": 40}},
    ],
    "limits": {"voltage_pu": [0.9, 1.05]},
    "scenario": {"kind": "expansion", "hours": 2},
}


def operated(study, sizes):
    """The cost of an ordinary study whose units have these maxima."""
    study = deepcopy(study) | {"scenario": "economic"}
    for unit in (unit for unit in study["generators"] if unit.pop("build", None)):
        unit |= {"p_mw": [0, sizes[unit["id"]]], "q_mvar": 0}
    (run,) = run_study(study).runs
    return run.cost if run.solved else inf


@pytest.mark.parametrize("scales", [(), (0.5, 1.5)])
def test_in_ac_the_voltage_limits_the_size(scales):
    outcomes = [{"name": each, "probability": 0.5, "set": {"demand.scale": each}} for each in scales]
    study = AC | ({"uncertainty": {"outcomes": outcomes}} if scales else {})
    (run,) = run_study(study).runs
    best = minimize_scalar(lambda mw: 40 * mw + operated(study, {"sun": mw}), bounds=(1, 100), options={"xatol": 0.01})
    assert run.status == "optimal" and run.details["objective"] <= best.fun * (1 + 1e-6)
    assert built(run)["sun"] == approx(best.x, abs=0.05) and max(column(run.buses, "vm_pu", bus=3)) == approx(1.05)
    assert column(run.generators, "q_mvar", id="sun") == approx([0] * 2 * max(len(scales), 1), abs=1e-6)


def test_a_reactive_range_grows_with_the_size():
    study = deepcopy(AC)
    study["generators"][1]["build"] |= {"mvar_per_mw": 0.1}
    (run,) = run_study(study).runs
    assert min(column(run.generators, "q_mvar", id="sun")) == approx(-0.1 * built(run)["sun"], rel=1e-5)


TOGETHER = {
    "buses": [{"bus": 1}, {"bus": 2, "load_mw": 150}],
    "branches": [{"id": name, "between": [1, 2], "x_pu": 0.1, "max_mw": 50} for name in "ab"],
    "generators": [
        {"id": "far", "bus": 1, "p_mw": [0, 300], "cost": {"linear": 10}},
        {"id": "near", "bus": 2, "cost": {"linear": 30}, "build": {"investment_per_mw": 15}},
    ],
    "scenario": {"kind": "expansion", "hours": 1, "outages": {"every": "branch"}},
}


@pytest.mark.parametrize(
    ("formulation", "price", "scales", "step"), product(["dc", "ac"], [500, 1500], [(1,), (1, 1.2)], [0, 40])
)
def test_circuits_sizes_outages_and_outcomes_together_equal_enumeration(formulation, price, scales, step):
    """With n lines, the near unit must cover what n - 1 cannot carry at the highest load."""
    study = deepcopy(TOGETHER) | {"formulation": formulation}
    study["scenario"]["candidates"] = [
        {"between": [1, 2], "x_pu": 0.1, "max_mw": 50, "investment": price, "circuits": 3}
    ]
    study["generators"][1]["build"] |= {"step_mw": step} if step else {}
    rows = [{"name": each, "probability": 1 / len(scales), "set": {"demand.scale": each}} for each in scales]
    (run,) = run_study(study | ({"uncertainty": {"outcomes": rows}} if len(scales) > 1 else {})).runs
    totals = []
    for new in range(4):
        mw = max(150 * max(scales) - 50 * (new + 1), 0)
        costs = [1500 * scale + 20 * max(150 * scale - 50 * (new + 2), 0) for scale in scales]
        totals.append(price * new + 15 * (-(-mw // step) * step if step else mw) + sum(costs) / len(costs))
    assert (run.status, run.details["objective"]) == ("optimal", approx(min(totals), rel=1e-6)), run.message


def test_an_outage_cannot_be_survived_by_shedding_priced_load():
    (run,) = run_study(TOGETHER | {"formulation": "dc", "shortage": {"load_price": 1000}}).runs
    assert built(run) == approx({"near": 100})


def test_a_compromise_trades_the_total_cost_against_the_emission(write):
    """Beyond 60 MW, a MW of wind gives 0.25 MWh, until the line is full in both hours at 240 MW."""
    runs = run_study(write(WIND.replace("kind: expansion", "kind: compromise, points: 3"))).runs
    front = [run for run in runs if run.label.startswith("pareto")]
    assert [built(run)["wind"] for run in (runs[1], *front)] == approx([240, 60, 150, 240], rel=1e-5)
    assert [run.cost for run in front] == approx([30 * mw + 50 * (140 - mw / 4) for mw in (60, 150, 240)], rel=1e-5)
    assert [run.details["total_cost"] for run in front] == approx([run.cost for run in front])


def test_other_scenarios_take_the_sizes_as_they_stand(write):
    result = run_study(write(WIND.replace("{kind: expansion, hours: 2}", "economic")))
    assert result.runs[0].cost == approx(10000) and "nothing is built here: unit wind" in result.warnings[0]


@pytest.mark.parametrize("price", [30, 0])
def test_a_size_that_pays_without_end_is_named(write, price):
    text = WIND.replace(", max_mw: 60", "").replace("[0, 200]", "[-.inf, 200]").replace("mw: 30", f"mw: {price}")
    (run,) = run_study(write(text)).runs
    assert run.status == "failed" and "unit wind has no limit, and building more pays without end" in run.message


def test_a_free_size_that_is_not_used_is_not_endless(write):
    assert run_study(write(WIND.replace("mw: 30", "mw: 0") + "solver: ipopt")).runs[0].details["objective"] == approx(
        4000
    )


def test_sizes_that_cannot_serve_the_load_are_diagnosed(write):
    (run,) = run_study(write(WIND.replace("[0, 200]", "[0, 30]"))).runs
    assert run.status == "infeasible" and "At the largest sizes" in run.message and "branch 1-2" in run.message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("30}", "30, min_mw: 9, max_mw: 5}", "the minimum 9 is above the maximum 5"),
        ("30}", "30, step_mw: 9, max_mw: 5}", "no whole number of steps"),
        (", build: {investment_per_mw: 30}", ", p_mw: [0, 9]", "needs 'candidates', or a unit"),
        ("max_mw: 60}", "build: {investment_per_mw: 1}}", "branch a has no rating to add to"),
        ("availability: [1, 0.25]", "p_mw: [0, 50], prohibited_mw: [[5, 9]]", "'build' cannot honour the zones"),
        ("hours: 2", "hours: 0", "should be above zero where sizes are chosen"),
        ("demand:", "storage: [{bus: 1, build: {investment_per_mw: 1}}]\ndemand:", "a new store needs 'energy_mwh'"),
        ("demand:", "horizon: {window: 1}\ndemand:", "sizes are for the whole schedule"),
        (
            "demand:",
            "uncertainty: {outcomes: [{name: a, probability: 0.5},\n"
            "  {name: b, probability: 0.5, set: {'generators[1].build.max_mw': 5}}]}\ndemand:",
            "differ in the 'build' of unit wind, which is decided before the outcome is known",
        ),
    ],
)
def test_bad_input_is_named(refusal, old, new, message):
    assert message in refusal(WIND.replace(old, new))
