"""How far a batch is: a bar on a terminal, and otherwise plain lines."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    ProgressColumn,
    SpinnerColumn,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from opfstudy.cli.heartbeat import Heartbeat
from opfstudy.methods.base import progress
from opfstudy.results.records import Run
from opfstudy.study.load import Study

QUIET_SECONDS = 2  # between plain lines


class ProgressMeter(logging.Handler):
    """Counts tasks, and shows the latest message of progress from a solver."""

    def __init__(self, console: Console, total: int, hidden: bool, plain: bool) -> None:
        super().__init__()
        columns: list[ProgressColumn] = [SpinnerColumn("line" if console.options.ascii_only else "dots")]
        if total > 1:
            columns += [BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()]
        else:
            columns.append(TimeElapsedColumn())
        columns.append(TextColumn("{task.description}", markup=False))
        self._console = console
        self._bar = Progress(*columns, console=console, transient=True, disable=hidden or plain, redirect_stdout=False)
        self._task = self._bar.add_task("", total=total)
        self._has_heartbeat = plain and not hidden
        self._prints_lines = self._has_heartbeat and total > 1
        self._total = total
        self._done = self._solved = 0
        self._name = self._doing = ""
        self._began = self._last_printed = time.monotonic()
        self._heartbeat = Heartbeat(self._so_far)

    def _so_far(self) -> str:
        elapsed = timedelta(seconds=round(time.monotonic() - self._began))
        return f"[{self._done}/{self._total}, {elapsed} so far] {self._doing}"

    def emit(self, record: logging.LogRecord) -> None:
        self._doing = f"{self._name}: {record.getMessage()}"
        self._bar.update(self._task, description=self._doing)

    def start(self, study: Study) -> None:
        self._name = self._doing = study.name
        self._bar.update(self._task, description=study.name)

    def advance(self, study: Study, runs: list[Run], kept: bool) -> None:
        self._done += 1
        self._total = max(self._total, self._done)
        self._bar.update(self._task, completed=self._done, total=self._total)
        if kept:
            return
        self._solved += 1
        now = time.monotonic()
        is_due = now - self._last_printed > QUIET_SECONDS or self._solved == 1 or self._done == self._total
        if self._prints_lines and runs and is_due:
            seconds_per_task = (now - self._began) / self._solved
            left = timedelta(seconds=round(seconds_per_task * (self._total - self._done)))
            last = runs[-1]
            self._console.print(f"[{self._done}/{self._total}, {left} left] {study.name}: {last.label}: {last.status}")
            self._last_printed = now
            self._heartbeat.postpone()

    @contextmanager
    def shown(self) -> Iterator[None]:
        progress.addHandler(self)
        progress.setLevel(logging.INFO)
        bar = nullcontext() if self._bar.disable else self._bar  # an older Rich ends a hidden bar with a blank line
        heartbeat = self._heartbeat.beating() if self._has_heartbeat else nullcontext()
        try:
            with bar, heartbeat:
                yield
        finally:
            progress.removeHandler(self)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Hide the bar for a while. Tables go to standard output, where they would run into it."""
        self._bar.live.stop()
        yield
        if not self._bar.disable:
            self._bar.live.start()
