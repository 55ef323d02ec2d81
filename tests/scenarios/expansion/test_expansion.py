"""Expansion planning, against enumeration, Garver's optima and hand calculations."""

import itertools
import json
import random

import numpy as np
import pytest
from conftest import ROOT, column
from pytest import approx
from scipy.optimize import linprog

from opfstudy import run_study


@pytest.mark.parametrize(
    ("study", "investment", "ties"),
    [
        ("garver", 110, ["3-5", "4-6", "4-6", "4-6"]),
        ("garver_fixed", 200, ["2-6", "2-6", "2-6", "2-6", "3-5", "4-6", "4-6"]),
    ],
)
def test_garvers_system_reaches_its_optima(study, investment, ties):
    (run,) = run_study(ROOT / f"configs/literature/{study}.yaml").runs
    assert (run.label, run.status, run.details["investment"], run.details["ties"]) == (
        "plan",
        "optimal",
        investment,
        ties,
    )
    assert run.details["bound"] == approx(investment) and run.details["bound_proven"]


def seeded(seed, formulation, outages):
    """A ring of three buses, a cheap unit at bus 4 and a load at bus 5, which no branch reaches yet."""
    rng = random.Random(seed)

    def line(between):
        x = round(rng.uniform(0.05, 0.25), 3)
        return {"between": between, "r_pu": x / 8, "x_pu": x, "max_mva": rng.randint(50, 90)}

    loads = [0, rng.randint(20, 50), rng.randint(20, 50), 0, rng.randint(15, 40)]
    corridors = [([3, 5], 1), ([2, 5], 2), ([4, rng.choice([2, 3])], 1), ([1, rng.choice([2, 3, 5])], 1)]
    if formulation == "dc":
        corridors += [([4, 5], 2)]
    candidates = [line(ends) | {"investment": rng.randint(5, 40) * 1000, "circuits": n} for ends, n in corridors]
    reactive = {"q_mvar": [-60, 60]}
    return {
        "buses": [{"bus": n, "load_mw": load, "load_mvar": load / 4} for n, load in enumerate(loads, start=1)],
        "branches": [line(between) for between in ([1, 2], [2, 3], [1, 3])],
        "generators": [
            {"id": 1, "bus": 1, "p_mw": [0, 200], "cost": {"linear": 30}, **reactive},
            {"id": 2, "bus": 3, "p_mw": [0, 25], "cost": {"linear": 60}, **reactive},
            {"id": 3, "bus": 4, "p_mw": [0, 100], "cost": {"linear": rng.randint(15, 28)}, **reactive},
        ],
        "demand": {"profile": [1, 0.6], "period_h": 2} if formulation == "dc" else {},
        "formulation": formulation,
        "scenario": {"kind": "expansion", "hours": 50, "candidates": candidates}
        | ({"outages": {"every": "branch"}} if outages else {}),
    }


def plans_of(study):
    """Each plan's investment, with all of its network's branches."""
    candidates = study["scenario"]["candidates"]
    for counts in itertools.product(*(range(row["circuits"] + 1) for row in candidates)):
        new = [row for row, count in zip(candidates, counts, strict=True) for _ in range(count)]
        lines = [{key: row[key] for key in study["branches"][0]} for row in new]
        yield sum(row["investment"] for row in new), study["branches"] + lines


def dc_cost(study, branches, scale):
    """A linear program in three outputs and five angles."""
    balance, flows = np.zeros((5, 8)), np.zeros((len(branches), 8))
    for g, unit in enumerate(study["generators"]):
        balance[unit["bus"] - 1, g] = 1
    for flow, branch in zip(flows, branches, strict=True):
        f, t = np.subtract(branch["between"], 1)
        flow[[3 + f, 3 + t]] = 100 / branch["x_pu"], -100 / branch["x_pu"]
        balance[f] -= flow
        balance[t] += flow
    found = linprog(
        [unit["cost"]["linear"] for unit in study["generators"]] + [0] * 5,
        np.vstack([flows, -flows]),
        [branch["max_mva"] for branch in branches] * 2,
        balance,
        [scale * bus["load_mw"] for bus in study["buses"]],
        [unit["p_mw"] for unit in study["generators"]] + [(None, None)] * 5,
    )
    return found.fun if found.success else np.inf


def enumerated(study, hourly_cost):
    """In the order of their objectives, the first plan that survives."""
    plans = [(investment + 50 * hourly_cost(branches), branches) for investment, branches in plans_of(study)]
    for objective, branches in sorted(plans, key=lambda plan: plan[0]):
        states = (branches[:k] + branches[k + 1 :] for k in range(len(branches)))
        if "outages" not in study["scenario"] or all(hourly_cost(state) < np.inf for state in states):
            return objective
    return np.inf


