"""Unit commitment, against enumeration, printed optima and hand calculations."""

import itertools
import json
import random
from dataclasses import replace

import numpy as np
import pandapower as pp
import pytest
from conftest import ROOT, column
from pytest import approx
from scipy.optimize import linprog

from opfstudy import InputError, load_study, run_study
from opfstudy.grid.check import Inspection
from opfstudy.grid.problem import Problem
from opfstudy.grid.totals import total
from opfstudy.methods.continuous.starts import flat_start

HOURS = 6


def seeded(seed, is_curved=False):
    """Three units. Those with straight costs also have ramps."""
    rng, units = random.Random(seed), []
    for n in (1, 2, 3):
        low = rng.randint(10, 30)
        hot, initial = rng.randint(0, 300), rng.choice([-4, -2, -1, 1, 2, 4])
        rules = {
            "min_up_h": rng.randint(1, 3),
            "min_down_h": rng.randint(1, 3),
            "initial_h": abs(initial) if n == 1 else initial,
            "startup_cost": [{"after_h": 0, "cost": hot}, {"after_h": rng.randint(2, 4), "cost": hot + 250}],
            "shutdown_cost": rng.choice([0, 40]),
        }
        cost = {"constant": rng.randint(100, 500), "linear": rng.uniform(10, 30)}
        unit = {"id": n, "p_mw": [low, low + rng.randint(70, 110)], "cost": cost, "commitment": rules}
        if is_curved:
            cost["quadratic"] = rng.uniform(0.01, 0.1)
        else:
            unit["ramp_mw"] = {"up": rng.randint(35, 70), "down": rng.randint(35, 70)}
            rules |= {"startup_mw": low + rng.randint(0, 50), "shutdown_mw": low + rng.randint(0, 50)}
            if rules["initial_h"] > 0:
                unit["initial_mw"] = low + rng.randint(0, 40)
        units.append(unit)
    loads = [rng.randint(60, 90), *(rng.randint(45, 170) for _ in range(HOURS - 1))]
    return {
        "generators": units,
        "demand": {"profile": [{"load_mw": load} for load in loads]},
        "reserves": [{"min_mw": rng.choice([0, 10, 20])}],
        "scenario": "economic",
    }


def switching_cost(rules, on):
    """Hour by hour. None if the schedule breaks a minimum time."""
    was_on, hours, cost = rules["initial_h"] > 0, abs(rules["initial_h"]), 0
    for is_on in on:
        if is_on != was_on:
            if hours < rules["min_up_h" if was_on else "min_down_h"]:
                return None
            starts = [each["cost"] for each in rules["startup_cost"] if each["after_h"] <= hours]
            cost += starts[-1] if is_on else rules["shutdown_cost"]
            was_on, hours = is_on, 0
        hours += 1
    return cost


def hourly_cost(units, load, reserve):
    """By equal incremental costs, with no ramps."""
    if not units:
        return np.inf
    low, high = np.transpose([unit["p_mw"] for unit in units])
    a, b, c = (np.array([unit["cost"].get(key, 1e-9) for unit in units]) for key in ("constant", "linear", "quadratic"))
    if not low.sum() <= load <= high.sum() - reserve:
        return np.inf
    below, above = 0.0, 200.0
    for _ in range(60):
        price = (below + above) / 2
        p = ((price - b) / (2 * c)).clip(low, high)
        below, above = (price, above) if p.sum() < load else (below, price)
    return float((a + b * p + c * p**2).sum() + price * (load - p.sum()))


