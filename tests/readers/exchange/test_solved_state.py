"""The distance of a power flow from the voltages that its case was saved with."""

from math import cos, degrees, sin

import pytest

from opfstudy import run_study

FIELD = "saved_voltage_distance_pu"
VOLTAGE, ANGLE, X = 0.97, 0.1, 0.1  # at the end of one line from 1 pu, which gives the load by hand
MW, MVAR = 100 * VOLTAGE * sin(ANGLE) / X, 100 * (VOLTAGE * cos(ANGLE) - VOLTAGE**2) / X


@pytest.fixture
def result(write):
    def result(keys="", voltage=VOLTAGE, angle=-ANGLE, scenario="power-flow", set_voltage=1.0):
        case = f"""
            function mpc = two
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 1 {MW} {MVAR} 0 0 1 {voltage} {degrees(angle)} 110 1 1.1 0.9];
            mpc.gen = [1 {MW} 0 300 -300 {set_voltage} 100 1 300 0];
            mpc.branch = [1 2 0 {2 * X} 0 0 0 0 0 0 1 -360 360; 1 2 0 {2 * X} 0 0 0 0 0 0 1 -360 360];
        """
        write(case, "two.m")
        return run_study(write(f"case: two.m\nscenario: {scenario}\n{keys}"))

    return result


def is_warned(result):
    return any("was saved with" in warning for warning in result.warnings)


@pytest.mark.parametrize("keys", ["", "limits: {voltage_pu: [0.8, 1.2]}", "number_from: 11", "demand: {scale: 1}"])
def test_a_true_state_is_met(result, keys):
    found = result(keys)
    assert found.runs[0].details[FIELD] < 1e-8
    assert not is_warned(found)


def test_a_wrong_state_is_warned_of_and_can_be_expected(result):
    found = result(f"expect: [{{quantity: {FIELD}, max: 0.005}}]", voltage=0.99)
    assert found.runs[0].details[FIELD] == pytest.approx(0.02)
    assert any("0.02 pu from the voltages that the case was saved with, at bus 2" in each for each in found.warnings)
    assert [each.holds for each in found.expectations] == [False]


def test_a_wrong_angle_is_warned_of(result):
    found = result(angle=ANGLE)
    assert found.runs[0].details["saved_angle_distance_deg"] == pytest.approx(degrees(ANGLE))  # half at each bus
    assert is_warned(found)


def test_a_set_point_that_the_state_does_not_have_is_named(result):
    assert any("unit 1 (bus 1) at 1.0300 pu, saved as 1.0000" in each for each in result(set_voltage=1.03).warnings)


@pytest.mark.parametrize(
    "changes",
    [
        {"voltage": 1.0, "angle": 0.0},
        {"voltage": 0.9, "angle": 0.0},
        {"voltage": 1.0},
        {"keys": "formulation: dc"},
        {"keys": "demand: {scale: 1.5}"},
        {"keys": "demand: {profile: [1, 1.5]}"},
        {"keys": "demand: {zip: {impedance: 1}}"},
        {"keys": "buses: [{bus: 2, shunt_mvar: 30}]"},
        {"keys": "generators: [{bus: 1, set_point: {vm_pu: 1.05}}]"},
        {"keys": "generators: [{bus: 1, vm_pu: 1.05}]"},
        {"keys": "outages: {branches: [{id: 1}]}"},
        {"keys": "branches: [{id: 1, x_pu: 0.5}]"},
    ],
)
def test_nothing_is_compared_with_what_is_no_state_of_this_study(result, changes):
    found = result(**changes)
    assert found.runs[0].buses
    assert FIELD not in found.runs[0].details
    assert not is_warned(found)
