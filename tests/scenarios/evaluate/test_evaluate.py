"""`scenario: evaluate`, against pandapower's power flow and hand calculations."""

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, cell, column
from paper_flows import deviation_of, flow_at, l_index_of, losses_of, violations_of
from pytest import approx

from opfstudy import InputError, control_problem, load_study, run_study

SERIES = {"series": [{"between": [2, 5], "compensation": [-0.2, 0.5]}]}
TWO_UNITS = """
generators:
  - {id: A, p_mw: [0, 100], cost: {linear: 10}, set_point: {p_mw: 60}, prohibited_mw: [[70, 80]]}
  - {id: B, p_mw: [0, 100], cost: {linear: 20}, set_point: {p_mw: 39}, emissions: {NOx: {linear: 2}}}
demand: {total_mw: 100}
"""


def evaluated(points, case="literature/opf_30", scenario=None, **keys):
    return run_study({"case": case, "scenario": {"kind": "evaluate", "points": points, **(scenario or {})}, **keys})


def controls_of(folder, study):
    result = run_study(study, out=folder, figures=False)
    return result.runs[0], pd.read_csv(result.folder / "controls.csv")


def test_seeded_vectors_agree_with_pandapower():
    problem = control_problem({"case": "literature/opf_30", "controls": SERIES, "scenario": "economic"})
    vectors = np.random.default_rng(3).uniform(*problem.bounds.T, (6, len(problem.names)))
    points = [dict(zip(problem.names, vector, strict=True)) for vector in vectors]
    result, scores = evaluated(points, scenario={"tolerance_pu": 1e-6}, controls=SERIES), problem.evaluate(vectors)
    assert result.ok and not result.warnings
    for run, controls, objective, violation in zip(result.runs, points, *scores, strict=True):
        net = flow_at(controls)
        assert run.losses_mw == approx(losses_of(net), abs=1e-6)
        assert column(run.buses, "vm_pu") == approx(list(net.res_bus.vm_pu), abs=1e-8)
        assert run.details["voltage_deviation"] == approx(deviation_of(net), abs=1e-7)
        assert run.details["l_index"] == approx(l_index_of(net), abs=1e-8)
        sizes = {
            (row["limit"], row["element"]): row["amount"] / (1 if row["unit"] == "pu" else 100) for row in run.obstacles
        }
        assert sizes and sizes == approx(violations_of(net), abs=1e-7)
        assert (run.status, run.details["broken_limits"]) == ("infeasible", len(sizes))
        assert (objective, violation) == approx((run.cost, sum(sizes.values())))


@pytest.mark.parametrize(
    "study",
    [
        {"case": "literature/opf_30", "scenario": "economic"},
        {"case": "literature/opf_30", "scenario": "voltage-deviation", "controls": SERIES},
        {"case": "literature/opf_30", "scenario": "economic", "demand": {"profile": [0.8, 1], "period_h": 0.25}},
        {"case": "ieee57", "scenario": "economic"},
        {"case": "ieee118", "scenario": "losses"},
        {"case": "pglib:case30_ieee", "scenario": "economic", "formulation": "dc"},
        {"case": "literature/zones_6", "scenario": "economic"},
        {"case": "literature/valve_13", "scenario": "economic", "solver": {"gap": 0.01}},
    ],
    ids=lambda study: f"{study['case']}-{study['scenario']}",
)
def test_an_optimum_that_is_rounded_to_four_decimals_is_feasible(tmp_path, study):
    optimum, controls = controls_of(tmp_path, study)
    keys = {key: value for key, value in study.items() if key not in ("scenario", "solver")}
    for table, close in ((controls, 1e-8), (controls.round(4), 1e-5)):
        result = evaluated(table, **keys)
        (run,) = result.runs
        assert (run.status, run.obstacles, result.warnings) == ("feasible", [], []), run.message
        assert run.cost == approx(optimum.cost, rel=close)
        assert run.details["claims"]["cost"]["difference"] == approx(0, abs=close * optimum.cost)