def ramped_cost(units, schedule, loads, reserve):
    """A linear program in each unit's output and reach."""
    size = len(units) * HOURS
    output, reach = np.eye(2 * size).reshape(2, len(units), HOURS, -1)
    rows, bounds = [], []
    for g, (unit, on) in enumerate(zip(units, schedule, strict=True)):
        rules, ramp = unit["commitment"], unit["ramp_mw"]
        if rules["initial_h"] > 0 and not on[0] and unit["initial_mw"] > rules["shutdown_mw"]:
            return np.inf
        for t in range(HOURS):
            bounds.append(unit["p_mw"] if on[t] else (0, 0))
            rows += [(output[g, t] - reach[g, t], 0), (reach[g, t], unit["p_mw"][1] * on[t])]
            if on[t] and t + 1 < HOURS and not on[t + 1]:
                rows.append((reach[g, t], rules["shutdown_mw"]))
            if on[t] and not (on[t - 1] if t else rules["initial_h"] > 0):
                rows.append((reach[g, t], rules["startup_mw"]))
            elif on[t]:
                before, known = (output[g, t - 1], 0) if t else (0, unit["initial_mw"])
                rows += [(reach[g, t] - before, ramp["up"] + known), (before - output[g, t], ramp["down"] - known)]
    rows += [(-reach[:, t].sum(axis=0), -loads[t] - reserve) for t in range(HOURS)]
    prices = sum(unit["cost"]["linear"] * output[g].sum(axis=0) for g, unit in enumerate(units))
    found = linprog(prices, *zip(*rows, strict=True), output.sum(axis=0), loads, bounds + [(0, None)] * size)
    constants = sum(unit["cost"]["constant"] * sum(on) for unit, on in zip(units, schedule, strict=True))
    return found.fun + constants if found.success else np.inf


def enumerated(study):
    """Every schedule, in the order of its cost without ramps, until that alone is more than the best."""
    units, reserve = study["generators"], study["reserves"][0]["min_mw"]
    loads = [step["load_mw"] for step in study["demand"]["profile"]]
    hourly = {
        (t, on): hourly_cost(list(itertools.compress(units, on)), load, reserve)
        for t, load in enumerate(loads)
        for on in itertools.product((0, 1), repeat=3)
    }
    by_unit = [
        {on: cost for on in itertools.product((0, 1), repeat=HOURS) if (cost := switching_cost(rules, on)) is not None}
        for rules in (unit["commitment"] for unit in units)
    ]
    schedules = []
    for schedule in itertools.product(*by_unit):
        switching = sum(costs[on] for costs, on in zip(by_unit, schedule, strict=True))
        schedules.append(
            (switching + sum(map(hourly.get, enumerate(zip(*schedule, strict=True)))), switching, schedule)
        )
    best = np.inf
    for least, switching, schedule in sorted(schedules):
        if least >= best:
            break
        best = min(best, switching + ramped_cost(units, schedule, loads, reserve)) if "ramp_mw" in units[0] else least
    return best


@pytest.mark.parametrize("is_curved", [False, True], ids=["ramps", "curves"])
@pytest.mark.parametrize("seed", range(8))
def test_the_cost_equals_that_of_enumeration(write, seed, is_curved):
    study = seeded(seed, is_curved)
    (run,), best = run_study(write(json.dumps(study))).runs, enumerated(study)
    if best == np.inf:
        assert run.status == "infeasible" and run.obstacles
    else:
        assert (run.status, run.cost) == ("optimal", approx(best, rel=2e-7))
        assert run.details["bound"] <= best * (1 + 1e-9)


def test_the_ten_units_reach_their_proven_optimum():
    (run,) = run_study(ROOT / "configs/literature/commitment_10.yaml").runs
    assert (run.status, run.cost) == ("optimal", approx(563937.69, abs=0.01))
    assert sum(column(run.generators, "startup_cost")) == run.details["startup_cost"] == 4090


PAIR = """
generators:
  - {p_mw: [20, 100], cost: {constant: 100, linear: 10}, commitment: RULES}
  - {p_mw: [0, 200], cost: {linear: 50}}
demand: {total_mw: 100, profile: PROFILE}
scenario: economic
"""


def pair(rules, profile, more=""):
    return PAIR.replace("RULES", rules).replace("PROFILE", str(profile)) + more


