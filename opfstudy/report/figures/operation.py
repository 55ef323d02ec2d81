"""Voltages and outputs."""

import numpy as np

from opfstudy.report.figures.canvas import COLOURS, MARKERS, Figure, drawing, name_positions
from opfstudy.report.layouts.schedule import by_key, by_period, unit_names
from opfstudy.report.records import Row, Run

MOST_LAYERS = 7


def at_peak(run: Run, rows: list[Row]) -> tuple[list[Row], str]:
    """The rows of the period with the most load, and the words that say so in a caption."""
    peak = 1 + int(np.argmax(by_period(run.buses, "load_mw", run.periods)))
    when = f" in period {peak}, the peak" if run.periods > 1 else ""
    return by_key(rows, "period")[peak], when


def voltage_profile(runs: list[Run]) -> Figure:
    rows, when = at_peak(runs[0], runs[0].buses)
    figure = Figure("voltages", f"Voltage profile{when}. The limits are dashed.")
    with drawing(figure, "Bus", "Voltage (pu)") as axes:
        for run, colour, marker in zip(runs, COLOURS, MARKERS, strict=False):
            buses, _ = at_peak(run, run.buses)
            voltages = {row["bus"]: row["vm_pu"] for row in buses}
            crowded = len(buses) > 60
            style = {"linewidth": 0.8} if crowded else {"marker": marker}
            axes.plot([voltages.get(row["bus"], np.nan) for row in rows], color=colour, label=run.label, **style)
        for limit in ("vm_min_pu", "vm_max_pu"):
            band = [row[limit] if 0.5 < (row[limit] or 0) < 1.5 else np.nan for row in rows]
            axes.plot(band, color="grey", linestyle="--", linewidth=0.8, drawstyle="steps-mid")
        name_positions(axes, [row["bus"] for row in rows])
    return figure


def dispatch_by_period(run: Run) -> Figure:
    """The largest units each get a layer, and the rest share one."""
    names = unit_names(run)
    outputs = {}
    for unit, rows in by_key(run.generators, "id").items():
        outputs[names[unit]] = np.array([row["p_mw"] for row in rows])
    largest = sorted(outputs, key=lambda name: -abs(outputs[name]).sum())
    rest = largest[MOST_LAYERS - 1 :] if len(largest) > MOST_LAYERS else []
    layers = [(name.capitalize(), output) for name, output in outputs.items() if name not in rest]
    colours = COLOURS[: len(layers)]
    if rest:
        colours.append("#bbbbbb")
        layers.append((f"{len(rest)} other units", np.sum([outputs[name] for name in rest], axis=0)))
    figure = Figure("dispatch", f"Dispatch by period: {run.label}.")
    with drawing(figure, "Hour" if run.details["period_h"] == 1 else "Period", "Active power (MW)") as axes:
        edges = np.arange(run.periods + 1) - 0.5
        above, below = np.zeros(run.periods), np.zeros(run.periods)
        for (name, output), colour in zip(layers, colours, strict=True):
            bottom = np.where(output < 0, below, above)
            axes.stairs(bottom + output, edges, baseline=bottom, fill=True, color=colour, label=name)
            above, below = above + output.clip(min=0), below + output.clip(max=0)
        load = by_period(run.buses, "load_mw", run.periods)
        axes.stairs(load, edges, baseline=None, color="black", linewidth=1.2, label="Load")
        axes.use_sticky_edges = False
        axes.set_ylim(below.min() * 1.05, max(above.max(), *load, 1e-9) * 1.05)
        name_positions(axes, list(range(1, run.periods + 1)))
    return figure
