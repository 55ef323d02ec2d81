"""The compromise methods and the front."""

import json
import re
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from conftest import cell, column
from pytest import approx

from opfstudy import run_study
from opfstudy.methods.continuous import compiled_model as statements


@pytest.fixture
def compromise(write):
    def compromise(keys, case="pourakbari2015/ieee30", rest=""):
        result = run_study(write(f"case: {case}\nscenario: {{kind: compromise, {keys}}}\n{rest}"))
        assert [run.status for run in (*result.runs, *result.front) if run.status != "optimal"] == []
        return result

    return compromise


@pytest.fixture
def pair(write):
    """Two units share 100 MW. With x from the first: cost x² + 3 (100 - x)², nox 3 x² + (100 - x)², so2 80 x."""
    write(
        """
        mpc.baseMVA = 100;
        mpc.bus = [1 3 100 0 0 0 1 1 0 0 1 1.1 0.9];
        mpc.gen = [1 0 0 9 -9 1 100 1 100 0; 1 0 0 9 -9 1 100 1 100 0];
        mpc.branch = [];
        mpc.gencost = [2 0 0 3 1 0 0; 2 0 0 3 3 0 0];
        """,
        "pair.m",
    )
    rows = "[{id: 1, emissions: {nox: {quadratic: 3}, so2: {linear: 80}}}, {id: 2, emissions: {nox: {quadratic: 1}}}]"
    return write(f"case: pair.m\ngenerators: {rows}", "pair.yaml")


@pytest.mark.parametrize(
    ("method", "cost", "emission"), [("mopcc", 879.70312, 0.218763), ("unbp", 810.37293, 0.294309)]
)
def test_the_thesis_methods_give_the_independent_figures_at_k_1(compromise, method, cost, emission):
    runs = compromise(f"method: {method}, k: 1").runs
    assert [run.label for run in runs] == ["min cost", "min emission", f"{method} k=1"]
    assert (runs[2].cost, runs[2].emission) == approx((cost, emission), rel=2e-6)


@pytest.mark.parametrize(
    ("keys", "first_unit"),
    [
        ("method: weighted, weights: {cost: 1, nox: 1}", 50),
        ("method: weighted, weights: {cost: 3, nox: 1}", 62.5),
        ("method: weighted, weights: {cost: 1, nox: 1, so2: 2}", 40),
        ("method: weighted, objectives: [cost, so2], normalise: true", 37.5),  # spans 22500 and 6000
        ("method: price-penalty, objectives: [cost, nox], prices: {nox: 6}, k: 0.5", 37.5),
        ("method: price-penalty, objectives: [cost, nox]", 62.5),  # the first unit covers the load, at h = 1/3
        ("method: mopcc, objectives: [cost, nox]", 75),  # h = 1/3 and 3 double both costs
        ("method: mopcc, objectives: [cost, so2]", 62.5),  # h = 1.25, and the second unit emits none
    ],
)
def test_weights_by_hand(compromise, pair, keys, first_unit):
    assert cell(compromise(keys, pair).runs[-1].generators, "p_mw", id=1) == approx(first_unit, abs=1e-4)


def test_unbp_with_one_emitting_unit_takes_the_middle_of_its_scale(compromise, pair):
    # CODIF = 30000 - 1875 and EMDIF = 6000, so 8 x - 600 = -0.6 * 80 * 28125 / 6000.
    run = compromise("method: unbp, objectives: [cost, so2]", pair).runs[-1]
    assert cell(run.generators, "p_mw", id=1) == approx(46.875, abs=1e-2)
    assert cell(run.generators, "pollution_price", id=2) is None


@pytest.mark.parametrize(
    "keys", ["method: unbp", "method: weighted, normalise: true", "method: pareto, spacing: length"]
)
def test_identical_extremes_give_that_same_point(compromise, pair, keys):
    twin = "generators: [{id: 1, emissions: {co2: {quadratic: 2}}}, {id: 2, emissions: {co2: {quadratic: 6}}}]"
    for run in compromise(f"{keys}, objectives: [cost, co2]", pair, twin).runs:
        assert cell(run.generators, "p_mw", id=1) == approx(75, abs=1e-2)


def test_the_front_and_its_best_compromise_by_hand(compromise, pair):
    result = compromise("objectives: [cost, nox], points: 5", pair)
    front = result.runs[2:-1]
    nox = np.array([run.total("nox") for run in front])
    assert (front[0].cost, nox[-1]) == approx((7500, 7500))
    assert nox == approx(np.linspace(nox[0], nox[-1], 5))
    x = 25 + np.sqrt((nox - 7500) / 4)
    assert [run.cost for run in front] == approx(x**2 + 3 * (100 - x) ** 2)
    assert (result.runs[-1].label, result.runs[-1].details["same_as"]) == ("best compromise", "pareto 4")


def test_the_front_starts_at_the_cleanest_of_equally_cheap_points(compromise, pair):
    same = "generators: [{id: 1, cost: {linear: 10}}, {id: 2, cost: {linear: 10}}]"
    runs = compromise("objectives: [cost, nox], points: 3", pair, same).runs
    assert runs[0].total("nox") > 9000
    assert (runs[2].cost, runs[2].total("nox")) == approx((1000, 7500))


