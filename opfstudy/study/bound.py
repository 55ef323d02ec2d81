"""Why a study cannot have `solver.bound`."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.study.questions.choice import Scenario


def bound_objections(scenario: Scenario, network: Network) -> Iterator[str]:
    """Each completes "The cone relaxation ..."."""
    if network.formulation != "ac":
        yield f"is of the AC network, and this study has the formulation '{network.formulation}'"
