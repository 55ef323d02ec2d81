"""The tables and figures of Ali (1990). The thesis plots no results, so most figures illustrate one of its tables.

An exhibit's `row` names its panel, and `options["printed"]` holds the thesis's figures by panel.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from opfstudy.grid.network import Network
from opfstudy.methods.published.two_stage.blocks import bus_blocks
from opfstudy.report.published.base import Exhibit, Layout, Plot
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, MARKERS, drawing, panels
from opfstudy.results.layouts import stations
from opfstudy.results.layouts.listing import heading
from opfstudy.results.records import Row, Run

Options = Mapping[str, Any]

PRINTED = "Printed"
GREY = "#8c8c8c"
AT_LIMIT = 99.9  # per cent of a line's rating


def _by_panel(exhibits: list[Exhibit]) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {}
    for each in exhibits:
        runs.setdefault(each.run.details["row"], []).append(each.run)
    return runs


def voltages_beside_print(exhibits: list[Exhibit], options: Options) -> Figure:
    figure = Figure("", "The dashed lines are the voltage limits.")
    by_panel = _by_panel(exhibits)
    with panels(figure, len(by_panel), "Bus", "Voltage (pu)") as all_axes:
        for axes, (name, runs) in zip(all_axes, by_panel.items(), strict=True):
            buses = [row["bus"] for row in runs[0].buses]
            axes.plot(buses, options["printed"][name], "o", color="black", fillstyle="none", ms=6, label=PRINTED)
            for run, colour, marker in zip(runs, COLOURS, MARKERS, strict=False):
                voltages = [row["vm_pu"] for row in run.buses]
                axes.plot(buses, voltages, color=colour, marker=marker, ms=2.5, linewidth=0.8, label=run.label)
            for limit in ("vm_min_pu", "vm_max_pu"):
                axes.axhline(runs[0].buses[0][limit], color=GREY, linestyle="--", linewidth=0.8, zorder=1)
            axes.set(title=name, xticks=buses[::2])
    return figure


def stations_beside_print(exhibits: list[Exhibit], options: Options) -> Figure:
    figure = Figure("", "")
    by_panel = _by_panel(exhibits)
    column = options["column"]
    y_label = {"p_mw": "Active output (MW)", "q_mvar": "Reactive output (Mvar)"}[column]
    with panels(figure, len(by_panel), "Station at bus", y_label) as all_axes:
        for axes, (name, runs) in zip(all_axes, by_panel.items(), strict=True):
            bars = {PRINTED: options["printed"][name]}
            for run in runs:
                bars[run.label] = [row[column] for row in run.stations]
            places = np.arange(len(runs[0].stations))
            width = 0.8 / len(bars)
            for n, ((label, heights), colour) in enumerate(zip(bars.items(), (GREY, *COLOURS), strict=False)):
                axes.bar(places - 0.4 + (n + 0.5) * width, heights, width, color=colour, label=label)
            axes.set(title=name, xticks=places, xticklabels=[row["bus"] for row in runs[0].stations])
            axes.grid(visible=False, axis="x")
    return figure


def objectives_beside_print(exhibits: list[Exhibit], options: Options) -> Figure:
    """Our objectives beside the printed ones. `options["objectives"]` names each panel's objective."""
    figure = Figure("", "Each panel shows its own objective, so lower is better.")
    by_panel = _by_panel(exhibits)
    with panels(figure, len(by_panel), "", "") as all_axes:
        for axes, (name, runs) in zip(all_axes, by_panel.items(), strict=True):
            objective = options["objectives"][name]
            values: dict[str, Any] = {PRINTED: options["printed"][name]}
            values |= {run.label: run.total(objective) for run in runs}
            for n, ((label, value), colour) in enumerate(zip(values.items(), (GREY, *COLOURS), strict=False)):
                axes.plot(n, value, MARKERS[n], color=colour, ms=6, label=label)
                axes.annotate(
                    f"{value:.2f}", (n, value), xytext=(0, 5), textcoords="offset points", ha="center", fontsize=7
                )
            axes.margins(x=0.25, y=0.3)
            axes.set(xticks=[], ylabel=heading(objective, ""))
            axes.set_title(name, fontsize=9)
    return figure