def test_rounding_excuses_only_what_it_can_explain(tmp_path):
    _, controls = controls_of(tmp_path, {"case": "ieee57", "scenario": "economic"})
    rounded = controls.round(4)
    (excused,), (strict,) = (evaluated(rounded, "ieee57", keys).runs for keys in ({}, {"tolerance_pu": 1e-4}))
    assert excused.max_violation_pu == strict.max_violation_pu > 1e-4
    assert (excused.status, strict.status) == ("feasible", "infeasible") and "That is rounding" in excused.message
    beyond = rounded.assign(**{"vm_pu[9]": rounded["vm_pu[9]"] + 0.0003})  # its unit is at its most Mvar
    not_rounded = rounded.assign(**{"p_mw[2]": rounded["p_mw[2]"] + 1e-9})
    assert [evaluated(table, "ieee57").runs[0].status for table in (beyond, not_rounded)] == ["infeasible"] * 2


def test_the_printed_optima_of_alrashidi_break_limits():
    result = run_study(ROOT / "opfstudy/scenarios/evaluate/template.yaml")
    assert result.ok and {run.status for run in result.runs} == {"infeasible"}
    assert [run.details["claims"]["p_mw[1]"]["difference"] for run in result.runs] == approx(
        [0.33, 0.08, 1.88], abs=0.01
    )
    for run in result.runs:
        assert 0.018 < max(column(run.obstacles, "amount", limit="voltage limit")) < 0.041


def test_a_claim_below_the_proven_bound_is_called_impossible(tmp_path):
    _, controls = controls_of(tmp_path, {"case": "literature/opf_30", "scenario": "economic"})
    table = pd.concat([controls] * 3).assign(label=["low", "rounded", "true"], **{"claimed.cost": [799.1, 800, 800.42]})
    result = evaluated(table.reset_index(drop=True), solver={"bound": "soc"})
    claims = [run.details["claims"]["cost"] for run in result.runs]
    assert [claim["below_bound"] for claim in claims] == [True, False, False]
    assert 800 < claims[0]["bound"] < 800.4111 and "cost of 799.1 is impossible" in result.runs[0].message
    assert len(result.warnings) == 1 and "l_index has no bound" in result.warnings[0]


def test_a_claim_is_as_exact_as_it_is_written(write):
    claims = {"whole": "1381", "padded": "1381.00", "coarse": "1381.40", "true": "1380.90"}
    write(
        "label,p_mw[A],p_mw[B],claimed.cost\n" + "".join(f"{k},61.91,38.09,{v}\n" for k, v in claims.items()), "v.csv"
    )
    runs = run_study(write(TWO_UNITS + "scenario: {kind: evaluate, points: v.csv}")).runs
    assert runs[0].cost == approx(619.1 + 761.8)
    assert [run.details["claims"]["cost"]["agrees"] for run in runs] == [True, True, False, True]


def test_a_mistyped_control_is_named_where_there_is_no_flow(write, cli):
    study = write('case: literature/opf_30\nscenario: {kind: evaluate, points: [{"vm_pu[2]": 10.643}]}')
    assert "vm_pu[2] = 10.643 (from 0.95 to 1.1)" in " ".join(cli("run", study, "--no-figures").stderr.split())


def test_a_tap_that_is_written_backwards_is_told_its_order(refusal):
    study = 'case: literature/opf_30\nscenario: {kind: evaluate, points: [{"ratio[27-28]": 1}]}'
    assert "write ratio[28-27]" in refusal(study)


def test_with_no_points_the_set_points_are_checked_against_one_balance(write):
    (run,) = run_study(write(TWO_UNITS + "scenario: evaluate")).runs
    assert (run.status, run.cost) == ("infeasible", 1380)
    assert (run.obstacles[0]["limit"], run.obstacles[0]["amount"]) == ("active power balance", approx(1))


