"""A profile row with a load and no bus. The case has 35 + 12j, 95 + 28j and 60 + 17j at buses 2, 3 and 4."""

import numpy as np
import pytest
from pytest import approx

from opfstudy import load_study

PLAIN = "case: DATA/plain.m\nscenario: economic\n"
UNLOADED = """
buses: [{bus: 7}, {bus: 8}]
branches: [{between: [7, 8], x_pu: 0.1}]
generators: [{bus: 8, cost: {linear: 1}}]
"""
HALF = [0, 17.5 + 6j, 47.5 + 14j, 30 + 8.5j]


@pytest.mark.parametrize(
    ("demand", "loads"),
    [
        ("profile: [{load_mw: 95}, 1]", [HALF, [0, 35 + 12j, 95 + 28j, 60 + 17j]]),
        ("profile: [{load_mw: 95}], total_mw: 10", [HALF]),
        ("profile: [{load_mw: 380}], scale: 0.25", [HALF]),
        ("profile: [{load_mw: 95}], profile_q: [2]", [[0, 17.5 + 12j, 47.5 + 28j, 30 + 17j]]),
        ("profile: [{load_mw: 95, load_mvar: 114}]", [[0, 17.5 + 24j, 47.5 + 56j, 30 + 34j]]),
        ("profile: [{load_mvar: -57}]", [[0, 35 - 12j, 95 - 28j, 60 - 17j]]),
        ("profile: [{load_mw: 209}, {bus: 3, load_mw: 19}]", [[0, 70 + 24j, 19 + 5.6j, 120 + 34j]]),
        ("profile: [{load_mvar: 85}, {bus: 3, scale: 2}]", [[0, 35 + 12j, 190 + 56j, 60 + 17j]]),
    ],
)
def test_the_load_is_shared_as_the_buses_own_loads_are(write, demand, loads):
    assert load_study(write(f"{PLAIN}demand: {{{demand}}}")).network.demand * 100 == approx(np.array(loads))


@pytest.mark.parametrize(
    ("demand", "loads"),
    [
        ("profile: [{load_mw: 40}, {load_mw: 60, load_mvar: 5}]", [[40, 0], [60 + 5j, 0]]),
        ("profile: [{load_mw: 40}], profile_p: [2]", [[80, 0]]),
        ("profile: [{load_mw: 40}, {bus: 8, load_mw: 10}]", [[30, 10]]),
        ("profile: [{load_mw: 40}, {bus: 7, load_mw: 10}]", [[10, 30]]),
    ],
)
def test_with_no_loads_it_is_the_load_of_the_first_bus(write, demand, loads):
    study = load_study(write(f"{UNLOADED}scenario: economic\ndemand: {{{demand}}}"))
    assert study.network.demand * 100 == approx(np.array(loads))


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        ("{load_mw: 10}, {bus: 3, load_mw: 19}", "but the buses with rows of their own take 19 MW"),
        ("{load_mw: -1}", "cannot be negative"),
        ("{load_mw: 200}, {bus: 2, scale: 1}, {bus: 3, scale: 1}, {bus: 4, scale: 1}", "load_mw: cannot be shared"),
        ("{load_mw: 95, scale: 2}", "not both or neither"),
    ],
)
def test_a_load_that_cannot_be_shared_is_refused(refusal, profile, cause):
    assert cause in refusal(f"{PLAIN}demand: {{profile: [{profile}]}}")


def test_the_cost_of_a_system_load(solve):
    units = "generators: [{p_mw: [0, 100], cost: {linear: 10}}]\nscenario: economic\n"
    assert solve(units + "demand: {profile: [{load_mw: 40}, {load_mw: 60}]}").cost == approx(1000)
