"""The trade-off between objectives, and the prices behind it."""

import numpy as np

from opfstudy.report.figures.canvas import COLOURS, Figure, drawing, label_points, name_positions
from opfstudy.report.figures.operation import at_peak
from opfstudy.report.layouts.totals import amount, amount_heading, is_schedule
from opfstudy.report.records import Run


def tradeoff_curve(name: str, across: str, up: str, front: list[Run], series: dict[str, list[Run]]) -> Figure:
    """Two objectives against each other: the front as a line, and each series of runs as points."""

    def coordinates(runs: list[Run]) -> np.ndarray:
        pairs = [(amount(run, across, scheduled), amount(run, up, scheduled)) for run in runs]
        return np.array(pairs, dtype=float).reshape(-1, 2).T

    runs = [run for each in series.values() for run in each]
    unit, scheduled = runs[0].details["emission_unit"], is_schedule(runs)
    wasteful = [run for run in runs if up == "cost" and front and run.details.get("front_cost") is not None]
    caption = f"The trade-off between {up} and {across}."
    figure = Figure(name, caption + " A stem shows the cost that a point wastes against the front." * bool(wasteful))
    with drawing(figure, amount_heading(across, unit, scheduled), amount_heading(up, unit, scheduled)) as axes:
        x, y = coordinates(wasteful)
        least = [run.details["front_cost"] for run in wasteful]
        if front:
            line = np.hstack([coordinates(front), [x, least]])
            axes.plot(*line[:, line[0].argsort()], color="grey", label="front")
            axes.plot(*coordinates(front), ".", color="grey")
            axes.vlines(x, least, y, color="black", linewidth=0.7)
        for (label, members), colour, marker in zip(series.items(), COLOURS, "so^Dv", strict=False):
            axes.plot(*coordinates(members), marker, color=colour, markersize=5, label=label)
        x, y = coordinates(runs)
        label_points(axes, x, y, map(_weights, runs))
    return figure


def _weights(run: Run) -> str:
    """`k` is the second objective's weight against the first."""
    weights = list(run.details.get("weights", {}).values())
    if len(weights) == 2 and weights[0]:
        return f"k={weights[1] / weights[0]:.3g}"
    return " : ".join(f"{weight:.3g}" for weight in weights)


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
