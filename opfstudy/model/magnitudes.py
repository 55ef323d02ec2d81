"""Branch limits on magnitudes instead of squares, as Ali (1990) linearises them for successive LP (SLP)."""

from math import inf

from pyomo.core import ConcreteModel, ConstraintList, sqrt

from opfstudy.grid.network import Network

TINY = 1e-20  # keeps the slope of a magnitude finite where nothing flows


def limit_magnitudes(model: ConcreteModel, network: Network, *, both_ends: bool, zero_floor: bool) -> None:
    """Replace the squared limits by limits on the magnitudes, whose tangents differ.

    A tangent of a loss or a magnitude can fall below zero, which equations 3.43 and 3.49 forbid.
    """
    floor = 0 if zero_floor else None
    for block in model.period.values():
        block.flow_limits.deactivate()
        block.magnitudes = limits = ConstraintList()
        for branch, pair in zip(network.branches, block.flows, strict=True):
            if branch.max_loss < inf:
                limits.add((floor, pair[0].p + pair[1].p, branch.max_loss))
            rated = pair if both_ends else pair[:1]
            for (bus, p, _, squared), current in zip(rated, branch.max_current, strict=False):
                apparent = sqrt(squared + TINY)
                if branch.max_active < inf:
                    limits.add((-branch.max_active, p, branch.max_active))
                if branch.max_apparent < inf:
                    limits.add((floor, apparent, branch.max_apparent))
                if current < inf:
                    limits.add((floor, apparent / block.vm[bus], current))
