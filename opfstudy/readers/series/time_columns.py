"""Which columns of a table say when a row is, and what they say."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Literal, NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.series.stamps import DAY, DateOrder, Stamp, at_fixed_offset, in_zone, midnights, stamp
from opfstudy.readers.series.timing import HOUR, Timing, usual_step

_ROLES = {
    "year": "year|yr",
    "month": "month",
    "day": "day",
    "minute": "minutes?",
    "hour": "hours?|hr|he|hour ?(ending|beginning)",
    "period": "(settlement ?)?period|interval|(time ?)?step|t|time|snapshot",
    "index": r"|index|#|unnamed: 0",
}
_WHOLE = re.compile(r"(\d{1,9})(\.0)?")
_ENDING = re.compile(r"\b(he|end|ending)\b|hourending")
_PERIODS_IN_A_DAY = {25: 24, 50: 48, 100: 96, 300: 288}  # by the most on the day that autumn makes longer


class Calendar(NamedTuple):
    """What the study says about a table's times."""

    zone: tzinfo | None = None
    order: DateOrder | None = None
    marks: Literal["start", "end"] | None = None
    period: timedelta | None = None  # of a day's numbered periods


class TimeColumns:
    def __init__(self, source: str, header: Sequence[str], rows: Sequence[Sequence[str]], lines: Sequence[int]) -> None:
        self._source, self._rows, self._lines = source, rows, lines
        self._header = [re.sub(r"[\s_]+", " ", name).casefold() for name in header]
        self._roles: dict[str, int] = {}  # the first column of each role
        self.taken: set[int] = set()
        for n, name in enumerate(self._header):
            if role := self._role(name, first_cell=next((row[n] for row in rows if row[n]), "")):
                self._roles.setdefault(role, n)
                self.taken.add(n)

    @staticmethod
    def _role(name: str, first_cell: str) -> str | None:
        if found := stamp(first_cell):
            if found.date and found.clock is not None:
                return "stamp"
            return "date" if found.date else "clock"
        roles = (role for role, names in _ROLES.items() if re.fullmatch(names, name))
        return next(roles, None) if _WHOLE.fullmatch(first_cell) else None

    @property
    def counts_in_order(self) -> bool:
        """Whether nothing but its place says which period a row is."""
        return not self._roles

    def _fault(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._source}, line {self._lines[row]}: {cause}")

    def timing(self, calendar: Calendar) -> Timing:
        if days := self._days(calendar.order):
            return Timing.at_times(self._source, self._lines, self._times(days, calendar))
        if calendar.zone or calendar.order or calendar.marks:
            raise InputError(f"{self._source}: has no dates, so 'timezone', 'dates' and 'stamps' cannot apply")
        if "clock" in self._roles:
            return self._by_clock()
        for role in ("period", "hour", "index", "day"):
            if role in self._roles:
                return self._by_number(role)
        return Timing(self._source, range(len(self._rows)), self._lines)

    def _stamps(self, role: str) -> list[Stamp]:
        stamps = []
        for n, row in enumerate(self._rows):
            found = stamp(cell := row[self._roles[role]])
            if not found or bool(found.date) == (role == "clock"):
                raise self._fault(n, f"'{cell[:40]}' is not a time like the others" if cell else "the time is missing")
            stamps.append(found)
        return stamps

    def _numbers(self, role: str) -> list[int]:
        numbers = []
        for n, row in enumerate(self._rows):
            if not (found := _WHOLE.fullmatch(cell := row[self._roles[role]])):
                raise self._fault(n, f"the {role} should be a whole number, not '{cell[:40]}'")
            numbers.append(int(found[1]))
        return numbers

    def _days(self, order: DateOrder | None) -> list[datetime]:
        for role in ("stamp", "date"):
            if role in self._roles:
                return midnights([each.date for each in self._stamps(role)], order, self._fault)
        if not {"year", "month", "day"} <= self._roles.keys():
            return []
        parts = zip(*map(self._numbers, ("year", "month", "day")), strict=True)
        return midnights([f"{year:04}-{month}-{day}" for year, month, day in parts], order, self._fault)

    def _times(self, days: list[datetime], calendar: Calendar) -> list[datetime]:
        """A spreadsheet writes a date as its midnight, and midnight as a bare date."""
        for role in ("stamp", "clock", "date"):
            stamps = self._stamps(role) if role in self._roles else []
            if any(each.clock or each.zone for each in stamps):
                return self._by_stamps(days, stamps, calendar, header=self._header[self._roles[role]])
        if "hour" in self._roles and "minute" in self._roles:
            pairs = zip(self._numbers("hour"), self._numbers("minute"), strict=True)
            stamps = [Stamp("", timedelta(hours=hour, minutes=minute), None) for hour, minute in pairs]
            return self._by_stamps(days, stamps, calendar, header="")
        if "hour" in self._roles and not (calendar.zone and 25 in self._numbers("hour")):
            return self._by_hours(days, calendar)
        if role := next((role for role in ("hour", "period") if role in self._roles), ""):
            return self._by_periods(days, self._numbers(role), calendar)
        return self._local(days, calendar.zone)

    def _by_stamps(self, days: list[datetime], stamps: list[Stamp], calendar: Calendar, header: str) -> list[datetime]:
        """They mark the ends of their periods if the study says so, or the header does, or one of them is 24:00."""
        for n, each in enumerate(stamps):
            if bool(each.zone) != bool(stamps[0].zone):
                raise self._fault(n, "some times have an offset from UTC, and others have none")
        pairs = zip(days, stamps, strict=True)
        times = [(day + (each.clock or timedelta())).replace(tzinfo=each.zone) for day, each in pairs]
        look_like_ends = _ENDING.search(header) or any(each.clock == DAY for each in stamps)
        if calendar.marks == "end" or (look_like_ends and not calendar.marks):
            step = usual_step(times) or calendar.period or HOUR
            times = [time - step for time in times]
        if calendar.zone and re.search(r"\b(utc|gmt)\b(?![-+])", header):
            times = [time.replace(tzinfo=time.tzinfo or UTC) for time in times]
        return self._local(times, calendar.zone)

    def _by_hours(self, days: list[datetime], calendar: Calendar) -> list[datetime]:
        """Hours 1 to 24 end at that time, and hours 0 to 23 begin at it. Some markets count 23 or 25 on two days."""
        hours = self._numbers("hour")
        if max(hours) > 25:
            raise self._fault(hours.index(max(hours)), f"a day has no hour {max(hours)}")
        first = 1 if calendar.marks == "end" or (min(hours) > 0 and not calendar.marks) else 0
        times = [day + (hour - first) * HOUR for day, hour in zip(days, hours, strict=True)]
        try:
            return self._local(times, calendar.zone)
        except InputError:  # it has an hour that the clock skips, so it counts the hours that pass
            return self._by_periods(days, hours, calendar._replace(period=HOUR))

    def _by_periods(self, days: list[datetime], numbers: list[int], calendar: Calendar) -> list[datetime]:
        """A day's periods count from its midnight, whatever the clock does later."""
        first = min(min(numbers), 1)
        most = max(numbers) + 1 - first
        in_a_day = next((usual for longest, usual in _PERIODS_IN_A_DAY.items() if most <= longest), None)
        runs_on = any(days[n] > days[n - 1] and numbers[n] == numbers[n - 1] + 1 for n in range(1, len(days)))
        if in_a_day is None or runs_on:
            raise self._fault(numbers.index(max(numbers)), "beside a date, the periods should count anew each day")
        if most < 23 and len(set(days)) > 1:
            in_a_day = most
        step = calendar.period or DAY / in_a_day
        starts = [at_fixed_offset(day.replace(tzinfo=calendar.zone)) if calendar.zone else day for day in days]
        times = [start + (number - first) * step for start, number in zip(starts, numbers, strict=True)]
        return self._local(times, calendar.zone)

    def _local(self, times: list[datetime], zone: tzinfo | None) -> list[datetime]:
        if zone is None:
            return times
        if times[0].tzinfo:
            return [at_fixed_offset(time.astimezone(zone)) for time in times]
        if times[0] <= times[-1]:
            return in_zone(times, zone, self._fault)
        return in_zone(times[::-1], zone, lambda n, cause: self._fault(len(times) - 1 - n, cause))[::-1]

    def _by_clock(self) -> Timing:
        """Times of day with no date give only the length of a period."""
        clocks = [each.clock or timedelta() for each in self._stamps("clock")]
        step = (clocks[1] - clocks[0]) % DAY if len(clocks) > 1 else None
        for n in range(1, len(clocks)):
            if not step or (clocks[n] - clocks[n - 1]) % DAY != step:
                raise self._fault(n, "the times do not go on in equal steps; a row is missing or stands twice")
        return Timing(self._source, range(len(clocks)), self._lines, step=step)

    def _by_number(self, role: str) -> Timing:
        numbers = self._numbers(role)
        rows = sorted(range(len(numbers)), key=numbers.__getitem__)
        for expected, n in enumerate(rows, start=min(min(numbers), 1)):
            if numbers[n] < expected:
                earlier = self._lines[numbers.index(numbers[n])]
                raise self._fault(n, f"{role} {numbers[n]} stands on line {earlier} already")
            if numbers[n] > expected:
                raise self._fault(n, f"the row for {role} {expected} is missing; the rows count from 0 or 1")
        return Timing(self._source, rows, [self._lines[n] for n in rows])
