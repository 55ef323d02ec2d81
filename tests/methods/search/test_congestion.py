"""The cuts of a congested commitment, against enumeration, a hand calculation and the master without them."""

import json
import random
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog, milp
from toys import external

from opfstudy import load_study, run_study
from opfstudy.grid.problem import Problem
from opfstudy.methods.search.congestion import CongestionCuts
from opfstudy.methods.search.gomory import Groups, gomory_cuts
from opfstudy.methods.search.master import Master

POCKET = """
buses: [{bus: 1}, {bus: 2, load_mw: 130}]
branches: [{between: [1, 2], x_pu: 0.1, max_mw: 60}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}}
  - {bus: 2, p_mw: [LEAST, 50], cost: {constant: 500, linear: 30}, commitment: true}
  - {bus: 2, p_mw: [LEAST, 50], cost: {constant: 510, linear: 30}, commitment: true}
  - {bus: 2, p_mw: [LEAST, 50], cost: {constant: 520, linear: 30}, commitment: true}
formulation: dc
scenario: economic
"""


def ring(seed, currency=1.0):
    """Cheap units at bus 1, and dear ones in pairs behind weak branches."""
    rng = random.Random(seed)

    def unit(bus, size, price):
        cost = {"constant": currency * size * rng.uniform(5, 8), "linear": currency * price * rng.uniform(1, 1.1)}
        rules = {"min_up_h": rng.choice([1, 2]), "startup_cost": currency * size, "initial_h": rng.choice([-4, 4])}
        return {"bus": bus, "p_mw": [0.3 * size, size], "cost": cost, "commitment": rules}

    ends = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]
    return {
        "buses": [{"bus": 1}, *({"bus": bus, "load_mw": rng.uniform(60, 90)} for bus in (2, 3, 4))],
        "branches": [{"between": each, "x_pu": rng.uniform(0.1, 0.2), "max_mw": rng.uniform(35, 50)} for each in ends],
        "generators": [
            {"bus": 1, "p_mw": [0, 400], "cost": {"linear": currency * 10}},
            *(unit(bus, size, 30) for bus, size in [(2, 40), (3, 50), (4, 35)] for _ in range(2)),
        ],
        "demand": {"profile": [0.7, 1, 0.85]},
        "formulation": "dc",
        "scenario": "economic",
        "solver": {"gap": 1e-7},
    }


def with_an_island(study):
    study["buses"] += [{"bus": 8, "reference": True}, {"bus": 9, "load_mw": 80}]
    study["branches"].append({"between": [8, 9], "x_pu": 0.1, "max_mw": 45})
    study["generators"].append({"bus": 8, "p_mw": [0, 100], "cost": {"linear": 12}})
    study["generators"].append({**study["generators"][3], "bus": 9})
    study["buses"][0]["reference"] = True


STORE = {"bus": 3, "power_mw": 10, "energy_mwh": 20, "charge_efficiency": 0.9, "initial_mwh": 5}
BESIDE = {
    "nothing": lambda study: None,
    "storage": lambda study: study.update(storage=[STORE]),
    "reserves": lambda study: study.update(reserves=[{"bus": 3, "min_mw": 12}]),
    "a DC line": lambda study: study.update(dc_lines=[{"between": [1, 4], "p_mw": [-9, 9], "loss_percent": 3}]),
    "a fixed shift": lambda study: study["branches"][0].update(shift_deg=1),
    "a phase shifter": lambda study: study.update(controls={"taps": [{"between": [1, 3], "shift_deg": [-0.5, 0.5]}]}),
    "an island": with_an_island,
    "ramps": lambda study: [unit.update(ramp_mw=25) for unit in study["generators"][1:]],
    "a unit that must run": lambda study: study["generators"][1]["commitment"].update(must_run=True),
    "half hours": lambda study: study["demand"].update(period_h=0.5),
    "another base": lambda study: study.update(base_mva=1),
}


def master_of(path):
    return Master(Problem(load_study(path).network, {"cost": 1.0}))


def bounds_by_round(master, rounds=3):
    bounds = []
    for _ in range(rounds):
        found = master.milp().relaxed().solve(seconds=60, gap=0, options={})
        bounds.append(found.bound)
        master.cut_off_fractions(found.x)
    return bounds


