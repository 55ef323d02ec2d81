"""An operating point or a schedule, with its flows and its marginal prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Phasors

VARIABLES = {
    "vm": "buses",
    "va": "buses",
    "susceptance": "buses",
    "p": "generators",
    "q": "generators",
    "ratio": "branches",
    "shift": "branches",
}
"""The variables that every point has, each with the elements that its columns stand for."""


@dataclass(frozen=True, eq=False)
class Point:
    """An operating point or a schedule. It maps names to arrays with a row per period and a column per element."""

    vm: Array
    va: Array
    susceptance: Array  # of the controlled shunts; zero at other buses
    p: Array
    q: Array
    ratio: Array
    shift: Array
    feature_variables: Mapping[str, Array] = field(default_factory=dict)  # by the name of each group
    segments: Indices | None = None  # which segment each unit is on; by default the cheapest at its output

    @classmethod
    def of(cls, variables: Mapping[str, Array], segments: Indices | None = None) -> "Point":
        feature_variables = {name: values for name, values in variables.items() if name not in VARIABLES}
        return cls(
            **{name: variables[name] for name in VARIABLES}, feature_variables=feature_variables, segments=segments
        )

    @classmethod
    def stacked(cls, points: Sequence["Point"]) -> "Point":
        """Consecutive windows of a schedule as one."""
        chosen = [point.segments for point in points if point.segments is not None]
        variables = {name: np.vstack([point[name] for point in points]) for name in points[0].variables}
        return cls.of(variables, np.vstack(chosen) if chosen else None)

    @property
    def variables(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in VARIABLES} | dict(self.feature_variables)

    def __getitem__(self, name: str) -> Array:
        return getattr(self, name) if name in VARIABLES else self.feature_variables[name]

    def within(self, limits: Mapping[str, Array]) -> "Point":
        """With P and Q clipped to their limits.

        Interior-point solvers relax bounds slightly, and an idle unit should not show -0.0000001 MW.
        """
        return replace(self, p=np.clip(self.p, *limits["p"]), q=np.clip(self.q, *limits["q"]))

    def rows(self, chosen: Indices | list[int]) -> "Point":
        """A copy of these rows."""
        segments = None if self.segments is None else self.segments[chosen]
        return Point.of({name: values[chosen] for name, values in self.variables.items()}, segments)


class Flows(NamedTuple):
    """What enters each branch, by end (from, to), period and branch."""

    power: Phasors
    current: Phasors


@dataclass(frozen=True, eq=False)
class Prices:
    """Locational marginal prices (LMPs) and shadow prices, from the solver's duals, with a row per period."""

    buses: Phasors  # the objective's rise with active (real) and reactive demand
    limits: Mapping[tuple[str, str], Array]  # its fall as a limit is relaxed, by kind of limit and by name
    branches: Array  # its fall as the ratings of each branch rise

    @classmethod
    def stacked(cls, prices: Sequence["Prices"]) -> "Prices":
        limits = {key: np.concatenate([each.limits[key] for each in prices]) for key in prices[0].limits}
        return cls(np.vstack([each.buses for each in prices]), limits, np.vstack([each.branches for each in prices]))

    def rows(self, chosen: Indices) -> "Prices":
        limits = {key: prices[chosen] for key, prices in self.limits.items()}
        return Prices(self.buses[chosen], limits, self.branches[chosen])
