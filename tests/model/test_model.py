"""Limits, objectives, prices and statuses, on small networks."""

import random
from dataclasses import replace
from math import exp, sqrt

import numpy as np
import pytest
from conftest import cell, column
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.grid.check import check
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.totals import objective_value
from opfstudy.methods.base import Settings
from opfstudy.methods.continuous import compiled_model as statements
from opfstudy.methods.continuous import direct

PLAIN = "case: DATA/plain.m\nscenario: economic\n"


def ends(run, name, branch=1):
    return np.array([cell(run.branches, name.format(end), id=branch) for end in ("from", "to")])


@pytest.mark.parametrize("solver", ["ipopt", "pyomo:pounce"])
@pytest.mark.parametrize(("bus", "mw", "mvar"), [(2, 35, 12), (3, 95, 28), (4, 60, 17)])
def test_a_price_is_the_cost_of_one_more_mw(solve, solver, bus, mw, mvar):
    study = f"{PLAIN}solver: {solver}\n"
    buses = solve(study).buses
    for key, load, price in (("load_mw", mw, "price"), ("load_mvar", mvar, "reactive_price")):
        less, more = (solve(f"{study}buses: [{{bus: {bus}, {key}: {load + d}}}]").cost for d in (-0.05, 0.05))
        assert cell(buses, price, bus=bus) == approx((more - less) / 0.1, abs=2e-3)


@pytest.mark.parametrize(("scenario", "total"), [("losses", "losses_mw"), ("emission", "emission")])
def test_other_objectives_have_a_marginal_but_no_price(solve, scenario, total):
    study = f"case: pourakbari2015/ieee30\nscenario: {scenario}\n"
    buses = solve(study).buses
    less, more = (getattr(solve(f"{study}buses: [{{bus: 30, load_mw: {mw}}}]"), total) for mw in (10.5, 10.7))
    assert cell(buses, "price", bus=30) is None
    assert cell(buses, "marginal", bus=30) == approx((more - less) / 0.2, rel=1e-3)


def test_an_external_solver_gives_the_same_answer(solve):
    assert solve("case: ieee30\nscenario: economic\nsolver: pyomo:pounce").cost == approx(8906.144, rel=1e-6)


def test_each_kind_of_branch_limit_binds_at_its_worse_end(solve):
    def limited(limit):
        return solve(f"{PLAIN}limits: {{branches: [{{between: [2, 1], {limit}}}]}}")

    run = limited("max_mw: 30")
    assert abs(ends(run, "p_{}_mw")).max() == approx(30)
    run = limited("max_mva: 30")
    assert np.hypot(ends(run, "p_{}_mw"), ends(run, "q_{}_mvar")).max() == approx(30)
    run = limited("max_ka: 0.07")
    kv = 230 * np.array(column(run.buses, "vm_pu")[:2])
    assert (np.hypot(ends(run, "p_{}_mw"), ends(run, "q_{}_mvar")) / kv / sqrt(3)).max() == approx(0.07)
    assert cell(run.branches, "loading_percent", id=1) == approx(100)
    assert cell(run.branches, "loading_percent", id=3) is None
    run = limited("angle_deg: [-1, 5]")
    assert cell(run.buses, "va_deg", bus=2) == approx(-1)


def test_each_objective_is_least_in_its_own_scenario(solve):
    kinds = ("economic", "emission", "losses", "reactive", "{kind: emission, pollutant: nox}")
    runs = [solve(f"case: pourakbari2015/ieee30\nscenario: {kind}") for kind in kinds]
    figures = [
        (
            run.cost,
            run.emission,
            run.losses_mw,
            run.details["reactive_mvar"],
            run.details["pollutants"]["nox"],
        )
        for run in runs
    ]
    assert np.argmin(figures, axis=0).tolist() == [0, 1, 2, 3, 4]


def test_emission_follows_the_written_curves(solve):
    run = solve(f"""{PLAIN}generators:
      - bus: 2
        p_mw: 50
        emissions:
          no: {{quadratic: 1e-4, linear: -2e-3, constant: 0.5, exp_scale: 0.01, exp_rate: 0.04}}
          co2: {{linear: 0.8}}
    """)
    assert run.details["pollutants"] == approx({"no": 0.25 - 0.1 + 0.5 + 0.01 * exp(2), "co2": 40})
    assert run.emission == approx(40.65 + 0.01 * exp(2))


@pytest.mark.parametrize("seed", range(8))
def test_units_on_one_bus_share_by_equal_incremental_cost(solve, write, seed):
    rng = random.Random(seed)
    units = [(rng.uniform(0.01, 0.1), rng.uniform(10, 30), rng.uniform(40, 90)) for _ in range(4)]
    write(
        f"""
        mpc.baseMVA = {rng.choice([1, 10, 1000])};
        mpc.bus = [7 3 150 10 0 0 1 1 0 0 1 1.05 0.95];
        mpc.gen = [{";".join(f"7 0 0 50 -50 1 100 1 {most} 0" for _, _, most in units)}];
        mpc.branch = [];
        mpc.gencost = [{";".join(f"2 0 0 3 {a} {b} 0" for a, b, _ in units)}];
        """,
        "one.m",
    )
    low, high = 0, 100
    for _ in range(60):
        price = (low + high) / 2
        outputs = [min(max((price - b) / (2 * a), 0), most) for a, b, most in units]
        low, high = (price, high) if sum(outputs) < 150 else (low, price)
    run = solve("case: one.m\nscenario: economic")
    assert column(run.generators, "p_mw") == approx(outputs, abs=1e-3)
    assert run.buses[0]["price"] == approx(price, abs=1e-4)


