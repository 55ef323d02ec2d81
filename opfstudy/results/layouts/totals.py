"""What every table of totals has, whether its rows are runs, points of a sweep or outages."""

from collections.abc import Sequence
from dataclasses import replace

from opfstudy.features.catalogue import declared
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.results.layouts.listing import Column, digits, heading, listing
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Table, decimals_for

POWERS = {name: each.field for name, each in QUANTITIES.items() if each.is_power}
_ENERGY_KEYS = {name: f"{field}h" for name, field in POWERS.items()}
ENERGIES = {name: f"{QUANTITIES[name].title} ({QUANTITIES[name].unit}h)" for name in POWERS}


def is_schedule(runs: Sequence[Run]) -> bool:
    return any(run.details.get("periods", 1) > 1 for run in runs)


def amount(run: Run, quantity: str, scheduled: bool) -> float | None:
    """A run's total. Over a schedule, losses and reactive output are energies."""
    if scheduled and quantity in POWERS:
        return run.details.get(_ENERGY_KEYS[quantity])
    return run.total(quantity)


def amount_heading(quantity: str, emission_unit: str, scheduled: bool) -> str:
    return ENERGIES[quantity] if scheduled and quantity in ENERGIES else heading(quantity, emission_unit)


def summary_row(run: Run) -> Row:
    row = run.summary()
    gap_percent = None if row.get("gap") is None else 100 * row["gap"]
    row["with_prices"] = row.get("objective") if row.get("shortage_cost") and "weights" not in row else None
    return row | {"gap_percent": gap_percent, "weighted_sum": row.get("objective") if "weights" in row else None}


def weighted_sums(rows: Sequence[Row]) -> list[Column]:
    return [("weighted_sum", "Weighted sum", max(digits(rows, "weighted_sum", 7), 2))]


def bounds(rows: Sequence[Row]) -> list[Column]:
    return [("bound", "Bound", max(digits(rows, "bound", 7), 2)), ("gap_percent", "Gap (%)", 5)]


def power_columns(quantity: str, decimals: int, scheduled: bool) -> list[Column]:
    power: Column = (POWERS[quantity], heading(quantity, ""), decimals)
    energy: Column = (_ENERGY_KEYS[quantity], ENERGIES[quantity], decimals)
    return [power, energy] if scheduled else [power]


def unserved(rows: Sequence[Row]) -> list[Column]:
    """The columns of load that is cut off or shed, where there is any. A cost means little without them."""
    headings = {"lost_load_mw": "Load not served (MW)", "shed_mw": "Load shed (MW)"}
    filled = [key for key in headings if any(row.get(key) for row in rows)]
    return [(key, headings[key], max(digits(rows, key, 3), 2)) for key in filled]


def total_columns(runs: Sequence[Run], rows: Sequence[Row]) -> list[Column]:
    unit = next((run.details["emission_unit"] for run in runs if run.details.get("emission_unit")), "")
    summed = ", summed over periods" if is_schedule(runs) else ""
    return [
        ("status", "Status", None),
        *weighted_sums(rows),
        ("cost", "Cost", max(digits(rows, "cost", 7), 2)),
        ("with_prices", "With shortage", max(digits(rows, "cost", 7), 2)),
        *bounds(rows),
        ("emission", heading("emission", unit), digits(rows, "emission", 6)),
        *power_columns("losses", max(digits(rows, "losses_mw", 4), 3), is_schedule(runs)),
        *power_columns("reactive", 2, is_schedule(runs)),
        *(
            (each.field, each.heading + summed, digits(rows, each.field, 5))
            for each in QUANTITIES.values()
            if not each.is_power
        ),
        *((key, title, _decimals(rows, key)) for key, title in declared("rows", "TOTALS")),
        *unserved(rows),
    ]


def _decimals(rows: Sequence[Row], key: str) -> int:
    is_count = all(isinstance(row.get(key), int | None) for row in rows)
    return 0 if is_count else min(max(digits(rows, key, 3), 2), 6)


def totals_listing(name: str, title: str, runs: Sequence[Run], rows: Sequence[Row], columns: Sequence[Column]) -> Table:
    """A table of totals. Powers summed over a schedule's periods stand only in the CSV file, beside the energies."""
    summed_powers = [heading(quantity, "") for quantity in POWERS] if is_schedule(runs) else []
    return replace(listing(name, title, rows, columns), csv_only=summed_powers)


def totals(runs: list[Run]) -> Table:
    rows = list(map(summary_row, runs))
    columns: list[Column] = [("label", "Run", None), *total_columns(runs, rows)]
    return totals_listing("totals", "Totals", runs=runs, rows=rows, columns=columns)


def obstacles(runs: list[Run]) -> Table:
    scheduled = any(row["period"] > 1 for run in runs for row in run.obstacles)
    rows = [
        row | {"run": run.label, "period": row["period"] if scheduled else None}
        for run in runs
        for row in run.obstacles
    ]
    columns: list[Column] = [
        ("run", "Run", None),
        ("period", "Period", None),
        ("element", "Where", None),
        ("limit", "Limit", None),
        ("amount", "Missed by", 4),
        ("unit", "Unit", None),
    ]
    return listing("obstacles", "What stands in the way", rows, columns)


def total_decimals(runs: list[Run], quantity: str) -> int:
    return max(decimals_for((run.total(quantity) for run in runs), 6), 2)