def test_a_table_holds_zones_and_closes_the_balance_with_an_output_that_is_left_out(write, cli):
    write("Label;p_mw[A];p_mw[B];Claimed.NOx\n1,5;75;25;50,5\n=closed;90,5;;\n", "vectors.csv")
    study = write(TWO_UNITS + "scenario: {kind: evaluate, points: vectors.csv}")
    result = run_study(study)
    in_zone, closed = result.runs
    assert (in_zone.label, column(in_zone.obstacles, "limit")) == ("1,5", ["operating zones"])
    assert in_zone.details["claims"] == {"NOx": {"claimed": 50.5, "found": 50, "difference": -0.5, "agrees": False}}
    assert (closed.status, closed.cost, result.warnings) == ("feasible", approx(905 + 190), [])
    shown = cli("run", study, "--no-figures")
    assert shown.exit_code == 0 and "Claims" in shown.stdout and "operating zones" in shown.stdout


def test_a_loss_formula_counts_in_the_balance(write):
    study = TWO_UNITS + "loss_formula: {b: [[0.0001, 0], [0, 0.0002]]}\n"
    (run,) = run_study(write(study + 'scenario: {kind: evaluate, points: [{"p_mw[A]": 60, "p_mw[B]": 40}]}')).runs
    assert run.losses_mw == approx(0.36 + 0.32) and run.obstacles[0]["amount"] == approx(0.68)


def test_a_control_off_its_steps_or_beyond_its_range_is_named():
    points = [{"ratio[6-9]": 0.955, "ratio[L6-10]": 0.95, "shunt_mvar[5]": 41}]
    result = evaluated(points, "alrashidi2007/case30_stepped")
    found = {(row["limit"], row["element"]) for row in result.runs[0].obstacles}
    assert {("steps", "branch 6-9"), ("shunt range", "bus 5")} <= found and ("steps", "branch 6-10") not in found
    assert "at the case's set points: p_mw[2]" in result.warnings[0]


def test_a_vector_with_no_power_flow_is_a_finding(write, cli):
    study = write(
        'case: ieee14\nscenario: {kind: evaluate, points: [{"p_mw[2]": 1e5, claimed.cost: 1}, {"p_mw[2]": 40}]}'
    )
    lost, found = run_study(study).runs
    assert (lost.status, lost.cost, lost.details["claims"]["cost"]["found"]) == ("infeasible", None, None)
    assert found.cost > 0 and cli("run", study).exit_code == 0


STORE = """
generators: [{id: A, p_mw: [0, 100], cost: {linear: 10}, commitment: {startup_cost: 7, initial_h: -5}}]
storage: [{id: S, power_mw: 50, energy_mwh: 20, charge_efficiency: 0.8, %s}]
demand: {total_mw: 40, profile: [0.5, 1], period_h: 0.5}
scenario: {kind: evaluate, points: day.csv}
"""


