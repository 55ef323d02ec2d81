"""Outages in the order of their harm, and what stands in the way of a solution."""

from opfstudy.errors import enumerated
from opfstudy.report.layouts.listing import Column, digits, heading, listing
from opfstudy.report.layouts.totals import bounds, is_schedule, power_columns, summary_row, totals_listing
from opfstudy.report.records import Row, Run
from opfstudy.report.table import Table

_RATINGS = ("MVA limit", "MW limit", "current limit")


def harms(runs: list[Run], by_flow: bool) -> list[Row]:
    """A row for each outage, the worst first. One with no point at all is worse than any with one."""
    usual = set(runs[0].details.get("binding", ()))
    rows = []
    for run in (run for run in runs if "outage" in run.details):
        row: Row = summary_row(run) | {"name": run.label.removeprefix("without "), "has_point": bool(run.generators)}
        loadings = [each["loading_percent"] for each in run.branches if each["loading_percent"] is not None]
        voltages = [each["vm_pu"] for each in run.buses if each["vm_pu"] is not None]
        row |= {
            "loading": max(loadings, default=None),
            "lowest": min(voltages, default=None),
            "highest": max(voltages, default=None),
        }
        row["overloads"] = sum(each["limit"] in _RATINGS for each in run.obstacles)
        row["voltage_excess"] = max(
            (each["amount"] for each in run.obstacles if each["limit"] == "voltage limit"), default=0.0
        )
        row["other"] = max((each["amount"] for each in run.obstacles), default=0.0)
        row["unserved"] = row["lost_load_mw"] + row.get("shed_mw", 0.0)
        limits = sorted(row.get("binding", ()), key=lambda limit: limit in usual)
        reason = run.obstacles[0]["text"] if run.obstacles else "" if run.solved else run.message
        rows.append(row | {"remark": reason or ("" if by_flow else enumerated(limits, most=2))})

    def harm(row: Row) -> tuple[object, ...]:
        unserved = not row["has_point"], round(row["unserved"], 3)
        if by_flow:
            loading = round(row["loading"] or 0, 3)
            return *unserved, max(loading, 100), round(row["voltage_excess"], 6), round(row["other"], 3), loading
        return *unserved, float(f"{row.get('added_objective', 0):.6g}")

    return [row | {"rank": n} for n, row in enumerate(sorted(rows, key=harm, reverse=True), start=1)]


def ranking(runs: list[Run], by_flow: bool) -> Table:
    rows = harms(runs, by_flow)
    columns: list[Column] = [("rank", "Rank", None), ("name", "Outage", None), ("status", "Status", None)]
    columns += [("lost_load_mw", "Cut off (MW)", 2), ("shed_mw", "Shed (MW)", 2)]
    if by_flow:
        columns += [("loading", "Most loaded (%)", 1), ("overloads", "Overloads", None)]
        columns += [
            ("lowest", "Lowest V (pu)", 4),
            ("highest", "Highest V (pu)", 4),
            ("remark", "Worst violation", None),
        ]
    else:
        decimals = max(digits(rows, "cost", 6), 2)
        columns += [("cost", "Cost", decimals), ("added_cost", "Added cost", decimals), *bounds(rows)]
        columns += [("emission", heading("emission", runs[0].details["emission_unit"]), digits(rows, "emission", 5))]
        columns += [*power_columns("losses", 2, is_schedule(runs)), ("remark", "In the way, or binding", None)]
    return totals_listing("ranking", "Outages, the worst first", runs, rows, columns)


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
    ]
    return listing(
        "obstacles", "What stands in the way", rows, [*columns, ("amount", "Missed by", 4), ("unit", "Unit", None)]
    )