@pytest.mark.parametrize("outages", [False, True], ids=["intact", "n-1"])
@pytest.mark.parametrize("seed", range(4))
def test_in_dc_the_plan_equals_that_of_enumeration(write, seed, outages):
    study = seeded(seed, "dc", outages)
    best = enumerated(study, lambda branches: (dc_cost(study, branches, 1) + dc_cost(study, branches, 0.6)) / 2)
    (run,) = run_study(write(json.dumps(study))).runs
    assert (run.status, run.details["objective"], run.details["bound"]) == ("optimal", approx(best), approx(best))
    assert run.details["operating_cost"] == approx(50 * run.cost / 4)


@pytest.mark.parametrize(("seed", "outages"), [(0, False), (1, False), (2, False), (3, True), (4, True)])
@pytest.mark.slow
def test_in_ac_the_plan_equals_that_of_enumeration(write, seed, outages):
    study = seeded(seed, "ac", outages)

    def hourly_cost(branches):
        if not any(5 in branch["between"] for branch in branches):
            return np.inf
        (run,) = run_study(write(json.dumps(study | {"branches": branches, "scenario": "economic"}), "one.yaml")).runs
        return run.cost if run.status == "optimal" and not run.details["lost_load_mw"] else np.inf

    best = enumerated(study, hourly_cost)
    (run,) = run_study(write(json.dumps(study))).runs
    assert (run.status, run.details["objective"]) == ("optimal", approx(best, rel=1e-6))
    assert 0.5 * best < run.details["bound"] <= best and run.details["bound_proven"]


REMOTE = """
buses: [{bus: 1, load_mw: 100}, {bus: 2}, {bus: 3}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 50}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 10, quadratic: 0.25}}
formulation: dc
scenario:
  kind: expansion
  candidates:
    - {between: [1, 2], x_pu: 0.1, max_mw: 30, investment: 5000, circuits: 4}
    - {between: [2, 3], x_pu: 1, investment: 1}
"""


@pytest.mark.parametrize(("hours", "circuits", "cost"), [(1, 0, 5000), (6, 1, 4025), (10, 2, 3500), (1000, 3, 3400)])
def test_a_circuit_is_built_once_its_savings_pay_for_it(write, hours, circuits, cost):
    """The three circuits save 975, 525 and 100 an hour. Bus 3 has no use, and is left out."""
    (run,) = run_study(write(f"{REMOTE}  hours: {hours}")).runs
    assert (run.status, run.details["circuits"], run.cost) == ("optimal", circuits, approx(cost))
    assert run.details["objective"] == approx(5000 * circuits + hours * cost)
    assert column(run.buses, "bus") == [1, 2] and column(run.buses, "price", bus=1) == approx([50])


def test_the_number_of_circuits_can_be_limited(write):
    (run,) = run_study(write(f"{REMOTE}  max_circuits: 1")).runs
    assert [each["id"] for each in run.details["built"]] == ["N1-2"]


def test_a_store_makes_a_circuit_needless(write):
    text = REMOTE.replace("[0, 200], cost: {linear: 50}", "[0, 60], cost: {linear: 50}") + "  hours: 0\n"
    text += "demand: {profile: [0.7, 1]}\n"
    (without,) = run_study(write(text)).runs
    (stored,) = run_study(write(text + "storage: [{bus: 1, power_mw: 20, energy_mwh: 20}]")).runs
    assert (without.details["circuits"], stored.details["circuits"]) == (2, 1)


SPUR = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
generators: [{bus: 1, p_mw: [0, 200]}]
scenario:
  kind: expansion
  candidates: [{between: [1, 2], x_pu: 0.1, max_mw: 40, investment: 7, circuits: CIRCUITS}]
