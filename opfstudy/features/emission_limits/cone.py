"""Emission limits in the cone relaxation."""

from math import inf

from opfstudy.features.emission_limits.data import EmissionLimits
from opfstudy.grid.network import Network
from opfstudy.grid.totals import magnitude
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.period import Periods


def relax(feature: EmissionLimits, periods: Periods, network: Network) -> list[str]:
    """Each row is divided by its limit, so that tons and kilograms solve alike."""
    for period, by_limit in zip(periods, feature.most(network), strict=True):
        for limit, most in zip(feature.limits, by_limit, strict=True):
            if most < inf:
                emitted = period.rates(limit.quantity)[network.units_in(limit.buses)].total()
                period.program.at_most((emitted - most) * (1 / magnitude(most)), 0.0)
    for n, most in feature.caps.items():
        units, quantity = network.units_in(feature.limits[n].buses), feature.limits[n].quantity
        total = Affine.stacked([period.rates(quantity)[units].total() for period in periods]).total()
        periods[0].program.at_most((network.period_hours * total - most) * (1 / magnitude(most)), 0.0)
    return []
