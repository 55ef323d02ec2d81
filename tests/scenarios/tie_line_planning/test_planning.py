"""Loadability, and the choice of ties."""

import random
from itertools import product

import pyomo.core as pyo
import pytest
from conftest import ROOT, cell, column
from pytest import approx

from opfstudy import run_study
from opfstudy.solvers.registry import bind

CONFIGS = ROOT / "configs/pourakbari2015"


@pytest.mark.parametrize("sign", [1, -1])
def test_loadability_by_hand_for_inductive_and_capacitive_load(write, sign):
    """A unit of 80 MW and no reactive limit serves 80 MW and, at a power factor of 0.8, 60 Mvar."""
    result = run_study(
        write(f"""
            buses: [{{bus: 1, load_mw: 10, load_mvar: {sign}}}]
            generators: [{{bus: 1, p_mw: [0, 80], cost: {{linear: 1}}}}]
            scenario: {{kind: loadability, starts: 2}}
            """)
    )
    (bus,) = result.run("loadability").buses
    assert (bus["load_mw"], bus["load_mvar"], result.run("loadability").details["load_mva"]) == approx(
        (80, 60 * sign, 100)
    )


def test_the_thesis_chain_with_its_own_ties():
    result = run_study(CONFIGS / "two_area_switching.yaml")
    loads = [mw for mw in column(result.run("loadability").buses, "load_mw") if mw]
    assert loads == approx([109.67, 228.92, 124.35, 147.65, 174.03, 99.26], abs=0.02)
    assert column(result.run("maximum load").buses, "rank") == [2, 5, 4, 3, 1, 3, 5, 4, 2, 1]
    for loading, cost, ties in [
        ("ILP", 22530.6, "3-9"),
        ("MLP", 71255.0, "1-9 1-10 2-8 3-9 5-10"),
        ("area 1 at MLP", 43552.7, "2-8 3-9 5-10"),
    ]:
        run = result.run(f"{loading} after")
        assert (run.status, run.cost, " ".join(run.details["ties"])) == ("optimal", approx(cost, abs=2), ties)
        assert len(run.branches) == 14 + len(run.details["ties"])
    assert result.run("ILP before").details["cost_spread_areas"] == approx(2107.6, abs=0.1)


@pytest.mark.slow
def test_with_one_reference_two_circuits_are_enough():
    run = run_study(CONFIGS / "two_area_plan_one_reference.yaml").run("plan")
    assert (run.status, run.details["ties"], run.details["search_finished"]) == ("optimal", ["1-8", "3-10"], True)
    assert run.cost == approx(70877.77, abs=0.01)


def small_system(seed):
    rng = random.Random(seed)
    return f"""
buses: [{{bus: 1}}, {{bus: 2, load_mw: 30, load_mvar: 5}}, {{bus: 3}}, {{bus: 4, load_mw: 20, load_mvar: 5}}]
branches:
  - {{between: [1, 2], r_pu: 0.02, x_pu: {rng.uniform(0.1, 0.3)}}}
  - {{between: [3, 4], r_pu: 0.02, x_pu: {rng.uniform(0.1, 0.3)}}}
generators:
  - {{bus: 1, p_mw: [0, 80], cost: {{quadratic: 0.02, linear: {rng.uniform(5, 15)}}}}}
  - {{bus: 3, p_mw: [0, 80], cost: {{quadratic: 0.02, linear: {rng.uniform(25, 40)}}}}}
areas: [{{name: a, buses: [1, 2]}}, {{name: b, buses: [3, 4]}}]
limits: {{voltage_pu: [0.95, 1.05]}}
"""


