"""A sweep's objective against its swept keys."""

from collections import defaultdict
from typing import Any

import numpy as np

from opfstudy.report.sweep_table import has_several_runs_per_point, swept_keys
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing, name_positions
from opfstudy.results.layouts.totals import amount, amount_heading, is_schedule
from opfstudy.results.records import Run
from opfstudy.results.table import spelled

MOST_LINES = 500
_LABELS = ("bus", "id", "circuit", "area", "flows_to")
MOST_MARKERS = 60  # on one line


def sweep_curves(runs: list[Run], quantity: str) -> Figure:
    """A quantity against one swept key, with a line for each combination of the other keys' values."""
    x_key = _x_key(runs)
    values = _swept_values(runs, x_key)
    numeric = _is_a_scale(x_key, values)
    x_of = values if numeric else {spelling: n for n, spelling in enumerate(values)}
    name_runs = has_several_runs_per_point(runs)
    scheduled = is_schedule(runs)
    lines: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for run in runs:
        x = x_of[spelled(run.details["sweep"].get(x_key))]
        total = amount(run, quantity, scheduled) if run.answered else None
        lines[_line_label(run, x_key, name_runs)].append((x, np.nan if total is None else total))
    figure = Figure("sweep", "The sweep. A point with no solution leaves a gap.")
    unit = next((run.details["emission_unit"] for run in runs if run.answered), "")
    with drawing(figure, x_key, amount_heading(quantity, unit, scheduled)) as axes:
        for n, (label, points) in enumerate(list(lines.items())[:MOST_LINES]):
            xs, ys = zip(*sorted(points), strict=True)
            style = _line_style(numeric, len(points))
            if len(lines) <= len(COLOURS):
                axes.plot(xs, ys, style, color=COLOURS[n], label=label, alpha=1)
            else:
                axes.plot(xs, ys, style, color=COLOURS[0], alpha=0.4)
        if not numeric:
            name_positions(axes, list(values))
    return figure


def _x_key(runs: list[Run]) -> str:
    """The swept key with the most values. A numeric key that varies is preferred to any other."""

    def preference(key: str) -> tuple[bool, int]:
        values = _swept_values(runs, key)
        return _is_a_scale(key, values) and len(values) > 1, len(values)

    return max(swept_keys(runs), key=preference)


def _swept_values(runs: list[Run], key: str) -> dict[str, Any]:
    """The distinct values of a swept key, by their spelling."""
    values = [run.details["sweep"].get(key) for run in runs]
    return {spelled(value): value for value in values}


def _is_a_scale(key: str, values: dict[str, Any]) -> bool:
    """A number that names a bus or another element is none."""
    return key.rpartition(".")[2] not in _LABELS and all(
        type(value) in (int, float) for value in values.values()
    )  # `isinstance` would accept a bool


def _line_label(run: Run, x_key: str, name_run: bool) -> str:
    words = [f"{key}={spelled(value)}" for key, value in run.details["sweep"].items() if key != x_key]
    if name_run:
        words.append(run.details["run"])
    return " ".join(words).strip()


def _line_style(numeric: bool, point_count: int) -> str:
    if not numeric:
        return "o"
    return "-o" if point_count <= MOST_MARKERS else "-"
