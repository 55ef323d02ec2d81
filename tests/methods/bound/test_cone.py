"""The cone relaxation: never above the optimum, equal to it where theory says so, and honest about what it shows."""

import json
import random
from dataclasses import dataclass, replace
from math import cos, inf, radians, sin
from types import SimpleNamespace

import numpy as np
import pandapower as pp
import pytest
from conftest import ROOT
from random_nets import random_net

from opfstudy import load_study, run_study
from opfstudy.features.interfaces.data import Interface, Interfaces, Term
from opfstudy.features.ramps.data import Ramps
from opfstudy.grid.curves import Piecewise, Smooth
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.methods.bound import relaxation, verdict
from opfstudy.methods.bound.relaxation import ConeBound, refusals, relax
from opfstudy.model.cone.under_curves import CurveRange, convex_under
from opfstudy.model.terms.shedding.data import Shedding
from opfstudy.solvers import clarabel
from opfstudy.solvers.clarabel import DualBound

BOUND = {"solver": {"bound": "soc"}}
CHEAP = {"bus": 1, "p_mw": [0, 200], "q_mvar": [-150, 150], "cost": {"linear": 10}}
DEAR = {"bus": 2, "p_mw": [0, 200], "q_mvar": [-150, 150], "cost": {"linear": 30}}
LINE = {"between": [1, 2], "r_pu": 0.02, "x_pu": 0.1, "b_pu": 0.04}


def two_buses(cheap=None, dear=None, line=None, **keys):
    """A cheap unit sends power to a load, beside which stands a dear one."""
    return {
        "buses": [{"bus": 1, "base_kv": 100}, {"bus": 2, "base_kv": 100, "load_mw": 100, "load_mvar": 30}],
        "branches": [LINE | (line or {})],
        "generators": [CHEAP | (cheap or {}), DEAR | (dear or {})],
        "scenario": "economic",
    } | keys


def limited(**limit):
    return two_buses(limits={"branches": [{"between": [1, 2]} | limit]})


@pytest.fixture
def saved(write):
    return lambda study: write(json.dumps(study))


@pytest.fixture
def run(saved):
    return lambda study: run_study(saved(study | BOUND)).runs[-1]


def bound_of(path):
    """The relaxation's own figure. The one that a run reports is cut off at the objective, which would hide a fault."""
    study = load_study(path)
    bound = relax(Problem(study.network, {study.file.scenario.quantity: 1.0})).bound
    assert bound.proven
    return bound.value * study.network.period_hours


def optimum_of(path):
    (run,) = run_study(path).runs
    assert run.solved, run.message
    return run.details["objective"]


@pytest.mark.parametrize(
    ("case", "gap"),
    [
        ("case3_lmbd__sad", 3.75),
        ("case5_pjm", 14.55),
        ("case24_ieee_rts__api", 7.48),
        ("case30_as__sad", 7.88),
        ("case89_pegase", 0.75),
        ("case118_ieee__sad", 8.17),
    ],
)
def test_the_gap_is_that_of_the_pglib_baseline(run, case, gap):
    """The baseline rounds its gaps up."""
    found = run({"case": f"pglib:{case}", "scenario": "economic"})
    assert found.status == "optimal" and found.details["bound_proven"] is True
    assert gap - 0.01 < 100 * found.details["gap"] <= gap + 0.005
    assert found.details["bound"] == pytest.approx(found.cost * (1 - found.details["gap"]))


