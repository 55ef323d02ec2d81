"""Commitment against outcomes, held against enumeration and hand calculations."""

import csv
import random
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest
from conftest import column
from pytest import approx

from opfstudy import InputError, build_model, load_study, run_study
from opfstudy.grid.copies import Risk, points_of
from opfstudy.methods.copies.dispatch import TwoStageDispatch
from opfstudy.methods.copies.uncertainty import decided_under

CHANCES, PERIODS, LOAD_PRICE = {"calm": 0.2, "fair": 0.5, "windy": 0.3}, 3, 400
SMALL = """
generators:
  - {id: steam, p_mw: [40, 100], cost: {constant: 500, linear: 20}, commitment: {initial_h: -5, startup_cost: 300}}
  - {id: wind, p_mw: [0, 100], cost: {linear: 0}}
demand: {total_mw: 100}
shortage: {load_price: 100}
scenario: economic
uncertainty:
  outcomes:
    - {name: calm, probability: 0.25, set: {"generators[id=wind].availability": 0.2}}
    - {name: windy, probability: 0.75, set: {"generators[id=wind].availability": 1}}
"""


def system(seed, hours=1.0, money=1.0, risk=None):
    between = random.Random(seed).uniform
    units = [
        {"id": name, "p_mw": [between(15, 40), between(60, 90)]}
        | {"cost": {"constant": money * between(100, 600), "linear": money * between(low, low + 10)}}
        | {"commitment": {"startup_cost": money * between(50, 400), "initial_h": -9, "fast_start": name == "fast"}}
        for name, low in (("coal", 10), ("gas", 25), ("fast", 60))
    ]
    units[0]["commitment"]["min_up_h"] = 2 * hours
    outcomes = [
        {"name": name, "probability": chance}
        | {"set": {"generators[id=wind].availability": [between(0, 0.4) + 0.3 * n for _ in range(PERIODS)]}}
        for n, (name, chance) in enumerate(CHANCES.items())
    ]
    return {
        "generators": [*units, {"id": "wind", "p_mw": [0, 140], "cost": {"linear": 0}}],
        "demand": {"total_mw": 150, "profile": [between(0.8, 1.2) for _ in range(PERIODS)], "period_h": hours},
        "shortage": {"load_price": money * LOAD_PRICE},
        "scenario": "economic",
        "uncertainty": {"outcomes": outcomes} | ({"risk": risk} if risk else {}),
    }


def schedule_cost(study, states, winds):
    """By merit order in each period."""
    hours, total = study["demand"]["period_h"], 0.0
    for unit, on in zip(study["generators"], states, strict=False):
        starts = [t for t in range(PERIODS) if on[t] and not (t and on[t - 1])]
        if "min_up_h" in unit["commitment"] and any(t + 1 < PERIODS and not on[t + 1] for t in starts):
            return inf
        total += len(starts) * unit["commitment"]["startup_cost"]
    for t, share in enumerate(study["demand"]["profile"]):
        running = [unit for unit, on in zip(study["generators"], states, strict=False) if on[t]]
        if (left := 150 * share - sum(unit["p_mw"][0] for unit in running)) < 0:
            return inf
        total += hours * sum(unit["cost"]["constant"] + unit["cost"]["linear"] * unit["p_mw"][0] for unit in running)
        offers = [(unit["cost"]["linear"], unit["p_mw"][1] - unit["p_mw"][0]) for unit in running]
        for price, mw in sorted([(0, 140 * winds[t]), *offers, (study["shortage"]["load_price"], inf)]):
            total, left = total + hours * price * min(mw, left), max(left - mw, 0)
    return total


def measure(costs, risk):
    """The CVaR by its definition as a minimum."""
    mean = sum(chance * cost for chance, cost in zip(CHANCES.values(), costs, strict=True))
    if not risk or inf in costs:
        return mean
    tails = (sum(p * max(cost - at, 0) for p, cost in zip(CHANCES.values(), costs, strict=True)) for at in costs)
    cvar = min(at + tail / (1 - risk["level"]) for at, tail in zip(costs, tails, strict=True))
    return (1 - risk["weight"]) * mean + risk["weight"] * cvar


def by_enumeration(study):
    """The best for all outcomes, that with foresight, and that with the commitment for the mean wind."""
    ways, risk = list(product((0, 1), repeat=PERIODS)), study["uncertainty"].get("risk")
    winds = [next(iter(row["set"].values())) for row in study["uncertainty"]["outcomes"]]

    def best(early, wind):
        return min(schedule_cost(study, (*early, fast), wind) for fast in ways)

    costs = {early: [best(early, wind) for wind in winds] for early in product(ways, ways)}
    mean_wind = np.average(winds, axis=0, weights=list(CHANCES.values()))
    for_the_mean = min(costs, key=lambda early: best(early, mean_wind))
    foreseen = measure([min(own[n] for own in costs.values()) for n in range(len(winds))], risk)
    return min(measure(own, risk) for own in costs.values()), foreseen, measure(costs[for_the_mean], risk)


