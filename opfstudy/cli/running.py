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


class FinishedStudy(NamedTuple):
    path: Path
    study: Study | None  # None if the file could not be loaded
    result: Result | str  # or the message of the error that refused the study


def report_faults(loaded: Loaded, display: Display) -> None:
    for message in dict.fromkeys(message for _, message in loaded.faults):
        display.error(message)
    if loaded.skipped:
        display.say(f"Skipped, as they have no scenario: {enumerated(loaded.skipped)}.")


def run_with_progress(loaded: Loaded, batch: Batch, display: Display) -> list[FinishedStudy]:
    meter = display.meter(sum(map(task_count, loaded.studies)), plain=batch.verbose)

    def started(study: Study) -> None:
        meter.start(study)
        display.announce(study)

    def ended(study: Study, result_or_error: Result | InputError) -> None:
        with meter.paused():
            if isinstance(result_or_error, InputError):
                display.error(str(result_or_error))
            else:
                display.show(study, result_or_error)

    with meter.shown():
        found = replace(batch, on_start=started, on_task=meter.advance, on_result=ended).run(loaded.studies)
    if any(isinstance(each, Result) and each.interrupted for each in found):
        raise KeyboardInterrupt
    finished = [FinishedStudy(path, study=None, result=message) for path, message in loaded.faults]
    for study, each in zip(loaded.studies, found, strict=True):
        result = each if isinstance(each, Result) else str(each)
        finished.append(FinishedStudy(study.path, study, result))
    return finished


def write_reports(finished: list[FinishedStudy], junit_file: Path | None, as_json: bool) -> None:
    if as_json:
        for text in json_parts({"studies": [_json_entry(each) for each in finished]}, ensure_ascii=True):
            click.echo(text, nl=False)
    if junit_file:
        named_results = [(legible(str(each.path)), _legible(each.result)) for each in finished]
        publish_file(junit_file, junit(named_results))


def _legible(result: Result | str) -> Result | str:
    """The result with messages that are valid text. They name files, and XML cannot hold an undecodable name."""
    if isinstance(result, str):
        return legible(result)
    runs = [run.changed(message=legible(run.message)) for run in result.runs]
    return replace(result, runs=runs, warnings=list(map(legible, result.warnings)))


def _json_entry(finished: FinishedStudy) -> dict[str, object]:
    path, study, result = finished
    if study is None or isinstance(result, str):
        return {"file": str(path), "ok": False, "error": result, "runs": []}
    return {
        "file": str(path),
        "ok": result.ok,
        "folder": str(result.folder),
        "reused": result.reused,
        **summary(study, result),
    }
