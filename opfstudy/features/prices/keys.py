"""The series `price`."""

from dataclasses import replace

from opfstudy.features.prices.data import Price, UnitPrices
from opfstudy.grid.curves import Smooth
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import SeriesColumn, Sets
from opfstudy.schema.curves import Cost
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import Section


class PriceKeys(RowKeys):
    within = "generators"

    cost: Cost | None = None

    def applied(self, network: Network, position: int) -> Network:
        """A new cost ends the prices of the case beneath."""
        prices, unit = network.feature(UnitPrices), network.generators[position].id
        if not (self.cost and prices):
            return network
        others = {other: price for other, price in prices.by_unit.items() if other != unit}
        return network.replacing(UnitPrices, prices.with_only(others))


def _with_price(network: Network, column: SeriesColumn) -> Network:
    """The price replaces the linear term of the unit's cost, and its other terms stay."""
    g = column.unit(network)
    units, prices = list(network.generators), column.values * network.base_mva
    curve = units[g].cost or Smooth((0.0,))
    if not isinstance(curve, Smooth):
        raise column.place.error(f"{units[g]} has several prices, so a series cannot set one; give it a linear cost")
    constant, _, *higher = (*curve.coefficients, 0.0, 0.0)[: max(len(curve.coefficients), 2)]
    units[g] = replace(units[g], cost=replace(curve, coefficients=(constant, float(prices.mean()), *higher)))
    price = Price(tuple((prices - prices.mean()).tolist()))
    return replace(network, generators=tuple(units)).with_feature(UnitPrices.of(network).with_unit(units[g].id, price))


SERIES = (Sets("price", _with_price, is_price=True),)


def completed(network: Network, file: Section) -> Network:
    for g, price in UnitPrices.of(network).at(network).items():
        unit, costs = network.generators[g], (segment.cost for segment in network.unit_curves[g].segments)
        if len(price.above_mean) != network.periods:
            cause = f"has {network.periods} periods, but the price of {unit} has {len(price.above_mean)}"
            raise file.error("demand", cause)
        if any(_polynomial(cost) != _polynomial(unit.cost) for cost in costs):
            raise file.error("series", f"{unit} has several fuels or offers, so a series cannot set one price")
    return network


def _polynomial(cost: object) -> tuple[float, ...] | None:
    return cost.coefficients if isinstance(cost, Smooth) else None
