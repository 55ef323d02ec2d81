"""The histograms of a sampled sweep."""

from collections.abc import Collection

import numpy as np

from opfstudy.report.sample_statistics import groups, heading_of, totals_of
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, page, panels
from opfstudy.results.records import Run

MOST_DRAWN, MOST_BINS = 6, 30


def histograms(runs: list[Run], drawn: Collection[str]) -> Figure:
    """The totals, and then the keys that were drawn, with the points that have no solution apart."""
    by_group = list(groups(runs, drawn).items())[: len(COLOURS) - 1]
    totals = [(group, totals_of(own)) for group, own in by_group]
    names, keys = list(dict.fromkeys(name for _, own in totals for name in own)), list(drawn)[:MOST_DRAWN]
    figure = Figure("sample", "Histograms of the totals, and of the keys that were drawn.")
    count = int(np.clip(len(by_group[0][1]) ** 0.5, 5, MOST_BINS))
    with panels(figure, len(names) + len(keys), "", "Points", row_height=1.8) as all_axes:
        for axes, name in zip(all_axes, names, strict=False):
            series = [(n, group, own[name]) for n, (group, own) in enumerate(totals) if name in own]
            edges = _edges(np.concatenate([values for _, _, values in series]), count)
            for n, group, values in series:
                axes.hist(values, edges, histtype="step" if len(by_group) > 1 else "bar", color=COLOURS[n], label=group)
            axes.set_xlabel(page().currency.heading(heading_of(name, runs)))
        for axes, key in zip(all_axes[len(names) :], keys, strict=True):
            values = np.array([run.details["sweep"][key] for run in runs])
            edges, unsolved = _edges(values, count), values[[not run.periods for run in runs]]
            axes.hist(values, edges, color="#bbbbbb", label="drawn" if unsolved.size else "")
            if unsolved.size:
                axes.hist(unsolved, edges, color=COLOURS[-1], label="no solution")
            axes.set_xlabel(key if len(key) < 30 else f"...{key[-27:]}")
        for axes in all_axes:
            axes.locator_params(nbins=4)
    return figure


def _edges(values: np.ndarray, count: int) -> list[float]:
    """Values that hardly differ share one bin."""
    margin = 0.0 if np.ptp(values) > 1e-6 * abs(values).max() else 0.01 * abs(values).max() or 1.0
    return list(np.linspace(values.min() - margin, values.max() + margin, count + 1).tolist())
