"""The network's own check reads the schedule of the branches."""

from opfstudy.features.branch_schedules.data import BranchSchedules
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals


def residuals(schedules: BranchSchedules, network: Network, point: Point) -> list[Residuals]:
    return []
