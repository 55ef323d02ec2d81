"""Periods, ramps, capability curves, emission limits and outages."""

from dataclasses import replace
from math import hypot, sqrt

import numpy as np
import pandapower as pp
import pandapower.networks as pn
import pytest
from conftest import cell, column
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.features.capability_curves.data import Capability
from opfstudy.grid.check import check
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Settings
from opfstudy.methods.continuous.direct import Direct

PLAIN = "case: DATA/plain.m\nscenario: economic\n"


@pytest.fixture
def one_bus(write):
    """100 MW of load, a unit at 10 that emits 2 per MWh, and one at 30 that emits 1. Answers follow by hand."""
    write(
        """
        mpc.baseMVA = 100;
        mpc.bus = [1 3 100 0 0 0 1 1 0 0 1 1.05 1.05];
        mpc.gen = [1 0 0 200 -200 1 100 1 300 0; 1 0 0 0 0 1 100 1 300 0];
        mpc.branch = [];
        mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0];
        """,
        "one.m",
    )
    write(
        """
        case: one.m
        generators:
          - {id: 1, emissions: {co2: {linear: 1.5}, nox: {linear: 0.5}}}
          - {id: 2, emissions: {co2: {linear: 1}}}
        """,
        "one.yaml",
    )
    return "case: one.yaml\nscenario: economic\n"


def test_uncoupled_periods_equal_single_studies(solve):
    run = solve(PLAIN + "demand: {profile: [0.8, 1, 1.05], period_h: 0.5}")
    singles = [solve(f"{PLAIN}demand: {{scale: {factor}}}") for factor in (0.8, 1, 1.05)]
    assert run.cost == approx(0.5 * sum(single.cost for single in singles))
    assert sum(column(run.generators, "cost")) == approx(run.cost)
    assert column(run.buses, "price", bus=3) == approx([cell(single.buses, "price", bus=3) for single in singles])


def test_a_bus_follows_its_own_profile_from_csv(write):
    write("period,bus,scale,load_mw\n1,,1,\n2,,0.5,\n2,3,,47.5\n1,3,,19\n1,4,2,\n2,4,3,\n", "loads.csv")
    demand = load_study(write(PLAIN + "demand: {profile: loads.csv, scale_q: 2}")).network.demand * 100
    assert demand == approx(np.array([[0, 35 + 24j, 19 + 11.2j, 120 + 68j], [0, 17.5 + 12j, 47.5 + 28j, 180 + 102j]]))


@pytest.mark.parametrize(
    ("unit", "hours", "outputs"),
    [
        ("ramp_mw: {up: 20, down: 50}", 1, [100, 110, 60]),
        ("ramp_mw: {up: 20, down: 80}", 1, [100, 120, 60]),
        ("ramp_mw: 10", 2, [100, 80, 60]),
        ("ramp_mw: {up: 15}, initial_mw: 40", 1, [55, 70, 60]),
    ],
)
def test_ramps_bind_and_hold(solve, one_bus, unit, hours, outputs):
    run = solve(f"{one_bus}demand: {{profile: [1, 2, 0.6], period_h: {hours}}}\ngenerators: [{{id: 1, {unit}}}]")
    assert column(run.generators, "p_mw", id=1) == approx(outputs, abs=1e-4)
    assert run.cost == approx(hours * (30 * 360 - 20 * sum(outputs)))


@pytest.mark.parametrize(
    ("limit", "outputs", "prices"),
    [
        ("max: 170", [70, 50], [20, 0]),  # each MW moved costs 20 and saves 1
        ("max: [150, 90]", [50, 40], [20, 20]),
        ("pollutant: nox, buses: [1], max: 30", [60, 50], [40, 0]),
    ],
)
def test_emission_limits_bind_at_their_shadow_price(solve, one_bus, limit, outputs, prices):
    run = solve(f"{one_bus}demand: {{profile: [1, 0.5], period_h: 3}}\nlimits: {{emissions: [{{name: a, {limit}}}]}}")
    assert column(run.generators, "p_mw", id=1) == approx(outputs, abs=1e-4)
    assert column(run.emission_limits, "shadow_price") == approx(prices, abs=1e-4)
    assert column(run.emission_limits, "binding") == [price > 0 for price in prices]
    assert run.details["binding_emission_limits"] == ["a"]


def test_a_regional_limit_counts_only_its_own_units(solve):
    study = "case: pourakbari2015/ieee30\nscenario: economic\nlimits: {{emissions: [{{buses: [1-4, 8], max: {}}}]}}"
    run, tighter, looser = (solve(study.format(most)) for most in (0.18, 0.1799, 0.1801))
    assert sum(row["emission"] for row in run.generators if row["bus"] in (1, 2, 8)) == approx(0.18)
    assert run.emission_limits[0]["shadow_price"] == approx((tighter.cost - looser.cost) / 2e-4, rel=1e-3)


def thesis_limit(q, s=80, xs=1.25, v=1.05, q_min=-60):
    """Equation 113, piece by piece, in MW."""
    p_rated, q_rated = 0.9 * s, sqrt(1 - 0.81) * s
    if q < -q_rated:
        return p_rated / (-q_rated - q_min) * (q - q_min)
    if q < q_rated:
        return sqrt(s**2 - q**2)
    excitation = hypot(xs * p_rated / 100, xs * q_rated / 100 + v**2) / v
    return 100 * sqrt((v * excitation) ** 2 - (q / 100 * xs + v**2) ** 2) / xs


