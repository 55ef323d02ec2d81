"""A summary of each feature's table, with a line for each run and each limit."""

from collections.abc import Callable, Iterator

from opfstudy.features.catalogue import FEATURES
from opfstudy.features.tables import Summary, SummaryColumn
from opfstudy.results.layouts.listing import Column, digits, listing
from opfstudy.results.layouts.schedule import by_key
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Table


def summaries(runs: list[Run]) -> Iterator[Table]:
    for feature in FEATURES:
        if summary_row := feature.function("rows", "summary_row"):
            summary: Summary = vars(feature.file("rows"))["SUMMARY"]
            rows = [row for run in runs for row in _lines(run, feature.folder(), summary.key, summary_row)]
            columns = [("run", "Run", None), *(_column(shown, rows) for shown in summary.columns)]
            yield listing(feature.folder(), summary.title, rows, columns)


def _lines(run: Run, table: str, key: str, summary_row: Callable[[list[Row], float], Row | None]) -> Iterator[Row]:
    for periods in by_key(run.columns(table).rows, key).values():
        if row := summary_row(periods, run.details["period_h"]):
            yield row | {"run": run.label, "period": row["period"] if run.periods > 1 else None}


def _column(shown: SummaryColumn, rows: list[Row]) -> Column:
    decimals = shown.decimals
    if decimals is not None and shown.digits:
        decimals = max(decimals, digits(rows, shown.digits_of or shown.key, shown.digits))
    return shown.key, shown.heading, decimals
