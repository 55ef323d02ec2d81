"""A study's series by one calendar: typical years in the year of the others, and the clocks that files state."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from opfstudy.case.horizon import Horizon
from opfstudy.case.series import Series, SeriesRow
from opfstudy.errors import InputError
from opfstudy.grid.network import Network
from opfstudy.readers.series.time_columns import Calendar
from opfstudy.readers.series.timing import HOUR
from opfstudy.readers.tables.length import under_a_horizon


def with_series(
    rows: list[SeriesRow],
    beneath: Network,
    horizon: Horizon | None,
    period_h: float | None,
    build: Callable[[list[Series]], Network],
) -> Network:
    """Times are taken as they are written where that works, so that they match other tables with no offset from UTC.

    The clocks that the files state count where they differ, and where the times do not fit without them, as on the
    days when the clock changes.
    """
    with under_a_horizon(bool(beneath.times or (horizon and horizon.stretch))):
        layouts = [row.layout() for row in rows]

    def opened(year: int | None, by_own_clocks: bool) -> list[Series]:
        calendar = Calendar(period=period_h * HOUR if period_h else None, year=year)
        return [
            row.opened(path, layout, calendar._replace(own_zone=layout.provider.zone if by_own_clocks else None))
            for row, (path, layout) in zip(rows, layouts, strict=True)
        ]

    series, year = opened(None, by_own_clocks=False), None
    if any(each.table.timing.is_typical_year for each in series):
        year = _year(series, beneath, horizon)
        series = opened(year, by_own_clocks=False)
    local = [each for each in series if each.table.timing.times and not each.table.timing.has_offsets]
    zones = {each.table.layout.provider.zone for each in local}
    if not zones or None in zones or (beneath.times and not beneath.times[0].tzinfo):
        return build([each if each.table.timing.has_offsets else _warned(each) for each in series])
    if len(zones) == 1:
        try:
            return build(series)
        except InputError:
            pass
    return build(opened(year, by_own_clocks=True))


def _year(series: list[Series], beneath: Network, horizon: Horizon | None) -> int:
    """That of the horizon's start, or else of the middle of the first table that has a year of its own."""
    if horizon and isinstance(horizon.start, str):
        return datetime.fromisoformat(horizon.start).year
    timings = sorted((each.table.timing for each in series), key=lambda timing: timing.is_typical_year)
    times = next(times for times in (beneath.times, *(timing.times for timing in timings)) if times)
    return times[len(times) // 2].year


def _warned(series: Series) -> Series:
    """A table of weather keeps one offset all year, and another table's clock is not known."""
    zone, timing = series.table.layout.provider.zone, series.table.timing
    if zone is None or zone.utcoffset(None) is None:
        return series
    warning = (
        f"its times are {zone}, and are matched as they are written; give each series a 'timezone' if others differ"
    )
    return series._replace(table=replace(series.table, timing=replace(timing, warnings=[*timing.warnings, warning])))
