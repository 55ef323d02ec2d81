"""Each feature in each scenario that needs the AC network, against SCIP's global optimum or a flow of our own."""

from math import inf
from types import SimpleNamespace

import pytest
from conftest import cell, column
from pair_ac_oracle import INTACT, WITHOUT_C, AcOracle
from pair_flow import broken, cost, flow
from pairs import (
    COST_ONLY,
    FEATURES,
    HOURS,
    KEEPERS,
    MOST_TIES,
    MVAR_PER_MW,
    PLAN_HOURS,
    RANGES,
    REPORTED,
    WEIGHTS,
    drawn_in_ac,
    written,
)
from pytest import approx

from opfstudy import InputError, load_study, run_study

pytestmark = pytest.mark.slow

DISCRETE = ("commitment", "fuels", "steps", "valve points", "zones")
REFUSED = {
    "losses": ("shortage",),
    "reactive": ("commitment", "shortage"),
    "loadability": ("commitment", "shortage"),
    "tie-line-planning": (*DISCRETE, "DC lines", "shortage", "storage"),
    "secure in AC": (*DISCRETE, "branch schedules", "shortage"),
}
NAMED_AS = {"commitment": "unit commitment", "steps": "stepped controls", "branch schedules": "dated outages"}
ONLY_BEFORE_AN_OUTAGE = ("emission limits", "interfaces", "ramps", "reserves")
CLOSE = 1e-5


def taken_by(scenario):
    return [name for name in FEATURES if name not in REFUSED.get(scenario, ())]


def changed(data, **changes):
    return SimpleNamespace(**vars(data) | changes)


def first_data(scenario, suits, **changes):
    for seed in range(200):
        if suits(data := changed(drawn_in_ac(seed, scenario), **changes)):
            return data
    raise AssertionError("no data makes it bind")


def differs(best, other):
    return best < inf and abs(other - best) > 2e-3 * abs(best)


def binds(feature, data, optimum):
    """Whether `optimum(features, data)` changes without the feature. Steps must also be worse than finer ones."""
    best = optimum([feature], data)
    if best == inf or not differs(best, optimum([], data)):
        return False
    if feature != "steps":
        return True
    finer = [data.shifts[0] + n * data.step / 2 for n in range(5)]
    return best - optimum([feature], changed(data, shifts=finer)) > 10 * CLOSE * abs(best)


def least_cost(features, data, lines=INTACT, mvar=None):
    return AcOracle(features, "economic", data, lines, mvar).least("cost")


def solved(folder, feature, scenario, data):
    return run_study(written(folder, [feature], scenario, data))


def assert_optimal(run, feature):
    """A commitment in AC has no proof, and a search may stop at the solver's tolerances. The run then says so."""
    may_be_feasible = feature == "commitment" or run.details.get("gap", inf) < 1e-6
    assert run.status == "optimal" or (run.status == "feasible" and may_be_feasible), run.message


def paid(run):
    return run.cost + run.details.get("shortage_cost", 0)


def outputs(run):
    periods = sorted(set(column(run.generators, "period")))
    return [{row["id"]: row["p_mw"] for row in run.generators if row["period"] == period} for period in periods]


@pytest.mark.parametrize(("feature", "scenario"), [(name, each) for each, names in REFUSED.items() for name in names])
def test_a_refusal_names_the_feature(tmp_path, feature, scenario):
    path = written(tmp_path, [feature], scenario, drawn_in_ac(0, scenario))
    with pytest.raises(InputError) as caught:
        run_study(path)
    assert NAMED_AS.get(feature, feature) in str(caught.value).replace(str(path), "")


@pytest.mark.parametrize(
    ("feature", "scenario"), [(name, each) for each in ("losses", "reactive") for name in taken_by(each)]
)
def test_the_least_losses_and_reactive_output_equal_scip(tmp_path, feature, scenario):
    def optimum(features, data):
        return AcOracle(features, scenario, data).least(scenario)

    def suits(data):
        """Losses near zero could not be compared by their ratio."""
        return 0.1 < optimum([feature], data) < inf and (is_cost_only or binds(feature, data, optimum))

    is_cost_only = (feature, scenario) in COST_ONLY
    changes = {
        "commitment": {"loads": [2, 175]},  # below the middle unit's minimum
        "DC lines": {"loads": [90, 245]},  # the lines then lose more on the last MW than the DC line does
        "reserves": {"own_loads": [120, 10], "loads": [40, 165], "reserve": 100},  # the dear unit must export
    }
    data = first_data(scenario, suits, **changes.get(feature, {}))
    (run,) = solved(tmp_path, feature, scenario, data).runs
    assert_optimal(run, feature)
    beyond_loads = run.details["reactive_mvar"] - MVAR_PER_MW * sum(data.own_loads + data.loads)
    found = run.losses_mw if scenario == "losses" else beyond_loads
    assert found == approx(optimum([] if is_cost_only else [feature], data), rel=CLOSE)
    assert run.cost == approx(cost(feature, data, outputs(run)), rel=CLOSE)
    assert not is_cost_only or differs(run.cost, cost(None, data, outputs(run)))


