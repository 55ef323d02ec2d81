"""Stores and reservoirs, held against hand calculations, enumeration and PyPSA."""

import json
from itertools import product

import numpy as np
import pytest
from conftest import DATA, cell, column
from pytest import approx
from random_days import SEEDS, write_day
from scipy.optimize import linprog

from opfstudy import load_study, run_study
from opfstudy.grid.check import check
from opfstudy.grid.problem import Problem
from opfstudy.methods.plan import method_for

PYPSA = json.loads((DATA / "pypsa_days.json").read_text())["by_seed"]
BATTERY = "power_mw: 10, energy_mwh: 15, charge_efficiency: 0.9, discharge_efficiency: 0.8"


@pytest.fixture
def market(write):
    """A store and 20 MW of load behind a line, at these prices."""

    def market(prices, store, keys="formulation: dc"):
        write("grid\n" + "\n".join(map(str, prices)), "prices.csv")
        return write(f"""
            buses: [{{bus: 1}}, {{bus: 2, load_mw: 20}}]
            branches: [{{between: [1, 2], x_pu: 0.1}}]
            generators: [{{id: grid, bus: 1, p_mw: [0, 100]}}]
            storage: [{{id: s, bus: 2, {store}}}]
            series: [{{file: prices.csv, sets: price}}]
            scenario: economic
            {keys}
        """)

    return market


def ran(path):
    return run_study(path).runs[-1]


def by_enumeration(prices, initial):
    """The least cost of `BATTERY`, over every choice of the periods in which it charges."""
    count, costs = len(prices), []
    for charging in map(np.array, product([True, False], repeat=count)):
        gained = np.tril(np.ones((count, count))) * np.where(charging, 0.9, -1 / 0.8)
        rows = np.vstack([gained, -gained, -gained[-1]])
        limits = [15 - initial] * count + [initial] * count + [0]
        costs.append(linprog(np.where(charging, 1, -1) * prices, A_ub=rows, b_ub=limits, bounds=(0, 10)).fun)
    return min(costs) + 20 * sum(prices)


@pytest.mark.parametrize("seed", SEEDS)
def test_seeded_days_cost_what_pypsa_finds(tmp_path, seed):
    run = ran(write_day(seed, tmp_path))
    assert run.status == "optimal" and run.cost == approx(PYPSA[seed]["cost"], rel=1e-6)


def test_some_of_those_days_would_be_cheaper_with_overlap():
    assert sum(each["with_overlap"] < each["cost"] - 1 for each in PYPSA) >= 2


@pytest.mark.parametrize(
    "keys", ["formulation: dc", "formulation: ac", "formulation: dc\n            solver: pyomo:highs"]
)
def test_at_negative_prices_it_never_does_both_and_finds_the_best_ways(market, keys):
    prices = [-30, -35, -28, 40, -5]
    run = ran(market(prices, f"{BATTERY}, initial_mwh: 12", keys))
    assert run.status == "optimal" and run.details["gap"] < 2e-6
    assert run.cost == approx(by_enumeration(prices, initial=12), abs=1e-3)
    outputs = run.columns("storage").numbers("p_mw")[:, 0]
    energy = 12 + np.cumsum(np.where(outputs < 0, -0.9 * outputs, -outputs / 0.8))
    assert run.columns("storage").flat("energy_mwh") == approx(energy, abs=1e-3)
    assert run.columns("buses").numbers("price")[:, 1] == approx(prices, abs=1e-3)


def test_a_search_that_is_cut_short_is_only_feasible(market):
    prices = [-30, -35, -28, -31, -33, -29, 40]
    run = ran(market(prices, f"{BATTERY}, initial_mwh: 12", "solver: {max_nodes: 2}"))
    assert run.status == "feasible" and "max_nodes" in run.message
    assert run.details["bound"] < by_enumeration(prices, initial=12) - 1 < run.cost


def test_free_power_needs_no_search_and_keeps_its_prices(market):
    run = ran(market([0, 0, 50, 30], BATTERY, "formulation: ac"))
    assert run.status == "optimal" and "gap" not in run.details and run.details["solves"] == 2
    assert run.cost == approx(10 * 50 + 18 * 30, abs=1e-3)


