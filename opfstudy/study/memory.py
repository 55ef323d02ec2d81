"""Whether a study fits into this machine's memory. One that does not is refused before any of it is solved."""

from math import inf

from opfstudy.case.memory import INDEPENDENT_PERIODS, MemoryUse, require_memory
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings
from opfstudy.methods.copies.uncertainty import Uncertainty
from opfstudy.methods.horizon.independence import are_independent
from opfstudy.schema.section import Section

_IN_WINDOWS = "Solve the schedule in shorter studies, or in rolling windows with 'horizon.window'"
FULL_HORIZON_LP = MemoryUse(active=600, ac=inf, advice=f"{_IN_WINDOWS}, or leave out the limits that link the periods.")
FULL_HORIZON = MemoryUse(
    active=6000,
    ac=9000,
    advice=f"{_IN_WINDOWS}. A linear program, or periods that nothing links, take a tenth of that with 'solver: auto'.",
)
KEPT_PER_PERIOD, KEPT_PER_RUN = 80, 200  # bytes for each element, in the results of each run
BINDING_SHARE = 0.015  # the share of that which an outage takes if it keeps only the rows at a limit


def require_memory_for_study(
    network: Network, settings: Settings, file: Section, *, runs: int, has_front: bool, trims: bool
) -> None:
    """Refuse a study whose solve and results would not fit in memory.

    The epsilon-constraints of a Pareto front link its periods. A single period is never refused: it cannot be made
    smaller. `trims` says that the runs keep only the rows that are written.
    """
    solving = 0.0
    if network.periods > 1:
        memory_use = _memory_use(network, settings, has_front)
        at_once = min(settings.windows.length, network.periods) if settings.windows else network.periods
        solving = network.size * max(
            memory_use.of(network) * at_once, INDEPENDENT_PERIODS.of(network) * network.periods
        )
        what = f"{network.periods:,} periods of {network.size:,} elements need about"
        require_memory(solving, what, memory_use.advice, file, key="demand")
    kept = (
        (runs - 1)
        * network.size
        * (BINDING_SHARE if trims else 1)
        * (KEPT_PER_RUN + KEPT_PER_PERIOD * (network.periods - 1))
    )
    advice = "Split the points of its sweep, or its outages, among several studies."
    if not trims:
        advice += " Outages take far less with 'output: {rows: binding}'."
    require_memory(solving + kept, f"its {runs:,} runs need about", advice, file, key="scenario")


def require_memory_for_outcomes(uncertainty: Uncertainty, file: Section) -> None:
    """Outcomes that share decisions are written out together."""
    networks = [each.network for each in uncertainty.outcomes]
    needed = sum(
        each.periods
        * each.size
        * (FULL_HORIZON.of(each) if uncertainty.may_share_decisions else INDEPENDENT_PERIODS.of(each))
        for each in networks
    )
    what = f"{len(networks):,} outcomes of {networks[0].periods:,} periods need about"
    require_memory(needed, what, "Take fewer outcomes, or fewer periods.", file, key="uncertainty")


def require_memory_for_model(network: Network, file: Section) -> None:
    """Refuse a Pyomo model with every period written out, if it would not fit in memory."""
    needed = FULL_HORIZON.of(network) * network.periods * network.size if network.periods > 1 else 0.0
    what = f"a model of {network.periods:,} periods and {network.size:,} elements needs about"
    require_memory(needed, what, "Choose fewer periods with 'horizon'.", file, key="demand")


def _memory_use(network: Network, settings: Settings, has_front: bool) -> MemoryUse:
    if are_independent(network, settings) and not has_front:
        return INDEPENDENT_PERIODS
    curved = any(not curves.is_polynomial("cost", degree=1) for curves in network.unit_curves)
    is_linear = settings.program is ProgramClass.LP and not curved and Need.NONLINEAR not in network.needs
    return FULL_HORIZON_LP if is_linear else FULL_HORIZON
