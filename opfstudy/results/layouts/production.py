"""The tables of a production-cost study: by kind of unit, by area, the congested branches, and who earns what."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from opfstudy.grid.check import BINDING
from opfstudy.grid.curves import Array
from opfstudy.results.columns import Columns
from opfstudy.results.layouts.listing import Column, digits, heading, listing
from opfstudy.results.records import Row, Run
from opfstudy.results.rows.markets import EARNINGS, TOTALS
from opfstudy.results.table import Table

MOST_CONGESTED = 20
_MONEY = {"cost": "Cost", "revenue": "Revenue", **EARNINGS, "profit": "Profit", "uplift": "Uplift"}


def production_tables(run: Run) -> Iterator[Table]:
    yield from (kinds(run), congestion(run))
    if run.details.get("rent") or run.periods > 1:
        yield from (market(run), area_accounts(run))


def _over_all_periods(table: Columns, name: str, factor: float = 1.0) -> list[float | None]:
    """By element, with None where the column is empty."""
    values = table.numbers(name)
    totals = np.where(np.isnan(values).all(axis=0), np.nan, factor * np.nansum(values, axis=0))
    return [None if isnan(total) else total for total in totals.tolist()]


def _records(table: Columns, labels: list[str], sums: dict[str, list[float | None]]) -> list[Row]:
    columns = {name: table.labels(name) for name in labels} | sums
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def by_unit(run: Run) -> list[Row]:
    units, hours = run.columns("generators"), run.details["period_h"]
    sums = {name: _over_all_periods(units, name) for name in (*_MONEY, "emission")}
    sums |= {
        "mwh": _over_all_periods(units, "p_mw", hours),
        "curtailed": _over_all_periods(units, "curtailed_mw", hours),
    }
    return _records(units, ["id", "name", "kind"], sums)


def by_unit_name(run: Run) -> list[Row]:
    """As `by_unit`, with the name that tables give each unit."""
    return [
        row | {"name": f"{row['name']} (id {row['id']})" if row["name"] else str(row["id"])} for row in by_unit(run)
    ]


def by_kind(run: Run) -> list[Row]:
    """The kind that gives most comes first."""
    groups: dict[str, list[Row]] = {}
    for unit in by_unit(run):
        groups.setdefault(unit["kind"] or "other", []).append(unit)
    rows = []
    for kind, units in groups.items():
        known = {
            key: [unit[key] for unit in units if unit[key] is not None]
            for key in (*_MONEY, "emission", "mwh", "curtailed")
        }
        rows.append(
            {"name": kind, "units": len(units)} | {key: sum(own) if own else None for key, own in known.items()}
        )
    return sorted(rows, key=lambda row: -(row["mwh"] or 0))


def by_area(run: Run) -> list[Row]:
    areas, hours = run.columns("areas"), run.details["period_h"]
    sums = {name: _over_all_periods(areas, name) for name in ("cost", "emission", "payments", "revenue")}
    sums |= {f"{name}h": _over_all_periods(areas, name, hours) for name in ("p_mw", "load_mw", "net_export_mw")}
    return [row | {"name": str(row["area"])} for row in _records(areas, ["area"], sums)] if len(areas) else []


def branch_names(branches: Columns) -> list[str]:
    """As messages have them: the buses, with the case's name or else the id."""
    labels = zip(*map(branches.labels, ("from_bus", "to_bus", "name", "id")), strict=True)
    return [f"{one}-{other} ({name or f'id {own}'})" for one, other, name, own in labels]


def by_branch(run: Run) -> list[Row]:
    branches, hours = run.columns("branches"), run.details["period_h"]
    if not len(branches):
        return []
    loading, prices = np.nan_to_num(branches.numbers("loading_percent")), branches.numbers("shadow_price")
    figures: dict[str, Array] = {
        "hours": hours * ((loading > 100 * (1 - 10 * BINDING)) | (prices > 0)).sum(axis=0),
        "loading": loading.max(axis=0),
        "mwh": hours * abs(branches.numbers("p_from_mw")).sum(axis=0),
        "price": np.nan_to_num(prices).max(axis=0),
    }
    sums: dict[str, list[float | None]] = {name: values.tolist() for name, values in figures.items()}
    rows = _records(branches, [], sums | {"rent": _over_all_periods(branches, "rent")})
    return [row | {"name": name} for row, name in zip(rows, branch_names(branches), strict=True)]


def _money(rows: list[Row], *keys_and_headings: tuple[str, str]) -> list[Column]:
    decimals = min(min(digits(rows, key, 6) for key, _ in keys_and_headings), 2)
    return [(key, title, decimals) for key, title in keys_and_headings if any(row.get(key) for row in rows)]


def kinds(run: Run) -> Table:
    rows = by_kind(run)
    rows = rows if {row["name"] for row in rows} - {"other", "storage"} else []
    total = sum(max(row["mwh"], 0) for row in rows)
    rows = [row | {"share": 100 * row["mwh"] / total if total else None} for row in rows]
    columns: list[Column] = [("name", "Kind", None), ("units", "Units", None)]
    columns += [("mwh", "Energy (MWh)", digits(rows, "mwh", 5)), ("share", "Share (%)", 1)]
    columns += [("curtailed", "Curtailed (MWh)", digits(rows, "mwh", 5))] * any(row["curtailed"] for row in rows)
    columns += [("emission", heading("emission", run.details["emission_unit"]), digits(rows, "emission", 5))]
    columns += _money(rows, *_MONEY.items())
    return listing("kinds", f"By kind of unit: {run.label}", rows, columns)


def congestion(run: Run) -> Table:
    full = sorted((row for row in by_branch(run) if row["hours"]), key=lambda row: (-(row["rent"] or 0), -row["hours"]))
    rows = [row | {"price": None if row["rent"] is None else row["price"]} for row in full[:MOST_CONGESTED]]
    columns: list[Column] = [("name", "Branch", None), *[("hours", "Hours at its limit", 1)] * (run.periods > 1)]
    columns += [
        ("loading", "Most loaded (%)", 1),
        ("price", "Highest shadow price" if run.periods > 1 else "Shadow price", max(digits(rows, "price", 4), 2)),
    ]
    which = (
        f"The {MOST_CONGESTED} most congested of {len(full)} full" if len(full) > MOST_CONGESTED else "The congested"
    )
    return listing("congestion", f"{which} branches: {run.label}", rows, [*columns, *_money(rows, ("rent", "Rent"))])


def market(run: Run) -> Table:
    rows = [run.details] if "revenue" in run.details else []
    columns = _money(rows, *TOTALS, *EARNINGS.items())
    return listing("market", f"At the nodal prices: {run.label}", rows if columns else [], columns)


def area_accounts(run: Run) -> Table:
    rows = by_area(run)
    decimals = digits(rows, "load_mwh", 5)
    columns: list[Column] = [("name", "Area", None), ("load_mwh", "Load (MWh)", decimals)]
    columns += [("p_mwh", "Output (MWh)", decimals), ("net_export_mwh", "Net export (MWh)", decimals)]
    columns += _money(rows, ("cost", "Cost"), ("payments", "Loads pay"), ("revenue", "Units earn"))
    return listing("area_accounts", f"By area: {run.label}", rows, columns)