@pytest.mark.parametrize(
    ("store", "cost", "final"),
    [
        ("", 1200 - 10 * 40, 10),  # it chooses to begin full
        ("initial_mwh: 4", 1200 - 4 * 40, 4),
        ("initial_mwh: 4, final_mwh: {min: 0}", 1200 - 4 * 50, 0),
        ("initial_mwh: 4, final_mwh: 7", 1200 - 4 * 50 + 7 * 10, 7),
        ("final_mwh: [0, 3]", 1200 - 3 * 40, 3),
        ("initial_mwh: 4, discharge_cost: 15", 1200 - 4 * 25, 4),
        ("initial_mwh: 4, discharge_cost: 45", 1200, 4),
        ("charge_mw: 2, initial_mwh: 4", 1200 - 2 * 40, 4),
        ("initial_mwh: 4, standing_loss: 0.5", 1200 - 2 * 50 + 4 * 10, 4),
    ],
)
def test_how_a_store_begins_and_ends(market, store, cost, final):
    run = ran(market([50, 10], f"power_mw: 10, energy_mwh: 10, {store}"))
    assert run.cost == approx(cost) and run.columns("storage").flat("energy_mwh")[-1] == approx(final)


def test_a_unit_of_the_case_becomes_a_reservoir_that_spills(write):
    """It takes 30 MW in the first half hour, gives 10, and holds 5 MWh. Those give 10 MW in the second."""
    write("period,river\n1,30\n2,0", "inflow.csv")
    run = ran(
        write("""
        generators: [{id: dam, p_mw: [0, 10], cost: {linear: 1}}, {id: gas, p_mw: [0, 99], cost: {linear: 50}}]
        demand: {total_mw: 20, period_h: 0.5}
        storage: [{id: dam, energy_mwh: 5, initial_mwh: 0}]
        series: [{file: inflow.csv, sets: inflow_mw, columns: {river: dam}}]
        scenario: economic
        """)
    )
    assert run.cost == approx(10 * 1 + 10 * 50) and run.columns("storage").flat("spill_mw") == approx([10, 0])


def test_a_surplus_that_only_overlap_could_burn_is_infeasible(write):
    run = ran(
        write("""
        generators: [{p_mw: [21, 50], cost: {linear: 1}}]
        demand: {total_mw: 20, periods: 2}
        storage: [{power_mw: 20, energy_mwh: 0.5, charge_efficiency: 0.5}]
        scenario: economic
        """)
    )
    assert run.status == "infeasible" and "only if store 1 (bus 1) charges and discharges at once" in run.message


@pytest.mark.parametrize(
    ("store", "words"),
    [
        ("initial_mwh: 4, final_mwh: {min: 0}", "store s (bus 1) needs 6 MWh more than it holds in period 2"),
        ("initial_mwh: 12, final_mwh: 9", "store s (bus 1) is 7 MWh short of the 9 that it must end with in period 2"),
    ],
)
def test_a_diagnosis_names_the_store(write, store, words):
    study = "generators: [{p_mw: [0, 20], cost: {linear: 1}}]\ndemand: {total_mw: 20, profile: [1, 1.5]}"
    run = ran(write(f"{study}\nstorage: [{{id: s, power_mw: 10, energy_mwh: 12, {store}}}]\nscenario: economic"))
    assert run.status == "infeasible" and words in run.message


@pytest.mark.parametrize("part", ["stored", "charge", "discharge", "spill"])
@pytest.mark.parametrize("period", range(3))
def test_the_check_sees_each_part_in_each_period(market, part, period):
    study = load_study(market([10, 20, 50], f"{BATTERY}, inflow_mw: 1"))
    problem = Problem(study.network, {"cost": 1.0})
    point = method_for(study.settings).solve(problem).point
    assert check(problem, point).passes
    point[part][period] += -1e-4 if point[part][period] > 1e-3 else 1e-4
    assert not check(problem, point).passes


