"""The check, on a point that is worked out by hand: each limit, on each side, is broken by a known amount.

Bus 1 at 1 pu feeds bus 2 through a line of 0.1 + 0.2j pu. The line carries no current in the first period. In the
second it carries 0.4 - 0.3j, so that bus 2 is at 0.9 - 0.05j, 0.4 + 0.3j enters the line, and 0.375 + 0.25j leaves it.
"""

from dataclasses import replace
from math import atan2, hypot, inf, nan

import numpy as np
import pytest
from pytest import approx

from opfstudy.features.capability_curves.data import Capability, CapabilityCurves, CapabilityLine, UnitCapability
from opfstudy.features.emission_limits.data import EmissionLimit, EmissionLimits
from opfstudy.features.ramps.data import Ramp, Ramps
from opfstudy.features.reserves.data import Reserve, Reserves
from opfstudy.features.stepped_controls.data import Control, SteppedControls
from opfstudy.features.zones_and_fuels.data import Operation, ZonesAndFuels
from opfstudy.grid.check import Inspection, check
from opfstudy.grid.curves import Smooth
from opfstudy.grid.elements import Branch, Bus, Generator
from opfstudy.grid.formulations import reduced
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import FREE, Range
from opfstudy.model.terms.budgets.data import Budget, Budgets
from opfstudy.model.terms.growth.data import Growth
from opfstudy.model.terms.shedding.data import Shedding

V2, A2 = hypot(0.9, 0.05), atan2(-0.05, 0.9)
NETWORK = Network(
    100.0,
    buses=(Bus(1, Range(0.5, 1.5), reference=0.0), Bus(2, Range(0.5, 1.5), load=0.375 + 0.25j)),
    generators=(Generator("g", 1, Range(0, 1), FREE, cost=Smooth((0, 10)), emissions={"nox": Smooth((0, 50))}),),
    branches=(Branch("b", 1, 2, 0.1 + 0.2j),),
    profile=(0j, 1 + 1j),
    period_hours=2.0,
)
POINT = Point(
    vm=np.array([[1, 1], [1, V2]]),
    va=np.array([[0, 0], [0, A2]]),
    susceptance=np.zeros((2, 2)),
    p=np.array([[0], [0.4]]),
    q=np.array([[0], [0.3]]),
    ratio=np.ones((2, 1)),
    shift=np.zeros((2, 1)),
)
UNIT, LINE = "unit g (bus 1)", "branch 1-2"
CURVE = f"capability curve of {UNIT}"


def assert_broken(problem, point, size, where):
    violation = check(problem, point)
    assert (violation.passes, violation.size, violation.where) == (False, approx(size), f"the {where}")


def test_the_point_passes():
    assert check(Problem(NETWORK, {}), POINT).size < 1e-15


@pytest.mark.parametrize(
    ("table", "change", "size", "where"),
    [
        ("buses", {"voltage": Range(0.95, 1.5)}, 0.95 - V2, "voltage limit of bus 2 in period 2"),
        ("buses", {"voltage": Range(0.5, 0.98)}, 0.02, "voltage limit of bus 2 in period 1"),
        ("buses", {"susceptance": Range(0.1, 0.2)}, 0.1, "shunt range of bus 2 in period 1"),
        ("buses", {"load": 0.385 + 0.25j}, 0.01, "active power balance of bus 2 in period 2"),
        ("buses", {"load": 0.365 + 0.25j}, 0.01, "active power balance of bus 2 in period 2"),
        ("buses", {"load": 0.375 + 0.26j}, 0.01, "reactive power balance of bus 2 in period 2"),
        ("buses", {"load": 0.375 + 0.24j}, 0.01, "reactive power balance of bus 2 in period 2"),
        ("generators", {"p": Range(0, 0.3)}, 0.1, f"active limit of {UNIT} in period 2"),
        ("generators", {"p": Range(0.1, 1)}, 0.1, f"active limit of {UNIT} in period 1"),
        ("generators", {"q": Range(-1, 0.2)}, 0.1, f"reactive limit of {UNIT} in period 2"),
        ("generators", {"held_voltage": 1.02}, 0.02, "voltage limit of bus 1 in period 1"),
        ("generators", {"q_per_p": 0.5}, 0.1, f"power factor of {UNIT} in period 2"),
        ("generators", {"q_per_p": 1.0}, 0.1, f"power factor of {UNIT} in period 2"),
        ("branches", {"max_apparent": 0.4}, 0.1, f"MVA limit of {LINE} in period 2"),
        ("branches", {"max_active": 0.3}, 0.1, f"MW limit of {LINE} in period 2"),
        ("branches", {"max_current": (0.4, inf)}, 0.1, f"current limit of {LINE} in period 2"),
        ("branches", {"max_current": (inf, 0.4)}, 0.1, f"current limit of {LINE} in period 2"),
        ("branches", {"max_loss": 0.02}, 0.005, f"loss limit of {LINE} in period 2"),
        ("branches", {"angle": Range(-1, 0.01)}, -A2 - 0.01, f"angle limit of {LINE} in period 2"),
        ("branches", {"ratio_range": Range(1.1, 1.2)}, 0.1, f"tap range of {LINE} in period 1"),
        ("branches", {"shift_range": Range(0.1, 0.2)}, 0.1, f"phase shift range of {LINE} in period 1"),
    ],
)
def test_each_limit_of_an_element(table, change, size, where):
    *others, last = getattr(NETWORK, table)
    network = replace(NETWORK, **{table: (*others, replace(last, **change))})
    assert_broken(Problem(network, {}), POINT, size, where)


