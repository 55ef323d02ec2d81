"""The reason for having no solution. Where a message states an amount, easing the limit by it must be just enough."""

import pytest
from conftest import DATA
from pytest import approx

from opfstudy import run_study

LINE = """
buses: [{bus: 1}, {bus: 2, load_mw: 100, load_mvar: 30}]
branches: [{between: [1, 2], r_pu: 0.01, x_pu: 0.2}]
generators: [{bus: 1, p_mw: [0, 150], cost: {linear: 10}, emissions: {nox: {linear: 2}}%s}]
emission_unit: kg
scenario: economic
"""


@pytest.fixture
def unsolved(write):
    def unsolved(text, status="infeasible"):
        (run,) = run_study(write(text)).runs
        assert (run.status, run.cost) == (status, None), run.message
        return run

    return unsolved


def test_an_overloaded_case(cli, write):
    done = cli("run", write(f"case: {DATA}/overloaded.m\nscenario: economic"))
    assert done.exit_code == 1 and "What stands in the way" in done.stdout
    assert "branch 1-3 needs 20.4 MVA more than its 75" in done.stderr and "no proof" in done.stderr


@pytest.mark.parametrize(
    ("unit", "keys", "start", "sign", "text"),
    [
        ("", "limits: {branches: [{between: [1, 2], max_mw: @}]}", 80, 1, "branch 1-2 needs 21.1 MW more than its 80"),
        ("", "formulation: dc\nlimits: {branches: [{between: [1, 2], max_mva: @}]}", 80, 1, "needs 20 MW more"),
        ("", "limits: {buses: [{bus: 2, voltage_pu: [@, 1.1]}]}", 1.08, -1, "needs a voltage of"),
        (
            "",
            "limits: {emissions: [{pollutant: nox, max: @}]}",
            190,
            1,
            "nox limit 'system nox' is exceeded by 12.1 kg/h",
        ),
        (", ramp_mw: @", "demand: {profile: [0.5, 1]}", 20, 1, "MW/h more than it has in period 2"),
        ("", "reserves: [{min_mw: @}]", 70, -1, "the reserve 'system' is short by 21.1 MW"),
        (", q_mvar: [0, @]", "", 20, 1, "unit 1 (bus 1) needs 31.2 Mvar more than its 20"),
    ],
)
def test_the_stated_amount_is_what_is_missing(unsolved, solve, unit, keys, start, sign, text):
    study = LINE % unit + keys
    run = unsolved(study.replace("@", str(start)))
    assert text in run.message
    (obstacle,) = run.obstacles
    if "voltage" not in text or obstacle["element"] == "bus 2":
        solve(study.replace("@", str(start + sign * obstacle["amount"] * 1.01)))
        unsolved(study.replace("@", str(start + sign * obstacle["amount"] * 0.99)))


@pytest.mark.parametrize("solver", ["ipopt", "two-stage-lp", "{name: pso, iterations: 3}"])
def test_too_little_capacity(unsolved, solver):
    run = unsolved(f"case: ieee14\nscenario: economic\ndemand: {{total_mw: 906.4}}\nsolver: {solver}")
    assert run.message == "No dispatch can meet the demand: demand exceeds capacity by 134 MW."


def test_too_little_capacity_for_the_losses(unsolved):
    run = unsolved((LINE % "").replace("[0, 150]", "[0, 100.2]"))
    assert "demand and losses exceed capacity" in run.message and run.obstacles[0]["amount"] == approx(0.85, abs=0.1)


def test_a_held_voltage(unsolved):
    run = unsolved(LINE % ", vm_pu: 0.95")
    assert "the voltage of unit 1 (bus 1) is fixed at 0.95 pu; mark it controllable" in run.message


def test_an_iteration_limit_is_not_infeasibility(unsolved):
    run = unsolved("case: ieee14\nscenario: economic\nsolver: {options: {max_iter: 2}}", "failed")
    assert "iteration limit" in run.message and "The case is feasible" in run.message and not run.obstacles


def test_a_time_limit_says_nothing_of_feasibility(unsolved):
    run = unsolved("case: ieee118\nscenario: economic\nsolver: {time_limit_s: 1e-6}", "failed")
    assert "time limit" in run.message and "does not say whether" in run.message


@pytest.mark.parametrize("scenario", ["compromise", "loadability", "contingency"])
def test_every_scenario_is_diagnosed(unsolved, scenario):
    study = (LINE % "").replace("economic", scenario) + "limits: {branches: [{between: [1, 2], max_mw: 80}]}"
    assert "branch 1-2 needs" in unsolved(study).message
