"""The continuous relaxation of a network's discrete choices."""

from dataclasses import replace

from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.model.terms.directions.data import with_relaxed_directions


def relaxed_choices(network: Network) -> Network:
    """Relax the binaries of commitment and of flow direction to fractions. Segments stay."""
    return with_relaxed_directions(network.with_features(feature.relaxed() for feature in network.features))


def without_choices(network: Network) -> Network:
    """Relax every discrete choice. A unit that is partly on lies on no segment, so those go too."""
    return relaxed_choices(_with_ranges_for_segments(network) if network.discrete else network)


def _with_ranges_for_segments(network: Network) -> Network:
    """Each unit from its lowest segment to its highest, with no costs, and each stepped control free.

    Limits on emission go, since fuels differ in what they emit.
    """
    units = []
    for unit, curves in zip(network.generators, network.unit_curves, strict=True):
        hull = Range(float(curves.ranges.min()), curves.capacity) if curves.discrete else unit.p
        units.append(replace(unit, p=hull, cost=None))
    features = network.without_quantity_limits().features
    continuous = network.with_features(each for each in features if Need.DISCRETE not in each.always_needs)
    return replace(continuous, generators=tuple(units))
