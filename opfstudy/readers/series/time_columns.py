"""What the columns of times say: when each row begins, or else in which order the rows come."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import pairwise
from typing import Literal, NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.series.calendars import has_midnight_last, in_one_year, is_typical_year
from opfstudy.readers.series.roles import INTEGER, Roles, TimeColumn, roles_of
from opfstudy.readers.series.stamps import DAY, DateOrder, Stamp, at_fixed_offset, in_zone, midnights, stamp
from opfstudy.readers.series.timing import HOUR, Timing, usual_step

_PERIODS_IN_A_DAY = (24, 48, 96, 144, 288)


class Calendar(NamedTuple):
    """What the study says about a table's times."""

    zone: tzinfo | None = None
    order: DateOrder | None = None
    marks: Literal["start", "end"] | None = None
    period: timedelta | None = None  # of a day's numbered periods
    year: int | None = None  # in which a typical year is to stand
    own_zone: tzinfo | None = None  # the clock that the file says it follows, if that is to be believed
    samples_hours: bool = False  # see `Provider`


def timing_of(source: str, lines: Sequence[int], roles: Roles, calendar: Calendar) -> Timing:
    return _TimeReading(source, lines, roles, calendar).timing()


def timing_of_stamps(source: str, lines: Sequence[int], stamps: Sequence[str], zone: tzinfo | None = None) -> Timing:
    """For a single column of times."""
    return timing_of(source, lines, roles_of(["time"], [[each] for each in stamps]), Calendar(zone))


