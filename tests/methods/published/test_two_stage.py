"""The two-stage linear method, against Ali (1990), an independent recomputation, Ipopt and merit order."""

import numpy as np
import pytest
from conftest import ROOT, column
from pytest import approx

from opfstudy import run_study
from opfstudy.methods.published.two_stage.sharing import Station, share

WAYS = ("one-lp", "by-station", "dantzig-wolfe")
THESIS = f"start: {ROOT}/configs/ali1990/start.csv, rated_ends: from"
EQUAL = f"start: {ROOT}/configs/ali1990/start_reactive"
REACTIVE = [{"bus": bus, "q_mvar": q} for bus, q in ((1, 60), (2, 60), (11, 80), (14, 120), (20, 60))]
SHARES = f"start: {REACTIVE}, rated_ends: from"
AREAS = f"areas: [{{name: a, buses: [11]}}, {{name: b, buses: {[*range(1, 11), *range(12, 24)]}}}]\n"
AS_PRINTED = "branches: [{id: 8, b_pu: 0.0112}]\nlimits: {branches: [{id: 10, max_mva: 200}]}\n"


@pytest.fixture
def lp(write):
    def lp(case, scenario, keys="", more=""):
        case = f"ali1990/schedule_{case}" if len(case) == 1 else case
        return run_study(
            write(f"case: {case}\nscenario: {scenario}\n{more}solver: {{name: two-stage-lp, {keys}}}")
        ).runs[0]

    return lp


def figures(run):
    return run.cost, run.losses_mw, run.details["reactive_mvar"], 100 * run.max_violation_pu


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        ("cost_a", (3859.281, 45.026, 746.637, 8.835)),
        ("cost_b", (3204.010, 37.184, 581.425, 3.383)),
        ("loss_a", (3982.600, 35.156, 650.735, 10.746)),
        ("loss_b", (3365.930, 24.073, 470.344, 3.430)),
        ("reactive_a", (4006.267, 34.335, 634.577, 7.858)),
        ("reactive_b", (3429.620, 26.734, 499.635, 6.268)),
    ],
)
def test_one_lp_whole_and_decomposed(study, expected):
    whole, decomposed = (run_study(ROOT / f"configs/ali1990/{study}{way}.yaml").runs[0] for way in ("", "_decomposed"))
    for run in (whole, decomposed):
        assert (run.status, figures(run)) == ("approximate", approx(expected, abs=1e-3))
    assert column(decomposed.buses, "marginal") == approx(column(whole.buses, "marginal"), abs=1e-7)
    assert decomposed.details["master_columns"] > decomposed.details["master_rounds"] > 2


@pytest.mark.parametrize(
    ("keys", "more", "blocks", "coupling_rows"),
    [
        ("", "", 2, 20),  # lines 14, 15, 27 and 29 are cut, and they touch 6 buses; each has two rows
        ("", AREAS, 2, 6),  # line 10 and its two buses
        (", blocks: 99", AREAS, 23, 106),  # all the rows of the thesis's LP
    ],
)
def test_the_blocks_are_the_areas_or_runs_of_buses(lp, keys, more, blocks, coupling_rows):
    run = lp("a", "losses", f"max_lps: 1, {THESIS}, stage_one: dantzig-wolfe{keys}", more)
    assert (run.details["blocks"], run.details["coupling_rows"]) == (blocks, coupling_rows)
    assert run.losses_mw == approx(35.156, abs=1e-3)


def test_repeated_lps_can_be_decomposed(lp):
    run = lp("a", "reactive", "stage_one: dantzig-wolfe")
    assert (run.status, run.details["objective"]) == ("optimal", approx(620.975, abs=1e-3))


@pytest.mark.parametrize(
    ("case", "scenario", "keys", "more", "expected"),
    [
        ("a", "economic", f"{THESIS}, zero_floor: false", "", (3852.622, 44.366, 725.523, 9.603)),
        ("b", "economic", f"{THESIS}, zero_floor: false", "", (3209.116, 41.231, 618.704, 6.819)),
        ("a", "losses", f"{THESIS}, zero_floor: false", "", (4085.318, 36.210, 631.253, 10.185)),
        ("b", "losses", f"{THESIS}, zero_floor: false", "", (3604.541, 28.045, 478.405, 13.267)),
        ("a", "reactive", f"{EQUAL}_a.csv, zero_floor: false", "", (4075.892, 35.712, 635.861, 8.264)),
        ("b", "reactive", f"{EQUAL}_b.csv, zero_floor: false", "", (3577.734, 27.586, 477.311, 10.362)),
        ("a", "reactive", f"{EQUAL}_a.csv", AS_PRINTED, (4021.362, 34.321, 632.372, 2.203)),
        ("b", "reactive", f"{EQUAL}_b.csv", AS_PRINTED, (3429.749, 26.736, 499.784, 6.253)),
        ("a", "economic", SHARES, AS_PRINTED, (3877.972, 48.364, 771.455, 3.510)),
        ("b", "economic", SHARES, AS_PRINTED, (3343.464, 31.034, 542.335, 4.437)),
        ("a", "losses", SHARES, AS_PRINTED, (4059.225, 34.524, 632.994, 4.654)),
        ("b", "losses", SHARES, AS_PRINTED, (3442.488, 29.283, 524.452, 4.164)),
    ],
)
def test_one_lp_with_other_conventions(lp, case, scenario, keys, more, expected):
    assert figures(lp(case, scenario, f"max_lps: 1, {keys}", more)) == approx(expected, abs=1e-3)


