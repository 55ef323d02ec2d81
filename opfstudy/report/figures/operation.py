"""Voltages and outputs."""

from math import ceil

import numpy as np

from opfstudy.report.figures.canvas import COLOURS, MARKERS, Figure, drawing, name_positions
from opfstudy.report.layouts.schedule import unit_names
from opfstudy.report.records import Row, Run

MOST_LAYERS = 7
MOST_STEPS = 400  # across a figure; a longer schedule is drawn in means


def at_peak(run: Run, table: str) -> tuple[list[Row], str]:
    """The rows of the period with the most load, and the words that say so in a caption."""
    peak = 1 + int(np.argmax(run.columns("buses").sums("load_mw")))
    when = f" in period {peak}, the peak" if run.periods > 1 else ""
    return run.columns(table).part(slice(peak - 1, peak)).rows, when


def voltage_profile(runs: list[Run]) -> Figure:
    rows, when = at_peak(runs[0], "buses")
    figure = Figure("voltages", f"Voltage profile{when}. The limits are dashed.")
    with drawing(figure, "Bus", "Voltage (pu)") as axes:
        for run, colour, marker in zip(runs, COLOURS, MARKERS, strict=False):
            buses, _ = at_peak(run, "buses")
            voltages = {row["bus"]: row["vm_pu"] for row in buses}
            crowded = len(buses) > 60
            style = {"linewidth": 0.8} if crowded else {"marker": marker}
            axes.plot([voltages.get(row["bus"], np.nan) for row in rows], color=colour, label=run.label, **style)
        for limit in ("vm_min_pu", "vm_max_pu"):
            band = [row[limit] if 0.5 < (row[limit] or 0) < 1.5 else np.nan for row in rows]
            axes.plot(band, color="grey", linestyle="--", linewidth=0.8, drawstyle="steps-mid")
        name_positions(axes, [row["bus"] for row in rows])
    return figure


def _periods_per_step(run: Run) -> int:
    """A day or a whole number of days if that is needed, and otherwise a whole part of a day."""
    least, day = ceil(run.periods / MOST_STEPS), max(round(24 / run.details["period_h"]), 1)
    return next((step for step in range(least, day) if day % step == 0), day * ceil(least / day))


def _held(values: np.ndarray) -> np.ndarray:
    """With the last value once more, for the far edge of its step."""
    return np.append(values, values[-1])


def dispatch_by_period(run: Run) -> Figure:
    """The largest units each get a layer, and the rest share one."""
    step = _periods_per_step(run)
    starts = np.arange(0, run.periods, step)
    edges = np.append(starts, run.periods) - 0.5

    def means(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, starts, axis=-1) / np.diff(edges)

    outputs = dict(zip(unit_names(run).values(), means(run.columns("generators").numbers("p_mw").T), strict=True))
    largest = sorted(outputs, key=lambda name: -abs(outputs[name]).sum())
    rest = largest[MOST_LAYERS - 1 :] if len(largest) > MOST_LAYERS else []
    layers = [(name.capitalize(), output) for name, output in outputs.items() if name not in rest]
    colours = COLOURS[: len(layers)]
    if rest:
        colours.append("#bbbbbb")
        layers.append((f"{len(rest)} other units", np.sum([outputs[name] for name in rest], axis=0)))
    how = "by period" if step == 1 else f"in means of {step} periods"
    figure = Figure("dispatch", f"Dispatch {how}: {run.label}.")
    with drawing(figure, "Hour" if run.details["period_h"] == 1 else "Period", "Active power (MW)") as axes:
        above, below = np.zeros((2, len(starts)))
        for (name, output), colour in zip(layers, colours, strict=True):
            bottom = np.where(output < 0, below, above)
            axes.fill_between(edges, _held(bottom), _held(bottom + output), step="post", color=colour, lw=0, label=name)
            above, below = above + output.clip(min=0), below + output.clip(max=0)
        load = means(run.columns("buses").sums("load_mw"))
        axes.step(
            edges, _held(load), where="post", color="black", linewidth=1.2 if len(load) < 100 else 0.6, label="Load"
        )
        axes.use_sticky_edges = False
        axes.set_ylim(below.min() * 1.05, max(above.max(), *load, 1e-9) * 1.05)
        name_positions(axes, list(range(1, run.periods + 1)))
    return figure
