"""Why a solver cannot take a study: by what it declares, and by what only the study's own data shows."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from opfstudy.grid.feature import Need
from opfstudy.grid.formulations import reduced
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import QUANTITIES, needs_of
from opfstudy.grid.ranges import FREE
from opfstudy.methods.abilities import SOLVERS, Ask, Question, traits_of
from opfstudy.methods.search.support import unsupported
from opfstudy.solvers.registry import is_highs


def refusals(solver: str, question: Question, network: Network) -> Iterator[str]:
    """What follows from the solver's traits. Each completes "The solver ..."."""
    traits = traits_of(solver)
    if question.maximises and not traits.maximises:
        yield "only minimises, and cannot honour 'maximise'; use 'ipopt'"
    if question.maximises and is_highs(solver):
        for reason in not_linear(question, network):
            yield f"can honour 'maximise' only in a linear program: it {reason}; use 'ipopt'"
    yield from traits.ability.refusals(network)
    emits = any(name != "cost" and name not in QUANTITIES for name in question.quantities)
    if question.ask not in traits.asks or (emits and not traits.weighs_emission):
        yield f"cannot solve the scenario '{question.kind}'"
    for need in sorted(needs_of(question.quantities) - traits.ability.takes, key=str):
        yield f"cannot take an objective that {need.value}"


def commitment_refusals(network: Network, quantities: set[str]) -> Iterator[str]:
    """Why units cannot be committed.

    Each completes "Unit commitment ...". Units are committed without losses where a master cannot hold those.
    """
    lossless = reduced(network, "balance") if network.formulation == "ac" else network
    weighed = {name for name in quantities if Need.EPIGRAPH not in needs_of([name])}  # only the dispatch weighs those
    return unsupported(replace(lossless, loss_formula=None), weighed)


def always_has_a_master(question: Question, network: Network) -> bool:
    """Whether a MILP makes the study's choices, whichever solver dispatches them."""
    return bool(network.needs & {Need.COMMITMENT, Need.WHOLE_SIZES}) or question.ask is Ask.PLAN


def not_linear(question: Question, network: Network) -> Iterator[str]:
    yield from _curved(question, network, degree=1)
    yield from SOLVERS["highs"].ability.refused_features(network)


def not_quadratic(question: Question, network: Network) -> Iterator[str]:
    """Why a study is no convex QP. In a trade-off, each objective is also an epsilon-constraint, and must be linear."""
    return _curved(question, network, degree=1 if question.ask is Ask.TRADE_OFF else 2)


def _curved(question: Question, network: Network, degree: int) -> Iterator[str]:
    """What keeps a study from having a linear balance, and convex objectives of at most this degree."""
    if network.loss_formula:
        yield "takes only linear limits, and a loss formula is none"
    for quantity in question.quantities:
        for unit, curves in zip(network.generators, network.unit_curves, strict=True):
            if not curves.is_polynomial(quantity, degree):
                shape = "linear" if degree == 1 else "convex quadratic"
                yield f"needs a {shape} {quantity} curve here, and {unit} has none"


def no_linear_pieces(question: Question, network: Network) -> Iterator[str]:
    if not always_has_a_master(question, network):
        if not (network.discrete or Need.SIZES in network.needs):
            yield "is for zones, fuels, valve points, non-convex offers and steps, and this study has none"
        yield from unsupported(network, set(question.quantities))


def no_power_flow(question: Question, network: Network) -> Iterator[str]:
    if network.formulation == "ac":
        island = network.island_of
        if sorted(island[list(network.reference_angles)]) != sorted(set(island)):
            yield "runs a power flow, which needs exactly one angle reference in each island"


def overlapping_fuels(question: Question, network: Network) -> Iterator[str]:
    if {*question.quantities, *network.limited_quantities} <= {"cost", *QUANTITIES}:
        return
    for unit, curves in zip(network.generators, network.unit_curves, strict=True):
        for lower, higher in combinations(curves.segments, 2):
            if lower.emissions != higher.emissions and lower.p.high > higher.p.low:
                yield f"always burns the cheaper fuel, so it cannot weigh the overlapping fuels of {unit}"


def inseparable(question: Question, network: Network) -> Iterator[str]:
    if not network.ties:
        yield "needs 'areas' with a tie between them"
    for tie in (network.branches[k] for k in network.ties):
        if tie.angle != FREE or tie.max_loss < FREE.high:
            yield f"cannot honour the angle or loss limit of {tie}, a tie"
