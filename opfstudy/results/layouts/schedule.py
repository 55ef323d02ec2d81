"""Schedules, with hours across and units, regions and totals down (Pourakbari-Kasmaei 2015, Tables 2-5, 8-10)."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import Any, NamedTuple

from opfstudy.features.catalogue import declared
from opfstudy.grid.elements import is_telling
from opfstudy.results.layouts.listing import heading
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Cell, Fixed, Table, decimals_for

MOST_UNITS = 15
MOST_ACROSS = 24
MOST_SHOWN = 168  # periods; a table with a row for each of more is only written to its files


class _ScheduleRow(NamedTuple):
    values: list[float | None]
    total: float | None
    decimals: int

    @property
    def cells(self) -> list[Cell]:
        return [Fixed(value, self.decimals) for value in (*self.values, self.total)]


def by_key(rows: Iterable[Row], key: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def unit_names(run: Run) -> dict[object, str]:
    """The name of each unit, by its id. One that the case does not name goes by its bus, unless a bus has several."""
    units = run.columns("generators")
    buses = dict(zip(units.labels("id"), units.labels("bus"), strict=True))
    alone = len(set(buses.values())) == len(buses)
    names = {unit: name for unit, name in zip(buses, units.labels("name"), strict=True) if is_telling(name, unit)}
    names = names if len(set(names.values())) == len(names) else {}
    return {unit: names.get(unit) or (f"bus {bus}" if alone else f"unit {unit}") for unit, bus in buses.items()}


def _lines(run: Run) -> dict[str, _ScheduleRow]:
    """Each line of the table, by its heading. Emissions and costs are amounts in the period."""
    units, hours, unit = run.columns("generators"), run.details["period_h"], run.details["emission_unit"]
    lines: dict[str, _ScheduleRow] = {}

    def summed(name: str, amounts: list[float], decimals: int) -> None:
        lines[name] = _ScheduleRow(list(amounts), sum(amounts), decimals)

    for column, name in (("p_mw", "P"), ("p_limit_mw", "P limit")):
        if units.elements <= MOST_UNITS and column in units.cells:
            for g, unit_name in enumerate(unit_names(run).values()):
                lines[f"{name}, {unit_name} (MW)"] = _ScheduleRow(units.subset(elements=[g]).flat(column), None, 2)
    lines["Load (MW)"] = _ScheduleRow(run.columns("buses").sums("load_mw").tolist(), None, 2)
    for plot in declared("rows", "PLOTS"):
        if plot.is_total and plot.column in (table := run.columns(plot.table)).cells:
            lines[f"{plot.title} ({plot.unit})".removesuffix(" ()")] = _ScheduleRow(
                table.sums(plot.column).tolist(), None, 2
            )
    lines["Losses (MW)"] = _ScheduleRow(run.columns("system").flat("losses_mw"), None, 2)
    if run.emission is not None:
        emissions, limits = units.sums("emission").tolist(), run.columns("emission_limits")
        decimals = max(decimals_for(emissions, 4), 2)
        for n, limit in enumerate(limits.subset(slice(0, 1)).rows):
            if limit["scope"] == "region":
                summed(heading(limit["name"], unit), (limits.numbers("emission")[:, n] * hours).tolist(), decimals)
        for name in run.details["pollutants"] if len(run.details["pollutants"]) > 1 else ():
            summed(heading(name, unit), units.sums(f"emission_{name}").tolist(), decimals)
        summed(heading("emission", unit), emissions, decimals)
    if run.cost is not None:
        costs = units.sums("cost").tolist()
        summed("Cost", costs, max(decimals_for(costs, 5), 1))
    lines["Time (s)"] = _ScheduleRow([None] * run.periods, run.seconds["solve"], 2)
    return lines


def in_brief(run: Run) -> Table:
    """A summary of a long schedule: the minimum, mean, maximum and total of each line."""
    rows: list[list[Cell]] = []
    for name, line in _lines(run).items():
        known = [value for value in line.values if value is not None]
        figures = (min(known), fmean(known), max(known)) if known else (None, None, None)
        rows.append([name, *(Fixed(value, line.decimals) for value in (*figures, line.total))])
    title = f"The {run.periods:,} periods in brief: {run.label}"
    return Table("schedule_in_brief", title, ["", "Least", "Mean", "Most", "Total"], rows)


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
    if start := runs[0].columns("system").labels("time")[0]:
        title += f", from {start}"
    if len(runs) == 1 and runs[0].periods > MOST_ACROSS:
        times = runs[0].columns("system").flat("time")
        periods = [*times, columns[-1]] if times[0] else columns
        down = list(zip(periods, *(row[1:] for row in rows), strict=True))
        return Table("schedule", title, ["Period", *names], down, files_only=runs[0].periods > MOST_SHOWN)
    return Table("schedule", title, ["", *columns], rows, groups=["", *groups] if len(runs) > 1 else ())


def stacked_schedules(runs: list[Run]) -> Table:
    """Several runs of the same periods, one below the other."""
    rows = [
        [run.label if i == 0 else "", name, *line.cells]
        for run in runs
        for i, (name, line) in enumerate(_lines(run).items())
    ]
    return Table("schedules", "Schedules", ["Run", "", *_columns(runs[0])], rows)
