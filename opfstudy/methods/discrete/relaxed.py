"""A network whose choices a continuous solver may make."""

from dataclasses import replace

from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.model.terms.directions.data import with_relaxed_directions


def relaxed_choices(network: Network) -> Network:
    """A unit may be partly on, and a store or a DC line may split a period between its ways. Segments stay."""
    return with_relaxed_directions(network.with_features(feature.relaxed() for feature in network.features))


def without_choices(network: Network) -> Network:
    """A unit that is partly on lies on no segment, so those go too."""
    return relaxed_choices(_with_ranges_for_segments(network) if network.discrete else network)


def _with_ranges_for_segments(network: Network) -> Network:
    """Each unit from its lowest segment to its highest, with no costs, and each stepped control free.

    Limits on emission go, since fuels differ in what they emit.
    """
    units = []
    for unit, curves in zip(network.generators, network.unit_curves, strict=True):
        reach = Range(float(curves.ranges.min()), curves.capacity) if curves.discrete else unit.p
        units.append(replace(unit, p=reach, cost=None))
    features = network.without_quantity_limits().features
    continuous = network.with_features(each for each in features if Need.DISCRETE not in each.always_needs)
    return replace(continuous, generators=tuple(units))
