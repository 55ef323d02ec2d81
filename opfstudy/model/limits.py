"""Constraints for limits, registered so that a diagnosis can soften them and a result can show their shadow prices."""

from collections.abc import Mapping
from typing import Any, Literal

from pyomo.core import ConcreteModel, ConstraintList, Param, is_potentially_variable, quicksum

from opfstudy.grid.problem import Problem
from opfstudy.grid.totals import magnitude
from opfstudy.model.block import PeriodBlock, Priced, RatingRow
from opfstudy.model.parameters import Reading, parameter
from opfstudy.solvers.repeated.periods import Share

Weight = float | Literal["rule"]

FLOW, VOLTAGE, REACTIVE, ANGLE = 1.0, 5.0, 1.5, 5.0
"""What a violation of one per unit, or one radian, weighs in a diagnosis. Lighter limits are blamed first."""

RULE: Weight = "rule"
"""The weight of the user's own rules of operation, which the diagnosis chooses."""


def limit_rows(block: PeriodBlock, name: str, weight: Weight) -> ConstraintList:
    """Add an empty list for the constraints of one kind of limit."""
    rows = ConstraintList()
    block.add_component(name, rows)
    block.model().softenable.append((rows, weight))
    return rows


def at_most(block: PeriodBlock, name: str, sums: Mapping[str, Any], most: Reading, size: Reading | None = None) -> None:
    """Add the rule that each sum is at most its limit. Its price is then in `Prices.limits[name, key]`.

    `most` reads the limits, in the order of the sums. Each row is divided by its `size`, so that tons and kilograms
    solve alike.
    """
    scale, limit = _scaled_limits(block, name, len(sums), most=most, size=size)
    rows = limit_rows(block, name, RULE)
    for n, (key, total) in enumerate(sums.items()):
        if is_potentially_variable(total):  # a sum with no variable in it is left to the check
            block.priced[name, key] = Priced(rows.add((None, scale[n] * total, limit[n])), scale[n])


def total_at_most(block: PeriodBlock, name: str, terms: Mapping[str, Any], most: Reading, size: Reading) -> None:
    """The same for sums over all periods, given this period's term of each. Every period has the one price."""
    scale, limit = _scaled_limits(block, name, len(terms), most=most, size=size)
    for n, (key, term) in enumerate(terms.items()):
        if is_potentially_variable(term):
            block.shares.append(Share(scale[n] * term, limit[n]))
            block.priced[name, key] = Priced(block.shares[-1], scale[n])


def add_totals(model: ConcreteModel) -> None:
    """Write out the sums of `total_at_most`. Each then stands for its shares in the prices."""
    rows, written = limit_rows(model, "totals", RULE), dict[int, Any]()
    for shares in zip(*(block.shares for block in model.period.values()), strict=True):
        row = rows.add((None, quicksum(share.term for share in shares), shares[0].most))
        written |= dict.fromkeys(map(id, shares), row)
    for block in model.period.values() if written else ():
        block.priced = {key: Priced(written.get(id(row), row), scale) for key, (row, scale) in block.priced.items()}


def rating_of(block: PeriodBlock, k: int, rating: float) -> Any:
    """One of a branch's ratings in this period, with any overload on top."""
    return rating * block.rating_shares.get(k, 1) + block.overloads.get(k, 0)


def limit_active_flow(block: PeriodBlock, k: int, flow: Any, rating: float) -> list[Any]:
    most = rating_of(block, k, rating)
    bounded = [flow - most <= 0, flow + most >= 0] if is_potentially_variable(most) else [(-most, flow, most)]
    rows = [block.flow_limits.add(each) for each in bounded]
    block.rating_rows += [RatingRow(k, row) for row in rows]
    return rows


def _scaled_limits(
    block: PeriodBlock, name: str, count: int, *, most: Reading, size: Reading | None
) -> tuple[Param, Param]:
    def sizes(problem: Problem) -> Any:
        return magnitude(size(problem)) if size else 1.0

    scale = parameter(block, f"{name}_scale", range(count), lambda problem: 1 / sizes(problem))
    return scale, parameter(block, f"{name}_most", range(count), lambda problem: most(problem) / sizes(problem))
