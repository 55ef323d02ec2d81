"""Outages that a compiled model of the whole network can be tuned to."""

from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.ranges import Range
from opfstudy.model.terms.opened_branches.data import OpenedBranches


def only_opens(outage: Outage, whole: Network, rest: Network) -> bool:
    """Whether opening the lost branches and holding the lost units at zero is all that the outage does."""
    if outage.circuits or outage.units & whole.not_aggregatable:
        return False
    return len(rest.buses) == len(whole.buses) and rest.island_of.max() == whole.island_of.max()


def opened(outage: Outage, whole: Network) -> Network:
    """The network with every element in its place, but the lost ones idle."""
    nothing = Range.point(0.0)
    units = (
        replace(unit, p=nothing, q=nothing, held_voltage=None) if g in outage.units else unit
        for g, unit in enumerate(whole.generators)
    )
    return replace(whole, generators=tuple(units)).with_feature(OpenedBranches(outage.branches))
