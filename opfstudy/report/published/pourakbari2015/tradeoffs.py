"""MOPCC against UNBP: their trajectories, their prices, and what each unit pays and emits (Figures 14, 17-22)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from opfstudy.report.published.base import Exhibit
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, MARKERS, drawing, label_points, name_positions, panels
from opfstudy.results.layouts.schedule import by_key
from opfstudy.results.layouts.totals import amount_heading, is_schedule
from opfstudy.results.records import Run


def compromise_trajectories(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """Every weighted run of each study. `factors` gives, by heading, what the thesis's k was multiplied by.

    `extremes: false` leaves out the two ends, where a trajectory stays far from them.
    """
    figure = Figure("trajectories", "The number beside a point is its weight k.")
    first = exhibits[0]
    unit = first.run.details["emission_unit"]
    scheduled = is_schedule([first.run])
    with drawing(figure, amount_heading("cost", unit, scheduled), amount_heading("emission", unit, scheduled)) as axes:
        if options.get("extremes", True):
            extremes = [first.result.run("min cost"), first.result.run("min emission")]
            axes.plot(*_costs_and_emissions(extremes), "*", color="black", markersize=9)
            figure.caption += " Stars mark the least cost and the least emission."
        trajectories = [_weighted_runs(exhibit) for exhibit in exhibits]
        for exhibit, runs, colour, marker in zip(exhibits, trajectories, COLOURS, MARKERS, strict=False):
            axes.plot(*_costs_and_emissions(runs), color=colour, marker=marker, label=exhibit.run.label)
        for n, (exhibit, runs) in enumerate(zip(exhibits, trajectories, strict=True)):
            factor = options.get("factors", {}).get(exhibit.run.label, 1)
            earlier_labels = len(axes.texts)
            labels = [f"{_weight(run) / factor:.2g}" for run in runs]
            label_points(axes, *_costs_and_emissions(runs), labels=labels, colour=COLOURS[n])
            for text in axes.texts[earlier_labels:]:
                if n == 0:
                    text.set(position=(3, 6))
                else:  # the trajectories lie close, so the second has its labels on the other side
                    text.set(position=(-3, -6), horizontalalignment="right", verticalalignment="top")
        axes.margins(0.12)
    return figure


def _weighted_runs(exhibit: Exhibit) -> list[Run]:
    return [run for run in exhibit.result.runs if run.solved and "weights" in run.details]


def _costs_and_emissions(runs: list[Run]) -> tuple[list[float], list[float]]:
    return [run.cost or 0.0 for run in runs], [run.emission or 0.0 for run in runs]


def _weight(run: Run) -> float:
    return run.details["weights"]["emission"] / run.details["weights"]["cost"]


def control_costs(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """Each unit's price of pollution in one `period`."""
    figure = Figure("control_costs", "A unit that emits nothing at the least cost has no finite price, and no mark.")
    with drawing(figure, "Unit", f"Cost per {exhibits[0].run.details['emission_unit']}") as axes:
        for exhibit, colour, marker in zip(exhibits, COLOURS, MARKERS, strict=False):
            units = by_key(exhibit.run.generators, "period")[options["period"]]
            prices = [row["pollution_price"] or np.nan for row in units]
            axes.semilogy(range(1, len(units) + 1), prices, marker, color=colour, label=exhibit.run.label)
        axes.yaxis.set_major_formatter("{x:g}")
    return figure


def unit_fluctuations(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """A panel for each run, with the range of each unit's hourly `quantity`."""
    quantity, unit = options["quantity"], exhibits[0].run.details["emission_unit"]
    figure = Figure("fluctuations", "A bar runs from a unit's least hourly value to its greatest; the dot is the mean.")
    with panels(figure, len(exhibits), "Unit", amount_heading(quantity, unit, scheduled=False)) as all_axes:
        for axes, exhibit, colour in zip(all_axes, exhibits, COLOURS, strict=False):
            rows_by_unit = by_key(exhibit.run.generators, "id")
            hourly = np.array([[row[quantity] for row in rows] for rows in rows_by_unit.values()])
            positions = range(len(hourly))
            axes.vlines(positions, hourly.min(axis=1), hourly.max(axis=1), color=colour, linewidth=2, alpha=0.6)
            axes.plot(positions, hourly.mean(axis=1), ".", color=colour, label=exhibit.run.label)
            name_positions(axes, [n + 1 for n in positions])
            axes.set_xticks(positions[::10])
        for axes in all_axes[1:]:
            axes.sharey(all_axes[0])
        all_axes[0].autoscale(axis="y")
    return figure
