"""The trade-off between objectives, and the prices behind it."""

import numpy as np

from opfstudy.report.figures.canvas import COLOURS, Figure, drawing, name_positions
from opfstudy.report.figures.operation import at_peak
from opfstudy.report.layouts.listing import heading
from opfstudy.report.records import Run


def tradeoff_curve(name: str, across: str, up: str, front: list[Run], series: dict[str, list[Run]]) -> Figure:
    """Two objectives against each other: the front as a line, and each series of runs as points."""

    def coordinates(runs: list[Run]) -> np.ndarray:
        return np.array([(run.total(across), run.total(up)) for run in runs], dtype=float).reshape(-1, 2).T

    runs = [run for each in series.values() for run in each]
    unit = runs[0].details["emission_unit"]
    wasteful = [run for run in runs if up == "cost" and front and run.details.get("front_cost") is not None]
    caption = f"The trade-off between {up} and {across}."
    figure = Figure(name, caption + " A stem shows the cost that a point wastes against the front." * bool(wasteful))
    with drawing(figure, heading(across, unit), heading(up, unit)) as axes:
        x, y = coordinates(wasteful)
        least = [run.details["front_cost"] for run in wasteful]
        if front:
            line = np.hstack([coordinates(front), [x, least]])
            axes.plot(*line[:, line[0].argsort()], color="grey", label="front")
            axes.plot(*coordinates(front), ".", color="grey")
            axes.vlines(x, least, y, color="black", linewidth=0.7)
        for (label, members), colour, marker in zip(series.items(), COLOURS, "so^Dv", strict=False):
            axes.plot(*coordinates(members), marker, color=colour, markersize=5, label=label)
    return figure


def pollution_prices(run: Run, method: str) -> Figure:
    rows, when = at_peak(run, run.generators)
    figure = Figure("pollution_prices", f"The price of pollution of each unit under {method.upper()}{when}.")
    prices = [row["pollution_price"] or 0 for row in rows]
    with drawing(figure, "Bus of the unit", f"Cost per {run.details['emission_unit'] or 'unit of emission'}") as axes:
        axes.bar(range(len(rows)), prices, color=COLOURS[0])
        if max(prices) > 100 * min(filter(None, prices), default=np.inf):
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(visible=False, axis="x")
        name_positions(axes, [row["bus"] for row in rows])
    return figure