@pytest.mark.parametrize("feature", FEATURES)
def test_a_weighted_sum_with_both_voltage_indices_equals_scip(tmp_path, feature):
    def optimum(features, data):
        return AcOracle(features, "weighted", data).least("weighted")

    # SCIP is slow to prove an optimum that lies inside the range of a reactance.
    changes = {"compensation": (-0.3, -0.1), "loads": [90, 170]} if feature == "series" else {}
    data = first_data("weighted", lambda data: binds(feature, data, optimum), **changes)
    (run,) = solved(tmp_path, feature, "weighted", data).runs
    assert_optimal(run, feature)
    assert run.details["objective"] == approx(optimum([feature], data), rel=CLOSE)
    indices = sum(WEIGHTS[name] * run.details[name] for name in ("voltage_deviation", "l_index"))
    assert paid(run) + HOURS * indices == approx(run.details["objective"])


def most_load(features, data):
    """Negative, in MVA."""
    return AcOracle(features, "loadability", data).least("minus_load")


def at_load_of(run, data):
    """The data with this run's active load, and the reactive load."""
    return changed(data, loads=[cell(run.buses, "load_mw", bus=2)]), cell(run.buses, "load_mvar", bus=2)


def assert_loadability(result, feature, data):
    for run in result.runs:
        assert_optimal(run, feature)
    assert result.run("initial load").cost == approx(least_cost([feature], data), rel=CLOSE)
    grown, mvar = at_load_of(maximum := result.run("maximum load"), data)
    assert abs(complex(grown.loads[0], mvar)) == approx(-most_load([feature], data), rel=CLOSE)
    assert maximum.cost == approx(least_cost([feature], grown, mvar=mvar), rel=CLOSE)


@pytest.mark.parametrize("feature", taken_by("loadability"))
def test_loadability_equals_scip(tmp_path, feature):
    """What only costs cannot limit the load, so it binds in the cost at the initial load."""
    optimum = least_cost if (feature, "losses") in COST_ONLY else most_load
    data = first_data("loadability", lambda data: least_cost([feature], data) < inf and binds(feature, data, optimum))
    assert_loadability(solved(tmp_path, feature, "loadability", data), feature, data)


def test_the_reported_loadability_is_a_power_whatever_the_length_of_the_period(tmp_path):
    data = drawn_in_ac(0, "loadability")
    run = run_study(written(tmp_path, [], "loadability", data)).run("loadability")
    assert run.details["load_mva"] == approx(-most_load([], data), rel=CLOSE)


def plans(features, data, mvar):
    """The investment and the fuel, by the number of new ties."""
    fuel = [least_cost(features, data, INTACT + ("tie",) * n, mvar) for n in range(MOST_TIES + 1)]
    return [n * data.investment + each * PLAN_HOURS / HOURS for n, each in enumerate(fuel)]


@pytest.mark.parametrize("feature", [*taken_by("tie-line-planning"), "DC lines", "storage"])
def test_a_plan_of_ties_equals_enumeration(tmp_path, feature):
    """The DC line sends one way and the store never charges, since they are refused otherwise."""

    def suits(data):
        """Some tie is worth building, and the feature binds with it."""
        oracle = AcOracle([feature], "loadability", data)
        if inf in (oracle.least("minus_load"), least_cost([feature], data)):
            return False
        mw, mvar = (oracle.model.getVal(load) * (1 - 1e-7) for load in oracle.grown)
        costs = plans([feature], grown := changed(data, loads=[mw]), mvar)
        return differs(min(costs), costs[0]) and differs(min(costs), min(plans([], grown, mvar)))

    changes = {"ratings": {"a": 22, "b": 75, "c": 75, "tie": 60}} if feature == "branch schedules" else {}
    data = first_data("tie-line-planning", suits, is_two_way=False, **changes)
    result = solved(tmp_path, feature, "tie-line-planning", data)
    assert_loadability(result, feature, data)
    plan, costs = result.run("plan"), plans([feature], *at_load_of(result.run("maximum load"), data))
    built = costs.index(min(costs))
    assert plan.details["circuits"] == built > 0
    assert plan.details["investment"] + plan.cost * PLAN_HOURS / HOURS == approx(min(costs), rel=CLOSE)
    closed = [least_cost([feature], data, INTACT + ("tie",) * n) for n in range(built + 1)]
    assert result.run("initial before").cost == approx(closed[0], rel=CLOSE)
    assert result.run("initial after").cost == approx(min(closed), rel=CLOSE)