@pytest.mark.parametrize(("scenario", "exact"), [("economic", 3866.328), ("losses", 34.199), ("reactive", 620.975)])
def test_repeated_lps_reach_the_ac_optimum(lp, scenario, exact):
    run = lp("a", scenario)
    at_mean_prices = scenario == "economic"  # the true least cost is 3857.852
    assert (run.status, run.max_violation_pu < 1e-6) == ("feasible" if at_mean_prices else "optimal", True)
    assert run.details["objective"] == approx(exact, rel=1e-5)


def test_unit_prices_give_the_true_optimum(lp, solve):
    exact = solve("case: ali1990/schedule_a\nscenario: economic\nsolver: ipopt").cost
    assert exact == approx(3857.852, abs=1e-3) == lp("a", "economic", "station_price: merit-order").cost


@pytest.mark.parametrize(
    ("case", "more"),
    [
        ("ieee30", ""),
        ("pglib:case5_pjm", ""),
        ("ieee14", "controls: {taps: [{between: [4, 7], ratio: [0.9, 1.1]}, {between: [5, 6], ratio: [0.9, 1.1]}]}\n"),
        ("ieee14", "demand: {profile: [0.8, 1]}\ngenerators: [{bus: 1, ramp_mw: 5}]\n"),
        ("ieee14", "generators: [{bus: 2, new: true, p_mw: [0, 50], cost: {quadratic: 0.1, linear: 30}}]\n"),
    ],
)
def test_any_case_agrees_with_ipopt(lp, solve, case, more):
    assert lp(case, "economic", more=more).cost == approx(
        solve(f"case: {case}\nscenario: economic\n{more}").cost, rel=1e-5
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_three_ways_of_stage_two_equal_merit_order(seed):
    random, stations, least = np.random.default_rng(seed), [], 0
    for _ in range(random.integers(1, 6)):
        count = random.integers(1, 7)
        widths, prices = random.uniform(0.1, 2, count), random.integers(1, 6, count) * 10.0
        stations.append(Station(widths, prices, float(widths.sum() * random.choice([0, 1, *random.random(4)]))))
        order = prices.argsort()
        least += prices[order] @ np.diff(np.append(0, widths[order].cumsum()).clip(max=stations[-1].output))
    for way in WAYS:
        taken = share(stations, way)
        assert [each.sum() for each in taken] == approx([station.output for station in stations], abs=1e-9)
        assert sum(station.prices @ each for station, each in zip(stations, taken, strict=True)) == approx(least)


@pytest.mark.parametrize("way", WAYS)
def test_stage_two_gives_table_5_16(lp, way):
    run = lp("a", "losses", f"max_lps: 1, {THESIS}, stage_two: {way}")
    assert run.cost == approx(3982.600, abs=1e-3)
    assert sorted(column(run.generators, "p_mw", bus=1)) == approx([15, 55.421, 61], abs=1e-3)


def test_a_limit_on_lps_ends_on_a_feasible_point(lp):
    run = lp("ieee14", "losses", "max_lps: 60")
    assert (run.status, "limit of 60 LPs" in run.message) == ("feasible", True)


def test_an_infeasible_case(lp):
    assert lp("ieee14", "economic", more="demand: {scale: 4}\n").status == "infeasible"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("solver: two-stage-lp\nformulation: dc", "needs the formulation 'ac', not 'dc'"),
        ("solver: two-stage-lp\ngenerators: [{bus: 1, prohibited_mw: [[5, 9]]}]", "cannot honour zones"),
        ("solver: {name: two-stage-lp, zero_floor: false}", "add 'max_lps: 1'"),
        ("solver: {name: two-stage-lp, blocks: 3}", "add 'stage_one: dantzig-wolfe'"),
        ("solver: {name: two-stage-lp, start: [{bus: 4, p_mw: 1, q_mvar: 1}]}", "bus 4 has no unit"),
        ("solver: {name: two-stage-lp, options: {max_iter: 3}}", "HiGHS refuses 'max_iter: 3'"),
    ],
)
def test_refusals(refusal, keys, cause):
    assert cause in refusal(f"case: ieee14\nscenario: economic\n{keys}")
