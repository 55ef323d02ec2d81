"""The units' outputs, with a row for each run."""

from opfstudy.results.layouts.listing import Column, heading, listing
from opfstudy.results.layouts.schedule import by_key, unit_names
from opfstudy.results.layouts.totals import total_decimals
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Table


def unit_outputs(run: Run) -> Row:
    """Each unit's output in the first period, under the keys of `unit_output_columns`."""
    return {f"unit {unit}": periods[0]["p_mw"] for unit, periods in by_key(run.generators, "id").items()}


def unit_output_columns(run: Run) -> list[Column]:
    return [(f"unit {unit}", f"P, {name} (MW)", 4) for unit, name in unit_names(run).items()]


def dispatches(runs: list[Run]) -> Table:
    """A row per run, with every unit's output in the first period (Pourakbari-Kasmaei 2015, Table 7)."""
    rows = [unit_outputs(run) | run.summary() for run in runs]
    columns: list[Column] = [
        ("label", "Run", None),
        *unit_output_columns(runs[0]),
        ("cost", "Cost", total_decimals(runs, "cost")),
        ("emission", heading("emission", runs[0].details["emission_unit"]), total_decimals(runs, "emission")),
    ]
    return listing("dispatches", "Outputs in each run", rows, columns)
