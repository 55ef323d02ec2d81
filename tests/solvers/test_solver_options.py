"""Options come from the study, in any spelling of true and false, and from nowhere else."""

from pathlib import Path

import pyomo.core as pyo
import pytest
from pytest import approx
from toys import external, on_a_curve, two_units

from opfstudy.solvers.highs import in_highs_spelling
from opfstudy.solvers.registry import bind, probe

UNITS = """
generators: [{p_mw: [0, 200], cost: {linear: 10}}, {p_mw: [0, 200], cost: {linear: 20}}]
demand: {total_mw: 110}
scenario: economic
"""


@pytest.fixture
def littered(tmp_path, monkeypatch):
    """A working folder whose options files would stop every solve at once."""
    for name in ("ipopt.opt", "bonmin.opt", "pounce.opt", "mine.txt"):
        (tmp_path / name).write_text("max_iter 0\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", ["ipopt", "bonmin", *external("pounce", "ipopt", "ipopt_v2", "appsi_ipopt")])
def test_options_files_in_the_working_folder_are_not_read(littered, name):
    outcome = bind(name, on_a_curve(), {}).solve(60)
    assert (outcome.termination, outcome.objective, Path.cwd()) == ("optimal", approx(2, 1e-5), littered)


def test_a_broken_bonmin_opt_is_not_read_by_the_probe_or_the_search(littered):
    (littered / "bonmin.opt").write_text("bonmin.nonesuch 1\n")
    probe("bonmin", {"bonmin.node_limit": 50})
    model = on_a_curve()
    model.x.domain = pyo.Integers
    assert bind("bonmin", model, {}).solve(60).objective == approx(2)


@pytest.mark.parametrize("name", ["ipopt", *external("pounce", "ipopt")])
def test_an_options_file_that_the_study_names_is_read(littered, name):
    (littered / "mine.txt").write_text("obj_scaling_factor -1\n")  # which maximises, up to x = y = 9
    outcome = bind(name, on_a_curve(), {"option_file_name": "mine.txt"}).solve(60)
    assert outcome.objective == approx(18)


def test_a_log_file_is_written_to_the_working_folder(littered):
    bind("pyomo:appsi_highs", two_units(), {"log_file": "highs.log"}).solve(60)
    assert (littered / "highs.log").exists()


def test_each_highs_option_gets_its_own_spelling():
    given = {"presolve": False, "parallel": "yes", "output_flag": "off", "mip_detect_symmetry": "no", "threads": 1}
    spelled = {"presolve": "off", "parallel": "on", "output_flag": False, "mip_detect_symmetry": False, "threads": 1}
    assert in_highs_spelling(given) == spelled


@pytest.mark.parametrize("name", ["highs", "pyomo:highs", "pyomo:appsi_highs"])
@pytest.mark.parametrize(
    "options", ["{output_flag: false, presolve: false}", "{output_flag: 'false', presolve: 'off'}"]
)
def test_highs_takes_true_and_false(solve, name, options):
    assert solve(f"{UNITS}solver: {{name: '{name}', options: {options}}}").cost == approx(1100)


@pytest.mark.parametrize("name", ["highs", "pyomo:highs", "pyomo:appsi_highs"])
def test_false_reaches_highs(name):
    """Presolve alone solves this model, so the limit is reached only without it."""
    endings = [
        bind(name, two_units(), {"presolve": presolve, "simplex_iteration_limit": 0}).solve(60).termination
        for presolve in (True, False)
    ]
    assert endings == ["optimal", "limit"]


def test_two_stage_lp_takes_true_and_false(solve):
    solve("case: ieee14\nscenario: economic\nsolver: {name: two-stage-lp, options: {output_flag: false}}")


@pytest.mark.parametrize("name", ["ipopt", "bonmin", *external("pounce", "ipopt")])
@pytest.mark.parametrize("setting", [True, "yes"])
def test_ipopt_takes_true_as_yes(name, setting):
    options = {"expect_infeasible_problem": setting} if name != "pyomo:pounce" else {"sb": setting}
    probe(name, options)
    assert bind(name, on_a_curve(), options).solve(60).objective == approx(2, 1e-5)


@pytest.mark.parametrize("name", ["highs", "pyomo:highs", "pyomo:appsi_highs"])
def test_an_option_that_highs_would_ignore_is_refused(refusal, name):
    said = refusal(f"{UNITS}solver: {{name: '{name}', options: {{threads: true}}}}")
    assert "solver.options: HiGHS refuses 'threads: true'" in said
