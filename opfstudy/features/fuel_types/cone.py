"""Fuels in the cone relaxation, which takes each at its least price."""

from opfstudy.features.fuel_types.data import FuelTypes
from opfstudy.grid.network import Network
from opfstudy.model.cone.period import Periods


def relax(fuels: FuelTypes, periods: Periods, network: Network) -> list[str]:
    return ["the prices of fuels by period"] if fuels.with_surcharges(network) else []
