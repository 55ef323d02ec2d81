"""What is drawn and tabulated for AlRashidi (2007) and Pourakbari-Kasmaei et al. (2019), beyond their scorecards."""

from dataclasses import replace
from math import sin

import pytest
from matplotlib.figure import Figure as Drawing
from pytest import approx

from opfstudy.batch.runner import run_study
from opfstudy.report.published.alrashidi2007 import example, plots
from opfstudy.report.published.base import Exhibit
from opfstudy.report.published.pourakbari2019 import fuel_curves
from opfstudy.study.load import load_study

TWO_BUSES = """
scenario: economic
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - bus: 1
    p_mw: [50, 200]
    prohibited_mw: [[55, 66], [80, 120]]
    fuels:
      - {p_mw: [50, 140], cost: {linear: 1, valve_amplitude: 16, valve_rate: 0.037}}
      - {p_mw: [140, 200], cost: {linear: 2, valve_amplitude: 18, valve_rate: 0.037}}
  - {bus: 2, p_mw: [0, 80], cost: {linear: 1.75, quadratic: 0.0175, valve_amplitude: 200, valve_rate: 0.22}}
"""
SMALL_SWARM = "solver: {name: pso, particles: 10, iterations: 40, trials: 3}\n"


@pytest.fixture
def drawn(monkeypatch):
    """Calls a plot, and gives its axes in place of its files."""

    def draw(plot, exhibits, **options):
        sheets = []
        monkeypatch.setattr(Drawing, "savefig", lambda sheet, *_, **__: sheets.append(sheet))
        plot(exhibits, options)
        return sheets[0].axes

    return draw


def exhibit(path):
    study = load_study(path)
    result = run_study(study)
    return Exhibit(result.runs[-1], result, study.network)


@pytest.fixture
def two_buses(write):
    return Exhibit(None, None, load_study(write(TWO_BUSES)).network)


def test_the_swarm_finds_the_minimum_of_table_3_1(monkeypatch):
    monkeypatch.setattr(example, "SETTINGS", replace(example.SETTINGS, trials=5))
    ((x1, x2, mean, best, worst),) = ([cell.value for cell in row] for row in example.example_trials([]).rows)
    assert (x1, x2) == approx((-4.7119, 4.7116), abs=1e-3)
    assert (mean, best) == approx((-16.4247, -16.4248), abs=1e-4)
    assert worst <= -16.4216


def test_sqp_ends_where_table_3_2_has_it():
    found = {row[1]: row[-1].value for row in example.example_methods([]).rows}
    printed = {"-5, -5": 4.92958, "2.5, -2.5": -3.85841, "-3.5, 3.5": -16.42478, "random": -16.42478}
    assert {start: found[start] for start in printed} == approx(printed, abs=1e-5)


def test_the_particles_start_scattered_and_gather_at_the_minimum(drawn):
    def near_the_minimum(iteration):
        (axes,) = drawn(example.example_particles, [], iteration=iteration)
        return sum(abs(x1 + 4.7124) + abs(x2 - 4.7124) < 0.1 for x1, x2 in axes.lines[0].get_xydata())

    assert near_the_minimum(0) <= 1
    assert near_the_minimum(100) >= 30


def test_a_front_runs_between_the_ends_of_table_5_4(drawn, write):
    scenario = "scenario: {kind: compromise, method: price-penalty, prices: {emission: 1}, k: [900], points: 0}\n"
    shown = exhibit(write(f"case: alrashidi2007/six_unit\n{scenario}{SMALL_SWARM}"))
    (axes,) = drawn(plots.swarm_fronts, [shown], objectives=["cost", "emission"], label="price")
    cheapest, _, cleanest = axes.lines[0].get_xydata()
    assert (*cheapest, *cleanest) == approx((600.11143, 0.22214, 638.27351, 0.194203), rel=5e-5)
    assert [text.get_text() for text in axes.texts] == ["900"]


def test_tuning_shows_the_range_and_the_mean_of_the_trials(drawn, write):
    shown = exhibit(write(f"case: alrashidi2007/six_unit\nscenario: economic\n{SMALL_SWARM}"))
    values = [trial["objective"] for trial in shown.run.trials]
    progress, ends = drawn(plots.swarm_tuning, [shown], setting="Particles")
    assert (progress.lines[0].get_ydata()[-1], *ends.lines[0].get_ydata()) == approx([sum(values) / 3] * 2, rel=1e-9)
    assert list(ends.collections[0].get_segments()[0][:, 1]) == [min(values), max(values)]


def test_the_cost_of_two_units_is_that_of_equation_6_7(monkeypatch, drawn, two_buses):
    grids = []
    monkeypatch.setattr("matplotlib.axes.Axes.contourf", lambda _, *grid, **__: grids.append(grid))
    monkeypatch.setattr(Drawing, "colorbar", lambda *_, **__: None)
    drawn(plots.two_unit_costs, [two_buses], buses=[1, 2])
    ((across, up, costs),) = grids
    p1, p2 = across[100], up[90]
    first = 2 * p1 + abs(18 * sin(0.037 * (p1 - 50)))
    second = 1.75 * p2 + 0.0175 * p2**2 + abs(200 * sin(0.22 * p2))
    assert costs[90, 100] == approx(first + second)


@pytest.mark.parametrize(("zones", "shaded"), [(True, 2), (False, 0)])
def test_fuel_curves_end_at_the_cost_of_the_last_fuel(drawn, two_buses, zones, shaded):
    (axes,) = drawn(fuel_curves, [two_buses], buses=[1], zones=zones)
    ends = {line.get_linestyle(): tuple(line.get_xydata()[-1]) for line in axes.lines}
    plain = 2 * 200
    assert ends["--"] == approx((200, plain))
    assert ends["-"] == approx((200, plain + abs(18 * sin(0.037 * (200 - 50)))))
    assert len(axes.patches) == shaded
