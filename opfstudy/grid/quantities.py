"""The quantities that follow from the network's state, each as one record.

Cost, emission and each pollutant follow from the units' curves, which are data of the case, so they need no record.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.flows import losses
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.voltage_indices import has_unit, l_index, load_buses, voltage_deviation


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A quantity that can be minimised.

    It is an hourly rate in its own unit, so a weight means the same on any base. One that needs variables of its
    own has its expression and its relaxation in a file of its name under `model/quantities`.
    """

    name: str  # in a study file; with hyphens, it is also the scenario that minimises it
    title: str
    unit: str
    field: str  # of a run, with its sum over the periods
    value: Callable[[Network, Point], Array]  # by period, in one column or in one for each unit
    missing: Callable[[Network], str]  # why a network has none, or else nothing
    expression: Callable[[Any, Network], list[Any]] | None = None  # the same columns, in the block of one period
    relaxation: Callable[[Any], Any] | None = None  # the same columns, in one period of the cone relaxation
    needs: frozenset[Need] = frozenset()
    is_by_unit: bool = False
    is_curved: bool = False  # it is convex, so that it has several local maxima
    is_power: bool = False  # then a schedule also has its energy
    is_slow: bool = False  # then the runs of outages, which may be thousands, have it only if it is minimised

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


def needs_ac(network: Network) -> str:
    return "" if network.formulation == "ac" else f"the formulation '{network.formulation}' has no reactive power"


def _needs_losses(network: Network) -> str:
    has_losses = network.formulation == "ac" or network.loss_formula
    return "" if has_losses else "there are no losses without 'formulation: ac' or a 'loss_formula'"


def _needs_load_buses(network: Network) -> str:
    if network.formulation != "ac":
        return f"the formulation '{network.formulation}' has no voltages"
    return "" if load_buses(network).any() else "it is of the buses with no unit, and every bus has one"


def _needs_a_unit_in_each_island(network: Network) -> str:
    if cause := _needs_load_buses(network):
        return cause
    islands = network.island_of
    unfed = np.flatnonzero(~np.isin(islands, islands[has_unit(network).any(axis=0)]))
    return f"the island of {network.buses[unfed[0]]} has no unit to measure it from" if unfed.size else ""


LOSSES = Quantity(
    name="losses",
    title="Losses",
    unit="MW",
    field="losses_mw",
    value=lambda network, point: network.base_mva * losses(network, point)[:, None],
    expression=lambda block, network: [network.base_mva * sum(block.link_losses, block.losses)],
    missing=_needs_losses,
    relaxation=lambda period: period.network.base_mva * period.losses,
    is_curved=True,
    is_power=True,
)
REACTIVE = Quantity(
    name="reactive",
    title="Reactive",
    unit="Mvar",
    field="reactive_mvar",
    value=lambda network, point: network.base_mva * point.q,
    expression=lambda block, network: [network.base_mva * q for q in block.q.values()],
    missing=needs_ac,
    relaxation=lambda period: period.network.base_mva * period.q,
    needs=frozenset({Need.REACTIVE_POWER}),
    is_by_unit=True,
    is_power=True,
)
_OF_VOLTAGES = frozenset({Need.REACTIVE_POWER, Need.EPIGRAPH})
VOLTAGE_DEVIATION = Quantity(
    name="voltage_deviation",
    title="Voltage deviation",
    unit="pu",
    field="voltage_deviation",
    value=lambda network, point: voltage_deviation(network, point)[:, None],
    missing=_needs_load_buses,
    needs=_OF_VOLTAGES,
)
L_INDEX = Quantity(
    name="l_index",
    title="L-index",
    unit="",
    field="l_index",
    value=lambda network, point: l_index(network, point)[:, None],
    missing=_needs_a_unit_in_each_island,
    needs=_OF_VOLTAGES,
    is_slow=True,
)

QUANTITIES = {each.name: each for each in (LOSSES, REACTIVE, VOLTAGE_DEVIATION, L_INDEX)}
OBJECTIVES = ("cost", "emission", *QUANTITIES)
"""What a study can minimise, beside each pollutant by its name. `emission` is the sum of the pollutants."""


def needs_of(names: Iterable[str]) -> frozenset[Need]:
    return frozenset(need for name in names if name in QUANTITIES for need in QUANTITIES[name].needs)
