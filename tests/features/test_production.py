"""Shortage, dated outages, ratings and reserve products together, against a separate program and hand calculations."""

import random

import pytest
from conftest import cell, column
from pyscipopt import Model, quicksum
from pytest import approx

from opfstudy import run_study

LINES = {"a": (1, 2, 0.1), "b": (1, 3, 0.15), "c": (2, 3, 0.1), "d": (3, 4, 0.2), "e": (2, 4, 0.1)}
PRICES = {"load_price": 900, "reserve_price": 120, "overload_price": 300}
TWO_BUSES = """
buses: [{bus: 1}, {bus: 2, load_mw: 100, load_mvar: 20}]
branches:
  - {id: a, between: [1, 2], x_pu: 0.1, max_mw: 60}
  - {id: b, between: [1, 2], x_pu: 0.1, max_mw: 60}
generators:
  - {id: cheap, bus: 1, p_mw: [0, 200], cost: {linear: 10}}
  - {id: dear, bus: 2, p_mw: [0, 30], cost: {linear: 30}}
demand: {profile: [1, 1, 1], period_h: 0.5}
scenario: economic
"""


def system(seed, hours, money=1.0):
    between = random.Random(seed).uniform
    units = [
        {
            "id": kind,
            "kind": kind,
            "bus": bus,
            "p_mw": [between(10, 30), between(80, 130)],
            "ramp_mw": between(150, 250) / min(hours, 1),
        }
        | {"cost": {"constant": money * between(50, 300), "linear": money * between(low, low + 15)}}
        | ({"commitment": {"startup_cost": money * between(50, 300)}} if seed % 2 else {})
        for kind, bus, low in (("coal", 1, 10), ("gas", 2, 30), ("oil", 4, 60))
    ]
    return {
        "buses": [{"bus": n + 1, "load_mw": mw} for n, mw in enumerate([0, between(30, 60), between(90, 130), 50])],
        "branches": [
            {"id": name, "between": [f, t], "x_pu": x, "max_mw": between(45, 80)} for name, (f, t, x) in LINES.items()
        ],
        "generators": units,
        "storage": [
            {
                "id": "cell",
                "bus": 3,
                "power_mw": 15,
                "energy_mwh": 12 * hours,
                "initial_mwh": 6 * hours,
                "discharge_efficiency": 0.9,
            }
        ],
        "demand": {"profile": [between(0.6, 0.8), between(1, 1.4), between(0.8, 1.1), 0.7], "period_h": hours},
        "outages": {"branches": [{"id": "c", "start": 2, "periods": 2}], "generators": [{"id": "oil", "start": 4}]},
        "reserves": [
            {
                "name": "fast",
                "min_mw": between(10, 25),
                "within_min": 3,
                "kinds": ["gas", "oil", "storage"],
                "product": "r",
            },
            {"name": "spin", "min_mw": between(20, 40), "within_min": 6},
            {"name": "slow", "min_mw": between(40, 60), "within_min": 20},
            {
                "name": "down",
                "min_mw": between(20, 50),
                "within_min": 5,
                "direction": "down",
                "kinds": ["coal", "storage"],
            },
        ],
        "shortage": {name: money * price for name, price in PRICES.items()},
        "formulation": "dc",
        "scenario": "economic",
    }


