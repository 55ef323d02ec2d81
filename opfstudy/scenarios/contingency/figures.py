"""The worst outages."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing
from opfstudy.results.records import Result, Row, Run
from opfstudy.scenarios.contingency.keys import Contingency
from opfstudy.scenarios.contingency.tables import ranked_outages

MOST_SHOWN = 20


def figures(scenario: Contingency, network: Network, result: Result) -> Iterator[Figure]:
    if result.runs[-1].is_side_case:
        yield worst_outages(result.runs, scenario.mode != "redispatch", scenario.quantities[0])


def worst_outages(runs: list[Run], by_flow: bool, objective: str) -> Figure:
    rows = ranked_outages(runs, by_flow, MOST_SHOWN)
    key, axis_label = _measure(rows, by_flow, objective)
    lengths = [row.get(key) or 0 for row in rows]
    figure = Figure("outages", f"The {len(rows)} worst outages. Those that lose load or break a limit are orange.")
    with drawing(figure, axis_label, "") as axes:
        axes.barh(range(len(rows)), lengths, color=[_colour(row) for row in rows])
        for n, (row, length) in enumerate(zip(rows, lengths, strict=True)):
            bar_end = (max(length, 0), n)
            axes.annotate(_remark(row), bar_end, xytext=(3, 0), textcoords="offset points", va="center", fontsize=7)
        if key == "max_loading_percent":
            axes.axvline(100, color="grey", linestyle="--", linewidth=0.8)
        axes.set_yticks(range(len(rows)), [row["name"] for row in rows], fontsize=7)
        axes.invert_yaxis()
        axes.grid(visible=False, axis="y")
    return figure


def _measure(rows: list[Row], by_flow: bool, objective: str) -> tuple[str, str]:
    """The key that the bars show, and its axis label: the first measure that is not zero for every outage."""
    if by_flow:
        measures = {"max_loading_percent": "Most loaded branch (%)", "added_voltage_pu": "Added voltage violation (pu)"}
        if any(row.get("worsened_limits") for row in rows):  # then the base breaks limits too
            measures = {"added_overload_percent": "Added overload (%)"} | measures
    else:
        measures = {"added_objective": f"Added {objective}"}
    for key, axis_label in measures.items():
        if any(row.get(key) for row in rows):
            return key, axis_label
    return "unserved", "Load not served (MW)"


def _colour(row: Row) -> str:
    blue, orange = COLOURS[:2]
    return orange if row["status"] == "infeasible" or row["unserved"] > 0 else blue


def _remark(row: Row) -> str:
    if not row["has_point"]:
        return "no operating point"
    if row["unserved"] > 0:
        return f"{row['unserved']:.4g} MW not served"
    return ""
