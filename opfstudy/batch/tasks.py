"""The unit of work: one point of a study, or some of its side cases. Any process can solve it with no file at hand."""

import hashlib
import logging
import pickle
import re
import sys
import threading
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, field, fields, replace
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple

from opfstudy.case.origin import Origin
from opfstudy.grid.network import Network
from opfstudy.methods.base import Interrupted, Settings
from opfstudy.methods.copies.uncertainty import Uncertainty
from opfstudy.results.answer import Answer
from opfstudy.results.packing import RunGroups, pack
from opfstudy.results.recording import record
from opfstudy.results.records import Run
from opfstudy.results.sheets import Rows
from opfstudy.scenarios.base import Scenario, SideCase
from opfstudy.scenarios.cache import Latest, ScenarioCache
from opfstudy.solvers.base import log
from opfstudy.solvers.console import kept_off_stdout
from opfstudy.version import source_digest

_MEMBER = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|-?\d+"""
_SET_OF_TEXTS = re.compile(rf"frozenset\(\{{((?:(?:{_MEMBER})(?:, )?+)++)\}}\)")
_SOLVE_LOCK = threading.Lock()  # a cluster's worker may have threads, and Ipopt's linear solver allows none


@cache
def _libraries() -> list[str]:
    return [version(name) for name in ("pyomo", "casadi", "highspy", "numpy", "scipy", "pandapower")]


def fingerprint(scenario: Scenario, network: Network, settings: Settings, uncertainty: Uncertainty | None) -> str:
    """A hash of all that a result depends on. The network holds whatever the data files said.

    A key that is written can mean more than its default, so the hash also covers which keys are written.
    """
    question = scenario.model_dump_json(exclude_unset=True)
    inputs = source_digest(), _libraries(), question, replace(network, notes=(), warnings=()), settings, uncertainty
    return hashlib.sha256(_SET_OF_TEXTS.sub(_in_order, repr(inputs)).encode()).hexdigest()


def _in_order(members: re.Match[str]) -> str:
    """Python lists a set of texts in another order in each process."""
    return str(sorted(re.findall(_MEMBER, members[1])))


class SweepPoint(NamedTuple):
    label: str
    values: dict[str, Any]
    has_several_runs: bool = False


@dataclass
class TaskCache(ScenarioCache):
    """What one task leaves for the next. A batch owns one, and so does each worker process."""

    network: Latest[Network] = field(default_factory=Latest)

    def __reduce__(self) -> tuple[Callable[[], "TaskCache"], tuple[()]]:
        """A task that is sent to a worker finds that worker's own cache there."""
        return _cache_of_this_worker, ()


@cache
def _cache_of_this_worker() -> TaskCache:
    return TaskCache()


class NetworkDiff(NamedTuple):
    """A network as its differences from the study's first, which a process unpickles once for all its tasks."""

    first: bytes  # from the process that made the task, and never from a file
    changes: dict[str, Any]

    def of(self, network: Network, first: Network) -> "NetworkDiff":
        names = (each.name for each in fields(network))
        changes = {name: getattr(network, name) for name in names if getattr(network, name) != getattr(first, name)}
        return self._replace(changes=changes)

    def network(self, cache: TaskCache) -> Network:
        first = cache.network.get(self.first, lambda: pickle.loads(self.first))
        return replace(first, **self.changes) if self.changes else first


class KeptRows(NamedTuple):
    """Which rows a run keeps.

    All rows of thousands of outages would not fit in memory, so a side case keeps only those that are written.
    """

    of_side_cases: Rows
    expected: tuple[str, ...]  # the labels of the runs that `expect` reads, which keep all

    def of(self, answer: Answer) -> Rows:
        is_read = any(label.endswith(answer.label) for label in self.expected)
        return self.of_side_cases if answer.role == "side case" and not is_read else "all"


class Export(NamedTuple):
    origin: Origin | None
    periods: tuple[int, ...]  # from 1; none stands for all

    @property
    def key(self) -> object:
        return self.origin and self.origin.digest, self.periods


class Task(NamedTuple):
    scenario: Scenario
    network: NetworkDiff
    settings: Settings
    side_cases: tuple[SideCase, ...]  # empty for the study's main runs
    point: SweepPoint | None
    rows: KeptRows
    export: Export | None
    verbose: bool
    source_digest: str
    cache: TaskCache
    uncertainty: Uncertainty | None = None


class TaskInterrupted(KeyboardInterrupt):
    """Ctrl-C during a search, with the runs so far and its best point."""

    def __init__(self, data: bytes) -> None:
        self.data = data


def solve(task: Task) -> bytes:
    from opfstudy.scenarios.answering import answers  # a resumed study imports no model and no solver

    if task.source_digest != source_digest():
        raise RuntimeError("this worker has another version of opfstudy")
    groups = RunGroups([], [], [])
    with _SOLVE_LOCK, kept_off_stdout(task.verbose), redirect_stdout(sys.stderr):  # standard output is for tables
        log.setLevel(logging.DEBUG if task.verbose else logging.NOTSET)
        network = task.network.network(task.cache)
        try:
            for answer in answers(
                task.scenario,
                network,
                task.settings,
                side_cases=task.side_cases,
                cache=task.cache,
                uncertainty=task.uncertainty,
            ):
                answer = answer.in_block.alone() if answer.in_block and task.export else answer
                run = with_sweep_label(
                    record(answer, task.rows.of(answer)), task.point, is_companion=answer.is_companion
                )
                runs = getattr(groups, answer.group)
                run = _with_exports(run, answer, task.export) if task.export else run
                runs.insert(len(runs) if answer.place is None else answer.place, run)
        except Interrupted as interruption:
            done = [run.label for run in groups.runs]
            labels = task.scenario.labels(network) if task.scenario.solves_only_runs else []
            label = next((label for label in labels if label not in done), "interrupted")
            groups.runs.append(record(Answer(label, interruption.solution)))
            raise TaskInterrupted(pack(groups)) from None
    return pack(groups)


def _with_exports(run: Run, answer: Answer, export: Export) -> Run:
    from opfstudy.report.exports.files import exported  # pandapower is slow to import

    if answer.group != "runs":
        return run
    files, warnings = list[Any](), list[str]()
    for name, solution in [(f" {each.name}", each.solution) for each in answer.solution.outcomes] or [
        ("", answer.solution)
    ]:
        own_files, own_warnings = exported(answer.label + name, solution, export.origin, export.periods)
        files, warnings = [*files, *own_files], list(dict.fromkeys([*warnings, *own_warnings]))
    if warnings:
        run.details["warnings"] = [*run.details.get("warnings", ()), *warnings]
    return run.changed(exports=[file._asdict() for file in files])


def with_sweep_label(run: Run, point: SweepPoint | None, is_companion: bool = False) -> Run:
    """In a sweep, a run takes its label from its point. It keeps its own too, where that tells it from others."""
    if point is None:
        return run
    label = f"{point.label}: {run.label}" if point.has_several_runs or is_companion else point.label
    return run.changed(label=label, details=run.details | {"sweep": point.values, "run": run.label})