def by_scip(study):
    """The ramps between periods are wider than the ranges, so they only limit the reserves."""
    model, hours = Model(), study["demand"]["period_h"]
    model.hideOutput()
    new, add, cost, energy = model.addVar, model.addCons, 0, 6 * hours
    was_on, needs = dict.fromkeys(("coal", "gas", "oil"), 1), {row["name"]: row["min_mw"] for row in study["reserves"]}
    for t, share in enumerate(study["demand"]["profile"]):
        angles, net = [0, *(new(lb=None) for _ in range(3))], []
        for bus in study["buses"]:
            net.append((shed := new(ub=share * bus["load_mw"])) - share * bus["load_mw"])
            cost += hours * PRICES["load_price"] * shed
        for line in (line for line in study["branches"] if line["id"] != "c" or t not in (1, 2)):
            (f, to), over = line["between"], new()
            flow = 100 * (angles[f - 1] - angles[to - 1]) / line["x_pu"]
            add(flow <= line["max_mw"] + over), add(-flow <= line["max_mw"] + over)
            net[f - 1], net[to - 1], cost = (
                net[f - 1] - flow,
                net[to - 1] + flow,
                cost + hours * PRICES["overload_price"] * over,
            )
        held = dict.fromkeys(needs, 0)
        for unit in study["generators"]:
            (low, high), is_in, ramp = unit["p_mw"], unit["id"] != "oil" or t < 3, unit["ramp_mw"] / 60
            on, p, start = new(vtype="B", lb=is_in * ("commitment" not in unit), ub=int(is_in)), new(), new()
            fast, spin, slow, down = (
                new(ub=3 * ramp * (unit["id"] != "coal")),
                new(),
                new(),
                new(ub=5 * ramp * (unit["id"] == "coal")),
            )
            add(fast + spin <= 6 * ramp), add(fast + spin + slow <= 20 * ramp), add(start >= on - was_on[unit["id"]])
            add(p + fast + spin + slow <= high * on), add(p - down >= low * on)
            was_on[unit["id"]], net[unit["bus"] - 1] = on, net[unit["bus"] - 1] + p
            cost += hours * (unit["cost"]["constant"] * on + unit["cost"]["linear"] * p)
            cost += unit.get("commitment", {}).get("startup_cost", 0) * start
            held = {name: held[name] + own for name, own in zip(held, (fast, spin, spin + slow, down), strict=True)}
        charge, discharge, way, fast, down, after = new(), new(), new(vtype="B"), new(), new(), new(ub=12 * hours)
        (
            add(charge <= 15 * way),
            add(discharge <= 15 * (1 - way)),
            add(after == energy + hours * (charge - discharge / 0.9)),
        )
        add(discharge - charge + fast <= 15), add(charge - discharge + down <= 15)
        add(hours * fast <= 0.9 * after), add(hours * down <= 12 * hours - after)
        energy, net[2], held["fast"], held["down"] = (
            after,
            net[2] + discharge - charge,
            held["fast"] + fast,
            held["down"] + down,
        )
        for name, least in needs.items():
            add(held[name] + (short := new()) >= least)
            cost += hours * PRICES["reserve_price"] * short
        for each in net:
            add(quicksum([each]) == 0)
    add(energy >= 6 * hours)
    model.setObjective(cost)
    model.optimize()
    return model.getObjVal()


@pytest.mark.parametrize(
    ("seed", "hours", "money"), [(0, 1, 1), (1, 1, 16000), (2, 0.25, 1), (3, 0.5, 1), (4, 2, 1e-3)]
)
def test_all_together_equal_a_separate_program(seed, hours, money):
    result = run_study(system(seed, hours, money) | ({"base_mva": 37} if seed > 2 else {}))
    (run,), details = result.runs, result.runs[0].details
    assert run.status == "optimal", run.message
    assert details["objective"] == approx(money * by_scip(system(seed, hours)), rel=1e-6)
    amounts = [details[f"{name}_mwh"] for name in ("unserved", "reserve_short", "overload")]
    paid = money * sum(price * mwh for price, mwh in zip(PRICES.values(), amounts, strict=True))
    assert details["objective"] - run.cost == approx(paid) == details["shortage_cost"]
    assert len([each for each in result.warnings if " MWh " in each]) == sum(mwh > 0 for mwh in amounts) > 0


@pytest.mark.parametrize("solver", ["ipopt", "pyomo:appsi_highs"])
def test_other_solvers_agree(solver):
    (run,) = run_study(system(0, 1) | {"solver": solver}).runs
    assert run.details["objective"] == approx(by_scip(system(0, 1)), rel=1e-6)


def test_rolling_windows_see_an_outage_coming():
    (run,) = run_study(system(1, 1) | {"horizon": {"window": 3, "step": 1}}).runs
    assert (run.status, run.details["objective"]) == ("feasible", approx(by_scip(system(1, 1)), rel=0.02))


