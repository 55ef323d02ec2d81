"""The trade-off between objectives, and the prices behind it."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing, label_points, name_positions
from opfstudy.results.figures.operation import at_peak
from opfstudy.results.layouts.totals import POWERS, amount, amount_heading, is_schedule
from opfstudy.results.records import Result, Run
from opfstudy.scenarios.compromise.keys import BEST, Compromise
from opfstudy.scenarios.compromise.many_figures import OTHER_FRONT, pairs_of_objectives, parallel_coordinates


def figures(scenario: Compromise, network: Network, result: Result) -> Iterator[Figure]:
    solved = [run for run in result.answers if run.periods and "polish_of" not in run.details]
    front = [run for run in result.front if run.solved]
    up, *others = sorted(scenario.names, key=lambda name: name != "cost")
    extremes, points = solved[: len(others) + 1], solved[len(others) + 1 :]
    series = {"extremes": extremes, scenario.method: points}
    if scenario.method == "pareto":
        front, series = points[:-1], {"extremes": extremes, BEST: points[-1:]}
    other = _other_front(scenario, network)
    if scenario.method == "pareto" and len(others) > 1:
        yield from _of_many_objectives(scenario.names, front, best=points[-1:], other=other) if front else ()
        return
    for n, across in enumerate(others, start=1):
        name, theirs = "tradeoff" if n == 1 else f"tradeoff_{n}", other and (other[across], other[up])
        yield tradeoff_curve(name, across=across, up=up, front=front, series=series, other=theirs or None)
    if points and "pollution_price" in points[0].columns("generators").cells:
        yield pollution_prices(points[0], scenario.method)


def _other_front(scenario: Compromise, network: Network) -> dict[str, Array]:
    """By objective. Over a schedule, a figure shows powers as energies."""
    if (front := scenario.other_front) is None:
        return {}
    hours = network.period_hours if network.periods > 1 else 1.0
    return {name: own * (hours if name in POWERS else 1.0) for name, own in zip(scenario.names, front.T, strict=True)}


def _of_many_objectives(
    names: list[str], front: list[Run], *, best: list[Run], other: dict[str, Array]
) -> list[Figure]:
    scheduled = is_schedule(front)
    headings = [amount_heading(name, front[0].details["emission_unit"], scheduled) for name in names]
    ours, chosen = (
        np.array([[amount(run, name, scheduled) for name in names] for run in runs]) for runs in (front, best)
    )
    theirs = np.transpose(list(other.values())) if other else None
    return [pairs_of_objectives(headings, ours, chosen, theirs), parallel_coordinates(headings, ours, chosen)]


def tradeoff_curve(
    name: str,
    across: str,
    up: str,
    front: list[Run],
    series: dict[str, list[Run]],
    other: tuple[Array, Array] | None = None,
) -> Figure:
    """Two objectives against each other: each piece of the front as a line, and each series of runs as points."""

    def coordinates(runs: list[Run]) -> np.ndarray:
        pairs = [(amount(run, across, scheduled), amount(run, up, scheduled)) for run in runs]
        return np.array(pairs, dtype=float).reshape(-1, 2).T

    runs = [run for each in series.values() for run in each]
    unit = runs[0].details["emission_unit"]
    scheduled = is_schedule(runs)
    wasteful = [run for run in runs if up == "cost" and front and run.details.get("front_cost") is not None]
    caption = f"The trade-off between {up} and {across}."
    if wasteful:
        caption += " A stem shows the cost that a point wastes against the front."
    figure = Figure(name, caption)
    with drawing(figure, amount_heading(across, unit, scheduled), amount_heading(up, unit, scheduled)) as axes:
        if front:
            x, costs = coordinates(wasteful)
            front_costs = [run.details["front_cost"] for run in wasteful]
            for _, piece in groupby(front, key=lambda run: run.details.get("piece")):
                own = coordinates(list(piece))
                within = np.array([x, front_costs])[:, (own[0].min() <= x) & (x <= own[0].max())]
                line_x, line_y = np.hstack([own, within])
                axes.plot(np.sort(line_x), line_y[line_x.argsort()], color="grey", label="front")
            axes.plot(*coordinates(front), ".", color="grey")
            axes.vlines(x, front_costs, costs, color="black", linewidth=0.7)
        if other:
            axes.plot(*other, "x", color=COLOURS[2], markersize=3, label=OTHER_FRONT)
        for (label, members), colour, marker in zip(series.items(), COLOURS, "so^Dv", strict=False):
            axes.plot(*coordinates(members), marker, color=colour, markersize=5, label=label)
        x, y = coordinates(runs)
        label_points(axes, x, y, map(_weights_label, runs))
    return figure


def _weights_label(run: Run) -> str:
    """`k` is the second objective's weight against the first."""
    weights = list(run.details.get("weights", {}).values())
    if len(weights) == 2 and weights[0]:
        return f"k={weights[1] / weights[0]:.3g}"
    return " : ".join(f"{weight:.3g}" for weight in weights)


def pollution_prices(run: Run, method: str) -> Figure:
    rows, when = at_peak(run, "generators")
    figure = Figure("pollution_prices", f"The price of pollution of each unit under {method.upper()}{when}.")
    prices = [row["pollution_price"] or 0 for row in rows]
    unit = run.details["emission_unit"] or "unit of emission"
    with drawing(figure, "Bus of the unit", f"Cost per {unit}") as axes:
        axes.bar(range(len(rows)), prices, color=COLOURS[0])
        nonzero = [price for price in prices if price != 0]
        if nonzero and max(prices) > 100 * min(nonzero):
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(visible=False, axis="x")
        name_positions(axes, [row["bus"] for row in rows])
    return figure
