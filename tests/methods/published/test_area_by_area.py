"""Areas, ties, the thesis's conventions, and solving area by area."""

import pytest
from conftest import DATA, ROOT, cell, column
from pytest import approx

from opfstudy import run_study

CONFIGS = ROOT / "configs/pourakbari2015"
TIE = "r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021"
TWO = f"case: pourakbari2015/two_area\nties: [{{between: [3, 9], {TIE}}}]\n"
JOINED = """
areas:
  - {name: west, case: DATA/plain.m}
  - {name: east, case: ieee14, bus_offset: 100, sub_areas: {coast: [101-103]}}
"""


@pytest.mark.parametrize(
    ("study", "costs"),
    [
        ("3_9_case_1", (15547.52, 15376.74)),
        ("3_9_case_2", (16552.21, 15879.89)),
        ("3_9_case_3", (16665.04, 15990.69)),
        ("4_10_case_1", (15547.52, 15393.76)),
        ("4_10_case_2", (16552.21, 15886.55)),
        ("4_10_case_3", (16665.04, 15957.08)),
    ],
)
def test_table_19(study, costs):
    result = run_study(CONFIGS / f"two_area_tie_{study}.yaml")
    assert (result.run("isolated").cost, result.run("tied").cost) == approx(costs, abs=0.02)


def test_by_default_an_island_has_one_reference_and_idle_units_count(write):
    isolated, tied = run_study(write(TWO + "scenario: {kind: economic, compare_isolated: true}")).runs
    assert (isolated.cost, tied.cost) == approx((15553.519, 15375.948), abs=2e-3)
    assert cell(isolated.buses, "va_deg", bus=6) == 0 != cell(tied.buses, "va_deg", bus=6)


def test_joined_cases_keep_their_own_results(solve):
    run = solve(JOINED + "scenario: economic")
    assert column(run.areas, "cost", within=None) == approx([3413.081, 8081.525], rel=1e-6)
    assert cell(run.areas, "load_mw", area="coast") == approx(21.7 + 94.2)
    assert cell(run.generators, "bus", id="2@east") == 102
    assert run.details["cost_spread_areas"] == approx((8081.525 - 3413.081) / 2**0.5, rel=1e-5)


def test_a_case_on_another_base_is_the_same_system(solve, write):
    write(
        """
        case: pourakbari2015/ieee14
        generators: [{bus: 2, capability: {s_mva: 35}}, {bus: 1, initial_mw: 150}]
        limits: {branches: [{between: [1, 2], max_mva: 110}]}
        controls: {shunts: [{bus: 14, mvar: [0, 3]}]}
        """,
        "rich.yaml",
    )
    write("base_mva: 7\nbuses: [{bus: 99, load_mw: 1}]\ngenerators: [{bus: 99, cost: {linear: 10}}]", "tiny.yaml")
    alone = solve("case: rich.yaml\nscenario: economic")
    joined = solve("areas: [{name: a, case: tiny.yaml}, {name: b, case: rich.yaml}]\nscenario: economic")
    assert (joined.cost - 60, joined.emission) == approx((alone.cost, alone.emission))


def test_a_limit_on_a_sub_area_and_on_a_tie(solve):
    limits = 'limits: {emissions: [{area: "1.2", max: 100}], branches: [{between: [9, 3], max_mw: 20}]}\n'
    run = solve(TWO + limits + "scenario: economic")
    assert cell(run.areas, "emission", area="1.2") == approx(100)
    assert cell(run.branches, "p_to_mw", id="T3-9") == approx(20)


@pytest.mark.parametrize(
    ("study", "within"),
    [
        (TWO + "conventions: {references: area}\nscenario: economic", {"abs": 0.5}),
        (TWO + "demand: {profile: [1, 0.8]}\ngenerators: [{bus: 5, ramp_mw: 10}]\nscenario: economic", {"abs": 0.5}),
        ((CONFIGS / "three_area_ties_limited.yaml").read_text().replace("true", "false"), {"rel": 1e-4}),
    ],
    ids=["two", "schedule", "three"],
)
@pytest.mark.slow
def test_area_by_area_reaches_the_integrated_cost(solve, write, study, within):
    (run,) = run_study(write(study + "\nsolver: {name: area-by-area, precision: 1e-4}")).runs
    whole = solve(study)
    assert run.cost == approx(whole.cost, **within)
    assert column(run.buses, "price") == approx(column(whole.buses, "price"), rel=5e-3)
    assert (run.status, run.max_violation_pu < 1e-4) == ("approximate", True)
    assert run.history[0]["disagreement"] > 0.01 and run.history[-1]["disagreement"] <= 1e-4


DIVIDED = """
case: pourakbari2015/ieee30
areas: [{name: high, buses: [1-8, 28]}, {name: low, buses: [9-27, 29, 30]}]
controls: {taps: [{between: [4, 12], ratio: [0.9, 1.1]}]}
"""
TWICE_TIED = f"""
case: pourakbari2015/two_area
ties: [{{between: [3, 9], {TIE}}}, {{between: [4, 10], r_pu: 0.01, x_pu: 0.1}}]
controls: {{taps: [{{between: [4, 10], ratio: [0.9, 1.1]}}]}}
"""


