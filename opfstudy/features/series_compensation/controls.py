"""`compensation[BRANCH]` in a control vector."""

from opfstudy.features.series_compensation.data import SeriesCompensation
from opfstudy.grid.control_variables import ControlGroup
from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.network import Network


def control_groups(series: SeriesCompensation, network: Network) -> list[ControlGroup]:
    return [ControlGroup.of_branches(COMPENSATION, "Compensation {}", COMPENSATION, network, list(series.at(network)))]