RADIAL = {
    "no limit": two_buses(),
    "MVA": limited(max_mva=60),
    "MW": limited(max_mw=60),
    "current": limited(max_ka=0.3),
    "loss": limited(max_loss_mw=0.5),
    "angle": limited(angle_deg=[-20, 2]),
    "reversed parallel": two_buses(
        branches=[LINE, LINE | {"between": [2, 1], "x_pu": 0.3, "ratio": 1.04, "shift_deg": 3}],
        limits={"branches": [{"between": [2, 1], "circuit": 2, "angle_deg": [-1.5, 25]}]},
    ),
    "angle beyond 90 degrees": two_buses(
        line={"shift_deg": 150, "ratio": 0.95}, limits={"branches": [{"between": [1, 2], "angle_deg": [100, 152]}]}
    ),
    "tap": two_buses(
        cheap={"vm_pu": 0.95}, dear={"q_mvar": [0, 0]}, controls={"taps": [{"between": [1, 2], "ratio": [0.93, 1.2]}]}
    ),
    "shifter": two_buses(
        controls={"taps": [{"between": [1, 2], "shift_deg": [-2, 7]}]},
        limits={"branches": [{"between": [1, 2], "angle_deg": [-30, 0.5]}]},
    ),
    "shunt": two_buses(dear={"q_mvar": [0, 0]}, controls={"shunts": [{"bus": 2, "mvar": [-20, 10]}]}),
    "injecting shunt": two_buses(
        dear={"q_mvar": [0, 0]}, controls={"shunts": [{"bus": 2, "mvar": [-20, 10], "model": "injection"}]}
    ),
    "fixed shunt": two_buses(buses=[{"bus": 1}, {"bus": 2, "load_mw": 100, "shunt_mw": 4, "shunt_mvar": -15}]),
    "parabola": two_buses(cheap={"cost": {"quadratic": 0.2, "linear": 5, "constant": 70}}),
    "offer": two_buses(cheap={"cost": {"points": [[0, 0], [40, 400], [80, 1400], [200, 7000]]}}),
    "DC line losses": two_buses(
        dear={"p_mw": [0, 0]}, dc_lines=[{"between": [1, 2], "p_mw": [0, 40], "loss_percent": 2}], scenario="losses"
    ),
    "losses": two_buses(dear={"p_mw": [0, 30]}, scenario="losses"),
    "reactive": two_buses(dear={"p_mw": [0, 30]}, scenario="reactive"),
    "emission": two_buses(
        cheap={"emissions": {"nox": {"quadratic": 0.02}, "so2": {"linear": 1}}},
        dear={"emissions": {"nox": {"linear": 3}}},
        scenario="emission",
    ),
    "half hours": two_buses(
        cheap={"ramp_mw": 20, "initial_mw": 40}, demand={"profile": [0.7, 1, 0.8], "period_h": 0.5}
    ),
    "cyclic store": two_buses(
        cheap={"p_mw": [0, 80]},
        storage=[{"bus": 2, "power_mw": 30, "energy_mwh": 50, "standing_loss": 0.1, "inflow_mw": 2}],
        demand={"profile": [1.1, 0.5, 0.9], "period_h": 0.5},
    ),
}


@pytest.mark.parametrize("name", RADIAL)
def test_on_a_radial_network_the_bound_is_the_optimum(saved, name):
    path = saved(RADIAL[name])
    assert bound_of(path) == pytest.approx(optimum_of(path), rel=2e-6)


def test_the_bound_by_hand(run):
    """At 1 pu and 3 degrees, the line takes g (1 - cos) + b sin and delivers b sin - g (1 - cos)."""
    held = {"vm_pu": 1}
    study = two_buses(held, held, {"b_pu": 0}, limits={"branches": [{"between": [1, 2], "angle_deg": [-3, 3]}]})
    g, b = 0.02 / 0.0104, 0.1 / 0.0104
    lost, carried = 100 * g * (1 - cos(radians(3))), 100 * b * sin(radians(3))
    found = run(study)
    assert found.details["bound"] == pytest.approx(10 * (carried + lost) + 30 * (100 - carried + lost), rel=1e-6)
    assert "The cone relaxation proves that the objective cannot be below" in found.message
    assert "relaxes" not in found.message


@pytest.mark.parametrize(
    ("feature", "bound"),
    [
        ("availability", 2400),
        ("capability_curves", 2800),
        ("dc_lines", 2300),
        ("emission_limits", 2400),
        ("interfaces", 3200),
        ("prices", 3600),
        ("ramps", 2400),
        ("reserves", 2400),
        ("storage", 1840),
        ("zones_and_fuels", 1600),  # the cheap unit serves all 160 MWh from within its zone
    ],
)
def test_each_example_of_a_feature_has_the_bound_worked_out_in_it(feature, bound):
    assert bound_of(ROOT / "opfstudy/features" / feature / "example.yaml") == pytest.approx(bound, rel=1e-6)


def random_cost(rng):
    plain = {"linear": rng.uniform(10, 30), "constant": rng.uniform(0, 50)}
    return rng.choice(
        [
            plain | {"quadratic": 0.05},
            plain | {"quadratic": -0.02},
            plain | {"quadratic": 0.1, "cubic": -0.0004},
            plain | {"quadratic": 0.02, "valve_amplitude": 40, "valve_rate": 0.05},
            {"points": [[0, 0], [50, 700], [150, 3500]]},
            {"points": [[0, 0], [50, 1200], [150, 2500]]},
        ]
    )