@pytest.mark.parametrize(
    ("case", "quantity"),
    [(DIVIDED, "emission"), (TWICE_TIED, "losses"), (TWICE_TIED, "reactive")],
    ids=["emission", "losses", "reactive"],
)
@pytest.mark.slow
def test_a_fine_precision_passes_the_whole_check(solve, case, quantity):
    study = f"{case}scenario: {quantity}\n"
    by_areas = solve(study + "solver: {name: area-by-area, precision: 5e-7}")
    assert by_areas.total(quantity) == approx(solve(study).total(quantity), rel=1e-4)


def test_too_few_rounds_are_a_failure_with_their_history(cli, write):
    done = cli("run", write(TWO + "scenario: economic\nsolver: {name: area-by-area, max_rounds: 3}"))
    assert (done.exit_code, "The borders still differ" in done.stderr) == (1, True)
    assert len((write("", "x").parent / "results/study/history.csv").read_text().splitlines()) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (JOINED + "ties: [{between: [1, 99], x_pu: 0.1}]", "line 4: ties[1].between: there is no bus 99"),
        (JOINED + "ties: [{between: [1, 2], x_pu: 0.1}]", "both buses are in area west"),
        (JOINED + "ties: [{between: [1, 101]}]", "a tie needs an impedance"),
        (JOINED.replace("100", "2"), "area east overlaps area west at bus 3, 4; a bus_offset of 4 would clear it"),
        (JOINED.replace("101-103", "1, 101"), "bus 1 of coast is not in area east"),
        (JOINED.replace("coast", "west"), "the name 'west' is taken"),
        (JOINED + "case: ieee14", "either the file has one 'case', or every area brings its own"),
        (JOINED + "solver: area-by-area", "needs 'areas' with a tie"),
        ("case: ieee14\nareas: [{name: a, buses: [1-5]}, {name: b, buses: [5-14]}]", "b overlaps a at bus 5"),
        ("case: ieee14\nareas: [{name: a, buses: [1-12]}]", "bus 13, 14 is in no area"),
        ("case: ieee14\nties: [{between: [1, 9], x_pu: 1}]", "the case has no 'areas'"),
        (TWO + "limits: {emissions: [{area: 3, max: 1}]}", "there is no area or sub-area '3'"),
        (TWO + "limits: {emissions: [{max: 900}]}\nsolver: area-by-area", "emission limits: the limit 'system' spans"),
        (TWO + "solver: {precision: 0.1}", "belongs to the solver 'area-by-area'"),
        ("buses: [{bus: 1}, {bus: 1}]", "buses[2]: bus 1 is there already"),
        ("buses: [{bus: 1}, {bus: 2}]\nbranches: [{between: [1, 2]}]", "needs an impedance"),
        ("title: nothing", "needs the key 'case'"),
    ],
)
def test_bad_areas(refusal, text, message):
    assert message in refusal(text + "\nscenario: economic")


def test_a_case_written_out_equals_its_matpower_file(solve):
    run = solve("""
        buses:
          - {bus: 1, reference: true}
          - {bus: 2, load_mw: 35, load_mvar: 12}
          - {bus: 3, load_mw: 95, load_mvar: 28, shunt_mvar: 8}
          - {bus: 4, load_mw: 60, load_mvar: 17}
        branches:
          - {between: [1, 2], r_pu: 0.015, x_pu: 0.07, b_pu: 0.04}
          - {between: [1, 3], r_pu: 0.006, x_pu: 0.13, ratio: 0.98}
          - {between: [2, 4], r_pu: 0.005, x_pu: 0.11}
          - {between: [3, 4], r_pu: 0.03, x_pu: 0.09, b_pu: 0.02}
        generators:
          - {bus: 1, p_mw: [10, 180], q_mvar: [-40, 90], cost: {quadratic: 0.011, linear: 12, constant: 40}}
          - {bus: 2, p_mw: [5, 90], q_mvar: [-30, 60], cost: {quadratic: 0.02, linear: 19, constant: 25}}
          - {bus: 4, p_mw: [0, 80], q_mvar: [-20, 45], cost: {quadratic: 0.035, linear: 27, constant: 10}}
        limits:
          voltage_pu: [0.94, 1.06]
          branches: [{id: L1-2, max_mva: 85}, {id: L1-3, max_mva: 75}, {id: L3-4, max_mva: 60}]
        scenario: economic
        """)
    assert run.cost == approx(3413.0819, rel=1e-6)
    added = solve(f"case: {DATA}/plain.m\nscenario: economic\ngenerators: [{{new: true, bus: 3, p_mw: [0, 5]}}]")
    assert cell(added.generators, "p_mw", id=4) == approx(5)
