"""Runs compared by their objectives."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.layouts import usual
from opfstudy.results.layouts.listing import Column, digits, heading, pivot
from opfstudy.results.layouts.totals import (
    POWERS,
    bounds,
    is_schedule,
    power_columns,
    summary_row,
    total_decimals,
    totals_listing,
    unserved,
    weighted_sums,
)
from opfstudy.results.records import Result, Row, Run
from opfstudy.results.table import Table
from opfstudy.scenarios.compromise.keys import Compromise


def tables(scenario: Compromise, network: Network, result: Result) -> Iterator[Table]:
    totals, obstacles = usual.overview(result)
    yield tradeoff("compromise", "Compromise", result.runs, scenario.names) if result.answers else totals
    yield from (obstacles, *usual.details(network, result))


def further_tables(scenario: Compromise, network: Network, result: Result) -> Iterator[Table]:
    if result.front:
        yield tradeoff("front", "The front", result.front, scenario.names)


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
            columns += power_columns(objective, total_decimals(runs, objective), is_schedule(runs))
        else:
            columns.append((f"total {i}", heading(objective, unit), total_decimals(runs, objective)))
        without_unit, _, _ = heading(objective, "").partition(" (")
        columns.append((f"change {i}", f"{without_unit} change (%)", 2))
    columns += [("wasted_cost", "Wasted cost", max(digits(rows, "total 0", 6), 2)), ("same_as", "Same as", None)]
    columns += [*weighted_sums(rows), *bounds(rows), *unserved(rows)]
    return totals_listing(name, title, runs=runs, rows=rows, columns=columns)


def comparison(runs: list[Run]) -> Table:
    """Cost and emission, with each run's `row` down and its label across (Pourakbari-Kasmaei 2015, Table 6)."""
    unit = runs[0].details["emission_unit"]
    columns: list[Column] = [(name, heading(name, unit), total_decimals(runs, name)) for name in ("cost", "emission")]

    def records(run: Run) -> list[Row]:
        return [run.summary() | {"line": ""}]

    return pivot("comparison", "Comparison", lines="", runs=runs, records=records, columns=columns)


LAYOUTS = (comparison,)