def at_schedule(write, rules, on, more=""):
    """The first unit gives 50 MW while it is on."""
    network = load_study(write(pair(rules, [1] * len(on)).replace("total_mw", f"{more}total_mw"))).network
    problem, on = Problem(network, {}), np.array(on, dtype=float)[:, None]
    return problem, replace(flat_start(problem), p=np.hstack([0.5 * on, 1 - 0.5 * on]), feature_variables={"on": on})


@pytest.mark.parametrize(
    ("rules", "on", "broken"),
    [
        ("{min_up_h: 3, initial_h: -9}", [0, 1, 1, 0, 0], [(4, "minimum up time", 1)]),
        ("{min_up_h: 3, initial_h: -9}", [1, 1, 1, 0, 1], []),
        ("{min_down_h: 3}", [1, 0, 1, 1, 0], [(3, "minimum down time", 2)]),
        ("{min_up_h: 3, initial_h: 2}", [1, 0, 0], []),
        ("{startup_mw: 30, shutdown_mw: 45}", [0, 1, 0], [(2, "start-up limit", 20), (3, "shut-down limit", 5)]),
        ("{must_run: [false, true, false]}", [0, 0, 0], [(2, "commitment", 1)]),
        ("true", [1, 0.5, 1], [(2, "choice between on and off", 0.5)]),
    ],
)
def test_the_check_finds_what_a_schedule_breaks(write, rules, on, broken):
    found = Inspection(*at_schedule(write, rules, on)).obstacles
    assert sorted((each.period, each.limit, round(each.amount, 6)) for each in found) == broken


def test_starts_are_priced_by_the_hours_off_without_the_model(write):
    """In half hours: off for 3 h before the first start, and for half an hour before the second."""
    rules = "{initial_h: -2.5, startup_cost: [7, {after_h: 1, cost: 30}, {after_h: 3, cost: 900}], shutdown_cost: 2}"
    problem, point = at_schedule(write, rules, [0, 1, 0, 1, 0, 0, 1], "period_h: 0.5, ")
    energy = 0.5 * (3 * (600 + 2500) + 4 * 5000)
    assert total(problem.network, point, "cost") == approx(energy + 900 + 7 + 30 + 2 * 2)


def test_a_minimum_time_counts_in_hours_and_ends_with_the_horizon(write):
    text = pair("{min_down_h: 1.2, min_up_h: 9}", [1, 0.1, 1, 1, 1]).replace("total_mw", "period_h: 0.5, total_mw")
    (run,) = run_study(write(text)).runs
    assert column(run.generators, "on", id=1) == [1, 0, 0, 0, 1]


def test_prices_are_those_of_the_dispatch_with_the_commitment_held(write):
    (run,) = run_study(write(pair("true", [0.5, 0.1, 1.5]))).runs
    assert column(run.buses, "price") == approx([10, 50, 50])
    assert column(run.generators, "cost", id=1) == approx([600, 0, 1100])


def test_a_unit_with_too_little_available_is_off(write):
    text = pair("{must_run: true}, availability: [1, 0.1, 0, 0.6]", [1] * 4)
    result = run_study(write(text))
    assert column(result.runs[0].generators, "p_mw", id=1) == approx([100, 0, 0, 60]) and not result.warnings
    assert column(result.runs[0].generators, "on", id=1) == [1, 0, 0, 1]


def test_a_unit_that_is_off_holds_no_reserve(write):
    """The second unit holds none, so the first must be on, though that costs more."""
    text = pair("true", [0.3], "reserves: [{min_mw: 10}]").replace("linear: 50}", "linear: 5}, holds_reserve: false")
    (run,) = run_study(write(text)).runs
    assert run.cost == approx(300 + 50) and column(run.reserves, "reserve_mw") == approx([80])


EMITTING = pair("true, emissions: {nox: {constant: 50, quadratic: 0.01}}", [0.4, 1]).replace(
    "linear: 50}", "linear: 50}, emissions: {nox: {linear: 1.5}}"
)


