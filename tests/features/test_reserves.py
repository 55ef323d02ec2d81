"""Reserves, exchanges and loss limits, by hand on a line with no losses, in every formulation and solver."""

import pytest
from conftest import column
from pytest import approx

from opfstudy import run_study

CASE = """
buses: [{bus: 1}, {bus: 2, load_mw: 150}]
branches: [{between: [1, 2], x_pu: 0.05}]
generators:
  - {bus: 1, p_mw: [0, 100], cost: {linear: 10}}
  - {bus: 1, p_mw: [0, 40], cost: {linear: 20}}
  - {bus: 2, p_mw: [0, 100], cost: {linear: 30}}
areas: [{name: west, buses: [1]}, {name: east, buses: [2]}]
"""
WAYS = [
    "solver: ipopt",
    "formulation: dc",
    "formulation: balance",
    "solver: {name: two-stage-lp, station_price: merit-order}",
    "solver: {name: area-by-area, precision: 1e-6}",
    "formulation: balance\nsolver: pso",
]


@pytest.fixture
def study(write):
    write(CASE, "case.yaml")
    return lambda keys: f"case: case.yaml\nscenario: economic\n{keys}"


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("keys", "outputs", "cost"),
    [
        ("reserves: [{id: 1, min_mw: 30}]", [70, 40, 40], 2700),
        ("reserves: [{bus: 1, min_mw: 30}]", [100, 10, 40], 2400),
        ("reserves: [{area: west, min_mw: 50}]", [90, 0, 60], 2700),
        ("exchanges: [{bus: 2, import_mw: [0, 30], price: 15}]", [100, 20, 0, 30], 1850),
        ("exchanges: [{bus: 2, export_mw: [10, 30], price: 25}]", [100, 40, 20, -10], 2150),
        (
            "exchanges: [{bus: 2, import_mw: [0, 9], export_mw: [0, 9], price: 50, export_price: 40}]",
            [100, 40, 19, -9],
            2010,
        ),
    ],
)
def test_by_hand(write, study, way, keys, outputs, cost):
    run = run_study(write(study(f"{keys}\n{way}"))).runs[0]
    assert [*column(run.generators, "p_mw"), run.cost] == approx([*outputs, cost], abs=0.05)


@pytest.mark.parametrize("way", WAYS[:4])
def test_the_price_of_reserve_by_period(solve, study, way):
    run = solve(study(f"reserves: [{{bus: 1, min_mw: [30, 50]}}]\ndemand: {{profile: [1, 1]}}\n{way}"))
    assert column(run.reserves, "shadow_price") == approx([10, 20], abs=1e-3)
    assert column(run.reserves, "reserve_mw") == approx([30, 50])


def test_an_import_frees_reserve_but_holds_none(solve, study):
    run = solve(study("reserves: [{min_mw: 110}]\nexchanges: [{bus: 2, import_mw: [0, 500], price: 99}]"))
    assert run.generators[-1]["p_mw"] == approx(20)  # 240 MW of capacity, less 110, leaves 130 of the 150


def test_a_limit_on_a_lines_loss(solve, study):
    run = solve(study("branches: [{id: L1-2, r_pu: 0.02}]\nlimits: {branches: [{id: L1-2, max_loss_mw: 1}]}"))
    assert run.losses_mw == approx(1) and run.branches[0]["p_from_mw"] == approx(110 / 2**0.5, rel=1e-3)  # r (P/V)²


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("reserves: [{bus: 1, area: west, min_mw: 1}]", "either 'bus' or 'area'"),
        ("reserves: [{min_mw: [1, 2]}]", "has 2 values, but the demand has 1 periods"),
        ("reserves: [{bus: 1, min_mw: 1}, {bus: 1, min_mw: 2}]", "repeats the reserve"),
        ("generators: [{new: true, bus: 2}]\nreserves: [{min_mw: 1}]", "unit 4 (bus 2) has no maximum"),
        ("reserves: [{min_mw: 1}]\nsolver: area-by-area", "spans several areas"),
        ("exchanges: [{bus: 2, price: 1}]", "needs 'import_mw', 'export_mw' or both"),
        ("exchanges: [{bus: 2, export_mw: [-9, 0], price: 1}]", "from zero up"),
        ("exchanges: [{bus: 7, import_mw: 5, price: 1}]", "there is no bus 7"),
    ],
)
def test_refusals(refusal, study, keys, cause):
    assert cause in refusal(study(keys))
