"""A compensated branch loses r l MW and x l Mvar, where l is the square of its current and x lies in its range.

Its flows are not tied to the angles. Only its current limits them, as |S|² ≤ w l at each end.
"""

import numpy as np

from opfstudy.features.series_compensation.data import SeriesCompensation
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import ends
from opfstudy.model.cone.period import Periods


def relax(series: SeriesCompensation, periods: Periods, network: Network) -> list[str]:
    ranges = series.at(network)
    branches, impedances = list(ranges), network.branch_table.column("impedance", complex)[list(ranges)]
    lowest, highest = np.sort(impedances.imag * (1 - ends(ranges.values())), axis=0)
    for period in periods:
        program, (at_from, at_to) = period.program, period.series_flows
        squared_current = program.helpers(np.zeros(len(branches)), period.largest_currents[branches] ** 2)
        losses = (at_from + at_to)[branches]
        program.equal(losses.real, impedances.real * squared_current)
        program.at_least(losses.imag, lowest * squared_current)
        program.at_most(losses.imag, highest * squared_current)
        for power, w in ((at_from, period.products.at_from), (at_to, period.products.at_to)):
            program.squares_at_most([power[branches].real, power[branches].imag], w[branches], squared_current)
    return [series.title]