@pytest.fixture
def solved(write):
    return direct.Direct(Settings()).solve(Problem(load_study(write(PLAIN)).network, {"cost": 1.0}))


@pytest.mark.parametrize("part", ["vm", "va", "p", "q", "ratio", "shift", "susceptance"])
@pytest.mark.parametrize("change", [1e-4, np.nan])
def test_the_check_rejects_a_tampered_point(solved, part, change):
    assert check(solved.problem, solved.point).passes
    for element in range(getattr(solved.point, part).shape[1]):
        values = getattr(solved.point, part).copy()
        values[0, element] += change
        assert not check(solved.problem, replace(solved.point, **{part: values})).passes


@pytest.mark.parametrize(
    ("table", "change", "where"),
    [
        ("buses", {"voltage": Range(0.8, 0.85)}, "the voltage limit of bus 1"),
        ("buses", {"reference": 0.1}, "the reference angle of bus 1"),
        ("generators", {"p": Range(0, 0.5)}, "the active limit of unit 1 (bus 1)"),
        ("generators", {"q": Range(2, 3)}, "the reactive limit of unit 1 (bus 1)"),
        ("generators", {"held_voltage": 0.97}, "the voltage limit of bus 1"),
        ("branches", {"max_apparent": 0.1}, "the MVA limit of branch 1-2"),
        ("branches", {"max_active": 0.1}, "the MW limit of branch 1-2"),
        ("branches", {"max_current": (9, 0.1)}, "the current limit of branch 1-2"),
        ("branches", {"angle": Range(-1, 0)}, "the angle limit of branch 1-2"),
        ("branches", {"ratio_range": Range(0.9, 0.95)}, "the tap range of branch 1-2"),
    ],
)
def test_the_check_names_the_broken_limit(solved, table, change, where):
    first, *rest = getattr(solved.problem.network, table)
    network = replace(solved.problem.network, **{table: (replace(first, **change), *rest)})
    violation = check(replace(solved.problem, network=network), solved.point)
    assert (violation.passes, violation.where) == (False, where)


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        ("case: DATA/overloaded.m\nscenario: economic", "infeasible", "a local solver, and no proof"),
        (
            "case: DATA/overloaded.m\nscenario: economic\nsolver: pyomo:pounce",
            "infeasible",
            "No feasible point",
        ),
        (PLAIN + "solver: {options: {max_iter: 2}}", "failed", "iteration limit"),
        (PLAIN + "solver: {time_limit_s: 1e-9}", "failed", "time limit"),
        (
            PLAIN + "solver: {options: {max_iter: 40, tol: 1e-30, acceptable_iter: 0}}",
            "feasible",
            "may not be optimal",
        ),
    ],
)
def test_statuses_are_honest(write, text, status, words):
    (run,) = run_study(write(text)).runs
    assert run.status == status
    assert words in run.message


def test_several_starts_escape_a_local_optimum_and_repeat_with_the_seed(solve):
    """The second unit is dear at half load and cheap at full load, so each extreme is a local optimum."""
    study = f"""{PLAIN}limits: {{ratings: none}}
generators:
  - {{bus: 1, p_mw: [0, 250], cost: {{linear: 20}}}}
  - {{bus: 2, p_mw: [0, 250], cost: {{cubic: -0.0008, quadratic: 0.1, linear: 25}}}}
  - {{bus: 4, p_mw: 0}}
"""
    one = solve(study)
    many, again = (solve(study + "solver: {starts: 8, seed: 3}") for _ in range(2))
    assert many.cost < one.cost - 100
    assert cell(many.generators, "p_mw", bus=1) == approx(0, abs=1e-4)
    assert (many.details["solves"], many.generators) == (8, again.generators)


def test_a_method_compiles_once_for_problems_that_differ_in_numbers(write, monkeypatch):
    def problem(extra):
        return Problem(load_study(write(PLAIN + extra)).network, {"cost": 1.0})

    builds = []
    monkeypatch.setattr(statements, "build", lambda p, build=statements.build: builds.append(p) or build(p))
    method = direct.Direct(Settings())
    changes = [
        "",
        "demand: {scale: 0.8}",
        "limits: {voltage_pu: [0.97, 1.02]}",
        "generators: [{bus: 1, p_mw: 80}]",
    ]
    problems = [*map(problem, changes), problem("generators: [{bus: 1, cost: {linear: 50}}]")]
    reused = [objective_value(each, method.solve(each).point) for each in problems]
    assert len(builds) == 2
    assert reused == approx([objective_value(each, direct.Direct(Settings()).solve(each).point) for each in problems])


def test_each_island_has_a_reference_and_a_dead_one_is_reported(write):
    write(
        """
        mpc.baseMVA = 100;
        mpc.bus = [1 3 10 0 0 0 1 1 0 0 1 1.1 0.9; 2 2 20 0 0 0 1 1 0 0 1 1.1 0.9
                   3 1 30 0 0 0 1 1 0 0 1 1.1 0.9; 4 1  7 0 0 0 1 1 0 0 1 1.1 0.9];
        mpc.gen = [1 0 0 50 -50 1 100 1 99 0; 2 0 0 50 -50 1 100 1 99 0];
        mpc.branch = [2 3 0 0.1 0 0 0 0 0 0 1];
        mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 20 0];
        """,
        "split.m",
    )
    result = run_study(write("case: split.m\nscenario: economic"))
    assert result.runs[0].cost == approx(10 * 10 + 50 * 20)
    assert result.notes == ["No generation reaches bus 4: left out, with 7 MW of load not served."]
