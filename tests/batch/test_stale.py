"""Resuming and tuning never change an answer: seeded edits, held against a fresh solve."""

import os
import random
import sys
from shutil import copytree
from subprocess import check_output

import pytest

from opfstudy import load_study, run_study
from opfstudy.batch import tasks

CASE = """
buses: [{bus: 1, load_mw: 10}, {bus: 2, load_mw: 60, load_mvar: 10}, {bus: 3, load_mw: 40}]
branches:
  - {between: [1, 2], r_pu: 0.01, x_pu: 0.1, max_mw: 45}
  - {between: [1, 3], r_pu: 0.01, x_pu: 0.1, max_mw: 45}
  - {between: [2, 3], r_pu: 0.01, x_pu: 0.1}
generators:
  - {id: 1, bus: 1, p_mw: [0, 120], cost: {linear: 10, quadratic: 0.02}, emissions: {nox: {linear: 1}}}
  - {id: 2, bus: 2, p_mw: [0, 120], cost: {linear: 30, quadratic: 0.02}, emissions: {nox: {linear: 0.2}}}
  - {id: 3, bus: 1, p_mw: [0, 20], q_mvar: [-5, 5], cost: {linear: 5, quadratic: 0.01}, emissions: {nox: {linear: 0.5}}}
areas: [{name: west, buses: [1]}, {name: east, buses: [2, 3]}]
reserves: [{bus: 1, min_mw: 70}]
limits: {emissions: [{max: 500}]}
"""
EDITS = {
    "demand.scale": [0.5, 1.2, 3],
    "demand.period_h": [1, 0.5],
    "demand.profile": [[1], [0.8, 1.1]],
    "buses[bus=3].load_mw": [0, 70, -10],
    "branches[1].x_pu": [0.1, 0.3],
    "branches[2].max_mw": [".inf", 10],
    "generators[id=1].p_mw.min": [0, 60],
    "generators[id=3].p_mw.max": [0, 50, 20],
    "generators[id=3].p_mw": [[-20, 0], [0, 30], [5, 5]],
    "generators[id=2].cost.linear": [-5, 12],
    "generators[id=2].cost.quadratic": [0, -0.12],
    "generators[id=2].emissions.nox.linear": [0, 3],
    "generators[id=1].ramp_mw": [5, 500],
    "generators[id=1].prohibited_mw": [[], [[40, 60]], [[45, 130]]],
    "reserves[1].min_mw": [0, 100],
    "limits.emissions[1].max": [".inf", 50, 40],
    "limits.ratings": ["none", "mva"],
    "conventions.idle_constants": ["true", "false"],
    "outages.generators": [[], [{"id": 3}]],
    "solver.options.max_iter": [3, 500],
}
AC_EDITS = {
    "generators[id=1].vm_pu": ["free", 0.95, 1.05],
    "generators[id=2].q_mvar": [[0, 0], [-60, 60]],
    "limits.voltage_pu": [[0.9, 0.95], [1, 1], [0.9, 1.1]],
    "buses[bus=2].shunt_mvar": [0, 40],
    "buses[bus=2].reference": ["false", "true"],
}
PLANNING = "{kind: tie-line-planning, starts: 2, tie: {x_pu: 3, max_mw: 2, investment: 9}, plan: [{between: [1, 3]}], "
PLANNING += "loadings: [{name: low}]}"
SCENARIOS = {
    "economic": {"scenario": ["emission", "losses"], "formulation": ["dc"], "solver.starts": [3]},
    "{kind: compromise, method: weighted, points: 0}": {
        "scenario.k": [1, 40],
        "scenario.method": ["mopcc"],
        "scenario.normalise": ["true"],
    },
    "{kind: contingency, outages: {every: branch}}": {
        "scenario.mode": ["screen", "secure"],
        "scenario.objective": ["emission"],
        "scenario.outages.every": ["generator"],
        "branches[1].id": ["north"],
    },
    PLANNING: {
        "scenario.plan[1].max_mw": [".inf"],
        "scenario.plan[1].investment": [0],
        "scenario.plan[1].circuits": [2],
        "scenario.tie.max_mw": [5],
        "scenario.loadings[1].switching": ["false"],
    },
}


def assert_same(runs, others):
    assert [run.status for run in runs] == [run.status for run in others]
    for run, other in zip(runs, others, strict=True):
        assert run.message == other.message and "broke off" not in run.message
        assert (run.cost, run.emission) == (other.cost, other.emission)
        assert run.details.get("investment") == other.details.get("investment")
        for table in ("generators", "buses", "branches", "reserves", "emission_limits", "obstacles"):
            assert list(getattr(run, table)) == list(getattr(other, table))


