"""A network whose choices a continuous solver may make."""

from opfstudy.grid.network import Network
from opfstudy.model.terms.directions.data import with_open_ways


def relaxed_choices(network: Network) -> Network:
    """A unit may be partly on, and a store or a DC line may split a period between its ways. Segments stay."""
    return with_open_ways(network.with_features(feature.relaxed() for feature in network.features))