def random_study(seed):
    """A meshed network of four buses, with some of every control, limit and feature."""
    rng = random.Random(seed)
    ends = [rng.sample(pair, 2) for pair in ([1, 2], [2, 3], [3, 4], [4, 1], [1, 3], [1, 3])]
    branches = [{"between": pair, "r_pu": rng.uniform(0.01, 0.05), "x_pu": rng.uniform(0.1, 0.2)} for pair in ends]
    branches[5] |= {"ratio": rng.uniform(0.97, 1.03), "shift_deg": rng.uniform(-2, 2), "b_pu": 0.05}
    units = [
        {"bus": bus, "p_mw": [0, 150], "q_mvar": [-60, 80], "cost": random_cost(rng)}
        | {"emissions": {"nox": {"linear": rng.uniform(1, 2), "exp_scale": 1, "exp_rate": 0.02}}}
        for bus in (1, 2, 3)
    ]
    units[0] |= rng.choice([{"vm_pu": 1.03}, {"capability": {"s_mva": 70, "xs_pu": 2}}, {"ramp_mw": 15}])
    units[1] |= rng.choice([{}, {"prohibited_mw": [[30, 70]]}, {"availability": 0.4}])
    tap = rng.choice([{"ratio": [0.9, 1.1]}, {"shift_deg": [-3, 8]}, {"ratio": [0.98, 1.1], "shift_deg": [-6, 1]}])
    limits = [{"max_mva": 45}, {"max_mw": 40}, {"max_ka": 0.25}, {"max_loss_mw": 0.6}, {"angle_deg": [-2, 5]}]
    limits += [{"angle_deg": [-100, 3]}, {"angle_deg": [-3, 200]}]
    devices = [
        {"storage": [{"bus": 4, "power_mw": 20, "energy_mwh": 30, "charge_efficiency": 0.9}]},
        {"dc_lines": [{"between": [2, 4], "p_mw": [-20, 25], "loss_percent": 3, "q_to_mvar": [-5, 5]}]},
        {"reserves": [{"bus": 3, "min_mw": 60}]},
    ]
    return {
        "buses": [{"bus": bus, "base_kv": 100, "load_mw": rng.uniform(20, 45), "load_mvar": 10} for bus in range(1, 5)],
        "branches": branches,
        "generators": units,
        "controls": {"taps": [{"between": rng.choice(ends[:4])} | tap], "shunts": [{"bus": 4, "mvar": [-5, 15]}]},
        "limits": {
            "branches": [{"between": pair, "circuit": 1} | rng.choice(limits) for pair in ends[:5]],
            "emissions": [{"max": 300}],
        },
        "demand": {"profile": rng.choice([[1], [0.8, 1]])},
        "scenario": rng.choice(["economic", "economic", "economic", "emission", "losses", "reactive"]),
    } | rng.choice(devices)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_is_never_above_a_checked_point(saved, seed):
    path = saved(random_study(seed))
    optimum = optimum_of(path)
    assert bound_of(path) <= optimum + 1e-6 * abs(optimum)


def test_the_bound_is_close_under_the_optimum_of_a_pandapower_net(saved, tmp_path):
    pp.to_json(random_net(0), str(tmp_path / "net.json"))
    path = saved({"case": "net.json", "scenario": "economic"})
    optimum = optimum_of(path)
    assert optimum - 0.05 * abs(optimum) < bound_of(path) <= optimum + 1e-6 * abs(optimum)


def test_a_reactive_cost_and_a_fixed_power_factor_are_held(saved):
    """The load must take 5 MW, and so 2.5 Mvar. The cheap unit gives all 32.5 Mvar, for 1000 · 0.325² and a little."""
    network = load_study(saved(two_buses(line={"r_pu": 0, "x_pu": 1e-4, "b_pu": 0}))).network
    cheap, dear = network.generators
    unit = replace(cheap, reactive_cost=Smooth((0, 0, 1000)))
    load = replace(dear, p=Range(-0.2, -0.05), cost=None, q_per_p=0.5)
    bound = relax(Problem(replace(network, generators=(unit, load)), {"cost": 1.0})).bound
    assert bound.value == pytest.approx(10 * 105 + 1000 * 0.325**2, abs=0.1)