def line_flows(exhibits: list[Exhibit], options: Options) -> Figure:
    """A one-line diagram with the active flows. `options["places"]` has each bus's x and y."""
    run = exhibits[0].run
    places = {int(bus): np.array(place) for bus, place in options["places"].items()}
    caption = "Each line shows the MW that enter it and their direction; a red line is at or past its MVA rating."
    figure = Figure("", f"{caption} Stations are filled.")
    station_buses = {row["bus"] for row in run.stations}
    with drawing(figure, "", "") as axes:
        for row in run.branches:
            _draw_flow(axes, row, places)
        for bus, (x, y) in places.items():
            face, ink = (COLOURS[0], "white") if bus in station_buses else ("white", "black")
            axes.plot(x, y, "o", ms=14, markerfacecolor=face, markeredgecolor="black", markeredgewidth=0.7)
            axes.text(x, y, str(bus), color=ink, fontsize=7.5, ha="center", va="center_baseline")
        axes.set_axis_off()
    return figure


def _draw_flow(axes: Axes, row: Row, places: dict[int, Any]) -> None:
    start, end = places[row["from_bus"]], places[row["to_bus"]]
    middle = start + 0.42 * (end - start)  # off centre, so that the labels of crossing lines stand apart
    if row["p_to_mw"] > row["p_from_mw"]:
        start, end = end, start
    power = max(row["p_from_mw"], row["p_to_mw"])
    colour = COLOURS[1] if row["loading_percent"] >= AT_LIMIT else GREY
    arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 0.6 + power / 250, "shrinkA": 7, "shrinkB": 7}
    axes.annotate("", xy=end, xytext=start, arrowprops=arrow | {"mutation_scale": 8}, zorder=1)
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
    axes.text(middle[0], middle[1], f"{power:.0f}", fontsize=6.5, ha="center", va="center", bbox=box)


def _line_ends(network: Network) -> list[set[int]]:
    """For each line, the positions of its two buses."""
    return [set(ends) for ends in zip(network.from_buses.tolist(), network.to_buses.tolist(), strict=True)]


def _neighbours(network: Network) -> list[set[int]]:
    """For each bus position, itself and those that a line joins it to."""
    neighbours = [{i} for i in range(len(network.buses))]
    for from_bus, to_bus in zip(network.from_buses.tolist(), network.to_buses.tolist(), strict=True):
        neighbours[from_bus].add(to_bus)
        neighbours[to_bus].add(from_bus)
    return neighbours


def admittance_pattern(exhibits: list[Exhibit], options: Options) -> Figure:
    """The sparsity pattern of the bus admittance matrix, Ybus."""
    network = exhibits[0].network
    entries = np.array([(j, i) for i, neighbours in enumerate(_neighbours(network)) for j in neighbours]) + 1
    figure = Figure("", f"{len(entries)} of its {len(network.buses) ** 2} entries are not zero.")
    with drawing(figure, "Bus", "Bus") as axes:
        axes.plot(*entries.T, "s", color=COLOURS[0], ms=6)
        ticks = range(1, len(network.buses) + 1, 2)
        axes.set(aspect="equal", xticks=ticks, yticks=ticks)
        axes.invert_yaxis()
    return figure


def stage_one_pattern(exhibits: list[Exhibit], options: Options) -> Figure:
    """Which buses each row of the stage I problem involves, with the rows grouped by block.

    Each bus has two rows, for P and Q. Each line has two, for its loss and its MVA. A row whose buses lie in several
    blocks is a coupling row.
    """
    network = exhibits[0].network
    block_of = bus_blocks(network, count=None)
    groups: dict[str, list[set[int]]] = {"Coupling": []}
    groups |= {f"Block {block + 1}": [] for block in sorted(set(block_of))}
    for buses in sorted((*_neighbours(network), *_line_ends(network)), key=sorted):
        block, *other_blocks = {block_of[i] for i in buses}
        group = "Coupling" if other_blocks else f"Block {block + 1}"
        groups[group] += [buses, buses]
    figure = Figure("", "A mark stands for the voltage and the angle of a bus in a row.")
    rows_above = 0
    with drawing(figure, "Bus", "Row") as axes:
        for (name, rows), colour in zip(groups.items(), COLOURS, strict=False):
            entries = np.array([(i, rows_above + n) for n, buses in enumerate(rows) for i in buses]) + 1
            label = f"{name}: {len(rows)} rows"
            axes.bar(entries[:, 0], 1, width=0.8, bottom=entries[:, 1] - 0.5, color=colour, label=label)
            rows_above += len(rows)
        axes.set(xticks=range(1, len(network.buses) + 1), ylim=(rows_above + 2, -1))
        axes.grid(visible=False)
    return figure


LAYOUTS: list[Layout] = [stations.station_results, stations.overall, *stations.DETAILS]
PLOTS: list[Plot] = [
    voltages_beside_print,
    stations_beside_print,
    objectives_beside_print,
    line_flows,
    admittance_pattern,
    stage_one_pattern,
]