def test_the_least_emission_turns_a_unit_off(write):
    """At 40 MW the first unit would emit 66 against 60. At 100 MW it gives 75, where its slope is 1.5."""
    (run,) = run_study(write(EMITTING.replace("economic", "emission"))).runs
    assert (run.status, run.emission) == ("optimal", approx(60 + 50 + 56.25 + 37.5))


def test_a_curved_emission_limit_holds_for_the_true_curve(write):
    """50 + 0.01 P² + 1.5 (100 - P) = 146 at P = 90."""
    (run,) = run_study(write(EMITTING + "limits: {emissions: [{max: 146}]}")).runs
    assert (run.status, run.cost) == ("optimal", approx(500 + 1000 + 500))


def test_a_front_runs_between_the_two_commitments(write):
    text = EMITTING.replace("scenario: economic", "scenario: {kind: compromise, method: pareto, points: 3}")
    runs = {run.label: run for run in run_study(write(text)).runs}
    assert all(run.status == "optimal" for run in runs.values())
    assert (runs["pareto 1"].cost, runs["pareto 3"].emission) == (approx(1600), approx(203.75))


def test_a_store_keeps_a_unit_on_but_cannot_waste_its_power(write):
    """The unit's least output is 10 MW more than the load, and half of that is stored."""
    store = "storage: [{bus: 1, power_mw: 50, energy_mwh: SIZE, charge_efficiency: 0.5, initial_mwh: 0}]"
    text = pair("{min_down_h: 2}", [0.1, 1], store)
    (roomy,), (full,) = (run_study(write(text.replace("SIZE", size))).runs for size in ("5", "4"))
    assert (roomy.status, roomy.cost) == ("optimal", approx(300 + 1050))
    assert (full.status, full.cost) == ("optimal", approx(500 + 5000))


@pytest.mark.parametrize("seed", range(6))
def test_rolling_windows_hand_on_the_state(write, seed):
    study = seeded(seed)
    study["generators"].append({"id": 4, "p_mw": [-200, 200], "cost": {"quadratic": 5}, "holds_reserve": False})
    (whole,) = run_study(write(json.dumps(study))).runs
    (rolled,) = run_study(write(json.dumps(study | {"horizon": {"window": 4, "step": 1}}))).runs
    assert (whole.status, rolled.status) == ("optimal", "feasible") and rolled.cost >= whole.cost * (1 - 1e-7)
    on = [column(rolled.generators, "on", id=n) for n in (1, 2, 3)]
    paid = sum(switching_cost(unit["commitment"], own) for unit, own in zip(study["generators"][:3], on, strict=True))
    assert rolled.details["startup_cost"] + rolled.details["shutdown_cost"] == approx(paid)


def test_a_window_does_not_stop_a_unit_whose_reserve_was_counted_on(write):
    text = pair("{shutdown_mw: 20}", [0.3] * 3, "reserves: [{min_mw: [50, 0, 0]}]\nhorizon: {window: 1}")
    (run,) = run_study(write(text.replace("linear: 50}", "linear: 5}, holds_reserve: false"))).runs
    assert (run.status, column(run.generators, "on", id=1)) == ("feasible", [1, 1, 0])


TWO_LINES = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}, {between: [1, 2], x_pu: 0.1}]
limits: {branches: [{between: [1, 2], circuit: all, max_mw: 70}]}
generators:
  - {bus: 1, p_mw: [10, 200], cost: {linear: 10}, commitment: {initial_h: 1}}
  - {bus: 2, p_mw: [40, 90], cost: {constant: 100, linear: 20}, commitment: {initial_h: -1, startup_cost: 500}}