@pytest.mark.parametrize("limit", ["max_apparent", "max_active"])
def test_a_rating_holds_at_the_to_end_too(limit):
    backwards = Branch("b", 2, 1, 0.1 + 0.2j, **{limit: 0.1})
    size = {"max_apparent": 0.4, "max_active": 0.3}[limit]
    assert check(Problem(replace(NETWORK, branches=(backwards,)), {}), POINT).size == approx(size)


def test_a_mw_limit_holds_against_the_direction_of_a_dc_branch():
    network = reduced(replace(NETWORK, branches=(Branch("b", 2, 1, 0.2j, max_active=0.3),)), "dc")
    point = replace(
        POINT, vm=np.ones((2, 2)), va=np.array([[0, 0], [0, -0.075]]), p=np.array([[0], [0.375]]), q=0 * POINT.q
    )
    assert_broken(Problem(network, {}), point, 0.075, "MW limit of branch 2-1 in period 2")


@pytest.mark.parametrize(
    ("feature", "size", "where"),
    [
        (Ramps({"g": Ramp(Range(-1, 0.15))}), 0.1, f"ramp limit of {UNIT} in period 2"),
        (Ramps({"g": Ramp(Range(-0.1, 1), initial=0.5)}), 0.3, f"ramp limit of {UNIT} in period 1"),
        (Reserves((Reserve("", frozenset({1}), (0.7,), unit="g"),)), 0.1, "reserve of unit g in period 2"),
        (Reserves((Reserve("all", None, (0, 0.65)),)), 0.05, "reserve of all in period 2"),
        (ZonesAndFuels({"g": Operation(zones=(Range(0.35, 0.6),))}), 0.05, f"operating zones of {UNIT} in period 2"),
        (CapabilityCurves({"g": UnitCapability(lines=(CapabilityLine(0.6, 0.8, 0.4),))}), 0.08, f"{CURVE} in period 2"),
        (CapabilityCurves({"g": UnitCapability(Capability(0.45, 1, 0.6))}), 0.05, f"{CURVE} in period 2"),
        (EmissionLimits((EmissionLimit("all", None, (16,), "nox"),)), 4 / 16, "emission limit of all in period 2"),
        (Budgets({"cost": Budget(most=6, size=4)}), 2 / 4, "budget of cost"),
    ],
)
def test_each_limit_of_a_feature(feature, size, where):
    """The second period emits 20 an hour and costs 4 an hour, for two hours."""
    assert_broken(Problem(NETWORK.with_feature(feature), {}), POINT, size, where)


@pytest.mark.parametrize("lowest", [-0.03, -0.07])
def test_the_steps_of_a_shunt(lowest):
    near, far = NETWORK.buses
    network = replace(NETWORK, buses=(near, replace(far, susceptance=Range(lowest, 1))))
    stepped = network.with_feature(SteppedControls({Control("susceptance", 2): 0.1}))
    assert_broken(Problem(stepped, {}), POINT, 0.03, "steps of bus 2 in period 1")


def test_the_steps_of_a_tap():
    network = replace(NETWORK, branches=(replace(NETWORK.branches[0], ratio_range=Range(0.96, 1.2)),))
    stepped = network.with_feature(SteppedControls({Control("ratio", "b"): 0.1}))
    assert_broken(Problem(stepped, {}), POINT, 0.04, f"steps of {LINE} in period 1")


