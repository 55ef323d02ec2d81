"""`on[UNIT]` in a control vector."""

from dataclasses import replace

import numpy as np

from opfstudy.features.commitment.data import Commitment
from opfstudy.grid.control_variables import ControlGroup
from opfstudy.grid.feature import ON
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point


def control_groups(commitment: Commitment, network: Network) -> list[ControlGroup]:
    ids = [network.generators[g].id for g in network.committable]
    limits = np.repeat([[0.0], [1.0]], len(ids), axis=1)
    return [ControlGroup(ON, "On, unit {}", ON, list(range(len(ids))), ids, limits=limits, has_default=True)]


def with_decisions(commitment: Commitment, network: Network, point: Point) -> Point:
    """Unless it is said, a unit is on where it has an output, or must run."""
    must_run, _ = network.variable_groups[ON].limits
    by_output = np.maximum(point.p[:, list(network.committable)] > 0, must_run)
    on = np.where(np.isnan(point[ON]), by_output, point[ON])
    return replace(point, feature_variables={**point.feature_variables, ON: on})
