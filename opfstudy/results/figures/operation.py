"""The voltage profile, in the period of peak load."""

import numpy as np

from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, MARKERS, drawing, name_positions
from opfstudy.results.records import Row, Run


def at_peak(run: Run, table: str) -> tuple[list[Row], str]:
    """The rows of the period with the most load, and the words that say so in a caption."""
    peak = 1 + int(np.argmax(run.columns("buses").sums("load_mw")))
    when = f" in period {peak}, the peak" if run.periods > 1 else ""
    return run.columns(table).subset(slice(peak - 1, peak)).rows, when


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
