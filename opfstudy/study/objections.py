"""Why a solver cannot take a study: by what it declares, and by what only the study's own data shows."""

from collections.abc import Callable, Iterator
from itertools import combinations

from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE
from opfstudy.methods.abilities import ability_of
from opfstudy.methods.search.support import unsupported
from opfstudy.study.questions.choice import Scenario
from opfstudy.study.questions.expansion import Expansion
from opfstudy.study.questions.single import Single

_HIGHS = ("highs", "pyomo:highs", "pyomo:appsi_highs")


def maximises(scenario: Scenario) -> bool:
    return isinstance(scenario, Single) and scenario.maximise


def objections(solver: str, scenario: Scenario, network: Network) -> Iterator[str]:
    """Each completes "The solver ..."."""
    ability = ability_of(solver)
    if maximises(scenario) and not ability.maximises:
        yield "only minimises, and cannot honour 'maximise'; use 'ipopt'"
    if maximises(scenario) and solver in _HIGHS:
        for reason in _not_linear(scenario, network):
            yield f"can honour 'maximise' only in a linear program: it {reason}; use 'ipopt'"
    yield from ability.refusals(network)
    if ability.scenarios and scenario.kind not in ability.scenarios:
        yield f"cannot solve the scenario '{scenario.kind}'"
    for further in _FURTHER.get(solver, ()):
        yield from further(scenario, network)


def is_linear_program(scenario: Scenario, network: Network) -> bool:
    return not any(objections("highs", scenario, network)) and not any(_not_linear(scenario, network))


def _not_linear(scenario: Scenario, network: Network) -> Iterator[str]:
    yield from _curved(scenario, network, degree=1)
    yield from ability_of("highs").refused_features(network)


def _not_quadratic(scenario: Scenario, network: Network) -> Iterator[str]:
    """Of several objectives, each is also a limit on the front, and must be linear."""
    return _curved(scenario, network, degree=2 if len(scenario.quantities) == 1 else 1)


def _curved(scenario: Scenario, network: Network, degree: int) -> Iterator[str]:
    """What keeps a study from having a linear balance, and convex objectives of at most this degree."""
    if network.loss_formula:
        yield "takes only linear limits, and a loss formula is none"
    for quantity in scenario.quantities:
        for unit, curves in zip(network.generators, network.unit_curves, strict=True):
            if not curves.is_polynomial(quantity, degree):
                shape = "linear" if degree == 1 else "convex quadratic"
                yield f"needs a {shape} {quantity} curve here, and {unit} has none"


def _no_linear_pieces(scenario: Scenario, network: Network) -> Iterator[str]:
    if not (Need.COMMITMENT in network.needs or isinstance(scenario, Expansion)):
        if not network.discrete:
            yield "is for zones, fuels, valve points, non-convex offers and steps, and this study has none"
        yield from unsupported(network, set(scenario.quantities))


def _no_power_flow(scenario: Scenario, network: Network) -> Iterator[str]:
    if network.formulation == "ac":
        island = network.island_of
        if sorted(island[list(network.held_angles)]) != sorted(set(island)):
            yield "runs a power flow, which needs exactly one angle reference in each island"


def _overlapping_fuels(scenario: Scenario, network: Network) -> Iterator[str]:
    if {*scenario.quantities, *network.limited_quantities} <= {"cost", "losses", "reactive"}:
        return
    for unit, curves in zip(network.generators, network.unit_curves, strict=True):
        for lower, higher in combinations(curves.segments, 2):
            if lower.emissions != higher.emissions and lower.p.high > higher.p.low:
                yield f"always burns the cheaper fuel, so it cannot weigh the overlapping fuels of {unit}"


def _inseparable(scenario: Scenario, network: Network) -> Iterator[str]:
    if not network.ties:
        yield "needs 'areas' with a tie between them"
    for tie in (network.branches[k] for k in network.ties):
        if tie.angle != FREE or tie.max_loss < FREE.high:
            yield f"cannot honour the angle or loss limit of {tie}, a tie"


_FURTHER: dict[str, tuple[Callable[[Scenario, Network], Iterator[str]], ...]] = {
    "highs": (_not_quadratic,),
    "milp": (_no_linear_pieces,),
    "pso": (_no_power_flow, _overlapping_fuels),
    "two-stage-lp": (_no_power_flow,),
    "area-by-area": (_inseparable,),
}
