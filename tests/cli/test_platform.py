"""Any encoding, streams that fail, a full disk, and workers however they are started."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest
from click.testing import CliRunner
from conftest import ROOT

from opfstudy.cli import main
from opfstudy.report.folder import legible, publish_file
from opfstudy.study.templates import templates

CITY = "Łódź"
STUDY = f"""
    formulation: dc
    buses: [{{bus: 1}}, {{bus: 2, load_mw: 110}}]
    branches: [{{between: [1, 2], x_pu: 0.1}}]
    generators:
      - {{id: {CITY}, bus: 1, p_mw: [0, 200], cost: {{linear: 10}}}}
      - {{id: Kiel, bus: 2, p_mw: [0, 200], cost: {{linear: 20}}}}
    scenario: economic
    """
SWEEP = STUDY + "solver: highs\n    sweep: {demand.scale: {start: 0.5, stop: 1, count: COUNT}}\n"
NO_ROOM = os.strerror(errno.ENOSPC)

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, signals, or any bytes as a name")


@pytest.fixture
def start(tmp_path):
    """Starts opfstudy from a shell, after some lines of Python. Nothing of it outlives the test."""
    started = []

    def start(arguments, before="", stdout=subprocess.PIPE, **variables):
        program = f"{before}\nfrom opfstudy.cli import main\nmain()"
        process = subprocess.Popen(
            ["sh", "-c", f'exec "$0" -c "$1" {arguments}', sys.executable, program],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)} | variables,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def ending(process):
    """The exit status and standard error, once every process that shares it has ended."""
    _, stderr = process.communicate(timeout=120)
    return process.returncode, stderr


def statuses(folder):
    return [run["status"] for run in json.loads((folder / "summary.json").read_bytes())["runs"]]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


# Encodings


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "utf-16"])
def test_any_output_encoding(write, tmp_path, monkeypatch, encoding):
    def cli(*arguments):
        return CliRunner(charset=encoding).invoke(main, arguments, catch_exceptions=False)

    monkeypatch.chdir(tmp_path)
    study, shown = write(STUDY, f"{CITY}.yaml").name, CITY.encode(encoding, "backslashreplace").decode(encoding)
    done = cli("run", study, "--no-figures")
    assert done.exit_code == 0
    named, plain = (next(line for line in done.stdout.splitlines() if name in line) for name in (shown, "Kiel"))
    assert len(named) == len(plain)
    assert CITY in (tmp_path / "results" / CITY / "generators.csv").read_text(encoding="utf-8")
    assert json.loads(cli("run", study, "--no-figures", "--json").stdout)["studies"][0]["file"] == study
    assert shown in cli("check", study).stdout
    assert f"{shown}.yaml: exists already" in cli("init", "--out", study).stderr
    assert cli("init", "emission", "--out", "-").stdout_bytes == templates()["emission"].read_bytes()


@linux_only
def test_file_names_that_the_locale_cannot_decode(write, start, tmp_path):
    latin = os.fsdecode(b"K\xf6ln")
    write(STUDY, f"{CITY}.yaml")
    write(f"{STUDY}title: {CITY}", f"{latin}.yaml")
    write("scenario: economy", f"{latin}_bad.yaml")
    process = start(f"run . --no-figures --junit junit.xml --set 'notes=[{CITY}]'", LC_ALL="C", PYTHONUTF8="0")
    status, stderr = ending(process)
    assert status == 2 and "2 runs: 2 optimal; 1 of the studies refused" in stderr
    assert f"<title>{CITY}</title>" in (tmp_path / "results" / CITY / "report.html").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "results" / latin / "summary.json").read_bytes())["study"]["notes"] == [CITY]
    suites = {suite.get("name") for suite in ElementTree.parse(tmp_path / "junit.xml").getroot()}
    assert suites == {f"{CITY}.yaml", "K\ufffdln.yaml", "K\ufffdln_bad.yaml"}


def test_a_surrogate_that_stands_for_no_byte_is_replaced():
    assert legible("a\ud800b") == "a\ufffdb"


# Standard output and error


@linux_only
@pytest.mark.parametrize("arguments", ["--help >/dev/full", "--version >&-"])
def test_lost_output_is_an_error(start, arguments):
    status, stderr = ending(start(arguments))
    assert status == 2 and stderr.startswith("Error: standard output cannot be written") and stderr.count("\n") == 1


@linux_only
def test_a_batch_outlasts_its_reader(write, start, tmp_path):
    write(STUDY, "first.yaml")
    write(STUDY, "second.yaml")
    reader, writer = os.pipe()
    os.close(reader)
    status, stderr = ending(start("run . --no-figures", stdout=writer))
    os.close(writer)
    assert status == 0 and stderr.endswith("closed early, so the rest was not printed.\n")
    assert statuses(tmp_path / "results" / "second") == ["optimal"]


@linux_only
def test_workers_outlast_a_full_standard_error_and_a_closed_output(write, start, tmp_path):
    write(SWEEP.replace("COUNT", "3"))
    status, _ = ending(start("run study.yaml --no-figures --verbose --jobs 2 2>/dev/full >&-"))
    assert (status, statuses(tmp_path / "results" / "study")) == (2, ["optimal"] * 3)


# A full disk


@pytest.mark.parametrize("name", [".zip", "buses.csv", ".opfstudy.json", "junit.xml"])
def test_a_full_disk_changes_nothing_and_leaves_nothing(cli, write, tmp_path, monkeypatch, name):
    def half_written(path, data, write_bytes=Path.write_bytes):
        if name not in path.name:
            return write_bytes(path, data)
        write_bytes(path, data[:9])
        raise OSError(errno.ENOSPC, NO_ROOM)

    command = "run", write(STUDY), "--no-figures", "--force", "--json", "--junit", "junit.xml"
    cli(*command)
    before = contents(tmp_path)
    if name == "buses.csv":  # rows are written a few at a time
        monkeypatch.setattr("opfstudy.report.row_files.text._lines", no_room)
    monkeypatch.setattr(Path, "write_bytes", half_written)
    done = cli(*command)
    after = contents(tmp_path)
    assert done.exit_code == 2 and NO_ROOM in done.stderr and json.loads(done.stdout)
    assert after.keys() == before.keys()
    assert {after[path] == before[path] for path in before if name in path.name} == {True}


def no_room(*_, **__):
    raise OSError(errno.ENOSPC, NO_ROOM)


@pytest.mark.parametrize(
    ("function", "said"),
    [
        ("filelock.FileLock.acquire", "results cannot be written here"),
        ("opfstudy.batch.pools.ProcessPoolExecutor", "workers cannot be started"),
        ("opfstudy.batch.loading.load_study", "Error: "),
    ],
)
def test_no_room_for_a_lock_a_semaphore_or_a_librarys_file(cli, write, monkeypatch, function, said):
    monkeypatch.setattr("opfstudy.batch.pools._start_server", lambda: False)
    monkeypatch.setattr(function, no_room)
    done = cli("run", write(STUDY), "--jobs", 2)
    assert done.exit_code == 2 and said in done.stderr and NO_ROOM in done.stderr


def test_a_users_files_that_cannot_be_carried_over_are_named(cli, write, tmp_path, monkeypatch):
    cli("run", write(STUDY), "--no-figures")
    write("mine", "results/study/mine.txt")
    monkeypatch.setattr("opfstudy.report.folder._move_user_files", no_room)
    done = cli("run", "study.yaml", "--no-figures")
    (mine,) = tmp_path.rglob("mine.txt")
    assert done.exit_code == 2 and mine.parent.name in done.stderr


@linux_only
def test_init_leaves_no_half_study(start, tmp_path):
    limit = "import resource, sys; sys.dont_write_bytecode = True; resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9))"
    assert ending(start("init", before=limit)) == (2, "Error: economic.yaml: cannot be written: File too large\n")
    assert not list(tmp_path.iterdir())


@linux_only
def test_a_pipe_or_a_link_is_written_through_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    publish_file(pipe, "text")
    assert os.read(reader, 9) == b"text"
    os.close(reader)
    (link := tmp_path / "link").symlink_to("file")
    publish_file(link, "text")
    assert (tmp_path / "file").read_text() == "text"


# Workers


def started_by(method):
    """Lines of Python that leave a process this start method alone, and make it hear Ctrl-C as in a terminal."""
    return (
        "import multiprocessing, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"multiprocessing.set_start_method('{method}'); multiprocessing.get_all_start_methods = lambda: ['{method}']"
    )


def is_importing(process):
    """Whether a worker or their server has come as far as CasADi, which is after Pyomo and long before its work."""
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.Error):
            is_worker = "from multiprocessing." in " ".join(child.cmdline())
            if is_worker and any("casadi" in library.path for library in child.memory_maps()):
                return True
    return False


@linux_only
@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_workers_say_nothing_on_ctrl_c(write, start, method):
    write(SWEEP.replace("COUNT", "999"))
    process = start("run study.yaml --quiet --jobs 2", before=started_by(method))
    while not is_importing(process):
        assert process.poll() is None
        time.sleep(0.03)
    os.killpg(process.pid, signal.SIGINT)
    status, stderr = ending(process)
    assert status == 130 and stderr.startswith("Interrupted.") and stderr.count("\n") == 1


@linux_only
def test_workers_say_nothing_at_the_end_and_are_spawned_where_a_server_has_no_socket(write, start, tmp_path):
    write(SWEEP.replace("COUNT", "3"))
    (too_long := tmp_path / ("x" * 120)).mkdir()
    process = start("run study.yaml --quiet --no-figures --jobs 2", TMPDIR=str(too_long))
    assert ending(process) == (0, "")
    assert statuses(tmp_path / "results" / "study") == ["optimal"] * 3


@linux_only
def test_workers_say_nothing_on_bad_input(start):
    process = start("run gone.yaml --jobs 2", before=started_by("forkserver"))
    assert ending(process) == (2, "Error: gone.yaml: cannot be read: No such file or directory\n")


def test_an_escape_that_is_half_a_character_ends_no_batch(cli, write, tmp_path):
    study = 'title: "\\ud800 \\ud83d\\ude00"\ncase: DATA/plain.m\nscenario: economic'
    assert cli("run", write(study), "--no-figures").exit_code == 0
    assert "\ufffd \U0001f600" in (tmp_path / "results/study/report.html").read_text(encoding="utf-8")


LINKED = """
    generators:
      - {p_mw: [40, 100], cost: {linear: 10}, ramp_mw: 50, commitment: COMMITTED}
      - {p_mw: [0, 100], cost: {linear: 30}}
    demand: {total_mw: 80, profile: [1, 1.2, 0.9]}
    scenario: economic
    """


@pytest.mark.parametrize("flags", ["", "--verbose"])
def test_no_solver_writes_to_standard_output(write, start, flags):
    """A library may print past Python, and into a buffer of its own."""
    write(LINKED.replace("COMMITTED", "{startup_cost: 300}"))
    chatter = (
        "import ctypes, highspy; passed = highspy.Highs.addRows\n"
        "highspy.Highs.addRows = lambda *given: (ctypes.CDLL(None).puts(b'chatter'), passed(*given))[1]"
    )
    process = start(f"run study.yaml --json --no-figures {flags}", before=chatter if os.name == "posix" else "")
    assert json.loads(process.communicate(timeout=60)[0])["studies"][0]["runs"][0]["cost"] == pytest.approx(2480)


@linux_only
@pytest.mark.parametrize(
    ("committed", "solver"),
    [("false", "highs"), ("true", "auto"), ("false", "pyomo:appsi_highs")],
)
def test_ctrl_c_within_highs_stops_the_batch(write, start, tmp_path, committed, solver):
    study = LINKED.replace("COMMITTED", committed)
    write(f"{study}solver: {solver}\n    sweep: {{demand.scale: [1, 0.9]}}")
    pressed_in_a_callback = (
        "import highspy, os, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "made = highspy.Highs.__init__\n"
        "def init(highs):\n"
        "    made(highs)\n"
        "    for hook in (highs.cbSimplexInterrupt, highs.cbMipInterrupt, highs.cbLogging):\n"
        "        hook.subscribe(lambda _: highs.getNumCol() and os.kill(os.getpid(), signal.SIGINT))\n"
        "    highs.setOptionValue('presolve', 'off')\n"
        "highspy.Highs.__init__ = init"
    )
    status, stderr = ending(start("run study.yaml --quiet --no-figures", before=pressed_in_a_callback))
    assert status == 130, stderr
