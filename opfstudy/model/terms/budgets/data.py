"""The upper limit on the total of each of some quantities."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple, Self

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need, Requirement
from opfstudy.grid.network import Network, Window
from opfstudy.model.terms.base import ProblemFeature


class Budget(NamedTuple):
    most: float
    size: float  # what a violation is measured against; the budget itself may be zero


@dataclass(frozen=True)
class Budgets(ProblemFeature):
    by_quantity: Mapping[str, Budget] = field(default_factory=dict)

    title = "budgets"
    always_needs = frozenset({Need.SEVERAL_AREAS})
    may_need = frozenset({Need.LINKED_PERIODS, Need.NONLINEAR})
    holds_after_outage = False

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        if network.periods > 1 and self.limited_quantities():
            yield Requirement(Need.LINKED_PERIODS)
        for name in self.by_quantity:
            if not all(curves.is_polynomial(name, degree=1) for curves in network.unit_curves):
                yield Requirement(Need.NONLINEAR, f"the {name} is not linear")

    def restricted(self, network: Network) -> Self:
        return self

    def windowed(self, window: Window) -> Self:
        if self.limited_quantities():
            raise self.cannot_be("windowed")
        return self

    def limited_quantities(self) -> set[str]:
        return {name for name, budget in self.by_quantity.items() if budget.most < inf}

    def quantity_limits(self, network: Network) -> list[tuple[Self, dict[str, float | Array]]]:
        return [
            (replace(self, by_quantity={name: self.by_quantity[name]}), {name: 1.0})
            for name in sorted(self.limited_quantities())
        ]

    def shape(self, network: Network) -> object:
        return list(self.by_quantity)


def without_idle_budgets(network: Network) -> Network:
    """Drop the infinite budgets. They keep a model's shape between problems, but bring needless curves into it."""
    budgets = Budgets.of(network)
    limiting = {name: budgets.by_quantity[name] for name in sorted(budgets.limited_quantities())}
    return network.replacing(Budgets, Budgets(limiting) if limiting else None)