@pytest.mark.parametrize(
    ("seed", "hours", "money", "risk"),
    [
        (0, 1, 1, None),
        (1, 0.25, 16000, None),
        (2, 2, 1e-3, None),
        (3, 1, 1, {"level": 0.6, "weight": 0.5}),
        (4, 0.5, 16000, {"level": 0.9, "weight": 1}),
        (5, 1, 1, {"level": 0, "weight": 0.3}),
    ],
)
def test_a_commitment_and_its_values_equal_enumeration(seed, hours, money, risk):
    study = system(seed, hours, money, risk)
    (run,), (best, foreseen, of_the_mean) = run_study(study).runs, by_enumeration(study)
    assert (run.status, run.details["bound_proven"], run.details["objective"]) == ("optimal", True, approx(best))
    assert run.details["value_of_perfect_information"] == approx(best - foreseen, abs=1e-6 * best)
    assert run.details["value_of_stochastic_solution"] == approx(of_the_mean - best, abs=1e-6 * best)
    assert run.cost == approx(sum(each["probability"] * each["cost"] for each in run.details["outcomes"]))
    assert len({tuple(column(run.generators, "on", id="coal", outcome=name)) for name in CHANCES}) == 1


@pytest.mark.parametrize("solver", ["ipopt", "pyomo:appsi_highs"])
def test_other_solvers_agree(solver):
    (run,) = run_study(system(3) | {"solver": solver}).runs
    assert run.details["objective"] == approx(by_enumeration(system(3))[0])


def test_the_values_by_hand(write, tmp_path):
    """Off costs 8000 in the calm. On costs 2400 and 1600. The mean wind leaves 20 MW, for which the unit is started."""
    result = run_study(write(SMALL + "expect: [{quantity: p_mw, id: steam, value: 50}]"), out=tmp_path / "results")
    (run,) = result.runs
    assert result.ok and (run.cost, run.details["wait_and_see"]) == approx((1800, 600))
    assert column(run.buses, "price") == approx([20, 0])
    with (result.folder / "generators.csv").open(encoding="utf-8") as file:
        assert [row["outcome"] for row in csv.DictReader(file)] == ["calm", "calm", "windy", "windy"]
    dear = run_study(write(SMALL.replace("load_price: 100", "load_price: 80"))).runs[0]
    assert (dear.details["objective"], dear.details["unserved_mwh"]) == approx((1600, 20))


def test_one_outcome_gives_the_ordinary_result():
    study = system(0)
    (change,) = (only := study.pop("uncertainty")["outcomes"][0] | {"probability": 1})["set"].values()
    (run,) = run_study(study | {"uncertainty": {"outcomes": [only]}}).runs
    study["generators"][-1]["availability"] = change
    (plain,) = run_study(study).runs
    assert run.generators == [{"outcome": "calm"} | row for row in plain.generators]
    assert (run.status, run.cost, run.details["gap"]) == (plain.status, plain.cost, plain.details["gap"])


def test_decisions_that_differ_fail_the_check(write):
    study, problem = load_study(write(SMALL)), TwoStageDispatch({"cost": 1.0})
    copies = problem._copies(study.uncertainty)
    assert copies.violation(points_of(decided_under(study.uncertainty, problem, study.settings).point)).passes
    own = [problem.alone(each.network, each.settings).point for each in study.uncertainty.outcomes]
    assert copies.violation(own) == (1, "the rule that all outcomes agree on steam")
    assert replace(copies, shares_only_sizes=True).violation(own).passes


def test_typical_days_commit_their_own_units(solve):
    assert solve(SMALL + "  known_at_commitment: true").cost == approx(600)


def test_the_cvar_splits_an_outcome():
    assert Risk(0.7, 1).of([10, 40, 20], [0.5, 0.1, 0.4]) == approx((0.1 * 40 + 0.2 * 20) / 0.3)


NETWORK = """
buses: [{bus: 1}, {bus: 2, load_mw: 100, load_mvar: 10}]
branches:
  - {id: a, between: [1, 2], r_pu: 0.02, x_pu: 0.1, max_mw: 70}
  - {id: b, between: [1, 2], r_pu: 0.02, x_pu: 0.1, max_mw: 70}
generators:
  - {id: far, bus: 1, p_mw: [0, 200], cost: {linear: 10}, emissions: {co2: {linear: 1}}}
  - {id: near, bus: 2, p_mw: [20, 100], cost: {linear: 30}, emissions: {co2: {linear: 0.5}},
     commitment: {initial_h: -1}}
demand: {profile: [1, 1]}
scenario: economic
uncertainty:
  outcomes:
    - {name: whole, probability: 0.9}
    - {name: storm, probability: 0.1, set: {outages.branches: [{id: b, start: 2}]}}
"""


