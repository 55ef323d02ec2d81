"""Prohibited zones, fuels, valve points, non-convex offers and stepped controls."""

import json
import random
import signal
import subprocess
import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from conftest import ROOT, cell, column
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.features.zones_and_fuels.envelope import envelope
from opfstudy.grid.check import check
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.methods.base import Settings
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.model.build import build
from opfstudy.model.points import write_point
from opfstudy.solvers.registry import bind

CONFIGS = ROOT / "configs/pourakbari2019"
PLAIN = "case: DATA/plain.m\nscenario: economic\n"


@pytest.mark.parametrize(
    ("study", "cost", "within"),
    [
        ("ieee30_normal", 672.359, 0.005),
        ("ieee30_normal_valve", 715.774, 0.005),
        ("ieee30_increased", 925.327, 0.005),
        ("ieee30_increased_valve", 976.463, 0.005),
        ("ieee30_normal_as_written", 646.363, 0.005),
        ("ieee30_normal_valve_as_written", 687.155, 0.005),
        ("ieee30_increased_as_written", 875.822, 0.005),
        ("ieee30_increased_valve_as_written", 937.918, 0.005),
        ("ieee118_normal", 131971.27, 0.05),
        ("ieee118_critical", 328372.40, 0.05),
    ],
)
def test_the_papers_systems(study, cost, within):
    (run,) = run_study(CONFIGS / f"{study}.yaml").runs
    assert (run.status, run.cost) == ("optimal", approx(cost, abs=within))
    assert run.details["bound"] == approx(run.cost, rel=1e-7) and 0 <= run.details["gap"] <= 1e-7
    assert "rests on local AC solutions" in run.message


def test_the_papers_own_model_agrees_and_prints_nothing(solve, capfd):
    run = solve((CONFIGS / "ieee30_increased_valve.yaml").read_text() + "solver: bonmin")
    assert run.cost == approx(976.463, abs=0.005)
    assert (column(run.generators, "fuel"), column(run.generators, "zone")) == ([1, 2, 1, 1, 1, 1], [3, 1, 1, 2, 2, 2])
    assert capfd.readouterr() == ("", "")


def random_unit(rng, valves):
    """Whole numbers throughout, so that a grid of outputs meets every edge. The two fuels may overlap."""
    start, change = rng.randrange(15, 40), rng.randrange(30, 70)
    fuels = [
        {
            "p_mw": limits,
            "cost": {
                "quadratic": rng.uniform(0.01, 0.05),
                "linear": rng.uniform(10, 20),
                "constant": rng.uniform(0, 99),
            }
            | ({"valve_amplitude": rng.uniform(20, 80), "valve_rate": rng.uniform(0.05, 0.2)} if valves else {}),
            "emissions": {"nox": {"quadratic": rng.uniform(0, 0.01), "linear": rng.uniform(0.5, 2)}},
        }
        for limits in ([10, change + rng.choice([0, 10])], [change, 100])
    ]
    return {
        "p_mw": [10, 100],
        "prohibited_mw": [[start, start + 12], [start + rng.choice([8, 30]), 75]],
        "fuels": fuels,
    }


def options(unit, p):
    """The cost and the emission of each fuel at these outputs, written out afresh; infinite where not allowed."""
    for fuel in unit["fuels"]:
        c, e = fuel["cost"], fuel["emissions"]["nox"]
        valve = c.get("valve_amplitude", 0) * abs(np.sin(c.get("valve_rate", 0) * (p - 10)))
        barred = (p < fuel["p_mw"][0]) | (p > fuel["p_mw"][1])
        for low, high in unit["prohibited_mw"]:
            barred |= (low < p) & (p < high)
        cost = c["quadratic"] * p**2 + c["linear"] * p + c["constant"] + valve
        yield np.where(barred, np.inf, cost), np.where(barred, np.inf, e["quadratic"] * p**2 + e["linear"] * p)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("goal", ["economic", "emission", "capped"])
def test_two_units_agree_with_a_fine_grid_of_outputs(solve, seed, goal):
    rng = random.Random(seed)
    units, load = [random_unit(rng, valves=seed % 2) for _ in range(2)], rng.randrange(100, 170)
    p = np.arange(10 * 2000, 100 * 2000 + 1) / 2000
    pairs = list(product(options(units[0], p), options(units[1], load - p)))
    cost, emission = (np.concatenate([a[n] + b[n] for a, b in pairs]) for n in (0, 1))
    most = (emission.min() + emission[cost.argmin()]) / 2 + 1e-3 if goal == "capped" else 1e6
    study = {
        "buses": [{"bus": 1, "load_mw": load}],
        "generators": [unit | {"bus": 1} for unit in units],
        "limits": {"emissions": [{"max": float(most)}]},
        "scenario": "emission" if goal == "emission" else "economic",
    }
    run = solve(json.dumps(study))
    found, best = (run.emission, emission.min()) if goal == "emission" else (run.cost, cost[emission <= most].min())
    assert best - 0.02 <= found <= best * (1 + 1e-6)
    for unit, output in zip(units, column(run.generators, "p_mw"), strict=True):
        assert not any(low + 1e-9 < output < high - 1e-9 for low, high in unit["prohibited_mw"])


