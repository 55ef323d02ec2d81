"""A cascade in one window of a rolling horizon.

A window starts with the volumes, and the water under way, that the windows before it have left. Left to itself it would
empty every reservoir. So it ends on a guide curve, from which the rest of the horizon can keep the limits on water.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import inf

import numpy as np
from scipy.sparse import block_array, coo_array, eye_array, kron

from opfstudy.features.hydro.data import DISCHARGE, GROUPS, SPILL, VOLUME, Hydro, Plant
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network, Window
from opfstudy.grid.ranges import FREE, Range

BISECTIONS = 60
SPILL_WEIGHT = 1e3  # against an uneven discharge


def plants_in(hydro: Hydro, window: Window) -> tuple[Plant, ...]:
    plants = [replace(plant, inflow=window.cut(plant.inflow)) for plant in hydro.plants]
    if not window.is_first:
        starts, under_way = _handed_over(hydro, window) if window.before else _unknown(hydro, window)
        plants = [replace(each, start=starts[n], under_way=under_way[n]) for n, each in enumerate(plants)]
    if not window.periods_after:
        return tuple(plants)
    plants = [replace(plant, final=FREE, last_releases=()) for plant in plants]
    guide = guide_curve(hydro, _ByIdentity(window.full_horizon)) if window.is_rolling else None
    return tuple(plants) if guide is None else tuple(_on_the_guide(plants, guide[:, window.periods], window))


def _longest_lag(hydro: Hydro, network: Network) -> int:
    return min(max((lag for _, _, lag, _ in hydro.routes(network)), default=0), network.periods)


def _handed_over(hydro: Hydro, window: Window) -> tuple[list[Range], list[tuple[Range, ...]]]:
    network, before = window.full_horizon, list(window.before or ())
    releases = np.vstack([point[DISCHARGE] + point[SPILL] for point in before])
    first, lag = len(releases), _longest_lag(hydro, network)
    arriving = hydro.arrivals(network, np.vstack([releases, np.zeros((lag, len(hydro.plants)))]))[first:]
    starts = [Range.point(volume) for volume in before[-1][VOLUME][-1].tolist()]
    return starts, [tuple(map(Range.point, flows)) for flows in arriving.T.tolist()]


def _unknown(hydro: Hydro, window: Window) -> tuple[list[Range], list[tuple[Range, ...]]]:
    """Any volume, and any water under way."""
    anything = (Range(0.0, inf),) * _longest_lag(hydro, window.full_horizon)
    below = {plant.flows_to for plant in hydro.plants}
    return [plant.volume for plant in hydro.plants], [anything * (plant.id in below) for plant in hydro.plants]


def _on_the_guide(plants: list[Plant], guide: Array, window: Window) -> list[Plant]:
    """The last volume is the guide's, and so are the releases that arrive after the window."""
    held = []
    for plant, (volume, discharge, spill) in zip(plants, guide.transpose(2, 0, 1).tolist(), strict=True):
        lag = plant.lags(window.full_horizon.period_hours)[-1][0] if plant.flows_to is not None else 0
        releases = list(zip(discharge, spill, strict=True))[max(len(volume) - lag, 0) :]
        held.append(replace(plant, final=Range.point(volume[-1]), last_releases=tuple(releases)))
    return held


class _ByIdentity:
    """A network as the key of a cache, which goes by its identity."""

    def __init__(self, network: Network) -> None:
        self.network = network

    def __hash__(self) -> int:
        return id(self.network)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and other.network is self.network


@lru_cache(maxsize=1)
def guide_curve(hydro: Hydro, horizon: _ByIdentity) -> Array | None:
    """The volume, discharge and spill by period and plant, with the least spill and the most even discharge.

    None if no course keeps the limits on water. The linear program's further columns are each discharge's excess over
    its plant's level and its shortfall, that level, and the largest distance from it.
    """
    from scipy.optimize import linprog  # slow to import

    network, count = horizon.network, len(hydro.plants)
    periods, cells = network.periods, network.periods * count
    same, by_plant = eye_array(cells), kron(np.ones((periods, 1)), eye_array(count))
    released = same
    for upper, lower, lag, share in (route for route in hydro.routes(network) if route[2] < periods):
        released -= kron(eye_array(periods, k=-lag), coo_array(([share], ([lower], [upper])), shape=(count, count)))
    released, nothing = network.period_hours * released, coo_array((cells, cells))
    rows = block_array(
        [
            [same - kron(eye_array(periods, k=-1), eye_array(count)), released, released, None, None, None, None],
            [None, same, None, -same, same, -by_plant, None],
            [None, None, nothing, same, same, None, -by_plant],
        ]
    ).tocsr()
    limits = [network.variable_groups[name].limits.reshape(2, -1) for name in GROUPS]
    for most_discharge in _most_discharges(hydro, network):
        limits[1] = np.array([limits[1][0], most_discharge.ravel()])
        found = linprog(
            np.repeat([0.0, SPILL_WEIGHT, 1.0, 0.0, periods], [2 * cells, cells, 2 * cells, count, count]),
            A_eq=rows[: 2 * cells],
            b_eq=np.append(hydro.from_outside(network)[0], np.zeros(cells)),
            A_ub=rows[2 * cells :],
            b_ub=np.zeros(cells),
            bounds=np.hstack([*limits, np.repeat([[0.0], [inf]], 2 * (cells + count), axis=1)]).T,
        ).x
        if found is not None:
            return found[: 3 * cells].clip(*np.hstack(limits)).reshape(3, periods, count)
    return None


def _most_discharges(hydro: Hydro, network: Network) -> Iterator[Array]:
    """By period and plant, ever looser: within the plant's share of the load, within its capacity, and any."""
    least, most = network.variable_groups[DISCHARGE].limits
    units, capacities = hydro.units(network), np.zeros(most.shape)
    capacities[:, list(units)] = network.capacities[:, list(units.values())].clip(max=abs(network.demand).sum())
    room = network.total_demand - np.delete(network.output_limits[0], list(units.values()), axis=1).sum(axis=1)
    for outputs in (capacities * (room / capacities.sum(axis=1).clip(min=1e-12)).clip(0, 1)[:, None], capacities):
        low, high = least, most
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            fullest = [
                np.max([own.output(v, middle[:, n]) for v in own.volume], axis=0) for n, own in enumerate(hydro.plants)
            ]
            is_within = np.transpose(fullest) <= outputs
            low, high = np.where(is_within, middle, low), np.where(is_within, high, middle)
        yield low
    yield most