"""
N_MINUS_1 = "  outages: {every: branch}\n"


@pytest.mark.parametrize("formulation", ["dc", "ac"])
@pytest.mark.parametrize(
    ("more", "circuits"), [("", 3), (N_MINUS_1, 4), (N_MINUS_1 + "limits: {emergency_scale: 1.3}", 3)]
)
def test_a_new_circuit_is_among_the_outages_with_its_emergency_rating(write, formulation, more, circuits):
    (run,) = run_study(write(SPUR.replace("CIRCUITS", "5") + f"{more}\nformulation: {formulation}")).runs
    assert (run.status, run.details["investment"], run.cost) == ("optimal", 7 * circuits, None)


def test_in_ac_a_circuit_is_added_for_the_voltage(write):
    """With no reactive support, 1.1 pu delivers at most 0.57 / x pu at 0.9 pu. So 100 MW need x ≤ 0.57, or three."""
    text = SPUR.replace("CIRCUITS", "6").replace("x_pu: 0.1, max_mw: 40", "x_pu: 1.6, max_mw: 200")
    (run,) = run_study(write(text)).runs
    assert (run.status, run.details["circuits"], run.details["bound"]) == ("optimal", 3, approx(7))


@pytest.mark.parametrize("formulation", ["dc", "ac"])
@pytest.mark.parametrize(
    ("circuits", "more", "reason"),
    [
        (2, "", "With every candidate built: "),
        (3, N_MINUS_1, "With every candidate built, after the outage of branch N1-2: "),
        (1, N_MINUS_1, "Whatever is built, the outage of branch N1-2 cuts off load"),
        (4, "  max_circuits: 2\n", "a plan may have 2 circuits"),
    ],
)
def test_a_study_with_no_plan_has_a_reason(write, formulation, circuits, more, reason):
    (run,) = run_study(write(SPUR.replace("CIRCUITS", str(circuits)) + f"{more}formulation: {formulation}")).runs
    assert run.status == "infeasible" and reason in run.message


def test_an_open_candidate_does_not_tie_the_angles_of_its_buses(write):
    """The path has no ratings, and its angle is far wider than the candidate's own could be."""
    text = """
buses: [{bus: 1}, {bus: 2}, {bus: 3, load_mw: 300}]
branches: [{between: [1, 2], x_pu: 0.9}, {between: [2, 3], x_pu: 0.9, shift_deg: 30}]
generators: [{bus: 1, cost: {linear: 1}}]
formulation: dc
scenario: {kind: expansion, candidates: [{between: [1, 3], x_pu: 0.01, max_mw: 500, investment: 1}]}
"""
    (run,) = run_study(write(text)).runs
    assert (run.status, run.details["circuits"]) == ("optimal", 0)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[2, 3]", "[2, 9]", "between: "),
        ("[2, 3]", "[2, 2]", "two different buses"),
        ("x_pu: 1, ", "", "needs an impedance"),
        (", investment: 1}", "}", "investment"),
        ("formulation: dc", "formulation: balance", "needs the formulation"),
        ("quadratic: 0.25", "quadratic: -0.25, cubic: 0.002", "bend one way"),
        ("formulation: dc", "solver: pso", "cannot solve the scenario 'expansion'"),
        ("  kind: expansion", "  kind: expansion\n  ratings: normal", "belongs with 'outages'"),
    ],
)
def test_what_cannot_be_planned_is_refused(refusal, old, new, cause):
    assert cause in refusal(REMOTE.replace(old, new))


def _with_a_far_unit(formulation, reserve):
    """The near unit has 50 MW to spare, and the far one 200."""
    return {
        "formulation": formulation,
        "buses": [{"bus": 1, "load_mw": 50}, {"bus": 2}, {"bus": 3}],
        "branches": [{"between": [1, 2], "x_pu": 0.1, "max_mva": 500}],
        "generators": [
            {"id": "near", "bus": 1, "p_mw": [0, 100], "cost": {"linear": 10}},
            {"id": "far", "bus": 3, "p_mw": [0, 200], "cost": {"linear": 90}},
        ],
        "reserves": [{"min_mw": reserve}],
        "scenario": {
            "kind": "expansion",
            "hours": 1,
            "candidates": [
                {"between": [1, 2], "x_pu": 0.1, "max_mva": 500, "investment": 1, "circuits": 3},
                {"between": [2, 3], "x_pu": 0.1, "max_mva": 500, "investment": 70},
            ],
        },
    }


@pytest.mark.parametrize("formulation", ["dc", "ac"])
@pytest.mark.parametrize(("reserve", "investment", "held"), [(40, 0, 50), (120, 70, 250)])
def test_a_unit_that_is_cut_off_holds_no_reserve(formulation, reserve, investment, held):
    (run,) = run_study(_with_a_far_unit(formulation, reserve)).runs
    assert (run.details["investment"], run.reserves[0]["reserve_mw"]) == (investment, approx(held))
    assert run.status == "optimal"


def test_an_ac_search_with_no_patience_falls_back_on_a_circuit_in_every_corridor(monkeypatch):
    monkeypatch.setattr("opfstudy.methods.discrete.plan_trials.PATIENCE", 0.0)
    study = _with_a_far_unit("ac", 120)
    monkeypatch.setattr("opfstudy.methods.discrete.plan_trials.PlanTrials._grow", lambda _: False)
    assert run_study(study).runs[0].details["investment"] == 70