@pytest.mark.parametrize("feature", taken_by("secure in AC"))
def test_a_secure_dispatch_in_ac_equals_scip(tmp_path, feature):
    def optimum(features, data):
        return AcOracle(features, "secure in AC", data).least("cost")

    def suits(data):
        return binds(feature, data, optimum) and differs(optimum([feature], data), least_cost([feature], data))

    # A tighter interface would leave the outage nothing to bind.
    changes = {"own_loads": [80, 5], "interface": 90} if feature == "interfaces" else {}
    data = first_data("secure in AC", suits, **changes)
    run = solved(tmp_path, feature, "secure in AC", data).run("secure")
    assert_optimal(run, feature)
    assert run.details["unsurvived"] == 0
    assert run.cost == approx(optimum([feature], data), rel=CLOSE)


@pytest.mark.parametrize("feature", FEATURES)
def test_a_redispatch_equals_scip(tmp_path, feature):
    def optimum(features, data):
        """The units stay on and off as they were before the outage."""
        after = AcOracle(features, "economic", data, WITHOUT_C)
        if "commitment" in features:
            if (before := AcOracle(features, "economic", data)).least("cost") == inf:
                return inf
            after.hold_as_in(before)
        return after.least("cost")

    def suits(data):
        if not binds(feature, data, optimum):
            return False
        best, base = optimum([feature], data), least_cost([feature], data)
        is_held_back = feature != "commitment" or differs(best, least_cost([feature], data, WITHOUT_C))
        return base < inf and differs(best, base) and is_held_back

    data = first_data("redispatch", suits)
    base, after = solved(tmp_path, feature, "redispatch", data).runs
    assert_optimal(base, feature)
    assert after.status == "optimal", after.message
    assert [paid(base), paid(after)] == approx([least_cost([feature], data), optimum([feature], data)], rel=CLOSE)


def assert_flow(run, feature, data, states, limits):
    """The run has these flows, their cost, and just these broken limits."""
    for period, (state, p) in enumerate(zip(states, outputs(run), strict=True), 1):
        assert p == approx(state.p, abs=1e-5)
        assert {name: cell(run.generators, "q_mvar", period=period, id=name) for name in state.q} == approx(
            state.q, abs=1e-5
        )
        first, second = column(run.buses, "va_deg", period=period)
        assert first - second == approx(state.angle_deg, abs=1e-6)
    assert run.cost == approx(cost(feature, data, [state.p for state in states]), rel=CLOSE)
    found = sorted((row["period"], row["limit"], row["amount"]) for row in run.obstacles)
    assert found == [(period, limit, approx(amount, abs=1e-5)) for period, limit, amount in limits]
    assert run.status == ("infeasible" if limits else "feasible")


def flows_at_the_controls_of(run, data, lines):
    links = list(run.table("dc_lines").p_from_mw) if "dc_lines" in run.further else [0, 0]
    states = []
    for t, (p, a) in enumerate(zip(outputs(run), [row for row in run.branches if row["id"] == "a"], strict=True)):
        controls = {"link": links[t], "shift_deg": a["shift_deg"], "compensation": a.get("compensation", 0)}
        states.append(flow(data, t, lines, slack="cheap", p=p, vm=column(run.buses, "vm_pu", period=t + 1), **controls))
    return states


def evaluated(folder, feature, data, optimum_with):
    """The optimum of a study with these features, and its controls.csv under `evaluate` with this one."""
    result = run_study(written(folder, optimum_with, "economic in AC", data), out=folder, figures=False)
    study = load_study(written(folder, [feature], "evaluate", data), {"scenario.points": "pair/controls.csv"})
    return result.runs[0], run_study(study).runs[0]


