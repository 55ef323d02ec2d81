"""Spinning reserves in the cone relaxation."""

from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.network import Network
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.period import Periods


def relax(reserves: Reserves, periods: Periods, network: Network) -> list[str]:
    spinning = reserves.spinning(network)
    for period in periods:
        outputs = Affine.stacked([period.p[units].total() for units in spinning.holders])
        period.program.at_most(outputs, spinning.capacity[period.row] - spinning.least[period.row])
    return []
