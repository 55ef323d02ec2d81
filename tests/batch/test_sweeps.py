"""Sweeps and `--set`: each point equals the study that it stands for."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from opfstudy import load_study, run_study
from opfstudy.methods.continuous import compiled_model as statements
from opfstudy.model.build import build

PLAIN = "case: DATA/plain.m\nscenario: economic\n"


def test_points_equal_single_runs_and_share_a_model(write, solve, monkeypatch):
    built = []
    monkeypatch.setattr(statements, "build", lambda problem: built.append(problem) or build(problem))
    sweep = "sweep:\n  demand.scale: {start: 0.7, stop: 0.9, step: 0.1}\n  generators[bus=1].p_mw.max: [60, 90]"
    runs = run_study(write(PLAIN + sweep)).runs
    assert runs[3].label == "demand.scale=0.8 generators[bus=1].p_mw.max=90" and len(runs) == 6
    assert len(built) == 1
    for run in runs:
        scale, most = run.details["sweep"].values()
        alone = solve(f"{PLAIN}demand: {{scale: {scale}}}\ngenerators: [{{bus: 1, p_mw: {{max: {most}}}}}]")
        assert list(run.generators) == alone.generators


@pytest.mark.parametrize(
    ("change", "written"),
    [
        ("scenario.kind=losses", "scenario: losses"),
        ("solver.starts=3", "solver: {name: ipopt, starts: 3}"),
        ("limits.voltage_pu.min=0.99", "limits: {voltage_pu: [0.99, 1.05]}"),
        ("limits.voltage_pu=[0.9, 1.1]", "limits: {voltage_pu: [0.9, 1.1]}"),
        ("generators[1].cost.linear=7", "generators: [{bus: 1, cost: {linear: 7, constant: 2}}]"),
        ("outages.branches[between=1-2].circuit=1", "outages: {branches: [{between: [1, 2]}]}"),
        ("case=ieee14", "case: ieee14"),
    ],
)
def test_a_path_sets_what_the_file_could_say(write, change, written):
    lines = [*PLAIN.splitlines(), "solver: ipopt", "limits: {voltage_pu: [0.95, 1.05]}"]
    lines.append("generators: [{bus: 1, cost: {linear: 1, constant: 2}}]")
    ours = load_study(write("\n".join(lines)), [change])
    kept = [line for line in lines if line.split(":")[0] != written.split(":")[0]]
    theirs = load_study(write("\n".join([*kept, written])))
    assert (ours.network, ours.settings, ours.file.scenario.kind) == (
        theirs.network,
        theirs.settings,
        theirs.file.scenario.kind,
    )


def test_rows_of_a_csv_file_and_the_comparison_table(cli, write):
    write("demand.scale,formulation\n1,dc\n0.5,\n9,\n", "points.csv")
    done = cli("run", write(PLAIN + "sweep: points.csv"), "--junit", "junit.xml", "--json")
    assert done.exit_code == 1 and "3 runs: 2 optimal, 1 infeasible" in done.stderr
    with Path("results/study/tables/sweep.csv").open() as file:
        table = [row[:3] for row in csv.reader(file)][:4]
    assert table == [
        ["demand.scale", "formulation", "Status"],
        ["1", "dc", "optimal"],
        ["0.5", "", "optimal"],
        ["9", "", "infeasible"],
    ]
    assert Path("results/study/figures/sweep.svg").exists()
    (study,) = json.loads(done.stdout)["studies"]
    assert (study["ok"], study["runs"][1]["sweep"]) == (False, {"demand.scale": 0.5})
    suite = ElementTree.parse("junit.xml").getroot()
    assert (suite.get("tests"), suite.get("failures")) == ("3", "1")
    assert "demand exceeds capacity" in suite.find(".//failure").get("message")


def test_a_sweep_of_a_scenario_with_several_runs(write):
    scenario = "scenario: {kind: compromise, method: weighted, points: 0}\nsweep: {demand.total_mw: [200, 300]}"
    expect = (
        "expect: [{quantity: cost, run: min cost, max: 500}, {quantity: cost, max: 500, at: {demand.total_mw: 200}}]"
    )
    result = run_study(write(f"case: alrashidi2007/six_unit\n{scenario}\n{expect}"))
    assert [run.label for run in result.runs[2:4]] == [
        "demand.total_mw=200: weighted k=1",
        "demand.total_mw=300: min cost",
    ]
    assert [each.holds for each in result.expectations] == [False, True] and "total_mw=300" in result.expectations[
        0
    ].what


def test_set_ends_or_starts_a_sweep(write):
    study = write(PLAIN + "sweep: {demand.scale: [0.5, 1]}")
    assert load_study(study, ["demand.scale=0.7"]).sweep is None
    assert len(load_study(study, ["sweep.solver.starts=[1, 2, 3]"]).sweep) == 6


def test_a_bad_point_that_no_sample_meets_loses_nothing_else(cli, write):
    sweep = "sweep:\n  limits.voltage_pu.min: [0.9, 1.0]\n  limits.voltage_pu.max: [1.1, 0.99]"
    done = cli("run", "--no-figures", write(PLAIN + sweep))
    statuses = [run["status"] for run in json.loads(Path("results/study/summary.json").read_text())["runs"]]
    assert (done.exit_code, statuses[:3], statuses[3]) == (2, ["optimal"] * 3, "failed")
    assert "the minimum 1 is above the maximum 0.99" in done.stderr


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [
        ("{demand.scale: {start: 0, stop: 1, step: 1e-9}}", "has 1,000,000,001 points, and the limit is 100,000"),
        ("{a: {start: 1, stop: 400, step: 1}, b: {start: 0, stop: 1, count: 300}}", "120,000 points (400 x 300)"),
        ("{demand.scal: [1]}", "line 3: sweep.demand.scal[1]: unknown key; did you mean 'scale'?"),
        ("{demand.scale: [1, -1]}", "(at the point demand.scale=-1)"),
        ("{demand.scale: 1.1}", "should be a list"),
        ("{demand.scale: [1, 1]}", "the same point twice"),
        ("{demand.scale: {start: 1, stop: 2, step: -1}}", "does not lead from 1 to 2"),
        ("{demand: [{scale: 1}], demand.scale: [2]}", "is swept already"),
        ("{generators.0.p_mw: [1]}", "is not the path of a key"),
        ("{'generators[3].p_mw': [1]}", "has 0 rows in this file"),
    ],
)
def test_refusals(refusal, sweep, cause):
    assert cause in refusal(f"{PLAIN}sweep: {sweep}")