def edits(scenario):
    """All of the scenario's own, and for the simplest scenario all others. The rest get a seeded sample of those."""
    own = [f"{path}={value}" for path, values in SCENARIOS[scenario].items() for value in values]
    shared = [f"{path}={value}" for path, values in (EDITS | AC_EDITS).items() for value in values]
    if scenario == "economic":
        return own + shared
    suitable = [each for each in shared if not any(word in each for word in ("profile", "prohibited"))]
    return own + random.Random(len(scenario)).sample(suitable, 3)


@pytest.mark.parametrize("scenario", SCENARIOS, ids=["economic", "compromise", "contingency", "planning"])
@pytest.mark.slow
def test_after_any_one_edit_a_resumed_run_equals_a_forced_one(write, tmp_path, scenario):
    path = write(f"{CASE}scenario: {scenario}")
    first = run_study(path, tmp_path / "first", figures=False)
    assert run_study(path, tmp_path / "first", figures=False).reused == len(first.runs) and first.ok
    for n, edit in enumerate(edits(scenario)):
        out = copytree(tmp_path / "first", tmp_path / f"out{n}")
        resumed = run_study(load_study(path, [edit]), out, figures=False)
        forced = run_study(load_study(path, [edit]))
        assert [run.label for run in resumed.runs] == [run.label for run in forced.runs], edit
        assert (resumed.notes, resumed.warnings) == (forced.notes, forced.warnings), edit
        assert_same(resumed.runs, forced.runs)


@pytest.mark.parametrize("key", [*EDITS, *AC_EDITS])
@pytest.mark.slow
def test_any_sweep_point_equals_that_point_alone(write, key):
    rng = random.Random(key)
    values = rng.sample(every := (EDITS | AC_EDITS)[key], len(every))
    setting = "" if key in AC_EDITS else rng.choice(["", "formulation: dc"])
    path = write(f"{CASE}scenario: economic\n{setting}")
    listed = ", ".join(map(str, values))
    swept = run_study(load_study(path, [f"sweep.{key}=[{listed}]"])).runs
    for run, value in zip(swept, values, strict=True):
        assert_same([run], run_study(load_study(path, [f"{key}={value}"])).runs)


def test_a_sweep_does_not_carry_one_local_optimum_to_the_next_point(write):
    """With falling incremental costs, whichever unit starts ahead takes all."""
    units = [{"p_mw": [0, 100], "cost": {"linear": linear, "quadratic": -0.05}} for linear in (20, 19)]
    path = write(f"generators: {units}\ndemand: {{total_mw: 50}}\nscenario: economic")
    for run in run_study(load_study(path, ["sweep.generators[2].p_mw.max=[5, 100, 300]"])).runs:
        assert_same([run], run_study(load_study(path, [run.label])).runs)


@pytest.mark.parametrize("part", ["source_digest", "_libraries"])
def test_other_code_or_libraries_solve_again(write, tmp_path, monkeypatch, part):
    path = write(f"{CASE}scenario: economic")
    run_study(path, tmp_path / "out", figures=False)
    monkeypatch.setattr(tasks, part, lambda: "other")
    monkeypatch.setattr("opfstudy.batch.runner.source_digest", tasks.source_digest)
    result = run_study(path, tmp_path / "out", figures=False)
    assert (result.reused, result.ok) == (0, True)


def test_asking_for_exports_solves_again(cli, write, tmp_path):
    for options in ([], ["--export"]):
        cli("run", write(f"{CASE}scenario: economic"), "--no-figures", *options)
    assert (tmp_path / "results/study/exports/economic.m").exists()


def test_a_failed_run_is_not_kept(write, tmp_path):
    path = write(f"{CASE}scenario: economic\nsolver: {{options: {{max_iter: 1}}}}")
    results = [run_study(path, tmp_path / "out", figures=False) for _ in range(2)]
    assert [(result.runs[0].status, result.reused) for result in results] == [("failed", 0)] * 2


@pytest.mark.slow
def test_a_study_with_sets_of_names_is_resumed_by_another_process(write, tmp_path):
    """Python orders a set of texts by a seed that each process draws."""
    names = ["a", "b's", "c, d", "e", "f"]
    study = {
        "demand": {"total_mw": 10},
        "generators": [{"kind": name, "p_mw": [0, 50], "cost": {"linear": 1}} for name in names],
        "reserves": [{"min_mw": 5, "kinds": names}],
        "scenario": "economic",
    }
    code = f"import opfstudy; print(opfstudy.run_study({study}, {str(tmp_path)!r}, figures=False).reused)"
    reused = [check_output([sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"]
    assert list(map(int, reused)) == [0, 1]
