"""Studies from file to results: split into tasks, kept as they finish, and put together in their own order."""

import hashlib
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any
from zlib import crc32

from opfstudy.batch.expectations import expected
from opfstudy.batch.pools import Call, Cluster, Pool, Processes
from opfstudy.batch.store import TaskStore
from opfstudy.batch.tasks import (
    Export,
    KeptRows,
    NetworkDiff,
    SweepPoint,
    Task,
    TaskCache,
    TaskInterrupted,
    fingerprint,
    solve,
    with_sweep_label,
)
from opfstudy.case.origin import Origin, origin_of
from opfstudy.errors import InputError
from opfstudy.methods.horizon.independence import stretches
from opfstudy.report.files import drawn_figures, result_files
from opfstudy.report.folder import publish, require_writable
from opfstudy.report.row_files.choice import row_files
from opfstudy.results.figure import Figure
from opfstudy.results.packing import RunGroups, unpack
from opfstudy.results.records import Result, Run
from opfstudy.scenarios.cache import Latest
from opfstudy.study.load import Study, load_study
from opfstudy.version import source_digest


def run_study(
    study: Study | str | Path | Mapping[str, Any],
    out: str | Path | None = None,
    figures: bool = True,
    force: bool = False,
    export: bool = False,
) -> Result:
    """Solve a study. With `out`, write its results to the folder `out/<the study's name>`.

    Runs that are kept there from an earlier time with the same inputs are not solved again, unless with `force`.
    With `export`, each run also gives its solved network, as with `--export`.
    """
    study = study if isinstance(study, Study) else load_study(study)
    (result,) = Batch(None if out is None else Path(out), figures, force, export).run([study])
    if isinstance(result, InputError):
        raise result
    return result


def _ignore(*_: Any) -> None:
    pass


@dataclass
class Batch:
    out: Path | None
    figures: bool = True
    force: bool = False
    export: bool = False
    verbose: bool = False
    pool: Pool = field(default_factory=Pool)
    on_start: Callable[[Study], None] = _ignore
    on_task: Callable[[Study, list[Run], bool], None] = _ignore  # with whether the runs were kept from before
    on_result: Callable[[Study, Result | InputError], None] = _ignore
    cache: TaskCache = field(default_factory=TaskCache)

    def run(self, studies: Sequence[Study]) -> list[Result | InputError]:
        """The result or the input error of each study, up to one that is interrupted."""
        jobs = [_Job(self, study) for study in studies]
        try:
            self.pool.run(call for job in jobs for call in job.calls())
        except TaskInterrupted as interruption:
            job = next(job for job in reversed(jobs) if job.task_runs)
            if job.study.sweep or len(job.task_runs) > 1:
                raise KeyboardInterrupt from None
            job.task_runs[0] = unpack(interruption.data)
            Pool().run(job.finish(interrupted=True))
        finally:
            for job in jobs:
                job.close()
        return [job.result for job in jobs if job.result]


def task_count(study: Study) -> int:
    """The number of tasks, as far as is known before a sweep's points are made. Each side case of a group counts."""
    return len(study.sweep or [study]) * (1 + sum(map(len, study.file.scenario.side_cases(study.network))))