@pytest.mark.parametrize("outage", ["{id: b, start: 2}", "{id: b}"])
def test_a_unit_is_kept_on_for_a_line_that_may_fail(write, tmp_path, outage):
    result = run_study(
        write(NETWORK.replace("{id: b, start: 2}", outage) + "formulation: dc"), out=tmp_path / "results"
    )
    (run,), with_the_unit = result.runs, 0.9 * 1400 + 0.1 * 1600
    assert (run.status, run.cost) == ("optimal", approx(with_the_unit + (1000 if "start" in outage else with_the_unit)))
    assert run.details["value_of_stochastic_solution"] is None and "storm" in run.details["plan_for_the_mean_fails"]
    assert (result.folder / "figures/fan.svg").is_file() and (result.folder / "tables/worth.csv").is_file()


def test_in_ac_each_outcome_adds_the_units_that_its_losses_need(write):
    """In the storm, the one line carries just the load in DC, and not its losses too."""
    (run,) = run_study(write(NETWORK.replace("max_mw: 70", "max_mw: 100.5"))).runs
    assert run.status == "feasible" and run.max_violation_pu < 1e-6
    assert column(run.generators, "on", id="near") == [0, 0, 1, 1] and run.details["bound"] <= run.details["objective"]


def test_a_unit_that_fails_in_one_outcome_stays_on_in_the_others(solve):
    text = SMALL.replace("0.2}}", "0.2, outages.generators: [{id: steam, start: 2, periods: 1}]}}")
    run = solve(text.replace("total_mw: 100", "total_mw: 200, profile: [1, 1, 1]"))
    assert column(run.generators, "on", id="steam") == [1, 1, 0, 1, 1, 1]


def test_outcomes_that_share_nothing_are_their_own_studies_on_any_number_of_workers(write, cli, tmp_path):
    write(
        "name,probability,demand.scale,generators[bus=2].cost.linear\nlow,0.5,0.8,\nhigh,0.5,1.1,15\n", "outcomes.csv"
    )
    path = write("case: ieee14\nscenario: economic\nuncertainty: {outcomes: outcomes.csv}")
    for jobs in "12":
        assert cli("run", str(path), "--jobs", jobs, "--out", jobs, "--no-figures", "--export").exit_code == 0
    assert len({(tmp_path / jobs / "study/generators.csv").read_text() for jobs in "12"}) == 1
    assert len(list((tmp_path / "1/study/exports").glob("*high*.m"))) == 1
    low = run_study({"case": "ieee14", "scenario": "economic", "demand": {"scale": 0.8}}).runs[0]
    assert run_study(path).runs[0].details["outcomes"][0]["cost"] == approx(low.cost)


def test_an_outcome_has_a_series_of_its_own_and_any_objective(write, solve):
    write("far\n200\n50\n", "weak.csv")
    text = NETWORK.replace(
        "set: {outages.branches: [{id: b, start: 2}]}", "series: [{file: weak.csv, sets: available_mw}]"
    )
    assert solve(text + "formulation: dc").cost == approx(1000 + 0.9 * 1400 + 0.1 * 2000)
    assert solve(text.replace("economic", "emission") + "formulation: dc").emission == approx(100)


def test_the_commitment_is_tried_on_the_wind_that_came(write, tmp_path):
    run_study(write(SMALL, "ahead.yaml"), out=tmp_path / "results", figures=False)
    (run,) = run_study(write("from_results: {folder: results/ahead, take: commitment}\nscenario: economic")).runs
    assert run.cost == approx(1600)


def test_an_outcome_with_no_solution_is_named(write):
    (run,) = run_study(write(SMALL.replace("shortage: {load_price: 100}", "").replace("100}\n", "130}\n"))).runs
    assert run.status == "infeasible" and run.message.startswith("In the outcome 'calm'") and "10 MW" in run.message


def test_outcomes_that_no_one_commitment_serves_say_so(write):
    text = SMALL.replace("shortage: {load_price: 100}", "").replace(
        '"generators[id=wind].availability": 1', "demand.scale: 0.3"
    )
    (run,) = run_study(write(text)).runs
    assert run.status == "infeasible" and "Each outcome has a solution by itself" in run.message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.75", "0.7", "the probabilities sum to 0.95, and should sum to one"),
        ("name: windy", "name: calm", "repeats the outcome"),
        (": 1}}", ': 1, "generators[id=steam].commitment.min_up_h": 3}}', "differ in the commitment of unit steam"),
        (": 1}}", ": 1, formulation: dc}}", "'formulation' is the same for all outcomes"),
        (": 1}}", ": [1, 1]}}", "differ in their periods"),
        (": 1}}", ": 2}}", "(in the outcome 'windy')"),
        ("economic", "compromise", "belongs to a study that minimises one objective"),
        ("  outcomes:", "  risk: {level: 1}\n  outcomes:", "level: should be less than 1"),
    ],
)
def test_bad_input_is_named(refusal, old, new, message):
    assert message in refusal(SMALL.replace(old, new))


def test_a_users_model_takes_no_outcomes(write):
    with pytest.raises(InputError, match="uncertainty"):
        build_model(write(SMALL))