@pytest.mark.parametrize("seed", range(10))
def test_an_envelope_lies_under_every_segment(write, seed):
    unit = random_unit(random.Random(seed), valves=True) | {"bus": 1}
    study = {"buses": [{"bus": 1}], "generators": [unit], "scenario": "economic"}
    segments = load_study(write(json.dumps(study))).network.unit_curves[0].segments
    for quantity, segment in product(("cost", "nox"), segments):
        p = np.linspace(*segment.p, 500)
        assert (envelope(segments, Range(0.1, 1), quantity)(p) <= segment.rate(quantity, p) + 1e-9).all()


@pytest.mark.parametrize("seed", range(3))
def test_zones_over_periods_with_ramps_agree_with_enumeration(write, solve, seed):
    rng = random.Random(seed)
    low, high = rng.randrange(70, 90), rng.randrange(105, 120)
    schedule = f"{PLAIN}demand: {{profile: [{rng.uniform(0.5, 0.6)}, {rng.uniform(0.65, 0.8)}]}}\n"
    network = load_study(write(schedule + "generators: [{bus: 1, ramp_mw: 20}]")).network
    costs = []
    for sides in product([Range(0.1, low / 100), Range(high / 100, 1.8)], repeat=2):
        problem = Problem(network, {"cost": 1.0})
        model = build(problem)
        write_point(model, flat_start(problem))
        for block, side in zip(model.period.values(), sides, strict=True):
            block.p[0].bounds = side
        outcome = bind("ipopt", model, {}).solve(30)
        if outcome.termination == "optimal":
            costs.append(outcome.objective)
    run = solve(schedule + f"generators: [{{bus: 1, ramp_mw: 20, prohibited_mw: [[{low}, {high}]]}}]")
    assert run.cost == approx(min(costs))


@pytest.mark.parametrize("solver", ["ipopt", "bonmin", "pyomo:pounce"])
@pytest.mark.parametrize("seed", range(2))
def test_steps_agree_with_enumeration(write, solve, solver, seed):
    study = f"case: DATA/plain.m\nscenario: losses\ndemand: {{scale: {random.Random(seed).uniform(0.7, 1)}}}\n"
    fixed = "branches: [{{between: [1, 3], ratio: {}}}]\nbuses: [{{bus: 3, shunt_mvar: {}}}]"
    runs = {
        each: run_study(write(study + fixed.format(*each))).runs[0] for each in product((0.93, 0.97, 1.01), (0, 15, 30))
    }
    best = min((run.losses_mw, each) for each, run in runs.items() if run.solved)
    taps, shunts = "[{between: [1, 3], ratio: [0.93, 1.03], step: 0.04}]", "[{bus: 3, mvar: [0, 30], step: 15}]"
    run = solve(f"{study}solver: {solver}\ncontrols: {{taps: {taps}, shunts: {shunts}}}")
    assert (run.losses_mw, cell(run.branches, "ratio", id=2), cell(run.buses, "shunt_mvar", bus=3)) == approx(
        (best[0], *best[1])
    )


def test_an_injecting_shunt_is_a_smaller_reactive_load(solve):
    run = solve(PLAIN + "controls: {shunts: [{bus: 2, mvar: 9, model: injection}]}")
    assert run.cost == approx(solve(PLAIN + "buses: [{bus: 2, load_mvar: 3}]").cost, rel=1e-8)


@pytest.mark.parametrize(("load", "first", "cost"), [(40, 0, 1000), (90, 90, 1900)])
def test_a_non_convex_offer_by_hand(solve, load, first, cost):
    offer = "{bus: 1, p_mw: [0, 100], cost: {points: [[0, 0], [50, 1500], [100, 2000]]}}"
    units = f"[{offer}, {{bus: 1, cost: {{linear: 25}}}}]"
    run = solve(f"buses: [{{bus: 1, load_mw: {load}}}]\ngenerators: {units}\nscenario: economic")
    assert (run.generators[0]["p_mw"], run.cost) == approx((first, cost), abs=1e-4)


def test_fuels_may_have_piecewise_costs(solve):
    fuels = "[{p_mw: [0, 50], cost: {points: [[0, 0], [20, 200], [50, 800]]}}, {p_mw: [50, 90], cost: {linear: 30}}]"
    units = f"[{{bus: 1, p_mw: [0, 90], fuels: {fuels}}}, {{bus: 1, cost: {{linear: 15}}}}]"
    assert solve(f"buses: [{{bus: 1, load_mw: 70}}]\ngenerators: {units}\nscenario: economic").cost == approx(950)


def test_a_compromise_keeps_out_of_the_zones(write):
    zones = "generators: [{bus: 1, prohibited_mw: [[80, 150]]}]\n"
    result = run_study(write(f"case: pourakbari2015/ieee30\n{zones}scenario: {{kind: compromise, points: 4}}"))
    assert result.ok and not any(80 + 1e-9 < run.generators[0]["p_mw"] < 150 - 1e-9 for run in result.runs)


