"""Whether a study fits into this machine's memory. One that does not is refused before any of it is solved."""

from math import inf

from opfstudy.case.memory import APART, Appetite, require_room
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings
from opfstudy.methods.horizon.periods import are_apart
from opfstudy.schema.section import Section

_IN_WINDOWS = "Solve the schedule in shorter studies, or in rolling windows with 'horizon.window'"
LINKED_LINEAR = Appetite(active=600, ac=inf, advice=f"{_IN_WINDOWS}, or leave out the limits that link the periods.")
TOGETHER = Appetite(
    active=6000,
    ac=9000,
    advice=f"{_IN_WINDOWS}. A linear program, or periods that nothing links, take a tenth of that with 'solver: auto'.",
)
KEPT_PER_PERIOD, KEPT_PER_RUN = 80, 200  # bytes for each element, in the results of each run
AT_LIMITS = 0.015  # the share of that which an outage takes if it keeps only the rows at a limit


def require_room_for_study(
    network: Network, settings: Settings, file: Section, *, runs: int, has_front: bool, trims: bool
) -> None:
    """The budgets of a front link its periods. A single period is never refused: it cannot be made smaller.

    `trims` says that the runs keep only the rows that are written.
    """
    solving = 0.0
    if network.periods > 1:
        appetite = _appetite(network, settings, has_front)
        at_once = min(settings.windows.length, network.periods) if settings.windows else network.periods
        solving = network.size * max(appetite.of(network) * at_once, APART.of(network) * network.periods)
        what = f"{network.periods:,} periods of {network.size:,} elements need about"
        require_room(solving, what, appetite.advice, file, key="demand")
    kept = (
        (runs - 1)
        * network.size
        * (AT_LIMITS if trims else 1)
        * (KEPT_PER_RUN + KEPT_PER_PERIOD * (network.periods - 1))
    )
    advice = "Split the points of its sweep, or its outages, among several studies."
    if not trims:
        advice += " Outages take far less with 'output: {rows: binding}'."
    require_room(solving + kept, f"its {runs:,} runs need about", advice, file, key="scenario")


def require_room_for_model(network: Network, file: Section) -> None:
    """For a model that is written out whole."""
    needed = TOGETHER.of(network) * network.periods * network.size if network.periods > 1 else 0.0
    what = f"a model of {network.periods:,} periods and {network.size:,} elements needs about"
    require_room(needed, what, "Choose fewer periods with 'horizon'.", file, key="demand")


def _appetite(network: Network, settings: Settings, has_front: bool) -> Appetite:
    if are_apart(network, settings) and not has_front:
        return APART
    curved = any(not curves.is_polynomial("cost", degree=1) for curves in network.unit_curves)
    is_linear = settings.program is ProgramClass.LP and not curved and Need.NONLINEAR not in network.needs
    return LINKED_LINEAR if is_linear else TOGETHER
