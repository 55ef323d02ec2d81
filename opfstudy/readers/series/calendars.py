"""Calendars that are not the usual one: typical years, midnight at the end of its day, and Excel's serial dates."""

import calendar
import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")  # from 1954 to 2119
_FRACTION = re.compile(r"0|1|0?[.,]\d+")
_A_LEAP_YEAR = 2000


def is_typical_year(days: Sequence[datetime]) -> bool:
    """Whether it is a typical meteorological year (TMY): consecutive days, in months from different years."""
    changes = [(earlier, later) for earlier, later in pairwise(days) if earlier != later]

    def follows(earlier: datetime, later: datetime) -> bool:
        step = (later.replace(year=_A_LEAP_YEAR) - earlier.replace(year=_A_LEAP_YEAR)).days
        return step == 1 or (step == 2 and (later.month, later.day) == (3, 1))

    return any(earlier.year != later.year for earlier, later in changes) and all(follows(*each) for each in changes)


def in_one_year(days: Sequence[datetime], year: int | None) -> list[datetime]:
    """The days moved into this year, or else the first day's. With 29 February, it is the next leap year."""
    year = year or days[0].year
    while not calendar.isleap(year) and any((day.month, day.day) == (2, 29) for day in days):
        year += 1
    return [day.replace(year=year) for day in days]


def has_midnight_last(days: Sequence[datetime], clocks: Sequence[timedelta]) -> bool:
    """Whether each 00:00 ends its day: it follows that day's other times, which rise."""
    midnights = [n for n, clock in enumerate(clocks) if not clock]
    same_day = [n for n in range(1, len(days)) if days[n] == days[n - 1]]
    rises = [clocks[n] >= clocks[n - 1] for n in same_day if clocks[n]]
    is_last = set(same_day) - {n - 1 for n in same_day}
    return bool(midnights and rises) and set(midnights) <= is_last and sum(rises) > 0.9 * len(rises)


def from_serial_dates(cells: Sequence[str]) -> list[str] | None:
    """Days since 1900 as timestamps, to the nearest minute. None if the cells are something else."""
    if not _SERIAL.fullmatch(cells[0]):
        return None
    return [str(_EXCEL_EPOCH + _days(cell)) if _SERIAL.fullmatch(cell) else cell for cell in cells]


def from_day_fractions(cells: Sequence[str]) -> list[str] | None:
    """Excel's times of day, such as 0.25 for 06:00."""
    if not all(map(_FRACTION.fullmatch, cells)) or set(cells) <= {"0", "1"}:
        return None
    return ["{}:{:02}".format(*divmod(_days(cell) // timedelta(minutes=1), 60)) for cell in cells]


def _days(cell: str) -> timedelta:
    return timedelta(minutes=round(float(cell.replace(",", ".")) * 1440))