def test_the_field_limit_is_taken_at_the_lowest_voltage(saved):
    """At 0.9 pu the field's circle lies about -81 Mvar, and passes through the rated 80 MW and 60 Mvar."""
    machine = {"capability": {"s_mva": 100, "xs_pu": 1, "power_factor": 0.8}, "q_mvar": [70, 150]}
    output = np.sqrt(80**2 + (60 + 81) ** 2 - (70 + 81) ** 2)
    assert bound_of(saved(two_buses(machine, line={"r_pu": 0}))) == pytest.approx(10 * output + 30 * (100 - output))


def test_an_interface_that_counts_an_angle_is_dropped_by_name(saved):
    network = load_study(saved(two_buses(line={"r_pu": 0}))).network
    interface = Interface("lag", (Term("output", 1, 1.0), Term("angle", 2, 20.0)), Range(-inf, 0.1))
    found = relax(Problem(network.with_feature(Interfaces((interface,))), {"cost": 1.0}))
    assert found.bound.value == pytest.approx(1000) and found.relaxed == ["the interface 'lag'"]


CURVES = {
    "cubic": [CurveRange(Range(-1, 2), [Smooth((3, 1, -2, 1.5))])],
    "concave": [CurveRange(Range(0, 2), [Smooth((0, 5, -1))])],
    "exponential": [CurveRange(Range(0.1, 1.5), [Smooth((1, -2), exp_scale=0.01, exp_rate=5), Smooth((0, 0, 1))])],
    "valve points": [CurveRange(Range(0.2, 2), [Smooth((0, 1, 2), valve_amplitude=3, valve_rate=9, valve_origin=0.2)])],
    "offer": [CurveRange(Range(0, 2), [Piecewise(((0, 0), (0.5, 3), (1.2345, 3.1), (2, 9)))])],
    "fuels": [
        CurveRange(Range(0, 0.7), [Smooth((4, 1, 3))]),
        CurveRange(Range(0.7, 1), []),
        CurveRange(Range(1.5, 2), [Smooth((2,))]),
    ],
}


@pytest.mark.parametrize("name", CURVES)
def test_the_lines_lie_under_a_curve_and_each_nearly_touches_it(name):
    slopes, intercepts = np.transpose(convex_under(CURVES[name]).lines)
    room = []
    for within, curves in CURVES[name]:
        outputs = np.linspace(*within, 20_001)
        values = sum((curve(outputs) for curve in curves), np.zeros_like(outputs))
        room.append((values[:, None] - np.outer(outputs, slopes) - intercepts).min(axis=0))
    least_room = np.min(room, axis=0)
    assert least_room.min() >= -1e-12 and least_room.max() < 5e-3


def test_the_proven_bound_takes_the_place_of_that_of_interval_branching(run):
    found = run(two_buses({"prohibited_mw": [[50, 120]]}, line={"r_pu": 0}))
    assert found.cost == pytest.approx(2000) and found.details["nodes"] > 0
    assert (found.details["bound"], found.details["gap"]) == pytest.approx((1000, 0.5))
    assert found.details["bound_proven"] is True
    assert "in place of the search's own. It also relaxes zones, fuels" in found.message


@pytest.mark.parametrize(
    ("study", "name"),
    [
        (limited(angle_deg=[-200, 2]), "angle limits that span more than 180 degrees"),
        (two_buses({"cost": {"linear": 10, "quadratic": -0.01}}), "the cost curve of unit 1 (bus 1)"),
        (two_buses({"capability": {"s_mva": 80}}), "the field limits of capability curves"),
        (two_buses(controls={"shunts": [{"bus": 2, "mvar": [0, 10], "step": 5}]}), "stepped controls"),
        (RADIAL["cyclic store"], "the rule that a store does not charge and discharge at once"),
    ],
)
def test_what_is_relaxed_is_named(run, study, name):
    assert f"It also relaxes {name}." in run(study).message


def test_a_long_linked_schedule_is_bounded_in_stretches(saved, monkeypatch):
    """The cheap unit can give 30, 50, 70 and 90 MW. Cut after two periods, it is free to give 100 in the last two."""
    path = saved(two_buses({"ramp_mw": 20}, line={"r_pu": 0}, demand={"profile": [0.3, 1, 1, 1]}))
    assert bound_of(path) == pytest.approx(10 * 240 + 30 * 90)
    monkeypatch.setattr(relaxation, "MOST_AT_ONCE", 10)
    found = relax(Problem(load_study(path).network, {"cost": 1.0}))
    assert found.bound.value == pytest.approx(10 * 280 + 30 * 50)
    assert found.relaxed == ["the links between stretches of 2 periods"]


