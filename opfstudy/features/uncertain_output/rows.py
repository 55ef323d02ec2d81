"""The expected shortfall and surplus of each unit, and what they cost."""

import numpy as np

from opfstudy.features.uncertain_output.data import UncertainOutput
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.running import while_running

UNIT_COLUMNS = ("expected_shortfall_mw", "expected_surplus_mw")
TOTALS = (("shortfall_cost", "Shortfall cost"), ("surplus_cost", "Surplus cost"))


def _means(uncertain: UncertainOutput, network: Network, point: Point) -> Array:
    """The shortfall and the surplus, by period and unit. They are NaN for the other units."""
    means = np.full((2, *point.p.shape), np.nan)
    for g, expected in uncertain.at(network).items():
        means[:, :, g] = expected.shortfall(point.p[:, g]), expected.surplus(point.p[:, g])
    return np.where(np.isnan(means), np.nan, while_running(means, network, point))


def unit_columns(uncertain: UncertainOutput, network: Network, point: Point) -> dict[str, Array]:
    return dict(zip(UNIT_COLUMNS, network.base_mva * _means(uncertain, network, point), strict=True))


def totals(uncertain: UncertainOutput, network: Network, point: Point) -> dict[str, float]:
    shortfall, surplus = network.period_hours * _means(uncertain, network, point).sum(axis=1)
    by_unit = uncertain.at(network).items()
    return {
        "shortfall_cost": float(sum(own.shortfall_price * shortfall[g] for g, own in by_unit)),
        "surplus_cost": float(sum(own.surplus_price * surplus[g] for g, own in by_unit)),
    }
