"""A sweep's objective against its swept keys."""

from collections import defaultdict
from itertools import cycle

import numpy as np

from opfstudy.report.figures.canvas import COLOURS, Figure, drawing, name_positions
from opfstudy.report.layouts.sweep import swept_keys
from opfstudy.report.layouts.totals import amount, amount_heading, is_schedule
from opfstudy.report.records import Run
from opfstudy.study.sweep import spelled


def sweep_curves(runs: list[Run], quantity: str) -> Figure:
    """Across goes the key with the most values, a numeric one if there is any. The other keys each give a line."""
    values = {
        key: {spelled(run.details["sweep"].get(key)): run.details["sweep"].get(key) for run in runs}
        for key in swept_keys(runs)
    }
    numeric = {key: all(type(value) in (int, float) for value in own.values()) for key, own in values.items()}
    across = max(values, key=lambda key: (numeric[key] and len(values[key]) > 1, len(values[key])))
    places = values[across] if numeric[across] else {name: n for n, name in enumerate(values[across])}
    several = len({run.details["point"] for run in runs}) < len(runs)
    scheduled = is_schedule(runs)
    lines: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for run in runs:
        others = [f"{key}={spelled(value)}" for key, value in run.details["sweep"].items() if key != across]
        total = amount(run, quantity, scheduled) if run.solved else None
        point = places[spelled(run.details["sweep"].get(across))], np.nan if total is None else total
        lines[" ".join([*others, run.details["run"] * several]).strip()].append(point)
    figure = Figure("sweep", "The sweep. A point with no solution leaves a gap.")
    unit = next((run.details["emission_unit"] for run in runs if run.solved), "")
    with drawing(figure, across, amount_heading(quantity, unit, scheduled)) as axes:
        named = len(lines) <= len(COLOURS)
        for (label, points), colour in zip(list(lines.items())[:500], cycle(COLOURS if named else COLOURS[:1])):
            style = "-" * numeric[across] + "o" * (len(points) <= 60 or not numeric[across])
            axes.plot(
                *zip(*sorted(points), strict=True), style, color=colour, label=label * named, alpha=1 if named else 0.4
            )
        if not numeric[across]:
            name_positions(axes, list(places))
    return figure
