"""The tables and figures of Pourakbari-Kasmaei et al. (2019)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from opfstudy.grid.curves import Smooth
from opfstudy.report.figures.canvas import Figure, panels
from opfstudy.report.figures.pieces import draw_cost_curve
from opfstudy.report.layouts import pieces
from opfstudy.report.published.base import Exhibit, Layout, Plot


def fuel_curves(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """The cost of the units at these `buses`, with and without valve points. `zones: false` leaves the zones out."""
    network = exhibits[0].network
    units = [unit for unit in network.generators if unit.bus in options["buses"]]
    if not options.get("zones", True):
        units = [replace(unit, zones=()) for unit in units]
    figure = Figure("fuel_curves", "Solid lines have the valve term, and dashed lines do not.")
    with panels(figure, len(units), "Output (MW)", "Cost per hour") as all_axes:
        for unit, axes in zip(units, all_axes, strict=True):
            draw_cost_curve(axes, unit, network.base_mva)
            for piece in unit.pieces:
                if isinstance(piece.cost, Smooth):
                    p, plain = np.linspace(*piece.p, 30), replace(piece.cost, valve_amplitude=0.0)
                    axes.plot(p * network.base_mva, plain(p), "--", color="black", linewidth=0.8)
            axes.set_title(f"Bus {unit.bus}", fontsize=9)
    return figure


LAYOUTS: list[Layout] = [pieces.outputs, pieces.outputs_and_voltages, pieces.fuels_and_zones]
PLOTS: list[Plot] = [fuel_curves]
