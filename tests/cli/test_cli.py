"""The commands, their exit statuses, and the files that they leave."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT
from pytest import approx

from opfstudy.report.formats import as_csv, as_markdown
from opfstudy.report.latex import as_latex
from opfstudy.results.table import Fixed, Table
from opfstudy.study.templates import templates

PLAIN = "case: DATA/plain.m\nscenario: economic\n"


def rows(path):
    with Path(path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_run_writes_the_documented_files(cli, write):
    done = cli("run", write(PLAIN))
    assert done.exit_code == 0
    assert "3413.08" in done.stdout and "Results:" in done.stderr and "Results:" not in done.stdout
    summary = json.loads(Path("results/study/summary.json").read_text())
    (run,) = summary["runs"]
    assert (summary["format"], summary["study"]["solver"]["name"], summary["notes"]) == (1, "ipopt", [])
    assert (run["label"], run["status"], run["emission"]) == ("economic", "optimal", None)
    assert run["max_violation_pu"] < 1e-6 and set(run["seconds"]) == {"build", "solve"}
    units, buses, branches = (rows(f"results/study/{name}.csv") for name in ("generators", "buses", "branches"))
    assert list(units[0])[:8] == ["run", "period", "id", "bus", "p_mw", "q_mvar", "cost", "emission"]
    assert list(buses[0])[:6] == ["run", "period", "bus", "vm_pu", "va_deg", "price"]
    assert list(branches[0])[:5] == ["run", "period", "id", "from_bus", "to_bus"]
    assert sum(float(row["cost"]) for row in units) == approx(run["cost"])
    assert sum(float(row["p_mw"]) for row in units) - 190 == approx(run["losses_mw"], abs=1e-5)
    assert {path.suffix for path in Path("results/study/tables").glob("units.*")} == {".csv", ".md", ".tex"}


@pytest.mark.parametrize(
    ("expectation", "status"),
    [
        ("{quantity: cost, value: 3413.08, tolerance: 0.01}", 0),
        ("{quantity: cost, value: 3413.2, tolerance: 0.01}", 1),
        ("{quantity: vm_pu, bus: 3, min: 0.94, max: 1.06}", 0),
        ("{quantity: p_mw, bus: 1, max: 20}", 1),
        ("{quantity: p_from_mw, between: [2, 1], max: 0}", 0),
        ("{quantity: vm_pu, bus: 3, max: 1.06}]\ndemand: {profile: [1, 0.5]}\n#[", 0),
        ("{quantity: load_mw, bus: 3, min: 90}]\ndemand: {profile: [1, 0.5]}\n#[", 1),
        ("{quantity: loading_percent, between: [3, 1], value: 100, tolerance: 1e-3}", 0),
        ("{quantity: loading_percent, between: [2, 4], min: 0}", 1),
    ],
)
def test_expectations_set_the_exit_status(cli, write, expectation, status):
    done = cli("run", "--quiet", write(f"{PLAIN}expect: [{expectation}]"))
    assert (done.exit_code, done.stdout, "expected" in done.stderr) == (status, "", bool(status))


def test_a_bad_file_is_reported_and_the_others_run(cli, write):
    done = cli("run", write(PLAIN, "good.yaml"), write(PLAIN + "solvr: x", "bad.yaml"), "gone.yaml")
    assert done.exit_code == 2
    assert "bad.yaml, line 3: solvr" in done.stderr and "gone.yaml: cannot be read" in done.stderr
    assert "2 of the studies refused" in done.stderr and Path("results/good/summary.json").exists()


def test_two_studies_with_one_stem_are_refused(cli, write):
    done = cli("run", write(PLAIN, "a/x.yaml"), write(PLAIN, "b/x.yaml"))
    assert (done.exit_code, "would share the result folder" in done.stderr) == (2, True)
    assert cli("run", "a/x.yaml").exit_code == 0
    assert "holds the results of" in cli("run", "b/x.yaml").stderr


def test_a_failed_run_leaves_earlier_results_and_a_users_files_alone(cli, write):
    cli("run", write(PLAIN + "controls: {shunts: [{bus: 2, mvar: [0, 5]}]}"))
    mine = write("mine", "results/study/tables/mine.txt")
    before = contents("results/study")
    done = cli("run", write(PLAIN + "demand: {scale: 9}"))
    assert (done.exit_code, contents("results/study")) == (1, before)
    assert json.loads(Path("results/study.failed/summary.json").read_text())["runs"][0]["status"] == "infeasible"

    assert cli("run", write(PLAIN)).exit_code == 0
    assert mine.read_text() == "mine"
    assert not Path("results/study/tables/controls.csv").exists()
    assert [path.name for path in Path("results").glob("[!.]*")] == ["study"]


def test_a_full_disk_leaves_earlier_results_whole(cli, write, monkeypatch):
    study = write(PLAIN)
    cli("run", study)
    before = contents("results/study")

    def full(path, mode="r", *others, open_file=Path.open, **options):
        if path.name == "summary.json" and "w" in mode:
            raise OSError(28, "No space left on device")
        return open_file(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", full)
    done = cli("run", study)
    assert (done.exit_code, "No space left" in done.stderr, contents("results/study")) == (2, True, before)


def test_an_unusable_folder_is_refused(cli, write):
    write("mine", "results/study/summary.json")
    assert "did not write" in cli("run", write(PLAIN)).stderr
    assert "cannot be written" in cli("run", "study.yaml", "--out", "study.yaml").stderr


def test_check_and_cases_solve_nothing(cli, write):
    assert "4 buses, 3 units, 4 branches" in cli("check", write(PLAIN)).stdout
    assert all(name in cli("cases").stdout for name in ("ieee14", "ieee30", "ieee118"))
    assert not Path("results").exists()


@pytest.mark.parametrize("template", templates())
@pytest.mark.slow
def test_init_writes_a_study_that_runs_with_and_without_its_comments(cli, template):
    assert cli("init", template).exit_code == 0
    assert cli("init", template).exit_code == 2
    study = Path(f"{template}.yaml")
    assert cli("run", study, "--no-figures").exit_code == 0  # .ci/run draws them
    head, rest = re.split(r"\n(?=\w)", study.read_text(), maxsplit=1)
    study.write_text(f"{head}\n" + rest.replace("\n# ", "\n"))
    assert cli("run", study, "--no-figures").exit_code == 0


@pytest.mark.slow
def test_a_second_run_does_not_import_pandapower(tmp_path):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "opfstudy",
        "run",
        ROOT / "configs/ieee118_economic.yaml",
        "--force",
    ]
    for _ in range(2):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "casadi" in imported
    assert not imported & {"pandapower", "pandas", "scipy.optimize", "scipy.stats"}


def test_text_stays_text(cli, write):
    table = Table("t", "50% & more", ["a|b", "n"], [["=SUM(A1)", Fixed(-1.5, 1)], [r"\x_[1]<b>", Fixed(-1e-9, 1)]])
    assert as_csv(table).splitlines()[1:] == ["'=SUM(A1),-1.5", r"\x_[1]<b>,0.0"]
    assert r"| a\|b | n |" in as_markdown(table) and r"\\x\_\[1\]\<b\>" in as_markdown(table)
    assert r"50\% \& more" in as_latex(table, "t") and r"\textbackslash{}x\_{[}1{]}\textless{}b" in as_latex(table, "t")
    cli("run", write("case: DATA/untidy.m\nscenario: economic"))
    names = [row["name"] for row in rows("results/study/buses.csv")]
    assert names == ["North; 100% hydro", "São Luís", "'=Port", "King's Bay"]
