"""The points of a sweep, side by side."""

from opfstudy.report.layouts.listing import Column, digits, heading, listing, unserved
from opfstudy.report.records import Run
from opfstudy.report.table import Table
from opfstudy.study.sweep import spelled


def swept_keys(runs: list[Run]) -> list[str]:
    return list(dict.fromkeys(key for run in runs for key in run.details["sweep"]))


def comparison(runs: list[Run]) -> Table:
    """A column for each swept key. Where a point has several runs, each has a row."""
    keys, several = swept_keys(runs), len({run.details["point"] for run in runs}) < len(runs)
    rows = [
        run.summary()
        | {f"swept {key}": spelled(value) for key, value in run.details["sweep"].items()}
        | {"own": run.details["run"] * several}
        for run in runs
    ]
    unit = next((run.details["emission_unit"] for run in runs if "emission_unit" in run.details), "")
    columns: list[Column] = [
        *((f"swept {key}", key, None) for key in keys),
        ("own", "Run", None),
        ("status", "Status", None),
    ]
    columns += [
        ("cost", "Cost", max(digits(rows, "cost", 7), 2)),
        ("emission", heading("emission", unit), digits(rows, "emission", 6)),
        ("losses_mw", "Losses (MW)", max(digits(rows, "losses_mw", 4), 3)),
        ("reactive_mvar", "Reactive (Mvar)", 2),
        *unserved(rows),
    ]
    return listing("sweep", "The sweep", rows, columns)
