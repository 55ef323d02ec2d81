"""`scenario: weighted`, and the voltage deviation and the L-index wherever an objective stands."""

import pytest
from conftest import ROOT
from paper_flows import deviation_of, flow_at, l_index_of
from pytest import approx

from opfstudy import run_study

CASE = "literature/opf_30"
UNITS = """
generators:
  - {id: A, p_mw: [0, 100], cost: {linear: 10}, emissions: {co2: {linear: 1.0}}}
  - {id: B, p_mw: [0, 60], cost: {linear: 20}, emissions: {co2: {linear: 0.1}}}
demand: {total_mw: 100}
"""
OPTIMA = {  # of a separate program
    "cost": 800.411101,
    "l_index": 0.136281,
    "cost_losses": 1040.110085,
    "cost_deviation": 813.109667,
    "cost_l_index": 814.151564,
    "four_terms": 964.116954,
    "series": 800.095423,
}


def flow_of(run):
    return flow_at({row["control"]: row["value"] for row in run.columns("settings").rows if not row["is_dependent"]})


@pytest.mark.parametrize("name", OPTIMA)
def test_the_optima_of_the_papers_system_come_back_at_points_that_pandapower_confirms(name):
    (run,) = run_study(ROOT / f"configs/literature/opf_30_{name}.yaml").runs
    assert (run.status, run.details["objective"]) == ("optimal", approx(OPTIMA[name], abs=2e-6))
    net = flow_of(run)
    assert (run.total("voltage_deviation"), run.total("l_index")) == approx((deviation_of(net), l_index_of(net)))


@pytest.mark.parametrize(
    "scenario",
    [
        "{kind: weighted, weights: {cost: 1, co2: 20, l_index: 0}}",
        "{kind: compromise, method: weighted, weights: {cost: 1, co2: 20}, points: 0}",
    ],
)
def test_the_table_shows_the_weighted_sum(cli, write, scenario):
    shown = cli("run", write(f"{UNITS}scenario: {scenario}"), "--no-figures").stdout
    assert "Weighted sum" in shown and "2520.00" in shown  # 40 (10 + 20) + 60 (20 + 2)


def test_two_buses_have_the_l_index_and_the_deviation_of_a_hand_calculation(solve):
    """V² = 1/2 - xQ + sqrt(1/4 - xQ - (xP)²) on a base of 50 MVA, and the index is x |S| / V²."""
    run = solve("""
        base_mva: 50
        buses: [{bus: 1}, {bus: 2, load_mw: 20, load_mvar: 15}]
        branches: [{between: [1, 2], x_pu: 0.2}]
        generators: [{bus: 1, p_mw: [0, 80], cost: {linear: 20}}]
        limits: {voltage_pu: [0.8, 1]}
        demand: {period_h: 0.5}
        scenario: l-index
    """)
    square = 0.5 - 0.06 + (0.25 - 0.06 - 0.08**2) ** 0.5
    assert (run.total("l_index"), run.total("voltage_deviation")) == approx((0.1 / square, 1 - square**0.5))
    assert run.details["objective"] == approx(0.05 / square)


@pytest.mark.parametrize("name", ["voltage_deviation", "l_index"])
def test_a_front_runs_from_the_least_cost_to_the_least_index(name):
    result = run_study({"case": CASE, "scenario": {"kind": "compromise", "objectives": ["cost", name], "points": 4}})
    front = [result.run(f"pareto {n}") for n in range(1, 5)]
    costs, indices = [run.cost for run in front], [run.total(name) for run in front]
    assert {run.status for run in result.runs} == {"optimal"}
    assert costs == sorted(costs) and indices == sorted(indices, reverse=True)
    assert (costs[0], indices[-1]) == approx((OPTIMA["cost"], result.run(f"min {name}").total(name)), rel=1e-5)


@pytest.mark.parametrize("mode", ["screen", "redispatch", "secure"])
def test_a_contingency_study_minimises_the_l_index(mode):
    scenario = {
        "kind": "contingency",
        "mode": mode,
        "objective": "l_index",
        "outages": {"branches": [{"between": [10, 17]}]},
    }
    base, *_, after = run_study({"case": CASE, "scenario": scenario}).runs
    assert base.total("l_index") == approx(OPTIMA["l_index"], abs=1e-6)
    assert (
        after.details["objective"] == approx(after.total("l_index"))
        and 1e-5 < abs(after.total("l_index") - base.total("l_index")) < 0.01
    )


def test_outages_in_a_block_have_the_indices_of_outages_solved_alone():
    study = {"case": "ieee14", "scenario": {"kind": "contingency", "mode": "screen", "objective": "l_index"}}
    in_block, alone = (run_study(study | {"output": {"rows": rows}}).runs for rows in ("totals", "all"))
    for name in ("l_index", "voltage_deviation"):
        assert [run.total(name) for run in in_block] == approx([run.total(name) for run in alone], abs=1e-7)
    assert len({run.total("l_index") for run in alone}) > 15


def test_a_schedule_sums_its_periods():
    study = {
        "case": CASE,
        "scenario": {"kind": "weighted", "weights": {"cost": 1, "l_index": 100, "voltage_deviation": 50}},
    }
    (day,) = run_study(
        study | {"demand": {"profile": [0.7, 1], "period_h": 2}, "generators": [{"bus": 1, "ramp_mw": 500}]}
    ).runs
    hours = [run_study(study | {"demand": {"scale": scale}}).runs[0] for scale in (0.7, 1)]
    assert day.details["objective"] == approx(2 * sum(run.details["objective"] for run in hours))
    assert day.total("l_index") == approx(sum(run.total("l_index") for run in hours), rel=1e-5)


def test_the_cone_bounds_the_deviation_and_the_swarm_can_minimise_it():
    study = {"case": CASE, "scenario": {"kind": "weighted", "weights": {"cost": 1, "voltage_deviation": 100}}}
    (run,) = run_study(study | {"solver": {"bound": "soc"}}).runs
    assert run.details["bound_proven"] and 810 < run.details["bound"] < OPTIMA["cost_deviation"]
    (run,) = run_study(study | {"solver": {"name": "pso", "iterations": 40, "compare": False}}).runs
    assert run.details["objective"] == approx(run.cost + 100 * deviation_of(flow_of(run)))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("scenario: l-index\nformulation: dc", "the formulation 'dc' has no voltages"),
        ("scenario: {kind: l-index, maximise: true}", "can only be minimised"),
        ("scenario: l-index\nsolver: {bound: soc}", "cannot take the quantity 'l_index'"),
        ("scenario: voltage-deviation\nsolver: two-stage-lp", "cannot take an objective that"),
        ("scenario: {kind: weighted, weights: {cost: 0}}", "at least one weight must be above zero"),
        ("scenario: {kind: weighted, weights: {cost: 1, l-index: 0}}", "did you mean 'l_index'?"),
        ("scenario: {kind: weighted, weights: {voltage-deviation: 1}}", "did you mean 'voltage_deviation'?"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(refusal, keys, message):
    assert message in refusal(f"case: ieee14\n{keys}")
