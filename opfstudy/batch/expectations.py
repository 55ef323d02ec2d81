"""Figures read from results, and held against `expect`."""

from typing import Any

from opfstudy.grid.network import Network
from opfstudy.report.records import Expected, Run
from opfstudy.study.expect import FACTS, Expectation, Reading


def read(reading: Reading, runs: list[Run], network: Network) -> list[Any]:
    """The figure: one total, or a value for each period. Nothing where the run is unsolved or a cell is empty."""
    run = next((run for run in reversed(runs) if reading.run in (None, run.label)), None)
    if run is None or not run.answered:
        return []
    if reading.quantity in FACTS:
        values = [run.summary().get(reading.quantity)]
        return [] if None in values else values
    table, column, match = reading.locate(network)
    values = [
        row.get(column)
        for row in getattr(run, table)
        if reading.period in (None, row["period"]) and all(row[key] == value for key, value in match.items())
    ]
    if None in values:
        return []
    return [sum(values)] if values and reading.is_amount(network) else values


def compare(expectation: Expectation, runs: list[Run], network: Network) -> Expected:
    """Of a value for each period, the one that is furthest out counts."""
    low, high = expectation.accepted
    found = max(read(expectation, runs, network), key=lambda value: max(low - value, value - high), default=None)
    if expectation.value is None:
        wanted = " and ".join(f"{key} {getattr(expectation, key):.10g}" for key in expectation.given("min", "max"))
    else:
        wanted = f"{expectation.value:.10g} within {(high - low) / 2:.3g}"
    what = f"{expectation} of {expectation.run}" if expectation.run else str(expectation)
    return Expected(what, wanted, found, found is not None and low <= found <= high)
