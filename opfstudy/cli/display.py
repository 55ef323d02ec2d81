"""What the terminal shows: tables on standard output, progress and messages on standard error."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rich import box
from rich import table as rich_table
from rich.console import Console

from opfstudy.cli.progress import ProgressMeter
from opfstudy.cli.streams import printable
from opfstudy.errors import counted, enumerated
from opfstudy.report.parts import in_parts
from opfstudy.report.tables import main_tables
from opfstudy.results.records import Result
from opfstudy.results.table import Table
from opfstudy.study.load import Study

if TYPE_CHECKING:
    from opfstudy.batch.comparison import Comparison
    from opfstudy.batch.reproduction import Reproduction

MOST_ROWS = 60
"""A longer table is only written to its file. If it is one of `ORDERED_TABLES`, its first rows are shown too."""
ORDERED_TABLES = ("totals", "compromise", "ranking", "worst_outages", "worst_by_point", "obstacles", "sweep")
FIRST_ROWS = 25


class Display:
    def __init__(self, quiet: bool = False, tables: bool = True) -> None:
        self._quiet = quiet
        self._tables = tables and not quiet
        # Without markup, since names and notes are the user's text.
        self._out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
        self._err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)

    def meter(self, total: int, plain: bool = False) -> ProgressMeter:
        return ProgressMeter(self._err, total, hidden=self._quiet, plain=plain or not self._err.is_terminal)

    def announce(self, study: Study) -> None:
        self.say(f"{study.path}: {study.headline}", "bold")
        self._notes(study)

    def describe(self, study: Study) -> None:
        self._out.print(f"{study.path}: {study.headline}")
        self._out.print(f"  runs: {enumerated(study.labels, most=20)}")
        if study.sweep:
            self._out.print(f"  points: from {study.sweep.label(0)} to {study.sweep.label(len(study.sweep) - 1)}")
        if study.file.expect:
            self._out.print(f"  expects: {enumerated(study.file.expect)}")
        self._notes(study)
        self._warnings(str(study.path), study.network.warnings)

    def show(self, study: Study, result: Result) -> None:
        if self._tables:
            for table in main_tables(study, result):
                if len(table.rows) <= MOST_ROWS and not table.files_only:
                    self.table(table)
                elif table.name in ORDERED_TABLES and not table.files_only:
                    title = f"{table.title}: the first {FIRST_ROWS} of {len(table.rows)}"
                    self.table(replace(table, title=title, rows=table.rows[:FIRST_ROWS]))
                self._table_notes(table)
        self._warnings(str(study.path), result.warnings)
        self._warn_of_runs(str(study.path), result)
        noteworthy = [run for run in result.runs if run.solved and run.is_announced]
        if noteworthy:
            last = noteworthy[-1]
            self.say(f"{last.label}: {last.message}")
        for each in result.expectations:
            if each.holds:
                self.say(str(each), "green")
            else:
                self._warn(f"{study.path}: {each}")
        if result.folder and result.folder.name != study.name:
            self._warn(f"The earlier results are kept; this attempt is in {result.folder}")
        else:
            self.say(f"Results: {result.folder}")

    def show_comparison(self, comparison: "Comparison") -> None:
        for table in comparison.tables if self._tables else ():
            self.table(table)
            self._table_notes(table)
        self._warnings("comparison", comparison.warnings)
        self.say(f"Results: {comparison.folder}")

    def show_reproduction(self, reproduction: "Reproduction") -> None:
        for table in () if self._quiet else reproduction.shown:
            self.table(table)
            self._table_notes(table)
        for result in reproduction.results:
            self._warn_of_runs(result.name, result)
        for score in reproduction.mismatches:
            where = f"{score.source}, Table {score.table}, {score.row}, {score.quantity}"
            reference = (
                f", held against {score.reference} ({score.basis}) within {score.tolerance}" if score.basis else ""
            )
            self._warn(f"Mismatch: {where}: printed {score.printed}, computed {score.computed}{reference}")
        self.say(f"Tables: {reproduction.folder / 'report.html'}")

    def _warn_of_runs(self, where: str, result: Result) -> None:
        """Warn of the runs that are not optimal, apart from a swarm's `feasible` and from findings."""
        swarm = any(run.trials for run in result.runs)
        runs = [run for run in (*result.runs, *result.front) if run.status != "optimal"]
        runs = [run for run in runs if not (run.answered and (swarm or run.role != "answer"))]
        for run in runs[:FIRST_ROWS]:
            self._warn(f"{where}: {run.label}: {run.status}: {run.message}")
        if len(runs) > FIRST_ROWS:
            self._warn(f"{where}: and {len(runs) - FIRST_ROWS} more runs are not optimal; summary.json has them all")

    def error(self, message: str) -> None:
        self._warn(f"Error: {message}")

    def summarise(self, results: list[Result], refused: int) -> None:
        """What happened, in one line, unless that was one run solved just now."""
        counts = Counter(run.status for result in results for run in result.runs)
        reused = sum(result.reused for result in results)
        missed = sum(not each.holds for result in results for each in result.expectations)
        if counts.total() + refused < 2 and not reused:
            return
        statuses = ", ".join(f"{n} {status}" for status, n in counts.items()) if counts else "none"
        parts = [f"{counted(counts.total(), 'run')}: {statuses}"]
        if reused:
            parts.append(f"{reused} kept from before (--force solves them again)")
        if missed:
            parts.append(f"{missed} of the expectations missed")
        if refused:
            parts.append(f"{refused} of the studies refused")
        line = "; ".join(parts) + "."
        if not refused and all(result.ok for result in results):
            self.say(line)
        else:
            self._warn(line)

    def list_cases(self, titles: dict[str, str]) -> None:
        self.table(Table("cases", "Built-in cases", ["Case", "What it is"], list(titles.items())))
        self.say("Also: pandapower:NAME, pglib:NAME, or the path of a .m, .json, .xlsx or .yaml file.")

    def table(self, table: Table) -> None:
        """Print a table. A wide one is split for a terminal, and not for a file or a pipe."""
        self._out.print(table.title, style="bold")
        parts = in_parts(table, self._out.width, wrap=False) if self._out.is_terminal else [table.for_readers()]
        for part in parts:
            self._print_table(part)

    def _print_table(self, table: Table) -> None:
        shown = rich_table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        encoding = self._out.encoding
        for heading, numeric in zip(table.headings, table.numeric, strict=True):
            shown.add_column(printable(heading, encoding), justify="right" if numeric else "left", no_wrap=True)
        for row in table.rows:
            shown.add_row(*(printable(str(cell), encoding) for cell in row))
        # As wide as it needs to be: a number must never be cut short to fit.
        shown.width = self._out.measure(shown, options=self._out.options.update_width(10_000)).maximum
        self._out.print(shown, crop=False)
        self._out.print()

    def _table_notes(self, table: Table) -> None:
        for note in table.notes:
            self.say(f"{note}\n")

    def _notes(self, study: Study) -> None:
        for note in study.network.notes:
            if note not in study.network.warnings:
                self.say(f"Note: {note}", "yellow")

    def _warnings(self, where: str, warnings: Sequence[str]) -> None:
        """Print warnings. They bear on the answer, so `--quiet` shows them too."""
        for warning in warnings[:FIRST_ROWS]:
            self._err.print(f"Warning: {where}: {warning}", style="bold yellow")
        if len(warnings) > FIRST_ROWS:
            more = f"and {len(warnings) - FIRST_ROWS} more; summary.json has them all"
            self._err.print(f"Warning: {where}: {more}", style="bold yellow")

    def say(self, message: str, style: str = "") -> None:
        if not self._quiet:
            self._err.print(message, style=style)

    def _warn(self, message: str) -> None:
        self._err.print(message, style="red")