TOO_WEAK = two_buses(dear={"p_mw": [0, 20]}, limits={"branches": [{"between": [1, 2], "max_mva": 50}]})


def test_an_infeasible_relaxation_is_a_proof(run, saved):
    assert "no proof" in run_study(saved(TOO_WEAK)).runs[0].message
    found = run(TOO_WEAK)
    assert found.status == "infeasible" and "bound" not in found.details
    assert found.message.startswith("The study is infeasible, which the cone relaxation proves.")
    assert "no proof" not in found.message and "branch 1-2 needs" in found.message


def test_a_feasible_relaxation_proves_no_infeasibility(run):
    """The unit must give 5 MW more than the load takes. Only the relaxed line can waste so much."""
    found = run(two_buses({"p_mw": [105, 200]}, {"q_mvar": [30, 30]}))
    assert found.status == "infeasible" and "no proof" in found.message
    assert found.details["bound"] == pytest.approx(1050) and "gap" not in found.details


def test_inexact_multipliers_only_lower_the_bound(saved, monkeypatch):
    path, solved = saved(RADIAL["MVA"]), clarabel._solved
    optimum = optimum_of(path)

    def inexact(*arguments):
        return SimpleNamespace(status="AlmostSolved", z=1.01 * np.array(solved(*arguments).z))

    monkeypatch.setattr(clarabel, "_solved", inexact)
    assert 0.9 * optimum < bound_of(path) <= optimum


@pytest.mark.parametrize(("units", "proven"), [(1, True), (2, False)])
def test_reduced_accuracy_is_a_proof_only_if_every_variable_is_limited(saved, monkeypatch, units, proven):
    """One unit with no limits can give only what its bus takes. Two can trade reactive power without end."""
    solved = clarabel._solved
    monkeypatch.setattr(clarabel, "_solved", lambda *given: SimpleNamespace(status="AlmostSolved", z=solved(*given).z))
    network = load_study(saved(two_buses())).network
    unit = replace(network.generators[0], p=Range(0, inf), q=Range(-inf, inf))
    network = replace(network, generators=tuple(replace(unit, id=n) for n in range(units)))
    assert relax(Problem(network, {"cost": 1.0})).bound.proven is proven


def test_out_of_time_there_is_no_bound(saved):
    network = load_study(saved(two_buses())).network
    assert relax(Problem(network, {"cost": 1.0}), seconds=0).bound == (-inf, False, "reached the time limit")


@pytest.mark.parametrize(
    "bound", [DualBound(-inf, False, "reached the time limit"), DualBound(inf, True), DualBound(2000, True)]
)
def test_no_bound_is_reported_that_is_missing_or_contradicts_a_checked_point(run, monkeypatch, bound):
    monkeypatch.setattr(verdict, "relax", lambda problem, seconds: ConeBound(bound, []))
    found = run(two_buses())
    assert found.status == "optimal" and found.details["bound_proven"] is False and "bound" not in found.details
    assert found.details["warnings"][0].startswith("The cone relaxation gave no bound")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"formulation": "dc"}, "has the formulation 'dc'"),
        ({"scenario": "loadability"}, "and not 'loadability'"),
        ({"scenario": "contingency"}, "and not 'contingency'"),
        ({"scenario": {"kind": "economic", "maximise": True}}, "cannot honour 'maximise'"),
        ({"generators": [{"bus": 1, "cost": {"cubic": 0.001}}]}, "needs a finite 'p_mw' for unit 1"),
    ],
)
def test_what_has_no_bound_is_refused_when_the_study_is_loaded(refusal, keys, cause):
    assert cause in refusal(json.dumps(two_buses() | keys | BOUND))


def test_a_feature_that_it_does_not_know_is_refused(saved):
    @dataclass(frozen=True)
    class Boosters(Ramps):
        title = "boosters"

    network = load_study(saved(two_buses())).network
    assert list(refusals(replace(network, features=(Boosters(),)), ["cost"])) == ["cannot take boosters"]
    with pytest.raises(ValueError, match="cannot take load shedding"):
        relax(Problem(network.with_feature(Shedding()), {"cost": 1.0}))
