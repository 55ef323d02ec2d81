"""The key `horizon`: which periods of the tables a study takes, and the windows of a rolling horizon."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from opfstudy.errors import InputError
from opfstudy.grid.equipment import Stretch, spelled_time
from opfstudy.grid.network import Network
from opfstudy.readers.series.timing import HOUR, Periods, Timing
from opfstudy.readers.tables.length import MOST_PERIODS
from opfstudy.schema.section import Count, Label, Section, shown

PEAK = "peak"


def _start(value: Any) -> Any:
    return value if value == PEAK else period_or_time(value)


def period_or_time(value: Any) -> Any:
    try:
        is_valid = value >= 1 if type(value) is int else bool(datetime.fromisoformat(value))
    except (TypeError, ValueError):
        is_valid = False
    if not is_valid:
        raise ValueError(f"should be a period's number from 1, or a time like 2020-07-15 06:00, not {shown(value)}")
    return value


class Horizon(Section):
    """It also holds for the series of the cases beneath, in place of any horizon of theirs."""

    start: Annotated[Label, BeforeValidator(_start)] | None = Field(
        None,
        description="The first period: a time like `2020-07-15 06:00`, a number from 1, or the `peak` of the load.",
    )
    periods: Annotated[Count, Field(le=MOST_PERIODS)] | None = Field(
        None, description="How many periods; by default all that follow."
    )
    window: Count | None = Field(None, description="Solves so many periods at a time, and hands their state on.")
    step: Count | None = Field(None, description="How many periods of each window are kept; by default all.")

    def examine(self) -> None:
        if self.step and not self.window:
            raise self.error("step", "belongs with 'window'")
        if self.step and self.window and self.step > self.window:
            raise self.error("step", f"is more than the window's {self.window} periods, so some would never be solved")

    @property
    def stretch(self) -> Stretch | None:
        """The periods that it selects, as far as that is known before any table is read."""
        if not self.given("start", "periods"):
            return None
        return Stretch(self.start - 1 if isinstance(self.start, int) else 0, self.periods)

    def require_met(self, network: Network) -> None:
        """Refuse a horizon that the finished network does not follow."""
        if isinstance(self.start, str) and not network.times:
            raise self.error("start", "no table has dates, so give the number of a period")
        if self.stretch and not (network.profile and self.periods in (None, network.periods)):
            raise self.error(None, "goes past the periods that the study's series, profiles and lists have")

    def of_table(self, timing: Timing) -> Periods:
        return self.of_tables([timing], usual_step=None)

    def of_tables(self, timings: Sequence[Timing], usual_step: timedelta | None) -> Periods:
        """The periods of the horizon in these tables. Of those with times, the one with the shortest step sets it."""
        timed = [timing for timing in timings if timing.times]
        periods = self._by_times(timed, usual_step) if timed else self._by_rows(timings)
        if periods.length > MOST_PERIODS:
            cause = f"{periods.length:,} periods are more than the {MOST_PERIODS:,} that a study may have"
            raise InputError(f"{(timed or timings)[0].source}: {cause}; 'horizon' chooses some")
        return periods

    def _by_rows(self, timings: Sequence[Timing]) -> Periods:
        """The periods of tables with no times.

        A start that is a time can only be met by the tables of a file above, and until then nothing is cut.
        """
        longest = max(timings, key=len)
        if isinstance(self.start, str):
            return Periods(len(longest), self.stretch)
        skipped = (self.start or 1) - 1
        count = self.periods or len(longest) - skipped
        if not 0 < count <= len(longest) - skipped:
            raise self.error(None, f"goes past the {len(longest)} periods of {longest.source}")
        step = next((timing.step for timing in timings if timing.step), None)
        return Periods(count, Stretch(skipped, count) if self.stretch else None, step=step)

    def _by_times(self, timings: Sequence[Timing], usual_step: timedelta | None) -> Periods:
        """The periods of tables with times. By default they span all tables, so that a shorter one is noticed."""
        require_like_times(timings)
        lead = min(timings, key=lambda timing: timing.step or timedelta.max)
        step = lead.step or usual_step or HOUR
        for day in lead.missing_leap_days if not self.stretch else ():
            if any(each.times[0] <= day <= each.times[-1] and day not in each.missing_leap_days for each in timings):
                lead.positions_at([day], step)  # another table has that day, so its rows are missing here
        first = min(timing.times[0] for timing in timings)
        end = max(timing.times[-1] + (timing.step or step) for timing in timings)
        start = self._start_time(lead, first, step, end)
        count = self.periods or -(-lead.between(start, end) // step)
        wanted = [lead.after(start, n * step) for n in range(min(count, len(lead) + 1))]
        times = tuple(lead.times[n] for n in lead.positions_at(wanted, step).tolist())
        full_length = lead.between(lead.times[0], lead.times[-1]) // step + 1
        stretch = Stretch(lead.between(lead.times[0], start) // step, count, full_length)
        return Periods(count, stretch if self.stretch else None, times, step)

    def _start_time(self, lead: Timing, first: datetime, step: timedelta, end: datetime) -> datetime:
        """When the first period begins. A start with no UTC offset is in the table's own time zone."""
        if isinstance(self.start, str):
            start = datetime.fromisoformat(self.start)
            if start.tzinfo and not lead.has_offsets:
                raise self.error("start", f"has an offset from UTC, and the times of {lead.source} have none")
            found = (time for time in lead.times if (time if start.tzinfo else time.replace(tzinfo=None)) == start)
            if time := next(found, None):
                return time
        elif (self.start or 1) - 1 < lead.between(first, end) / step:
            return lead.after(first, ((self.start or 1) - 1) * step)
        covered = f"its {len(lead):,} rows run from {spelled_time(lead.times[0])} to {spelled_time(lead.times[-1])}"
        raise self.error("start", f"no row of {lead.source} begins at {self.start}; {covered}")


def require_like_times(timings: Sequence[Timing]) -> None:
    """Refuse a mix of tables with and without an offset from UTC, since their times cannot be matched."""
    local = [timing for timing in timings if not timing.has_offsets]
    if local and (other := next((timing for timing in timings if timing.has_offsets), None)):
        cause = f"its times have no offset from UTC, and those of {other.source} have"
        raise InputError(f"{local[0].source}: {cause}; give the series a 'timezone', such as UTC or Europe/Berlin")
