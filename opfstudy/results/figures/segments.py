"""Cost curves with their zones, fuels and operating points."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from opfstudy.features.zones_and_fuels.data import Operation, ZonesAndFuels
from opfstudy.grid.network import Network
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, panels
from opfstudy.results.layouts.schedule import unit_names
from opfstudy.results.records import Run

PER_FIGURE = 12
MOST_FIGURES = 5


def cost_curves(run: Run, network: Network) -> list[Figure]:
    operations = ZonesAndFuels.of(network).at(network)
    units = [g for g in operations if np.isfinite(network.generators[g].p).all()]
    names, table = unit_names(run), run.columns("generators")
    position = {unit: n for n, unit in enumerate(table.labels("id"))}
    figures = []
    for n, first in enumerate(range(0, len(units), PER_FIGURE)[:MOST_FIGURES], start=1):
        shown = units[first : first + PER_FIGURE]
        caption = f"Cost curves, with prohibited zones shaded and the operating points marked: {run.label}."
        figures.append(Figure(f"cost_curves_{n}" if n > 1 else "cost_curves", caption))
        with panels(figures[-1], len(shown), "Output (MW)", "Cost per hour") as all_axes:
            for g, axes in zip(shown, all_axes, strict=True):
                unit = network.generators[g]
                draw_cost_curve(axes, network, g, operations[g])
                unit_rows = table.subset(elements=[position[unit.id]])
                points = np.unique(
                    np.hstack([unit_rows.numbers("p_mw"), unit_rows.numbers("cost") / network.period_hours]), axis=0
                )
                axes.plot(
                    *points.T,
                    "o",
                    color="black",
                    fillstyle="none",
                    markersize=6,
                    label="operating point",
                )
                axes.set_title(names[unit.id].capitalize(), fontsize=9)
    return figures


def draw_cost_curve(axes: Axes, network: Network, g: int, operation: Operation) -> None:
    """A colour for each fuel, a dot for a segment of no width, and the prohibited zones shaded."""
    unit, base = network.generators[g], network.base_mva
    lines: dict[tuple[int, bool], list[NDArray[np.float64]]] = {}  # a unit may have thousands of segments
    for segment in operation.segments(unit, network.max_outputs[g]):
        p = np.append(np.linspace(*segment.p, 30), np.nan)
        same_fuel = lines.setdefault((segment.fuel, segment.p.low == segment.p.high), [])
        same_fuel.append(np.array([p * base, segment.rate("cost", p)]))
    for (fuel, is_a_dot), pieces in lines.items():
        name = dict(enumerate(operation.fuel_names, start=1)).get(fuel) or fuel
        colour = COLOURS[(fuel - 1) % len(COLOURS)]
        points = np.hstack(pieces)[:, :-1]  # a NaN stands between two segments
        axes.plot(*points, color=colour, marker="." if is_a_dot else None, label=f"fuel {name}")
    for zone in operation.zones:
        axes.axvspan(*np.clip(zone, *unit.p) * base, color="#dddddd", linewidth=0, label="prohibited")
    axes.grid(visible=False)
