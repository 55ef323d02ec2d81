"""Screens: the quick flow against Newton's and pandapower's, and what a planner reads from them."""

import csv
import json
import random

import pandapower
import pandas
import pytest
from conftest import cell, column
from pytest import approx
from random_nets import flowed, random_net, without

from opfstudy import load_study, run_study
from opfstudy.grid import broyden, powerflow
from opfstudy.grid.islands import in_loops
from opfstudy.grid.outage_cases import OutageCases
from opfstudy.grid.outages import Outage
from opfstudy.methods.security import screening
from opfstudy.scenarios.contingency import keys as contingency

FEEDERS = """
formulation: dc
buses: [{bus: 1}, {bus: 2, load_mw: 100}, {bus: 3, load_mw: 70}, {bus: 4, load_mw: 30}]
branches:
  - {id: a, between: [1, 2], x_pu: 0.1, max_mw: 40}
  - {id: b, between: [1, 2], x_pu: 0.1, max_mw: 200}
  - {id: c, between: [1, 3], x_pu: 0.1, max_mw: 50}
  - {id: d, between: [1, 3], x_pu: 0.1, max_mw: 100}
  - {id: e, between: [1, 4], x_pu: 0.1, max_mw: 100}
generators:
  - {id: slack, bus: 1, p_mw: [0, 300]}
  - {id: small, bus: 3, p_mw: [0, 10], set_point: {p_mw: 10}}
scenario: {kind: contingency, mode: screen, dispatch: case}
"""
"""Branch a carries 50 MW before any outage, and c carries 30."""


def rows_of(path):
    return list(csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith(("#", '"#'))))


@pytest.mark.parametrize("keys", ["", "reactive_limits: true", "cover: capacity"])
def test_the_quick_flow_is_newtons(write, monkeypatch, keys):
    study = write(f"case: ieee30\nscenario: {{kind: contingency, mode: screen, {keys}}}")
    by_newton, in_full = powerflow.PowerFlow._by_newton, []
    monkeypatch.setattr(powerflow.PowerFlow, "_by_newton", lambda *given: in_full.append(1) or by_newton(*given))
    quick = run_study(study).runs
    assert len(in_full) <= 4
    monkeypatch.setattr(broyden, "MAX_STEPS", 0)
    for ours, full in zip(quick, run_study(study).runs, strict=True):
        assert ours.status == full.status
        for table, name in (("buses", "vm_pu"), ("buses", "va_deg"), ("generators", "p_mw"), ("generators", "q_mvar")):
            assert ours.columns(table).flat(name) == approx(full.columns(table).flat(name), abs=2e-5), ours.label
    assert len(in_full) >= len(quick) - 1


@pytest.mark.parametrize("seed", [0, 3])
def test_a_nets_own_set_points_after_each_outage(write, tmp_path, seed):
    net = random_net(seed)
    pandapower.to_json(net, str(tmp_path / "net.json"))
    scenario = "{kind: contingency, mode: screen, dispatch: case, outages: {every: branch}}"
    _, *runs = run_study(write(f"case: net.json\nscenario: {scenario}")).runs
    assert any(run.details["lost_load_mw"] for run in runs)
    for run in runs:
        theirs = flowed(without(net, run.label)).res_bus.vm_pu.dropna().to_dict()
        assert {row["bus"]: row["vm_pu"] for row in run.buses} == approx(theirs, abs=1e-6), run.label


@pytest.mark.parametrize("seed", range(10))
def test_loops_against_taking_out_each_branch(write, seed):
    rng = random.Random(seed)
    study = {
        "buses": [{"bus": n} for n in range(12)],
        "branches": [{"between": rng.sample(range(12), 2), "x_pu": 0.1} for _ in range(13)],
        "generators": [{"bus": n, "p_mw": [0, 1]} for n in range(12)],
        "scenario": "power-flow",
    }
    network = load_study(write(json.dumps(study))).network
    islands = [network.cut_to(branches=network.branch_table.without({k})).island_of.max() for k in range(13)]
    assert in_loops(network).tolist() == [each == network.island_of.max() for each in islands]
    assert [not Outage("", branches=frozenset([k])).splits(network) for k in range(13)] == in_loops(network).tolist()


def test_what_each_outage_adds_to_a_base_that_breaks_a_limit(write):
    result = run_study(write(FEEDERS))
    assert result.ok and (result.run("base").status, result.run("base").details["broken_limits"]) == ("infeasible", 1)
    fields = "new_limits", "worsened_limits", "added_overload_percent", "lost_load_mw", "taken_up_by"
    assert {run.label.split()[-1]: [run.details[name] for name in fields] for run in result.runs[1:]} == {
        "a": [0, 0, 0, 0, ""],
        "b": [0, 1, approx(125), 0, ""],
        "c": [0, 0, approx(0), 0, ""],
        "d": [1, 0, approx(20), 0, ""],
        "e": [0, 0, approx(0), 30, "unit slack: -30 MW"],
        "slack": [2, 0, approx(30), 0, "unit small: +190 MW"],
        "small": [0, 0, approx(0), 0, "unit slack: +10 MW"],
    }
    assert result.run("without branch a").status == "feasible"
    assert "only limits that were broken before" in result.run("without branch c").message
    assert "branch 1-3 (id c) needs 10 MW more than its 50" in result.run("without branch d").message