def test_the_balance_of_the_whole():
    one = replace(POINT, p=np.array([[0], [0.385]]), q=0 * POINT.q)
    assert_broken(Problem(reduced(NETWORK, "balance"), {}), one, 0.01, "active power balance of the system in period 2")


@pytest.mark.parametrize("turn", [0.1, -0.1])
def test_the_reference_angle(turn):
    assert_broken(Problem(NETWORK, {}), replace(POINT, va=POINT.va + turn), 0.1, "reference angle of bus 1 in period 1")


def test_a_reference_angle_need_not_be_zero():
    near, far = NETWORK.buses
    network = replace(NETWORK, buses=(replace(near, reference=0.1), far))
    assert check(Problem(network, {}), replace(POINT, va=POINT.va + 0.1)).passes


@pytest.mark.parametrize("q", [0.4, -0.4])
def test_a_grown_load_keeps_its_power_factor_on_either_side(q):
    """At 0.8, a load of 0.4 may have a reactive part of 0.3. A bus with only reactive load has no such limit."""
    buses = (Bus(1, FREE, load=complex(0.2, q / 4)), Bus(2, FREE, load=0.5j))
    network = Network(100.0, buses, NETWORK.generators)
    point = replace(POINT.rows([0]), ratio=np.ones((1, 0)), shift=np.ones((1, 0)))
    point = replace(point, feature_variables={"added_p": np.array([[0.2, 0]]), "added_q": np.array([[0.75 * q, 0]])})
    inspection = Inspection(Problem(network.with_feature(Growth(0.8)), {}), point)
    found = {excess.limit: excess.sizes for excess in inspection.residuals}
    assert found["power factor limit"][0] == approx([0.1, 0])


def with_added(added, *features):
    """The same flow in one period, with part of the load at bus 2 written as added to it, or as shed from it."""
    near, far = NETWORK.buses
    network = replace(NETWORK, buses=(near, replace(far, load=far.load - added)), profile=())
    parts = {"added_p": added.real, "added_q": added.imag, "shed": -added.real}
    point = replace(POINT.rows([1]), feature_variables={name: np.array([[0, value]]) for name, value in parts.items()})
    return Problem(network.with_features(features), {}), point


def test_loads_move_only_as_the_problem_lets_them():
    assert_broken(*with_added(0.1 + 0j), 0.1, "active power balance of bus 2")
    assert_broken(*with_added(0.1j), 0.1, "reactive power balance of bus 2")
    assert check(*with_added(0.075 + 0.25j, Growth(0.8))).passes
    assert_broken(*with_added(0.075 + 0.25j, Growth(1.0)), 0.25, "power factor limit of bus 2")
    assert_broken(*with_added(-0.1 + 0j, Growth(0.8)), 0.1, "load of bus 2")
    assert_broken(*with_added(-0.1j, Growth(0.1)), 0.1, "load of bus 2")
    assert check(*with_added(-0.375 - 0.25j, Shedding())).passes
    assert_broken(*with_added(-0.375 + 0j, Shedding()), 0.125, "reactive power balance of bus 2")
    assert_broken(*with_added(-0.125 - 0.25j, Shedding()), 0.125, "reactive power balance of bus 2")
    assert_broken(*with_added(0.075 + 0.05j, Shedding()), 0.075, "load of bus 2")


def test_no_more_is_shed_than_the_periods_own_load():
    network, zero = reduced(NETWORK, "balance"), np.zeros((2, 1))
    network = replace(network, generators=(replace(network.generators[0], p=FREE),))
    point = replace(
        POINT, p=np.array([[-0.1], [0.375]]), q=zero, feature_variables={"shed": np.array([[0, 0.1], [0, 0]])}
    )
    assert_broken(Problem(network.with_feature(Shedding()), {}), point, 0.1, "load of bus 2 in period 1")


@pytest.mark.parametrize(("miss", "passes"), [(0.9e-6, True), (1.1e-6, False), (nan, False)])
def test_the_tolerance_is_a_millionth(miss, passes):
    assert check(Problem(NETWORK, {}), replace(POINT, p=POINT.p + miss)).passes == passes


def test_the_worst_violation_is_named():
    point = replace(POINT, p=POINT.p + 0.01, q=POINT.q + 0.001)
    assert check(Problem(NETWORK, {}), point).size == approx(0.01)