demand: {profile: [0.5, 1]}
formulation: dc
"""


def test_a_secure_dispatch_commits_a_unit_for_the_outage_of_a_line(write):
    text = TWO_LINES + "scenario: {kind: contingency, mode: secure, outages: {every: branch}}"
    base, secure, *after = run_study(write(text)).runs
    assert (base.cost, secure.status, secure.cost) == (approx(1500), "optimal", approx(500 + 600 + 900 + 500))
    assert secure.details["bound"] == approx(secure.cost) and [run.status for run in after] == ["feasible"] * 2


def test_the_slack_of_a_secure_dispatch_is_on_while_it_must_cover(write):
    """Without the outage, the cheap second unit would serve the first hour alone."""
    text = TWO_LINES.replace("linear: 10", "linear: 90").replace("max_mw: 70", "max_mw: 170")
    result = run_study(write(text + "scenario: {kind: contingency, mode: secure, outages: {generators: [{id: 2}]}}"))
    base, secure, after = result.runs
    assert (column(base.generators, "on", id=1), column(secure.generators, "on", id=1)) == ([0, 1], [1, 1])
    assert after.status == "feasible" and any("The slack is unit 1" in each for each in result.warnings)


@pytest.mark.parametrize("mode", ["redispatch", "screen"])
def test_a_unit_that_is_off_stays_off_after_an_outage(write, mode):
    text = TWO_LINES + f"scenario: {{kind: contingency, mode: {mode}, outages: {{every: branch}}}}"
    _, after, _ = run_study(write(text)).runs
    assert after.status == "infeasible" and column(after.generators, "p_mw", id=2) == approx([0, 0])


WEAK = """
buses: [{bus: 1}, {bus: 2, load_mw: 100, load_mvar: 40}]
branches: [{between: [1, 2], r_pu: 0.02, x_pu: 0.25}]
limits: {voltage_pu: [0.95, 1.05]}
generators:
  - {bus: 1, p_mw: [10, 200], q_mvar: [-100, 100], cost: {linear: 10}}
  - {bus: 2, p_mw: [10, 50], q_mvar: [5, 60], cost: {constant: 900, linear: 20}, commitment: {initial_h: -1}}
  - {bus: 2, p_mw: [10, 50], q_mvar: [5, 60], cost: {linear: 20}, commitment: {initial_h: -1, min_up_h: 2}}
demand: {profile: [0.4, 1, 0.4, 0.4]}
scenario: economic
"""


def test_in_ac_a_unit_joins_where_the_voltage_needs_it(write):
    (run,) = run_study(write(WEAK)).runs
    on = [column(run.generators, "on", id=n) for n in (2, 3)]
    assert run.status == "feasible" and on[0] == [0] * 4 and on[1] in ([1, 1, 0, 0], [0, 1, 1, 0])
    assert column(run.generators, "q_mvar", id=2) == [0] * 4 and 0.9 * run.cost < run.details["bound"] < run.cost


def test_an_export_has_the_units_that_are_off_out_of_service(write, cli, tmp_path):
    assert cli("run", write(WEAK), "--export", "--no-figures", "--out", tmp_path / "out").exit_code == 0
    (file,) = (tmp_path / "out").rglob("*4.json")
    net = pp.from_json(file)
    pp.runpp(net, numba=False)
    assert not net.gen.in_service.any() and net.res_ext_grid.p_mw[0] == approx(40.4, abs=0.1)


def test_with_a_loss_formula_a_unit_joins_for_the_losses(write):
    text = pair("{initial_h: -1}", [1.95], "loss_formula: {b: [[0, 0], [0, 0.0002]]}").replace(
        "linear: 50", "linear: 5"
    )
    (run,) = run_study(write(text)).runs
    assert (run.status, column(run.generators, "on", id=1)) == ("optimal", [1])


@pytest.mark.parametrize(
    ("rules", "profile", "reason"),
    [
        (
            "{min_down_h: 2}",
            [2.5, 0.1, 2.5],
            "would have to start 1 h before its minimum down time is over in period 3",
        ),
        ("{initial_h: -1, startup_mw: 30}", [2.5, 1], "needs 20 MW more than it can give as it starts in period 1"),
        ("{initial_h: 1, min_up_h: 2}", [0.05, 1], "has 15 MW too much in period 1"),
        ("{initial_h: -1, min_down_h: 2}", [2.5, 1], "demand exceeds capacity by 50 MW in period 1"),
    ],
)
def test_a_study_with_no_schedule_has_a_reason(write, rules, profile, reason):
    (run,) = run_study(write(pair(rules, profile))).runs
    assert run.status == "infeasible" and reason in run.message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (pair("{initial_h: 0}", [1]), "0 is neither on nor off"),
        (pair("{startup_mw: 10}", [1]), "startup_mw of 10 is below its least output of 20 MW"),
        (pair("{startup_cost: [9, {after_h: 2, cost: 5}]}", [1]), "cannot cost less than 9"),
        (pair("{initial_h: -1}, initial_mw: 30", [1]), "initial_h says that it is off"),
        (pair("{initial_h: -1, min_down_h: 3, must_run: true}", [1]), "it must run, but has 2 h"),
        (pair("{must_run: [true, false]}", [1, 1, 1]), "has 2 values, but the study has 3 periods"),
        (pair("true", [1]).replace("linear: 10", "linear: 10, quadratic: -0.1, cubic: 0.0006"), "bend one way"),
        (pair("true", [1], "solver: pso"), "cannot honour unit commitment"),
        (pair("true", [1]).replace("[20, 100]", "[-20, 100]"), "it can consume power"),
        (WEAK.replace("economic", "reactive"), "cannot minimise 'reactive'"),
        (WEAK + "solver: {bound: soc}", "unit commitment"),
        ("case: pglib-uc:rts_gmlc/2020-07-07\nscenario: economic", "rts_gmlc/2020-07-06"),
    ],
)
def test_what_cannot_be_committed_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        load_study(write(text))


def test_commitment_true_takes_the_start_up_cost_of_a_matpower_case(write):
    write(
        """function mpc = one
