"""Chooses the solver for a study, or says why one cannot take it. It imports none of them."""

from collections.abc import Collection, Iterator

from opfstudy.grid.network import Network
from opfstudy.methods import refusals
from opfstudy.methods.abilities import Ask, Question

_DATA_CHECKS = {
    "highs": (refusals.not_quadratic,),
    "milp": (refusals.no_linear_pieces,),
    "pso": (refusals.no_power_flow, refusals.overlapping_fuels),
    "two-stage-lp": (refusals.no_power_flow,),
    "area-by-area": (refusals.inseparable,),
}


def unsupported(solver: str, question: Question, network: Network) -> Iterator[str]:
    """Why a solver cannot take a study: by its traits, and by what only the study's own data shows."""
    yield from refusals.refusals(solver, question, network)
    for data_check in _DATA_CHECKS.get(solver, ()):
        yield from data_check(question, network)


def is_linear_program(question: Question, network: Network) -> bool:
    return not any(unsupported("highs", question, network)) and not any(refusals.not_linear(question, network))


def milp_can_prove(question: Question, network: Network, given: Collection[str]) -> bool:
    """Whether `milp` can prove the optimum.

    Of the solver's keys that are `given`, `options`, `starts` and `max_nodes` ask for Ipopt and branching instead.
    """
    is_free = not {"options", "starts", "max_nodes"} & {*given}
    return network.discrete and is_free and not any(unsupported("milp", question, network))


def automatic(question: Question, network: Network, given: Collection[str]) -> str:
    """The solver that `auto` stands for."""
    if question.ask is Ask.SWITCHING:
        return "bonmin"
    if refusals.always_has_a_master(question, network):
        return "ipopt" if network.formulation == "ac" else "milp"
    if is_linear_program(question, network) and not {"options", "starts"} & {*given}:
        return "highs"
    return "milp" if milp_can_prove(question, network, given) else "ipopt"
