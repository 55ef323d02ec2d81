"""V(t) = V(t-1) + hours (inflow + arrivals - discharge - spill), and P = f(V(t), discharge).

Water that travels for several periods is handed from each period to the next, as `in_transit[plant, age]`. So no
constraint looks further back than one period, and one period can stand for all.
"""

from functools import partial

from pyomo.core import ConstraintList, Var

from opfstudy.features.hydro.data import DISCHARGE, GROUPS, SPILL, VOLUME, Hydro, Plant
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock, Priced, SoftBound, Surface, Value
from opfstudy.model.limits import RULE
from opfstudy.model.names import Names
from opfstudy.model.parameters import parameter, point_variables

FIRST_TANGENTS = (2, 5)  # over the volume, and over the discharge
WATER = "water"


def add_variables(hydro: Hydro, block: PeriodBlock, network: Network) -> None:
    numbers = range(len(hydro.plants))
    volume, *_ = (point_variables(block, name, numbers) for name in GROUPS)
    block.soft_bounds += [SoftBound(each, RULE) for each in volume.values()]
    block.in_transit = Var(sorted({(upper, age) for upper, _, lag, _ in _routes(hydro, network) for age in range(lag)}))
    block.helpers.append(block.in_transit)
    for end, name in enumerate(("least_water", "most_water")):
        parameter(block, name, numbers, partial(_from_outside, end))
    parameter(block, "water_scale", [0], lambda problem: 1.0)


def add_constraints(hydro: Hydro, block: PeriodBlock, network: Network) -> None:
    block.cascade = rows = ConstraintList()
    for upper, age in (key for key in block.in_transit if key[1] == 0):
        rows.add(block.in_transit[upper, age] == _release(block, upper))
    for n, g in hydro.units(network).items():
        plant, water = hydro.plants[n], (block.water_volume[n], block.water_discharge[n])
        if plant.output.is_linear or not block.is_master:
            rows.add(block.p[g] - block.running.get(g, 1) * plant.output(*water) == 0)
        elif not network.absent[block.index(), g]:
            _add_planes(block, plant, n, g)


def _add_planes(block: PeriodBlock, plant: Plant, n: int, g: int) -> None:
    """In a master, the output lies between planes. The search adds more above it."""
    ranges, volume, discharge = (plant.volume, plant.discharge), block.water_volume[n], block.water_discharge[n]
    for sign, planes in (
        (1, plant.output.planes_above(ranges, FIRST_TANGENTS)),
        (-1, plant.output.planes_below(ranges)),
    ):
        for constant, (by_volume, by_discharge) in planes:
            block.cascade.add(sign * (block.p[g] - by_volume * volume - by_discharge * discharge) <= sign * constant)
    block.surfaces.append(Surface(g, ((VOLUME, n), (DISCHARGE, n)), partial(plant.output.plane_above, ranges)))


def add_initial_link(hydro: Hydro, block: PeriodBlock, network: Network) -> None:
    _add_balances(hydro, None, block, network)


def add_link(hydro: Hydro, before: PeriodBlock, block: PeriodBlock, network: Network) -> None:
    _add_balances(hydro, before, block, network)


def _add_balances(hydro: Hydro, before: PeriodBlock | None, block: PeriodBlock, network: Network) -> None:
    for upper, age in (key for key in block.in_transit if key[1] > 0):
        block.cascade.add(
            block.in_transit[upper, age] == (0.0 if before is None else before.in_transit[upper, age - 1])
        )
    leaving = [_release(block, n) for n in range(len(hydro.plants))]
    for upper, lower, lag, share in _routes(hydro, network):
        if lag == 0:
            leaving[lower] = leaving[lower] - share * _release(block, upper)
        elif before is not None:
            leaving[lower] = leaving[lower] - share * before.in_transit[upper, lag - 1]
    for n, net_release in enumerate(leaving):
        gained = block.water_volume[n] - (0.0 if before is None else before.water_volume[n])
        row = block.cascade.add(
            (block.least_water[n], gained + network.period_hours * net_release, block.most_water[n])
        )
        block.priced[WATER, str(n)] = Priced(row, block.water_scale[0])


def names(hydro: Hydro, block: PeriodBlock, network: Network) -> Names:
    variables = {"volume": VOLUME, "discharge": DISCHARGE, "spill": SPILL}
    return {
        name: {plant.id: plant.size * block.component(group)[n] for n, plant in enumerate(hydro.plants)}
        for name, group in variables.items()
    }


def _routes(hydro: Hydro, network: Network) -> list[tuple[int, int, int, float]]:
    """Water that arrives after the last period needs none."""
    return [(upper, lower, lag, share) for upper, lower, lag, share in hydro.routes(network) if lag < network.periods]


def _release(block: PeriodBlock, n: int) -> Value:
    return block.water_discharge[n] + block.water_spill[n]


def _from_outside(end: int, problem: Problem) -> Array:
    return Hydro.of(problem.network).from_outside(problem.network)[end]