def test_windows_hand_on_the_energy_and_the_outputs(market, write):
    """Windows of two hours see the price of 90 too late to charge twice for it. They still reach the final energy."""
    prices, store = [10, 11, 12, 90, 90, 20], "power_mw: 10, energy_mwh: 30, initial_mwh: 0, final_mwh: 10"
    whole = ran(market(prices, store))
    rolled = ran(market(prices, store, "formulation: dc\n            horizon: {window: 2, step: 1}"))
    assert (whole.status, rolled.status, rolled.details["windows"]) == ("optimal", "feasible", 5)
    assert whole.cost == approx(20 * sum(prices) + 10 * (10 + 11 + 12 - 90 - 90))
    assert rolled.cost > whole.cost + 100 and rolled.columns("storage").flat("energy_mwh")[-1] == approx(10)
    ramped = ran(
        write("""
        generators: [{p_mw: [0, 99], cost: {linear: 1}, ramp_mw: 10, initial_mw: 0}, {p_mw: [0, 99], cost: {linear: 9}}]
        demand: {total_mw: 50, periods: 5}
        horizon: {window: 2}
        scenario: economic
        """)
    )
    assert column(ramped.generators, "p_mw", id=1) == approx([10, 20, 30, 40, 50])


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_seeded_days_in_windows_pass_the_whole_check_and_cost_no_less(tmp_path, seed):
    run = ran(write_day(seed, tmp_path, horizon={"window": 6, "step": 3}))
    assert run.status == "feasible" and run.cost >= PYPSA[seed]["cost"] - 1e-4


def test_a_window_that_fails_does_not_call_the_schedule_infeasible(write):
    run = ran(
        write("""
        generators: [{p_mw: [0, 25], cost: {linear: 1}}]
        demand: {total_mw: 20, profile: [1, 1, 1.7]}
        storage: [{power_mw: 10, energy_mwh: 10, initial_mwh: 0}]
        horizon: {window: 1}
        scenario: economic
        """)
    )
    assert run.status == "failed" and "window of periods 3 to 3" in run.message


def test_a_front_over_a_day_moves_clean_power_through_the_store(write):
    """The store can move 10 MWh of free wind, at a cost of 30 in place of coal's 10."""
    result = run_study(
        write("""
        generators:
          - {id: coal, p_mw: [0, 50], cost: {linear: 10}, emissions: {co2: {linear: 1}}}
          - {id: wind, p_mw: [0, 40], cost: {linear: 0}, emissions: {co2: {linear: 0}}, availability: [1, 0]}
        demand: {total_mw: 20}
        storage: [{power_mw: 10, energy_mwh: 10, charge_efficiency: 0.999, discharge_cost: 30}]
        scenario: {kind: compromise, points: 3}
        """)
    )
    middle = result.run("pareto 2")
    assert (result.run("min cost").emission, result.run("min emission").emission) == approx((20, 10.01))
    assert (middle.cost, middle.emission) == approx((150.05 + 30 * 4.995, 15.005), abs=1e-3)


def test_a_store_holds_no_reserve_and_can_be_expected_of(market):
    keys = "reserves: [{min_mw: 1}]\n            expect: [{quantity: energy_mwh, of: storage, period: 1, value: 9}]"
    result = run_study(market([10, 50], f"{BATTERY}, initial_mwh: 0", keys))
    assert result.ok and cell(result.runs[0].reserves, "reserve_mw", period=1) == approx(70, abs=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("storage: [{bus: 1, energy_mwh: 5}]", "a new store needs 'power_mw'"),
        ("storage: [{bus: 1, power_mw: 5}]", "a new store needs 'energy_mwh'"),
        ("storage: [{bus: 1, power_mw: 5, energy_mwh: 5, initial_mwh: 6}]", "initial_mwh lies outside the 0 to 5 MWh"),
        ("storage: [{bus: 1, power_mw: 5, energy_mwh: 5, charge_efficiency: 95}]", "less than or equal to 1"),
        ("storage: [{bus: 1, power_mw: 5, energy_mwh: 5}]\nsolver: pso", "'pso' cannot honour storage"),
        (
            "storage: [{bus: 1, power_mw: 5, energy_mwh: 5, inflow_mw: [1, 2]}]\ndemand: {profile: [1, 1, 1]}",
            "2 values",
        ),
        ("horizon: {window: 2, step: 3}", "some would never be solved"),
    ],
)
def test_bad_stores(refusal, keys, words):
    assert words in refusal(f"case: ieee14\nscenario: economic\n{keys}")


OUTAGE = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
formulation: dc
generators:
  - {id: a, bus: 1, p_mw: [0, 200], cost: {linear: 10}}
