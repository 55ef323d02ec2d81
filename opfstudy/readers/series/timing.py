"""When each row of a series is, and which rows belong to which periods."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.errors import InputError
from opfstudy.grid.elements import Indices
from opfstudy.grid.equipment import Stretch, spelled_time
from opfstudy.readers.series.stamps import DAY

HOUR = timedelta(hours=1)
_EPOCH = datetime(1970, 1, 1)


class Periods(NamedTuple):
    """The periods of a study, as its tables and its horizon give them."""

    length: int
    stretch: Stretch | None = None  # of the rows of a table that has no times
    times: tuple[datetime, ...] = ()
    step: timedelta | None = None


@dataclass(frozen=True)
class Timing:
    """A table's rows in the order of time."""

    source: str  # what messages call the table
    rows: Sequence[int]  # the place of each in the table
    lines: Sequence[int]  # and its line in the file
    times: Sequence[datetime] = ()  # when each begins, if the table says
    step: timedelta | None = None  # the usual time from one to the next
    clocks: Sequence[timedelta] = ()  # the time of day of each, if the table has that and no dates
    notes: Sequence[str] = ()  # how its times were understood
    warnings: Sequence[str] = ()
    is_typical_year: bool = False  # its times fit any year

    @classmethod
    def at_times(cls, source: str, lines: Sequence[int], times: Sequence[datetime]) -> "Timing":
        rows = sorted(range(len(times)), key=times.__getitem__)
        ordered = [times[n] for n in rows]
        return cls(source, rows, [lines[n] for n in rows], ordered, usual_step(ordered))

    def __len__(self) -> int:
        return len(self.rows)

    def error(self, n: int, cause: str) -> InputError:
        return InputError(f"{self.source}, line {self.lines[n]}: {cause}")

    @property
    def has_offsets(self) -> bool:
        return bool(self.times and self.times[0].tzinfo)

    @cached_property
    def missing_leap_days(self) -> list[datetime]:
        """Where it goes from the end of 28 February straight to 1 March, as tables of 8,760 hours do."""
        step = self.step or HOUR
        ends = (earlier + step for earlier, later in pairwise(self.times) if later - earlier == DAY + step)
        return [end for end in ends if (end.month, end.day) == (2, 29) and end - end.replace(hour=0, minute=0) < step]

    def between(self, earlier: datetime, later: datetime) -> timedelta:
        """The time from one to the other by the table's own calendar, which may have no leap days."""
        return later - earlier - DAY * sum(earlier <= day < later for day in self.missing_leap_days)

    def after(self, start: datetime, span: timedelta) -> datetime:
        end = start + span
        for day in self.missing_leap_days:
            end += DAY if start <= day <= end else timedelta()
        return end

    @cached_property
    def _seconds(self) -> NDArray[np.int64]:
        return _in_seconds(self.times)

    def positions_at(self, times: Sequence[datetime], step: timedelta) -> Indices:
        """For each period, the row that covers it. A longer row covers several. Other rows may have any fault."""
        own, wanted = self._seconds, _in_seconds(times)
        width, length = round((self.step or step).total_seconds()), round(step.total_seconds())
        positions = np.searchsorted(own, wanted, side="right") - 1
        for period in np.flatnonzero((positions < 0) | (wanted >= own[positions] + width))[:1].tolist():
            raise self._gap(times[period], after=int(positions[period]))
        gaps = np.diff(own, prepend=own[0] - width, append=own[-1] + width)
        for n in positions[gaps[positions] == 0][:1].tolist():
            cause = f"{spelled_time(self.times[n])} stands on line {self.lines[n - 1]} already"
            if (gaps == 0).sum() >= len(self) / 3:
                raise self.error(n, f"{cause}; a series needs one row for each time, and a column for each element")
            raise self.error(n, cause + self._daylight_saving("goes back", self.times[n]))
        for n in positions[gaps[positions + 1] < width][:1].tolist():
            cause = f"comes {_spelled(int(gaps[n + 1]))} after the row before, and the others {_spelled(width)}"
            raise self.error(n + 1, f"{spelled_time(self.times[n + 1])} {cause}")
        for n in positions[((wanted - own[positions]) % length != 0) | (width % length != 0)][:1].tolist():
            cause = f"rows of {_spelled(width)} from {spelled_time(self.times[n])} do not fit the study's periods"
            raise self.error(n, f"{cause}, of {_spelled(length)} from {spelled_time(times[0])}")
        return positions

    def _gap(self, missing: datetime, after: int) -> InputError:
        if after in (-1, len(self) - 1):
            covered = f"its rows run from {spelled_time(self.times[0])} to {spelled_time(self.times[-1])}"
            cause = f"has no row for {spelled_time(missing)}; {covered}, and 'horizon' chooses the periods"
            return InputError(f"{self.source}: {cause}")
        cause = f"the row for {spelled_time(missing)} is missing before this one"
        return self.error(after + 1, cause + self._daylight_saving("goes forward", missing))

    def _daylight_saving(self, change: str, time: datetime) -> str:
        if self.has_offsets or time.hour > 4 or time.month not in (3, 4, 9, 10, 11):
            return ""
        return f"; if the clock {change} for daylight saving, give the series a 'timezone', such as Europe/Berlin"


def usual_step(times: Sequence[datetime]) -> timedelta | None:
    """The most frequent time between neighbours, and the shortest of those."""
    steps = Counter(abs(later - earlier) for earlier, later in pairwise(times) if later != earlier)
    return min(steps, key=lambda step: (-steps[step], step), default=None)


def _in_seconds(times: Sequence[datetime]) -> NDArray[np.int64]:
    epoch = _EPOCH.replace(tzinfo=UTC) if times[0].tzinfo else _EPOCH
    return np.array([round((time - epoch).total_seconds()) for time in times], dtype=np.int64)


def _spelled(seconds: int) -> str:
    return f"{seconds / 3600:g} h" if seconds % 3600 == 0 else f"{seconds / 60:g} min"
