"""Which rows go into which files."""

from collections.abc import Callable
from functools import partial
from typing import BinaryIO

from opfstudy.report.row_files.controls import write_controls
from opfstudy.report.row_files.text import Stream, write_csv
from opfstudy.results.columns import Columns
from opfstudy.results.records import Run
from opfstudy.results.sheets import LEADING, TOTALS, Sheet, header_of
from opfstudy.study.load import Study


def row_files(study: Study, runs: list[Run], stream: Stream | None = None) -> dict[str, Callable[[BinaryIO], None]]:
    """For each file, the function that writes it."""
    output, write = study.file.output, _writer(study.file.output.format, stream)
    by_name: dict[str, list[tuple[str, Columns]]] = {name: [] for name in LEADING}
    for run in runs:
        for name, table in run.tables.items():
            by_name.setdefault(name, []).append((run.label, table))
    by_name.pop("exports", None)
    first = next((run for run in runs if run.periods), runs[0])
    base_labels = {first.label, study.file.scenario.principal or first.label}
    files: dict[str, Callable[[BinaryIO], None]] = {}
    for name, tables in by_name.items():
        if name in TOTALS or output.rows != "totals":
            header = header_of(name, [table for _, table in tables])
            sheet = Sheet(header, tables, keeps_all=name in TOTALS or output.rows == "all", base_labels=base_labels)
            files[f"{name}.{output.format}"] = partial(write, sheet)
    if with_settings := [run for run in runs if output.rows != "totals" and len(run.columns("settings"))]:
        files["controls.csv"] = partial(write_controls, with_settings)
    return files


def _writer(suffix: str, stream: Stream | None) -> Callable[[Sheet, BinaryIO], None]:
    if suffix == "parquet":
        from opfstudy.report.row_files.parquet import write_parquet  # Arrow is slow to import

        return write_parquet
    return partial(write_csv, stream=stream)
