"""Dates and times as people and programs write them."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import Literal, NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.series.providers import PVGIS_STAMP

DateOrder = Literal["day-first", "month-first"]
Fault = Callable[[int, str], InputError]
"""Makes the error for a row, by its place and the cause."""

_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONES |= {"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}  # CST is also China's
_CLOCK = (
    r"(?P<hour>\d{1,2})(:(?P<minute>[0-5]\d)|(?<=T\d\d))(:(?P<second>[0-5]\d)([.,]\d+)?)?\s*(?P<half>[ap]m)?\s*"
    rf"((?P<zone>{'|'.join(_ZONES)})|(UTC|GMT)?(?P<sign>[-+])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?|DST|\*)?"
)
_DATE = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d{1,2}, \d{4}"
_STAMP = re.compile(
    rf"((?P<date>{_DATE})|\d+ days?)?[T\s,]*({_CLOCK})?(\s*\([^()]*\))?(?P<until> [-\u2013] .*)?", re.IGNORECASE
)
_HOURS = re.compile(r"(\d\d) [-\u2013] (\d\d)")
_TIGHT_RANGE = re.compile(r"(.*?)(\d\d?:\d\d)[-\u2013](\d\d?:\d\d)")

_PLAIN_FORMATS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d.%m.%y"),
    *("%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"),
)
_FORMATS: dict[DateOrder, tuple[str, ...]] = {
    "day-first": (*_PLAIN_FORMATS, "%d/%m/%Y", "%d-%m-%Y", "%d/%m/%y"),
    "month-first": (*_PLAIN_FORMATS, "%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y"),
}
DAY = timedelta(days=1)


class Stamp(NamedTuple):
    """The parts of one cell, any of which may be missing."""

    date: str
    clock: timedelta | None  # since midnight; 24:00 is a whole day
    zone: tzinfo | None
    is_range: bool = False  # like 06:00 - 07:00, of which this is the start


def with_ranges_spaced(cells: Sequence[str]) -> list[str]:
    """06:00-07:00 is a range, and not an offset from UTC, if it has no date or its end changes from row to row."""
    found = [match for cell in cells[:2] if (match := _TIGHT_RANGE.fullmatch(cell))]
    if not found or (found[0][1] and found[0][3] == found[-1][3]):
        return list(cells)
    return [_TIGHT_RANGE.sub(r"\1\2 - \3", cell) for cell in cells]


def stamp(cell: str) -> Stamp | None:
    if hours := _HOURS.fullmatch(" ".join(cell.split())):
        cell = f"{hours[1]}:00 - {hours[2]}:00"
    if compact := PVGIS_STAMP.fullmatch(cell):
        cell = compact.expand(r"\1-\2-\3 \4:\5")
    found = _STAMP.fullmatch(cell)
    if not found or not (found["date"] or found["hour"]):
        return None
    if not found["hour"]:
        return Stamp(found["date"], None, None, is_range=bool(found["until"]))
    hour = int(found["hour"])
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
    clock = timedelta(hours=hour, minutes=int(found["minute"] or 0), seconds=int(found["second"] or 0))
    zone = timezone(timedelta(hours=_ZONES[found["zone"].upper()])) if found["zone"] else None
    if found["sign"]:
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        zone = timezone(offset if found["sign"] == "+" else -offset)
    return Stamp(found["date"] or "", clock, zone, is_range=bool(found["until"])) if clock <= DAY else None


def midnights(texts: Sequence[str], order: DateOrder | None, fault: Fault) -> list[datetime]:
    """The start of each date. Whether 01/02 is in January follows from the other dates, or else from `order`."""
    distinct = list(dict.fromkeys(texts))
    readings = [[_date(text, _FORMATS[each]) for text in distinct] for each in ([order] if order else _FORMATS)]
    complete = [[day for day in reading if day] for reading in readings if all(reading)]
    if not complete:
        furthest = max(reading.index(None) for reading in readings)
        raise fault(texts.index(distinct[furthest]), f"'{distinct[furthest]}' is not a date that fits the others")
    if complete[0] != complete[-1]:
        complete = [reading for reading in complete if _follow_each_other(reading)]
        if len(complete) != 1:
            remedy = "write the year first, or give the series 'dates: day-first' or 'dates: month-first'"
            raise fault(0, f"'{texts[0]}' could have the day or the month first; {remedy}")
    by_text = {text: datetime.combine(day, time()) for text, day in zip(distinct, complete[0], strict=True)}
    return [by_text[text] for text in texts]


def _date(text: str, formats: tuple[str, ...]) -> date | None:
    for form in formats:
        try:
            day = datetime.strptime(text, form).date()
        except ValueError:
            continue
        return day if 1000 < day.year < 9000 else None
    return None


def _follow_each_other(days: list[date]) -> bool:
    return len(days) > 1 and all(later - earlier == DAY for earlier, later in pairwise(sorted(days)))


def at_fixed_offset(moment: datetime) -> datetime:
    """The time with a fixed UTC offset in place of its zone.

    Python compares two times of one zone by their clocks, so the hour that autumn repeats would equal itself.
    """
    return moment.replace(tzinfo=timezone(moment.utcoffset() or timedelta()), fold=0)


def in_zone(clocks: Sequence[datetime], zone: tzinfo, fault: Fault) -> list[datetime]:
    """Local times, in the order in which they pass. A time that comes again is in the hour that autumn repeats."""
    times, seen = [], set[datetime]()
    for n, clock in enumerate(clocks):
        local = clock.replace(tzinfo=zone, fold=1 if clock in seen else 0)
        if local.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != clock:
            remedy = "for a table that ignores daylight saving, leave 'timezone' out, or give one like Etc/GMT-1"
            raise fault(n, f"the clocks of {zone} skip {clock:%Y-%m-%d %H:%M}; {remedy}")
        seen.add(clock)
        times.append(at_fixed_offset(local))
    return times
