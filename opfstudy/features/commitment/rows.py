"""Which units are on, and what the starts and stops cost."""

import numpy as np

from opfstudy.features.commitment.data import Commitment
from opfstudy.features.tables import Plot, Row
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.running import running

UNIT_COLUMNS = ("on", "startup_cost", "shutdown_cost")
TOTALS = (("starts", "Starts"), ("startup_cost", "Start-up cost"), ("shutdown_cost", "Shut-down cost"))
PLOTS = (
    Plot("commitment", "Units that are on", table="generators", column="on", unit="", element="unit", is_flag=True),
)


def unit_columns(commitment: Commitment, network: Network, point: Point) -> dict[str, Array]:
    """Both costs are a part of the column `cost` too."""
    to_start, to_stop = np.zeros_like(point.p), np.zeros_like(point.p)
    for g, rules, _, changes in commitment.schedules(network, point):
        to_start[:, g], to_stop[:, g] = (
            rules.paid_to_start(changes, network.period_hours),
            rules.stop_cost * changes.stops,
        )
    return {"on": running(network, point).astype(int), "startup_cost": to_start, "shutdown_cost": to_stop}


def totals(commitment: Commitment, network: Network, point: Point) -> Row:
    columns = unit_columns(commitment, network, point)
    starts = sum(int(changes.starts.sum()) for *_, changes in commitment.schedules(network, point))
    return {"starts": starts, **{name: float(columns[name].sum()) for name in ("startup_cost", "shutdown_cost")}}
