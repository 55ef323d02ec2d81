"""A unit with a minimum and nothing available, against the same study without that unit."""

import random

import pandapower as pp
import pytest
import yaml
from conftest import cell, column
from pytest import approx

from opfstudy import run_study

SHARES = [1, 0, 0.9]
CURVES = {
    "straight": {"cost": {"constant": 500, "linear": 10}},
    "curved": {"cost": {"constant": 500, "linear": 10, "quadratic": 0.02}},
    "offers": {"cost": {"points": [[40, 900], [70, 1200], [100, 1700]]}},
    "zones": {"cost": {"constant": 500, "linear": 10, "quadratic": 0.02}, "prohibited_mw": [[70, 95]]},
    "valves": {"cost": {"constant": 500, "linear": 10, "valve_amplitude": 80, "valve_rate": 0.08}},
}
NETWORK = {
    "buses": [{"bus": 1}, {"bus": 2, "load_mw": 80, "load_mvar": 30}],
    "branches": [{"between": [1, 2], "r_pu": 0.01, "x_pu": 0.1}],
}


def study(coal, formulation, **further):
    gas = {"id": "gas", "bus": 1, "p_mw": [0, 200], "q_mvar": [-100, 100], "cost": {"linear": 30}}
    units = [gas | {"emissions": {"co2": {"linear": 0.4}}}]
    if coal:
        own = {"id": "coal", "bus": 2, "p_mw": [40, 100], "q_mvar": [5, 60]}
        units.append(own | {"emissions": {"co2": {"constant": 20, "linear": 1}}} | coal)
    if formulation != "ac":
        units = [{key: value for key, value in unit.items() if key != "q_mvar"} for unit in units]
    network = {"demand": {"total_mw": 80} | further.pop("demand", {})} if formulation == "balance" else NETWORK
    return yaml.safe_dump(network | {"generators": units, "formulation": formulation, "scenario": "economic"} | further)


@pytest.mark.parametrize("formulation", ["balance", "dc", "ac"])
@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("ramp", [{}, {"ramp_mw": 5, "initial_mw": 69}], ids=["apart", "linked"])
def test_a_schedule_is_the_sum_of_its_periods_with_and_without_the_unit(solve, formulation, curve, ramp):
    """The ramp binds in the first period alone, since none leads into an absence or out of it."""
    coal = CURVES[curve]
    whole = solve(study(coal | ramp | {"availability": SHARES}, formulation, demand={"period_h": 0.5}))
    parts = [
        solve(study(own, formulation, demand={"period_h": 0.5}))
        for own in (coal | ramp, None, coal | {"availability": 0.9})
    ]
    assert whole.cost == approx(sum(part.cost for part in parts), rel=1e-5)
    assert whole.emission == approx(sum(part.emission for part in parts), rel=1e-3)
    row = next(row for row in whole.generators if (row["id"], row["period"]) == ("coal", 2))
    assert [row[name] or 0 for name in ("p_mw", "q_mvar", "cost", "emission")] == approx([0] * 4, abs=1e-6)


def test_an_emission_limit_does_not_count_an_absent_unit(solve):
    limit = {"limits": {"emissions": [{"max": 33}]}}
    assert solve(study(CURVES["straight"] | {"availability": 0}, "balance", **limit)).cost == approx(2400)


def test_an_absent_unit_holds_no_voltage_and_has_no_capability_curve(solve):
    held = {"vm_pu": 1.04, "capability": {"s_mva": 120}}
    run = solve(study(CURVES["curved"] | held | {"availability": [1, 0]}, "ac"))
    alone = solve(study(None, "ac"))
    assert column(run.buses, "vm_pu", bus=2) == approx([1.04, cell(alone.buses, "vm_pu", bus=2)], abs=1e-5)


def test_the_bound_of_an_ac_schedule_leaves_an_absent_unit_out(solve):
    run = solve(study(CURVES["curved"] | {"availability": SHARES}, "ac", solver={"bound": "soc"}))
    assert run.cost * (1 - 1e-4) < run.details["bound"] <= run.cost * (1 + 1e-7)


def test_a_unit_with_no_minimum_stays_in_service(solve):
    idle = {"p_mw": [0, 100], "availability": 0} | CURVES["straight"]
    assert solve(study(idle, "balance")).cost == approx(2400 + 500)


@pytest.mark.parametrize("absent", ["gas", "coal"])
def test_a_power_flow_goes_without_an_absent_unit_even_if_that_is_the_slack(write, absent):
    def flow(gone, **changes):
        keys = yaml.safe_load(study({"set_point": {"p_mw": 50, "vm_pu": 1.02}}, "ac", scenario="power-flow"))
        keys["generators"][0] |= {"p_mw": [10, 200], "set_point": {"vm_pu": 1.0}}
        keys["generators"] = [unit | (changes if unit["id"] == absent else {}) for unit in keys["generators"]]
        keys["generators"] = [unit for unit in keys["generators"] if unit["id"] != gone]
        return run_study(write(yaml.safe_dump(keys))).runs[0]

    whole, with_it, without = flow(None, availability=[0.5, 0]), flow(None, availability=0.5), flow(absent)
    assert column(whole.buses, "vm_pu") == approx(column(with_it.buses + without.buses, "vm_pu"))
    assert [cell(whole.generators, name, id=absent, period=2) for name in ("p_mw", "q_mvar")] == approx([0, 0])