@pytest.mark.parametrize("formulation", ["ac", "dc"])
def test_a_line_that_is_out_leaves_load_unserved(write, formulation):
    keys = "outages: {branches: [{id: b, start: 2, periods: 1}]}\nshortage: {load_price: 500}\n"
    keys += f"formulation: {formulation}"
    result = run_study(write(TWO_BUSES + keys))
    (run,) = result.runs
    assert column(run.buses, "unserved_mw", bus=2) == approx([0, 10, 0], abs=1e-4)
    assert (run.cost, run.details["unserved_mwh"]) == approx((1000 + 750, 5), rel=1e-5)
    assert column(run.buses, "price", bus=2) == approx([10, 500, 10], rel=1e-4)
    assert column(run.branches, "p_from_mw", id="b")[1] == 0
    assert "5 MWh of load are not served, in 1 period. The most is 10 MW, at bus 2 in period 2." in result.warnings[0]
    assert formulation == "dc" or cell(run.buses, "load_mvar", bus=2, period=2) == approx(18)


@pytest.mark.parametrize("rating", ["max_mva: 40", "max_ka: 0.1"])
def test_an_overload_in_ac_is_paid_by_what_passes_the_rating(write, rating):
    text = (
        TWO_BUSES.replace(", max_mw: 60", "")
        .replace("{bus: 1}", "{bus: 1, base_kv: 230}")
        .replace("20}", "20, base_kv: 230}")
    )
    text += f"limits: {{branches: [{{id: a, {rating}}}, {{id: b, {rating}}}]}}\n"
    (run,) = run_study(write(text.replace("[0, 30]", "[0, 0]") + "shortage: {overload_price: 100}")).runs
    limit = 40 if "mva" in rating else 0.1 * 230 * 3**0.5
    beyond = sum(percent / 100 * limit - limit for percent in column(run.branches, "loading_percent"))
    assert run.details["objective"] == approx(run.cost + 100 * 0.5 * beyond) and beyond > 30
    assert column(run.branches, "shadow_price") == approx([100] * 6, rel=1e-4)


def test_outages_go_by_dates_and_by_the_rows_of_the_tables(write, solve):
    write("time,2\n" + "".join(f"2020-07-15 {hour}:00,80\n" for hour in range(10, 16)), "load.csv")
    text = TWO_BUSES.replace("demand: {profile: [1, 1, 1], period_h: 0.5}", "series: [{file: load.csv, sets: load_mw}]")
    for start in ("2020-07-15 11:00", 2):
        keys = f"horizon: {{start: 3}}\noutages: {{branches: [{{id: a, start: {start}, periods: 3}}]}}\nformulation: dc"
        assert column(solve(text + keys).generators, "p_mw", id="dear") == approx([20, 20, 0, 0])


def test_a_dc_line_that_is_out_has_no_flow_and_no_loss(solve):
    keys = (
        "dc_lines: [{between: [1, 2], p_mw: [20, 20], loss_mw: 1}]\noutages: {dc_lines: [{between: [2, 1], start: 3}]}"
    )
    run = solve(TWO_BUSES + keys + "\nformulation: dc")
    assert column(run.generators, "p_mw", id="cheap") == approx([101, 101, 100])


def test_an_outage_that_splits_the_network_is_warned_of(write):
    keys = "outages: {branches: [{between: [1, 2], circuit: all, start: 2, periods: 1}]}\nshortage: {load_price: 500}"
    result = run_study(write(TWO_BUSES + keys + "\nformulation: dc"))
    assert (
        result.runs[0].details["unserved_mwh"] == approx(35) and "split the network in 1 period" in result.warnings[0]
    )


@pytest.mark.parametrize("formulation", ["ac", "dc"])
def test_a_series_rates_a_branch_and_derates_a_unit(write, solve, formulation):
    write("a,b,cheap\n70,70,200\n40,70,200\n70,70,85\n", "ratings.csv")
    run = solve(
        TWO_BUSES.replace("1, 1, 1", "1.3, 1, 1")
        + f"series: [{{file: ratings.csv, sets: max_mw}}]\nformulation: {formulation}"
    )
    assert column(run.generators, "p_mw", id="cheap") == approx([130, 80, 85], rel=1e-6)
    assert cell(run.branches, "loading_percent", id="a", period=2) == approx(100) and "curtailed_mwh" not in run.details
    assert column(run.branches, "rent", id="a") == approx([0, 2 * 20 * 40 * 0.5, 0], rel=1e-4)


