"""A variable for each compensated branch, which `model.branches` puts into its series admittance."""

from opfstudy.features.series_compensation.data import SeriesCompensation
from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.names import Names
from opfstudy.model.parameters import point_variables


def add_variables(series: SeriesCompensation, block: PeriodBlock, network: Network) -> None:
    for k, compensation in point_variables(block, COMPENSATION, series.at(network)).items():
        block.reactances[k] = network.branches[k].impedance.imag * (1 - compensation)


def names(series: SeriesCompensation, block: PeriodBlock, network: Network) -> Names:
    return {COMPENSATION: {network.branches[k].id: each for k, each in block.component(COMPENSATION).items()}}
