"""The worst outages."""

from opfstudy.report.figures.canvas import COLOURS, Figure, drawing
from opfstudy.report.layouts.contingency import harms
from opfstudy.report.records import Run

MOST_SHOWN = 20


def worst_outages(runs: list[Run], by_flow: bool, objective: str) -> Figure:
    rows = harms(runs, by_flow)[:MOST_SHOWN]
    key, axis = "added_objective", f"Added {objective}"
    if by_flow:
        rated = any(row["loading"] for row in rows)
        key, axis = (
            ("loading", "Most loaded branch (%)") if rated else ("voltage_excess", "Worst voltage violation (pu)")
        )
    if not any(row.get(key) for row in rows):
        key, axis = "unserved", "Load not served (MW)"
    figure = Figure("outages", f"The {len(rows)} worst outages. Those that lose load or break a limit are orange.")
    with drawing(figure, axis, "") as axes:
        colours = [COLOURS[row["status"] == "infeasible" or row["unserved"] > 0] for row in rows]
        axes.barh(range(len(rows)), [row.get(key) or 0 for row in rows], color=colours)
        for n, row in enumerate(rows):
            lost = f"{row['unserved']:.4g} MW not served" * (row["unserved"] > 0)
            remark = lost if row["has_point"] else "no operating point"
            axes.annotate(
                remark, (max(row.get(key) or 0, 0), n), (3, 0), textcoords="offset points", va="center", fontsize=7
            )
        if key == "loading":
            axes.axvline(100, color="grey", linestyle="--", linewidth=0.8)
        axes.set_yticks(range(len(rows)), [row["name"] for row in rows], fontsize=7)
        axes.invert_yaxis()
        axes.grid(visible=False, axis="y")
    return figure