@pytest.mark.parametrize("feature", FEATURES)
def test_an_optimum_is_feasible_under_evaluate_at_the_cost_that_scip_finds(tmp_path, feature):
    data = first_data("evaluate", lambda data: binds(feature, data, least_cost))
    optimum, run = evaluated(tmp_path, feature, data, optimum_with=[feature])
    assert (run.status, paid(run)) == ("feasible", approx(least_cost([feature], data), rel=CLOSE))
    assert run.max_violation_pu < 1e-6
    assert column(run.buses, "va_deg") == approx(column(optimum.buses, "va_deg"), abs=1e-5)


@pytest.mark.parametrize("feature", sorted({name for name, _ in REPORTED} - {"steps"} | {"availability"}))
def test_an_optimum_that_ignores_a_limit_breaks_it_under_evaluate(tmp_path, feature):
    data = first_data("evaluate", lambda data: binds(feature, data, least_cost))
    optimum, run = evaluated(tmp_path, feature, data, optimum_with=[])
    states = flows_at_the_controls_of(optimum, data, INTACT)
    assert broken(data, states, feature)
    assert_flow(run, feature, data, states, broken(data, states, feature))


@pytest.mark.parametrize("feature", FEATURES)
def test_a_screen_equals_our_own_flow(tmp_path, feature):
    def suits(data):
        """A slack that takes up more losses enters a zone only from its lower edge."""
        if not binds(feature, data, least_cost):
            return False
        (oracle := AcOracle([feature], "economic", data)).least("cost")
        return feature != "zones" or approx(data.zone[0]) in map(oracle.model.getVal, oracle.p["cheap"])

    # A unit with segments has room above it here. The last test has one that passes its maximum.
    room = {"ranges": RANGES | {"cheap": (20, 250), "dear": (0, 70)}}
    data = first_data("screen", suits, **room if feature in ("fuels", "valve points", "zones") else {})
    base, after = solved(tmp_path, feature, "screen", data).runs
    assert_optimal(base, feature)
    assert paid(base) == approx(least_cost([feature], data), rel=CLOSE)
    if feature == "shortage":  # what is shed stays shed
        data = changed(data, own_loads=column(base.buses, "load_mw", bus=1), loads=column(base.buses, "load_mw", bus=2))
    states = flows_at_the_controls_of(base, data, WITHOUT_C)
    if feature in ("availability", "capability", "zones", *ONLY_BEFORE_AN_OUTAGE):
        assert broken(data, states, feature) != broken(data, states), "the flow must pass the feature's limit"
    limits = broken(data, states, None if feature in ONLY_BEFORE_AN_OUTAGE else feature)
    assert_flow(after, feature, data, states, limits)


def at_set_points(feature, data):
    states = []
    for t, share in enumerate(data.shares):
        p = {name: mw for name, mw in data.set_mw.items() if KEEPERS.get(name, feature) == feature}
        p |= {"cheap": share * data.ranges["cheap"][1]} if feature == "availability" else {}
        link = data.link if feature == "DC lines" else 0
        compensation = data.compensation[1] if feature == "series" else 0  # the nearest to none
        states.append(flow(data, t, INTACT, slack="dear", p=p, vm=data.set_pu, link=link, compensation=compensation))
    return states


@pytest.mark.parametrize("feature", FEATURES)
def test_a_power_flow_equals_our_own(tmp_path, feature):
    def suits(data):
        states = at_set_points(feature, data)
        if (feature, "power-flow") in REPORTED:
            return broken(data, states, feature) != broken(data, states)
        if (feature, "power-flow") in COST_ONLY:
            return differs(*(cost(each, data, [state.p for state in states]) for each in (feature, None)))
        return feature != "storage" or 2 * HOURS * data.set_mw["store"] > data.energy

    data = first_data("power-flow", suits)
    result, states = solved(tmp_path, feature, "power-flow", data), at_set_points(feature, data)
    assert_flow(result.runs[0], feature, data, states, broken(data, states, feature))
    assert ["keeps its set point" in each for each in result.warnings] == [True] * (feature in KEEPERS.values())


def test_a_unit_with_valve_points_above_its_maximum_breaks_no_zone(tmp_path):
    data = drawn_in_ac(0, "power-flow")
    data.set_mw["cheap"] = data.ranges["cheap"][1] + 5
    (run,) = solved(tmp_path, "valve points", "power-flow", data).runs
    limits = broken(data, at_set_points("valve points", data))
    assert sorted(column(run.obstacles, "limit")) == sorted(limit for _, limit, _ in limits)
