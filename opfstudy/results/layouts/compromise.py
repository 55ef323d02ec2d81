"""Runs compared by their objectives."""

from opfstudy.results.layouts.listing import Column, digits, heading, listing, pivot
from opfstudy.results.layouts.schedule import by_key, unit_names
from opfstudy.results.layouts.totals import POWERS, bounds, is_schedule, power_columns, summary_row, totals_listing, unserved
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Table, decimals_for


def _decimals(runs: list[Run], quantity: str) -> int:
    return max(decimals_for((run.total(quantity) for run in runs), 6), 2)


def tradeoff(name: str, title: str, runs: list[Run], objectives: list[str]) -> Table:
    """Each run's objectives, their change from the first run, and the cost that it wastes against the front."""
    rows = [summary_row(run) for run in runs]
    unit = runs[0].details["emission_unit"]
    for run, row in zip(runs, rows, strict=True):
        for i, objective in enumerate(objectives):
            value, first = run.total(objective), runs[0].total(objective)
            row[f"total {i}"] = value
            row[f"change {i}"] = 100 * (value - first) / abs(first) if first and value is not None else None
    columns: list[Column] = [("label", "Run", None), ("status", "Status", None)]
    for i, objective in enumerate(objectives):
        if objective in POWERS:
            columns += power_columns(objective, _decimals(runs, objective), is_schedule(runs))
        else:
            columns.append((f"total {i}", heading(objective, unit), _decimals(runs, objective)))
        without_unit, _, _ = heading(objective, "").partition(" (")
        columns.append((f"change {i}", f"{without_unit} change (%)", 2))
    columns += [("wasted_cost", "Wasted cost", max(digits(rows, "total 0", 6), 2)), ("same_as", "Same as", None)]
    columns += [*bounds(rows), *unserved(rows)]
    return totals_listing(name, title, runs=runs, rows=rows, columns=columns)


def comparison(runs: list[Run]) -> Table:
    """Cost and emission, with each run's `row` down and its label across (Pourakbari-Kasmaei 2015, Table 6)."""
    unit = runs[0].details["emission_unit"]
    columns: list[Column] = [(name, heading(name, unit), _decimals(runs, name)) for name in ("cost", "emission")]

    def records(run: Run) -> list[Row]:
        return [run.summary() | {"line": ""}]

    return pivot("comparison", "Comparison", lines="", runs=runs, records=records, columns=columns)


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
        ("cost", "Cost", _decimals(runs, "cost")),
        ("emission", heading("emission", runs[0].details["emission_unit"]), _decimals(runs, "emission")),
    ]
    return listing("dispatches", "Outputs in each run", rows, columns)
