"""Studies from file to results."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from opfstudy.batch.expectations import compare
from opfstudy.errors import InputError
from opfstudy.methods.base import Interrupted
from opfstudy.report.files import result_files
from opfstudy.report.folder import publish, require_writable
from opfstudy.report.recording import record
from opfstudy.report.records import Result, Run
from opfstudy.scenarios.answer import Answer
from opfstudy.scenarios.dispatch import answers
from opfstudy.study.load import Study, load_study


def run_study(study: Study | str | Path, out: str | Path | None = None, figures: bool = True) -> Result:
    """Solve a study. With `out`, write its results to the folder `out/<the study file's stem>`."""
    study = study if isinstance(study, Study) else load_study(study)
    folder = None if out is None else Path(out) / study.name
    if folder:
        require_writable(folder, study.path)
    runs: list[Run] = []
    shelves = {"runs": runs, "front": [], "exact": []}
    interrupted = False
    try:
        for answer in answers(study):
            shelves[answer.shelf].append(record(answer))
    except Interrupted as interruption:
        # A compromise also solves problems that are no runs, so the next label need not be this one's.
        label = "interrupted" if study.file.scenario.kind == "compromise" else _next(study, runs)
        runs.append(record(Answer(label, interruption.solution)))
        interrupted = True
    result = Result(study.name, runs, list(study.network.notes), [], shelves["front"], shelves["exact"], interrupted)
    principal = study.file.scenario.principal
    readable = sorted(result.readable, key=lambda run: (run.label == principal, "polish_of" not in run.details))
    result.expectations.extend(compare(each, readable, study.network) for each in study.file.expect)
    if folder:
        return replace(result, folder=publish(folder, result_files(study, result, figures), result.solved, study.path))
    return result


def _next(study: Study, runs: list[Run]) -> str:
    return next(label for label in study.file.scenario.labels(study.network) if all(run.label != label for run in runs))


def load_studies(paths: Sequence[Path]) -> list[Study]:
    """Load every study before any is solved, and report the first fault of each bad one."""
    studies: dict[str, Study] = {}
    faults = []
    for path in {path.resolve(): path for path in paths}.values():
        try:
            study = load_study(path)
            if (first := studies.setdefault(study.name.casefold(), study)) is not study:
                raise InputError(f"{path}: would share the result folder '{study.name}' with {first.path}")
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return list(studies.values())
