"""Which studies each solver can honour."""

from collections.abc import Iterator
from itertools import combinations

from opfstudy.grid.curves import Curve, Smooth
from opfstudy.grid.islands import islands, references
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE
from opfstudy.study.questions.base import PIECES
from opfstudy.study.questions.choice import Scenario
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.single import Single


def maximises(scenario: Scenario) -> bool:
    return isinstance(scenario, Single) and scenario.maximise


def objections(solver: str, scenario: Scenario, network: Network) -> Iterator[str]:
    """Why this solver cannot take the study. Each completes "The solver ..."."""
    if maximises(scenario):
        yield from _against_maximising(solver, scenario, network)
    if solver in ("area-by-area", "two-stage-lp", "highs") and network.discrete:
        yield PIECES
    formulations = {
        "area-by-area": ["ac"],
        "two-stage-lp": ["ac"],
        "pso": ["ac", "balance"],
        "highs": ["dc", "balance"],
    }
    if network.formulation not in formulations.get(solver, [network.formulation]):
        yield f"needs the formulation {' or '.join(map(repr, formulations[solver]))}, not '{network.formulation}'"
    kinds = {"area-by-area": Single, "two-stage-lp": Single, "pso": Single | Compromise}
    if not isinstance(scenario, kinds.get(solver, object)) or (solver, scenario.kind) == ("two-stage-lp", "emission"):
        yield f"cannot solve the scenario '{scenario.kind}'"
    if solver in ("pso", "two-stage-lp") and network.formulation == "ac":
        island = islands(network)
        if sorted(island[list(references(network))]) != sorted(set(island)):
            yield "runs a power flow, which needs exactly one angle reference in each island"
    if solver == "pso" and network.periods > 1:
        yield f"solves one period, and cannot honour a schedule of {network.periods}"
    if solver == "pso" and (network.caps or set(scenario.quantities) - {"cost", "losses", "reactive"}):
        for unit in network.generators:
            if any(a.emissions != b.emissions and a.p.high > b.p.low for a, b in combinations(unit.pieces, 2)):
                yield f"always burns the cheaper fuel, so it cannot weigh the overlapping fuels of {unit}"
    if solver == "area-by-area":
        yield from _inseparable(network)
    if solver == "highs":
        yield from nonlinear(scenario, network, objective_degree=2)


def _against_maximising(solver: str, scenario: Scenario, network: Network) -> Iterator[str]:
    if solver in ("area-by-area", "two-stage-lp", "pso"):
        yield "only minimises, and cannot honour 'maximise'; use 'ipopt'"
    if solver in ("highs", "pyomo:highs", "pyomo:appsi_highs"):
        for reason in nonlinear(scenario, network, objective_degree=1):
            yield f"can honour 'maximise' only in a linear program: it {reason}; use 'ipopt'"


def _inseparable(network: Network) -> Iterator[str]:
    if not network.ties:
        yield "needs 'areas' with a tie between them"
    for name, buses in [(each.name, each.buses) for each in (*network.caps, *network.reserves)]:  # type: ignore[attr-defined]
        if buses is None or len({network.area_of[bus] for bus in buses}) > 1:
            yield f"cannot honour the limit '{name}', which spans several areas"
    for tie in (network.branches[k] for k in network.ties):
        if tie.angle != FREE or tie.max_loss < FREE.high:
            yield f"cannot honour the angle or loss limit of {tie}, a tie"


def nonlinear(scenario: Scenario, network: Network, objective_degree: int) -> Iterator[str]:
    """What keeps a study from having linear limits and a convex objective of at most this degree."""
    if network.loss_formula:
        yield "takes only linear limits, and a loss formula is none"
    limited = [(cap.quantity, cap.buses, 1) for cap in network.caps]
    wanted = [(name, None, objective_degree if len(scenario.quantities) == 1 else 1) for name in scenario.quantities]
    for quantity, buses, degree in (*limited, *wanted):
        for unit in (network.generators[g] for g in network.units_in(buses)):
            if not all(_within(curve, degree) for piece in unit.pieces for curve in piece.curves(quantity)):
                shape = "linear" if degree == 1 else "convex quadratic"
                yield f"needs a {shape} {quantity} curve here, and {unit} has none"


def _within(curve: Curve, degree: int) -> bool:
    if not isinstance(curve, Smooth):
        return True
    return not any((curve.exp_scale, *curve.coefficients[degree + 1 :])) and min(curve.coefficients[2:], default=0) >= 0
