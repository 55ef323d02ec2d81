"""Which problems have a MILP master for outer approximation."""

from collections.abc import Iterator

import numpy as np

from opfstudy.grid.curves import Smooth
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES, needs_of
from opfstudy.methods.search.convex_concave import convex_and_concave


def unsupported(network: Network, quantities: set[str]) -> Iterator[str]:
    """Why a network has no master, with these quantities in the objective. Each completes "The solver ..."."""
    if network.formulation == "ac":
        yield "needs the formulation 'dc' or 'balance', not 'ac'"
    for name in sorted(quantities):
        if Need.REACTIVE_POWER in (needs := needs_of([name])):
            yield f"has no reactive power, and cannot minimise '{name}'"
        elif Need.NONLINEAR in needs:
            yield f"cannot minimise '{name}', which is not linear"
    if (formula := network.unit_losses) and np.linalg.eigvalsh(formula.matrix).min() < -1e-12:
        yield "needs a convex loss formula, and this matrix has a negative eigenvalue"
    quantities = quantities | network.limited_quantities
    names = (quantities & {"cost", *network.pollutants}).union(network.pollutants if "emission" in quantities else ())
    for g, (unit, curves) in enumerate(zip(network.generators, network.unit_curves, strict=True)):
        if not needs_pieces(network, g, names):
            continue
        if not np.isfinite(curves.ranges).all():
            yield f"needs a finite range of output for {unit}"
        elif not all(convex_and_concave(segment, name) for segment in curves.segments for name in names):
            yield f"needs curves that bend one way between their kinks, and {unit} has another"


def has_master(problem: Problem) -> bool:
    """Whether a MILP master exists. A curve with a negative weight would need an overestimator."""
    network = problem.network
    against = (name for name, weight in problem.objective.items() if np.min(weight) < 0)
    has_curves = any(name in QUANTITIES or curves.has(name) for name in against for curves in network.unit_curves)
    return not (has_curves or any(unsupported(network, set(problem.objective))))


def needs_pieces(network: Network, g: int, quantities: set[str]) -> bool:
    own = network.unit_curves[g]
    curves = (curve for name in quantities for curve in own.segments[0].curves(name) if isinstance(curve, Smooth))
    return own.discrete or bool(network.unit_losses) or any(curve.bends_down(*own.segments[0].p) for curve in curves)
