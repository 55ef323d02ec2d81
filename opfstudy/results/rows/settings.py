"""settings.csv: the value of each control, with its limits."""

import numpy as np

from opfstudy.grid.control_variables import ControlVariables
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.results.columns import Columns

MOST_PERIODS = 168  # the other tables hold the same, and a longer schedule should not be written twice


def settings_table(problem: Problem, point: Point) -> Columns:
    """The controls that can move, and the slacks' outputs, which follow from them."""
    controls = ControlVariables(problem)
    shown = np.flatnonzero(controls.can_move | controls.is_dependent)
    names, titles = controls.names, controls.titles
    labels = Columns.of_lists(
        control=[names[n] for n in shown],
        title=[titles[n] for n in shown],
        is_dependent=controls.is_dependent[shown].tolist(),
    )
    low, high = controls.ranges[:, :, shown]
    return Columns.of(
        problem.network.periods, labels, {"value": controls.values(point)[:, shown], "min": low, "max": high}
    )