"""


@pytest.mark.parametrize("mode", ["screen", "secure", "secure, correction_mw: 500", "redispatch"])
def test_an_empty_store_covers_no_outage(write, mode):
    store = "storage: [{bus: 2, power_mw: 200, charge_mw: 0, energy_mwh: 10, initial_mwh: 0}]"
    scenario = f"scenario: {{kind: contingency, mode: {mode}, outages: {{generators: [{{id: a}}]}}}}"
    assert ran(write(f"{OUTAGE}{store}\n{scenario}")).status == "infeasible"


@pytest.mark.parametrize("cover", ["slack", "capacity"])
def test_a_unit_with_nothing_available_covers_no_outage(write, cover):
    units = "  - {id: b, bus: 2, p_mw: [0, 150], cost: {linear: 20}}\n  - {bus: 2, p_mw: [0, 400], availability: 0}"
    scenario = f"scenario: {{kind: contingency, mode: screen, cover: {cover}, outages: {{generators: [{{id: a}}]}}}}"
    run = ran(write(f"{OUTAGE}{units}\n{scenario}"))
    assert run.status == "feasible" and column(run.generators, "p_mw") == approx([100, 0])


def test_a_unit_that_learns_to_charge_is_not_paid_its_cost_for_that(write):
    units = "  - {id: dam, bus: 2, p_mw: [0, 50], cost: {linear: 30}}"
    store = "storage: [{id: dam, charge_mw: 50, energy_mwh: 50, charge_efficiency: 0.5}]"
    assert ran(write(f"{OUTAGE}{units}\n{store}\ndemand: {{periods: 4}}\nscenario: economic")).cost == approx(4000)


def test_a_window_leaves_a_leaking_reservoir_enough_for_the_dry_periods(write):
    store = "power_mw: 50, charge_mw: 0, energy_mwh: [10, 100], initial_mwh: 100, final_mwh: {min: 10}"
    keys = f"storage: [{{bus: 2, {store}, standing_loss: 0.2, inflow_mw: [0, 0, 0, 0, 0, 50]}}]\nhorizon: {{window: 2}}"
    run = ran(write(f"{OUTAGE}{keys}\nscenario: economic"))
    assert run.status == "feasible" and run.columns("storage").flat("energy_mwh")[1] == approx(10 / 0.8**3)


def test_a_wide_gap_is_reported(market):
    run = ran(market([-30, -35, -28, 40, -5], f"{BATTERY}, initial_mwh: 12", "solver: {gap: 0.5}"))
    assert run.details["bound"] < run.cost - 1 and "gap" in run.message


WET_THEN_DRY = """
    generators:
      - {id: gas, p_mw: [0, 200], cost: {linear: PRICE}}
    storage: [{id: dam, power_mw: 100, charge_mw: 0, energy_mwh: SIZE, initial_mwh: 0, inflow_mw: [80, 80, 0, 0]}]
    demand: {total_mw: 20, profile: [1, 1, 3, 3]}
    scenario: economic
"""


@pytest.mark.parametrize("further", ["", "horizon: {window: 2}", "horizon: {window: 2}\n    solver: ipopt"])
@pytest.mark.parametrize(("size", "spills"), [(500, [0, 0, 0, 0]), (100, [0, 20, 0, 0])])
def test_water_is_spilled_only_where_it_cannot_be_kept(write, further, size, spills):
    run = run_study(write(WET_THEN_DRY.replace("SIZE", str(size)).replace("PRICE", "50") + "    " + further)).runs[0]
    assert run.columns("storage").flat("spill_mw") == approx(spills, abs=1e-4)
    assert run.cost == approx(50 * sum(spills), abs=1e-2)


@pytest.mark.parametrize("money", [1e-3, 1, 1e5])
def test_a_window_keeps_the_energy_that_is_free_to_keep(write, money):
    """The first window could curtail the wind and empty the battery for nothing. The second needs all 60 MWh."""
    run = run_study(
        write(f"""
        generators:
          - {{id: gas, p_mw: [0, 200], cost: {{linear: {50 * money}}}}}
          - {{id: wind, p_mw: [0, 60], cost: {{linear: 0}}, availability: [1, 1, 0, 0]}}
        storage: [{{id: battery, power_mw: 30, energy_mwh: 80, initial_mwh: 20, final_mwh: 20}}]
        demand: {{total_mw: 30}}
        horizon: {{window: 2}}
        scenario: economic
        """)
    ).runs[0]
    assert run.cost == approx(0, abs=1e-6 * money)