mpc.version = '2'; mpc.baseMVA = 100;
mpc.bus = [1 3 50 0 0 0 1 1 0 100 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 100 1 1.1 0.9];
mpc.gen = [1 0 0 9 -9 1 100 1 80 20; 2 0 0 9 -9 1 100 1 80 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 700 30 2 10 0; 2 5 5 2 90 0];
""",
        "one.m",
    )
    text = "case: one.m\ngenerators: [{id: 1, commitment: true}]\ndemand: {profile: [0.2, 1]}\nformulation: dc\n"
    (run,) = run_study(write(text + "scenario: economic")).runs
    assert run.cost == approx(30 + 900 + 700 + 500)


def thermal(price, **changes):
    limits = dict.fromkeys(("ramp_up_limit", "ramp_down_limit", "ramp_startup_limit", "ramp_shutdown_limit"), 100)
    return {
        **{"must_run": 0, "power_output_minimum": 10, "power_output_maximum": 100, **limits},
        **{"time_up_minimum": 1, "time_down_minimum": 1, "startup": [{"lag": 1, "cost": 7}]},
        **{"power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 5},
        "piecewise_production": [{"mw": 10, "cost": 10 * price}, {"mw": 100, "cost": 100 * price}],
    } | changes


SMALL_UC = {
    "time_periods": 2,
    "demand": [60, 80],
    "reserves": [0, 20],
    "thermal_generators": {"coal": thermal(10, ramp_up_limit=20), "gas": thermal(30)},
    "renewable_generators": {"wind": {"power_output_minimum": [0, 0], "power_output_maximum": [40, 40]}},
}


def test_a_pglib_file_holds_reserve_within_the_ramps_of_thermal_units(write):
    """Coal gives 40 MW in hour 2 and must reach 60, so it would need 40 in hour 1. It starts with at most 30."""
    write(json.dumps(SMALL_UC), "uc.json")
    (run,) = run_study(write("case: uc.json\nscenario: economic")).runs
    assert (run.status, run.cost) == ("optimal", approx(200 + 300 + 300 + 14))
    (first,) = run_study(write("case: uc.json\nhorizon: {periods: 1}\nscenario: economic")).runs
    assert first.cost == approx(207)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(SMALL_UC)[:-9], "uc.json:1: is not JSON"),
        (json.dumps(SMALL_UC | {"demand": [1]}), "demand: has 1 values, and time_periods is 2"),
        (json.dumps(SMALL_UC).replace('"lag": 1', '"lag": "x"'), r"thermal_generators.coal.startup.0.lag"),
        (json.dumps(SMALL_UC).replace('_maximum": 100', '_maximum": 5'), "coal: power_output_minimum is above"),
    ],
)
def test_a_broken_pglib_file_is_refused_at_its_place(write, text, cause):
    write(text, "uc.json")
    with pytest.raises(InputError, match=cause):
        load_study(write("case: uc.json\nscenario: economic"))


@pytest.mark.parametrize(
    ("near", "far", "cost"),
    [
        ({"p_mw": [90, 150], "commitment": True}, {"p_mw": [20, 102]}, 100 * 50),  # both on would give too much
        ({"p_mw": [0, 50]}, {"p_mw": [101, 200]}, 10 * 104.514),  # only the losses make room for its minimum
    ],
)
def test_an_ac_commitment_that_only_the_losses_decide(near, far, cost):
    study = {
        "buses": [{"bus": 1}, {"bus": 2, "load_mw": 100}],
        "branches": [{"between": [1, 2], "r_pu": 0.05, "x_pu": 0.1}],
        "generators": [
            {"id": "far", "bus": 1, "cost": {"linear": 10}, "commitment": True} | far,
            {"id": "near", "bus": 2, "cost": {"linear": 50}} | near,
        ],
        "scenario": "economic",
    }
    assert run_study(study).runs[0].cost == approx(cost, abs=0.01)


def _with_coal(**coal):
    units = [
        {"id": "coal", "p_mw": [40, 100], "cost": {"linear": 10}} | coal,
        {"id": "gas", "p_mw": [0, 100], "cost": {"linear": 30}},
    ]
    return {"generators": units, "demand": {"total_mw": 100, "profile": [0.2, 0.8]}, "scenario": "economic"}


@pytest.mark.parametrize("rules", [{"must_run": True}, {"min_up_h": 4, "initial_h": 1}])
def test_a_surplus_names_the_units_that_are_kept_on(rules):
    assert "Kept on by must_run or min_up_h: unit coal" in run_study(_with_coal(commitment=rules)).runs[0].message


def test_a_stop_in_the_first_period_is_noted_and_totalled(tmp_path):
    result = run_study(_with_coal(commitment={"shutdown_cost": 77}), out=tmp_path, figures=False)
    assert any("pays its shutdown_cost" in note for note in result.notes)
    assert "Shut-down cost" in (result.folder / "report.html").read_text()


def test_contradictions_and_slips_are_named():
    with pytest.raises(InputError, match="says that it is on, and its initial_mw that it is off"):
        load_study(_with_coal(commitment={"initial_h": 3}, initial_mw=0, ramp_mw=10))
    with pytest.raises(InputError, match="needs 'after_h'"):
        load_study(_with_coal(commitment={"startup_cost": [100, 200]}))
    assert "allows 500 %" in run_study(_with_coal(commitment=True) | {"solver": {"gap": 5}}).warnings[0]


@pytest.mark.parametrize(("cold_after_h", "on"), [(2, [1, 0, 1]), (1, [1, 1, 1])])
def test_a_stop_of_one_hour_pays_only_if_the_start_after_it_is_hot(cold_after_h, on):
    starts = [{"after_h": 0, "cost": 100}, {"after_h": cold_after_h, "cost": 1000}]
    study = _with_coal(p_mw=[0, 100], cost={"constant": 500, "linear": 10}, commitment={"startup_cost": starts})
    (run,) = run_study(study | {"demand": {"total_mw": 200, "profile": [1, 0, 1]}}).runs
    assert column(run.generators, "on", id="coal") == on
