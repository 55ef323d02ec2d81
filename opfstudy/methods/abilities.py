"""What each solver can take, and what a scenario asks of it. `refusals` and `plan` hold the two against each other."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple, get_args

from opfstudy.grid.equipment import Formulation
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network

EVERY_NEED = frozenset(Need)


class Ask(Enum):
    """What a scenario asks of its method."""

    OPTIMUM = "one optimum"
    TRADE_OFF = "optima of several objectives"
    SEQUENCE = "problems that follow from each other's answers"
    SWITCHING = "which branches to close"
    PLAN = "which circuits to build"


class Question(NamedTuple):
    kind: str  # what messages call the scenario
    ask: Ask
    quantities: list[str]
    maximises: bool = False
    limits_totals: bool = False  # over all periods, as the points of a front do


class ProgramClass(Enum):
    """The class of program that a solver is handed."""

    LP = "linear or convex quadratic, so that an optimum is global"
    MILP = "mixed-integer linear: the master of the outer approximation"
    NLP = "nonlinear, compiled once, and repeated for periods and outages"
    MINLP = "mixed-integer nonlinear"
    ANY = "any, written out in Pyomo"
    OWN = "none: it is a published method, and takes the full horizon"


class Ability(NamedTuple):
    """Which networks a solver or a scenario takes."""

    takes: frozenset[Need]
    formulations: tuple[Formulation, ...] = get_args(Formulation)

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


class Traits(NamedTuple):
    program: ProgramClass
    ability: Ability = Ability(EVERY_NEED)
    asks: tuple[Ask, ...] = tuple(Ask)
    maximises: bool = True
    weighs_emission: bool = True
    is_random: bool = False


_SMOOTH_AC = frozenset({Need.REACTIVE_POWER, Need.NONLINEAR, Need.BRANCHES})
_BY_VALUE = frozenset(
    {Need.DISCRETE, Need.STEPS, Need.REACTANCE, Need.EPIGRAPH}
)  # no matter to one that only evaluates
_ACTIVE_ONLY: tuple[Formulation, ...] = ("dc", "balance")

SOLVERS = {
    "ipopt": Traits(ProgramClass.NLP),
    "bonmin": Traits(ProgramClass.MINLP),
    "highs": Traits(
        ProgramClass.LP,
        Ability(EVERY_NEED - {Need.REACTIVE_POWER, Need.NONLINEAR, Need.DISCRETE, Need.SWITCHING}, _ACTIVE_ONLY),
    ),
    "milp": Traits(
        ProgramClass.MILP,
        Ability(EVERY_NEED - {Need.REACTIVE_POWER, Need.SWITCHING, Need.PENALTIES}, _ACTIVE_ONLY),
        maximises=False,
    ),
    "pso": Traits(
        ProgramClass.OWN,
        Ability(_SMOOTH_AC | _BY_VALUE | {Need.SEVERAL_AREAS, Need.UNIT_SERIES}, ("ac", "balance")),
        asks=(Ask.OPTIMUM, Ask.TRADE_OFF),
        maximises=False,
        is_random=True,
    ),
    "two-stage-lp": Traits(
        ProgramClass.OWN,
        Ability(_SMOOTH_AC | {Need.LINKED_PERIODS, Need.SEVERAL_AREAS}, ("ac",)),
        asks=(Ask.OPTIMUM,),
        maximises=False,
        weighs_emission=False,
    ),
    "area-by-area": Traits(
        ProgramClass.OWN,
        Ability(_SMOOTH_AC | {Need.LINKED_PERIODS, Need.UNIT_SERIES}, ("ac",)),
        asks=(Ask.OPTIMUM,),
        maximises=False,
    ),
}
ANY_OF_PYOMO = Traits(ProgramClass.ANY)
"""What an external solver cannot take, it says itself. Discrete choices are made by our own searches."""


def traits_of(solver: str) -> Traits:
    return SOLVERS.get(solver, ANY_OF_PYOMO)
