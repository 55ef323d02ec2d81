"""A batch of studies, shown as it goes."""

import json
from dataclasses import replace
from pathlib import Path

import click

from opfstudy.batch.loading import Loaded
from opfstudy.batch.runner import Batch, task_count
from opfstudy.cli.display import Display
from opfstudy.errors import InputError, enumerated
from opfstudy.report.files import summary
from opfstudy.report.folder import legible, publish_file
from opfstudy.report.junit import junit
from opfstudy.report.records import Result
from opfstudy.study.load import Study

Outcomes = list[tuple[Path, Study | None, Result | str]]


def say_faults(loaded: Loaded, display: Display) -> None:
    for message in dict.fromkeys(message for _, message in loaded.faults):
        display.error(message)
    if loaded.skipped:
        display.say(f"Skipped, as they have no scenario: {enumerated(loaded.skipped)}.")


def run_shown(loaded: Loaded, batch: Batch, display: Display) -> Outcomes:
    meter = display.meter(sum(map(task_count, loaded.studies)), plain=batch.verbose)

    def started(study: Study) -> None:
        meter.start(study)
        display.announce(study)

    def ended(study: Study, outcome: Result | InputError) -> None:
        with meter.paused():
            display.error(str(outcome)) if isinstance(outcome, InputError) else display.show(study, outcome)

    with meter.shown():
        found = replace(batch, on_start=started, on_task=meter.advance, on_result=ended).run(loaded.studies)
    if any(isinstance(each, Result) and each.interrupted for each in found):
        raise KeyboardInterrupt
    return [
        *((path, None, message) for path, message in loaded.faults),
        *(
            (study.path, study, each if isinstance(each, Result) else str(each))
            for study, each in zip(loaded.studies, found, strict=True)
        ),
    ]


def write_reports(outcomes: Outcomes, junit_file: Path | None, as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps({"studies": [_entry(*each) for each in outcomes]}, indent=2))
    if junit_file:
        publish_file(junit_file, junit([(legible(str(path)), _legible(outcome)) for path, _, outcome in outcomes]))


def _legible(outcome: Result | str) -> Result | str:
    """Messages name files, and XML cannot hold a name that is not text."""
    if isinstance(outcome, str):
        return legible(outcome)
    runs = [replace(run, message=legible(run.message)) for run in outcome.runs]
    return replace(outcome, runs=runs, warnings=list(map(legible, outcome.warnings)))


def _entry(path: Path, study: Study | None, outcome: Result | str) -> dict[str, object]:
    if study is None or isinstance(outcome, str):
        return {"file": str(path), "ok": False, "error": outcome, "runs": []}
    return {
        "file": str(path),
        "ok": outcome.ok,
        "folder": str(outcome.folder),
        "reused": outcome.reused,
        **summary(study, outcome),
    }
