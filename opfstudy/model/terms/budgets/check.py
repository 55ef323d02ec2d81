"""How far each total exceeds its budget, as a share of the budget's size."""

from collections.abc import Iterator
from functools import partial
from math import inf

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, short
from opfstudy.grid.totals import budgeted_rates, magnitude
from opfstudy.model.terms.budgets.data import Budget, Budgets


def residuals(budgets: Budgets, network: Network, point: Point) -> Iterator[Residuals]:
    for name, budget in budgets.by_quantity.items():
        if budget.most < inf:
            # With one period, the point's rows may be alternative schedules.
            schedules = budgeted_rates(network, point, name).reshape(-1, network.periods)
            totals = schedules.sum(axis=1, keepdims=True) * network.period_hours
            shares = (totals - budget.most) / magnitude(budget.size)
            yield Residuals("budget", [name], shares, partial(_words, name, budget))


def _words(name: str, budget: Budget, period: int, place: int, size: float) -> Violation:
    amount = size * float(magnitude(budget.size))
    return Violation(amount, "", f"the budget of {name} is {short(amount)} below the least possible")