def test_the_ranking_and_each_elements_worst_outage(write, tmp_path):
    study = FEEDERS.replace("dispatch: case", "dispatch: case, outages: {every: branch}")
    tables = run_study(write(study), tmp_path / "out", figures=False).folder / "tables"
    assert column(rows_of(tables / "ranking.csv"), "Outage")[:3] == ["branch e", "branch b", "branch d"]
    names = "Where", "Missed before", "Missed by", "Worst outage", "Outages"
    assert [[row[name] for name in names] for row in rows_of(tables / "worst_outages.csv")] == [
        ["branch 1-2 (id a)", "10.0000", "60.0000", "branch b", "1"],
        ["branch 1-3 (id c)", "", "10.0000", "branch d", "1"],
    ]


def test_an_outage_keeps_only_its_rows_at_a_limit(write, tmp_path):
    every = run_study(write(FEEDERS, "every.yaml"), tmp_path / "out", figures=False)
    expect = "expect: [{run: without branch a, quantity: p_mw, id: slack, value: 190}]"
    few = run_study(write(f"{FEEDERS}output: {{rows: binding}}\n{expect}"), tmp_path / "out", figures=False)
    assert few.ok and cell(few.run("without branch a").generators, "p_mw", id="slack") == approx(190)
    run = few.run("without branch d")
    assert (column(run.branches, "id"), run.generators, run.buses) == (["a", "c"], [], [])
    at_limits = [row for row in rows_of(every.folder / "branches.csv") if float(row["loading_percent"]) >= 100]
    assert [row for row in rows_of(few.folder / "branches.csv") if row["run"] != "base"] == at_limits[1:]
    for name in ("tables/ranking.csv", "tables/worst_outages.csv", "obstacles.csv", "system.csv"):
        assert (few.folder / name).read_text() == (every.folder / name).read_text()


def test_a_unit_at_its_reactive_limit_goes_back_to_its_set_point(write):
    """Before the outage unit 2 cannot hold 1 pu against the load. After it, both ends of its one line have 1 pu."""
    study = """
    buses: [{bus: 1}, {bus: 2}, {bus: 3, load_mvar: 90}]
    branches: [{between: [1, 2], x_pu: 0.1}, {between: [2, 3], x_pu: 0.02}, {between: [1, 3], x_pu: 0.1}]
    generators:
      - {bus: 1, p_mw: [0, 200], set_point: {vm_pu: 1}}
      - {bus: 2, p_mw: [0, 50], q_mvar: [-50, 10], set_point: {vm_pu: 1}}
    scenario: {kind: contingency, mode: screen, dispatch: case, reactive_limits: true, outages: {every: branch}}
    """
    result = run_study(write(study))
    base, after = result.run("base"), result.run("without branch L2-3")
    assert cell(base.buses, "vm_pu", bus=2) < 0.97 and cell(base.generators, "q_mvar", bus=2) == approx(10)
    assert (cell(after.buses, "vm_pu", bus=2), cell(after.generators, "q_mvar", bus=2)) == approx((1, 0), abs=1e-5)


def test_a_sweep_gives_each_points_worst_outage_and_skipped_outages_are_named(write, tmp_path):
    study = FEEDERS.replace("dispatch: case", "dispatch: case, outages: {every: branch, skip_splitting: true}")
    result = run_study(write(study + "sweep: {demand.scale: [0.3, 0.5, 1]}"), tmp_path / "out", figures=False)
    assert "Left out, since they split the network: 1 outage, of e." in result.notes
    rows = rows_of(result.folder / "tables" / "worst_by_point.csv")
    assert [[row[name] for name in ("Breaking more", "Worst outage", "Most loaded (%)")] for row in rows] == [
        ["0", "branch b", "75.0"],
        ["1", "branch b", "125.0"],
        ["1", "branch b", "250.0"],
    ]


BLOCKS = {
    "AC": "scenario: {kind: contingency, mode: screen}",
    "distributed": "scenario: {kind: contingency, mode: screen, cover: capacity, reactive_limits: true}",
    "DC": "formulation: dc\nscenario: {kind: contingency, mode: screen, cover: capacity, dispatch: case}",
    "as saved": "scenario: {kind: contingency, mode: screen, dispatch: case, reactive_limits: true}",
}