@pytest.mark.parametrize("formulation", ["ac", "dc"])
def test_a_screen_has_each_periods_own_network(write, formulation):
    text = TWO_BUSES.replace("generators:", "  - {id: c, between: [1, 2], x_pu: 0.1, max_mw: 60}\ngenerators:")
    keys = f"outages: {{branches: [{{id: b, start: 2, periods: 1}}]}}\nformulation: {formulation}\n"
    scenario = "scenario: {kind: contingency, mode: screen, outages: {branches: [{id: c}]}}"
    _, after = run_study(write(text.replace("scenario: economic", scenario) + keys)).runs
    assert column(after.branches, "p_from_mw", id="a") == approx([50, 100, 50], rel=1e-6)
    _, after = run_study(
        write(
            TWO_BUSES.replace("scenario: economic", scenario.replace("id: c", "id: a"))
            + keys
            + "shortage: {load_price: 99}"
        )
    ).runs
    assert "the network splits in period 2" in after.message


def test_a_secure_dispatch_sheds_what_no_unit_can_cover_and_allows_no_overload_after_the_outage(write):
    scenario = "scenario: {kind: contingency, mode: secure, outages: {branches: [{id: a}]}}\nformulation: dc"
    result = run_study(
        write(TWO_BUSES.replace("scenario: economic", scenario) + "shortage: {load_price: 500, overload_price: 1}")
    )
    run = result.run("secure")
    assert (run.details["unserved_mwh"], run.details["unsurvived"]) == (approx(15), 0)
    assert column(run.branches, "shadow_price", id="b") == approx([490] * 3)


def test_a_store_keeps_what_is_worth_more_at_the_end(solve):
    """It fills at 10, for 20 a MWh."""
    store = "storage: [{bus: 1, power_mw: 20, energy_mwh: 25, initial_mwh: 5, final_value: 20}]\nformulation: dc"
    run = solve(TWO_BUSES + store)
    assert (run.cost, run.details["objective"]) == approx((1500 + 200, 1700 - 500))
    assert solve(TWO_BUSES + store.replace("final_value: 20", "final_value: 4")).cost == approx(1450)


def test_a_response_time_limits_a_slow_unit_and_the_reserve_is_paid_for(solve):
    """The slow unit holds 10 MW, so the fast one must keep 50 MW of room, at 40 for each."""
    run = solve("""
        generators:
          - {id: slow, p_mw: [0, 300], cost: {linear: 50}, ramp_mw: 60}
          - {id: fast, p_mw: [0, 100], cost: {linear: 10}}
        demand: {total_mw: 100}
        reserves: [{min_mw: 60, within_min: 10}]
        scenario: economic
        """)
    assert (run.cost, run.reserves[0]["shadow_price"]) == approx((3000, 40))
    assert column(run.generators, "reserve_revenue") == approx([400, 2000])
    assert column(run.generators, "profit") == approx([400, 4000])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("shortage: {load_price: 9}\nscenario: compromise", "cannot honour priced shortage"),
        ("outages: {branches: [{id: a, start: 2020-01-01}]}", "start: no table has dates"),
        ("outages: {branches: [{id: a, start: soon}]}", "should be a period's number from 1, or a time"),
        ("outages: {dc_lines: [{id: x}]}", "the case has no DC line"),
        (
            "outages: {branches: [{id: a, start: 2}]}\nscenario: {kind: contingency, mode: secure}",
            "cannot honour dated outages",
        ),
        ("reserves: [{min_mw: 5, kinds: [gas]}]", "no unit could hold 'system gas'"),
        ("storage: [{bus: 1, power_mw: 5, energy_mwh: 5, final_value: 9}]", "final_value: needs 'initial_mwh'"),
    ],
)
def test_bad_input_is_named(refusal, keys, message):
    text = TWO_BUSES.replace("linear: 10}", "linear: 10}, emissions: {co2: {linear: 1}}")
    assert message in refusal((text.replace("scenario: economic", "") if "scenario" in keys else text) + keys)