@pytest.mark.parametrize(
    ("seed", "hours", "solver"),
    [(0, 1, "auto"), (2, 1000, "auto"), (3, 30, "{search_width: 3}"), (4, 5, "pyomo:pounce")],
)
@pytest.mark.slow
def test_the_planner_agrees_with_enumeration(write, seed, hours, solver):
    pairs = {(1, 3): 2000, (1, 4): 3000, (2, 3): 1000}
    data = "r_pu: 0.01, x_pu: 0.2, max_mw: 15"
    candidates = ", ".join(f"{{between: {list(pair)}, investment: {price}}}" for pair, price in pairs.items())
    scenario = f"kind: tie-line-planning, starts: 2, hours: {hours}, tie: {{{data}}}, candidates: [{candidates}]"
    result = run_study(write(f"{small_system(seed)}scenario: {{{scenario}, loadings: []}}\nsolver: {solver}"))

    before = result.run("maximum load")
    loads = [{key: row[key] for key in ("bus", "load_mw", "load_mvar")} for row in before.buses]
    write(small_system(seed), "small.yaml")
    totals = []
    for counts in filter(any, product(range(3), repeat=3)):
        ties = ", ".join(
            f"{{between: {list(p)}, circuits: {n}, {data}}}" for p, n in zip(pairs, counts, strict=True) if n
        )
        (run,) = run_study(write(f"case: small.yaml\nscenario: economic\nbuses: {loads}\nties: [{ties}]")).runs
        if run.solved and run.cost <= before.cost:
            totals.append(hours * run.cost + sum(n * price for n, price in zip(counts, pairs.values(), strict=True)))
    plan = result.run("plan")
    assert hours * plan.cost + plan.details["investment"] == approx(min(totals))
    assert (plan.status, plan.details["search_finished"]) == (
        ("feasible", False) if "width" in solver else ("optimal", True)
    )


PLANNING = "scenario: {kind: tie-line-planning, starts: 2, tie: {x_pu: 0.2, max_mw: 1}, "


def test_no_feasible_plan_is_said_with_the_nearest(cli, write):
    done = cli("run", write(small_system(0) + PLANNING + "min_voltage_pu: 1.04, max_circuits: 1}"))
    assert done.exit_code == 1
    assert "plan: infeasible: No feasible plan: the search finished" in done.stderr
    assert "The nearest closes T" in done.stderr


def test_an_open_tie_constrains_nothing(write):
    """Closed, this tie could carry almost nothing, and would hold both ends at one voltage."""
    scenario = PLANNING + "plan: [{between: [2, 4], x_pu: 1e-3, max_mva: 1e-3}]}"
    system = small_system(0).replace("{bus: 3, p_mw", "{bus: 3, vm_pu: 1.0, p_mw")
    result = run_study(write(system + scenario))
    before, after = result.run("initial before"), result.run("initial after")
    assert (after.details["ties"], after.cost) == ([], approx(before.cost))
    assert cell(after.buses, "va_deg", bus=3) == 0


def test_bonmin_solves_an_integer_model_in_silence(capfd):
    model = pyo.ConcreteModel()
    model.n, model.x = pyo.Var(domain=pyo.Integers, bounds=(0, 9)), pyo.Var()
    model.above = pyo.Constraint(expr=model.x >= model.n)
    model.objective = pyo.Objective(expr=(model.n - 2.6) ** 2 + (model.x - 2.5) ** 2)
    outcome = bind("bonmin", model, {}).solve(10)
    assert (outcome.termination, outcome.objective, model.n.value) == ("optimal", approx(0.36, abs=1e-6), 2)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("candidates: [{between: [1, 9]}]}", "scenario.candidates[1].between: there is no bus 9"),
        ("candidate_buses: [1, 2]}", "all are in one area"),
        ("loadings: [{name: x, at_maximum: c}]}", "there is no area 'c'"),
        ("plan: [{between: [1, 3]}], max_circuits: 2}", "has no effect on a 'plan' that is given"),
        ("min_voltage_pu: 1.2}", "is above the highest voltage of bus 1"),
        ("hours: 1}\ndemand: {profile: [1, 2]}", "takes one loading"),
        ("hours: 1}\nsolver: {options: {bonmin.nonesuch: 1}}", "Bonmin refuses 'bonmin.nonesuch: 1'"),
    ],
)
def test_bad_plans(refusal, keys, message):
    assert message in refusal(small_system(0) + PLANNING + keys)
