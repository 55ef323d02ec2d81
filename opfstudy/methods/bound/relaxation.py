"""The second-order cone (SOC) relaxation of an AC problem, and the lower bound that it gives.

A feature's `cone.py` has `relax(feature, periods, network)`, and one with no such file is refused. The function may
allow more than the feature does, but never less. It returns the names of what it has relaxed.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.transform import windowed_problem
from opfstudy.methods.base import Clock
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.pairs import Pairs
from opfstudy.model.cone.period import Period
from opfstudy.model.cone.program import ConeProgram
from opfstudy.model.cone.rates import UnitCurve, unit_curves
from opfstudy.model.quantities import relaxation_of
from opfstudy.solvers.clarabel import ConeProblem, DualBound, lower_bound

MOST_AT_ONCE = 200_000  # periods times elements, in one program


@dataclass(frozen=True)
class ConeBound:
    bound: DualBound  # on the objective, summed over the periods
    relaxed: list[str]  # what it allows more of than the study does, beside the network's equations


def refusals(network: Network, quantities: Iterable[str]) -> Iterator[str]:
    """Why it cannot bound these quantities on this network. Each completes "The cone relaxation ..."."""
    if network.formulation != "ac":
        yield f"is of the AC network, and this study has the formulation '{network.formulation}'"
    for feature in network.features:
        if feature.file("cone") is None:
            yield f"cannot take {feature.title}"
    for quantity, curves in _curves(network, quantities).items():
        if quantity in QUANTITIES and not relaxation_of(quantity):
            yield f"cannot take the quantity '{quantity}'"
        for curve in curves:
            if curve.convex is None:
                unit, key = network.generators[curve.unit], "p_mw" if curve.variable == "p" else "q_mvar"
                yield f"needs a finite '{key}' for {unit}, since its {quantity} curve is no convex parabola or offer"


def relax(problem: Problem, seconds: float = inf) -> ConeBound:
    """Solve the relaxation. `ValueError` for a problem that it cannot take."""
    network, clock = problem.network, Clock(seconds)
    for refusal in refusals(network, problem.objective):
        raise ValueError(f"the cone relaxation {refusal}")
    if any(np.min(weight) < 0 for weight in problem.objective.values()):
        raise ValueError("the cone relaxation only minimises")
    pairs, curves = Pairs(network), _curves(network, problem.objective)
    stretches, relaxed = _stretches(network), list(_relaxed_in(network, pairs, curves))
    if len(stretches) > 1 and Need.LINKED_PERIODS in network.needs:
        relaxed.append(f"the links between stretches of {stretches[0].stop} periods")
    total = DualBound(0.0, proven=True)
    for periods in stretches:
        own = problem if len(stretches) == 1 else windowed_problem(problem, periods)
        cone_problem, of_features = _build_relaxation(own, pairs, curves)
        relaxed += [name for name in of_features if name not in relaxed]
        bound = lower_bound(cone_problem, scale=_usual_price(own, cone_problem), seconds=clock.left)
        if abs(bound.value) == inf:
            return ConeBound(bound, relaxed)
        total = DualBound(total.value + bound.value, total.proven and bound.proven, total.trouble or bound.trouble)
    return ConeBound(total, relaxed)


def _curves(network: Network, quantities: Iterable[str]) -> dict[str, list[UnitCurve]]:
    """The units' curves, for each quantity that is minimised or limited."""
    counted = sorted({*quantities, *network.limited_quantities})
    return {quantity: list(unit_curves(network, quantity)) for quantity in counted}


def _stretches(network: Network) -> list[slice]:
    """The periods of each cone program.

    Periods that nothing links are bounded one by one, and others as many at once as fit.
    """
    length = max(MOST_AT_ONCE // network.size, 1) if Need.LINKED_PERIODS in network.needs else 1
    return [slice(first, min(first + length, network.periods)) for first in range(0, network.periods, length)]


def _relaxed_in(network: Network, pairs: Pairs, curves: dict[str, list[UnitCurve]]) -> Iterator[str]:
    if pairs.drops_angle_limits(network):
        yield "angle limits that span more than 180 degrees"
    if network.zip_shares is not None and network.zip_shares[1].any():
        yield "the loads of constant current"
    islands = network.island_of[list(network.reference_angles)]
    if len(set(islands)) < len(islands):
        yield "the angles between the references of one island"
    for quantity, own in curves.items():
        inexact = (curve for curve in own if curve.convex and not curve.convex.is_exact)
        units = dict.fromkeys(curve.unit for curve in inexact if not network.has_segments[curve.unit])
        if units:
            yield f"the {quantity} curve of {enumerated([network.generators[g] for g in units])}"


def _build_relaxation(
    problem: Problem, pairs: Pairs, curves: dict[str, list[UnitCurve]]
) -> tuple[ConeProblem, list[str]]:
    """The program, and what it has relaxed of the features."""
    network, program, relaxed = problem.network, ConeProgram(), []
    periods = [Period(program, problem, row, pairs=pairs, curves=curves) for row in range(network.periods)]
    for feature in network.features:
        relaxed += vars(feature.file("cone"))["relax"](feature, periods, network)
    terms = []
    for period in periods:
        period.balance_buses()
        for quantity, weight in problem.objective.items():
            rates = period.rates(quantity)
            terms.append(rates * np.broadcast_to(weight, (network.periods, len(rates)))[period.row])
        terms += [
            each * np.broadcast_to(problem.weight_of_money, (network.periods, 1))[period.row]
            for each in period.penalties
        ]
    return program.minimising(Affine.stacked(terms)), relaxed


def _usual_price(problem: Problem, cone_problem: ConeProblem) -> float:
    """About what one per unit of power adds to the objective.

    Clarabel does best when that is one. With the whole objective scaled to one, it ends early on large networks.
    """
    if set(problem.objective) <= QUANTITIES.keys():
        return problem.network.base_mva
    prices = abs(cone_problem.costs[cone_problem.costs != 0])
    return float(np.median(prices)) if prices.size else 1.0
