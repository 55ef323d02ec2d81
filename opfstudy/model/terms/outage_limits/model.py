"""low - insecurity ≤ Σ weight · flow + Σ weight · output ≤ high + insecurity."""

from pyomo.core import quicksum

from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock, RatingRow
from opfstudy.model.build import active_flows
from opfstudy.model.limits import FLOW, limit_rows
from opfstudy.model.parameters import parameter, point_variables
from opfstudy.model.terms.outage_limits.data import INSECURITY, OutageLimits


def add_variables(feature: OutageLimits, block: PeriodBlock, network: Network) -> None:
    block.rates[INSECURITY] = [quicksum(point_variables(block, INSECURITY, range(len(feature.outages))).values())]


def add_constraints(feature: OutageLimits, block: PeriodBlock, network: Network) -> None:
    numbers, column = range(len(feature.rows)), {outage: n for n, outage in enumerate(feature.outages)}
    low = parameter(block, "least_after_outage", numbers, lambda problem: OutageLimits.of(problem.network).limits[0])
    high = parameter(block, "most_after_outage", numbers, lambda problem: OutageLimits.of(problem.network).limits[1])
    rows = limit_rows(block, "outage_limits", FLOW)
    for n, row in enumerate(feature.rows):
        value = quicksum(weight * active_flows(block, network, k)[0] for k, weight in row.flows)
        value += quicksum(weight * block.p[g] for g, weight in row.outputs)
        slack = block.insecurity[column[row.outage]]
        if row.committable is None:
            both = rows.add((low[n], value + slack, None)), rows.add((None, value - slack, high[n]))
            block.rating_rows += [RatingRow(row.limit, each) for each in both if row.limit < len(network.branches)]
        else:
            rows.add(value + slack - low[n] * block.running[row.committable] >= 0)
            rows.add(value - slack - high[n] * block.running[row.committable] <= 0)
