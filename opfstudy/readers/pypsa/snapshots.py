"""The snapshots that a study takes, and what their weightings make of them."""

from collections.abc import Callable, Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from opfstudy.errors import InputError, counted
from opfstudy.grid.curves import Array
from opfstudy.readers.pypsa.components import SavedNetwork, as_text
from opfstudy.readers.series.timing import HOUR, Periods, Timing
from opfstudy.readers.tables.length import MOST_PERIODS

WEIGHTINGS = ("stores", "objective", "generators")
LEAST_HOURS, MOST_HOURS = 1e-4, 1e6


class Snapshots(NamedTuple):
    """A period lasts as long as a snapshot does for the stores."""

    taken: range
    in_file: int
    periods: Periods
    hours: float
    cost_hours: float  # for how long PyPSA counts a snapshot's costs
    all_cost_hours: float  # the sum of that over the file's snapshots
    all_emission_hours: float
    has_lost_times: bool  # they are not as far apart as they last

    @property
    def is_whole(self) -> bool:
        return len(self.taken) == self.in_file

    def notes(self) -> Iterator[str]:
        if self.has_lost_times:
            yield f"The snapshots are not {self.hours:g} h apart, as their weighting is, so the periods go by number."

    def warnings(self) -> Iterator[str]:
        if not np.isclose(self.cost_hours, self.hours):
            yield (
                f"A period lasts {self.hours:g} h, by the weighting of the stores, and that of the objective is "
                f"{self.cost_hours:g}. So PyPSA's cost of operation is {self.cost_hours / self.hours:g} times the "
                "'cost' here, in which the costs of starts and stops are divided by that. "
                "An expansion's 'objective' is scaled as PyPSA's is."
            )


def snapshots_of(saved: SavedNetwork, chosen: Callable[[Timing], Periods] | None) -> Snapshots:
    """`chosen` says which of them a horizon takes."""
    place, labels = saved.snapshots_place, [as_text(each) for each in saved.snapshots.get("snapshot", ["now"])]
    if not labels:
        raise InputError(f"{place}: has no snapshots")
    weightings = {name: _weighting(saved, name, len(labels)) for name in WEIGHTINGS}
    step, times = float(weightings["stores"][0]) * HOUR, _times(labels)
    is_regular = all(abs(later - earlier - step) < HOUR / 3600 for earlier, later in pairwise(times))
    step = times[1] - times[0] if is_regular and len(times) > 1 else step
    rows, kept = range(len(labels)), times if is_regular else ()
    periods = chosen(Timing(place, rows, rows, kept, step)) if chosen else Periods(len(labels), None, kept)
    if periods.length > MOST_PERIODS:
        cause = f"{periods.length:,} snapshots are more than the {MOST_PERIODS:,} periods that a study may have"
        raise InputError(f"{place}: {cause}; 'horizon' chooses some")
    first = periods.stretch.skipped if periods.stretch else 0
    taken = rows[first : first + periods.length]
    for name, values in weightings.items():
        for t in (t for t in taken if abs(values[t] / values[first] - 1) > 1e-9):
            found = f"'{name}' is {values[first]:g} in snapshot {first + 1} and {values[t]:g} in snapshot {t + 1}"
            remedy = "resample the network to snapshots of one length"
            raise InputError(f"{place}: unequal weightings are not modelled, and {found}; {remedy}")
    return Snapshots(
        taken,
        len(labels),
        periods,
        hours=float(weightings["stores"][first]),
        cost_hours=float(weightings["objective"][first]),
        all_cost_hours=float(weightings["objective"].sum()),
        all_emission_hours=float(weightings["generators"].sum()),
        has_lost_times=not is_regular,
    )


def _weighting(saved: SavedNetwork, name: str, count: int) -> Array:
    """Old files have one column `weightings` for all three."""
    cells = saved.snapshots.get(name, saved.snapshots.get("weightings", [1.0] * count))
    if len(cells) != count:
        raise InputError(f"{saved.snapshots_place}: has {count} snapshots, and {counted(len(cells), 'weighting')}")
    values = np.zeros(count)
    for t, cell in enumerate(cells):
        try:
            values[t] = float(cell)
        except ValueError:
            values[t] = np.nan
        if not LEAST_HOURS <= values[t] <= MOST_HOURS:
            cause = f"the weighting '{name}' should be from {LEAST_HOURS:g} to {MOST_HOURS:g}, not '{str(cell)[:40]}'"
            raise InputError(f"{saved.snapshots_place}: snapshot {t + 1}: {cause}")
    return values


def _times(labels: list[str]) -> tuple[datetime, ...]:
    """None if they are only names or numbers."""
    try:
        times = tuple(datetime.fromisoformat(label) for label in labels if not label.isdigit())
    except ValueError:
        return ()
    return times if len(times) == len(labels) and len({time.tzinfo is None for time in times}) == 1 else ()
