"""What the terminal shows: tables on standard output, progress and messages on standard error."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import box
from rich import table as rich_table
from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from opfstudy.errors import enumerated
from opfstudy.methods.base import progress
from opfstudy.report.layouts import study_tables
from opfstudy.report.records import Result
from opfstudy.report.table import Table
from opfstudy.study.load import Study

MOST_ROWS = 60
"""Longer tables are only written to their files."""


class _Relay(logging.Handler):
    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        self._show(record.getMessage())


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
        self._say(_headline(study), "bold")
        self._notes(study)

    def describe(self, study: Study) -> None:
        self._out.print(_headline(study))
        self._out.print(f"  runs: {enumerated(study.file.scenario.labels, most=20)}")
        if study.file.expect:
            self._out.print(f"  expects: {enumerated(study.file.expect)}")
        self._notes(study)

    def show(self, study: Study, result: Result) -> None:
        if not self._quiet:
            for table in study_tables(result.runs, study.network):
                if len(table.rows) <= MOST_ROWS or table.name == "totals":
                    self.table(table)
        for run in result.runs:
            if run.status != "optimal":
                self._warn(f"{study.path}: {run.label}: {run.status}: {run.message}")
        for each in result.expectations:
            found = "no value" if each.found is None else f"{each.found:.10g}"
            if each.holds:
                self._say(f"As expected: {each.what} is {found} ({each.wanted}).", "green")
            else:
                self._warn(f"{study.path}: expected {each.what} to be {each.wanted}, and found {found}.")
        if result.folder and result.folder.name != study.name:
            self._warn(f"The earlier results are kept; this attempt is in {result.folder}")
        else:
            self._say(f"Results: {result.folder}")

    def list_cases(self, titles: dict[str, str]) -> None:
        self.table(Table("cases", "Built-in cases", ["Case", "What it is"], list(titles.items())))
        self._say("Also: pandapower:NAME, pglib:NAME, or the path of a .m, .json or .yaml file.")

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
            self._say(f"Note: {note}", "yellow")

    def _say(self, message: str, style: str = "") -> None:
        if not self._quiet:
            self._err.print(message, style=style)

    def _warn(self, message: str) -> None:
        self._err.print(message, style="red")


def _headline(study: Study) -> str:
    network, file = study.network, study.file
    buses = sum(len(bus.numbers) for bus in network.buses)
    size = f"{buses} buses, {len(network.generators)} units, {len(network.branches)} branches"
    chosen = " (auto)" if file.solver.name == "auto" else ""
    return f"{study.path}: {file.scenario.kind} on {file.case} ({size}) with {study.settings.solver}{chosen}"
