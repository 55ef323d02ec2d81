"""A key that undoes something of the case beneath says what was lost."""

import pytest

from opfstudy import load_study

CASE = """
    buses: [{bus: 1}, {bus: 2, load_mw: 50}]
    branches: [{between: [1, 2], x_pu: 0.1, max_mva: 80}]
    generators:
      - {id: a, bus: 1, p_mw: [10, 100], cost: {linear: 10, quadratic: 0.1}, emissions: {nox: {linear: 2}}}
      - {id: b, bus: 2, p_mw: [0, 100], fuels: [{p_mw: [0, 100], cost: {linear: 9}}], prohibited_mw: [[20, 30]]}
      - {id: c, bus: 2, p_mw: [0, 100], availability: [1, 0.5]}
    demand: {profile: [1, 0.8]}
    series: [{file: prices.csv, sets: price}]
    limits: {branches: [{between: [1, 2], emergency_mva: 95}]}
    controls:
      taps: [{between: [1, 2], ratio: [0.95, 1.05], step: 0.01, shift_deg: [-5, 5]}]
      shunts: [{bus: 2, mvar: [0, 5]}]
"""


@pytest.fixture
def added_warnings(write):
    write(CASE, "case.yaml")
    write("c\n30\n40", "prices.csv")

    def warnings(keys):
        return set(load_study(write(f"case: case.yaml\nscenario: economic\n{keys}")).network.warnings)

    return lambda keys: " ".join(sorted(warnings(keys) - warnings("")))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("generators: [{id: a, cost: {valve_amplitude: 18, valve_rate: 0.04}}]", "linear term and quadratic term"),
        ("generators: [{id: a, emissions: {nox: {constant: 1}}}]", "A new nox curve drops the case's linear term"),
        ("generators: [{id: b, cost: {linear: 5}}]", "ends the fuels that the case has: unit b"),
        ("generators: [{id: b, prohibited_mw: [[50, 60]]}]", "unit b loses 20 to 30 MW"),
        ("generators: [{id: c, cost: {linear: 5}}]", "ends the prices by period"),
        ("generators: [{id: c, availability: 0.9}]", "replaces those by period"),
        ("branches: [{between: [1, 2], ratio: 1.08}]", "is 1.08 (its range was 0.95 to 1.05"),
        ("branches: [{between: [1, 2], shift_deg: 7}]", "is 7 degrees (its range was -5 to 5"),
        ("branches: [{between: [1, 2], max_mva: 70}]", "had 95"),
        ("buses: [{bus: 2, shunt_mvar: 12}]", "the shunt at bus 2 is 12 Mvar (its range was 0 to 5"),
        ("controls: {taps: [{between: [1, 2], ratio: [0.9, 1.1]}]}", "ends the steps"),
        ("demand: {profile: [0.5, 0.6]}", "replaces the loads by period"),
    ],
)
def test_what_is_lost_is_named(added_warnings, keys, words):
    assert words in added_warnings(keys)


def test_a_key_that_loses_nothing_gets_no_warning(added_warnings):
    keys = "generators: [{id: a, p_mw: [0, 90], cost: {linear: 12, quadratic: 0}}]\nbuses: [{bus: 2, load_mw: 40}]"
    assert added_warnings(keys) == ""
