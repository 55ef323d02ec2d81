"""Outages ranked by severity, and what stands in the way of a solution."""

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.report.layouts.listing import Column, digits, heading, listing
from opfstudy.report.layouts.totals import bounds, is_schedule, power_columns, summary_row, totals_listing
from opfstudy.report.records import Row, Run
from opfstudy.report.table import Table

_RATINGS = ("MVA limit", "MW limit", "current limit")


def ranked_outages(runs: list[Run], by_flow: bool) -> list[Row]:
    """A row for each outage, the worst first. `by_flow` says that the runs are power flows, with no redispatch."""
    binding_before = set(runs[0].details.get("binding", ()))
    rows = [
        _outage_row(run) | {"remark": _remark(run, by_flow, binding_before)} for run in runs if "outage" in run.details
    ]
    rows.sort(key=lambda row: _severity(row, by_flow), reverse=True)
    return [row | {"rank": rank} for rank, row in enumerate(rows, start=1)]


def _outage_row(run: Run) -> Row:
    summary = summary_row(run)
    _, loading = _extremes(run, "branches", "loading_percent")
    lowest, highest = _extremes(run, "buses", "vm_pu")
    voltage_violations = [each["amount"] for each in run.obstacles if each["limit"] == "voltage limit"]
    return summary | {
        "name": run.label.removeprefix("without "),
        "has_point": run.periods > 0,
        "loading": loading,
        "lowest": lowest,
        "highest": highest,
        "overloads": sum(each["limit"] in _RATINGS for each in run.obstacles),
        "voltage_excess": max(voltage_violations, default=0.0),
        "largest_violation": max((each["amount"] for each in run.obstacles), default=0.0),
        "unserved": summary["lost_load_mw"] + summary.get("shed_mw", 0.0),
    }


def _extremes(run: Run, table: str, column: str) -> tuple[float | None, float | None]:
    values = run.columns(table).numbers(column)
    known = values[~np.isnan(values)]
    return (float(known.min()), float(known.max())) if known.size else (None, None)


def _remark(run: Run, by_flow: bool, binding_before: set[str]) -> str:
    """What went wrong, or else the binding limits. Those that did not bind before the outage come first."""
    if run.obstacles:
        return run.obstacles[0]["text"]
    if not run.solved and run.message:
        return run.message
    if by_flow:
        return ""
    binding = sorted(run.details.get("binding", ()), key=lambda limit: limit in binding_before)
    return enumerated(binding, most=2)


def _severity(row: Row, by_flow: bool) -> tuple[float, ...]:
    """The key that outages are sorted by. Having no operating point is worst, and losing load comes next."""
    no_point = not row["has_point"]
    unserved = round(row["unserved"], 3)
    if not by_flow:
        added_objective = float(f"{row.get('added_objective', 0):.6g}")
        return no_point, unserved, added_objective
    loading = round(row["loading"] or 0, 3)
    overloading = max(loading, 100)  # the same for all outages that overload nothing
    return no_point, unserved, overloading, round(row["voltage_excess"], 6), round(row["largest_violation"], 3), loading


def ranking(runs: list[Run], by_flow: bool) -> Table:
    rows = ranked_outages(runs, by_flow)
    columns: list[Column] = [("rank", "Rank", None), ("name", "Outage", None), ("status", "Status", None)]
    columns += [("lost_load_mw", "Cut off (MW)", 2), ("shed_mw", "Shed (MW)", 2)]
    if by_flow:
        columns += [
            ("loading", "Most loaded (%)", 1),
            ("overloads", "Overloads", None),
            ("lowest", "Lowest V (pu)", 4),
            ("highest", "Highest V (pu)", 4),
            ("remark", "Worst violation", None),
        ]
    else:
        decimals = max(digits(rows, "cost", 6), 2)
        columns += [("cost", "Cost", decimals), ("added_cost", "Added cost", decimals), *bounds(rows)]
        columns += [("emission", heading("emission", runs[0].details["emission_unit"]), digits(rows, "emission", 5))]
        columns += [*power_columns("losses", 2, is_schedule(runs)), ("remark", "In the way, or binding", None)]
    return totals_listing("ranking", "Outages, the worst first", runs=runs, rows=rows, columns=columns)


def security(run: Run) -> Table:
    row = run.summary() | {key: len(run.details[key]) for key in ("unsurvivable", "conflicting")}
    columns: list[Column] = [
        ("price_of_security", "Price of security", max(digits([row], "objective", 7), 2)),
        ("outages_in_model", "Outages in the model", None),
        ("unsurvivable", "Survived by no dispatch", None),
        ("conflicting", "In conflict with others", None),
    ]
    return listing("security", "Security", [row], columns)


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