@pytest.mark.parametrize("mvar", [-55, -40, -20, 0, 30, 40, 50])
def test_each_part_of_the_capability_curve_binds_and_holds(solve, one_bus, mvar):
    unit = "{id: 1, q_mvar: [-60, 99], capability: {s_mva: 80, xs_pu: 1.25}}"
    run = solve(f"{one_bus}buses: [{{bus: 1, load_mvar: {mvar}}}]\ngenerators: [{unit}]")
    assert cell(run.generators, "p_mw", id=1) == approx(thesis_limit(mvar), abs=1e-4)
    assert cell(run.generators, "p_limit_mw", id=1) == approx(thesis_limit(mvar), abs=1e-4)


def test_a_far_reactive_minimum_does_not_cut_into_the_armature_circle():
    assert Capability(1, 1, 0.9).active_limit(np.array(-0.3), np.array(1), q_min=-10) == approx(sqrt(0.91))


@pytest.mark.parametrize(
    ("keys", "where"),
    [
        ("generators: [{id: 1, ramp_mw: 10}]", "the ramp limit of unit 1 (bus 1) in period 2"),
        ("generators: [{id: 1, ramp_mw: 60, initial_mw: 0}]", "the ramp limit of unit 1 (bus 1) in period 1"),
        ("generators: [{id: 1, capability: {s_mva: 120}}]", "the capability curve of unit 1 (bus 1) in period 2"),
        ("limits: {emissions: [{max: 299.99}]}", "the emission limit of system in period 2"),
    ],
)
def test_the_check_holds_a_schedule_to_its_limits(write, one_bus, keys, where):
    free, limited = (load_study(write(one_bus + "demand: {profile: [1, 1.5]}\n" + more)).network for more in ("", keys))
    problem = Problem(free, {"cost": 1.0})
    violation = check(replace(problem, network=limited), Direct(Settings()).solve(problem).point)
    assert (violation.passes, violation.where) == (False, where)


def test_outages_equal_elements_out_of_service_in_pandapower(solve, tmp_path):
    net = pn.case30()
    net.gen.loc[net.gen.bus == 22, "in_service"] = False
    net.line.loc[(net.line.from_bus == 1) & (net.line.to_bus == 3), "in_service"] = False
    pp.runopp(net, numba=False)
    outages = "outages: {generators: [{bus: 22}], branches: [{between: [3, 1]}]}"
    assert solve(f"case: pandapower:case30\nscenario: economic\n{outages}").cost == approx(net.res_cost, rel=1e-5)


def test_an_outage_that_cuts_off_load_says_so(write):
    result = run_study(write("case: ieee30\nscenario: losses\noutages: {branches: [{between: [25, 26]}]}"))
    assert "No generation reaches bus 26: left out, with 3.5 MW of load not served." in result.notes


def test_an_outage_that_strands_a_unit_or_splits_the_network_says_so(write):
    stranded = run_study(write("case: pourakbari2015/ieee30\nscenario: losses\noutages: {branches: [{id: L12-13}]}"))
    assert stranded.ok and "The outage cuts bus 13 off from all load: left out." in stranded.notes
    split = run_study(
        write("case: ieee14\nscenario: losses\noutages: {branches: [{id: L4-7}, {id: L4-9}, {id: L5-6}]}")
    )
    assert "splits the network into 2 islands" in split.notes[0]


def test_the_118_bus_schedule_with_every_limit(solve):
    run = solve("case: pourakbari2015/ieee118_limited\nscenario: economic")
    assert run.cost == approx(914603.35, rel=1e-6)
    assert column(run.emission_limits, "period", binding=True) == [4]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("demand: {profile: [1, 1], periods: 3}", "the profile has 2 periods, but 'periods' is 3"),
        ("demand: {profile_p: [1, 1], profile_q: [1]}", "'profile_q' has 1 periods, but 'profile_p' has 2"),
        ("demand: {profile: [1, 1, {bus: 1, scale: 2}]}", "the profile of bus 1 has 1 periods, but the profile has 2"),
        ("demand: {profile: [{period: 1, scale: 1}, {period: 3, scale: 1}]}", "the profile lacks period 2"),
        ("demand: {profile: []}", "demand.profile: should have at least 1"),
        ("demand: {profile: [1, -1]}", "demand.profile[2]: should be greater than or equal to 0"),
        ("demand: {profile: [{bus: 5, scale: 1}]}", "there is no bus 5"),
        ("limits: {emissions: [{max: [1, 2]}]}", "max: has 2 values, but the demand has 1 periods"),
        ("limits: {emissions: [{buses: [1, 99], max: 1}]}", "emissions[1].buses: there is no bus 99"),
        ("limits: {emissions: [{buses: [north], max: 1}]}", "buses: there is no bus 'north'"),
        ("limits: {emissions: [{buses: [1.5], max: 1}]}", "buses: should be bus numbers"),
        ("limits: {emissions: [{pollutant: co, max: 1}]}", "no unit emits 'co'; did you mean 'co2'?"),
        ("limits: {emissions: [{max: 1}, {max: 2}]}", "emissions[2]: repeats"),
        ("limits: {emissions: [{max: -1}]}", "max: should be greater than or equal to 0"),
        ("generators: [{id: 1, ramp_mw: -5}]", "ramp_mw: should be greater than or equal to 0"),
        ("generators: [{id: 1, initial_mw: 5}]", "initial_mw has no effect on unit 1"),
        ("outages: {generators: [{id: 1}, {id: 2}]}", "no unit that can generate is in service"),
    ],
)
def test_bad_schedules(refusal, one_bus, keys, message):
    assert message in refusal(one_bus + keys)
