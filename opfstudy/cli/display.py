"""What the terminal shows: tables on standard output, progress and messages on standard error."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from rich import box
from rich import table as rich_table
from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from opfstudy.batch.reproduction import Reproduction
from opfstudy.errors import enumerated
from opfstudy.methods.base import progress
from opfstudy.report.layouts.selection import main_tables
from opfstudy.report.records import Result
from opfstudy.report.table import Table
from opfstudy.study.load import Study

MOST_ROWS = 60
"""Longer tables are only written to their files, but for the head of those whose order says what matters."""
ORDERED, FIRST_ROWS = ("totals", "compromise", "ranking", "obstacles", "sweep"), 25


class _Relay(logging.Handler):
    """Shows the latest message, after the latest that marks a stage."""

    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show, self._stage = show, ""

    def emit(self, record: logging.LogRecord) -> None:
        if getattr(record, "stage", False):
            self._stage = f"{record.getMessage()}: "
            self._show(record.getMessage())
        else:
            self._show(self._stage + record.getMessage())


class Display:
    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet
        # Without markup, since names and notes are the user's text.
        self._out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
        self._err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)

    @contextmanager
    def working(self, what: str) -> Iterator[None]:
        """A spinner with the latest word from the solver, where there is a terminal to show it."""
        columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
        hidden = self._quiet or not self._err.is_terminal
        with Progress(*columns, console=self._err, transient=True, disable=hidden) as bar:
            task = bar.add_task(what)
            relay = _Relay(lambda message: bar.update(task, description=f"{what}: {message}"))
            progress.addHandler(relay)
            progress.setLevel(logging.INFO)
            try:
                yield
            finally:
                progress.removeHandler(relay)

    def announce(self, study: Study) -> None:
        self.say(f"{study.path}: {study.headline}", "bold")
        self._notes(study)

    def describe(self, study: Study) -> None:
        self._out.print(f"{study.path}: {study.headline}")
        self._out.print(f"  runs: {enumerated(study.labels, most=20)}")
        if study.file.expect:
            self._out.print(f"  expects: {enumerated(study.file.expect)}")
        self._notes(study)

    def show(self, study: Study, result: Result) -> None:
        if not self._quiet:
            for table in main_tables(study, result):
                if len(table.rows) <= MOST_ROWS:
                    self.table(table)
                elif table.name in ORDERED:
                    title = f"{table.title}: the first {FIRST_ROWS} of {len(table.rows)}"
                    self.table(replace(table, title=title, rows=table.rows[:FIRST_ROWS]))
        self._troubles(str(study.path), result)
        for run in [run for run in result.runs if run.solved and (run.trials or "unsurvived" in run.details)][-1:]:
            self.say(f"{run.label}: {run.message}")
        for each in result.expectations:
            if each.holds:
                self.say(str(each), "green")
            else:
                self._warn(f"{study.path}: {each}")
        if result.folder and result.folder.name != study.name:
            self._warn(f"The earlier results are kept; this attempt is in {result.folder}")
        else:
            self.say(f"Results: {result.folder}")

    def show_reproduction(self, reproduction: Reproduction) -> None:
        if not self._quiet:
            self.table(reproduction.tally)
        for result in reproduction.results:
            self._troubles(result.name, result)
        for source, table, row, quantity, printed, computed, _ in reproduction.mismatches:
            self._warn(f"Mismatch: {source}, Table {table}, {row}, {quantity}: printed {printed}, computed {computed}")
        self.say(f"Tables: {reproduction.folder / 'report.html'}")

    def _troubles(self, where: str, result: Result) -> None:
        """A swarm proves nothing, so its `feasible` is no trouble, and neither is a finding about an outage."""
        swarm = any(run.trials for run in result.runs)
        for run in (*result.runs, *result.front):
            if run.status != "optimal" and not (run.answered and (swarm or "outage" in run.details)):
                self._warn(f"{where}: {run.label}: {run.status}: {run.message}")

    def list_cases(self, titles: dict[str, str]) -> None:
        self.table(Table("cases", "Built-in cases", ["Case", "What it is"], list(titles.items())))
        self.say("Also: pandapower:NAME, pglib:NAME, or the path of a .m, .json or .yaml file.")

    def table(self, table: Table) -> None:
        shown = rich_table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for heading, numeric in zip(table.headings, table.numeric, strict=True):
            shown.add_column(heading, justify="right" if numeric else "left", no_wrap=True)
        for row in table.rows:
            shown.add_row(*map(str, row))
        self._out.print(table.title, style="bold")
        # As wide as it needs to be: a number must never be cut short to fit.
        shown.width = self._out.measure(shown, options=self._out.options.update_width(10_000)).maximum
        self._out.print(shown, crop=False)
        self._out.print()

    def _notes(self, study: Study) -> None:
        for note in study.network.notes:
            self.say(f"Note: {note}", "yellow")

    def say(self, message: str, style: str = "") -> None:
        if not self._quiet:
            self._err.print(message, style=style)

    def _warn(self, message: str) -> None:
        self._err.print(message, style="red")
