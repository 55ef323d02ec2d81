"""What each run changes of the energy by kind of unit, and the compromises of several studies in one figure."""

from collections.abc import Iterator

import numpy as np

from opfstudy.report.differences_by_run import RunsByStudy
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing
from opfstudy.results.layouts.listing import heading
from opfstudy.results.layouts.production import by_kind, by_unit_name
from opfstudy.results.records import Run

MOST_KINDS = 10


def energy_changes(runs: list[Run]) -> Iterator[Figure]:
    """By unit, if all are of one kind."""
    records, what = (by_kind, "kind of unit") if len(by_kind(runs[0])) > 1 else (by_unit_name, "unit")
    first, *others = ({row["name"]: row["mwh"] for row in records(run)} for run in runs[: len(COLOURS) + 1])
    kinds = list(dict.fromkeys(kind for own in (first, *others) for kind in own))
    if len(kinds) < 2 or not (first and others and all(others)):
        return
    changes = np.array([[own.get(kind, 0.0) - first.get(kind, 0.0) for kind in kinds] for own in others])
    shown = np.sort(np.argsort(-abs(changes).max(axis=0), kind="stable")[:MOST_KINDS])
    which = f" of {runs[1].label}" if len(others) == 1 else ""
    figure = Figure("differences", f"The change in energy{which} against {runs[0].label}, by {what}.")
    with drawing(figure, "Change in energy (MWh)", "") as axes:
        height = 0.8 / len(others)
        for n, (run, own) in enumerate(zip(runs[1:], changes, strict=False)):
            axes.barh(
                np.arange(len(shown)) - 0.4 + (n + 0.5) * height, own[shown], height, color=COLOURS[n], label=run.label
            )
        axes.set_yticks(range(len(shown)), [kinds[n] for n in shown])
        axes.axvline(0, color="black", linewidth=0.7)
        axes.invert_yaxis()
        axes.grid(visible=False, axis="y")
    yield figure


def fronts(studies: RunsByStudy) -> Iterator[Figure]:
    """Cost against emission, where studies have several runs that give both."""
    points = {
        name: sorted((run.emission, run.cost) for run in runs if run.emission is not None and run.cost is not None)
        for name, runs in studies.items()
    }
    if len(points := {name: own for name, own in points.items() if len(own) > 1}) < 2:
        return
    figure, unit = (
        Figure("fronts", "Cost against emission in the runs of each study."),
        next(iter(studies.values()))[0].details.get("emission_unit", ""),
    )
    with drawing(figure, heading("emission", unit), "Cost") as axes:
        for (name, own), colour in zip(points.items(), COLOURS, strict=False):
            axes.plot(*zip(*own, strict=True), "o", color=colour, label=name)
    yield figure