def committed(rules, shares, **own):
    coal = {"id": "coal", "p_mw": [40, 100], "cost": {"linear": 10}, "availability": shares, "commitment": rules}
    gas = {"id": "gas", "p_mw": [0, 100], "cost": {"linear": 30}}
    return {"generators": [coal | own, gas], "demand": {"total_mw": 80}, "scenario": "economic"}


@pytest.mark.parametrize(
    ("keys", "outputs"),
    [
        (committed({"min_up_h": 4, "initial_h": 1}, [1, 0, 0]), [80, 0, 0]),
        (committed({"min_up_h": 4, "initial_h": 1}, [0, 1, 1]), [0, 80, 80]),
        (committed({"shutdown_mw": 40}, [1, 0, 0], ramp_mw=10, initial_mw=80), [80, 0, 0]),
        (committed({"shutdown_mw": 40}, [0, 1], ramp_mw=10, initial_mw=80), [0, 80]),
        (committed({"shutdown_mw": 60}, [1, 1, 0], ramp_mw=10, initial_mw=80), [70, 60, 0]),
        (committed({"must_run": True, "min_down_h": 2}, [1, 0, 1, 1]), [80, 0, 0, 80]),
        (committed({"must_run": True, "min_up_h": 2}, [1, 0, 1, 0, 1]), [80, 0, 0, 0, 80]),
    ],
)
def test_the_rules_of_a_committed_unit_give_way_only_to_an_outage_that_they_cannot_meet(solve, keys, outputs):
    assert column(solve(yaml.safe_dump(keys)).generators, "p_mw", id="coal") == approx(outputs)


@pytest.mark.parametrize("seed", range(25))
def test_windows_find_a_schedule_wherever_outages_and_must_run_allow_one(write, seed):
    rng, periods = random.Random(seed), 12
    rules = {
        "min_up_h": rng.choice([0.5, 1, 2]),
        "min_down_h": rng.choice([0.5, 1, 1.5]),
        "initial_h": rng.choice([-3, 0.5, 3]),
        "must_run": [rng.random() < 0.2 for _ in range(periods)],
        "shutdown_mw": rng.choice([40, 100]),
    }
    shares = [rng.choice([0, 0.5, 1, 1, 1, 1, 1]) for _ in range(periods)]
    keys = committed(rules, shares, ramp_mw=rng.choice([30, 200]), cost={"linear": rng.choice([10, 50])})
    keys["demand"]["period_h"] = 0.5
    whole = run_study(write(yaml.safe_dump(keys))).runs[0]
    rolled = run_study(write(yaml.safe_dump(keys | {"horizon": {"window": 2}}))).runs[0]
    assert (whole.status, rolled.status) == ("optimal", "feasible"), rolled.message
    assert rolled.cost >= whole.cost - 1e-6


def test_a_window_ramps_down_in_time_for_what_is_available_beyond_it(write):
    keys = committed(False, [1, 1, 1, 0.4], ramp_mw=10) | {"horizon": {"window": 2}}
    run = run_study(write(yaml.safe_dump(keys))).runs[0]
    assert column(run.generators, "p_mw", id="coal") == approx([70, 60, 50, 40])


CASE = """
    mpc.baseMVA = 100;
    mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 2 80 0 0 0 1 1 0 110 1 1.1 0.9];
    mpc.gen = [1 0 0 99 -99 1 100 1 200 0; 2 0 0 99 -99 1 100 1 100 0; 2 0 0 99 -99 1 100 1 50 10];
    mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
    mpc.gencost = [2 0 0 2 30 0; 2 0 0 2 0 0; 2 0 0 2 20 70];
"""


def as_net(path):
    net = pp.create_empty_network(sn_mva=100)
    buses = pp.create_buses(net, 2, 110, min_vm_pu=0.9, max_vm_pu=1.1)
    pp.create_line_from_parameters(net, *buses, 1, 0, 12.1, 0, 9)
    pp.create_load(net, 1, 80)
    pp.create_poly_cost(net, pp.create_ext_grid(net, 0, min_p_mw=0, max_p_mw=200), "ext_grid", 30)
    for low, high, price, constant in ((0, 100, 0, 0), (10, 50, 20, 70)):
        unit = pp.create_gen(net, 1, 0, min_p_mw=low, max_p_mw=high, controllable=True)
        pp.create_poly_cost(net, unit, "gen", price, cp0_eur=constant)
    pp.to_json(net, str(path))


@pytest.mark.parametrize("suffix", ["m", "json"])
@pytest.mark.parametrize(("case", "ids"), [("own.m", (1, 2, 3)), ("own.json", ("ext_grid 0", "gen 0", "gen 1"))])
def test_an_exported_period_has_its_own_limits_and_prices(write, cli, solve, tmp_path, case, ids, suffix):
    write(CASE, "own.m")
    as_net(tmp_path / "own.json")
    write("price\n30\n40\n", "prices.csv")
    keys = {
        "case": case,
        "generators": [{"id": ids[1], "availability": [0, 0.2]}, {"id": ids[2], "availability": [0, 0.6]}],
        "series": [{"file": "prices.csv", "sets": "price", "columns": {"price": ids[0]}}],
        "formulation": "dc",
        "scenario": "economic",
    }
    assert cli("run", write(yaml.safe_dump(keys)), "--export").exit_code == 0
    for period, cost in ((1, 80 * 30), (2, 30 * 20 + 70 + 30 * 40)):
        exported = f"results/study/exports/economic_period_{period}.{suffix}"
        assert solve(f"{{case: {exported}, formulation: dc, scenario: economic}}").cost == approx(cost)
