"""A batch of studies, shown as it goes."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from opfstudy.batch.loading import Loaded
from opfstudy.batch.runner import Batch, task_count
from opfstudy.cli.display import Display
from opfstudy.errors import InputError, enumerated
from opfstudy.report.files import json_parts, summary
from opfstudy.report.folder import legible, publish_file
from opfstudy.report.junit import junit
from opfstudy.results.records import Result
from opfstudy.study.load import Study


class StudyOutcome(NamedTuple):
    path: Path
    study: Study | None  # None if the file could not be loaded
    result: Result | str  # or the message of the error that refused the study


def report_faults(loaded: Loaded, display: Display) -> None:
    for message in dict.fromkeys(message for _, message in loaded.faults):
        display.error(message)
    if loaded.skipped:
        display.say(f"Skipped, as they have no scenario: {enumerated(loaded.skipped)}.")


def run_with_progress(loaded: Loaded, batch: Batch, display: Display) -> list[StudyOutcome]:
    meter = display.meter(sum(map(task_count, loaded.studies)), plain=batch.verbose)

    def started(study: Study) -> None:
        meter.start(study)
        display.announce(study)

    def ended(study: Study, outcome: Result | InputError) -> None:
        with meter.paused():
            if isinstance(outcome, InputError):
                display.error(str(outcome))
            else:
                display.show(study, outcome)

    with meter.shown():
        found = replace(batch, on_start=started, on_task=meter.advance, on_result=ended).run(loaded.studies)
    if any(isinstance(each, Result) and each.interrupted for each in found):
        raise KeyboardInterrupt
    outcomes = [StudyOutcome(path, study=None, result=message) for path, message in loaded.faults]
    for study, each in zip(loaded.studies, found, strict=True):
        result = each if isinstance(each, Result) else str(each)
        outcomes.append(StudyOutcome(study.path, study, result))
    return outcomes


def write_reports(outcomes: list[StudyOutcome], junit_file: Path | None, as_json: bool) -> None:
    if as_json:
        for text in json_parts({"studies": [_json_entry(each) for each in outcomes]}, ensure_ascii=True):
            click.echo(text, nl=False)
    if junit_file:
        named_results = [(legible(str(each.path)), _legible(each.result)) for each in outcomes]
        publish_file(junit_file, junit(named_results))


def _legible(outcome: Result | str) -> Result | str:
    """Messages name files, and XML cannot hold a name that is not text."""
    if isinstance(outcome, str):
        return legible(outcome)
    runs = [run.changed(message=legible(run.message)) for run in outcome.runs]
    return replace(outcome, runs=runs, warnings=list(map(legible, outcome.warnings)))


def _json_entry(outcome: StudyOutcome) -> dict[str, object]:
    path, study, result = outcome
    if study is None or isinstance(result, str):
        return {"file": str(path), "ok": False, "error": result, "runs": []}
    return {
        "file": str(path),
        "ok": result.ok,
        "folder": str(result.folder),
        "reused": result.reused,
        **summary(study, result),
    }
