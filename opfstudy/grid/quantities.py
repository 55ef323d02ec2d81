"""The quantities that follow from the network's state, each as one record.

Cost, emission and each pollutant follow from the units' curves, which are data of the case, so they need no record.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.flows import losses
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A quantity that can be minimised.

    It is an hourly rate in its own unit, so a weight means the same on any base.
    """

    name: str  # in a study file; with hyphens, it is also the scenario that minimises it
    title: str
    unit: str
    field: str  # of a run, with its sum over the periods
    value: Callable[[Network, Point], Array]  # by period, in one column or in one for each unit
    expression: Callable[[Any, Network], list[Any]]  # the same columns, in the block of one period
    missing: Callable[[Network], str]  # why a network has none, or else nothing
    relaxation: Callable[[Any], Any] | None = None  # the same columns, in one period of the cone relaxation
    needs: frozenset[Need] = frozenset()
    is_by_unit: bool = False
    is_curved: bool = False  # it is convex, so that it has several local maxima
    is_power: bool = False  # then a schedule also has its energy

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})"


def needs_ac(network: Network) -> str:
    return "" if network.formulation == "ac" else f"the formulation '{network.formulation}' has no reactive power"


def _needs_losses(network: Network) -> str:
    has_losses = network.formulation == "ac" or network.loss_formula
    return "" if has_losses else "there are no losses without 'formulation: ac' or a 'loss_formula'"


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

QUANTITIES = {each.name: each for each in (LOSSES, REACTIVE)}
OBJECTIVES = ("cost", "emission", *QUANTITIES)
"""What a study can minimise, beside each pollutant by its name. `emission` is the sum of the pollutants."""


def needs_of(names: Iterable[str]) -> frozenset[Need]:
    return frozenset(need for name in names if name in QUANTITIES for need in QUANTITIES[name].needs)
