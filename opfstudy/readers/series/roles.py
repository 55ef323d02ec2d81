"""Which columns of a table say when a row is."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from opfstudy.readers.series.calendars import from_day_fractions, from_serial_dates
from opfstudy.readers.series.stamps import stamp, with_ranges_spaced

INTEGER = re.compile(r"(\d{1,9})(\.0|X)?")
"""Some markets write the hour that autumn repeats as 02X."""

_COUNTERS = {
    "year": "year|yr",
    "month": "month",
    "day": "day",
    "minute": "minutes?",
    "hour": "(opr )?(hours?|hr)( ?(end|ending|beginning))?|he",
    "period": "(settlement ?)?period|interval|(time ?)?step|t|time|snapshot",
    "index": r"|index|#|unnamed: 0",
}
_STARTS = re.compile(r"\b(start|begin|beginning|from|von)\b|starttime")
_ENDS = re.compile(r"\b(he|end|ending|to|bis)\b|hourending|endtime")
_FILE_METADATA = re.compile(r"publish|creat|issu|updat|export")
_TIMELIKE_HEADER = re.compile(r"\b(date|datum|time|zeit|hour|hr|stunde|utc|epoch|unix)\b|date ?time|time ?stamp")
_SERIAL_DATE_HEADER = re.compile(r"\b(date|datum|time|zeit|utc)\b|date ?time|time ?stamp")
_TIMELIKE_CELL = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|^(19|20)\d{6,}")


class TimeColumn(NamedTuple):
    position: int
    header: str  # as it is written
    cells: list[str]
    is_serial: bool = False  # the file has Excel's numbers for these times

    @property
    def words(self) -> str:
        """The header as words in lower case: `HourUTC` is `hour utc`."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", self.header)
        return re.sub(r"[\s_]+", " ", spaced).casefold()

    @property
    def says_start(self) -> bool:
        return bool(_STARTS.search(self.words))

    @property
    def says_end(self) -> bool:
        return bool(_ENDS.search(self.words)) and not self.says_start

    @property
    def says_utc(self) -> bool:
        return bool(re.search(r"\b(utc|gmt)\b(?! ?[-+])", self.words))

    @property
    def first_cell(self) -> str:
        return next(filter(None, self.cells), "")

    @property
    def role(self) -> str | None:
        if found := stamp(self.first_cell):
            if found.date and found.clock is not None:
                return "stamp"
            return "date" if found.date else "clock"
        roles = (role for role, names in _COUNTERS.items() if re.fullmatch(names, self.words))
        return next(roles, None) if INTEGER.fullmatch(self.first_cell) else None

    @property
    def is_timelike(self) -> bool:
        return bool(_TIMELIKE_HEADER.search(self.words) or _TIMELIKE_CELL.search(self.first_cell))


class Roles(NamedTuple):
    chosen: dict[str, TimeColumn]  # by role
    duplicates: list[TimeColumn]  # of a role that another column has
    unread: list[TimeColumn]  # they look like times, in a form that is not known

    @property
    def positions(self) -> set[int]:
        return {column.position for column in (*self.chosen.values(), *self.duplicates)}


def _from_excel(column: TimeColumn, convert: Callable[[list[str]], list[str] | None] = from_serial_dates) -> TimeColumn:
    cells = convert(column.cells) if column.cells and _SERIAL_DATE_HEADER.search(column.words) else None
    return column._replace(cells=cells, is_serial=True) if cells else column


def roles_of(header: Sequence[str], rows: Sequence[Sequence[str]], values: Collection[int] = ()) -> Roles:
    """The time columns by role. Of several with one role, one that says `start` wins. `values` are no times."""
    columns = [
        _from_excel(TimeColumn(n, name, with_ranges_spaced([row[n] for row in rows])))
        for n, name in enumerate(header)
        if n not in values
    ]
    if any(column.is_serial for column in columns):
        columns = [_from_excel(column, from_day_fractions) for column in columns]
    roles = Roles({}, [], [])
    for column in sorted(
        columns, key=lambda each: (bool(_FILE_METADATA.search(each.words)), not each.says_start, each.says_end)
    ):
        if role := column.role:
            if roles.chosen.setdefault(role, column) is not column:
                roles.duplicates.append(column)
        elif column.is_timelike:
            roles.unread.append(column)
    return roles