def seeded_grid(seed, rating):
    """Loops and spurs with tight limits, a tap, a phase shift and a shunt, on one of three bases."""
    rng = random.Random(seed)
    base = (100, 10, 1000)[seed % 3]
    ends = [(n, rng.randrange(1, n)) for n in range(2, 11)] + [tuple(rng.sample(range(1, 8), 2)) for _ in range(5)]
    branches = [
        {"id": k, "between": list(pair), "r_pu": 2e-4 * base, "x_pu": rng.uniform(5e-4, 2e-3) * base, "max_mva": rating}
        for k, pair in enumerate(ends, start=1)
    ]
    branches[-1] |= {"ratio": 0.98, "shift_deg": 1}
    buses = [{"bus": n, "load_mw": rng.choice([0, 10, 25]), "load_mvar": rng.choice([0, 8])} for n in range(1, 11)]
    units = [
        {"id": f"G{n}", "bus": bus, "p_mw": [0, 90], "q_mvar": [-15, 25], "cost": {"linear": 10 + n, "quadratic": 0.05}}
        | {"set_point": {"p_mw": 25}}
        for n, bus in enumerate([1, *rng.sample(range(2, 11), 3)])
    ]
    return "".join(
        f"{key}: {json.dumps(value)}\n"
        for key, value in {"base_mva": base, "buses": buses, "branches": branches, "generators": units}.items()
    )


@pytest.mark.parametrize("seed, kind", list(enumerate([*BLOCKS] * 2, start=4)))
def test_outages_in_blocks_write_what_single_outages_write(write, tmp_path, monkeypatch, seed, kind):
    study = write(f"{seeded_grid(seed, 20 if kind == 'DC' else 52)}{BLOCKS[kind]}\noutput: {{rows: binding}}")
    monkeypatch.setattr(contingency, "LEAST_TASKS", 2)
    for name in ("powerflow.ACCURACY", "powerflow.BROYDEN_ACCURACY", "response.SHARING_TOLERANCE"):
        monkeypatch.setattr(f"opfstudy.grid.{name}", 1e-11)  # so that both converge to the digits of their sentences
    alone, after = [], screening.Screening.after
    monkeypatch.setattr(screening.Screening, "after", lambda *given: alone.append(1) or after(*given))
    ours = run_study(study, tmp_path / "blocks", figures=False)
    assert len(alone) < len(ours.runs) / 3 and any(run.obstacles for run in ours.runs)
    monkeypatch.setattr(OutageCases, "can_hold", lambda _: False)
    singly = run_study(study, tmp_path / "singly", figures=False)
    for one, other in zip(ours.runs, singly.runs, strict=True):
        for name, value in other.summary().items():
            expected = approx(value, abs=1e-6) if isinstance(value, float) else value
            assert name == "seconds" or one.summary()[name] == expected
    for name in ("buses", "branches", "generators", "obstacles", "system"):
        tables = (pandas.read_csv(each.folder / f"{name}.csv") for each in (ours, singly))
        pandas.testing.assert_frame_equal(*tables, atol=1e-6)


HEADROOM = """
buses: [{bus: 1}, {bus: 2, load_mw: 150}]
branches: [{id: a, between: [1, 2], x_pu: 0.1, max_mw: 59.7}, {id: b, between: [1, 2], x_pu: 0.1, max_mw: 200}]
generators:
  - {id: far, bus: 1, p_mw: [0, 100], set_point: {p_mw: 60}}
  - {id: near, bus: 2, p_mw: [0, 70], set_point: {p_mw: 60}}
  - {id: lost, bus: 2, p_mw: [0, 30], set_point: {p_mw: 30}}
formulation: dc
scenario: {kind: contingency, mode: screen, dispatch: case, cover: headroom}
"""


def test_units_cover_by_the_headroom_that_they_have_left(write):
    """40 and 10 MW of room share the 30 MW that are lost."""
    runs = run_study(write(HEADROOM)).runs
    (after,) = (run for run in runs if "unit lost" in run.label)
    assert [row["p_mw"] for row in after.generators] == approx([84, 66])


def test_report_above_leaves_a_small_overload_out_of_the_ranking_only(write, tmp_path):
    """Without line b, line a is 0.5 % beyond its rating."""
    for percent, is_listed in ((0.4, True), (0.6, False)):
        text = HEADROOM.replace("cover: headroom", f"cover: headroom, report_above: {{percent: {percent}}}")
        result = run_study(write(text), out=tmp_path / "results", figures=False)
        ranking = result.folder / "tables/ranking.csv"
        assert (ranking.is_file() and "branch b" in ranking.read_text(encoding="utf-8")) == is_listed
        assert [run.status for run in result.runs if "branch b" in run.label] == ["infeasible"]
