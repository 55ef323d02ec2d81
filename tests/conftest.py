import gc
import os
import signal
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

from opfstudy import InputError, load_study, run_study
from opfstudy.batch import pools
from opfstudy.batch.runner import Batch
from opfstudy.cli import main

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)  # as the command line does: scanning the models again and again slows the tests too

signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell ignores it for a job in the background

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ["OPFSTUDY_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session", autouse=True)
def quick_empty_nets():
    """pandapower makes its empty tables anew for every net, which would take a tenth of the tests' time."""
    from pandapower import pandapowerNet

    make, tables = pandapowerNet.create_dataframes, {}

    def from_copies(structure):
        for name, columns in structure.items():
            if isinstance(columns, dict):
                if (key := repr(columns)) not in tables:
                    tables[key] = make({name: columns})[name]
                structure[name] = tables[key].copy()
        return structure

    pandapowerNet.create_dataframes = staticmethod(from_copies)


@pytest.fixture(autouse=True)
def no_run_breaks_off(monkeypatch):
    """The runner turns any exception into a failed run. In a test that would pass for a clean failure."""
    attempted, errors = pools._attempted, []

    def watched(call):
        if isinstance(result := attempted(call), Exception):
            errors.append(result)
        return result

    monkeypatch.setattr(pools, "_attempted", watched)
    yield errors
    if errors:
        raise errors[0]


@pytest.fixture
def write(tmp_path):
    """Writes a file into the test's folder. DATA in the text stands for the folder of sample cases."""

    def write(text, name="study.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n").replace("DATA", str(DATA)), encoding="utf-8")
        return path

    return write


@pytest.fixture
def solve(write):
    """The last run of a study, which must be optimal."""

    def solve(text):
        run = run_study(write(text)).runs[-1]
        assert run.status == "optimal", run.message
        return run

    return solve


@pytest.fixture
def refusal(write):
    """The message with which a study is refused."""

    def refusal(text):
        with pytest.raises(InputError) as caught:
            load_study(write(text))
        return str(caught.value)

    return refusal


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def column(rows, name, **where):
    return [row[name] for row in rows if all(row[key] == value for key, value in where.items())]


def cell(rows, name, **where):
    (value,) = column(rows, name, **where)
    return value


def on_workers(study, jobs):
    (result,) = Batch(None, figures=False, pool=pools.pool_for(jobs, None)).run([load_study(study)])
    return result
