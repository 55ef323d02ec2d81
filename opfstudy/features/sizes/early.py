"""The sizes, once they are decided."""

from dataclasses import replace
from math import isnan

from opfstudy.features.sizes.data import Sizes
from opfstudy.features.sizes.resizing import resized
from opfstudy.grid.early import Decisions
from opfstudy.grid.feature import BUILT
from opfstudy.grid.network import Network


def held(sizes: Sizes, network: Network, decisions: Decisions) -> Network:
    """The network as built. It keeps its angle references, so that its points stay points."""
    if BUILT not in decisions or not sizes.are_open:
        return network
    amounts = [
        size.added if size.is_held or isnan(built) else max(built, 0.0)
        for size, built in zip(sizes.sizes, decisions[BUILT][0].tolist(), strict=True)
    ]
    built, references = resized(network, amounts), network.reference_angles
    decided = tuple(replace(size, is_held=True) for size in Sizes.of(built).sizes)
    built = built.with_feature(replace(sizes, sizes=decided))
    vars(built)["reference_angles"] = references
    return built.sharing(network, ("demand", "net_demand", "island_of"))
