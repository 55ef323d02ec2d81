"""The unit of work: one piece of one point of a study, which any process can solve with no file at hand."""

import hashlib
import logging
import pickle
import sys
import threading
from contextlib import redirect_stdout
from dataclasses import fields, replace
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import opfstudy
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.methods.base import Interrupted, Settings
from opfstudy.report.packing import Shelves, pack
from opfstudy.report.recording import record
from opfstudy.report.records import Run
from opfstudy.scenarios.answer import Answer
from opfstudy.scenarios.dispatch import answers
from opfstudy.solvers.base import log
from opfstudy.study.load import EXACT, POLISHED
from opfstudy.study.questions.choice import Scenario

_ONE_AT_A_TIME = threading.Lock()  # a cluster's worker may have threads, and Ipopt's linear solver allows none


@cache
def edition() -> str:
    """What changes with the product's own code, even between two commits of one version."""
    digest = hashlib.sha256(opfstudy.__version__.encode())
    for path in sorted(Path(opfstudy.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def _libraries() -> list[str]:
    return [version(name) for name in ("pyomo", "casadi", "highspy", "numpy", "scipy", "pandapower")]


def fingerprint(scenario: Scenario, network: Network, settings: Settings) -> str:
    """Of all that a result depends on. The network holds whatever the data files said.

    A key that is written can mean more than its default, so it also counts which are.
    """
    question = scenario.model_dump_json(exclude_unset=True)
    inputs = edition(), _libraries(), question, replace(network, notes=(), warnings=()), settings
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


class Swept(NamedTuple):
    """Where a task stands in a sweep."""

    label: str
    values: dict[str, Any]
    several: bool  # whether a point has several runs


class Parcel(NamedTuple):
    """A network as its differences from the study's first, which a process unpickles once for all its tasks."""

    first: bytes
    changes: dict[str, Any]

    def holding(self, network: Network, first: Network) -> "Parcel":
        names = (field.name for field in fields(network))
        return self._replace(
            changes={name: getattr(network, name) for name in names if getattr(network, name) != getattr(first, name)}
        )


@lru_cache(maxsize=1)
def _unpickled(data: bytes) -> Network:
    """The bytes come from the process that made the task, and never from a file."""
    return pickle.loads(data)


class Task(NamedTuple):
    scenario: Scenario
    network: Parcel
    settings: Settings
    piece: Outage | None
    swept: Swept | None
    export: bool
    verbose: bool
    edition: str


class Unfinished(KeyboardInterrupt):
    """Ctrl-C during a search, with the runs so far and its best point."""

    def __init__(self, data: bytes) -> None:
        self.data = data


def solve(task: Task) -> bytes:
    if task.edition != edition():
        raise RuntimeError("this worker has another version of opfstudy")
    shelves, first = Shelves([], [], []), _unpickled(task.network.first)
    network = replace(first, **task.network.changes) if task.network.changes else first
    with _ONE_AT_A_TIME, redirect_stdout(sys.stderr):  # standard output is for tables
        log.setLevel(logging.DEBUG if task.verbose else logging.NOTSET)
        try:
            for answer in answers(task.scenario, network, task.settings, task.piece):
                run = placed(record(answer), task.swept)
                getattr(shelves, answer.shelf).append(_with_exports(run, answer) if task.export else run)
        except Interrupted as interruption:
            done = [run.label for run in shelves.runs]
            # A compromise also solves problems that are no runs, so the next label need not be this one's.
            labels = [] if task.scenario.kind == "compromise" else task.scenario.labels(network)
            label = next((label for label in labels if label not in done), "interrupted")
            shelves.runs.append(record(Answer(label, interruption.solution)))
            raise Unfinished(pack(shelves)) from None
    return pack(shelves)


def _with_exports(run: Run, answer: Answer) -> Run:
    from opfstudy.report.exports.files import exported  # pandapower is slow to import

    files = exported(answer.label, answer.solution) if answer.shelf == "runs" else {}
    return replace(run, exports=[{"name": name, "text": text} for name, text in files.items()])


def placed(run: Run, swept: Swept | None) -> Run:
    """In a sweep, a run takes its label from its point."""
    if swept is None:
        return run
    own = swept.several or run.label.endswith((EXACT.format(""), POLISHED.format("")))
    label = f"{swept.label}: {run.label}" if own else swept.label
    return replace(run, label=label, details=run.details | {"sweep": swept.values, "run": run.label})
