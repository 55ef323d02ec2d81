"""The sizes that are built."""

from opfstudy.results.layouts.listing import Column, digits, listing
from opfstudy.results.records import Run
from opfstudy.results.table import Table


def sizes(runs: list[Run]) -> Table:
    """What is not built is left out, unless nothing is."""
    rows = [row | {"run": run.label if len(runs) > 1 else ""} for run in runs for row in run.details.get("sizes", ())]
    rows = [row for row in rows if row["mw"] or row["mwh"]] or rows
    columns: list[Column] = [("run", "Run", None), ("element", "What", None), ("id", "Id", None), ("bus", "Bus", None)]
    columns += [
        ("mw", "Built (MW)", max(digits(rows, "mw", 4), 2)),
        ("mwh", "Built (MWh)", max(digits(rows, "mwh", 4), 2)),
    ]
    return listing(
        "sizes", "Sizes to build", rows, [*columns, ("investment", "Investment", digits(rows, "investment", 5))]
    )
