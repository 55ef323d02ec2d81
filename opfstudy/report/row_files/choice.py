"""Which rows go into which files."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO, NamedTuple

from opfstudy.report.columns import Columns
from opfstudy.report.records import Run
from opfstudy.study.load import Study
from opfstudy.study.output import TOTALS

LEADING = {
    "generators": ("period", "id", "bus", "p_mw", "q_mvar", "cost", "emission"),
    "buses": ("period", "bus", "vm_pu", "va_deg", "price"),
    "branches": ("period", "id", "from_bus", "to_bus"),
}
"""The tables that have a file even with no rows, and the columns that they begin with."""

ROWS_AT_A_TIME = 20_000


class Sheet(NamedTuple):
    """One table of all runs."""

    header: list[str]  # without `run`, which comes first
    tables: list[tuple[str, Columns]]  # each with the label of its run
    keeps_all: bool
    base_labels: set[str]

    def parts(self) -> Iterator[tuple[str, Columns]]:
        """The rows to write, a few at a time."""
        for label, table in self.tables:
            if not self.keeps_all and label in self.base_labels:
                yield label, table.part(slice(0, 1))
                table = table.part(slice(1, None))
            for part in table.parts(ROWS_AT_A_TIME):
                yield label, part if self.keeps_all else part.only_at_limits()


def row_files(study: Study, runs: list[Run]) -> dict[str, Callable[[BinaryIO], None]]:
    """For each file, the function that writes it."""
    output, write = study.file.output, _writer(study.file.output.format)
    by_name: dict[str, list[tuple[str, Columns]]] = {name: [] for name in LEADING}
    for run in runs:
        for name, table in run.tables.items():
            by_name.setdefault(name, []).append((run.label, table))
    by_name.pop("exports", None)
    first = next((run for run in runs if run.periods), runs[0])
    base_labels = {first.label, study.file.scenario.principal or first.label}
    files = {}
    for name, tables in by_name.items():
        if name in TOTALS or output.rows != "totals":
            header = header_of(name, [table for _, table in tables])
            sheet = Sheet(header, tables, keeps_all=name in TOTALS or output.rows == "all", base_labels=base_labels)
            files[f"{name}.{output.format}"] = partial(write, sheet)
    return dict(files)


def header_of(name: str, tables: list[Columns]) -> list[str]:
    return list(dict.fromkeys([*LEADING.get(name, ()), *(key for table in tables for key in table.cells)]))


def _writer(suffix: str) -> Callable[[Sheet, BinaryIO], None]:
    if suffix == "parquet":
        from opfstudy.report.row_files.parquet import write_parquet  # Arrow is slow to import

        return write_parquet
    from opfstudy.report.row_files.text import write_csv

    return write_csv
