"""Schedules, with hours across and units, regions and totals down (Pourakbari-Kasmaei 2015, Tables 2-5, 8-10)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from opfstudy.report.layouts.listing import heading
from opfstudy.report.records import Row, Run
from opfstudy.report.table import Cell, Fixed, Table, decimals_for

MOST_UNITS = 15
MOST_ACROSS = 24


class _Line(NamedTuple):
    values: list[float | None]
    total: float | None
    decimals: int

    @property
    def cells(self) -> list[Cell]:
        return [Fixed(value, self.decimals) for value in (*self.values, self.total)]


def by_period(rows: Iterable[Row], column: str, periods: int) -> list[float]:
    sums = [0.0] * periods
    for row in rows:
        sums[row["period"] - 1] += row[column] or 0.0
    return sums


def by_key(rows: Iterable[Row], key: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def unit_names(run: Run) -> dict[object, str]:
    """Units go by their bus, as in the literature, unless a bus has several."""
    buses = {row["id"]: row["bus"] for row in run.generators}
    alone = len(set(buses.values())) == len(buses)
    return {unit: f"bus {bus}" if alone else f"unit {unit}" for unit, bus in buses.items()}


def _lines(run: Run) -> dict[str, _Line]:
    """Each line of the table, by its heading. Emissions and costs are amounts in the period."""
    periods, hours, unit = run.periods, run.details["period_h"], run.details["emission_unit"]
    lines: dict[str, _Line] = {}

    def summed(name: str, amounts: list[float], decimals: int) -> None:
        lines[name] = _Line(list(amounts), sum(amounts), decimals)

    units, names = by_key(run.generators, "id"), unit_names(run)
    for column, name in (("p_mw", "P"), ("p_limit_mw", "P limit")):
        if len(units) <= MOST_UNITS and column in run.generators[0]:
            for each, rows in units.items():
                lines[f"{name}, {names[each]} (MW)"] = _Line([row[column] for row in rows], None, 2)
    lines["Load (MW)"] = _Line(list(by_period(run.buses, "load_mw", periods)), None, 2)
    lines["Losses (MW)"] = _Line([row["losses_mw"] for row in run.system], None, 2)
    if run.emission is not None:
        whole = by_period(run.generators, "emission", periods)
        decimals = max(decimals_for(whole, 4), 2)
        for name, rows in by_key(run.emission_limits, "name").items():
            if rows[0]["scope"] == "region":
                summed(heading(name, unit), [row["emission"] * hours for row in rows], decimals)
        for name in run.details["pollutants"] if len(run.details["pollutants"]) > 1 else ():
            summed(heading(name, unit), by_period(run.generators, f"emission_{name}", periods), decimals)
        summed(heading("emission", unit), whole, decimals)
    if run.cost is not None:
        costs = by_period(run.generators, "cost", periods)
        summed("Cost", costs, max(decimals_for(costs, 5), 1))
    lines["Time (s)"] = _Line([None] * periods, run.seconds["solve"], 2)
    return lines


def _columns(run: Run) -> list[str]:
    return [*(f"{'h' if run.details['period_h'] == 1 else 't'}{t + 1}" for t in range(run.periods)), "Total"]


def schedule(runs: list[Run]) -> Table:
    """One run, or several side by side. A long schedule runs down the page instead."""
    lines = [_lines(run) for run in runs]
    names = list(dict.fromkeys(name for each in lines for name in each))
    columns = [column for run in runs for column in _columns(run)]
    groups = [run.label for run in runs for _ in _columns(run)]
    rows: list[list[Cell]] = [[name] for name in names]
    for run, each in zip(runs, lines, strict=True):
        for name, row in zip(names, rows, strict=True):
            row += each[name].cells if name in each else [""] * (run.periods + 1)
    title = f"Schedule: {', '.join(run.label for run in runs)}"
    if len(runs) == 1 and runs[0].periods > MOST_ACROSS:
        return Table("schedule", title, ["Period", *names], list(zip(columns, *(row[1:] for row in rows), strict=True)))
    return Table("schedule", title, ["", *columns], rows, groups=["", *groups] if len(runs) > 1 else ())


def stacked_schedules(runs: list[Run]) -> Table:
    """Several runs of the same periods, one below the other."""
    rows = [
        [run.label if i == 0 else "", name, *line.cells]
        for run in runs
        for i, (name, line) in enumerate(_lines(run).items())
    ]
    return Table("schedules", "Schedules", ["Run", "", *_columns(runs[0])], rows)
