"""Outputs, fuels and zones, with runs across (Pourakbari-Kasmaei et al. 2019, Tables II-VII)."""

from opfstudy.results.layouts.listing import Column, pivot
from opfstudy.results.layouts.point import settings, voltages
from opfstudy.results.layouts.schedule import unit_names
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Cell, Fixed, Table, decimals_for


def _column(run: Run) -> dict[str, Cell]:
    names = unit_names(run)
    lines: dict[str, Cell] = {f"P, {names[row['id']]} (MW)": Fixed(row["p_mw"], 4) for row in run.generators}
    lines |= voltages(run) | settings(run)
    if run.cost is not None:
        lines["Cost"] = Fixed(run.cost, max(decimals_for([run.cost], 7), 3))
    if run.emission is not None:
        lines["Emission"] = Fixed(run.emission, decimals_for([run.emission], 6))
    lines |= {"Losses (MW)": Fixed(run.losses_mw, 3), "Time (s)": Fixed(run.seconds["solve"], 2)}
    if "nodes" in run.details:
        lines |= {"Nodes": run.details["nodes"], "Solves": run.details["solves"]}
        lines["Bound"] = Fixed(run.details.get("bound"), max(decimals_for([run.details.get("bound")], 7), 3))
        lines["Gap (%)"] = Fixed(100 * run.details["gap"] if "gap" in run.details else None, 5)
    return lines


def outputs(runs: list[Run]) -> Table:
    """The outputs and control settings of a single period, its totals, and the statistics of the search."""
    columns = [_column(run) for run in runs]
    names = dict.fromkeys(name for column in columns for name in column)
    rows = [[name, *(column.get(name, "") for column in columns)] for name in names]
    return Table("outputs", "Outputs and settings", ["", *(run.label for run in runs)], rows)


def fuels_and_zones(runs: list[Run]) -> Table:
    def records(run: Run) -> list[Row]:
        names = unit_names(run)
        rows = [row | {"line": names[row["id"]]} for row in run.generators if row.get("fuel")]
        rows = [row | {"fuel_name": row.get("fuel_name") or f"{row['fuel']:.0f}"} for row in rows]
        if run.periods > 1:
            return [row | {"line": f"{row['line']}, period {row['period']}"} for row in rows]
        return rows

    is_named = any("fuel_name" in run.columns("generators").cells for run in runs)
    fuel: Column = ("fuel_name", "Fuel", None) if is_named else ("fuel", "Fuel", 0)
    columns: list[Column] = [("p_mw", "P (MW)", 2), fuel, ("zone", "Operating zone", 0)]
    return pivot(
        "fuels_and_zones", "Fuels and operating zones", lines="Unit", runs=runs, records=records, columns=columns
    )
