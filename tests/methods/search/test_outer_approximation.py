"""The solver `milp`, against fine grids, the literature's optima and interval branching."""

import csv
import json
import random
import signal

import numpy as np
import pytest
from conftest import column
from pytest import approx

from opfstudy import InputError, load_study, run_study
from opfstudy.solvers import milp

LOSSES = [[2e-4, -3e-5, 1e-5], [-3e-5, 1e-4, 0], [1e-5, 0, 3e-4]]
STEP = 0.1  # MW


def seeded_unit(rng):
    low = rng.randint(10, 40)
    ends = [low, low + rng.randint(20, 40), low + rng.randint(50, 80)][:: rng.choice([1, 2])]

    def cost():
        valve = {"valve_amplitude": rng.choice([0, 40, 150]), "valve_rate": rng.choice([0.08, 0.2, 2.5])}
        return {"quadratic": rng.choice([-0.01, 0.01, 0.05]), "linear": rng.uniform(8, 12), "constant": 50, **valve}

    return {
        "p_mw": [ends[0], ends[-1]],
        "fuels": [{"p_mw": ends[n : n + 2], "cost": cost()} for n in range(len(ends) - 1)],
        "prohibited_mw": [[low + 5, low + rng.randint(8, 30)]][: rng.choice([0, 1])],
        "valves_from": rng.choice(["unit", "fuel"]),
    }


def cost_at(unit, p):
    """Infinite where the unit may not run."""
    least = np.full(np.shape(p), np.inf)
    for fuel in unit["fuels"]:
        (low, high), terms = fuel["p_mw"], fuel["cost"]
        origin = low if unit["valves_from"] == "fuel" else unit["p_mw"][0]
        cost = terms["quadratic"] * p**2 + terms["linear"] * p + terms["constant"]
        cost = cost + abs(terms["valve_amplitude"] * np.sin(terms["valve_rate"] * (p - origin)))
        least = np.where((low - 1e-6 <= p) & (p <= high + 1e-6), np.minimum(least, cost), least)
    for low, high in unit["prohibited_mw"]:
        least = np.where((low + 1e-6 < p) & (p < high - 1e-6), np.inf, least)
    return least


def grid_of(unit):
    """Even steps, and every cusp."""
    low, high = unit["p_mw"]
    points = [np.arange(low, high + STEP / 2, STEP)]
    for fuel in unit["fuels"]:
        origin = fuel["p_mw"][0] if unit["valves_from"] == "fuel" else low
        points.append(np.arange(origin, high, np.pi / fuel["cost"]["valve_rate"]))
    return np.concatenate(points)


def by_grid(units, demand):
    """Each unit in turn closes the balance."""
    least = np.inf
    for n, last in enumerate(units):
        others = units[:n] + units[n + 1 :]
        outputs = np.meshgrid(*map(grid_of, others), sparse=True)
        costs = sum(map(cost_at, others, outputs)) + cost_at(last, demand - sum(outputs))
        least = min(least, costs.min())
    return least


@pytest.fixture
def run(write):
    return lambda study: run_study(write(json.dumps({"scenario": "economic"} | study))).runs[-1]


@pytest.mark.parametrize("seed", range(16))
def test_seeded_systems_against_a_fine_grid(run, seed):
    """Every fourth has two units that differ only in their constant. The grid misses a smooth minimum by under 1e-3."""
    rng = random.Random(seed)
    units = [seeded_unit(rng) for _ in range(2 + seed % 2)]
    if seed % 4 == 1:
        units[1] = units[0] | {"fuels": [each | {"cost": each["cost"] | {"constant": 9}} for each in units[0]["fuels"]]}
    demand = round(sum(0.4 * unit["p_mw"][0] + 0.6 * unit["p_mw"][1] for unit in units))
    found, expected = run({"generators": units, "demand": {"total_mw": demand}}), by_grid(units, demand)
    assert (found.status, found.details["bound_proven"]) == ("optimal", True)
    assert found.cost == approx(expected, abs=1e-3) and found.details["bound"] <= expected + 1e-6
    assert found.cost == approx(sum(map(cost_at, units, np.array(column(found.generators, "p_mw")))), abs=1e-4)


@pytest.mark.parametrize(
    ("case", "demand", "cost"),
    [
        ("valve_13", 2520, 24169.9177),
        ("fuels_10", 2700, 623.8092),
        ("zones_6", 1263, 15449.90),
        ("zones_15", 2630, 32704.45),
    ],
)
def test_standard_systems(run, case, demand, cost):
    found = run({"case": f"literature/{case}", "demand": {"total_mw": demand}})
    assert (found.status, found.cost, found.details["bound"]) == (
        "optimal",
        approx(cost, rel=2e-7),
        approx(cost, rel=2e-7),
    )


def three_units(**keys):
    costs = [(0.0016, 7.9, 300, 0.0315), (0.0019, 7.85, 200, 0.042), (0.0019, 7.85, 200, 0.042)]
    names = "quadratic", "linear", "valve_amplitude", "valve_rate"
    rows = [{"p_mw": [100, 260], "cost": dict(zip(names, each, strict=True))} for each in costs]
    return [row | {key: values[n] for key, values in keys.items()} for n, row in enumerate(rows)]


