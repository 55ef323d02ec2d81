"""First-stage decisions, which are made before an outcome is known: who is on, and what is built.

A feature that has some marks them in its `VariableGroup`, and has `held(feature, network, decisions)` in `early.py`.
"""

from collections.abc import Mapping
from dataclasses import replace

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import BUILT, Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem

Decisions = Mapping[str, Array]
"""By variable group, period and element. NaN leaves one open."""


def held(network: Network, decisions: Decisions) -> Network:
    for feature in network.features:
        if own := feature.function("early", "held"):
            network = own(feature, network, decisions)
    return network


def as_built(problem: Problem, point: Point) -> Problem:
    """The problem on the network that has the sizes of this point."""
    if Need.SIZES not in problem.network.needs:
        return problem
    return replace(problem, network=held(problem.network, {BUILT: point[BUILT]}))
