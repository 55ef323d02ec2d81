"""Nothing that bears on the answer is dropped in silence. The figures are hand calculations."""

import json
from xml.etree import ElementTree

import pytest
from conftest import column
from pytest import approx

from opfstudy import run_study

TWO = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.05}]
generators:
  - {bus: 1, p_mw: [0, 100], cost: {linear: 10}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
"""
ECONOMIC = "scenario: economic\n"
STRANDED = TWO.replace("load_mw: 100}", "load_mw: 100}, {bus: 3, load_mw: 300}") + ECONOMIC


def matpower(bus="1 100 0 0 0 1 1 0", gen="100 1 200 0", branch="0.1 0 0 0 0", more=""):
    return (
        f"mpc.baseMVA = 100;\nmpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 {bus} 110 1 1.1 0.9;"
        "3 1 10 0 0 0 1 1 0 110 1 1.1 0.9];\n"
        f"mpc.gen = [1 0 0 99 -99 1 {gen}];\nmpc.branch = [1 2 0 {branch} 0 0 1; 1 3 0 0.1 0 0 0 0 0 0 1];\n"
        f"mpc.gencost = [2 0 0 2 10 0];\n{more}"
    )


def test_a_warning_reaches_every_output(cli, write, tmp_path):
    done = cli("run", write(STRANDED + "notes: <b>A remark</b>"), "--quiet", "--no-figures", "--junit", "junit.xml")
    folder, said = tmp_path / "results/study", "300 MW of load not served"
    assert done.exit_code == 0 and "Warning: " in done.stderr and said in done.stderr and "remark" not in done.stderr
    summary = json.loads((folder / "summary.json").read_text())
    (warning,) = summary["warnings"]
    assert said in warning and summary["notes"] == ["<b>A remark</b>", warning]
    assert f"Warning:</strong> {warning}" in (folder / "report.html").read_text()
    junit = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert warning in junit.findtext("testsuite/system-err") and junit.get("failures") == "0"
    header, row = (folder / "tables/totals.csv").read_text().splitlines()[:2]
    assert (header.split(",")[-1], row.split(",")[-1]) == ("Load not served (MW)", "300.00")
    assert said in cli("check", "study.yaml").stderr


def test_a_sound_study_has_no_warning(write):
    assert run_study(write(TWO + ECONOMIC + "formulation: dc")).warnings == []


def test_a_warning_at_a_later_point_of_a_sweep_is_kept(cli, write, tmp_path):
    cli("run", write(STRANDED + "sweep:\n  buses[bus=3].load_mw: [0, 7]"), "--no-figures")
    assert "7 MW of load not served" in json.loads((tmp_path / "results/study/summary.json").read_text())["warnings"][0]
    assert "Load not served" in (tmp_path / "results/study/tables/sweep.csv").read_text()


@pytest.mark.parametrize(
    ("study", "said"),
    [
        (TWO.replace(", cost: {linear: 30}", "") + ECONOMIC, "No cost is given for unit 2 (bus 2)"),
        (TWO.replace("10}}", "10}, emissions: {nox: {linear: 1}}}") + "scenario: emission", "No emission is given for"),
        (TWO + "scenario: {kind: contingency, mode: screen}", "No branch has a limit"),
        (TWO.replace("x_pu: 0.05", "x_pu: 1e-11") + ECONOMIC, "raised to 1e-08 pu: the impedance of branch 1-2"),
    ],
)
def test_what_is_missing_is_a_warning(write, study, said):
    (warning,) = run_study(write(study)).warnings
    assert said in warning


@pytest.mark.parametrize(
    ("case", "keys", "said", "lost"),
    [
        (matpower(bus="4 100 0 0 0 1 1 0"), "demand: {scale: 0.5, profile: [1, 1.2]}", "not served: bus 2", 60),
        (matpower(bus="4 100 0 0 0 1 1 0"), "formulation: balance", "not served: bus 2", 100),
        (matpower(more="mpc.N = [1 2 1];"), "", "leaves out mpc.N", 0),
        (matpower(bus="3 100 0 0 0 1 1 0"), "", "the angle of bus 2 is free", 0),
        (matpower(gen="100 1 200 0 0 0 0 0 0 0 0 0 5 0 0"), "demand: {periods: 2}", "ramp rates are not limits", 0),
        (matpower(branch="0.1 0 NaN 0 0"), "", "RATE_A is NaN", 0),
    ],
)
def test_what_is_left_out_of_a_matpower_case_is_a_warning(write, case, keys, said, lost):
    write(case, "case.m")
    result = run_study(write(f"case: case.m\n{ECONOMIC}{keys}"))
    (warning,) = result.warnings
    assert said in warning and result.runs[0].details["lost_load_mw"] == approx(lost)


def test_nan_is_refused_only_in_a_column_that_counts(write, solve, refusal):
    write(matpower(bus="1 100 0 0 0 NaN NaN NaN", gen="NaN 1 200 0", branch="0.1 0 500 NaN NaN"), "case.m")
    assert solve(f"case: case.m\n{ECONOMIC}").cost == approx(1100)
    write(matpower(gen="100 1 NaN 0"), "case.m")
    assert "row 1: holds NaN as its Pmax" in refusal(f"case: case.m\n{ECONOMIC}")


@pytest.mark.parametrize(
    "rows",
    ["{area: west, min_mw: 50}, {bus: 1, min_mw: 10}", "{buses: [1], min_mw: 10}, {bus: 1, min_mw: 50, name: b}"],
)
def test_every_reserve_of_a_file_holds(solve, rows):
    run = solve(TWO + ECONOMIC + f"areas: [{{name: west, buses: [1]}}, {{name: east, buses: [2]}}]\nreserves: [{rows}]")
    assert run.cost == approx(50 * 10 + 50 * 30) and len(run.reserves) == 2


def test_a_reserve_that_replaces_one_beneath_says_so(write):
    write(TWO + "reserves: [{name: old, bus: 1, min_mw: 50}]", "case.yaml")
    result = run_study(write(f"case: case.yaml\n{ECONOMIC}reserves: [{{bus: 1, min_mw: 10}}]"))
    assert result.runs[0].cost == approx(90 * 10 + 10 * 30) and "replaces the case's 'old'" in result.notes[0]


def test_an_areas_conventions_count_or_are_refused(write, solve, refusal):
    case = TWO.replace("linear: 30", "linear: 30, constant: 400").replace("load_mw: 100", "load_mw: 50")
    write(case + "conventions: {idle_constants: false}", "idle.yaml")
    write(case, "plain.yaml")
    assert solve(ECONOMIC + "areas: [{name: a, case: idle.yaml}]").cost == approx(500)
    both = ECONOMIC + "areas: [{name: a, case: idle.yaml}, {name: b, case: plain.yaml, bus_offset: 2}]\n"
    assert "differs from area a in 'conventions.idle_constants'" in refusal(both)
    assert solve(both + "conventions: {idle_constants: true}").cost == approx(1800)


def test_a_secure_dispatch_names_the_outages_that_cut_off_load(write):
    radial = STRANDED.replace("0.05}]", "0.05}, {between: [2, 3], x_pu: 0.05}]").replace("300", "90")
    keys = "{kind: contingency, mode: secure, outages: {branches: [{between: [2, 3]}]}}\nformulation: dc"
    result = run_study(write(radial.replace("economic", keys)))
    secure = result.run("secure")
    assert "L2-3 cuts off 90 MW" in secure.message and "L2-3 cuts off 90 MW" in result.warnings[-1]
    assert secure.details["cutting_off_load"] == ["without branch L2-3"]


def test_an_outage_is_blamed_only_for_what_it_does(write):
    idle = TWO.replace("{bus: 1}", "{bus: 1}, {bus: 7}, {bus: 3, load_mw: 15}, {bus: 4, load_mw: -20}")
    idle = idle.replace("0.05}]", "0.05}, {between: [2, 3], x_pu: 0.05}, {between: [3, 4], x_pu: 0.05}]")
    idle += "  - {bus: 7, p_mw: [0, 50], cost: {linear: 1}}\n"
    run = run_study(write(idle + "scenario: {kind: contingency, outages: {branches: [{between: [2, 3]}]}}")).runs[-1]
    assert run.details["lost_load_mw"] == approx(15) and "bus 7" not in run.message
    assert column(run.buses, "bus") == [1, 7, 2]


def test_a_parallel_branch_keeps_its_name_when_its_twin_is_out(write):
    twins = TWO.replace("{between: [1, 2], x_pu: 0.05}", ", ".join(["{between: [1, 2], x_pu: 0.05, max_mw: 70}"] * 2))
    run = run_study(write(twins + "scenario: {kind: contingency, mode: screen}\nformulation: dc")).runs[1]
    assert run.details["outage"] == "branch 1-2 (id L1-2)"
    assert "branch 1-2 (id L1-2#2) needs 30 MW more than its 70" in run.message


@pytest.mark.parametrize(
    ("unit", "cost"),
    [
        ("cost: {linear: 10, valve_amplitude: 5, valve_rate: -0.1}", 504.794621),
        ("cost: {linear: 10, valve_amplitude: -5, valve_rate: 0.1}", 504.794621),
        ("cost: {linear: 10, valve_amplitude: 0, valve_rate: 0}", 500),
    ],
)
def test_valve_terms_as_papers_print_them(solve, unit, cost):
    assert solve(f"generators: [{{p_mw: [0, 100], {unit}}}]\ndemand: {{total_mw: 50}}\n{ECONOMIC}").cost == approx(cost)


def test_data_with_no_effect_gets_a_note(write):
    write("bus,q_mvar.max,prohibited_mw\n" + '1,30,"[[100, 120]]"\n', "units.csv")
    write(TWO, "case.yaml")
    keys = "generators: units.csv\ndemand: {profile: [{bus: 2, load_mw: 80, load_mvar: 10}]}\nformulation: dc"
    result = run_study(write(f"case: case.yaml\n{ECONOMIC}{keys}"))
    notes = " ".join(result.notes)
    assert result.runs[0].cost == approx(800) and not result.warnings
    assert "no use for generators.q_mvar, demand.profile.load_mvar" in notes and "100 to 120 MW lies outside" in notes