@pytest.mark.parametrize(
    "study",
    [
        {"generators": three_units(ramp_mw=[60, 90, 30]), "demand": {"total_mw": 400, "profile": [1, 1.2]}},
        {"generators": three_units(), "demand": {"total_mw": 400, "profile": [1, 1.2]}},
        {
            "generators": three_units(emissions=[{"nox": {"quadratic": each}} for each in (1e-3, 3e-3, 1e-3)]),
            "demand": {"total_mw": 520},
            "limits": {"emissions": [{"max": 125}]},
        },
        {
            "formulation": "dc",
            "buses": [{"bus": 1}, {"bus": 2}, {"bus": 3, "load_mw": 520}],
            "branches": [{"between": [1, 2], "x_pu": 0.1}, {"between": [2, 3], "x_pu": 0.1, "max_mw": 300}],
            "generators": three_units(bus=[1, 2, 3]),
        },
        {"generators": three_units(), "demand": {"total_mw": 385}, "loss_formula": {"b": LOSSES}},
    ],
    ids=["ramps", "periods apart", "emission limit", "dc", "losses, just below a cusp"],
)
@pytest.mark.slow
def test_limits_hold_as_in_interval_branching(run, study):
    """The last two units are alike but for what these limits say of them."""
    proven, branched = run(study), run(study | {"solver": "ipopt"})
    assert (proven.status, proven.details["bound_proven"], branched.details["bound_proven"]) == ("optimal", True, False)
    assert proven.cost == approx(branched.cost, rel=1e-6)
    assert column(proven.buses, "price") == approx(column(branched.buses, "price"), abs=1e-2)


def test_a_demand_in_a_zone_is_proven_infeasible(run):
    unit = {"p_mw": [0, 100], "prohibited_mw": [[10, 95]], "cost": {"linear": 1}}
    found = run({"generators": [unit, unit], "demand": {"total_mw": 50}})
    assert found.status == "infeasible" and "proved the problem infeasible" in found.message


def test_a_day_that_is_stopped_has_a_checked_point_and_a_true_bound(run):
    found = run({"case": "literature/dynamic_5", "solver": {"time_limit_s": 2}})
    assert found.status == "feasible" and found.details["bound"] < 42524 < found.cost + 100
    assert found.details["gap"] == approx(1 - found.details["bound"] / found.cost)


def test_ctrl_c_gives_the_best_point_so_far(write, monkeypatch):
    run, rounds = milp.Highs.run, []

    def interrupted_in_the_second_round(highs):
        rounds.append(highs)
        if len(rounds) == 2:
            highs.lp.cbMipInterrupt.subscribe(lambda _: signal.raise_signal(signal.SIGINT))
        return run(highs)

    monkeypatch.setattr(milp.Highs, "run", interrupted_in_the_second_round)
    result = run_study(write("case: literature/valve_13\nscenario: economic"))
    (found,) = result.runs
    assert result.interrupted and found.status == "feasible" and found.details["bound"] < 17963.83 < found.cost + 0.01


def test_a_swarm_has_the_proven_optimum_beside_it(write, tmp_path):
    study = "case: literature/zones_6\nscenario: economic\nsolver: {name: pso, iterations: 5}"
    result = run_study(write(study), tmp_path / "out", figures=False)
    row = next(csv.DictReader((result.folder / "tables" / "swarm.csv").read_text().splitlines()))
    assert row["Proven optimum"] == "15449.90" and float(row["Best"]) >= 15449.89


def test_a_row_for_each_fuel(write, tmp_path):
    write("unit,fuel,p_mw.min,p_mw.max,cost.linear\nA,coal,10,60,10\nA,=oil,60,100,30\nB,gas,0,20,20\n", "units.csv")
    study = "generators: units.csv\ndemand: {total_mw: 70, profile: [1, 1.5]}\nscenario: economic"
    result = run_study(write(study), tmp_path / "out", figures=False)
    (found,) = result.runs
    assert column(found.generators, "fuel_name") == ["coal", "gas", "=oil", "gas"]
    assert found.cost == approx(60 * 10 + 10 * 20 + 85 * 30 + 20 * 20)
    assert ",'=oil," in (result.folder / "generators.csv").read_text()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,coal,10,60,10,5\nA,oil,60,100,30,6", "line 3: .*another of its rows says otherwise"),
        ("A,coal,10,50,10,\nA,oil,60,100,30,", "no fuel covers 50 to 60 MW"),
        (",coal,10,60,10,", "line 2: .*needs 'unit' beside it"),
        ("A,coal,10,lots,10,", "line 2: .*should be a number"),
    ],
)
def test_faults_in_a_table_of_fuels(write, rows, cause):
    write(f"unit,fuel,p_mw.min,p_mw.max,cost.linear,ramp_mw\n{rows}\n", "units.csv")
    with pytest.raises(InputError, match=f"units.csv.*{cause}"):
        load_study(write("generators: units.csv\ndemand: {total_mw: 50}\nscenario: economic"))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"case": "ieee14", "generators": [{"id": 2, "prohibited_mw": [[20, 30]]}]}, "needs the formulation"),
        ({"case": "literature/zones_6", "loss_formula": {"b": (-1e-5 * np.eye(6)).tolist()}}, "convex loss formula"),
        ({"case": "ieee14", "formulation": "dc"}, "this study has none"),
    ],
)
def test_what_it_refuses_goes_to_another_solver_by_default(write, refusal, keys, cause):
    assert cause in refusal(json.dumps(keys | {"scenario": "economic", "solver": "milp"}))
    assert load_study(write(json.dumps(keys | {"scenario": "economic"}))).settings.solver == "ipopt"