@pytest.mark.parametrize(
    ("case", "objectives"),
    [("pourakbari2015/ieee30", "emission"), ("pourakbari2015/ieee14", "nox"), ("ieee30", "losses")],
)
def test_no_point_of_the_front_dominates_another(compromise, case, objectives):
    runs = compromise(f"objectives: [cost, {objectives}], spacing: length", case).runs[2:-1]
    points = np.array([(run.cost, run.total(objectives)) for run in runs])
    assert not any((a <= b).all() for a, b in permutations(points, 2))
    steps = np.hypot(*np.diff(points / np.ptp(points, axis=0), axis=0).T)
    assert steps.max() < 1.25 * steps.min()


def test_wasted_cost_is_the_distance_to_the_least_cost_at_that_emission(compromise, solve):
    run = compromise("method: mopcc").runs[-1]
    rival = solve(f"case: pourakbari2015/ieee30\nscenario: economic\nlimits: {{emissions: [{{max: {run.emission}}}]}}")
    assert run.details["wasted_cost"] == approx(run.cost - rival.cost, abs=1e-3)
    assert run.details["wasted_cost"] > 1
    assert compromise("method: weighted, k: 1000").runs[-1].details["wasted_cost"] == approx(0, abs=1e-3)


def test_one_model_serves_every_weight_and_the_front(compromise, monkeypatch):
    builds = []
    monkeypatch.setattr(statements, "build", lambda p, build=statements.build: builds.append(p) or build(p))
    runs = compromise("method: unbp, k: [0, 1, 5]").runs
    assert len(builds) == 1
    assert runs[2].cost == approx(runs[0].cost)
    assert column(runs[0].buses, "price")[0] > 0 and column(runs[3].buses, "price")[0] is None


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("method: mopcc, k: -1", "line 2: scenario.k: should be greater than or equal to 0, not -1"),
        ("method: mopcc, k: [1, -2]", "scenario.k[2]: should be greater than or equal to 0"),
        ("method: weighted, weights: {cost: 1, nox: -1}", "scenario.weights.nox: should be greater than or equal"),
        ("method: weighted, weights: {cost: 0, nox: 0}", "at least one weight must be above zero"),
        ("method: weighted, weights: {cost: 1}", "two or more different objectives"),
        ("method: weighted, weights: {cost: 1, co2: 1}", "no unit emits 'co2'"),
        ("method: unpb", "'unpb' is not known; did you mean 'unbp'?"),
        ("method: unbp, objectives: [cost, losses]", "weighs cost, first, against emission or a pollutant"),
        ("method: mopcc, normalise: true", "belongs to the method 'weighted'"),
        ("k: 1", "the method 'pareto' takes no weights"),
        ("objectives: [cost, nox, sox, losses, reactive]", "takes two to four objectives, not 5"),
        ("points: 2", "a front needs 3 points or more"),
    ],
)
def test_bad_compromises(refusal, keys, message):
    assert message in refusal(f"case: pourakbari2015/ieee30\nscenario: {{kind: compromise, {keys}}}")


def test_an_infeasible_extreme_ends_the_study_with_a_report(cli, write):
    done = cli("run", write("case: pourakbari2015/ieee30\nscenario: compromise\ndemand: {scale: 3}"))
    assert (done.exit_code, "min cost: infeasible" in Path("results/study/report.html").read_text()) == (1, True)


def test_the_report_is_self_contained_and_keeps_text_as_text(cli, write):
    study = write(r"""
        title: <script>alert(1)</script>
        case: pourakbari2015/ieee14
        emission_unit: $\bad{$
        scenario: {kind: compromise, method: mopcc, points: 3}
        limits: {emissions: [{name: "=<i>&", buses: [3], max: 1}]}
        """)
    assert cli("run", study).exit_code == 0
    folder = Path("results/study")
    page = (folder / "report.html").read_text()
    assert "<script" not in page and "<i>" not in page and "=&lt;i&gt;&amp;" in page
    assert [source[:5] for source in re.findall(r'(?:src|href)="([^"]*)', page)] == ["data:"] * 4
    figures = {"tradeoff", "pollution_prices", "voltages", "dispatch"}
    assert {path.name for path in (folder / "figures").iterdir()} == {
        f"{f}.{s}" for f in figures for s in ("svg", "pdf")
    }
    assert "Stand-in data" in (folder / "tables/schedule.md").read_text()
    assert len(json.loads((folder / "summary.json").read_text())["front"]) == 3


def test_waste_is_found_where_emission_falls_to_zero(compromise):
    units = "generators: [{bus: 1, emissions: {co2: {linear: 1}}}, {bus: 6, p_mw: [0, 400], q_mvar: [-200, 200]}]"
    run = compromise("method: unbp, k: 50", "ieee14", units).runs[-1]
    assert (run.emission, run.details["wasted_cost"]) == approx((0, 0), abs=1e-2)
