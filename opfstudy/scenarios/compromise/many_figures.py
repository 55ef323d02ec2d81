"""A front of three or four objectives: each pair of them, and parallel coordinates."""

from itertools import combinations

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing, page, panels
from opfstudy.scenarios.compromise.keys import BEST

OTHER_FRONT = "the other front"


def pairs_of_objectives(headings: list[str], front: Array, best: Array, other: Array | None) -> Figure:
    """Each array has a row for each point."""
    figure = Figure("tradeoff", "The front, in each pair of its objectives.")
    pairs = list(combinations(range(len(headings)), 2))
    with panels(figure, len(pairs), "", "", row_height=2.1) as all_axes:
        for axes, (up, across) in zip(all_axes, pairs, strict=True):
            if other is not None:
                axes.plot(other[:, across], other[:, up], "x", color=COLOURS[2], markersize=2.5, label=OTHER_FRONT)
            axes.plot(front[:, across], front[:, up], ".", color=COLOURS[0], markersize=3, label="front")
            axes.plot(best[:, across], best[:, up], "D", color=COLOURS[1], label=BEST)
            axes.set(xlabel=page().currency.heading(headings[across]), ylabel=page().currency.heading(headings[up]))
            axes.locator_params(nbins=4)
    return figure


def parallel_coordinates(headings: list[str], front: Array, best: Array) -> Figure:
    figure = Figure("parallel", "The front in parallel coordinates. Each line is a point, and lower is better.")
    least, most = front.min(axis=0), front.max(axis=0)
    ranges = np.where(most > least, most - least, 1.0)
    with drawing(figure, "", "Share of the range") as axes:
        lines = axes.plot(
            ((front - least) / ranges).T, color=COLOURS[0], linewidth=0.6, alpha=min(20 / len(front) + 0.1, 1)
        )
        lines[0].set_label("front")
        axes.plot(((best - least) / ranges).T, "-D", color=COLOURS[1], linewidth=1.8, label=BEST)
        names = (page().currency.heading(each).replace(" ", "\n", page().width < 5) for each in headings)
        between = " to " if page().width >= 5 else " to\n"
        labels = [f"{name}\n{low:.5g}{between}{high:.5g}" for name, low, high in zip(names, least, most, strict=True)]
        axes.set_xticks(range(len(headings)), labels, fontsize=7)
        axes.set_xlim(-0.3, len(headings) - 0.7)
    return figure
