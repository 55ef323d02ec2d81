"""An earlier run, as a study takes it over with `from_results`. A feature's `earlier.py` has what it needs of these:

TABLES                                        the result tables that it reads, beside `generators`
continued(feature, network, earlier)          the network with the state before its first period, before it is complete
as_decided(feature, network, earlier)         the complete network with the earlier run's discrete decisions
at_dispatch(feature, network, earlier)        the same with its continuous ones, as set points
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from opfstudy.errors import InputError
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices


class Earlier(NamedTuple):
    column: Callable[[str, str], Mapping[str, Array]]  # of a table, by period, for each id as text
    period_hours: float
    first: int  # how many of its periods lie before the study's first
    periods: Indices  # its period for each of the study's; none if the study only goes on from its end
    error: Callable[[str], InputError]
    has_outcomes: bool = False  # its columns are then their means
    sizes: Sequence[Mapping[str, Any]] = ()  # the rows of what it built

    def before(self, table: str, name: str, element: object) -> float | None:
        """A value in the period before the study's first, if there is one."""
        values = self.column(table, name).get(str(element))
        return float(values[self.first - 1]) if values is not None and self.first else None

    def at_the_end(self, table: str, name: str, element: object) -> float | None:
        values = self.column(table, name).get(str(element))
        return float(values[self.periods[-1]]) if values is not None and len(self.periods) else None