@pytest.mark.parametrize(
    ("keys", "charge", "missed"),
    [
        ("initial_mwh: 0", 50, {}),
        ("initial_mwh: 0", 45, {"energy limit": 2}),
        ("kind: cyclic", 45, {"energy balance": 2}),
    ],
)
def test_a_schedule_follows_the_energy_of_a_store_and_pays_for_starts(write, keys, charge, missed):
    write(f"period,p_mw[A],p_mw[S]\n1,{20 + charge},{-charge}\n2,0,40\n", "day.csv")
    (run,) = run_study(write(STORE % keys)).runs
    assert {row["limit"]: row["amount"] / (1 if row["unit"] == "MWh" else 0.01) for row in run.obstacles} == approx(
        missed
    )
    assert run.cost == approx(7 + 5 * (20 + charge)) and cell(run.generators, "on", id="A", period=2) == 0


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("p_mw[9]\n3", "v.csv, line 2: p_mw[9]: is no control of this study. It has p_mw[1]"),
        ("ratio[1-2]\n1", "give the branch a range under 'controls.taps'"),
        ("vm_pu[3]\n1", "only a bus whose unit holds its voltage has one"),
        ("p_mw[2],cost\n3,4", "a figure to compare with is called claimed.cost"),
        ("p_mw[2],claimed.cots\n3,4", "did you mean 'cost'?"),
        ("claimed.p_mw[2]\n3", "is a control, and no result"),
        ("label,p_mw[2]\na,much", "line 2: p_mw[2]: should be a number, not 'much'"),
        ("label,p_mw[2]\na,inf", "should be a number"),
        ("label,p_mw[2]\na,3\na,4", "line 3: 'a' has a row already, on line 2"),
        ("ratio[6-9],ratio[L6-9]\n1,1", "gives ratio[L6-9] a second time"),
        ("period,p_mw[2]\n2,3", "the study has 1 period, and no 2"),
        ("p_mw[2],claimed.objective\n3,4", "give its terms under 'weights'"),
    ],
)
def test_a_bad_table_is_refused_at_its_place(write, refusal, table, message):
    write(table, "v.csv")
    assert message in refusal("case: literature/opf_30\nscenario: {kind: evaluate, points: v.csv}")


def test_a_schedule_needs_every_period():
    study = {"case": "ieee14", "demand": {"profile": [1, 1]}}
    for row, message in (({}, "needs a 'period'"), ({"period": 2}, "has no row for period 1")):
        with pytest.raises(InputError, match=message):
            load_study(study | {"scenario": {"kind": "evaluate", "points": [row | {"p_mw[2]": 3}]}})


def test_a_changed_table_is_evaluated_again(write, tmp_path):
    study, costs = write(TWO_UNITS + "scenario: {kind: evaluate, points: v.csv}"), []
    for mw in (60, 50):
        write(f"p_mw[A]\n{mw}\n", "v.csv")
        costs.append(run_study(study, out=tmp_path / "out", figures=False).runs[0].cost)
    assert costs == approx([1400, 1500])


def test_a_fuel_may_be_named_where_two_overlap():
    fuels = [{"p_mw": [0, 60], "cost": {"linear": 10}}, {"p_mw": [40, 100], "cost": {"linear": 20}}]
    points = [{"p_mw[A]": 50}, {"p_mw[A]": 50, "fuel[A]": 2}]
    study = {"generators": [{"id": "A", "p_mw": [0, 100], "fuels": fuels}], "demand": {"total_mw": 50}}
    runs = run_study(study | {"scenario": {"kind": "evaluate", "points": points}}).runs
    assert [(run.status, run.cost) for run in runs] == [("feasible", approx(500)), ("feasible", approx(1000))]


@pytest.mark.slow
def test_an_optimum_at_the_edge_of_a_fuel_costs_the_same_again(tmp_path):
    run, controls = controls_of(tmp_path, {"case": "pourakbari2019/ieee30", "scenario": "economic"})
    (again,) = evaluated(controls.to_dict("records"), case="pourakbari2019/ieee30").runs
    assert (again.status, again.cost) == ("feasible", approx(run.cost, rel=1e-7))


def test_with_no_points_it_is_the_power_flow_of_the_case():
    flow, run = (run_study({"case": "ieee14", "scenario": kind}).runs[0] for kind in ("power-flow", "evaluate"))
    assert (run.cost, column(run.buses, "vm_pu")) == (approx(flow.cost), approx(column(flow.buses, "vm_pu")))


def test_the_controls_of_a_dc_optimum_can_be_read_again(tmp_path):
    run, controls = controls_of(tmp_path, {"case": "ieee14", "formulation": "dc", "scenario": "economic"})
    (again,) = evaluated(controls.to_dict("records"), case="ieee14", formulation="dc").runs
    assert (again.status, again.cost) == ("feasible", approx(run.cost))
