"""The tables and figures of Pourakbari-Kasmaei et al. (2019)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from opfstudy.features.zones_and_fuels.data import Operation, ZonesAndFuels
from opfstudy.grid.curves import Smooth
from opfstudy.report.published.base import Exhibit, Layout, Plot
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import panels
from opfstudy.results.figures.segments import draw_cost_curve
from opfstudy.results.layouts import segments


def fuel_curves(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """The cost of the units at these `buses`, with and without valve points. `zones: false` leaves the zones out."""
    network = exhibits[0].network
    units, operations = network.units_in(frozenset(options["buses"])), ZonesAndFuels.of(network).at(network)
    figure = Figure("fuel_curves", "Solid lines have the valve term, and dashed lines do not.")
    with panels(figure, len(units), "Output (MW)", "Cost per hour") as all_axes:
        for g, axes in zip(units, all_axes, strict=True):
            unit, operation = network.generators[g], operations.get(g, Operation())
            if not options.get("zones", True):
                operation = replace(operation, zones=())
            draw_cost_curve(axes, network, g, operation)
            for segment in operation.segments(unit, network.max_outputs[g]):
                if isinstance(segment.cost, Smooth):
                    p, plain = np.linspace(*segment.p, 30), replace(segment.cost, valve_amplitude=0.0)
                    axes.plot(p * network.base_mva, plain(p), "--", color="black", linewidth=0.8)
            axes.set_title(f"Bus {unit.bus}", fontsize=9)
    return figure


LAYOUTS: list[Layout] = [segments.outputs, segments.fuels_and_zones]
PLOTS: list[Plot] = [fuel_curves]