@pytest.mark.parametrize(
    ("keys", "where"),
    [
        ("generators: [{bus: 1, prohibited_mw: [[20, 170]]}]", "the operating zones of unit 1 (bus 1)"),
        ("controls: {taps: [{between: [1, 3], ratio: [0.9, 1.1], step: 0.05}]}", "the steps of branch 1-3"),
    ],
)
def test_the_check_knows_zones_and_steps(write, keys, where):
    problem = Problem(load_study(write(PLAIN)).network, {"cost": 1.0})
    point = Direct(Settings()).solve(problem).point
    violation = check(replace(problem, network=load_study(write(PLAIN + keys)).network), point)
    assert (violation.passes, violation.where) == (False, where)


def test_a_demand_inside_the_only_zone_is_infeasible(write):
    units = "generators: [{bus: 1, p_mw: [0, 99], prohibited_mw: [[40, 60]], cost: {linear: 1}}]"
    (run,) = run_study(write(f"buses: [{{bus: 1, load_mw: 50}}]\n{units}\nscenario: economic")).runs
    assert run.status == "infeasible"


def test_a_node_limit_returns_the_best_point_with_its_gap(write):
    (run,) = run_study(write((CONFIGS / "ieee30_normal_valve.yaml").read_text() + "solver: {max_nodes: 5}")).runs
    assert (run.status, run.details["gap"] > 1e-7) == ("feasible", True)
    assert run.details["bound"] <= 715.774 <= run.cost + 1e-3


HARD = "case: ieee118\nscenario: economic\ngenerators:\n" + "".join(
    f"  - {{id: {g}, cost: {{quadratic: 0.01, linear: {20 + g % 7}, valve_amplitude: 300, valve_rate: 0.2}}}}\n"
    for g in range(1, 55)
)
INTERRUPTING = """
import logging, os, signal
from opfstudy.cli import main

class Interrupt(logging.Handler):
    def emit(self, record):
        if "gap" in record.getMessage():
            os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
logging.getLogger("opfstudy.progress").addHandler(Interrupt())
main(["run", "study.yaml", "--no-figures"])
"""


def test_ctrl_c_keeps_the_best_point(write):
    folder = write(HARD).parent
    done = subprocess.run([sys.executable, "-c", INTERRUPTING], cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 128 + signal.SIGINT, done.stderr
    (run,) = json.loads((folder / "results/study/summary.json").read_text())["runs"]
    assert (run["status"], run["gap"] > 0, run["max_violation_pu"] < 1e-6) == ("feasible", True, True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            "prohibited_mw: [[0, 100], [90, 200]]",
            "prohibited_mw: the zones leave nothing of the unit's range of 10 to 180",
        ),
        ("prohibited_mw: [20, 30]", "write zones as [[from, to], ...]"),
        ("fuels: [{p_mw: [10, 50], cost: {}}, {p_mw: [60, 180], cost: {}}]", "fuels: no fuel covers 50 to 60 MW"),
        ("fuels: [{p_mw: [10, 190], cost: {}}]", "fuels[1].p_mw: reaches outside the unit's range of 10 to 180 MW"),
        ("cost: {linear: 1}, fuels: [{p_mw: [10, 180], cost: {}}]", "'cost' would have no effect"),
        ("cost: {valve_amplitude: 5}", "needs both"),
        ("p_mw: [0, .inf], cost: {valve_amplitude: 5, valve_rate: 0.1}", "need a finite range"),
    ],
)
def test_bad_segments(refusal, keys, message):
    assert message in refusal(f"{PLAIN}generators: [{{bus: 1, {keys}}}]")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("controls: {taps: [{between: [1, 3], ratio: [0.9, 1.1], step: 0}]}", "step: should be greater than 0, not 0"),
        ("controls: {shunts: [{bus: 3, mvar: [0, 5], step: -1}]}", "step: should be greater than 0, not -1"),
        ("controls: {shunts: [{bus: 3, mvar: [0, 5], step: 6}]}", "is larger than the whole range of 5"),
        ("controls: {taps: [{between: [1, 3], shift_deg: [0, 5], step: 1}]}", "needs a range for 'ratio'"),
        ("solver: {gap: 0.01}", "belongs to interval branching"),
    ],
)
def test_bad_steps(refusal, keys, message):
    assert message in refusal(PLAIN + keys)


def test_a_concave_cost_gets_a_true_bound(solve):
    concave = "{p_mw: [10, 100], cost: {quadratic: -0.01, linear: 10, constant: 23}, prohibited_mw: [[45, 64]]}"
    offer = "{p_mw: [0, 100], cost: {points: [[0, 0], [30, 211], [60, 532], [100, 832]]}, prohibited_mw: [[25, 35]]}"
    assert solve(f"generators: [{concave}, {offer}]\ndemand: {{total_mw: 110}}\nscenario: economic").cost == approx(954)
