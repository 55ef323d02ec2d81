"""What a study's report shows, and how it fits a page."""

import csv
import json
import re
import time

import casadi
import highspy
import pytest
from pytest import approx

from opfstudy.cli import heartbeat
from opfstudy.methods.continuous.direct import Direct
from opfstudy.report.latex import as_latex
from opfstudy.report.parts import in_parts
from opfstudy.results.table import Fixed, Table
from opfstudy.scenarios.compromise import figures as compromise

LINE = """
buses: [{bus: 1}, {bus: 2, load_mw: 50}]
branches: [{between: [1, 2], r_pu: 0.1, x_pu: 0.001}]
generators: [{bus: 1, p_mw: [0, 200], vm_pu: 1.05, cost: {linear: 10}}]
scenario: economic
"""
UNITS = """
generators:
  - {p_mw: [0, 100], cost: {linear: 10, quadratic: 0.1}, emissions: {nox: {quadratic: 0.2}}}
  - {p_mw: [0, 100], cost: {linear: 20, quadratic: 0.1}, emissions: {nox: {quadratic: 0.02}}}
demand: {total_mw: 100}
"""


@pytest.fixture
def results(cli, write, tmp_path):
    def results(study, *options):
        assert cli("run", write(study), *options).exit_code == 0
        return tmp_path / "results/study"

    return results


def first_row(path):
    with path.open(encoding="utf-8") as file:
        return next(csv.DictReader(file))


@pytest.mark.parametrize(("keys", "table"), [("", "totals"), ("sweep: {solver.starts: [1]}", "sweep")])
def test_the_losses_of_a_schedule_are_an_energy(results, keys, table):
    """0.5 pu at 1 pu drops 0.05 over the line, and loses 2.5 MW. Three periods of half an hour lose 3.75 MWh."""
    folder = results(f"{LINE}demand: {{periods: 3, period_h: 0.5}}\n{keys}", "--no-figures")
    row = first_row(folder / f"tables/{table}.csv")
    assert (float(row["Losses (MWh)"]), float(row["Losses (MW)"])) == approx((3.75, 7.5), abs=2e-3)
    for suffix in ("md", "tex"):
        text = (folder / f"tables/{table}.{suffix}").read_text().replace(r"\\(", " (")
        assert "Losses (MWh)" in text and "Losses (MW)" not in text
    assert not re.search(r"<th[^>]*>Losses \(MW\)<", (folder / "report.html").read_text())


def test_the_losses_of_one_period_are_a_power(results):
    row = first_row(results(LINE, "--no-figures") / "tables/totals.csv")
    assert float(row["Losses (MW)"]) == approx(2.5, abs=1e-3) and not {"Losses (MWh)", "Bound", "Gap (%)"} & set(row)


def test_an_area_that_is_idle_at_first_has_its_whole_cost(cli, write, tmp_path):
    """The dear unit gives nothing at 25 MW, and 20 of the 100 MW that follow."""
    study = """
        buses: [{bus: 1}, {bus: 2, load_mw: 50}]
        branches: [{between: [1, 2], x_pu: 0.1}]
        generators: [{bus: 1, p_mw: [0, 80], cost: {linear: 10}}, {bus: 2, cost: {linear: 30}}]
        areas: [{name: west, buses: [1]}, {name: east, buses: [2]}]
        demand: {profile: [0.5, 2]}
        formulation: dc
        scenario: economic
        """
    cli("run", write(study), "--no-figures")
    assert re.search(r"Area east,600\.0", (tmp_path / "results/study/tables/areas.csv").read_text())


def test_totals_show_a_bound_and_a_gap(results):
    study = UNITS.replace("[0, 100],", "[0, 100], prohibited_mw: [[60, 80]],", 1) + "scenario: economic\n"
    row = first_row(results(study + "solver: {max_nodes: 2}", "--no-figures") / "tables/totals.csv")
    cost, bound = float(row["Cost"]), float(row["Bound"])
    assert cost == approx(1880) and 1875 - 1e-3 < bound <= cost  # at the zone's edge of 80 MW, and at 75 MW inside it
    assert float(row["Gap (%)"]) == approx(100 - 100 * bound / cost, abs=1e-3)


def test_the_versions_of_the_solvers_are_recorded(results):
    folder = results(LINE + "solver: pyomo:pounce", "--no-figures")
    versions = json.loads((folder / "summary.json").read_text())["versions"]
    assert versions["highs"].startswith(highspy.Highs().version()) and "pyomo:pounce" in versions
    assert all(
        re.fullmatch(rf"[\d.]+|as in casadi {casadi.__version__}", versions[name]) for name in ("ipopt", "bonmin")
    )
    assert f"ipopt {versions['ipopt']}" in (folder / "report.html").read_text()
    assert r"\label{tab:study:totals}" in (folder / "tables/totals.tex").read_text()


def test_a_day_is_set_in_parts_that_hold_every_hour_once(results):
    folder = results(LINE + "demand: {periods: 24}", "--no-figures")
    heads = re.findall(r"<thead>(.*?)</thead>", (folder / "report.html").read_text())
    hours = [re.findall(r">h(\d+)<", head) for head in heads if ">h" in head]
    assert len(hours) == 2 and [int(hour) for part in hours for hour in part] == list(range(1, 25))
    assert list(first_row(folder / "tables/schedule.csv"))[-2:] == ["h24", "Total"]


def test_parts_keep_groups_together_and_latex_labels_the_first():
    groups = ["", *(name for name in "abcde" for _ in range(3))]
    table = Table("t", "Wide", ["Line", *["x"] * 15], [["one", *[Fixed(1e7, 2)] * 15]], groups)
    parts = in_parts(table, 90)
    assert ["".join(part.groups) for part in parts] == ["aaabbb", "cccddd", "eee"]
    assert all(part.rows[0][0] == "one" for part in parts)
    latex = as_latex(table, "tab:t")
    assert (latex.count(r"\label"), latex.count("(continued)")) == (1, latex.count(r"\begin{longtable}") - 1) != (1, 0)


def test_the_points_of_a_front_show_their_k(results, monkeypatch):
    drawn, label_points = [], compromise.label_points

    def watched(axes, *arguments):
        label_points(axes, *arguments)
        drawn.extend(text.get_text() for text in axes.texts)

    monkeypatch.setattr(compromise, "label_points", watched)
    results(UNITS + "scenario: {kind: compromise, method: weighted, k: [0.25, 2], points: 3}")
    assert drawn == ["k=0.25", "k=2"]


@pytest.mark.parametrize(("options", "heard"), [([], True), (["--quiet"], False)])
def test_a_long_solve_says_in_a_log_that_it_is_going(cli, write, monkeypatch, options, heard):
    solve = Direct.solve
    monkeypatch.setattr(heartbeat, "FIRST_WAIT", 0.02)
    monkeypatch.setattr(Direct, "solve", lambda *arguments: time.sleep(0.4) or solve(*arguments))
    done = cli("run", write(LINE), "--no-figures", *options)
    assert ("so far] study: economic" in done.stderr) == heard
