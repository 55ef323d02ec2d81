"""The points of a sweep, side by side."""

from opfstudy.report.layouts.listing import Column
from opfstudy.report.layouts.totals import summary_row, total_columns, totals_listing
from opfstudy.report.records import Run
from opfstudy.report.table import Table
from opfstudy.study.sweep import spelled


def swept_keys(runs: list[Run]) -> list[str]:
    return list(dict.fromkeys(key for run in runs for key in run.details["sweep"]))


def comparison(runs: list[Run]) -> Table:
    """A column for each swept key. Where a point has several runs, each has a row."""
    keys, several = swept_keys(runs), len({run.details["point"] for run in runs}) < len(runs)
    rows = [
        summary_row(run)
        | {f"swept {key}": spelled(value) for key, value in run.details["sweep"].items()}
        | {"own": run.details["run"] * several}
        for run in runs
    ]
    columns: list[Column] = [*((f"swept {key}", key, None) for key in keys), ("own", "Run", None)]
    return totals_listing("sweep", "The sweep", runs, rows, [*columns, *total_columns(runs, rows)])
