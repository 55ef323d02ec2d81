"""Outages that a compiled model of the intact network can take by a change of its parameters."""

from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.ranges import Range
from opfstudy.model.terms.opened_branches.data import OpenedBranches


def only_opens(outage: Outage, intact: Network, post_outage: Network) -> bool:
    """Whether opening the lost branches and holding the lost units at zero is all that the outage does."""
    if outage.circuits or outage.units & intact.not_aggregatable:
        return False
    return len(post_outage.buses) == len(intact.buses) and post_outage.island_of.max() == intact.island_of.max()


def opened(outage: Outage, intact: Network) -> Network:
    """The network with every element in its place, but the lost ones idle."""
    nothing = Range.point(0.0)
    units = (
        replace(unit, p=nothing, q=nothing, held_voltage=None) if g in outage.units else unit
        for g, unit in enumerate(intact.generators)
    )
    return replace(intact, generators=tuple(units)).with_feature(OpenedBranches(outage.branches))