class _Job:
    """One study while it runs: its tasks, their runs so far, and at the end its result."""

    def __init__(self, batch: Batch, study: Study) -> None:
        self.batch, self.study = batch, study
        self.folder = batch.out and batch.out / study.name
        self.store: TaskStore | None = None
        self.task_runs: list[RunGroups | None] = []
        self._digests: dict[int, tuple[str, int]] = {}  # of each task that is in the store
        self.task_points: list[int] = []  # the sweep point of each task
        self.notes, self.warnings = dict.fromkeys(study.network.notes), dict.fromkeys(study.network.warnings)
        self.faults: list[str] = []
        self._given_nets: dict[int, Any] = {}  # by point
        self._latest_origin = Latest[Origin | None]()
        self.reused, self.pending = 0, 1  # the tasks under way, and one for those still to be made
        self.result: Result | InputError | None = None

    @cached_property
    def _first_network(self) -> NetworkDiff:
        return NetworkDiff(pickle.dumps(replace(self.study.network)), {})  # a copy, with none of the cached arrays

    def calls(self) -> Iterator[Call]:
        self.batch.on_start(self.study)
        try:
            if self.batch.export and self.study.network.formulation == "balance":
                raise InputError(f"{self.study.path}: --export needs a network, and this study has one balance")
            if self.folder:
                require_writable(self.folder, self.study.path)
                self.store = TaskStore(self.folder)
        except InputError as error:
            self._end(error)
            return
        for n in range(len(self.study.sweep or [self.study])):
            yield from self._point(n)
            if self.result:
                return
        yield from self._task_done()

    def _point(self, n: int) -> Iterator[Call]:
        sweep, batch = self.study.sweep, self.batch
        point = SweepPoint(sweep.label(n), sweep.values(n)) if sweep else None
        try:
            study = self.study.point(n)
        except InputError as error:
            self.faults.append(str(error))
            self._store_runs(self._new_slot(n), _failed(["bad input"], str(error), point), kept=False)
            return
        scenario, network, settings = study.file.scenario, study.network, study.settings
        self.notes |= dict.fromkeys(network.notes)
        self.warnings |= dict.fromkeys(network.warnings)
        labels = scenario.labels(network)
        export = self._export(study, n) if batch.export else None
        inputs = (
            (fingerprint(scenario, network, settings, study.uncertainty), export and export.key) if self.store else ()
        )
        side_cases = scenario.side_cases(network)
        # A study of one task spreads its front's points, its swarm's trials, its outcomes, or its schedule's stretches.
        is_divisible = scenario.is_divisible or settings.swarm.trials > 1 or len(stretches(network, settings)) > 1
        spreads = (is_divisible or bool(study.uncertainty)) and not sweep and not side_cases and batch.pool.width > 0
        task = Task(
            scenario=scenario,
            network=self._first_network.of(network, self.study.network),
            settings=replace(settings, spread=batch.pool.map) if spreads else settings,
            side_cases=(),
            rows=_kept_rows(study),
            point=point._replace(has_several_runs=len(labels) > 1) if point else None,
            export=export,
            verbose=batch.verbose,
            source_digest=source_digest(),
            cache=batch.cache,
            uncertainty=study.uncertainty,
        )
        for group in ((), *side_cases):
            key = hashlib.sha256(repr((inputs, group, task.point, task.rows)).encode()).hexdigest()
            slot = self._new_slot(n)
            if self.store and not batch.force and (data := self.store.get(key)):
                self._digests[slot] = key, crc32(data)
                self._store_runs(slot, unpack(data), kept=True)
                continue
            self.pending += 1
            own_labels = [each.label for each in group] or labels[:1]
            when_solved = partial(self._solved, slot=slot, key=key, labels=own_labels, point=task.point)
            if self.store and settings.windows and not isinstance(batch.pool, Cluster):
                checkpoints = self.store.checkpoints(key, anew=batch.force)
                task = task._replace(settings=replace(task.settings, checkpoints=checkpoints))
            yield Call(solve, (task._replace(side_cases=group),), when_solved, here=spreads)

    def _export(self, study: Study, point: int) -> Export:
        """What to export for a point. The user's network is read once, since the points of a sweep mostly share it."""
        file = study.file
        origin = self._latest_origin.get((file.case, file.number_from, file.given("horizon")), lambda: origin_of(file))
        if origin:
            self._given_nets[point] = file.place("case").held
        return Export(origin, tuple(sorted(set(file.output.export_periods or ()))))

    def _new_slot(self, point: int) -> int:
        self.task_runs.append(None)
        self.task_points.append(point)
        return len(self.task_runs) - 1

    def _solved(
        self, data: bytes | Exception, *, slot: int, key: str, labels: list[str], point: SweepPoint | None
    ) -> Iterable[Call]:
        if self.result:
            return ()
        if isinstance(data, Exception):
            groups = _failed(labels, f"The run broke off: {type(data).__name__}: {data}", point)
        else:
            groups = unpack(data)
            try:
                if self.store and all(run.status != "failed" for run in groups.runs):
                    self.store.put(key, data)
                    self._digests[slot] = key, crc32(data)
            except InputError as error:
                self._end(error)
                return ()
        self._store_runs(slot, groups, kept=False)
        return self._task_done()

    def _store_runs(self, slot: int, groups: RunGroups, kept: bool) -> None:
        if (net := self._given_nets.get(self.task_points[slot])) is not None:
            groups = groups._replace(runs=[run.changed(given_net=net) for run in groups.runs])
        self.task_runs[slot] = groups
        if kept:
            self.reused += len(groups.runs)
        if self.study.sweep and self.study.sweep.drawn:  # how often there is no solution is a part of the answer
            groups = groups._replace(runs=[_as_finding(run) for run in groups.runs])
            self.task_runs[slot] = groups
        if self.study.sweep:
            for run in chain(*groups):
                run.details["point"] = self.task_points[slot] + 1
        are_side_cases = groups.runs and all(run.is_side_case for run in groups.runs)
        for runs in [[run] for run in groups.runs] if are_side_cases else [groups.runs]:
            self.batch.on_task(self.study, runs, kept)

    def _task_done(self) -> Iterable[Call]:
        self.pending -= 1
        return () if self.pending else self.finish(interrupted=False)

    def finish(self, interrupted: bool) -> list[Call]:
        study = self.study
        runs, front, exact = ([run for groups in self.task_runs if groups for run in groups[n]] for n in range(3))
        found = dict.fromkeys(f"{run.label}: {each}" for run in runs for each in run.details.get("warnings", ()))
        result = Result(
            study.name,
            runs,
            notes=list(self.notes | found),
            expectations=[],
            front=front,
            exact=exact,
            interrupted=interrupted,
            reused=self.reused,
            faults=self.faults,
            warnings=list(self.warnings | found),
        )
        result.expectations.extend(expected(study, result))
        if not self.folder:
            self._end(result)
            return []
        write = partial(self._write, self.folder, result)
        if not self.batch.figures:
            return write([])
        if self.store and not self.batch.force and (kept := self.store.figures(self._figures_key)) is not None:
            return write(kept)
        large = bool(study.sweep) or len(runs) * study.network.periods > 100  # too much to send to a worker
        return [Call(drawn_figures, (study, result), partial(write, are_new=True), large)]

    @cached_property
    def _figures_key(self) -> str:
        """Figures follow from the study's keys and from its runs as they are, which another solve could change."""
        drawn_from = self.study.file.model_dump_json(), sorted(self._digests.items()), version("matplotlib")
        return hashlib.sha256(repr(drawn_from).encode()).hexdigest()

    def _write(
        self, folder: Path, result: Result, figures: list[Figure] | Exception, are_new: bool = False
    ) -> list[Call]:
        try:
            if isinstance(figures, Exception):  # perhaps only because its worker died
                figures = drawn_figures(self.study, result)
            stream = self.batch.pool.stream if isinstance(self.batch.pool, Processes) else None
            files = {**result_files(self.study, result, figures), **row_files(self.study, result.runs, stream)}
            written = publish(folder, files, result.solved, self.study.path)
            if self.store and are_new and len(self._digests) == len(self.task_runs):
                self.store.put_figures(self._figures_key, figures)
        except InputError as error:
            self._end(error)
            return []
        if self.store and result.solved and not result.interrupted:
            self.store.prune()
        self._end(replace(result, folder=written))
        return []

    def _end(self, result: Result | InputError) -> None:
        self.close()
        self.result = result
        self.batch.on_result(self.study, self.result)

    def close(self) -> None:
        if self.store:
            self.store.close()


def _as_finding(run: Run) -> Run:
    return run.changed(role="finding") if run.status == "infeasible" and run.role == "answer" else run


def _kept_rows(study: Study) -> KeptRows:
    if not study.trims_side_cases:
        return KeptRows("all", ())
    return KeptRows(study.file.output.rows, tuple(sorted({each.run for each in study.file.expect if each.run})))


def _failed(labels: list[str], message: str, point: SweepPoint | None) -> RunGroups:
    seconds, details = {"build": 0.0, "solve": 0.0}, {"period_h": 1.0, "emission_unit": ""}
    runs = [Run(label, "failed", message, seconds=dict(seconds), details=dict(details)) for label in labels]
    return RunGroups([with_sweep_label(run, point) for run in runs], [], [])
