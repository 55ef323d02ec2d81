"""Workers, clusters and resuming, with real processes and real signals."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from conftest import DATA

from opfstudy import load_study, run_study
from opfstudy.batch.pools import Call, Processes
from opfstudy.batch.runner import Batch
from opfstudy.batch.store import TaskStore
from opfstudy.results import sheets

POINTS = 60
SWEEP = f"case: {DATA}/plain.m\nscenario: economic\nsweep: {{demand.scale: {{start: 0.5, stop: 1, count: {POINTS}}}}}"
OTHERS = {
    "outages.yaml": f"case: {DATA}/plain.m\nscenario: contingency",
    "swarm.yaml": "case: alrashidi2007/six_unit\nscenario: economic\nsolver: {name: pso, trials: 5, iterations: 9}",
}


def start(studies, out, *options):
    command = [sys.executable, "-m", "opfstudy", "run", studies, "--out", out, "--no-figures", "--json", *options]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True)


def finish(process):
    stdout, stderr = process.communicate(timeout=120)
    assert process.returncode == 0, stderr
    return json.loads(stdout)["studies"]


def tables(out):
    """Every result that holds no time."""
    names = ("generators.csv", "buses.csv", "branches.csv", "history.csv", "sweep.csv", "ranking.csv")
    return {path.relative_to(out): path.read_bytes() for path in out.rglob("*.csv") if path.name in names}


def kept(out):
    return list(out.glob(".opfstudy/sweep/*.zip"))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    for name, text in {"sweep.yaml": SWEEP, "a_case.yaml": "case: ieee14", **OTHERS}.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="module")
def unbroken(studies, tmp_path_factory):
    out = tmp_path_factory.mktemp("unbroken")
    assert len(finish(start(studies, out))) == 3
    return tables(out)


@pytest.mark.parametrize(("stop", "jobs"), [(signal.SIGKILL, "2"), (signal.SIGINT, "1"), (signal.SIGINT, "2")])
@pytest.mark.slow
def test_a_stopped_sweep_goes_on_where_it_was(studies, unbroken, tmp_path, stop, jobs):
    process = start(studies, tmp_path, "--jobs", jobs)
    wait_for(lambda: len(kept(tmp_path)) >= 5)
    family = psutil.Process(process.pid).children(recursive=True)
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    _, stderr = process.communicate(timeout=60)
    assert "Traceback" not in stderr and process.returncode == (130 if stop == signal.SIGINT else -stop)
    wait_for(lambda: all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in family))
    before = {path: path.stat().st_mtime_ns for path in kept(tmp_path)}
    assert len(before) < POINTS
    assert finish(start(studies, tmp_path))[-1]["reused"] == len(before)
    assert tables(tmp_path) == unbroken and before == {path: path.stat().st_mtime_ns for path in before}


@pytest.mark.slow
def test_two_workers_and_one_killed_give_the_same_results(studies, unbroken, tmp_path):
    process = start(studies, tmp_path, "--jobs", "2")
    wait_for(lambda: len(kept(tmp_path)) >= 5)
    workers = [each for each in psutil.Process(process.pid).children(recursive=True) if each.ppid() != process.pid]
    workers[0].kill()
    finish(process)
    assert tables(tmp_path) == unbroken


@pytest.mark.slow
def test_a_cluster_with_one_worker_killed_gives_the_same_results(studies, unbroken, tmp_path):
    out, contact, dask = tmp_path / "out", tmp_path / "scheduler.json", [sys.executable, "-m", "dask"]
    where = ["--host", "127.0.0.1", "--scheduler-file", contact, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * 2]
    cluster = [subprocess.Popen([*dask, *each, *where], cwd=tmp_path, stderr=subprocess.DEVNULL) for each in commands]
    try:
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        process = start(studies, out, "--scheduler", json.loads(contact.read_text())["address"])
        wait_for(lambda: len(kept(out)) >= 5 or process.poll() is not None)
        cluster[-1].kill()
        finish(process)
    finally:
        for each in cluster:
            each.kill()
            each.wait()
    assert tables(out) == unbroken


def test_only_a_call_that_always_kills_its_worker_fails():
    pool, results = Processes(2), {}
    calls = [(abs, -1), (os._exit, 3), (abs, -2), (abs, -3)]
    pool.run(Call(function, (n,), lambda result, n=n: results.update({n: result}) or ()) for function, n in calls)
    pool.close()
    assert "worker died" in str(results.pop(3)) and results == {-1: 1, -2: 2, -3: 3}


def test_only_what_changed_is_solved_again(write, tmp_path):
    def reused(values, force=False):
        study = write(f"case: {DATA}/plain.m\nscenario: economic\nbuses: loads.csv\nsweep: {{demand.scale: {values}}}")
        return run_study(study, tmp_path / "out", figures=False, force=force).reused

    write("bus,load_mw\n3,50\n", "loads.csv")
    assert [reused([0.5, 0.6]), reused([0.5, 0.6, 0.7]), reused([0.5, 0.7], force=True), reused([0.5, 0.7])] == [
        0,
        2,
        0,
        2,
    ]
    mine, (damaged, _) = write("mine", "out/.opfstudy/study/notes.txt"), tmp_path.glob("out/.opfstudy/study/*.zip")
    damaged.write_bytes(damaged.read_bytes()[:99])
    assert reused([0.5, 0.7]) == 1
    write("bus,load_mw\n3,51\n", "loads.csv")
    assert reused([0.5, 0.7]) == 0 and mine.exists()


def test_two_writers_of_one_folder(cli, write):
    store = TaskStore(Path("results/study"))
    done = cli("run", write(SWEEP))
    store.close()
    assert (done.exit_code, "another opfstudy is writing" in done.stderr) == (2, True)


def test_an_unwritable_folder_is_reported_before_solving(cli, write, monkeypatch):
    monkeypatch.setattr("opfstudy.batch.runner.solve", lambda _: pytest.fail("solved"))
    for options in (["--out", write("", "file") / "below"], ["--junit", "file/junit.xml"]):
        done = cli("run", write(SWEEP), *options)
        assert (done.exit_code, "cannot be written" in done.stderr) == (2, True)


def test_a_mistyped_study_in_a_folder_is_not_taken_for_a_case(cli, write):
    done = cli("check", write("case: ieee14\nscenaro: economic").parent)
    assert (done.exit_code, "did you mean 'scenario'" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("keys", "said"), [([], "Number of Iterations"), (["formulation=dc", "solver=highs"], "Model status")]
)
def test_the_solvers_log_goes_to_standard_error(studies, tmp_path, keys, said):
    process = start(studies / "outages.yaml", tmp_path, "--verbose", *(f"--set={each}" for each in keys))
    stdout, stderr = process.communicate(timeout=60)
    assert said in stderr and json.loads(stdout) and "[1/8, " in stderr


def test_an_unchanged_study_keeps_its_figures_and_imports_no_solver(write, tmp_path):
    def run(*options):
        script = (
            "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from opfstudy.cli import main; main()"
        )
        command = [sys.executable, "-c", script, "run", study, "--out", tmp_path, "-q", *options]
        modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
        figures = {path.name: path.read_bytes() for path in tmp_path.glob("study/figures/*")}
        return {"matplotlib", "pyomo.core", "casadi", "highspy"} & {*modules}, figures

    study = write(f"case: {DATA}/plain.m\nscenario: economic")
    imported, figures = run()
    assert "matplotlib" in imported and figures
    (tmp_path / "study/figures/voltages.svg").unlink()
    assert run() == (set(), figures)


def test_figures_are_drawn_again_when_the_runs_change(write, tmp_path):
    def drawn(load, figures=True):
        write(f"bus,load_mw\n3,{load}\n", "loads.csv")
        run_study(write(f"case: {DATA}/plain.m\nscenario: economic\nbuses: loads.csv"), tmp_path / "out", figures)
        return figures and (tmp_path / "out/study/figures/voltages.svg").read_bytes()

    first, _, second = drawn(50), drawn(20, figures=False), drawn(20)
    assert first != second and drawn(50) == first


@pytest.mark.parametrize("case", ["ieee14\nscenario: {kind: contingency, mode: screen}", "ieee14\nscenario: economic"])
def test_workers_write_the_same_rows(write, tmp_path, monkeypatch, case):
    study = load_study(write(f"case: {case}\ndemand: {{profile: {[0.9] if 'screen' in case else [0.7, 0.9] * 6}}}"))
    monkeypatch.setattr("opfstudy.report.row_files.text.WORTH_WORKERS", 0)
    monkeypatch.setattr(sheets, "CHUNK_ROWS", 50)
    (alone,) = Batch(tmp_path, figures=False).run([study])
    rows, pool = {path.name: path.read_bytes() for path in alone.folder.glob("*.csv")}, Processes(2)
    (shared,) = Batch(tmp_path, figures=False, pool=pool).run([study])
    pool.close()
    assert rows["buses.csv"].count(b"\n") > 150
    assert {path.name: path.read_bytes() for path in shared.folder.glob("*.csv")} == rows
