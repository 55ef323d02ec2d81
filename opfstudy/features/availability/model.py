"""minimum(t) ≤ P(t) ≤ available(t).

These are the bounds of P, which come from `Problem.limits`. Only a unit with several segments needs rows as well, since
the search among its segments sets the bounds itself.
"""

import numpy as np
from pyomo.core import Constraint

from opfstudy.features.availability.data import Availability
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import FREE
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter


def add_constraints(availability: Availability, block: PeriodBlock, network: Network) -> None:
    units = [g for g in availability.at(network) if network.unit_curves[g].discrete]
    if not units:
        return

    def limits(problem: Problem) -> Array:
        """Bounds alone hold a unit that may be off."""
        is_on = problem.network.unit_schedule.surely_on[:, units]
        return np.where(is_on, problem.limits["p"][:, :, units], np.reshape(FREE, (2, 1, 1)))

    minimum = parameter(block, "least_output", units, lambda problem: limits(problem)[0])
    available = parameter(block, "available_output", units, lambda problem: limits(problem)[1])
    block.availability = Constraint(units, rule=lambda _, g: (minimum[g], block.p[g], available[g]))