def by_scipy(program, costs):
    is_integer = np.isin(np.arange(len(costs)), program.integers)
    rows, bounds = (program.matrix, *program.limits), tuple(program.bounds)
    return milp(costs, constraints=rows, bounds=bounds, integrality=is_integer, options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize("seed", range(6))
def test_a_cut_removes_its_point_and_none_with_whole_counts(seed):
    rng = np.random.default_rng(seed)
    ranges, most = np.array([rng.uniform(0.2, 0.5, 3), rng.uniform(0.8, 1.5, 3)]), np.array([1, 2, 2])
    counts = rng.uniform(0.1, 0.9, 3) * most
    outputs, rows = counts * ranges[rng.integers(2, size=3), range(3)], np.vstack([np.ones(3), rng.normal(size=(2, 3))])
    limits = rows @ outputs + np.array([[0, 0, -2], [0, 2, 0.01]])
    cuts = gomory_cuts(rows, limits, Groups(outputs, counts, ranges, np.array([0 * most, most], dtype=float)))
    assert cuts
    for cut in cuts:
        assert cut.low - cut.on_outputs @ outputs - cut.on_counts @ counts == approx(cut.depth)
        for whole in product(*map(range, most + 1)):
            both_ways = np.vstack([rows, -rows]), np.append(limits[1], -limits[0])
            least = linprog(cut.on_outputs, *both_ways, bounds=(ranges * whole).T)
            assert least.status == 2 or least.fun + cut.on_counts @ whole >= cut.low - 1e-9


def test_one_round_runs_whole_units_in_a_load_pocket(write):
    """The pocket lacks 70 MW, which is 1.4 units and so takes two."""
    energy = 60 * 10 + 70 * 30
    bounds = bounds_by_round(master_of(write(POCKET.replace("LEAST", "10"))), rounds=2)
    assert bounds == approx([energy + 500 + 0.4 * 510, energy + 500 + 510])


def test_a_network_with_room_gets_no_cuts(write):
    master = master_of(write(POCKET.replace("LEAST", "10").replace("max_mw: 60", "max_mw: 600")))
    bounds_by_round(master)
    assert not master.congestion


def test_a_pocket_that_only_fractions_could_serve_is_infeasible(write):
    """It needs 59 to 81 MW of its own, and has units of just 50."""
    study = POCKET.replace("LEAST", "50").replace("130", "70").replace("max_mw: 60", "max_mw: 11")
    (run,) = run_study(write(study)).runs
    assert run.status == "infeasible"


@pytest.mark.parametrize(("seed", "feature"), list(enumerate(BESIDE)))
def test_the_cuts_raise_the_bound_and_keep_every_schedule(write, seed, feature):
    BESIDE[feature](study := ring(seed))
    master = master_of(path := write(json.dumps(study)))
    plain, bounds = master.milp().arrays(), bounds_by_round(master)
    optimum, tightened = by_scipy(plain, plain.costs) + plain.offset, master.milp().arrays()
    assert bounds[0] + 1 < bounds[-1] <= optimum + 1e-6
    for n in range(plain.matrix.shape[0], tightened.matrix.shape[0], 4):
        assert by_scipy(plain, tightened.matrix[[n]].toarray()[0]) >= tightened.limits[0, n] - 1e-6
    (run,) = run_study(path).runs
    assert run.status == "optimal" and run.cost == approx(optimum * master.network.period_hours, rel=1e-6)


def test_the_bound_does_not_depend_on_the_base_or_the_currency(write):
    usual = bounds_by_round(master_of(write(json.dumps(ring(0)))))
    other = ring(0, currency=1e5) | {"base_mva": 10_000}
    assert bounds_by_round(master_of(write(json.dumps(other)))) == approx([1e5 * bound for bound in usual])


def secure(study):
    study["scenario"] = {"kind": "contingency", "mode": "secure", "outages": {"branches": [{"between": [1, 3]}]}}


def curved(study):
    for unit in study["generators"]:
        unit["cost"]["quadratic"] = 0.02


@pytest.mark.parametrize("change", [secure, curved])
def test_a_search_costs_the_same_with_and_without_the_cuts(write, monkeypatch, change):
    change(study := ring(1))
    path, add, were_found = write(json.dumps(study)), CongestionCuts.add, []
    monkeypatch.setattr(CongestionCuts, "add", lambda *arguments: were_found.append(add(*arguments)) or were_found[-1])
    run = run_study(path).runs[0]
    monkeypatch.setattr(CongestionCuts, "add", lambda *_: False)
    assert any(were_found) and run.status == "optimal" and run.cost == approx(run_study(path).runs[0].cost, rel=1e-6)


@pytest.mark.parametrize("solver", external("highs"))
def test_a_solver_of_pyomo_gets_the_cuts_too(write, solver):
    (run,) = run_study(write(POCKET.replace("LEAST", "10") + f"solver: {{name: '{solver}'}}")).runs
    assert run.status == "optimal" and run.cost == approx(60 * 10 + 70 * 30 + 500 + 510)
