"""Which studies the program can hold."""

from collections.abc import Iterator

from opfstudy.grid.curves import Smooth
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network


def obstacles(network: Network, quantities: set[str]) -> Iterator[str]:
    """Each completes "Unit commitment ..." or "Expansion ..."."""
    for feature in network.features:
        if Need.DISCRETE in feature.always_needs:
            yield f"cannot be combined with {feature.title}"
    for name in sorted(quantities & {"losses", "reactive"}):
        yield f"weighs costs and emissions, and cannot minimise '{name}'"
    for name in sorted(quantities | network.limited_quantities):
        for unit, own in zip(network.generators, network.unit_curves, strict=True):
            segment = own.segments[0]
            if any(isinstance(curve, Smooth) and curve.bends_down(*segment.p) for curve in segment.curves(name)):
                yield f"needs convex curves, and the {name} of {unit} bends down"
