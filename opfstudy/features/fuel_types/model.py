"""A dearer period adds its surcharge times the fuel that is burnt. A start adds its fuel, and that fuel's emission."""

from functools import partial

import numpy as np

from opfstudy.features.fuel_types.data import FuelTypes
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import STARTS
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.segments import FUEL_USE
from opfstudy.model.block import PeriodBlock, Value
from opfstudy.model.parameters import parameter
from opfstudy.model.rates import rates


def add_variables(fuels: FuelTypes, block: PeriodBlock, network: Network) -> None:
    if units := fuels.with_surcharges(network):
        parameter(block, "fuel_surcharge", units, _surcharges)
    block.added_rates.append(partial(_added_rates, fuels, block, network))


def _added_rates(fuels: FuelTypes, block: PeriodBlock, network: Network, quantity: str) -> dict[int, Value]:
    if quantity == "cost":
        units = fuels.with_surcharges(network)
        return {g: block.fuel_surcharge[g] * rates(block, network, FUEL_USE)[g] for g in units}
    starts = dict(zip(network.committable, block.rates.get(STARTS, ()), strict=True))
    return {g: amount * starts[g] for g, amount in fuels.per_start(quantity, network).items()}


def _surcharges(problem: Problem) -> Array:
    return np.transpose(list(FuelTypes.of(problem.network).with_surcharges(problem.network).values()))
