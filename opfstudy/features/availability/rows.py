"""What each unit had available, and what was curtailed of that."""

import numpy as np

from opfstudy.features.availability.data import Availability
from opfstudy.features.tables import Plot, Row
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.running import while_running

UNIT_COLUMNS = ("available_mw", "curtailed_mw")
TOTALS = (("curtailed_mwh", "Curtailed (MWh)"),)
PLOTS = (Plot("curtailment", "Curtailment", table="generators", column="curtailed_mw", unit="MW", is_stacked=True),)


def unit_columns(availability: Availability, network: Network, point: Point) -> dict[str, Array]:
    """A unit with no availability of its own has its maximum, and nothing of it counts as curtailed."""
    available, base = network.ranges_when_on[1], network.base_mva
    return {"available_mw": available * base, "curtailed_mw": _curtailed(availability, network, point) * base}


def totals(availability: Availability, network: Network, point: Point) -> Row:
    if not any(own.can_be_curtailed or own.least for own in availability.by_unit.values()):
        return {}
    curtailed = _curtailed(availability, network, point).sum()
    return {"curtailed_mwh": float(curtailed * network.base_mva * network.period_hours)}


def _curtailed(availability: Availability, network: Network, point: Point) -> Array:
    units = [g for g, own in availability.at(network).items() if own.can_be_curtailed]
    curtailed = np.zeros_like(point.p)
    curtailed[:, units] = (network.ranges_when_on[1][:, units] - point.p[:, units]).clip(0)
    return while_running(curtailed, network, point)
