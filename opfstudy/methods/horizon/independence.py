"""Whether a schedule's periods can be solved one by one, and in which stretches."""

from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings

USUAL_STRETCH = 24  # periods
LINEAR_STRETCH = 400_000  # periods times elements; a linear program takes a period in a fraction of a millisecond


def are_independent(network: Network, settings: Settings) -> bool:
    """Whether the periods are solved independently.

    An external solver gets the full horizon, since starting it costs more than a period does.
    """
    is_built_in = settings.program not in (ProgramClass.ANY, ProgramClass.OWN)
    return is_built_in and network.periods > 1 and not network.needs & {Need.LINKED_PERIODS, Need.SWITCHING}


def stretches(network: Network, settings: Settings) -> list[slice]:
    length = network.periods
    if are_independent(network, settings):
        length = (
            max(LINEAR_STRETCH // network.size, USUAL_STRETCH) if settings.program is ProgramClass.LP else USUAL_STRETCH
        )
    return [slice(first, min(first + length, network.periods)) for first in range(0, network.periods, length)]
