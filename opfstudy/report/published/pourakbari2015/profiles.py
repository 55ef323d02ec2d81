"""Voltages and outputs, bus by bus (Figures 15, 16, 27, 31, 35-37, 43 and 44)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from opfstudy.report.published.base import Exhibit
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, MARKERS, drawing, name_positions
from opfstudy.results.figures.operation import voltage_profile

MOST_BUSES = 22  # that can be named along an axis


def bus_voltages(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    return voltage_profile([each.run for each in exhibits])


def critical_voltages(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """The voltages at the critical buses: those under `options["below"]` in the run `options["critical_in"]`."""
    floor, heading = options["below"], options["critical_in"]
    voltages = {}
    for exhibit in exhibits:
        voltages[exhibit.run.label] = {row["bus"]: row["vm_pu"] for row in exhibit.run.buses}
    critical = [bus for bus, voltage in voltages[heading].items() if voltage < floor]
    lowest_first = sorted(critical, key=lambda bus: voltages[heading][bus])
    shown = sorted(lowest_first[:MOST_BUSES])
    caption = f"The {len(shown)} lowest of the {len(critical)} buses below {floor:g} pu (dashed) in '{heading}'."
    figure = Figure("critical_voltages", caption)
    with drawing(figure, "Bus", "Voltage (pu)") as axes:
        for (label, at_bus), colour, marker in zip(voltages.items(), COLOURS, MARKERS, strict=False):
            axes.plot([at_bus[bus] for bus in shown], marker, color=colour, fillstyle="none", markersize=5, label=label)
        axes.axhline(floor, color="grey", linestyle="--", linewidth=0.8)
        axes.set_xticks(range(len(shown)), map(str, shown), fontsize=7)
    return figure


def outputs_and_capability(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    caption = "A filled bar is the output, and its outline is the most that the capability curve allows."
    figure = Figure("capability", caption)
    width = 0.8 / len(exhibits)
    with drawing(figure, "Bus of the unit", "Active power (MW)") as axes:
        for n, (exhibit, colour) in enumerate(zip(exhibits, COLOURS, strict=False)):
            units = exhibit.run.generators
            positions = np.arange(len(units)) - 0.4 + (n + 0.5) * width
            axes.bar(positions, [row["p_mw"] for row in units], 0.9 * width, color=colour, label=exhibit.run.label)
            axes.bar(positions, [row["p_limit_mw"] for row in units], 0.9 * width, fill=False, edgecolor=colour)
        axes.grid(visible=False, axis="x")
        name_positions(axes, [row["bus"] for row in units])
    return figure
