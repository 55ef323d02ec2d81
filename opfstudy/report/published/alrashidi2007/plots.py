"""The figures of chapters 5 and 6: tuning, convergence, fronts and the valve-point cost."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps

from opfstudy.report.published.base import Exhibit
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, MARKERS, drawing, label_points, panels
from opfstudy.results.figures.swarm import draw_convergence
from opfstudy.results.layouts.listing import heading
from opfstudy.results.records import Run

FORMULAS = {"nox": "NOx", "so2": "SO2", "co2": "CO2"}


def swarm_tuning(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """The swarm's convergence and final cost for each value of a `setting`, which is each run's heading."""
    caption = "Left: the mean of the trials that are feasible so far, which can rise as one joins. Right: their ends."
    figure, runs = Figure("tuning", caption), [each.run for each in exhibits]
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(runs)))
    with panels(figure, 2, "Iteration", "Cost") as (progress, ends):
        for place, (run, colour) in enumerate(zip(runs, colours, strict=True)):
            iterations, means = ([row[key] for row in run.history] for key in ("iteration", "mean"))
            progress.plot(iterations, means, color=colour)
            ends.vlines(place, run.details["best"], run.details["worst"], color=colour, linewidth=3)
        ends.plot([run.details["mean"] for run in runs], "o", color="black", markerfacecolor="white", label="mean")
        ends.vlines([], [], [], color="grey", linewidth=3, label="best to worst, in the colour of its curve")
        ends.set_xticks(range(len(runs)), [run.label for run in runs], fontsize=7)
        ends.set_xlabel(options["setting"])
        ends.grid(visible=False, axis="x")
    return figure


def swarm_progress(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """A panel for each run, whose heading names its objective."""
    caption = f"The best feasible objective so far, over {exhibits[0].run.details['trials']} trials."
    figure = Figure("progress", caption)
    with panels(figure, len(exhibits), "Iteration", "") as all_axes:
        for each, axes in zip(exhibits, all_axes, strict=True):
            draw_convergence(axes, each.run)
            axes.set_ylabel(each.run.label)
    return figure


def swarm_fronts(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """The two `objectives` over all runs of each exhibit's study.

    Points show their weight, or with `label: price` their price. Where they crowd, `labelled` lists those that do.
    """
    x_name, y_name = options["objectives"]
    by_price, is_alone = options.get("label") == "price", len(exhibits) == 1
    caption = "The line joins the exact solver's points."
    if is_alone:
        meaning = "price of emission" if by_price else f"weight of {FORMULAS.get(x_name, x_name)}"
        caption += f" A label is the {meaning}."
    figure, unit = Figure("fronts", caption), exhibits[0].run.details["emission_unit"]

    def totals(runs: list[Run]) -> list[list[Any]]:
        return [[run.total(name) for run in runs] for name in (x_name, y_name)]

    def label(run: Run) -> str:
        if "weights" not in run.details:
            return ""
        weight = run.details["weights"][y_name if by_price else x_name]
        return f"{weight:g}" if weight in options.get("labelled", [weight]) else ""

    with drawing(figure, *(heading(FORMULAS.get(name, name), unit) for name in (x_name, y_name))) as axes:
        for each, colour, marker in zip(exhibits, COLOURS, MARKERS, strict=False):
            by_swarm = [run for run in each.result.runs if run.solved]
            exact = sorted((run for run in each.result.exact if run.solved), key=lambda run: run.total(x_name) or 0)
            axes.plot(*totals(exact), color="grey", label="exact solver")
            axes.plot(*totals(by_swarm), marker, color=colour, label=f"swarm, {each.run.label}")
            if is_alone:
                x, y = totals(by_swarm)
                label_points(axes, x, y, labels=map(label, by_swarm))
    return figure


def two_unit_costs(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """The summed cost of the units at two `buses`, over all their outputs."""
    network, outputs, costs = exhibits[0].network, [], []
    for bus in options["buses"]:
        (g,) = network.units_in(frozenset([bus]))
        p = np.linspace(*network.generators[g].p, 120)
        outputs.append(p * network.base_mva)
        costs.append(network.unit_curves[g].rate("cost", p))
    figure = Figure("two_unit_costs", "Each hollow is a local minimum, with both units on valve points.")
    with drawing(figure, *(f"Output at bus {bus} (MW)" for bus in options["buses"])) as axes:
        filled = axes.contourf(*outputs, np.add.outer(costs[1], costs[0]), levels=10)
        axes.figure.colorbar(filled, label="Cost per hour")
    return figure
