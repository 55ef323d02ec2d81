"""A fan chart: how far the output of each kind of unit differs between the outcomes."""

import numpy as np

from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, name_positions, panels
from opfstudy.results.figures.periods import unit_groups
from opfstudy.results.outcomes import in_the_mean, of_outcome
from opfstudy.results.records import Run

MOST_PANELS = 6


def fan(run: Run) -> Figure:
    outcomes, mean = run.details["outcomes"], in_the_mean(run)
    ids, probabilities = mean.columns("generators").labels("id"), [each["probability"] for each in outcomes]
    tables = [of_outcome(run.columns("generators"), each["name"]) for each in outcomes]
    outputs = {
        name: np.array(
            [own.numbers("p_mw")[:, [each in members for each in own.labels("id")]].sum(axis=1) for own in tables]
        )
        for name, members in ((name, {ids[g] for g in units}) for name, units in unit_groups(mean).items())
    }
    shown = sorted(outputs, key=lambda name: -np.ptp(outputs[name], axis=0).sum())[:MOST_PANELS]
    figure = Figure("fan", f"The outputs that differ most between the outcomes: {run.label}.")
    edges = np.arange(run.periods + 1) - 0.5
    with panels(figure, len(shown), "Period", "MW") as all_axes:
        for axes, name in zip(all_axes, shown, strict=True):
            low, high = outputs[name].min(axis=0), outputs[name].max(axis=0)
            axes.stairs(high, edges, baseline=low, fill=True, color="#cfe3f0", label="Range")
            for own in outputs[name]:
                axes.stairs(own, edges, baseline=None, color=COLOURS[5], linewidth=0.5, label="Each outcome")
            axes.stairs(
                probabilities @ outputs[name], edges, baseline=None, color=COLOURS[0], linewidth=1.4, label="Mean"
            )
            axes.set_title(name, loc="left", fontsize=8)
            name_positions(axes, list(range(1, run.periods + 1)))
            axes.locator_params(axis="x", nbins=5)
    return figure
