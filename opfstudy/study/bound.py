"""Why a study cannot have `solver.bound`."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.methods.bound.relaxation import refusals
from opfstudy.study.questions.choice import Scenario
from opfstudy.study.questions.single import Single


def bound_objections(scenario: Scenario, network: Network) -> Iterator[str]:
    """Each completes "The cone relaxation ..."."""
    if not isinstance(scenario, Single):
        yield f"bounds the scenarios 'economic', 'emission', 'losses' and 'reactive', and not '{scenario.kind}'"
        return
    if scenario.maximise:
        yield "bounds a minimum, and cannot honour 'maximise'"
    yield from refusals(network, scenario.quantities)
