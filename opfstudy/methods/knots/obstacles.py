"""Which studies have a mixed-integer linear program."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.knots.parts import parts_of

_BEYOND_IT = (Need.NONLINEAR, Need.DISCRETE, Need.SWITCHING, Need.ONE_WAY)


def obstacles(network: Network, quantities: set[str]) -> Iterator[str]:
    """Why a network has no such program, with these quantities in the objective. Each completes "The solver ..."."""
    if network.formulation == "ac":
        yield "needs the formulation 'dc' or 'balance', not 'ac'"
    if not network.feature(ZonesAndFuels):
        yield "is for zones, fuels, valve points and non-convex offers, and this study has none"
    for feature in network.features:
        if not (isinstance(feature, ZonesAndFuels) or feature.limited_quantities()):
            needs = (each.need for each in feature.requirements(network))
            yield from (f"cannot honour {feature.title}" for need in needs if need in _BEYOND_IT)
    quantities = quantities | network.limited_quantities
    if formula := network.unit_losses:
        if np.linalg.eigvalsh(formula.matrix).min() < -1e-12:
            yield "needs a convex loss formula, and this matrix has a negative eigenvalue"
        if "losses" in quantities:
            yield "takes a loss formula only in the balance, and not as an objective"
    names = (quantities & {"cost", *network.pollutants}).union(network.pollutants if "emission" in quantities else ())
    for unit, curves in zip(network.generators, network.unit_curves, strict=True):
        if curves.discrete or formula or not all(curves.is_polynomial(name, degree=1) for name in names):
            if not np.isfinite(curves.ranges).all():
                yield f"needs a finite range of output for {unit}"
            elif not all(parts_of(segment, name) for segment in curves.segments for name in names):
                yield f"needs curves that bend one way between their kinks, and {unit} has another"
