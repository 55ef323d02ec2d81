"""Example 3.1: the swarm on a function of two variables. That is no power system, so no study can state it."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.point import VARIABLES, Point
from opfstudy.methods.base import SwarmSettings
from opfstudy.methods.published.swarm.flight import Flight
from opfstudy.methods.published.swarm.space import Scored, Space
from opfstudy.report.published.base import Exhibit
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing
from opfstudy.results.records import Run
from opfstudy.results.table import Cell, Fixed, Table

BOUND = 5.0  # of both variables, either way (equation 3.7)
SETTINGS = SwarmSettings(iterations=100, trials=100)  # the thesis states no others, so they are our defaults
STARTS = ((0, 0), (5, 5), (-5, -5), (2.5, -2.5), (-2.5, 2.5), (-3.5, 3.5))  # of the local solvers in Table 3.2


def function(x1: Array, x2: Array) -> Array:
    """Equation 3.6."""
    return x1 - x2 - 5 * np.sin(2 * x1 + x2) - np.cos(3 * x1 - x2) + np.sin(x1 - x2) - np.cos(x1 + x2)


class _Square(Space):
    """The example's search space. It keeps each iteration's positions."""

    def __init__(self) -> None:
        self.low, self.high = np.full(2, -BOUND), np.full(2, BOUND)
        self.visited: list[Array] = []

    def drawn(self, count: int, random: np.random.Generator) -> Array:
        return random.uniform(self.low, self.high, (count, 2))

    def scored(self, positions: Array, near: Point | None = None) -> Scored:
        self.visited.append(positions.copy())
        no_network: dict[str, Any] = dict.fromkeys(VARIABLES, np.empty((len(positions), 0)))
        return Scored(
            positions=positions,
            objective=function(*positions.T),
            violation=np.zeros(len(positions)),
            points=Point(**no_network),
        )


class _ExampleTrial(NamedTuple):
    objective: float
    visited: Array  # by iteration, particle and variable

    @property
    def best_position(self) -> Array:
        positions = self.visited.reshape(-1, 2)
        return positions[function(*positions.T).argmin()]


def _trial(number: int) -> _ExampleTrial:
    square = _Square()
    flight = Flight(square, SETTINGS, seed=(0, number), known=[])
    for _ in range(SETTINGS.iterations):
        flight.step()
    return _ExampleTrial(flight.objective, np.array(square.visited))


def example_trials(runs: list[Run]) -> Table:
    """The best point and the statistics of the trials (Table 3.1)."""
    trials = [_trial(number) for number in range(SETTINGS.trials)]
    values = [trial.objective for trial in trials]
    best = min(trials, key=lambda trial: trial.objective)
    row = [Fixed(value, 4) for value in (*best.best_position, fmean(values), min(values), max(values))]
    return Table("example_trials", "The swarm's trials", ["x1", "x2", "Mean", "Best", "Worst"], [row])


def example_methods(runs: list[Run]) -> Table:
    """SciPy's SQP from each of the thesis's starts, and the swarm's first trial (Table 3.2)."""
    from scipy.optimize import minimize  # slow to import

    def row(method: str, start: str, position: Array) -> list[Cell]:
        return [method, start, *(Fixed(float(value), 5) for value in (*position, function(*position)))]

    rows = []
    for x1, x2 in STARTS:
        found = minimize(lambda x: function(*x), (x1, x2), method="SLSQP", bounds=[(-BOUND, BOUND)] * 2, tol=1e-12)
        rows.append(row("SQP", f"{x1:g}, {x2:g}", found.x))
    rows.append(row("Swarm", "random", _trial(0).best_position))
    return Table("example_methods", "Where each method ends", ["Method", "Start", "x1", "x2", "Objective"], rows)


def _sampled(low: Array, high: Array) -> tuple[Array, Array, Array]:
    x1, x2 = np.meshgrid(*np.linspace(low, high, 70).T)
    return x1, x2, function(x1, x2)


def example_function(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    figure, square = Figure("example_function", "The deepest of its many valleys lies at the top left."), _Square()
    with drawing(figure, "x1", "x2") as axes:
        filled = axes.contourf(*_sampled(square.low, square.high), levels=12)
        axes.figure.colorbar(filled, label="Objective")
    return figure


def example_particles(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    """The first trial at an `iteration`. With `close_up`, only the part of the square that holds its particles."""
    figure, square = Figure("example_particles", "The first trial, over the function's contours."), _Square()
    positions = _trial(0).visited[options["iteration"]]
    low, high = square.low, square.high
    if options.get("close_up"):
        margin = 0.1 * np.ptp(positions, axis=0)
        low, high = positions.min(axis=0) - margin, positions.max(axis=0) + margin
    with drawing(figure, "x1", "x2") as axes:
        axes.contour(*_sampled(low, high), levels=7, colors="#bbbbbb", linewidths=0.5, linestyles="solid")
        axes.plot(*positions.T, "o", color=COLOURS[1], markeredgecolor="white", markersize=6, clip_on=False)
        axes.grid(visible=False)
    return figure