class _TimeReading:
    def __init__(self, source: str, lines: Sequence[int], roles: Roles, calendar: Calendar) -> None:
        self._source, self._lines, self._roles, self._calendar = source, lines, roles, calendar
        self._columns = roles.chosen
        self._notes: list[str] = []
        self._warnings: list[str] = []

    def _fault(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._source}, line {self._lines[row]}: {cause}")

    def timing(self) -> Timing:
        calendar = self._calendar
        if days := self._days():
            if is_typical := is_typical_year(days):
                days = in_one_year(days, calendar.year)
                self._notes.append(f"its months are from several years, and are a typical year in {days[0].year}")
            if any(column.is_serial for column in self._columns.values()):
                self._notes.append("its times are read as Excel's serial dates")
            timing = Timing.at_times(self._source, self._lines, self._times(days))
            return replace(timing, notes=self._notes, warnings=self._warnings, is_typical_year=is_typical)
        self._refuse_unread()
        if calendar.zone or calendar.order or calendar.marks:
            raise InputError(f"{self._source}: has no dates, so 'timezone', 'dates' and 'stamps' cannot apply")
        if "clock" in self._columns:
            return self._by_clock()
        for role in ("period", "hour", "index", "day"):
            if role in self._columns:
                return self._by_number(role)
        return Timing(self._source, range(len(self._lines)), self._lines)

    def _refuse_unread(self) -> None:
        """Refuse times in an unknown form. Otherwise the rows would count in order, an hour each."""
        for column in self._roles.unread:
            cause = f"'{column.first_cell[:40]}' in the column '{column.header}' is not a time in a form that is read"
            raise self._fault(0, f"{cause}; write it like 2020-07-15 06:00, or as a period's number under 'period'")

    def _stamps(self, role: str) -> list[Stamp]:
        stamps = []
        for n, cell in enumerate(self._columns[role].cells):
            found = stamp(cell)
            if not found or bool(found.date) == (role == "clock"):
                raise self._fault(n, f"'{cell[:40]}' is not a time like the others" if cell else "the time is missing")
            stamps.append(found)
        return stamps

    def _numbers(self, role: str) -> list[int]:
        numbers = []
        for n, cell in enumerate(self._columns[role].cells):
            if not (found := INTEGER.fullmatch(cell)):
                raise self._fault(n, f"the {role} should be a whole number, not '{cell[:40]}'")
            numbers.append(int(found[1]))
        return numbers

    def _days(self) -> list[datetime]:
        for role in ("stamp", "date"):
            if role in self._columns:
                if any(other.role == role for other in self._roles.duplicates):
                    self._notes.append(f"its times are those of the column '{self._columns[role].header}'")
                order = self._calendar.order or _stated_order(self._columns[role].header)
                return midnights([each.date for each in self._stamps(role)], order, self._fault)
        if not {"year", "month", "day"} <= self._columns.keys():
            return []
        parts = zip(*map(self._numbers, ("year", "month", "day")), strict=True)
        return midnights([f"{year:04}-{month}-{day}" for year, month, day in parts], None, self._fault)

    def _times(self, days: list[datetime]) -> list[datetime]:
        """When each row begins. A spreadsheet writes a date as its midnight, and midnight as a bare date."""
        columns = self._columns
        for role in ("stamp", "clock", "date"):
            stamps = self._stamps(role) if role in columns else []
            if any(each.clock or each.zone for each in stamps):
                return self._by_stamps(days, stamps, columns[role])
        if "hour" in columns and "minute" in columns:
            pairs = zip(self._numbers("hour"), self._numbers("minute"), strict=True)
            stamps = [Stamp("", timedelta(hours=hour, minutes=minute), None) for hour, minute in pairs]
            return self._by_stamps(days, stamps, columns["hour"])
        if "hour" in columns:
            return self._by_hours(days)
        if "period" in columns:
            return self._by_periods(days, self._numbers("period"), self._calendar.period)
        if len(set(days)) < len(days):
            self._refuse_unread()
        return self._local(days)

    def _marks_ends(self, column: TimeColumn, looks_like_ends: bool) -> bool:
        """Whether the times mark the ends of periods: by the study, or else the header, or else the values."""
        if self._calendar.marks:
            return self._calendar.marks == "end"
        return column.says_end or (looks_like_ends and not column.says_start)

    def _by_stamps(self, days: list[datetime], stamps: list[Stamp], column: TimeColumn) -> list[datetime]:
        for n, each in enumerate(stamps):
            if bool(each.zone) != bool(stamps[0].zone):
                raise self._fault(n, "some times have an offset from UTC, and others have none")
        stamps = self._at_their_clocks(days, stamps)
        usual_zone, pairs = UTC if column.says_utc else None, zip(days, stamps, strict=True)
        times = [(day + (each.clock or timedelta())).replace(tzinfo=each.zone or usual_zone) for day, each in pairs]
        if stamps[0].is_range or not self._marks_ends(column, any(each.clock == DAY for each in stamps)):
            return self._local(times)
        self._notes.append("its times are taken as the ends of their periods")
        step = usual_step(times) or self._calendar.period or HOUR
        # On a day when the clock changes, a period may end by the clock as it was, or by the clock as it is then.
        with suppress(InputError):
            starts = self._local([time - step for time in times])
            if _is_even(starts):
                return starts
        with suppress(InputError):
            return self._local([end - step for end in self._local(times)])
        return self._local([time - step for time in times])

    def _at_their_clocks(self, days: list[datetime], stamps: list[Stamp]) -> list[Stamp]:
        clocks = [each.clock or timedelta() for each in stamps]
        if has_midnight_last(days, clocks):
            self._notes.append("its 00:00 stands last in each day, and is taken as 24:00")
            return [each._replace(clock=each.clock or DAY) for each in stamps]
        minutes = {clock % HOUR for clock in clocks}
        if self._calendar.samples_hours and len(minutes) == 1 and (past := minutes.pop()):
            self._notes.append(f"each row is taken for its whole hour, though it bears minute {past.seconds // 60}")
            return [each._replace(clock=clock - past) for each, clock in zip(stamps, clocks, strict=True)]
        return stamps

    def _by_hours(self, days: list[datetime]) -> list[datetime]:
        """Hours 1 to 24 end at that time, and hours 0 to 23 begin at it. Some markets count 23 or 25 on two days."""
        hours = self._numbers("hour")
        if max(hours) > 25:
            raise self._fault(hours.index(max(hours)), f"a day has no hour {max(hours)}")
        if max(hours) < 24 and has_midnight_last(days, [hour * HOUR for hour in hours]):
            self._notes.append("its hour 0 stands last in each day, and is taken as hour 24")
            hours = [hour or 24 for hour in hours]
        for n in range(1, len(hours)):
            if hours[n] == 25 and hours[n - 1] < 24:  # it names the hour that comes again
                hours[n] = hours[n - 1]
        first = 1 if self._marks_ends(self._columns["hour"], looks_like_ends=min(hours) > 0) else 0
        if first and max(hours) < 24:
            self._notes.append("its hour 1 is taken to begin at midnight")
        if max(hours) < 25:
            with suppress(InputError):
                return self._local([day + (hour - first) * HOUR for day, hour in zip(days, hours, strict=True)])
        return self._by_periods(days, hours, step=HOUR)  # it counts the hours that pass, whatever the clock says

    def _by_periods(self, days: list[datetime], numbers: list[int], step: timedelta | None) -> list[datetime]:
        """A day's periods count from its midnight, whatever the clock does later."""
        first, zone = min(min(numbers), 1), self._calendar.zone
        for n in range(1, len(days)):
            if days[n] > days[n - 1] and numbers[n] == numbers[n - 1] + 1:
                raise self._fault(n, "beside a date, the periods should count anew each day")
        step = step or self._period_length(max(numbers) + 1 - first, has_several_days=len(set(days)) > 1)
        starts = [at_fixed_offset(day.replace(tzinfo=zone)) if zone else day for day in days]
        return self._local([start + (number - first) * step for start, number in zip(starts, numbers, strict=True)])

    def _period_length(self, most: int, has_several_days: bool) -> timedelta:
        """The length of a numbered period. A day on which the clock changes has an hour's periods more, or fewer."""
        for usual in _PERIODS_IN_A_DAY:
            if abs(most - usual) in (0, usual // 24):
                return DAY / usual
        if has_several_days:
            return DAY / most
        step = DAY / next((usual for usual in _PERIODS_IN_A_DAY if most < usual), most)
        guess = f"it has only part of a day, so its periods are taken to last {step / HOUR:g} h"
        self._warnings.append(f"{guess}; 'demand.period_h' says how long they are")
        return step

    def _local(self, times: list[datetime]) -> list[datetime]:
        zone, own_zone = self._calendar.zone, self._calendar.own_zone
        if (by_clock := own_zone or zone) and not times[0].tzinfo:
            times = self._in_zone(times, by_clock)
        return [at_fixed_offset(time.astimezone(zone)) for time in times] if zone else times

    def _in_zone(self, times: list[datetime], zone: tzinfo) -> list[datetime]:
        if times[0] <= times[-1]:
            return in_zone(times, zone, self._fault)
        return in_zone(times[::-1], zone, lambda n, cause: self._fault(len(times) - 1 - n, cause))[::-1]

    def _by_clock(self) -> Timing:
        """Times of day with no date."""
        clocks = [each.clock or timedelta() for each in self._stamps("clock")]
        step = (clocks[1] - clocks[0]) % DAY if len(clocks) > 1 else None
        for n in range(1, len(clocks)):
            if not step or (clocks[n] - clocks[n - 1]) % DAY != step:
                raise self._fault(n, "the times do not go on in equal steps; a row is missing or stands twice")
        if step and self._marks_ends(self._columns["clock"], DAY in clocks):
            clocks = [(clock - step) % DAY for clock in clocks]
        return Timing(self._source, range(len(clocks)), self._lines, step=step, clocks=clocks)

    def _by_number(self, role: str) -> Timing:
        """The timing of numbered rows. An index may begin anywhere, as in an extract of a longer table."""
        numbers = self._numbers(role)
        rows = sorted(range(len(numbers)), key=numbers.__getitem__)
        for expected, n in enumerate(rows, start=min(numbers) if role == "index" else min(min(numbers), 1)):
            if numbers[n] < expected:
                earlier = self._lines[numbers.index(numbers[n])]
                raise self._fault(n, f"{role} {numbers[n]} stands on line {earlier} already")
            if numbers[n] > expected:
                raise self._fault(n, f"the row for {role} {expected} is missing; the rows count from 0 or 1")
        return Timing(self._source, rows, [self._lines[n] for n in rows])


def _stated_order(header: str) -> DateOrder | None:
    """The order of day and month that a header states. ENTSO-E's market time units have the day first."""
    if re.search(r"mm/dd", header, re.IGNORECASE):
        return "month-first"
    return "day-first" if re.search(r"dd/mm|^MTU\b", header, re.IGNORECASE) else None


def _is_even(times: list[datetime]) -> bool:
    return len({later - earlier for earlier, later in pairwise(times)}) <= 1
