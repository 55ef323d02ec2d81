"""The points of a sweep, side by side."""

from opfstudy.results.layouts.listing import Column
from opfstudy.results.layouts.totals import summary_row, total_columns, totals_listing
from opfstudy.results.records import Run
from opfstudy.results.table import Table, spelled


def swept_keys(runs: list[Run]) -> list[str]:
    return list(dict.fromkeys(key for run in runs for key in run.details["sweep"]))


def has_several_runs_per_point(runs: list[Run]) -> bool:
    points = {run.details["point"] for run in runs}
    return len(points) < len(runs)


def comparison(runs: list[Run]) -> Table:
    """A column for each swept key. Where a point has several runs, each has a row."""
    rows = []
    for run in runs:
        swept = {f"swept {key}": spelled(value) for key, value in run.details["sweep"].items()}
        rows.append(summary_row(run) | swept)
    columns: list[Column] = [(f"swept {key}", key, None) for key in swept_keys(runs)]
    if has_several_runs_per_point(runs):
        columns.append(("run", "Run", None))
    columns += total_columns(runs, rows)
    columns += [
        ("broken_limits", "Broken limits", None),
        ("new_limits", "Newly broken", None),
        ("max_loading_percent", "Most loaded (%)", 1),
        ("min_vm_pu", "Lowest V (pu)", 4),
    ]
    return totals_listing("sweep", "The sweep", runs=runs, rows=rows, columns=columns)
