"""What each solver and each way of asking can take.

A feature declares its needs, and this file declares who takes which. Refusals, the choice of `auto` and
docs/compatibility.md all follow from the two.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, get_args

from opfstudy.grid.feature import Need
from opfstudy.grid.formulations import reduced
from opfstudy.grid.network import Formulation, Network
from opfstudy.methods.search.support import unsupported

EVERY_NEED = frozenset(Need)


class Ability(NamedTuple):
    takes: frozenset[Need]
    formulations: tuple[Formulation, ...] = get_args(Formulation)
    scenarios: tuple[str, ...] | None = None  # their kinds; none for all
    maximises: bool = True

    def refusals(self, network: Network) -> Iterator[str]:
        """Why it cannot take this network. Each completes a sentence that begins with its name."""
        yield from self.refused_features(network)
        if network.formulation not in self.formulations:
            yield f"needs the formulation {' or '.join(map(repr, self.formulations))}, not '{network.formulation}'"
        if network.periods > 1 and Need.LINKED_PERIODS not in self.takes:
            yield f"solves one period, and cannot honour a schedule of {network.periods}"

    def refused_features(self, network: Network) -> Iterator[str]:
        for feature in network.features:
            for need, reason in feature.requirements(network):
                if need not in self.takes:
                    yield f"cannot honour {feature.title}: {reason or f'it takes nothing that {need.value}'}"


_SMOOTH_AC = frozenset({Need.REACTIVE_POWER, Need.NONLINEAR, Need.BRANCHES})

SOLVERS = {
    "ipopt": Ability(EVERY_NEED),
    "bonmin": Ability(EVERY_NEED),
    "highs": Ability(
        EVERY_NEED - {Need.REACTIVE_POWER, Need.NONLINEAR, Need.DISCRETE, Need.SWITCHING},
        formulations=("dc", "balance"),
    ),
    "milp": Ability(
        EVERY_NEED - {Need.REACTIVE_POWER, Need.SWITCHING, Need.PENALTIES},
        formulations=("dc", "balance"),
        scenarios=("economic", "emission", "losses", "compromise", "contingency", "expansion"),
        maximises=False,
    ),
    "pso": Ability(
        _SMOOTH_AC | {Need.DISCRETE, Need.STEPS, Need.SEVERAL_AREAS, Need.UNIT_SERIES},
        formulations=("ac", "balance"),
        scenarios=("economic", "emission", "losses", "reactive", "compromise"),
        maximises=False,
    ),
    "two-stage-lp": Ability(
        _SMOOTH_AC | {Need.LINKED_PERIODS, Need.SEVERAL_AREAS},
        formulations=("ac",),
        scenarios=("economic", "losses", "reactive"),
        maximises=False,
    ),
    "area-by-area": Ability(
        _SMOOTH_AC | {Need.LINKED_PERIODS, Need.UNIT_SERIES},
        formulations=("ac",),
        scenarios=("economic", "emission", "losses", "reactive"),
        maximises=False,
    ),
}

ANY_OF_PYOMO = Ability(EVERY_NEED)
"""What an external solver cannot take, it says itself. Discrete choices are made by our own searches."""

_ONE_SMOOTH_PERIOD = EVERY_NEED - {Need.DISCRETE, Need.COMMITMENT, Need.ONE_WAY, Need.LINKED_PERIODS}

MODES = {
    "maximise": Ability(EVERY_NEED - {Need.DISCRETE, Need.COMMITMENT}),
    "secure": Ability(EVERY_NEED - {Need.DISCRETE, Need.COMMITMENT}, formulations=("ac", "dc")),
    "secure, preventive in DC": Ability(EVERY_NEED, formulations=("dc",)),
    "expansion": Ability(EVERY_NEED, formulations=("ac", "dc")),
    "loadability": Ability(EVERY_NEED - {Need.LINKED_PERIODS, Need.COMMITMENT}, formulations=("ac",)),
    "tie-line-planning": Ability(_ONE_SMOOTH_PERIOD, formulations=("ac",)),
}
"""The scenarios and their modes that take less than any solver would."""


def ability_of(solver: str) -> Ability:
    return SOLVERS.get(solver, ANY_OF_PYOMO)


def commitment_refusals(network: Network, quantities: set[str]) -> Iterator[str]:
    """Each completes "Unit commitment ...". Units are committed without losses where a master cannot hold those."""
    lossless = reduced(network, "balance") if network.formulation == "ac" else network
    return unsupported(replace(lossless, loss_formula=None), quantities)
